"""The inverse of any operator, on that operator's rows."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import (
    DENSE_BITS,
    MAX_EPSILON_SHARE,
    Array,
    Column,
    Diagonal,
    Operator,
    Problem,
    to_json,
)
from qaa_cli.problems.composites.base import Composite, bracketed
from qaa_cli.problems.composites.spectra import (
    ROUNDING,
    matrix_of,
    on_rows,
    own_rows,
    singular_values,
)
from qaa_cli.problems.rows import Rows

_POWER_STEPS = 2  # more would bring the norm nearer from below, and so save a little degree
_MOST_ITERATIONS = 50_000  # of a solve; it takes about as many as the circuit has runs


@dataclass(frozen=True)
class OfOperator(Composite, Operator):
    """A function of one operator."""

    of: Operator

    @property
    def parts(self) -> Sequence[Problem]:
        return [self.of]

    @cached_property
    def rows(self) -> Rows:
        return own_rows(self.of)

    @property
    def max_epsilon(self) -> float:
        return MAX_EPSILON_SHARE * self.peak

    @cached_property
    def peak(self) -> float:
        """The norm, or a few steps of power iteration, since each may be a long solve."""
        if self._quick_norm is not None or self.bits > DENSE_BITS:
            return self.norm
        vector = np.random.default_rng(0).normal(size=(self.rows.count, 1))
        for operator in (self, self.adjoint()) * _POWER_STEPS:
            vector = operator.apply_on_rows(vector / (np.linalg.norm(vector) or 1))
        return float(np.linalg.norm(vector))

    @abstractmethod
    def adjoint(self) -> Any: ...

    def apply(self, vectors: Array) -> Array:
        if isinstance(self, Diagonal):
            return Diagonal.apply(self, vectors)
        rows = self.rows.indices()
        inside = self.apply_on_rows(vectors[rows])
        result = np.zeros(vectors.shape, inside.dtype)
        result[rows] = inside
        return result

    @abstractmethod
    def apply_on_rows(self, vectors: Array) -> Array: ...

    def column(self, index: int) -> Column:
        if isinstance(self, Diagonal):
            return Diagonal.column(self, index)
        if self.bits > DENSE_BITS:
            raise QaaError(f"this target is worked out only up to {DENSE_BITS} data qubits")
        rows = self.rows.indices()
        return Column(
            rows, self.apply_on_rows(np.where(rows == index, 1.0, 0)[:, None])[:, 0], True
        )


@dataclass(frozen=True)
class InverseOf(OfOperator):
    """`inverse_of` picks the subclass that suits the operand."""

    least: float  # at most the operand's least singular value
    kind = "inverse-of"

    @property
    def bound(self) -> float:
        return 1 / self.least

    @cached_property
    def _quick_norm(self) -> float | None:
        values = singular_values(self.of)
        if values is not None and values.min() <= ROUNDING * self.of.bound:
            raise QaaError("the operator is singular, so it has no inverse")
        return None if values is None else float(1 / values.min())

    @cached_property
    def _matrix(self) -> Array | None:
        matrix = matrix_of(self.of)
        return None if matrix is None or not self.norm else np.linalg.inv(matrix)

    def apply_on_rows(self, vectors: Array) -> Array:
        if self._matrix is not None:
            return np.asarray(self._matrix @ vectors)
        return np.column_stack([self._solve(vector) for vector in vectors.T])

    def _solve(self, vector: Array) -> Array:
        from scipy.sparse.linalg import LinearOperator, lsqr

        adjoint = self.of.adjoint()
        operator = LinearOperator(
            (len(vector), len(vector)),
            matvec=lambda v: on_rows(self.of, v),
            rmatvec=lambda v: on_rows(adjoint, v),
            dtype=complex,
        )
        solution, _, _, residual, *_ = lsqr(
            operator, vector + 0j, atol=1e-14, btol=1e-14, conlim=0, iter_lim=_MOST_ITERATIONS
        )
        if not residual <= 1e-9 * np.linalg.norm(vector):
            raise QaaError("the operator is singular, or too near to that for a classical solve")
        return np.asarray(solution)

    def adjoint(self) -> Any:
        return self._adjoint

    @cached_property
    def _adjoint(self) -> Operator:
        return replace(self, of=self.of.adjoint())

    def describe(self) -> str:
        return f"the inverse of {bracketed(self.of)}"

    def to_json(self) -> dict[str, Any]:
        return {"of": to_json(self.of), "least": self.least}


class DiagonalInverse(InverseOf, Diagonal):
    def entries(self, indices: Array) -> Array:
        assert isinstance(self.of, Diagonal)
        return np.asarray(1 / self.of.entries_or_zero(indices))


def inverse_of(problem: Problem, least: float) -> InverseOf:
    if not isinstance(problem, Operator):
        raise QaaError("a state has no inverse; only an operator has")
    if not least > 0:
        raise QaaError("the operator is singular, so it has no inverse")
    return (DiagonalInverse if isinstance(problem, Diagonal) else InverseOf)(problem, least)
