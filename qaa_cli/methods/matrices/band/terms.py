"""Any banded matrix or grid as a list of diagonals, each with a weight."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import GridMatrix, Matrix, OfMatrix, Spectrum
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.band_grid import BandGrid
from qaa_cli.problems.matrices.general.polynomials import polynomial_of
from qaa_cli.problems.matrices.general.sparse_backed import SparseBacked
from qaa_cli.problems.rows import Rows

# The offset along each axis, and one entry or an array of them with a dimension an axis.
Diagonal = tuple[Sequence[int], Any]

MOST_ENTRIES = 2**22  # of the diagonals that vary, written out; more would take minutes to fit
# With more zeros on the diagonals than this for each entry, `sparse` is cheaper. A table of few
# entries is quick to try all the same.
_MOST_ZEROS, _FEW_ENTRIES = 30, 2**12
_ROUNDING = 1e-14  # entries that differ by less than this share of the largest are the same


@dataclass(frozen=True, eq=False)
class Band:
    """A[i, i + offsets[k]] = weights[k]·profiles[k][i], summed over the terms k.

    Only a term that varies has a profile. That has a dimension an axis and a peak of 1, and covers
    the rows whose column is inside the matrix. It has length 1 along an axis where it is constant.
    """

    rows: Rows
    periodic: tuple[bool, ...]
    offsets: Array  # a row for each term, and a column for each axis
    weights: Array
    profiles: dict[int, Array] = field(default_factory=dict)

    @property
    def norm(self) -> float:
        """Σ|weights|, which bounds ‖A‖."""
        return float(np.abs(self.weights).sum())

    def about_centre(self) -> tuple[complex, Band]:
        """c and A - c, for the constant c on the main diagonal."""
        is_centre = ~(self.offsets != 0).any(axis=1)
        is_centre[list(self.profiles)] = False
        return self.weights[is_centre].sum(), self.plus(-self.weights[is_centre].sum())

    def plus(self, constant: complex) -> Band:
        listed = enumerate(zip(self.offsets.tolist(), self.weights, strict=True))
        terms = [(offsets, weight * self.profiles.get(k, 1)) for k, (offsets, weight) in listed]
        return _assembled(self.rows, self.periodic, [*terms, ([0] * len(self.periodic), constant)])


def band_of(problem: OfMatrix) -> Band:
    matrix = problem.matrix
    if isinstance(matrix, GridMatrix) and not isinstance(problem, Spectrum):
        if any(axis.has_walls and not axis.walls_on_grid for axis in matrix.axes):
            raise NotApplicableError("it needs the dirichlet or the periodic boundary")
        sides = [(i, k, a.off_diagonal) for i, a in enumerate(matrix.axes) for k in (-1, 1)]
        along_axes = [(0, 0, matrix.diagonal), *sides]
    elif isinstance(matrix, BandMatrix | BandGrid):
        along_axes = list(_along_axes(matrix))
    else:
        return band_of_sparse(matrix, _sparse_form(matrix).tocoo())
    count = len(matrix.rows.spans)
    diagonals = (([0] * i + [k] + [0] * (count - 1 - i), entry) for i, k, entry in along_axes)
    return _cut_off(matrix, diagonals)


def band_of_sparse(matrix: Matrix, entries: Any) -> Band:
    """Entries in COO form, on the rows and the boundaries of `matrix`."""
    shape = matrix.rows.shape
    row, column = (np.array(np.unravel_index(at, shape, order="F")) for at in entries.coords)
    steps = (column - row).T
    steps = np.where(periodic_axes(matrix), steps % shape, steps)
    offsets, terms = np.unique(steps, axis=0, return_inverse=True)
    most = min(max(_MOST_ZEROS * entries.nnz, _FEW_ENTRIES), MOST_ENTRIES)
    limits.check("diagonals × rows", len(offsets) * matrix.rows.count, most)
    table = np.zeros((len(offsets), *shape), entries.dtype)
    table[terms.ravel(), *row] = entries.data
    return _cut_off(matrix, zip(offsets.tolist(), table, strict=True))


def degree_of(problem: OfMatrix) -> float:
    """Infinite if the function is no polynomial."""
    polynomial = polynomial_of(problem.function, lambda vectors: vectors)
    return polynomial.degree if polynomial else math.inf


def entries_of(problem: OfMatrix) -> Any:
    """The entries of p(A) that are not 0, in COO form."""

    def multiply(factor: Any) -> Any:
        products = np.bincount(sparse.indices, minlength=sparse.shape[1]) @ np.diff(factor.indptr)
        limits.check("the work of multiplying it out", int(products), 4 * MOST_ENTRIES)
        return sparse @ factor

    polynomial = polynomial_of(problem.function, multiply)
    if polynomial is None:
        raise NotApplicableError("it is for the matrix itself, and for polynomials in it")
    sparse = _sparse_form(problem.matrix)
    from scipy.sparse import eye_array

    identity: Any = eye_array(sparse.shape[0], format="csr")
    entries: Any = polynomial.apply(identity)
    entries.eliminate_zeros()
    return entries.tocoo()


def _sparse_form(matrix: Matrix) -> Any:
    if not isinstance(matrix, SparseBacked):
        raise NotApplicableError("it needs a general band or a sparse matrix")
    limits.check("the number of rows", matrix.rows.count, MOST_ENTRIES)
    return matrix.sparse()


def periodic_axes(matrix: Matrix) -> tuple[bool, ...]:
    if isinstance(matrix, GridMatrix):
        return tuple(not axis.has_walls for axis in matrix.axes)
    if isinstance(matrix, BandGrid):
        return tuple(axis.periodic for axis in matrix.axes)
    return (isinstance(matrix, BandMatrix) and matrix.periodic,) * len(matrix.rows.spans)


def _along_axes(matrix: BandMatrix | BandGrid) -> Iterator[tuple[int, int, Any]]:
    for i, band in enumerate(matrix.axes if isinstance(matrix, BandGrid) else [matrix]):
        for k, entry in zip(band.offsets, band.entries, strict=True):
            if isinstance(entry, int | float | complex):
                yield i, k, entry
            elif isinstance(matrix, BandGrid):
                yield i, k, matrix.diagonal(i, k).reshape(matrix.rows.shape, order="F")
            else:
                yield i, k, matrix.diagonal(k)


def _cut_off(matrix: Matrix, diagonals: Iterable[Diagonal]) -> Band:
    """From entries for every row, of which those whose column is outside are dropped."""
    periodic, kept = periodic_axes(matrix), []
    for offsets, entries in diagonals:
        shortest, inside = [], []
        for k, size, wraps in zip(offsets, matrix.rows.shape, periodic, strict=True):
            shortest.append((k + size // 2) % size - size // 2 if wraps else k)
            inside.append(slice(0, size) if wraps else slice(max(-k, 0), size - max(k, 0)))
        if all(part.start < part.stop for part in inside):
            kept.append((shortest, entries[tuple(inside)] if np.ndim(entries) else entries))
    return _assembled(matrix.rows, periodic, kept)


def _assembled(rows: Rows, periodic: tuple[bool, ...], diagonals: Iterable[Diagonal]) -> Band:
    """Diagonals at one offset that vary along the same axes are added up."""
    sums: dict[tuple[tuple[int, ...], tuple[int, ...]], Any] = {}
    for offsets, given in diagonals:
        entries = np.array(given, ndmin=len(periodic))
        for axis in np.flatnonzero(np.array(entries.shape) > 1):
            first = entries.take([0], axis)
            if np.abs(entries - first).max() <= _ROUNDING * np.abs(entries).max():
                entries = first
        key = tuple(offsets), entries.shape
        sums[key] = sums.get(key, 0) + entries
    terms = [(offsets, entries) for (offsets, _), entries in sums.items() if entries.any()]
    weights = np.array([entries.flat[np.abs(entries).argmax()] for _, entries in terms])
    profiles = {k: real(each / weights[k]) for k, (_, each) in enumerate(terms) if each.size > 1}
    every = np.array([offsets for offsets, _ in terms], object).reshape(-1, len(periodic))
    return Band(rows, periodic, every, real(weights), profiles)


def real(values: Array) -> Array:
    """The values as real numbers, if they are that up to rounding."""
    is_real = np.abs(values.imag).max(initial=0) <= _ROUNDING * np.abs(values).max(initial=0)
    return values.real.astype(float) if is_real else values
