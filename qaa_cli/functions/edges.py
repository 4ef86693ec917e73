"""Finding the edges of a function, which are its kinks and jumps, from its values alone.

It zooms in on large differences, as Chebfun does (Pachón, Platte and Trefethen, 2010).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.grid import Grid, merged
from qaa_cli.functions.median import median

MOST_EDGES = 63  # Each costs a comparator, so a function with more is taken as rough.
_WINDOW = 64  # samples at each step of the zoom; more would tell closer edges apart, more slowly
_SMOOTH_DEGREE = 16  # A stretch that a polynomial of this degree fits is not cut.


def misfit(grid: Grid, start: int, stop: int, degree: int) -> float:
    """The largest error of a least-squares polynomial on the indices start…stop-1."""
    if stop - start <= degree + 1:
        return 0.0
    inner = grid.features[(start < grid.features) & (grid.features < stop)][:256]
    near = np.clip(np.add.outer(inner, [-1, 0]).ravel(), start, stop - 1).astype(np.int64)
    at = merged(grid.spread(start, stop, 4 * degree + 64), near)
    basis = _orthonormal_basis((at - start).tobytes(), degree)
    values = grid.function(at)
    return float(np.abs(basis @ (basis.T @ values) - values).max())


@lru_cache(maxsize=64)
def _orthonormal_basis(offsets: bytes, degree: int) -> Floats:
    """Polynomials that are orthonormal on these indices. Pieces of equal length share them."""
    at = np.frombuffer(offsets, np.int64)
    return np.asarray(np.linalg.qr(chebyshev.chebvander(2 * at / at[-1] - 1, degree))[0])


def find_edges(grid: Grid, tolerance: float) -> list[int]:
    """The first index after each kink or jump that matters at this tolerance."""
    # Search a small window around each feature first. A coarse search would miss a narrow one.
    reach = _WINDOW // 2 * max(grid.size >> 20, 1)
    found = {
        _locate_edge(grid, max(at - reach, 0), min(at + reach, grid.size))
        for at in grid.features[: 4 * MOST_EDGES].tolist()
    }
    edges = {edge for edge in found if edge is not None}
    pending = list(pairwise([0, *sorted(edges), grid.size]))
    for _ in range(4 * MOST_EDGES):
        if not pending:
            break
        start, stop = pending.pop(0)
        if misfit(grid, start, stop, _SMOOTH_DEGREE) <= tolerance / 4:
            continue
        edge = _locate_edge(grid, start, stop)
        if edge is None:
            # Smooth oscillations can hide an edge, so search each half. The halves overlap in
            # case the edge is in the middle.
            middle, margin = (start + stop) // 2, (stop - start) // 16
            pending += [(start, middle + margin), (middle - margin, stop)]
            continue
        edges.add(edge)
        # Near a root such as sqrt(x), each edge that we remove exposes another. So stop
        # searching once an edge lies at the end of its interval.
        if min(edge - start, stop - edge) > 4:
            pending += [(start, edge), (edge, stop)]
    return _drop_needless(grid, sorted(edges), tolerance)


def roundest(low: int, high: int) -> int:
    """The number in low…high with the most trailing zeros, whose comparator is the shortest."""
    shift = ((low - 1) ^ high).bit_length() - 1
    return high >> shift << shift


def round_edges(grid: Grid, edges: Sequence[int], tolerance: float) -> list[int]:
    """Each kink moved to the roundest index nearby that leaves the function nearly as it is."""
    at = np.array(edges, np.int64)
    best, may_move = at.copy(), np.ones(len(at), bool)
    for bits in range(grid.bits):
        may_move &= (at >= 2**bits) & (at + 2**bits < grid.size)
        if not may_move.any():
            break
        below, here, above = (grid.function(at[may_move] + k * 2**bits) for k in (-1, 0, 1))
        may_move[may_move] = np.abs(below - 2 * here + above) <= tolerance / 4
        best[may_move] = (at[may_move] + 2**bits) & -(2 << bits)  # the nearest multiple
    return sorted({edge for edge in best.tolist() if 0 < edge < grid.size})


def _drop_needless(grid: Grid, edges: list[int], tolerance: float) -> list[int]:
    """Keep only the edges that one polynomial cannot fit across."""
    kept: list[int] = []
    for edge, stop in pairwise([*edges, grid.size]):
        if misfit(grid, kept[-1] if kept else 0, stop, _SMOOTH_DEGREE) > tolerance / 4:
            kept.append(edge)
    return kept


def _locate_edge(grid: Grid, start: int, stop: int) -> int | None:
    """Zoom in on the largest fourth difference, and return its index if it is an edge.

    A smooth function's differences even out as the step shrinks. At an edge, one of them stays
    far above the others.
    """
    noise = 1e-13 * grid.peak.height
    edge = None
    while stop - start > 8:
        step = -(-(stop - start - 1) // _WINDOW)
        at = np.arange(start, stop, step, dtype=np.int64)
        values = grid.function(at)
        differences = np.abs(np.diff(values, 4))
        top = int(np.argmax(differences))
        if differences[top] <= noise:
            break
        stands_out = differences[top] > 30 * median(differences)
        edge = int(at[_smoothest_cut(values, top)]) if stands_out else None
        if step == 1:
            break
        start, stop = max(int(at[top]) - 2 * step, start), min(int(at[top]) + 6 * step, stop)
    return edge


def _smoothest_cut(values: np.ndarray, top: int) -> int:
    """The cut among values[top : top + 5] that leaves both sides smoothest."""
    low, high = max(top - 3, 0), top + 8

    def roughness(cut: int) -> float:
        return float(sum(np.abs(np.diff(side, 3)).sum() for side in np.split(near, [cut - low])))

    near = values[low:high]
    return min(range(top + 1, top + 5), key=roughness)
