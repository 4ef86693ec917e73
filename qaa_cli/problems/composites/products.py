"""Products of operators, and operators applied to a state. The last factor acts first."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import (
    Array,
    Column,
    Diagonal,
    Eigensystem,
    Operator,
    Problem,
    State,
    to_json,
)
from qaa_cli.problems.composites.base import Composite, bracketed, combine_columns
from qaa_cli.problems.rows import Rows

Part = TypeVar("Part", bound=Problem)

_FEWEST_REPEATS = 3  # of the first factors, for a description to write them as a power


@dataclass(frozen=True)
class Product(Composite, Generic[Part]):
    """`product_of` picks the subclass that suits the factors."""

    factors: tuple[Part, ...]
    kind = "product"

    @property
    def parts(self) -> Sequence[Problem]:
        return self.factors

    @cached_property
    def bound(self) -> float:
        return math.prod(part.bound for part in self.parts)

    def spectrum(self) -> Eigensystem | None:
        return self.combined_spectrum(math.prod)

    def describe(self) -> str:
        joint = " applied to " if self.acts_as == "state" else " times "
        parts = self.parts
        names = [bracketed(part) for part in parts]
        for period in range(1, len(names) // _FEWEST_REPEATS + 1):
            repeats = 1
            while parts[repeats * period : (repeats + 1) * period] == parts[:period]:
                repeats += 1
            if repeats >= _FEWEST_REPEATS:
                power = f"({' times '.join(names[:period])})^{repeats}"
                return joint.join([power, *names[repeats * period :]])
        return joint.join(names)

    def to_json(self) -> dict[str, Any]:
        return {"factors": [to_json(part) for part in self.parts]}


def _apply_all(operators: Sequence[Operator], vectors: Array) -> Array:
    for operator in reversed(operators):
        vectors = operator.apply(vectors)
    return vectors


def _apply_all_to_column(operators: Sequence[Operator], start: Column, bits: int) -> Column:
    column = combine_columns([(1, start)], bits)
    for operator in reversed(operators):
        pairs = zip(column.values.tolist(), column.indices.tolist(), strict=True)
        column = combine_columns(((value, operator.column(index)) for value, index in pairs), bits)
    return column


class OperatorProduct(Product[Operator], Operator):
    def apply(self, vectors: Array) -> Array:
        return _apply_all(self.factors, vectors)

    def column(self, index: int) -> Column:
        return _apply_all_to_column(self.factors[:-1], self.factors[-1].column(index), self.bits)

    def adjoint(self) -> Operator:
        return OperatorProduct(tuple(factor.adjoint() for factor in reversed(self.factors)))


class DiagonalProduct(Product[Diagonal], Diagonal):
    def entries(self, indices: Array) -> Array:
        return np.asarray(math.prod(factor.entries_or_zero(indices) for factor in self.factors))

    def adjoint(self) -> Diagonal:
        return DiagonalProduct(tuple(factor.adjoint() for factor in reversed(self.factors)))


class AppliedToState(Product[Any], State):
    @property
    def operators(self) -> tuple[Operator, ...]:
        return self.factors[:-1]

    @property
    def state(self) -> State:
        return cast(State, self.factors[-1])

    def __post_init__(self) -> None:
        super().__post_init__()
        rows, given = self.parts[-2:][0].rows, self.state.rows
        if rows.first == 1 and (given.first, given.last) == (0, rows.last - 1):
            raise QaaError(
                f"the state's {rows.last} values are on basis states 0 to {given.last}, and the "
                f"matrix's rows on 1 to {rows.last}; pass them as rhs=, or put a 0 in front"
            )

    @property
    def rows(self) -> Rows:
        return self.parts[0].rows

    def entries(self, indices: Array) -> Array:
        diagonals = [each for each in self.operators if isinstance(each, Diagonal)]
        if len(diagonals) == len(self.operators):
            factors = (part.entries_or_zero(indices) for part in (*diagonals, self.state))
            return np.asarray(math.prod(factors))
        # A row of the operator is a column of its adjoint.
        adjoint = OperatorProduct(self.operators).adjoint()
        columns = (adjoint.column(index) for index in indices.tolist())
        return np.array([np.vdot(c.values, self.state.entries_or_zero(c.indices)) for c in columns])

    def vector(self) -> Array:
        return _apply_all(self.operators, self.state.vector()[:, None])[:, 0]

    def support(self) -> Column | None:
        start = self.state.support()
        return start and _apply_all_to_column(self.operators, start, self.bits)


def factors_of(problem: Problem) -> Sequence[Problem]:
    """The factors of a product. Any other problem is a product of one factor."""
    return problem.parts if isinstance(problem, Product) else [problem]


def product_of(factors: Iterable[Problem]) -> Problem:
    listed: Any = tuple(factors)
    if not all(isinstance(factor, Operator) for factor in listed[:-1]):
        raise QaaError("a state takes no input, so it can only be the right-hand factor")
    if all(isinstance(factor, Diagonal) for factor in listed):
        return DiagonalProduct(listed)
    if isinstance(listed[-1], State):
        return AppliedToState(listed)
    return OperatorProduct(listed)
