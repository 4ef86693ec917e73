"""Sums, products and conjugates of targets. Their error is absolute, in the 2-norm."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import DENSE_BITS, ActsAs, Array, Column, Problem, as_indices, to_json
from qaa_cli.problems.fields import encode_number

_MATRIX_BITS = 8  # up to here the norm of an operator is worked out from its whole matrix


def _combine(parts: Iterable[tuple[complex, Column]], bits: int) -> Column:
    total: defaultdict[int, complex] = defaultdict(complex)
    for weight, column in parts:
        if not column.complete:
            raise QaaError(
                f"this target has no closed form, and is worked out only up to {DENSE_BITS} "
                "data qubits"
            )
        for index, value in zip(column.indices.tolist(), column.values.tolist(), strict=True):
            total[index] += weight * value
    rows = sorted(total)
    return Column(as_indices(rows, bits), np.array([total[row] for row in rows]), True)


def _inside(problem: Problem, indices: Array) -> Array:
    """`entries`, with zeros outside the problem's rows."""
    inside = np.asarray((indices >= problem.rows[0]) & (indices <= problem.rows[1]), dtype=bool)
    out = np.zeros(len(indices), complex)
    out[inside] = problem.entries(indices[inside])
    return out


def _named(problem: Problem) -> str:
    text = problem.describe()
    return f"[{text}]" if len(text) < 200 else "[...]"


