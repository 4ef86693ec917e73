"""Targets from a whole vector, or from its non-zero entries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from qaa_cli.methods.mps.target import EXACT, Accuracy, DenseTarget, Target, WideTarget
from qaa_cli.tensors.chain import from_vector, ordered
from qaa_cli.tensors.cross import from_support
from qaa_cli.tensors.mps import Array

# The share of the tolerance that each bond may use. Only the coarse ones get rid of noise in data.
_FINE, _COARSE = 0.005, (0.2, 0.8)


class Source(Protocol):
    """A state in the form in which it was given."""

    @property
    def accuracy(self) -> Accuracy: ...

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        """The state as an MPS in this order, finest first. There is none if it is too entangled."""


@dataclass(frozen=True)
class Vector:
    """All 2^n entries."""

    values: Array
    accuracy: Accuracy

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        length, peak = float(np.linalg.norm(self.values)), float(np.abs(self.values).max())
        unit = ordered(self.values, order) / length
        # Losing this share of the length would cause about the allowed error.
        leak = self.accuracy.tolerance / (peak if self.accuracy.entrywise else length)
        bonds = None
        for share in (_FINE, *_COARSE) if leak > 2 * EXACT else (_FINE,):
            state = from_vector(unit, order, share * leak)
            if state and bonds != (bonds := [len(tensor) for tensor in state.tensors]):
                yield DenseTarget(state, length, self.accuracy, peak, unit)


@dataclass(frozen=True)
class NonZeros:
    """The few entries of a wide state that are not 0."""

    indices: Array
    values: Array
    accuracy: Accuracy

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        length, peak = float(np.linalg.norm(self.values)), float(np.abs(self.values).max())
        if state := from_support(self.indices, self.values / length, order):
            # The length of the error bounds every entry, and is exact where a search is not.
            yield WideTarget(state, length, self.accuracy._replace(entrywise=False), peak)
