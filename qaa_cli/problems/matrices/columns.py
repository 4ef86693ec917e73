"""One column of g(A), for a grid of any size."""

from __future__ import annotations

import math

import numpy as np

from qaa_cli.problems.base import DENSE_BITS, Array, Column, as_indices
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.modes import GridModes
from qaa_cli.problems.matrices.spectral import Inverse, SpectralFunction

_WIDEST_BAND = 1024  # rows on each side; they are worked out one by one, so more are slow
_WINDOW_ROWS = (2**12, 2**16, 2**DENSE_BITS)  # small windows first, as most columns fit in them
_FADED = 1e-14  # of a column's largest entry, which is near the rounding of a transform


def column_of(matrix: GridModes, function: SpectralFunction, index: int) -> Column:
    """The column is complete if the matrix is small, or if it fades away from the diagonal."""
    rows, axis = matrix.rows, matrix.axes[0]
    if len(matrix.axes) == 1 and isinstance(function, Inverse) and matrix.dominant:
        needed = 30 / axis.decay if axis.gap else math.inf  # e^-30 is below any tolerance
        if needed <= _WIDEST_BAND or rows.count > 2**DENSE_BITS:
            return _band(axis, index, needed)
    is_long_line = len(matrix.axes) == 1 and _WINDOW_ROWS[0] < axis.size <= 2**DENSE_BITS
    if is_long_line and isinstance(function, Inverse) and _suits_elimination(matrix):
        return _by_elimination(axis, index)
    for budget in _WINDOW_ROWS:
        if column := _in_window(matrix, function, index, budget):
            return column
    return Column(as_indices([], rows.bits), np.zeros(0), False)


def _band(axis: Axis, index: int, needed: float) -> Column:
    band = math.ceil(min(needed, _WIDEST_BAND))
    near = range(index - band, index + band + 1)
    wrapped = near if axis.has_walls else {i % axis.size for i in near}
    rows = sorted(i for i in wrapped if axis.first <= i <= axis.last)
    values = np.array([axis.inverse_entry(i, index) for i in rows])
    return Column(as_indices(rows, axis.bits), values, needed <= band or len(rows) == axis.size)


def _suits_elimination(matrix: GridModes) -> bool:
    """Whether one axis is tridiagonal, has columns that never fade, and is far from singular."""
    axis = matrix.axes[0]
    return axis.has_walls and 0 < matrix.rounding < 1e-7 * axis.smallest


def _by_elimination(axis: Axis, index: int) -> Column:
    """This is many times quicker than a transform, whose length may have large prime factors."""
    from scipy.linalg import solve_banded

    bands = np.outer([axis.off_diagonal, axis.diagonal, axis.off_diagonal], np.ones(axis.size))
    if not axis.walls_on_grid:
        bands[1, [0, -1]] += axis.wall_sign * axis.off_diagonal
    rows = np.arange(axis.first, axis.last + 1)
    return Column(rows, solve_banded((1, 1), bands, (rows == index).astype(float)), True)


def _in_window(
    matrix: GridModes, function: SpectralFunction, index: int, budget: float
) -> Column | None:
    """The column of a smaller matrix around the index, if it fades before the false walls."""
    rows = matrix.rows
    sizes = list(rows.shape)
    # Share the budget of rows evenly, and pass on what a short axis does not need.
    for done, i in enumerate(sorted(range(len(sizes)), key=sizes.__getitem__)):
        sizes[i] = min(sizes[i], int(budget ** (1 / (len(sizes) - done)) + 1e-6))
        budget /= sizes[i]
    source = np.zeros(sizes[::-1])
    labels, far, centre = as_indices([0], rows.bits), np.zeros(1, bool), []
    for axis, size, number, (offset, _) in zip(
        matrix.axes, sizes, rows.coordinates(index), rows.axes(), strict=True
    ):
        start = number - axis.first - size // 2
        if axis.has_walls or size == axis.size:
            start = min(max(start, 0), axis.size - size)
        centre.append(number - axis.first - start)
        steps = np.arange(size).astype(as_indices([0], rows.bits + 2).dtype)
        numbers = ((start + steps) % axis.size + axis.first) << offset
        labels = np.add.outer(numbers.astype(labels.dtype), labels).ravel()
        outer = (size < axis.size) & (np.abs(np.arange(size) - centre[-1]) > 0.4 * size)
        far = np.logical_or.outer(outer, far).ravel()
    source[tuple(centre[::-1])] = 1
    # The smaller matrix has other eigenvalues, on which g may be infinite.
    with np.errstate(all="ignore"):
        values = matrix.resized(sizes).through_modes(function, source.reshape(-1, 1))[:, 0]
    if not far.any():
        return Column(labels, values, True)
    kept: Array = np.abs(values) > _FADED * np.abs(values).max()
    if not kept.any() or (kept & far).any():
        return None
    order = np.argsort(labels[kept])
    return Column(labels[kept][order], values[kept][order], True)