class Composite(Problem):
    def __post_init__(self) -> None:
        sizes = {part.bits for part in self.parts}
        if len(sizes) != 1:
            raise QaaError(f"blocks must have equally many data qubits, not {sorted(sizes)}")
        limits.check("the nesting of composed blocks", self.depth, limits.NESTING // 4)
        if not self.bound < 1e150:
            raise QaaError("the composed target is past 1e150; rescale it")

    @property
    @abstractmethod
    def parts(self) -> Sequence[Problem]: ...

    @cached_property
    def depth(self) -> int:
        return 1 + max(part.depth if isinstance(part, Composite) else 0 for part in self.parts)

    @cached_property
    def bits(self) -> int:
        return self.parts[0].bits

    @property
    def acts_as(self) -> ActsAs:
        return self.parts[-1].acts_as

    @cached_property
    def is_diagonal(self) -> bool:
        return all(part.is_diagonal for part in self.parts)

    @cached_property
    def norm(self) -> float:
        """Worked out where the target can be written out, and else the upper `bound`."""
        if self.bits > DENSE_BITS:
            known = self.support()
            return float(np.linalg.norm(known.values)) if known else self.bound
        if self.is_diagonal or self.acts_as == "state":
            return float(np.linalg.norm(self.vector(), np.inf if self.is_diagonal else 2))
        if self.bits <= _MATRIX_BITS:
            return float(np.linalg.norm(self.apply(np.eye(2**self.bits)), 2))
        # Power iteration, which comes within a few per cent.
        vector, length = np.random.default_rng(0).normal(size=(2**self.bits, 1)), 1.0
        for operator in [self, self.adjoint()] * 12:
            vector = operator.apply(vector / (np.linalg.norm(vector) or 1))
            length = float(np.linalg.norm(vector))
        return length

    @property
    def norm_is_known(self) -> bool:
        return self.bits <= DENSE_BITS or self.support() is not None

    @property
    def max_epsilon(self) -> float:
        return super().max_epsilon if any(part.max_epsilon for part in self.parts) else 0.0

    def landmarks(self) -> list[int]:
        return [at for part in dict.fromkeys(self.parts) for at in part.landmarks()]


@dataclass(frozen=True)
class Sum(Composite):
    terms: tuple[tuple[complex, Problem], ...]

    kind = "sum"

    def __post_init__(self) -> None:
        super().__post_init__()
        if len({part.acts_as for part in self.parts}) > 1:
            raise QaaError("a state and an operator cannot be added")

    @property
    def parts(self) -> Sequence[Problem]:
        return [part for _, part in self.terms]

    @property
    def rows(self) -> tuple[int, int]:
        return self.parts[0].rows if len(self.terms) == 1 else super().rows

    @cached_property
    def bound(self) -> float:
        return sum(abs(weight) * part.bound for weight, part in self.terms)

    def entries(self, indices: Array) -> Array:
        return np.asarray(sum(weight * _inside(part, indices) for weight, part in self.terms))

    def vector(self) -> Array:
        return np.asarray(sum(weight * part.vector() for weight, part in self.terms))

    def apply(self, vectors: Array) -> Array:
        return np.asarray(sum(weight * part.apply(vectors) for weight, part in self.terms))

    def column(self, index: int) -> Column:
        return _combine(((weight, part.column(index)) for weight, part in self.terms), self.bits)

    def support(self) -> Column | None:
        known = [(weight, column) for weight, part in self.terms if (column := part.support())]
        return _combine(known, self.bits) if len(known) == len(self.terms) else None

    def adjoint(self) -> Problem:
        return Sum(tuple((weight.conjugate(), part.adjoint()) for weight, part in self.terms))

    def describe(self) -> str:
        return " + ".join(
            _named(part)
            if weight == 1
            else f"({weight if weight.imag else weight.real:g})*{_named(part)}"
            for weight, part in self.terms
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "terms": [{"weight": encode_number(w), "problem": to_json(p)} for w, p in self.terms]
        }


@dataclass(frozen=True)
class Product(Composite):
    """Operators multiplied as matrices are, so the last acts first. The last may be a state."""

    factors: tuple[Problem, ...]

    kind = "product"

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(part.acts_as == "state" for part in self.factors[:-1]):
            raise QaaError("a state takes no input, so it can only be the right-hand factor")
        for operator, state in pairwise(self.factors[-2:]):
            (first, last), listed = operator.rows, state.rows
            if first == 1 and listed == (0, last - 1):
                raise QaaError(
                    f"the state's {last} values are on basis states 0 to {last - 1}, and the "
                    f"matrix's rows on 1 to {last}; pass them as rhs=, or put a 0 in front"
                )

    @property
    def parts(self) -> Sequence[Problem]:
        return self.factors

    @property
    def rows(self) -> tuple[int, int]:
        return self.factors[0].rows if self.acts_as == "state" else super().rows

    @cached_property
    def bound(self) -> float:
        return math.prod(part.bound for part in self.factors)

    def entries(self, indices: Array) -> Array:
        *operators, last = self.factors
        if all(operator.is_diagonal for operator in operators):
            return np.asarray(math.prod(_inside(part, indices) for part in self.factors))
        rows = Product(tuple(operators)).adjoint()
        columns = (rows.column(index) for index in indices.tolist())
        return np.array([np.vdot(c.values, _inside(last, c.indices)) for c in columns])

    def vector(self) -> Array:
        out = self.factors[-1].vector()[:, None]
        for part in reversed(self.factors[:-1]):
            out = part.apply(out)
        return out[:, 0]

    def apply(self, vectors: Array) -> Array:
        for part in reversed(self.factors):
            vectors = part.apply(vectors)
        return vectors

    def column(self, index: int) -> Column:
        return self._after(self.factors[-1].column(index))

    def support(self) -> Column | None:
        start = self.factors[-1].support()
        return start and self._after(start)

    def _after(self, start: Column) -> Column:
        """The last factor's output, taken through the others."""
        column = _combine([(1, start)], self.bits)
        for part in reversed(self.factors[:-1]):
            pairs = zip(column.values.tolist(), column.indices.tolist(), strict=True)
            column = _combine(((value, part.column(index)) for value, index in pairs), self.bits)
        return column

    def adjoint(self) -> Problem:
        return Product(tuple(part.adjoint() for part in reversed(self.factors)))

    def describe(self) -> str:
        return (" applied to " if self.acts_as == "state" else " * ").join(
            map(_named, self.factors)
        )

    def to_json(self) -> dict[str, Any]:
        return {"factors": [to_json(part) for part in self.factors]}


@dataclass(frozen=True)
class Conjugate(Composite):
    """The adjoint of a complex diagonal."""

    of: Problem

    kind = "conjugate"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.of.is_diagonal:
            raise QaaError("only a diagonal operator can be conjugated")

    @property
    def parts(self) -> Sequence[Problem]:
        return [self.of]

    @property
    def bound(self) -> float:
        return self.of.bound

    def entries(self, indices: Array) -> Array:
        return _inside(self.of, indices).conj()

    def adjoint(self) -> Problem:
        return self.of

    def describe(self) -> str:
        return f"the conjugate of {_named(self.of)}"

    def to_json(self) -> dict[str, Any]:
        return {"of": to_json(self.of)}
