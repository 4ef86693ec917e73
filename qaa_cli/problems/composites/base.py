"""What targets made of other targets share. Their error is absolute, in the 2-norm."""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import (
    DENSE_BITS,
    Array,
    Column,
    Diagonal,
    Eigensystem,
    Operator,
    Problem,
    State,
    as_indices,
    to_json,
)

# Up to here an operator's norm can come from its whole matrix, which at the end takes a second.
_MATRIX_BITS = 10
_QUICK_MATRIX_BITS = 8  # up to here that is quick enough to do for every block


def combine_columns(parts: Iterable[tuple[complex, Column]], bits: int) -> Column:
    """The sum of weight × column."""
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


def bracketed(problem: Problem) -> str:
    """A part's description, for use inside that of the whole."""
    text = problem.describe()
    return f"[{text}]" if len(text) < 200 else "[...]"


class Composite(Problem):
    """A target made of `parts`, which by default are all on the same data qubits."""

    def __post_init__(self) -> None:
        self.check_qubits()
        limits.check("the nesting of composed blocks", self.depth, limits.NESTING // 4)
        if not self.bound < 1e150:
            raise QaaError("the composed target is past 1e150; rescale it")

    def check_qubits(self) -> None:
        sizes = {part.bits for part in self.parts}
        if len(sizes) != 1:
            raise QaaError(f"blocks must have equally many data qubits, not {sorted(sizes)}")

    @property
    @abstractmethod
    def parts(self) -> Sequence[Problem]: ...

    @cached_property
    def depth(self) -> int:
        return 1 + max(part.depth if isinstance(part, Composite) else 0 for part in self.parts)

    @cached_property
    def bits(self) -> int:
        return self.parts[0].bits

    @cached_property
    def norm(self) -> float:
        """Worked out where `norm_is_known`, and else the upper `bound`."""
        if self._quick_norm is not None:
            return self._quick_norm
        if isinstance(self, Operator) and self.bits <= _MATRIX_BITS:
            return _norm_of_matrix(self)
        return self.bound

    @property
    def norm_is_known(self) -> bool:
        return self.bits <= _MATRIX_BITS or self._quick_norm is not None

    @cached_property
    def peak(self) -> float:
        """Near the norm. It only sets the scale of errors, so it need not be exact."""
        if self._quick_norm is not None:
            return self._quick_norm
        if isinstance(self, Operator) and self.bits <= DENSE_BITS:
            return _norm_from_below(self)
        return self.bound

    @cached_property
    def _quick_norm(self) -> float | None:
        """The exact norm, where that takes little time."""
        if self.bits > DENSE_BITS:
            known = self.support() if isinstance(self, State) else None
            return float(np.linalg.norm(known.values)) if known else None
        if isinstance(self, State):
            return float(np.linalg.norm(self.vector()))
        if isinstance(self, Diagonal):
            return float(np.abs(self.vector()).max())
        assert isinstance(self, Operator)
        if self.bits <= _QUICK_MATRIX_BITS:
            return _norm_of_matrix(self)
        spectrum = self.spectrum()
        return float(np.abs(spectrum.values).max()) if spectrum else None

    def combined_spectrum(self, combine: Callable[[list[Array]], Any]) -> Eigensystem | None:
        """If the parts share their eigenvectors, their eigenvalues combine one by one."""
        spectra: dict[Problem, Eigensystem] = {}
        for part in dict.fromkeys(self.parts):
            spectrum = part.spectrum()
            if spectrum is None:
                return None
            spectra[part] = spectrum
        bases = {spectrum.basis for spectrum in spectra.values()} - {None}
        if len(bases) > 1:
            return None
        return Eigensystem(
            np.asarray(combine([spectra[part].values for part in self.parts])), *bases
        )

    @property
    def max_epsilon(self) -> float:
        return super().max_epsilon if any(part.max_epsilon for part in self.parts) else 0.0

    def features(self) -> list[int]:
        return [at for part in dict.fromkeys(self.parts) for at in part.features()]

    def blind_spot(self, epsilon: float) -> str:
        return max(part.blind_spot(epsilon) for part in self.parts)


def _norm_of_matrix(operator: Operator) -> float:
    return float(np.linalg.norm(operator.apply(np.eye(2**operator.bits)), 2))


def _norm_from_below(operator: Operator) -> float:
    """Power iteration, which comes within a few per cent."""
    vector, length = np.random.default_rng(0).normal(size=(2**operator.bits, 1)), 1.0
    for factor in [operator, operator.adjoint()] * 12:
        vector = factor.apply(vector / (np.linalg.norm(vector) or 1))
        length = float(np.linalg.norm(vector))
    return length


@dataclass(frozen=True)
class Conjugate(Composite, Diagonal):
    """The adjoint of a complex diagonal."""

    of: Diagonal
    kind = "conjugate"

    @property
    def parts(self) -> Sequence[Problem]:
        return [self.of]

    @property
    def bound(self) -> float:
        return self.of.bound

    def entries(self, indices: Array) -> Array:
        return self.of.entries_or_zero(indices).conj()

    def adjoint(self) -> Diagonal:
        return self.of

    def describe(self) -> str:
        return f"the conjugate of {bracketed(self.of)}"

    def to_json(self) -> dict[str, Any]:
        return {"of": to_json(self.of)}


def conjugate_of(problem: Problem) -> Conjugate:
    if not isinstance(problem, Diagonal):
        raise QaaError("only a diagonal operator can be conjugated")
    return Conjugate(problem)
