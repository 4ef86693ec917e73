"""Matrices with no structure, which are given entry by entry. Rows count from 0."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import check_count
from qaa_cli.problems.fields import Fields, encode_number
from qaa_cli.problems.matrices.general.sparse_backed import SparseBacked
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class _ListedMatrix(SparseBacked):
    size: int
    values: tuple[complex, ...]

    def __post_init__(self) -> None:
        check_count("the size", self.size, limits.MATRIX_ROWS)
        if not all(abs(value) < 1e100 for value in self.values):
            raise QaaError("the matrix's entries must be finite, and below 1e100 in size")

    @property
    def rows(self) -> Rows:
        return Rows.interval(max((self.size - 1).bit_length(), 1), 0, self.size - 1)

    def to_json(self) -> dict[str, Any]:
        return {"size": self.size, "values": list(map(encode_number, self.values))}


@dataclass(frozen=True)
class DenseMatrix(_ListedMatrix):
    """`values` holds every entry, row by row."""

    kind = "dense"

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array(np.reshape(self.values, (self.size, self.size)))

    def describe(self) -> str:
        return f"a dense matrix on {self.size:,} rows"

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        size, values = fields.get("size", int), fields.numbers("values")
        if len(values) != size**2:
            fields.fail("values", "one for each row and column")
        return cls(size, values)


@dataclass(frozen=True)
class SparseMatrix(_ListedMatrix):
    """Each of `values` stands at its position, which is row × size + column."""

    positions: tuple[int, ...]

    kind = "sparse"

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        places = np.divmod(np.array(self.positions, np.int64), self.size)
        return csr_array((np.array(self.values), places), shape=(self.size, self.size))

    def describe(self) -> str:
        return f"a sparse matrix of {len(self.values):,} entries on {self.size:,} rows"

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), "positions": list(self.positions)}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        size, values = fields.get("size", int), fields.numbers("values")
        positions = fields.integers("positions")
        if len(positions) != len(values) or not all(0 <= at < size**2 for at in positions):
            fields.fail("positions", "a place in the matrix for each value")
        return cls(size, values, positions)
