"""A number in a register as an amplitude, and the states that this makes from data."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError, counted
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Array, Diagonal, State, check_count, to_json
from qaa_cli.problems.composites.base import Conjugate
from qaa_cli.problems.fields import Fields, encode_number
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class StatePrep(Diagonal):
    """x/2^n on basis state x; two's complement over 2^(n-1) when `signed`."""

    n: int
    signed: bool = False
    complex: bool = False  # 2n qubits: the low n real, the high n imaginary

    kind = "stateprep"

    def __post_init__(self) -> None:
        check_count("n", self.n, limits.BITS)

    @property
    def bits(self) -> int:
        return 2 * self.n if self.complex else self.n

    @property
    def norm(self) -> float:
        return (1.0 if self.signed else 1 - 2.0**-self.n) * math.sqrt(1 + self.complex)

    @property
    def max_epsilon(self) -> float:
        return 0.0

    def entries(self, indices: Array) -> Array:
        def value(x: Array) -> Array:
            if self.signed:
                x = 2 * (x - ((x >> (self.n - 1)) << self.n))
            return np.asarray(x / 2**self.n, dtype=float)

        real = value(indices & (2**self.n - 1))
        return real + 1j * value(indices >> self.n) if self.complex else real

    def adjoint(self) -> Diagonal:
        return Conjugate(self) if self.complex else self

    def describe(self) -> str:
        top = "(re + i*im)" if self.complex else "x"
        reading = " in two's complement" if self.signed else ""
        return f"{top}/2^{self.n - self.signed} on each basis state{reading}"

    def to_json(self) -> dict[str, Any]:
        return {"n": self.n, "signed": self.signed, "complex": self.complex}

    @classmethod
    def from_json(cls, fields: Fields) -> StatePrep:
        signed, is_complex = (fields.get(key, bool, False) for key in ("signed", "complex"))
        return cls(fields.get("n", int), signed, is_complex)


def as_vector(values: Sequence[complex] | Array, what: str) -> Array:
    """A user's numbers as an array, real if they all are."""
    limits.check(f"the length of {what}", len(values), limits.TABLE_ROWS)
    array = np.array(values, dtype=complex)
    if not np.isfinite(array).all():
        raise QaaError(f"entry {np.argmin(np.isfinite(array)) + 1} of {what} is not finite")
    if not array.any():
        raise QaaError(f"{what} is empty or all zero, so there is no state to prepare")
    if not 1e-100 < max(np.abs(array.real).max(), np.abs(array.imag).max()) < 1e100:
        raise QaaError(f"the largest entry of {what} must be between 1e-100 and 1e100; rescale it")
    return array if array.imag.any() else array.real.copy()


class _Listed(State):
    """A state that is given entry by entry. The error is that of the worst entry."""

    @property
    @abstractmethod
    def table(self) -> Array:
        """The given entries. All others are 0."""

    @property
    def bits(self) -> int:
        return self.rows.bits

    @property
    def rows(self) -> Rows:
        """The table starts at basis state 0, unless a subclass places it otherwise."""
        last = len(self.table) - 1
        return Rows.interval(max(last.bit_length(), 1), 0, last)

    @cached_property
    def norm(self) -> float:
        return float(np.linalg.norm(self.table))

    @property
    def entrywise(self) -> bool:
        return True

    @cached_property
    def peak(self) -> float:
        return float(np.abs(self.table).max())

    def entries(self, indices: Array) -> Array:
        return np.asarray(self.table[indices])


