"""A state as an MPS of length 1, together with the measure of another state's error against it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.tensors.chain import merge
from qaa_cli.tensors.entries import amplitudes, largest_amplitude
from qaa_cli.tensors.mps import MPS, Array

EXACT = 1e-12  # an error below this share of the target is rounding
_BEAM = 256


class Accuracy(NamedTuple):
    """The error allowed, in the units of the state's own entries."""

    tolerance: float
    entrywise: bool  # it bounds every entry's error, and not the length of the difference

    def measure(self, difference: Array) -> float:
        return float(np.abs(difference).max() if self.entrywise else np.linalg.norm(difference))


class Prepared(NamedTuple):
    """From |0…0⟩, e^(i·phase) × the gates give the target over `length`, within `error`."""

    gates: list[Gate]
    phase: float
    length: float
    error: float  # in the target's units
    state: MPS | None = None  # what the gates make, where it is known only as an MPS


@dataclass(frozen=True)
class Target(ABC):
    """The target over its length. Errors and the tolerance are on that scale too."""

    state: MPS  # close to the target
    length: float
    accuracy: Accuracy
    peak: float  # the largest entry of the target

    @abstractmethod
    def error(self, state: MPS) -> float:
        """The error of a state whose qubits are in the same order."""

    @property
    def tolerance(self) -> float:
        return self.accuracy.tolerance / self.length

    @property
    def error_per_leak(self) -> float:
        """The error to expect from a leak of length 1, which is spread much as the state is."""
        return 1.5 * self.peak / self.length if self.accuracy.entrywise else 1.0


@dataclass(frozen=True)
class DenseTarget(Target):
    """A target that is written out, so that every entry is compared."""

    vector: Array  # of length 1, with the first qubit of the MPS as the highest bit

    def error(self, state: MPS) -> float:
        half = (len(state.tensors) + 1) // 2
        parts = [merge(part) for part in (state.tensors[:half], state.tensors[half:]) if part]
        return self.accuracy.measure(merge(parts).ravel() - self.vector)


@dataclass(frozen=True)
class WideTarget(Target):
    """A target known as a more accurate MPS. The worst entry is searched for."""

    reference: MPS
    probes: Array  # basis states where an error could be too narrow for the search to see

    def error(self, state: MPS) -> float:
        difference = state.minus(self.reference, 1)
        if not self.accuracy.entrywise:
            return difference.length()
        probed = self.accuracy.measure(amplitudes(difference, self.probes))
        return max(probed, largest_amplitude(difference, _BEAM))
