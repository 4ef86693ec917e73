"""Chebyshev series Σ c_k·T_k(x) on [-1, 1]: to and from their values, and bounds on them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_OVERSAMPLING = 128  # nodes for each term; a bound on the peak is then within 0.01% of it


def nodes(count: int) -> Array:
    """The zeros of T_count, from 1 down to -1."""
    return np.cos(math.pi * (np.arange(count) + 0.5) / count)


def coefficients_of(values: Any) -> Array:
    """The series that has these values at the `nodes`."""
    from scipy.fft import dct

    series = np.asarray(dct(values) / len(values))
    series[0] /= 2
    return series


def values_of(series: Array, count: int) -> Array:
    """The series at `count` nodes, which must be at least as many as its terms."""
    from scipy.fft import dct

    return np.asarray((dct(series, 3, count) + series[0]) / 2)


def peak(series: Array) -> float:
    """A bound on the modulus over [-1, 1] (Ehlich and Zeller, Math. Z. 86, 1964)."""
    count = _OVERSAMPLING << (len(series) - 1).bit_length()
    sampled = float(np.abs(values_of(series, count)).max())
    return sampled / math.cos(math.pi * (len(series) - 1) / (2 * count))


def by_parity(series: Array) -> list[Array]:
    """The part of the last term's parity, and the other part unless it is 0."""
    is_other = np.arange(len(series))[::-1] % 2 == 1
    parts = np.where(is_other, 0, series), np.where(is_other, series, 0)[:-1]
    return [part for part in parts if part.any()]
