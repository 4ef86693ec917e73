"""Cosine series on pieces of a grid, fitted to have small Σ|c| at a given maximum error.

The period is longer than the piece, so many series fit. We want the one with the least sum of
coefficients Σ|c|, because its circuit has the highest success probability. The fit is a
Fourier extension (Huybrechs, 2010); to minimise Σ|c| in it is ours.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.grid import Grid, Indices, merged

Complexes = NDArray[np.complex128]

RIDGES = np.geomspace(1.0, 1e-30, 91)  # As shares of the largest squared singular value.
_MARGIN = 0.985  # This leaves a little of the tolerance for the points between the samples.


@dataclass(frozen=True)
class SeriesLayout:
    """The pieces, terms and bits of a series. They determine what its circuit costs."""

    bits: int
    borders: tuple[int, ...]
    dropped: int  # low bits that the series does not read
    terms: int  # a power of two
    equal: bool  # 2^p equal pieces, so the top p bits only name the piece

    @property
    def phase_bits(self) -> int:
        piece_bits = len(self.borders).bit_length() if self.equal else 0
        return self.bits - self.dropped - piece_bits

    @property
    def pieces(self) -> list[tuple[int, int]]:
        return list(pairwise([0, *self.borders, 2**self.bits]))

    def t(self, indices: Indices) -> Floats:
        """The number that the phase bits hold, counted from the middle of their range."""
        cells = 2**self.phase_bits
        return np.asarray((indices >> self.dropped) % cells - (cells - 1) / 2)


@dataclass(frozen=True)
class Series:
    """On piece p, the real part of Σ_k coefficients[p, k]·exp(i·step·(k + offset)·t).

    A complex function's series has twice the terms, of which the second half have the negatives of
    those frequencies, and it keeps its imaginary part.
    """

    layout: SeriesLayout
    step: float
    offset: float
    coefficients: Complexes

    @cached_property
    def norms(self) -> Floats:
        return np.asarray(np.abs(self.coefficients).sum(axis=1))

    @property
    def is_complex(self) -> bool:
        return bool(self.coefficients.shape[1] > self.layout.terms)

    def __call__(self, indices: Indices) -> NDArray[Any]:
        if not self.is_complex:
            return self._sum(self.coefficients, indices).real
        rising, falling = np.hsplit(self.coefficients, 2)
        return self._sum(rising, indices) + self._sum(falling.conj(), indices).conj()

    def _sum(self, coefficients: Complexes, indices: Indices) -> Complexes:
        out = np.empty(len(indices), complex)
        for start in range(0, len(indices), 2**14):  # Short runs stay in the processor's cache.
            at = indices[start : start + 2**14]
            angle = self.step * self.layout.t(at)
            piece = np.searchsorted(self.layout.borders, at, side="right")
            piece = piece[:1] if (piece == piece[0]).all() else piece
            turn, total = np.exp(1j * angle), np.zeros(len(at), complex)
            for column in coefficients.T[::-1]:
                total *= turn
                total += column[piece]
            out[start : start + 2**14] = total * np.exp(1j * self.offset * angle)
        return out


class PieceTarget(NamedTuple):
    """On one piece, the series must be within `tolerance` of `y` at each `t`."""

    t: Floats
    y: Floats
    tolerance: Floats


def piece_target(
    grid: Grid, layout: SeriesLayout, piece: tuple[int, int], tolerance: float, extra: Indices
) -> PieceTarget | None:
    """Sample one piece. Return None if the dropped bits alone move f by more than the tolerance."""
    start, stop = piece
    inside = extra[(extra >= start) & (extra < stop)]
    at = merged(grid.spread(start, stop, 48 + 7 * layout.terms), inside)
    cells = merged(at >> layout.dropped) << layout.dropped
    first = last = grid.function(np.maximum(cells, start))
    if layout.dropped:
        last = grid.function(np.minimum(cells + 2**layout.dropped, stop) - 1)
    room = tolerance * _MARGIN - np.abs(last - first) / 2
    return PieceTarget(layout.t(cells), (first + last) / 2, room) if room.min() > 0 else None


def fit(target: PieceTarget, frequencies: Floats, rounds: int) -> Complexes | None:
    """Coefficients within the tolerance at every sample, if there are any.

    Each round is a ridge regression at the strongest ridge that still fits. Reweighting the terms
    by their size turns Σ|c|² into Σ|c|, and reweighting the samples by their error (Lawson's rule)
    turns least squares into least maximum.
    """
    t, y, tolerance = target
    middle = (t[0] + t[-1]) / 2
    is_complex = np.iscomplexobj(y)
    if is_complex:
        frequencies = np.concatenate([frequencies, -frequencies])
    angles = np.outer(t - middle, frequencies)
    waves = np.exp(1j * angles) if is_complex else np.hstack([np.cos(angles), -np.sin(angles)])
    basis = waves / tolerance[:, None]
    goal = y / tolerance
    term_weights, sample_weights = np.ones(basis.shape[1]), np.ones(len(t))
    best: Complexes | None = None
    exact: Complexes | None = None
    for _ in range(rounds):
        weighted = sample_weights[:, None] * basis * term_weights
        u, singular, vt = np.linalg.svd(weighted, full_matrices=False)
        gain = singular[:, None] / (singular[:, None] ** 2 + RIDGES * singular[0] ** 2)
        projected = u.conj().T @ (sample_weights * goal)
        # There is a column for each ridge.
        solutions = term_weights[:, None] * (vt.conj().T @ (gain * projected[:, None]))
        residuals = np.abs(basis @ solutions - goal[:, None])
        errors = residuals.max(axis=0)
        if best is None and (residuals**2).mean(axis=0).min() > 1:
            return None  # Even the mean error is too large, so no weighting can help.
        pick = int(np.argmax(errors <= 1) if errors.min() <= 1 else np.argmin(errors))
        series = solutions
        if not is_complex:
            series = solutions[: len(frequencies)] + 1j * solutions[len(frequencies) :]
        found = series[:, pick]
        size = np.abs(found)
        if errors[pick] <= 1 and (best is None or size.sum() < np.abs(best).sum()):
            best = found
        if exact is None and errors.min() < 1e-3:
            exact = series[:, np.argmin(errors)]
        if not size.any() or not errors[pick]:
            break
        term_weights = np.tile(np.sqrt(size / size.max() + 1e-9), 1 if is_complex else 2)
        sample_weights = sample_weights * (residuals[:, pick] / errors[pick] + 0.05) ** 0.35
        sample_weights /= sample_weights.max()
    if best is not None and exact is not None and np.abs(exact).sum() <= 1.01 * np.abs(best).sum():
        best = exact  # An exact fit is worth 1% more in Σ|c|.
    return None if best is None else best * np.exp(-1j * frequencies * middle)
