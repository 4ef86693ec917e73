"""What every problem has: a classical target, and the way that error is measured against it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten

Array = NDArray[Any]
ActsAs = Literal["operator", "state"]

DENSE_BITS = 20  # a target of more data qubits than this is never written out whole
MAX_EPSILON_SHARE = 0.1  # an error past this share of the target is no approximation of it


def as_indices(values: Iterable[int], bits: int) -> Array:
    """Basis states as an array; Python integers where 64 bits are too few."""
    return np.array(list(values), dtype=np.int64 if bits < 62 else object)


def check_count(name: str, value: object, limit: int, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise QaaError(f"{name} must be a whole number of at least {least}, not {shorten(value)}")
    limits.check(name, value, limit)


class Column(NamedTuple):
    """Some amplitudes of a vector. When `complete`, all others are zero."""

    indices: Array
    values: Array
    complete: bool


class Problem(ABC):
    """A target on `bits` data qubits: an operator, or a state that need not be normalised.

    The defaults are those of a real diagonal operator, which then needs only `entries`.
    """

    kind: ClassVar[str]

    @property
    @abstractmethod
    def bits(self) -> int: ...

    @property
    @abstractmethod
    def norm(self) -> float:
        """The spectral norm of an operator, or the length of a state."""

    @abstractmethod
    def entries(self, indices: Array) -> Array:
        """The diagonal of an operator, or the amplitudes of a state, at these basis states."""

    @abstractmethod
    def describe(self) -> str:
        """The target in a line of ASCII."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Everything but `kind` that `from_json` needs."""

    @property
    def acts_as(self) -> ActsAs:
        return "operator"

    @property
    def is_diagonal(self) -> bool:
        return self.acts_as == "operator"

    @property
    def rows(self) -> tuple[int, int]:
        """The first and last basis state that the problem speaks of."""
        return 0, 2**self.bits - 1

    @property
    def entrywise(self) -> bool:
        """Whether error is that of the worst entry, and not the norm of the difference."""
        return self.is_diagonal

    @property
    def unit(self) -> float:
        """The absolute error that an epsilon of 1 stands for."""
        return 1.0

    @property
    def norm_is_known(self) -> bool:
        """False where `norm` can only be bounded."""
        return True

    @property
    def bound(self) -> float:
        """An upper bound on `norm` that is quick to work out."""
        return self.norm

    @property
    def peak(self) -> float:
        """The size of the target, measured as error is."""
        return self.norm

    @property
    def max_epsilon(self) -> float:
        """The largest epsilon that a file may promise."""
        return MAX_EPSILON_SHARE * self.peak / self.unit

    def adjoint(self) -> Problem:
        return self

    def landmarks(self) -> list[int]:
        """Basis states where a circuit for this problem is most likely to go wrong."""
        return []

    def apply(self, vectors: Array) -> Array:
        """The operator times each column of `vectors`, with zeros outside `rows`."""
        return np.asarray(self.vector()[:, None] * vectors)

    def row_indices(self) -> Array:
        """Every basis state of `rows`."""
        return np.arange(self.rows[0], self.rows[1] + 1, dtype=np.int64)

    def vector(self) -> Array:
        """All of `entries`, with zeros outside `rows`."""
        first, last = self.rows
        inside = self.entries(self.row_indices())
        return np.pad(inside, (first, 2**self.bits - 1 - last))

    def column(self, index: int) -> Column:
        """The operator applied to one basis state, without writing out 2^bits numbers."""
        at = as_indices([index], self.bits)
        inside = self.rows[0] <= index <= self.rows[1]
        return Column(at, self.entries(at) if inside else np.zeros(1), True)

    def support(self) -> Column | None:
        """The amplitudes of a state that is on only a few basis states."""
        return None


def to_json(problem: Problem) -> dict[str, Any]:
    return {"kind": problem.kind, **problem.to_json()}


class State(Problem):
    @property
    def acts_as(self) -> ActsAs:
        return "state"
