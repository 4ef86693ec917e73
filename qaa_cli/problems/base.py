"""The three types of problem: an operator, a diagonal operator, and a state.

A problem knows its target classically, and how error is measured against it. Whatever depends on
the target is abstract, so a class that forgets an operation cannot be instantiated.
"""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.rows import Rows
from qaa_cli.problems.rows import as_indices as as_indices

Array = NDArray[Any]
ActsAs = Literal["operator", "state"]

DENSE_BITS = 20  # a target of more data qubits than this is never written out whole
DEFAULT_EPSILON = 1e-6
MAX_EPSILON_SHARE = 0.1  # an error past this share of the target is no approximation of it


def whole(value: Any) -> Any:
    """NumPy's integers as Python's, which do not overflow. Anything else stays as it is."""
    return operator.index(value) if isinstance(value, np.integer) else value


def real(value: Any, what: str) -> float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, complex) and not value.imag:
        value = value.real
    try:
        if not isinstance(value, complex | np.complexfloating):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise QaaError(f"{what} must be a real number, not {shorten(value)}")


def check_count(name: str, value: object, limit: int, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or value < least:
        raise QaaError(f"{name} must be a whole number of at least {least}, not {shorten(value)}")
    limits.check(name, value, limit)


class Column(NamedTuple):
    """Some amplitudes of a vector. When `complete`, all others are zero."""

    indices: Array
    values: Array
    complete: bool


class Eigenvector(NamedTuple):
    """An eigenvalue and its normalised eigenvector, as a matrix product state."""

    value: complex
    tensors: list[Array]  # one of shape (left, 2, right) for each data qubit, the lowest first


class Eigensystem(NamedTuple):
    """Eigenvalues on orthonormal eigenvectors. Equal `basis` keys mean the same eigenvectors."""

    values: Array
    basis: Hashable = None  # None for a constant, of which every vector is an eigenvector


class Problem(ABC):
    """A target on `bits` data qubits. Subclass `Operator`, `Diagonal` or `State`, not this."""

    kind: ClassVar[str]  # its name in a file's header

    @property
    @abstractmethod
    def acts_as(self) -> ActsAs: ...

    @property
    @abstractmethod
    def bits(self) -> int: ...

    @property
    @abstractmethod
    def norm(self) -> float:
        """The spectral norm of an operator, or the length of a state."""

    @abstractmethod
    def describe(self) -> str:
        """The target in a line of ASCII."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Everything but `kind` that `from_json` needs."""

    @property
    def rows(self) -> Rows:
        """The basis states that the problem speaks of. The target is 0 on all others."""
        return Rows.whole(self.bits)

    @property
    def entrywise(self) -> bool:
        """Whether error is that of the worst entry, and not the norm of the difference."""
        return False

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
        """The largest epsilon that a file may promise. It is 0 for a target that must be exact."""
        return MAX_EPSILON_SHARE * self.peak / self.unit

    @property
    def way_out(self) -> str:
        """What the user can change if no method takes the problem, beyond each method's reason."""
        return ""

    def spectrum(self) -> Eigensystem | None:
        """The eigenvalues, where they are known in closed form."""
        return None

    def features(self) -> list[int]:
        """Basis states where a circuit is most likely to go wrong, the most telling first."""
        return []

    def checkpoints(self) -> Array:
        """Basis states between which the target hides nothing, the most telling first."""
        return as_indices(self.features(), self.bits)

    def blind_spot(self, epsilon: float) -> str:
        """What a check at the `checkpoints` can miss, or nothing if that is well within epsilon."""
        return ""


class HasEntries(Problem):
    """A target that is one number for each basis state: a diagonal, or a state."""

    @abstractmethod
    def entries(self, indices: Array) -> Array:
        """The target at these basis states, all of which are rows."""

    def entries_or_zero(self, indices: Array) -> Array:
        """The target at any basis states."""
        inside = self.rows.contains(indices)
        found = self.entries(indices[inside])
        values = np.zeros(len(indices), np.result_type(found, float))
        values[inside] = found
        return values

    def vector(self) -> Array:
        """The target at all 2^bits basis states."""
        indices = self.rows.indices()
        found = self.entries(indices)
        values = np.zeros(2**self.bits, np.result_type(found, float))
        values[indices] = found
        return values


class Operator(Problem):
    """A matrix. Its circuit takes the data qubits as input."""

    @property
    def acts_as(self) -> ActsAs:
        return "operator"

    @abstractmethod
    def apply(self, vectors: Array) -> Array:
        """The operator times each column of `vectors`, with zeros outside `rows`."""

    @abstractmethod
    def column(self, index: int) -> Column:
        """The operator applied to one basis state, without writing out 2^bits numbers."""

    @abstractmethod
    def adjoint(self) -> Operator:
        """The conjugate transpose."""

    def eigenvectors(self, count: int, seed: int) -> list[int]:
        """Labels of up to `count` eigenvectors to test a circuit on, the most telling first."""
        return []

    def eigenvector(self, label: int) -> Eigenvector:
        """The eigenvector for one of the labels that `eigenvectors` gives."""
        raise ValueError(f"a problem of kind {self.kind} has no eigenvector labelled {label}")

    @property
    def waves(self) -> list[list[Array]]:
        """Inputs that stand in for unknown eigenvectors, each as `Eigenvector.tensors` are."""
        return []


class Diagonal(Operator, HasEntries):
    """A diagonal matrix. Its spectral error is the error of its worst entry."""

    @abstractmethod
    def adjoint(self) -> Diagonal:
        """The complex conjugate: `self` if every entry is real, and else `Conjugate(self)`."""

    @property
    def entrywise(self) -> bool:
        return True

    def apply(self, vectors: Array) -> Array:
        return np.asarray(self.vector()[:, None] * vectors)

    def column(self, index: int) -> Column:
        at = as_indices([index], self.bits)
        return Column(at, self.entries(at) if self.rows.contains(index) else np.zeros(1), True)


class State(HasEntries):
    """A vector, which need not be normalised. Its circuit starts with every qubit in 0."""

    @property
    def acts_as(self) -> ActsAs:
        return "state"

    def support(self) -> Column | None:
        """The amplitudes of a state that is known to be on only a few basis states."""
        return None


def to_json(problem: Problem) -> dict[str, Any]:
    return {"kind": problem.kind, **problem.to_json()}


def exact_epsilon(problem: Problem) -> float:
    """The epsilon within which an exact circuit's rotations are synthesised, unless one is given.

    It is the default, moved by powers of ten to lie from about 1e-9 to 1e-5 of the target.
    """
    size = problem.peak / problem.unit
    digits = math.ceil(math.log10(size)) if size else 0
    shift = min(digits, 0) + max(digits - 3, 0)
    return float(f"{DEFAULT_EPSILON * 10.0**shift:.1g}")
