"""Finding the structure in a matrix's numbers, which come as a square SciPy array in COO form."""

from __future__ import annotations

from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.problems.base import Array
from qaa_cli.problems.boundaries import boundary_named
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.band_grid import simplest_kind
from qaa_cli.problems.matrices.general.listed import DenseMatrix, SparseMatrix
from qaa_cli.problems.matrices.grid import GridMatrix
from qaa_cli.problems.matrices.matrix import Matrix

# A band's diagonals, or a dense matrix, are at least this full. Less would list mostly zeros.
_FULL = 0.25
_WALLS = {0: "dirichlet", 1: "neumann", -1: "dirichlet-cell"}  # by what they add to D, over E


class Structure(NamedTuple):
    matrix: Matrix
    name: str  # in a summary
    distance: float = 0.0  # a bound on the norm of what `matrix` changes in the numbers


def structure_of(entries: Any, noise: float = 0.0) -> Structure:
    """The kind of matrix that has the cheapest circuits. Each entry may move by `noise`."""
    size = entries.shape[0]
    if grid := _grid(entries, noise):
        return grid
    offsets = entries.col.astype(np.int64) - entries.row
    wrapped = (offsets + (size - 1) // 2) % size - (size - 1) // 2  # the shorter way round
    for each, periodic in ((wrapped, True), (offsets, False)):
        if band := _constant_band(entries, each, periodic, noise):
            return band
    periodic = len(np.unique(wrapped)) < len(np.unique(offsets))
    used, which = np.unique(wrapped if periodic else offsets, return_inverse=True)
    if len(used) <= max(size // 2, 1) and entries.nnz >= _FULL * size * len(used):
        diagonals = np.zeros((len(used), size), entries.dtype)
        diagonals[which, entries.row] = entries.data
        matrix = BandMatrix.of(size, used.tolist(), map(tuple, diagonals.tolist()), periodic)
        return Structure(matrix, "banded" if used.any() else "diagonal")
    if entries.nnz > _FULL * size**2:
        return Structure(DenseMatrix(size, tuple(entries.toarray().ravel().tolist())), "dense")
    positions = entries.row.astype(np.int64) * size + entries.col
    values = tuple(entries.data.tolist())
    return Structure(SparseMatrix(size, values, tuple(positions.tolist())), "sparse")


def _constant_band(entries: Any, offsets: Array, periodic: bool, noise: float) -> Structure | None:
    """The Toeplitz or circulant matrix, if each diagonal holds one number."""
    size = entries.shape[0]
    used, first, which, counts = np.unique(offsets, True, True, True)
    is_whole = counts == (size if periodic else size - np.abs(used))
    constants = np.where(is_whole & (np.abs(entries.data[first]) > noise), entries.data[first], 0)
    changes = np.zeros(len(used))
    np.maximum.at(changes, which, np.abs(entries.data - constants[which]))
    if changes.max() > noise:
        return None
    matrix = BandMatrix.of(size, used.tolist(), constants.tolist(), periodic)
    name = "circulant" if periodic else "Toeplitz"
    name = name if any(matrix.offsets) else "diagonal"
    return Structure(simplest_kind([matrix]), name, float(changes.sum()))


def _grid(entries: Any, noise: float) -> Structure | None:
    """A real tridiag(E, D, E) with any boundary, or a grid of them.

    Each axis has its own qubits, so the step from a row to its neighbour is a power of two.
    """
    from scipy import sparse

    size, table = entries.shape[0], entries.tocsr()
    if np.iscomplexobj(entries) or entries.nnz > (2 * limits.AXES + 1) * size:
        return None
    steps = [1 << bit for bit in range(size.bit_length()) if 3 << bit <= size]
    strides = [step for step in steps if abs(table[0, step]) > noise]
    if strides[:1] != [1] or len(strides) > limits.AXES or size % strides[-1]:
        return None
    sizes = [after // before for before, after in zip(strides, [*strides[1:], size], strict=True)]
    sides = [float(table[0, stride]) for stride in strides]
    middle = float(table[sum(strides), sum(strides)])  # that of a row beside no wall
    names, axes = [], []
    for stride, count, side in zip(strides, sizes, sides, strict=True):
        wall = round(np.clip((table[0, 0] - table[stride, stride]) / side, -1, 1))
        is_ring = count > 2 and abs(table[0, (count - 1) * stride]) > noise
        names.append("periodic" if is_ring else _WALLS[wall])
        ends = np.zeros(count)
        ends[[0, -1]] = 0 if is_ring else wall * side
        neighbours = BandMatrix.of(count, (-1, 1), (side, side), is_ring).sparse()
        axes.append(neighbours + sparse.diags_array(ends))
    changes = abs(reduce(sparse.kronsum, axes) + middle * sparse.eye_array(size) - table)
    if changes.max() > noise:
        return None
    matrix = GridMatrix.of(middle, sizes, sides, [boundary_named(name, 0) for name in names])
    name = "symmetric tridiagonal" if len(sizes) == 1 else "grid"
    return Structure(matrix, name, float(max(changes.sum(0).max(), changes.sum(1).max())))
