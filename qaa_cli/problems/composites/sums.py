"""Weighted sums of targets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import (
    DENSE_BITS,
    Array,
    Column,
    Diagonal,
    Eigensystem,
    HasEntries,
    Operator,
    Problem,
    State,
    to_json,
)
from qaa_cli.problems.composites.base import Composite, bracketed, combine_columns
from qaa_cli.problems.fields import encode_number
from qaa_cli.problems.rows import Rows

Part = TypeVar("Part", bound=Problem)
Listed = TypeVar("Listed", bound=HasEntries)


@dataclass(frozen=True)
class Sum(Composite, Generic[Part]):
    """Σ weight × part. `sum_of` picks the subclass that suits the parts."""

    terms: tuple[tuple[complex, Part], ...]
    kind = "sum"

    @property
    def parts(self) -> Sequence[Problem]:
        return [part for _, part in self.terms]

    @property
    def rows(self) -> Rows:
        return self.parts[0].rows if len(self.terms) == 1 else super().rows

    @cached_property
    def bound(self) -> float:
        return sum(abs(weight) * part.bound for weight, part in self.terms)

    def spectrum(self) -> Eigensystem | None:
        weights = [weight for weight, _ in self.terms]
        return self.combined_spectrum(lambda values: sum(map(np.multiply, weights, values)))

    def describe(self) -> str:
        return " + ".join(
            bracketed(part)
            if weight == 1
            else f"({weight if weight.imag else weight.real:g})*{bracketed(part)}"
            for weight, part in self.terms
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "terms": [{"weight": encode_number(w), "problem": to_json(p)} for w, p in self.terms]
        }


class OperatorSum(Sum[Operator], Operator):
    def apply(self, vectors: Array) -> Array:
        return np.asarray(sum(weight * part.apply(vectors) for weight, part in self.terms))

    def column(self, index: int) -> Column:
        return combine_columns(((w, part.column(index)) for w, part in self.terms), self.bits)

    def adjoint(self) -> Operator:
        return OperatorSum(tuple((w.conjugate(), part.adjoint()) for w, part in self.terms))


class _SumOfEntries(Sum[Listed], HasEntries):
    def entries(self, indices: Array) -> Array:
        return np.asarray(sum(w * part.entries_or_zero(indices) for w, part in self.terms))

    def vector(self) -> Array:
        return np.asarray(sum(weight * part.vector() for weight, part in self.terms))


class DiagonalSum(_SumOfEntries[Diagonal], Diagonal):
    def adjoint(self) -> Diagonal:
        return DiagonalSum(tuple((w.conjugate(), part.adjoint()) for w, part in self.terms))


class StateSum(_SumOfEntries[State], State):
    @cached_property
    def _quick_norm(self) -> float | None:
        (weight, part), *others = self.terms
        if self.bits > DENSE_BITS and not others and part.norm_is_known:
            return abs(weight) * part.norm
        return super()._quick_norm

    def support(self) -> Column | None:
        known = [(weight, column) for weight, part in self.terms if (column := part.support())]
        return combine_columns(known, self.bits) if len(known) == len(self.terms) else None


def terms_of(problem: Problem) -> tuple[tuple[complex, Problem], ...]:
    """The terms of a sum. Any other problem is a sum of one term."""
    return problem.terms if isinstance(problem, Sum) else ((1, problem),)


def sum_of(terms: Iterable[tuple[complex, Problem]]) -> Problem:
    listed: Any = tuple(terms)
    if all(isinstance(part, Diagonal) for _, part in listed):
        return DiagonalSum(listed)
    if all(isinstance(part, Operator) for _, part in listed):
        return OperatorSum(listed)
    if all(isinstance(part, State) for _, part in listed):
        return StateSum(listed)
    raise QaaError("a state and an operator cannot be added")
