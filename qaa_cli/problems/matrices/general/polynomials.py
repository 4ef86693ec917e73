"""A polynomial of a matrix times some vectors, from products with the matrix alone.

It is worked out as it is written, since the coefficients of (1 - x/4)^50 would cancel.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from qaa_cli.expressions.evaluation import operate
from qaa_cli.expressions.parser import Step, fold
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices.general.linear_algebra import Map
from qaa_cli.problems.matrices.spectral import Applied, SpectralFunction

_MOST_DEGREE = 1024  # each degree is one more product with the matrix


class Term(NamedTuple):
    """A part of the expression: what it does to vectors, and its value if it is a constant."""

    apply: Map
    degree: int
    constant: Any = None


def polynomial_of(function: SpectralFunction, multiply: Map) -> Term | None:
    """g(A), given the product with A, or None if g is no polynomial."""
    if not isinstance(function, Applied):
        return None

    def operand(step: Step) -> Term | None:
        return Term(multiply, 1) if step.name == "x" else _constant(np.array(step.number))

    if not function.conjugated:
        return fold(function.expression.steps, operand, _combined)
    plain = polynomial_of(function.conjugate(), lambda v: multiply(v.conj()).conj())
    return plain and Term(lambda v: plain.apply(v.conj()).conj(), plain.degree)


def _constant(value: Any) -> Term:
    return Term(lambda vectors: value * vectors, 0, value)


def _combined(name: str, arguments: list[Term | None]) -> Term | None:
    terms = [term for term in arguments if term is not None]
    if len(terms) < len(arguments):
        return None
    if all(term.constant is not None for term in terms):
        return _constant(operate(name, [term.constant for term in terms]))
    left, right = terms[0], terms[-1]
    if name == "negate":
        return Term(lambda v: -left.apply(v), left.degree)
    if name in ("+", "-"):
        sign = 1 if name == "+" else -1
        return Term(lambda v: left.apply(v) + sign * right.apply(v), max(left.degree, right.degree))
    if name == "*":
        return Term(lambda v: left.apply(right.apply(v)), left.degree + right.degree)
    if name == "/" and right.constant:
        return Term(lambda v: left.apply(v) / right.constant, left.degree)
    if name == "pow" and right.constant in range(_MOST_DEGREE // max(left.degree, 1) + 1):
        count = int(right.constant.real)

        def power(vectors: Array) -> Array:
            for _ in range(count):
                vectors = left.apply(vectors)
            return vectors

        return Term(power, left.degree * count)
    return None
