"""Finding the kinks and jumps of a function from its values alone."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli.fitting.grid import Grid

MOST_EDGES = 63
_WINDOW = 64
_SMOOTH_DEGREE = 16


def misfit(grid: Grid, start: int, stop: int, degree: int) -> float:
    """How far the function on start…stop-1 is from a polynomial of this degree."""
    if stop - start <= degree + 1:
        return 0.0
    inner = [at for at in grid.landmarks if start < at < stop][:256]
    near = np.clip(np.add.outer(inner, [-1, 0]).ravel(), start, stop - 1).astype(np.int64)
    at = np.union1d(grid.spread(start, stop, 4 * degree + 64), near)
    basis = chebyshev.chebvander(2 * (at - start) / (stop - start - 1) - 1, degree)
    values = grid.function(at)
    return float(np.abs(basis @ np.linalg.lstsq(basis, values)[0] - values).max())


def find_edges(grid: Grid, tolerance: float) -> list[int]:
    """The first index after each kink or jump that matters at this tolerance."""
    # A landmark is looked at from close by: from afar a narrow feature is invisible.
    reach = _WINDOW // 2 * max(grid.size >> 20, 1)
    found = {
        _zoom(grid, max(at - reach, 0), min(at + reach, grid.size))
        for at in grid.landmarks[: 4 * MOST_EDGES]
    }
    edges = {edge for edge in found if edge is not None}
    pending = list(pairwise([0, *sorted(edges), grid.size]))
    for _ in range(4 * MOST_EDGES):
        if not pending:
            break
        start, stop = pending.pop(0)
        if misfit(grid, start, stop, _SMOOTH_DEGREE) <= tolerance / 4:
            continue
        edge = _zoom(grid, start, stop)
        if edge is None:
            # Smooth wiggles can hide an edge. The halves overlap, in case it is in the middle.
            middle, margin = (start + stop) // 2, (stop - start) // 16
            pending += [(start, middle + margin), (middle - margin, stop)]
            continue
        edges.add(edge)
        # A root sheds its end points one after another without getting any smoother.
        if min(edge - start, stop - edge) > 4:
            pending += [(start, edge), (edge, stop)]
    return _needed(grid, sorted(edges), tolerance)


def _needed(grid: Grid, edges: list[int], tolerance: float) -> list[int]:
    kept: list[int] = []
    for edge, stop in pairwise([*edges, grid.size]):
        if misfit(grid, kept[-1] if kept else 0, stop, _SMOOTH_DEGREE) > tolerance / 4:
            kept.append(edge)
    return kept


def _zoom(grid: Grid, start: int, stop: int) -> int | None:
    """Follow the largest fourth difference down. An edge still stands out at the bottom."""
    noise = 1e-13 * grid.peak.error
    edge = None
    while stop - start > 8:
        step = -(-(stop - start - 1) // _WINDOW)
        at = np.arange(start, stop, step, dtype=np.int64)
        values = grid.function(at)
        bends = np.abs(np.diff(values, 4))
        top = int(np.argmax(bends))
        if bends[top] <= noise:
            break
        stands_out = bends[top] > 30 * np.median(bends)
        edge = int(at[_cut(values, top)]) if stands_out else None
        if step == 1:
            break
        start, stop = max(int(at[top]) - 2 * step, start), min(int(at[top]) + 6 * step, stop)
    return edge


def _cut(values: np.ndarray, top: int) -> int:
    """The cut among values[top : top + 5] that leaves both sides smoothest."""
    low, high = max(top - 3, 0), top + 8

    def roughness(cut: int) -> float:
        return float(sum(np.abs(np.diff(side, 3)).sum() for side in np.split(near, [cut - low])))

    near = values[low:high]
    return min(range(top + 1, top + 5), key=roughness)
