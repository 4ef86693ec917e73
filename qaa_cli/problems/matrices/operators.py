"""A function of a matrix as an operator, and its eigenvalues as a diagonal."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.problems.base import (
    DENSE_BITS,
    Array,
    Column,
    Diagonal,
    Eigensystem,
    Eigenvector,
    Operator,
    Problem,
    as_indices,
)
from qaa_cli.problems.boundaries import boundary_named
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.grid import GridMatrix
from qaa_cli.problems.matrices.matrix import Matrix, matrix_from_json, matrix_to_json
from qaa_cli.problems.matrices.spectral import Inverse, SpectralFunction, function_from_json
from qaa_cli.problems.rows import Rows

_POWER_STEPS = 3  # more would find the most stretched wave more exactly, and any near it will do


@dataclass(frozen=True)
class OfMatrix(Problem):
    """A target made from g(A), whose error counts against ‖g(A)‖.

    A header's kind is the oldest that can hold the problem, so that a release reads what it knows
    and refuses the rest: `first_kind` for release 0.1, `kind` for grids, and else `general_kind`.
    """

    matrix: Matrix
    function: SpectralFunction

    first_kind: ClassVar[str]
    general_kind: ClassVar[str]

    def __post_init__(self) -> None:
        if not self.gain:  # Working it out refuses a singular matrix.
            raise QaaError(f"{self.matrix.describe()} is 0, so no run would ever succeed")

    @cached_property
    def gain(self) -> float:
        """‖g(A)‖."""
        return self.matrix.norm(self.function)

    @property
    def grid(self) -> GridMatrix:
        """The matrix, for a method that needs its axes. Any other kind refuses the method."""
        if not isinstance(self.matrix, GridMatrix):
            raise NotApplicableError("it needs a symmetric tridiagonal matrix, or a grid of them")
        return self.matrix

    @property
    def bits(self) -> int:
        return self.matrix.rows.bits

    @property
    def rows(self) -> Rows:
        return self.matrix.rows

    @property
    def norm(self) -> float:
        return self.gain

    @property
    def unit(self) -> float:
        return self.gain

    @property
    def way_out(self) -> str:
        if isinstance(self.matrix, GridMatrix) or 2**self.bits <= limits.DENSE_ROWS:
            return ""
        return (
            f"Any function works on up to {limits.DENSE_ROWS} rows, on a ring of constant "
            "diagonals (--boundary periodic), and by --method qsvt on a Hermitian matrix. "
            "Otherwise give --apply a polynomial that is near to the function."
        )

    def features(self) -> list[int]:
        return self.matrix.eigenvectors(self.function, 1, seed=0)

    @property
    def _in_first_format(self) -> bool:
        is_old_matrix = isinstance(self.matrix, GridMatrix) and self.matrix.in_first_format
        return is_old_matrix and isinstance(self.function, Inverse)

    def to_json(self) -> dict[str, Any]:
        if self._in_first_format:
            return {"kind": self.first_kind, **self.grid.to_first_json()}
        if isinstance(self.matrix, GridMatrix):
            return {**self.matrix.to_json(), **self.function.to_json()}
        matrix = matrix_to_json(self.matrix)
        return {"kind": self.general_kind, "matrix": matrix, **self.function.to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        return cls(*cls._read(fields))

    @classmethod
    def _read(cls, fields: Fields) -> tuple[Matrix, SpectralFunction]:
        if fields.get("kind", str) == cls.first_kind:
            return GridMatrix.from_first_json(fields), Inverse()
        if fields.get("kind", str) == cls.kind:
            return GridMatrix.from_json(fields), function_from_json(fields)
        return matrix_from_json(fields), function_from_json(fields)


class OperatorOfMatrix(OfMatrix):
    """g(A), in the basis of its rows or in that of its eigenvectors."""


class Spectrum(OperatorOfMatrix, Diagonal):
    """g(λ) for a grid, on the basis state that numbers λ as the rows are numbered."""

    kind = "matrix-spectrum"
    first_kind = "reciprocal"

    def __post_init__(self) -> None:
        if not isinstance(self.matrix, GridMatrix):
            raise QaaError("--reciprocal needs a symmetric tridiagonal matrix, or a grid of them")
        super().__post_init__()

    def adjoint(self) -> Diagonal:
        return replace(self, function=self.function.conjugate())

    def entries(self, indices: Array) -> Array:
        labels = as_indices(indices.tolist(), self.bits + 3)
        return self.function(self.grid.eigenvalues(self.grid.modes_of(labels)))

    def describe(self) -> str:
        if self._in_first_format:
            return f"1/lambda_j on basis state j, for {self.matrix.describe()}"
        return f"the eigenvalues of {self.function.describe()} of {self.matrix.describe()}"


class MatrixFunction(OperatorOfMatrix, Operator):
    """g(A), which by default is A⁻¹."""

    kind = "matrix-function"
    first_kind = "toeplitz"
    general_kind = "general-matrix-function"

    def adjoint(self) -> Operator:
        return self._adjoint

    @cached_property
    def _adjoint(self) -> Operator:
        return MatrixFunction(self.matrix.adjoint(), self.function.conjugate())

    def apply(self, vectors: Array) -> Array:
        rows = self.rows.indices()
        inside = self.matrix.apply(self.function, vectors[rows])
        result = np.zeros(vectors.shape, inside.dtype)
        result[rows] = inside
        return result

    def column(self, index: int) -> Column:
        if not self.rows.contains(index):
            return Column(as_indices([index], self.bits), np.zeros(1), True)
        return self.matrix.column(self.function, index)

    def spectrum(self) -> Eigensystem | None:
        if not isinstance(self.matrix, GridMatrix):
            return None
        values = self.function(self.matrix.eigenvalue_grid()).ravel()
        if not self.rows.full:  # A basis state that is no row is an eigenvector too, for 0.
            values = np.append(values, 0.0)
        # Grids of one size and boundary have the same eigenvectors, whatever their entries.
        return Eigensystem(values, tuple((axis.size, axis.boundary) for axis in self.matrix.axes))

    def eigenvectors(self, count: int, seed: int) -> list[int]:
        return self.matrix.eigenvectors(self.function, count, seed)

    def eigenvector(self, label: int) -> Eigenvector:
        return self.matrix.eigenvector(self.function, label)

    @cached_property
    def waves(self) -> list[list[Array]]:
        """The sine wave that is nearest to what g(A) stretches most, and its neighbour."""
        if self.bits > DENSE_BITS or self.eigenvectors(1, 0):
            return []
        stretched = np.random.default_rng(0).normal(size=(2**self.bits, 1))
        for operator in (self, self.adjoint()) * _POWER_STEPS:
            stretched = operator.apply(stretched) / self.gain
        walls = boundary_named("dirichlet", first_row=0)
        weights = stretched[self.rows.indices()].reshape(self.rows.shape[::-1])
        for axis in range(weights.ndim):
            weights = walls.to_modes(weights, axis)
        peak = [int(j) + 1 for j in np.unravel_index(np.abs(weights).argmax(), weights.shape)[::-1]]
        neighbour = [
            j + 1 if j < size else max(j - 1, 1)
            for j, size in zip(peak, self.rows.shape, strict=True)
        ]
        axes = [Axis(size, 0.0, 0.0, walls) for size in self.rows.shape]
        return [
            [tensor for axis, j in zip(axes, modes, strict=True) for tensor in axis.eigenvector(j)]
            for modes in (peak, neighbour)
        ]

    def describe(self) -> str:
        return f"{self.function.describe()} of {self.matrix.describe()}"
