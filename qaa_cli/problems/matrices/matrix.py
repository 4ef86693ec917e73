"""A square matrix of any kind: real or complex, and not always symmetric."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Column, Eigenvector
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.spectral import Inverse, SpectralFunction
from qaa_cli.problems.rows import Rows

KINDS: dict[str, type[Matrix]] = {}  # by their names in a header; each subclass enters itself
_MOST_DENSE_ROWS = 2**11  # the singular values of a larger array take more than a few seconds


class Matrix(ABC):
    """A kind of matrix is a frozen dataclass with a `kind` and the abstract operations.

    The other operations work on the dense array, so a kind that can be large replaces them.
    `vectors` is always an array with one row for each row of the matrix.
    """

    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @property
    @abstractmethod
    def rows(self) -> Rows:
        """The basis states that number its rows, and its columns."""

    @abstractmethod
    def multiply(self, vectors: Array) -> Array: ...

    @abstractmethod
    def adjoint(self) -> Matrix: ...

    @abstractmethod
    def describe(self) -> str: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    @classmethod
    @abstractmethod
    def from_json(cls, fields: Fields) -> Self: ...

    def dense(self) -> Array:
        way_out = (
            "a larger one takes its inverse or a polynomial, and a ring any --apply. If it is "
            "Hermitian, build it with --apply x, and use apply(...) in combine"
        )
        limits.check("the size of a dense matrix", self.rows.count, _MOST_DENSE_ROWS, way_out)
        return self.multiply(np.eye(self.rows.count))

    @property
    def rounding(self) -> float:
        """The absolute error of a small eigenvalue or singular value, as it is worked out."""
        return 8e-16 * float(np.linalg.norm(self.dense(), 2))

    def solve(self, vectors: Array) -> Array:
        return np.linalg.solve(self.dense(), vectors)

    def apply(self, function: SpectralFunction, vectors: Array) -> Array:
        """g(A) times the vectors."""
        if isinstance(function, Inverse):
            return self.solve(vectors)
        return np.asarray(function.of_array(self.dense()) @ vectors)

    def norm(self, function: SpectralFunction) -> float:
        """‖g(A)‖, or a QaaError where there is no g(A)."""
        return float(np.linalg.norm(function.of_array(self.dense()), 2))

    def column(self, function: SpectralFunction, index: int) -> Column:
        """g(A) applied to one of the rows' basis states."""
        indices = self.rows.indices()
        unit_vector = np.where(indices == index, 1.0, 0.0)
        return Column(indices, self.apply(function, unit_vector[:, None])[:, 0], True)

    def eigenvectors(self, function: SpectralFunction, count: int, seed: int) -> list[int]:
        """As `Operator.eigenvectors`, for g(A). They spare the verifier a whole column."""
        return []

    def eigenvector(self, function: SpectralFunction, label: int) -> Eigenvector:
        raise ValueError(f"a matrix of kind {self.kind} has no eigenvector labelled {label}")

    def coordinates(self, indices: Array) -> list[Array]:
        """Where basis states lie on each axis, from 0 to 1. An expression is sampled there."""
        numbered = zip(self.rows.spans, self.rows.coordinates(indices), strict=True)
        return [(numbers - span.first + 1) / (span.size + 1) for span, numbers in numbered]

    def wall_factors(self) -> tuple[complex, complex]:
        """What a value of 1 on each wall adds to the right-hand side of the row beside it."""
        raise QaaError(f"--wall-values needs Dirichlet walls, and {self.describe()} has none")


def matrix_to_json(matrix: Matrix) -> dict[str, Any]:
    return {"kind": matrix.kind, **matrix.to_json()}


def matrix_from_json(holder: Fields) -> Matrix:
    """The matrix of any kind that is under the key "matrix"."""
    fields = Fields(holder.raw.get("matrix"), "the header's matrix")
    if fields.get("kind", str) not in KINDS:
        fields.fail("kind", " or ".join(KINDS))
    return KINDS[fields.get("kind", str)].from_json(fields)
