"""The operations of any matrix that has a sparse form. Only a small one is ever made dense."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.problems.base import Array, Column
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.general.linear_algebra import (
    MOST_CONDITION,
    SINGULAR,
    LinearMap,
    largest_singular_value,
    lu_inverse,
    refined,
)
from qaa_cli.problems.matrices.general.polynomials import polynomial_of
from qaa_cli.problems.matrices.matrix import Matrix, matrix_from_json, matrix_to_json
from qaa_cli.problems.matrices.spectral import Applied, Inverse, SpectralFunction
from qaa_cli.problems.rows import Rows

FADED = 1e-15  # an entry below this share of the largest in its column is only rounding
_WELL_CONDITIONED = 1e7  # below this, plain solves give the inverse's norm to nine digits


class SparseBacked(Matrix):
    """A kind gives `rows`, `sparse`, `describe` and its header, and gets the rest."""

    @abstractmethod
    def sparse(self) -> Any:
        """The matrix as a SciPy array in CSR form, with one row for each of `rows`."""

    @cached_property
    def _product(self) -> LinearMap:
        sparse = self.sparse()
        adjoint = sparse.conj(copy=False).T
        return LinearMap(lambda vectors: sparse @ vectors, lambda vectors: adjoint @ vectors)

    @cached_property
    def _inverse(self) -> LinearMap:
        return lu_inverse(self.sparse())

    @cached_property
    def _norms(self) -> dict[SpectralFunction, float]:
        return {}

    @cached_property
    def bound(self) -> float:
        """An upper bound on ‖A‖, from the sums of its rows and columns."""
        sizes = abs(self.sparse())
        return float(np.sqrt(sizes.sum(axis=0).max() * sizes.sum(axis=1).max()))

    @property
    def rounding(self) -> float:
        return 8e-16 * self.bound

    def multiply(self, vectors: Array) -> Array:
        return self._product.forward(vectors)

    def adjoint(self) -> Matrix:
        return AdjointMatrix(self)

    def solve(self, vectors: Array) -> Array:
        return refined(self._inverse.forward, self.multiply)(vectors)

    def apply(self, function: SpectralFunction, vectors: Array) -> Array:
        polynomial = polynomial_of(function, self.multiply)
        return polynomial.apply(vectors) if polynomial else super().apply(function, vectors)

    def norm(self, function: SpectralFunction) -> float:
        if function not in self._norms:
            self._norms[function] = self._norm(function)
        if self._norms[function] and not 1e-100 < self._norms[function] < 1e100:
            raise QaaError(
                f"the norm of {function.describe()} of this matrix is outside 1e-100 to 1e100"
            )
        return self._norms[function]

    def column(self, function: SpectralFunction, index: int) -> Column:
        indices, values, _ = super().column(function, index)
        kept = np.abs(values) >= FADED * np.abs(values).max()
        kept &= (values != 0) | (indices == index)
        return Column(indices[kept], values[kept], True)

    def _norm(self, function: SpectralFunction) -> float:
        if isinstance(function, Inverse):
            return self._norm_of_inverse()
        forward = polynomial_of(function, self._product.forward)
        adjoint = polynomial_of(function.conjugate(), self._product.adjoint)
        if forward is None or adjoint is None:
            # No circuit takes it, and working it out first would take minutes.
            is_long = isinstance(function, Applied) and self.rows.count > limits.DENSE_ROWS
            if is_long and abs(self.sparse() - self.sparse().conj().T).max() > 1e-12 * self.bound:
                raise NotApplicableError(
                    f"past {limits.DENSE_ROWS} rows, --apply takes only a polynomial of a matrix "
                    "that is not Hermitian, or any function on a ring (--boundary periodic)"
                )
            return super().norm(function)
        with np.errstate(all="ignore"):
            return largest_singular_value(LinearMap(forward.apply, adjoint.apply), self.rows.count)

    def _norm_of_inverse(self) -> float:
        size = self.rows.count
        with np.errstate(all="ignore"):
            # One solve shows most singular matrices, before their numbers can overflow.
            probe = self._inverse.forward(np.random.default_rng(0).uniform(-1, 1, (size, 1)))
        self._check_condition(np.abs(probe).max() / np.sqrt(size))
        norm = largest_singular_value(self._inverse, size)
        if _WELL_CONDITIONED < norm * self.bound < 2 * MOST_CONDITION:
            exact = LinearMap(*map(refined, self._inverse, self._product))
            norm = largest_singular_value(exact, size)
        self._check_condition(norm)
        return norm

    def _check_condition(self, norm_of_inverse: float) -> None:
        if not norm_of_inverse * self.bound < MOST_CONDITION:
            raise QaaError(SINGULAR)


@dataclass(frozen=True)
class AdjointMatrix(SparseBacked):
    """The conjugate transpose of another matrix."""

    of: SparseBacked

    kind = "adjoint"

    @property
    def rows(self) -> Rows:
        return self.of.rows

    def sparse(self) -> Any:
        return self.of.sparse().conj().T.tocsr()

    @cached_property
    def _inverse(self) -> LinearMap:
        return LinearMap(self.of._inverse.adjoint, self.of._inverse.forward)

    def norm(self, function: SpectralFunction) -> float:
        return self.of.norm(function.conjugate())

    def adjoint(self) -> Matrix:
        return self.of

    def describe(self) -> str:
        return f"the adjoint of {self.of.describe()}"

    def to_json(self) -> dict[str, Any]:
        return {"matrix": matrix_to_json(self.of)}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        matrix = matrix_from_json(fields)
        if not isinstance(matrix, SparseBacked):
            fields.fail("matrix", "sparse")
        return cls(matrix)
