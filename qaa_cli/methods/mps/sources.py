"""Targets from a whole vector, or from its non-zero entries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from qaa_cli.methods.mps.target import EXACT, Accuracy, DenseTarget, Prepared, Target, WideTarget
from qaa_cli.tensors.chain import Chain, from_vector, ordered
from qaa_cli.tensors.cross import from_support
from qaa_cli.tensors.mps import MPS, Array

# The share of the tolerance that each bond may use. Only the coarse ones get rid of noise in data.
_FINE, _COARSE = 0.005, (0.2, 0.8)


class Source(Protocol):
    """A state in the form in which it was given."""

    @property
    def accuracy(self) -> Accuracy: ...

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        """The state as an MPS in this order, finest first. None, if it is too entangled."""

    def confirmed(self, prepared: Prepared) -> Prepared:
        """The circuit with its final error, if the state's own entries agree that it is right."""


@dataclass(frozen=True)
class Vector:
    """All 2^n entries."""

    values: Array
    accuracy: Accuracy

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        length, peak = float(np.linalg.norm(self.values)), float(np.abs(self.values).max())
        unit, leak = (
            ordered(self.values, order) / length,
            _allowed_leak(self.accuracy, peak, length),
        )
        bonds = None
        for share in (_FINE, *_COARSE):
            state = from_vector(unit, order, share * leak)
            if state and bonds != (bonds := [len(tensor) for tensor in state.tensors]):
                yield DenseTarget(state, length, self.accuracy, peak, unit)
            if self.accuracy.tolerance <= EXACT * length:
                return

    def confirmed(self, prepared: Prepared) -> Prepared:
        return prepared  # its error was measured at every entry


@dataclass(frozen=True)
class NonZeros:
    """The few entries of a wide state that are not 0."""

    indices: Array
    values: Array
    accuracy: Accuracy

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        peak = float(np.abs(self.values).max())
        if reference := from_support(self.indices, self.values, order):
            # The length of the error bounds every entry, and is exact where a search is not.
            in_length = self.accuracy._replace(entrywise=False)
            yield wide_target(reference, in_length, peak, self.indices)

    def confirmed(self, prepared: Prepared) -> Prepared:
        return prepared  # its error was measured in length, against an exact MPS


def _allowed_leak(accuracy: Accuracy, peak: float, length: float) -> float:
    """The share of the state's length whose loss would cause about the allowed error."""
    return accuracy.tolerance / (peak if accuracy.entrywise else length)


def wide_target(reference: MPS, accuracy: Accuracy, peak: float, probes: Array) -> Target:
    """The target for a state that is known as the MPS `reference`."""
    length = reference.length()
    unit = MPS([reference.tensors[0] / length, *reference.tensors[1:]], reference.qubits)
    state = Chain.compressed(unit, _FINE * _allowed_leak(accuracy, peak, length)).state
    return WideTarget(state, length, accuracy, peak, unit, probes)
