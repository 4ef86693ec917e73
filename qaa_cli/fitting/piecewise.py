"""Piecewise minimax polynomials with short, sparse binary coefficients."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.parser import Floats
from qaa_cli.fitting.minimax import minimax
from qaa_cli.fitting.sparse import round_sparse
from qaa_cli.functions.edges import find_edges, roundest
from qaa_cli.functions.grid import Grid, Indices, merged

MOST_COEFFICIENT_BITS = 50
_FIT_SHARE = 0.7  # The fit gets this share of the tolerance, and rounding gets the rest.
_DEGREES = range(1, 13)
_ATTEMPTS = 6  # Each takes in the points that the last fit missed, and repeats the whole search.


@dataclass(frozen=True)
class PiecewiseLayout:
    """How a grid is cut into polynomial pieces.

    The polynomials are in a variable t in [-reach, reach), read from the low `variable_bits` bits
    of the index. Those are the bits inside a piece if the pieces are equal, and otherwise all.
    """

    bits: int
    borders: tuple[int, ...]
    degree: int
    variable_bits: int
    reach: float

    def t(self, indices: Indices) -> Floats:
        span = 2**self.variable_bits
        return np.asarray(self.reach * (2 * (indices % span) / span - 1))


@dataclass(frozen=True)
class Piecewise:
    """Coefficient i of piece p is bound × words[p, i] / 2^coefficient_bits."""

    layout: PiecewiseLayout
    words: Indices
    bound: float
    coefficient_bits: int

    def __call__(self, indices: Indices) -> Floats:
        piece = np.searchsorted(self.layout.borders, indices, side="right")
        t, total = self.layout.t(indices), np.zeros(len(indices))
        for words in self.words.T[::-1]:
            total = total * t + words[piece]
        return total * math.ldexp(self.bound, -self.coefficient_bits)


class _Piece(NamedTuple):
    t: Floats
    y: Floats
    coefficients: Floats
    error: float


def cheapest_piecewise(
    grid: Grid,
    tolerance: float,
    *,
    cost: Callable[[PiecewiseLayout, int], float],
    reach: Callable[[int], float],
    ceiling: float,
    degree: int | None,
    coefficient_bits: int | None,
    given: bool,
) -> Piecewise:
    """The fit with the least cost over scale.

    If the user has `given` the function as polynomials, the fit keeps their borders.
    """
    edges = sorted(grid.features.tolist()) if given else find_edges(grid, tolerance)
    extra = grid.beside_features(4096)
    for _ in range(_ATTEMPTS):
        fitter = _Fitter(grid, tolerance * _FIT_SHARE, reach, extra)
        ranked: list[tuple[float, PiecewiseLayout, list[_Piece]]] = []
        for d in _DEGREES if degree is None else [degree]:
            if ranked and d > min(ranked, key=lambda entry: entry[0])[1].degree + 2:
                break  # Past the best degree, the price only rises.
            for layout, pieces in fitter.layouts(d, edges):
                bound = max(float(np.abs(piece.coefficients).max()) for piece in pieces)
                bits = coefficient_bits or math.ceil(math.log2(max(bound / tolerance, 2)))
                ranked.append((cost(layout, bits) * 2 * (d + 1) * bound, layout, pieces))
        if not ranked:
            options = "--epsilon" if degree is None else "--epsilon or --degree"
            raise NotApplicableError(
                f"{limits.PIECES} polynomial pieces do not meet this epsilon; raise {options}"
            )
        price, layout, pieces = min(ranked, key=lambda entry: entry[0])
        if price >= 2 * ceiling:
            raise NotApplicableError("another method is cheaper")
        fit = _quantise(layout, pieces, tolerance, coefficient_bits)
        worst = grid.worst(fit, layout.borders)
        if worst.error <= tolerance:
            return fit
        extra = merged(extra, worst.points)
    raise NotApplicableError("no polynomial fit meets this epsilon at every point; raise it")


@dataclass(frozen=True)
class _Fitter:
    grid: Grid
    tolerance: float
    reach: Callable[[int], float]
    extra: Indices  # Every fit includes these points among its samples.

    def layouts(
        self, degree: int, edges: list[int]
    ) -> Iterator[tuple[PiecewiseLayout, list[_Piece]]]:
        """Up to two layouts that fit: equal pieces, and pieces found by halving between edges."""
        bits, size = self.grid.bits, self.grid.size
        # A piece needs more points than coefficients, or it would only be a table.
        most = min(bits - (degree + 1).bit_length(), limits.PIECES.bit_length() - 1)
        for top in range(max(most, 0) + 1):
            borders = tuple(range(0, size, size >> top))[1:]
            layout = PiecewiseLayout(bits, borders, degree, bits - top, self.reach(bits - top))
            pieces = []
            for start, stop in pairwise([0, *borders, size]):
                pieces.append(self.piece(layout, start, stop))
                if pieces[-1].error > self.tolerance:
                    break
            else:
                yield layout, pieces
                if top <= 1:  # Unequal pieces cannot beat two equal ones.
                    return
                break
        whole = PiecewiseLayout(bits, (), degree, bits, self.reach(bits))
        fitted: dict[int, _Piece] = {}
        pending = list(pairwise([0, *edges, size]))
        while pending and len(fitted) + len(pending) <= limits.PIECES:
            start, stop = pending.pop(0)
            piece = self.piece(whole, start, stop)
            if piece.error <= self.tolerance:
                fitted[start] = self.lowest_degree(piece)
            elif stop - start > 1:
                quarter = (stop - start + 3) // 4
                middle = roundest(start + quarter, stop - quarter)
                pending += [(start, middle), (middle, stop)]
            else:
                return
        if not pending:
            starts = sorted(fitted)
            yield replace(whole, borders=tuple(starts[1:])), [fitted[start] for start in starts]

    def piece(self, layout: PiecewiseLayout, start: int, stop: int) -> _Piece:
        extra = self.extra[(self.extra >= start) & (self.extra < stop)]
        at = merged(self.grid.spread(start, stop, 96 + 16 * layout.degree), extra)
        return _fit(layout.t(at), self.grid.function(at), layout.degree)

    def lowest_degree(self, piece: _Piece) -> _Piece:
        """Refit at the lowest degree that is accurate enough.

        On a narrow piece, t hardly varies, so needless high powers would get huge coefficients.
        """
        terms = len(piece.coefficients)
        for degree in range(terms - 1):
            lower = _fit(piece.t, piece.y, degree)
            if lower.error <= self.tolerance:
                padded = np.pad(lower.coefficients, (0, terms - degree - 1))
                return lower._replace(coefficients=padded)
        return piece


def _fit(t: Floats, y: Floats, degree: int) -> _Piece:
    with np.errstate(all="ignore"):
        coefficients = minimax(t, y, degree)
        error = float(np.abs(polyval(t, coefficients) - y).max())
    return _Piece(t, y, coefficients, error if math.isfinite(error) else math.inf)


def _quantise(
    layout: PiecewiseLayout, pieces: list[_Piece], tolerance: float, coefficient_bits: int | None
) -> Piecewise:
    """Round the coefficients to the fewest bits that meet the tolerance."""
    largest = max(float(np.abs(piece.coefficients).max()) for piece in pieces)
    fewest = max(math.floor(math.log2(largest / tolerance)) - 3, 1)
    first = coefficient_bits or min(fewest, MOST_COEFFICIENT_BITS)
    for bits in range(first, MOST_COEFFICIENT_BITS + 1):
        step = largest / (2**bits - 1)
        rows = []
        for t, y, coefficients, _ in pieces:
            row = round_sparse(t, y / step, coefficients / step, 0.98 * tolerance / step, bits)
            if row is None:
                break
            rows.append(row)
        else:
            if coefficient_bits in (None, bits):
                return Piecewise(layout, np.array(rows, dtype=np.int64), step * 2**bits, bits)
            raise NotApplicableError(
                f"{coefficient_bits}-bit coefficients do not meet this epsilon; {bits} bits do"
            )
    raise NotApplicableError("this epsilon needs coefficients longer than a double; raise it")
