"""The inverse of a tridiagonal Toeplitz matrix, its eigenvalues' reciprocals, and A⁻¹b."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.fitting.functions import Expression
from qaa_cli.problems.base import (
    DENSE_BITS,
    Array,
    Column,
    Diagonal,
    Operator,
    Problem,
    State,
    as_indices,
)
from qaa_cli.problems.fields import Fields, encode_number
from qaa_cli.problems.matrix import Matrix
from qaa_cli.problems.rows import Rows
from qaa_cli.problems.stateprep import as_vector

_WIDEST_BAND = 1024


@dataclass(frozen=True)
class OfMatrix(Problem):
    """A target made from A⁻¹, whose error counts against ‖A⁻¹‖."""

    matrix: Matrix

    @property
    def bits(self) -> int:
        return self.matrix.bits

    @property
    def rows(self) -> Rows:
        return Rows.interval(self.bits, *self.matrix.rows)

    @property
    def norm(self) -> float:
        return 1 / self.matrix.smallest

    @property
    def unit(self) -> float:
        return self.norm

    def landmarks(self) -> list[int]:
        return [self.matrix.weakest_mode]

    def to_json(self) -> dict[str, Any]:
        return self.matrix.to_json()

    @classmethod
    def from_json(cls, fields: Fields) -> OfMatrix:
        return cls(Matrix.from_json(fields))


class OperatorOfMatrix(OfMatrix):
    """A⁻¹ in the rows' basis or in the eigenbasis, which the same methods can build."""


class Reciprocal(OperatorOfMatrix, Diagonal):
    kind = "reciprocal"

    def adjoint(self) -> Diagonal:
        return self

    def entries(self, indices: Array) -> Array:
        return 1 / self.matrix.eigenvalues(as_indices(indices.tolist(), self.bits + 3))

    def describe(self) -> str:
        return f"1/lambda_j on basis state j, for {self.matrix.describe()}"


class Inverse(OperatorOfMatrix, Operator):
    kind = "toeplitz"

    def adjoint(self) -> Operator:
        return self

    def apply(self, vectors: Array) -> Array:
        first, last = self.rows
        inside = self.matrix.solve(vectors[first : last + 1])
        return np.pad(inside, ((first, len(vectors) - 1 - last), (0, 0)))

    def column(self, index: int) -> Column:
        matrix, (first, last) = self.matrix, self.rows
        if not first <= index <= last:
            return Column(as_indices([index], self.bits), np.zeros(1), True)
        needed = 30 / matrix.decay if matrix.gap > 0 else math.inf  # e^-30 is below any tolerance
        if matrix.gap < 0 or (needed > _WIDEST_BAND and self.bits <= DENSE_BITS):
            limits.check("the size of an indefinite matrix", matrix.size, 2**DENSE_BITS)
            everything = np.arange(2**self.bits)
            return Column(everything, self.apply((everything == index)[:, None] * 1.0)[:, 0], True)
        band = math.ceil(min(needed, _WIDEST_BAND))
        near = range(index - band, index + band + 1)
        wrapped = {i % matrix.size for i in near} if matrix.periodic else near
        rows = sorted(i for i in wrapped if first <= i <= last)
        values = np.array([matrix.inverse_entry(i, index) for i in rows])
        return Column(
            as_indices(rows, self.bits), values, needed <= band or len(rows) == matrix.size
        )

    def describe(self) -> str:
        return f"the inverse of {self.matrix.describe()}"


@dataclass(frozen=True)
class Solve(OfMatrix, State):
    """The state A⁻¹b. Its error is the length of the difference, over ‖A⁻¹‖·‖b‖."""

    rhs: tuple[complex, ...] | Expression

    kind = "solve"

    def __post_init__(self) -> None:
        limits.check(
            "the size of a system with a right-hand side",
            self.matrix.size,
            limits.TABLE_ROWS,
            "-n counts qubits, and --size rows",
        )
        if len(self.rhs_vector) != self.matrix.size:
            raise QaaError(
                f"the right-hand side has {len(self.rhs_vector):,} numbers and the matrix "
                f"{self.matrix.size:,} rows; leave out -n and --size to take the size from it"
            )
        if not 1e-100 < self.unit < 1e100:
            raise QaaError("the solution would be outside 1e-100 to 1e100; rescale the system")

    def sample(self, rows: Array) -> Array:
        """An expression's values on these rows."""
        assert isinstance(self.rhs, Expression)
        return self.rhs(rows / (self.matrix.size + 1))

    @cached_property
    def rhs_vector(self) -> Array:
        """b, one entry a row."""
        if isinstance(self.rhs, Expression):
            values = self.sample(self.row_indices())
            return as_vector(values.tolist(), "the right-hand side")
        return as_vector(self.rhs, "the right-hand side")

    @cached_property
    def solution(self) -> Array:
        return self.matrix.solve(self.rhs_vector[:, None])[:, 0]

    @property
    def norm(self) -> float:
        return self.unit * float(np.linalg.norm(self.solution / self.unit))

    @cached_property
    def unit(self) -> float:
        return float(np.linalg.norm(self.rhs_vector)) / self.matrix.smallest

    def entries(self, indices: Array) -> Array:
        return np.asarray(self.solution[indices - self.rows[0]])

    def describe(self) -> str:
        load = f" and b = {self.rhs.describe()}" if isinstance(self.rhs, Expression) else ""
        return f"the solution of Ax = b, for A = {self.matrix.describe()}{load}"

    def to_json(self) -> dict[str, Any]:
        if isinstance(self.rhs, Expression):
            return {**self.matrix.to_json(), "rhs_function": self.rhs.text}
        return {**self.matrix.to_json(), "rhs": [encode_number(value) for value in self.rhs]}

    @classmethod
    def from_json(cls, fields: Fields) -> Solve:
        if "rhs_function" in fields:
            return cls(Matrix.from_json(fields), Expression(fields.get("rhs_function", str)))
        return cls(Matrix.from_json(fields), fields.numbers("rhs"))
