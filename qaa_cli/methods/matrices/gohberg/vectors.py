"""The vectors u and w of the formula in `method.py`, with a bound on their error.

Take away the first row of A, and carry its diagonals on into one more column. That matrix has a
kernel of two dimensions. Any basis u, v of it serves, with w = v reversed, and gives A⁻¹ times the
basis's determinant (Heinig and Rost, Algebraic Methods for Toeplitz-like Matrices and Operators).
Gohberg and Semencul's own basis has u = A⁻¹e₀ and v₀ = 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import BandMatrix

_ULP = 2.0**-52
_MIXTURES = 48  # of the two vectors, to search for the best basis; more would gain under 1% of η
_WORTH_MIXING = 0.97  # a mixed basis takes more gates, so its norm must be below this share
_SMALL_CORNER = 1e-9  # of A⁻¹e₀; dividing by a smaller first entry would magnify its rounding


class Vectors(NamedTuple):
    """A⁻¹ is `factor` times the formula's sum, within |factor| × `error` in the spectral norm."""

    u: Array  # N + 1 entries, whose sizes add up to 1
    w: Array  # the same; it is the very same array if A is symmetric
    factor: complex
    error: float


def bases(band: BandMatrix, gain: float) -> Iterator[Vectors]:
    """Gohberg and Semencul's vectors, which are the simplest, and those of the least |factor|."""
    kernel, residuals = _kernel(band)
    # An error of A⁻¹r has a sum of at most √N·‖A⁻¹‖·‖r‖. The gain is an estimate, so double it.
    errors = 2 * math.sqrt(band.size) * gain * residuals + 4 * _ULP * np.abs(kernel).sum(axis=0)
    x = kernel[:, 0]
    has_corner = abs(x[0]) > _SMALL_CORNER * np.abs(x).max()
    entries = dict(zip(band.offsets, band.entries, strict=True))
    if has_corner and all(entries.get(-k) == entry for k, entry in entries.items()):
        # Row 0 of A⁻¹ is x, so this bounds the error of x₀ far better than errors[0] does.
        corner_error = 2 * np.linalg.norm(x) * residuals[0] / abs(x[0])
        found = [_symmetric(x, share, errors[0], corner_error) for share in (0, _best_share(x))]
    else:
        plain = np.array([[1, -kernel[0, 1] / x[0] if has_corner else 0], [0, 1]])
        found = [_mixed(kernel, mixing, errors) for mixing in (plain, _best_mixing(kernel))]
    yield found[0]
    if abs(found[1].factor) < _WORTH_MIXING * abs(found[0].factor):
        yield found[1]


def _kernel(band: BandMatrix) -> tuple[Array, Array]:
    """A basis of determinant 1, as columns, and bounds on the lengths of their residuals."""
    taps = np.array(band.entries)
    sides = np.zeros((band.size, 2), taps.dtype)
    sides[0, 0] = 1
    for k, tap in zip(band.offsets, taps, strict=True):
        if k > 0:  # the diagonal reaches the added column
            sides[band.size - k, 1] = -tap
    first = band.solve(sides)
    residual, first_noise = _residual(band, first, sides)
    correction = band.solve(residual)
    residual, noise = _residual(band, correction, residual)
    kernel = np.vstack([first + correction, [0, 1]])
    return kernel, np.linalg.norm(residual, axis=0) + first_noise + noise


def _residual(band: BandMatrix, x: Array, sides: Array) -> tuple[Array, Array]:
    """sides - A·x, and a bound on the length of its rounding error, for each column.

    The product of the leading bits of A and x is exact, so only the small remainder is rounded.
    """
    taps = np.array(band.entries)
    bits = (51 - len(taps).bit_length()) // 2
    high_taps, high_x = _leading(taps, bits), _leading(x, bits)
    low_taps, low_x = taps - high_taps, x - high_x
    exact, rest = np.zeros_like(x), np.zeros_like(x)
    for k, high, low in zip(band.offsets, high_taps, low_taps, strict=True):
        rows, columns = slice(max(-k, 0), len(x) - max(k, 0)), slice(max(k, 0), len(x) + min(k, 0))
        exact[rows] += high * high_x[columns]
        rest[rows] += high * low_x[columns] + low * x[columns]
    residual = sides - exact - rest
    rounded = np.abs(high_taps).sum() * np.linalg.norm(low_x, axis=0)
    rounded += np.abs(low_taps).sum() * np.linalg.norm(x, axis=0)
    return residual, _ULP * ((len(taps) + 4) * rounded + np.linalg.norm(residual, axis=0))


def _leading(values: Array, bits: int) -> Array:
    """Each column rounded to these many bits of its largest entry."""
    step = np.ldexp(1.0, np.frexp(np.abs(values).max(axis=0))[1] - bits)
    return np.asarray(np.round(values / step) * step)


def _best_share(x: Array) -> float:
    shares = np.linspace(-1, 1, _MIXTURES + 1)[1:-1]
    return float(min(shares, key=lambda s: np.abs(x + s * x[::-1]).sum() ** 2 / (1 - s**2)))


def _symmetric(x: Array, share: float, error: float, corner_error: float) -> Vectors:
    """Here x reversed is in the kernel too, and with x it has the determinant x₀."""
    u = x + share * x[::-1]
    size = np.abs(u).sum()
    u, relative = u / size, (1 + abs(share)) * error / size
    factor = size**2 / (x[0] * (1 - share**2))
    return Vectors(u, u, factor, relative * (2 + relative) + 2 * corner_error)


def _best_mixing(kernel: Array) -> Array:
    """The best two of some evenly spaced directions in the plane of the kernel."""
    plane, triangle = np.linalg.qr(kernel)
    # Turn a complex plane, so that real mixtures of its two vectors cancel as well as they can.
    turn = np.sqrt(np.sign(np.sum((plane[:, 0] * plane[:, 1].conj()) ** 2)) or 1)
    angles = np.linspace(0, math.pi, _MIXTURES, endpoint=False)
    directions = np.array([np.cos(angles), turn * np.sin(angles)])
    sizes = np.array([np.abs(plane @ direction).sum() for direction in directions.T])
    scales = np.abs(np.sin(np.subtract.outer(angles, angles))) / np.outer(sizes, sizes)
    best = np.unravel_index(np.argmax(scales), scales.shape)
    return np.linalg.solve(triangle, directions[:, list(best)])


def _mixed(kernel: Array, mixing: Array, errors: Array) -> Vectors:
    mixed = kernel @ mixing
    sizes = np.abs(mixed).sum(axis=0)
    u, v = (mixed / sizes).T
    first, second = errors @ np.abs(mixing) / sizes
    ad, bc = mixing[0, 0] * mixing[1, 1], mixing[0, 1] * mixing[1, 0]
    error = first + second + first * second + 4 * _ULP * (abs(ad) + abs(bc)) / abs(ad - bc)
    return Vectors(u, v[::-1], sizes.prod() / (ad - bc), error)