@dataclass(frozen=True, eq=False)
class GivenValues(_Listed):
    """A user's numbers. Each may be off by `epsilon`, or without one by 2^-n of the largest.

    A method that looks the values up holds them in n bits.
    """

    values: Array
    n: int
    epsilon: float | None = None

    def __post_init__(self) -> None:
        check_count("n", self.n, limits.BITS)
        if self.epsilon is None and self.n > limits.VALUE_BITS:
            raise QaaError(
                f"an error of 2^-{self.n} is out of reach of angles in double precision; "
                f"with values, n is at most {limits.VALUE_BITS}"
            )
        object.__setattr__(self, "values", as_vector(self.values, "the vector"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GivenValues) and to_json(self) == to_json(other)

    def __hash__(self) -> int:
        return hash((self.values.tobytes(), self.n))

    @property
    def table(self) -> Array:
        return self.values

    @property
    def max_epsilon(self) -> float:
        if self.epsilon is None:
            return math.ldexp(self.peak, -self.n)
        return min(self.epsilon, MAX_EPSILON_SHARE * self.peak)

    def within(self, epsilon: float) -> Self:
        """The same values, each allowed an error of `epsilon`, with the bits that this needs."""
        share = min(epsilon / self.peak, MAX_EPSILON_SHARE)
        return replace(self, n=math.ceil(-math.log2(max(share, 1e-300))), epsilon=epsilon)

    def to_json(self) -> dict[str, Any]:
        accuracy = {"n": self.n} if self.epsilon is None else {"n": self.n, "error": self.epsilon}
        if np.iscomplexobj(self.values):
            return {**accuracy, "values": [encode_number(v) for v in self.values.tolist()]}
        return {**accuracy, "values": self.values.tolist()}

    @staticmethod
    def common_from_json(fields: Fields) -> tuple[Array, int, float | None]:
        epsilon = fields.real("error") if "error" in fields else None
        if epsilon is not None and epsilon <= 0:
            fields.fail("error", "positive")
        return np.array(fields.numbers("values")), fields.get("n", int), epsilon


@dataclass(frozen=True, eq=False)
class Values(GivenValues):
    """The given values on the first basis states.

    `shape` is that of the table that they were flattened from, if any. Only pictures use it.
    """

    shape: tuple[int, ...] = ()

    @property
    def kind(self) -> str:  # type: ignore[override]
        return "values" if self.epsilon is None else "approximate-values"

    def describe(self) -> str:
        count = " by ".join(f"{size:,}" for size in self.shape or [len(self.values)])
        return f"a state of {count} given values"

    def to_json(self) -> dict[str, Any]:
        return ({"shape": list(self.shape)} if self.shape else {}) | super().to_json()

    @classmethod
    def from_json(cls, fields: Fields) -> Values:
        values, n, epsilon = cls.common_from_json(fields)
        shape = fields.integers("shape") if "shape" in fields else ()
        if shape and (min(shape) < 1 or math.prod(shape) != len(values)):
            fields.fail("shape", "sizes whose product is the number of values")
        return cls(values, n, epsilon, shape)


@dataclass(frozen=True, eq=False, kw_only=True)
class Histogram(Values):
    """A value for each of the equal bins that lie between the two `edges`."""

    edges: tuple[float, ...]

    kind = "histogram"

    @property
    def width(self) -> float:
        return (self.edges[1] - self.edges[0]) / len(self.values)

    def midpoints(self, bins: Array) -> Array:
        return np.asarray(self.edges[0] + self.width * (bins + 0.5))

    def describe(self) -> str:
        first, last = self.midpoints(np.array([0, len(self.values) - 1]))
        bins = counted(len(self.values), "bin")
        return f"a state of a histogram of {bins}, with midpoints from {first:.9g} to {last:.9g}"

    def to_json(self) -> dict[str, Any]:
        return {"edges": list(self.edges), **super().to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> Histogram:
        edges = fields.reals("edges")
        if len(edges) != 2 or not -1e100 < edges[0] < edges[1] < 1e100:
            fields.fail("edges", "two numbers, the lower one first")
        return cls(*cls.common_from_json(fields), edges=edges)


@dataclass(frozen=True)
class Oracle(_Listed):
    """On index i, the number that the user's circuit writes for i, read as `reading` does."""

    reading: StatePrep
    words: tuple[int, ...]

    kind = "oracle"

    def __post_init__(self) -> None:
        if not all(0 <= word < 2**self.reading.bits for word in self.words):
            raise QaaError(f"the oracle's outputs must fit in {self.reading.bits} bits")
        self.table  # noqa: B018 (it validates)

    @cached_property
    def table(self) -> Array:
        values = self.reading.entries(np.array(self.words, dtype=object))
        return as_vector(values.tolist(), "the oracle's output")

    @property
    def max_epsilon(self) -> float:
        return 0.0

    def describe(self) -> str:
        return f"a state of the {len(self.words):,} outputs of an oracle"

    def to_json(self) -> dict[str, Any]:
        return {**self.reading.to_json(), "outputs": list(self.words)}

    @classmethod
    def from_json(cls, fields: Fields) -> Oracle:
        return cls(StatePrep.from_json(fields), fields.integers("outputs"))
