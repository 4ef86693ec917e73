"""The search over pieces, terms, dropped bits and periods for the cheapest cosine series."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

from qaa_cli.fitting.series import PieceTarget, Series, SeriesLayout, fit, piece_target
from qaa_cli.functions.edges import MOST_EDGES, find_edges, misfit
from qaa_cli.functions.grid import Grid, merged

_TERMS = (1, 2, 4, 8, 16, 32, 64)
_MOST_TERMS = 1024  # This counts the terms of all pieces together.
_MOST_TOP_BITS = 6  # Up to 2^6 equal pieces are tried; with more, the tables outweigh the gain.
# The search gives up on a rough function once Σ terms² over the layouts tried passes this.
_EFFORT = 60_000
# The fundamental periods to try, as multiples of the width of the widest piece.
_PERIODS = (1.0, 1.06, 1.14, 1.25, 1.4, 1.6, 2.0, 2.5, 3.2, 4.0, 6.0, 10.0, 20.0)
_OFFSETS = (0.0, 0.5)
_FEW_TERMS = 16  # A longer series is slow to fit, so it tries fewer periods.
# How far borders follow a phase. More evens out Σ|c|, but widens the piece that sets the period.
_TURNING = (0.25, 0.5)
_ATTEMPTS = 4  # Each takes in the points that the last fit missed.


def cheapest_series(
    grid: Grid,
    tolerance: float,
    cost: Callable[[SeriesLayout], float],
    ceiling: float,
    weight: Callable[[float], float] = lambda norm: norm,
) -> tuple[Series, float] | None:
    """The series of least cost × Σ|c| below `ceiling` that is within `tolerance`, and its error.

    `weight` may stand in for Σ|c| in that price. It must rise with Σ|c|, and be no less.
    """

    @cache
    def difficulty(start: int, stop: int) -> float:
        """The degree of a polynomial that fits, plus a fraction that breaks ties by error."""
        for degree in (1, 2, 4, 8, 16, 32, 64, 128, 256):
            if (error := misfit(grid, start, stop, degree) / tolerance) <= 2:
                return degree + error / 4
        return math.inf

    best = None
    effort = 0
    prices = {layout: cost(layout) for layout in _layouts(grid, tolerance)}
    for layout, price in sorted(prices.items(), key=lambda pair: pair[1]):
        if price * weight(grid.peak.height - tolerance) >= ceiling:  # Σ|c| is at least max |f|.
            break
        # Skip hopeless layouts: one term fits about as well as four degrees of a polynomial.
        if all(difficulty(*piece) < 4 * layout.terms + 24 for piece in layout.pieces):
            effort += layout.terms**2
            if effort > _EFFORT:
                break
            order = sorted(layout.pieces, key=lambda piece: -difficulty(*piece))
            found = _best_of_layout(grid, layout, order, tolerance, ceiling / price)
            if found and (total := price * weight(found[0].norms.max())) <= ceiling:
                best, ceiling = found, total
    return best


def _layouts(grid: Grid, tolerance: float) -> Iterator[SeriesLayout]:
    edges = find_edges(grid, tolerance)
    most = _droppable(grid, edges, tolerance)
    for dropped in sorted({most, max(most - 1, 0), max(most - 3, 0)}):
        partitions: dict[tuple[int, ...], bool] = {}
        for top in range(min(_MOST_TOP_BITS, grid.bits - dropped) + 1):
            even = tuple(range(0, grid.size, grid.size >> top))[1:]
            partitions[even] = True
            for share in _TURNING if np.iscomplexobj(grid.values) and top else ():
                partitions.setdefault(_by_turning(grid, 2**top, dropped, share), False)
            if len(edges) <= MOST_EDGES:
                # Rounding an edge to the dropped bits shortens its comparator. That suits a kink
                # but not a jump, so try both.
                for cell in sorted({1, 2**dropped}):
                    moved = {(edge + cell // 2) // cell * cell for edge in edges} - {0, grid.size}
                    partitions.setdefault(_split(sorted(moved), even, grid.size), False)
        for borders, equal in partitions.items():
            for terms in _TERMS:
                layout = SeriesLayout(grid.bits, borders, dropped, terms, equal)
                if terms * len(layout.pieces) <= _MOST_TERMS and terms <= 2**layout.phase_bits:
                    yield layout


def _by_turning(grid: Grid, count: int, dropped: int, share: float) -> tuple[int, ...]:
    """Round borders of pieces that are narrower where f turns fast, which makes Σ|c| large."""
    at = np.arange(0, grid.size, max(grid.size >> 12, 1))
    turned = np.cumsum(np.abs(np.diff(grid.function(at), prepend=grid.function(at[:1]))))
    progress = (1 - share) * at / grid.size + share * turned / (turned[-1] or 1.0)
    cell = max(grid.size // (4 * count), 2**dropped)
    borders = np.interp(np.arange(1, count) / count, progress, at)
    return tuple(sorted({round(border / cell) * cell for border in borders} - {0, grid.size}))


def _split(edges: list[int], even: tuple[int, ...], size: int) -> tuple[int, ...]:
    """The edges, with the even borders that fall in pieces wider than the even ones."""
    width = size // (len(even) + 1)
    wide = [(a, b) for a, b in pairwise([0, *edges, size]) if b - a > width]
    return tuple(sorted({*edges, *(at for at in even if any(a < at < b for a, b in wide))}))


def _droppable(grid: Grid, edges: list[int], tolerance: float) -> int:
    """How many low bits the series can ignore, because they move f by less than the tolerance."""
    at = merged(grid.spread(0, grid.size, 2048), grid.around(grid.features[:64]))
    ends = np.array([0, *edges, grid.size])
    piece = np.searchsorted(ends, at, side="right")
    for dropped in range(grid.bits):
        cell = 2 << dropped
        first = np.maximum(at & -cell, ends[piece - 1])
        last = np.minimum(at | (cell - 1), ends[piece] - 1)
        if np.abs(grid.function(last) - grid.function(first)).max() > 1.8 * tolerance:
            return dropped
    return grid.bits


def _best_of_layout(
    grid: Grid, layout: SeriesLayout, order: list[tuple[int, int]], tolerance: float, ceiling: float
) -> tuple[Series, float] | None:
    """The series of this layout with the least Σ|c| below `ceiling`. `order` is hardest first."""
    extra = grid.beside_features(256)
    width = max(stop - start for start, stop in order) / 2**layout.dropped
    for _ in range(_ATTEMPTS):
        found = [piece_target(grid, layout, piece, tolerance, extra) for piece in order]
        targets = [each for each in found if each]
        if len(targets) < len(order):
            return None
        choice = _best_period(targets, layout.terms, width, ceiling)
        if choice is None:
            return None
        step, offset, rows = choice
        coefficients = np.array([rows[order.index(piece)] for piece in layout.pieces])
        series = Series(layout, step, offset, coefficients)
        worst = grid.worst(series, layout.borders, 2**layout.dropped)
        if worst.error <= tolerance:
            return series, worst.error
        extra = merged(extra, worst.points)
    return None


def _best_period(
    targets: list[PieceTarget], terms: int, width: float, ceiling: float
) -> tuple[float, float, list[np.ndarray]] | None:
    """The frequency step, offset and coefficients with the least Σ|c| below `ceiling`."""
    # Periods are screened on two pieces only: the hardest and the tallest.
    tallest = max(targets, key=lambda piece: float(np.abs(piece.y).max()))
    if np.iscomplexobj(tallest.y):  # A phase is equally tall everywhere.
        tallest = max(targets, key=lambda piece: float(np.ptp(piece.t)))
    decisive = [targets[0]] if tallest is targets[0] else [targets[0], tallest]

    def attempt(
        pieces: list[PieceTarget], period: float, offset: float, rounds: int, limit: float
    ) -> list[np.ndarray]:
        rows = []
        for piece in pieces:
            row = fit(piece, math.tau / (period * width) * (np.arange(terms) + offset), rounds)
            if row is None or np.abs(row).sum() >= limit:
                return []
            rows.append(row)
        return rows

    def screen(period: float, offset: float) -> tuple[float, float, float]:
        rows = attempt(decisive, period, offset, 3 if terms <= _FEW_TERMS else 2, 2 * ceiling)
        return _norm(rows), period, offset

    periods = _PERIODS if terms <= _FEW_TERMS else _PERIODS[:8]
    screened = sorted(screen(period, offset) for period in periods for offset in _OFFSETS)
    if terms <= _FEW_TERMS and screened[0][0] < math.inf:
        _, period, offset = screened[0]
        near = [screen(period * f, offset) for f in (0.88, 0.92, 0.96, 1.04, 1.08, 1.13)]
        screened = sorted(screened + near)
    best = None
    for norm, period, offset in screened[:3]:
        rows = attempt(targets, period, offset, 12, ceiling) if norm < math.inf else []
        if rows:
            best, ceiling = (math.tau / (period * width), offset, rows), _norm(rows)
    return best


def _norm(rows: list[np.ndarray]) -> float:
    return max((float(np.abs(row).sum()) for row in rows), default=math.inf)
