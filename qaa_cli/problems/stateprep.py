"""A number in a register as an amplitude, and the states that this makes from data."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Diagonal, State, check_count
from qaa_cli.problems.composite import Conjugate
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


def as_vector(values: Sequence[complex], what: str) -> Array:
    """A user's numbers as an array, real if they all are."""
    limits.check(f"the length of {what}", len(values), limits.TABLE_ROWS)
    array = np.array(values, dtype=complex)
    if not np.isfinite(array).all():
        raise QaaError(f"entry {np.argmin(np.isfinite(array)) + 1} of {what} is not finite")
    if not array.any():
        raise QaaError(f"{what} is empty or all zero, so there is no state to prepare")
    if not 1e-100 < max(np.abs(array.real).max(), np.abs(array.imag).max()) < 1e100:
        raise QaaError(f"the largest entry of {what} must be between 1e-100 and 1e100; rescale it")
    return array if array.imag.any() else array.real


class _Listed(State):
    """A state given entry by entry, and padded with zeros."""

    @cached_property
    @abstractmethod
    def table(self) -> Array: ...

    @property
    def bits(self) -> int:
        return max((len(self.table) - 1).bit_length(), 1)

    @property
    def rows(self) -> Rows:
        return Rows.interval(self.bits, 0, len(self.table) - 1)

    @property
    def norm(self) -> float:
        return float(np.linalg.norm(self.table))

    @property
    def entrywise(self) -> bool:
        return True

    @property
    def peak(self) -> float:
        return float(np.abs(self.table).max())

    def entries(self, indices: Array) -> Array:
        return np.asarray(self.table[indices])


@dataclass(frozen=True)
class Values(_Listed):
    """The given values, each right to 2^-n of the largest."""

    values: tuple[complex, ...]
    n: int

    kind = "values"

    def __post_init__(self) -> None:
        check_count("n", self.n, limits.BITS)
        if self.n > limits.VALUE_BITS:
            raise QaaError(
                f"an error of 2^-{self.n} is out of reach of angles in double precision; "
                f"with values, n is at most {limits.VALUE_BITS}"
            )
        self.table  # noqa: B018 (it validates)

    @cached_property
    def table(self) -> Array:
        return as_vector(self.values, "the vector")

    @property
    def max_epsilon(self) -> float:
        return math.ldexp(self.peak, -self.n)

    def describe(self) -> str:
        return f"a state of {len(self.values):,} given values"

    def to_json(self) -> dict[str, Any]:
        return {"n": self.n, "values": [encode_number(value) for value in self.values]}

    @classmethod
    def from_json(cls, fields: Fields) -> Values:
        return cls(fields.numbers("values"), fields.get("n", int))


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
