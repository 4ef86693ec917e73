"""A grid whose matrix is the sum of one band for each axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.problems.base import Array, check_count
from qaa_cli.problems.boundaries import Boundary, boundary_named
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.sparse_backed import SparseBacked
from qaa_cli.problems.matrices.grid import GridMatrix
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class BandGrid(SparseBacked):
    """The first axis has the lowest qubits. In any axis's entries, x is the place on the first
    axis, y that on the second, and z that on the third."""

    axes: tuple[BandMatrix, ...]

    kind = "band-grid"

    def __post_init__(self) -> None:
        check_count("the number of axes", len(self.axes), limits.AXES)

    @property
    def rows(self) -> Rows:
        return Rows(tuple(axis.rows.spans[0] for axis in self.axes))

    def diagonal(self, axis: int, k: int) -> Array:
        """For every row, its entry for the point k steps along this axis."""
        limits.check("the number of rows", self.rows.count, limits.MATRIX_ROWS)
        indices = self.rows.indices()
        numbers = self.rows.coordinates(indices)[axis]
        return self.axes[axis].along(k, numbers, self.coordinates(indices))

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        count, stride = self.rows.count, 1
        limits.check("the number of rows", count, limits.MATRIX_ROWS)
        total, rows = csr_array((count, count)), np.arange(count)
        for axis, band in enumerate(self.axes):
            numbers = rows // stride % band.size
            for k in band.offsets:
                columns = rows + stride * ((numbers + k) % band.size - numbers)
                total = total + csr_array((self.diagonal(axis, k), (rows, columns)), total.shape)
            stride *= band.size
        return total

    def coordinates(self, indices: Array) -> list[Array]:
        numbered = zip(self.axes, self.rows.coordinates(indices), strict=True)
        return [axis.coordinates(numbers)[0] for axis, numbers in numbered]

    def describe(self) -> str:
        return "the grid of " + " and ".join(axis.describe() for axis in self.axes)

    def to_json(self) -> dict[str, Any]:
        return {"axes": [axis.to_json() for axis in self.axes]}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        axes = (Fields(raw, "an axis in the header") for raw in fields.get("axes", list))
        return cls(tuple(map(BandMatrix.from_json, axes)))


def simplest_kind(bands: Sequence[BandMatrix], boundaries: Sequence[Boundary] = ()) -> Matrix:
    """The sum of one band for each axis, as the kind that has the cheapest circuits.

    Only real, symmetric, constant tridiagonal axes can have `boundaries` other than their own.
    """
    for entry in (entry for band in bands for entry in band.entries):
        if isinstance(entry, Expression) and entry.variables > len(bands):
            raise QaaError(
                f"an entry uses {'xyz'[entry.variables - 1]}, and the matrix has no such axis; "
                "give a size and --diagonals for each axis"
            )
    own = [boundary_named("periodic" if band.periodic else "dirichlet", 0) for band in bands]
    pairs = [pair for pair in map(_diagonal_and_side, bands) if pair is not None]
    if len(pairs) == len(bands):
        diagonals, sides = zip(*pairs, strict=True)
        sizes = [band.size for band in bands]
        return GridMatrix.of(sum(diagonals), sizes, sides, boundaries or own)
    if boundaries and list(boundaries) != own:
        raise QaaError(
            "a general band counts its rows from 0, and its --boundary is dirichlet or periodic; "
            "the others need three constant, real, symmetric diagonals"
        )
    return bands[0] if len(bands) == 1 else BandGrid(tuple(bands))


def _diagonal_and_side(band: BandMatrix) -> tuple[float, float] | None:
    """D and E, if the band is tridiag(E, D, E) and real."""
    entries = dict(zip(band.offsets, band.entries, strict=True))
    below, middle, above = (entries.pop(k, 0.0) for k in (-1, 0, 1))
    if entries or not isinstance(middle, float) or not isinstance(above, float):
        return None
    if band.periodic and band.size <= 2:  # The two neighbours are one row, or there is none.
        return (middle, above / 2) if band.size == 2 else None
    return (middle, above) if below == above else None
