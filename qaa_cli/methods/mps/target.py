"""A state as an MPS of length 1, together with the measure of another state's error against it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.tensors.entries import largest_amplitude
from qaa_cli.tensors.mps import MPS, Array

EXACT = 1e-12  # an error below this share of the target is rounding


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
    how: str  # the construction, for a person

    @property
    def cx(self) -> int:
        return sum(gate.name == "cx" for gate in self.gates)


@dataclass(frozen=True)
class Target(ABC):
    """The target over its length. Errors and the tolerance are on that scale too."""

    state: MPS  # of length 1, and close to the target
    length: float
    accuracy: Accuracy
    peak: float  # the largest entry of the target

    @abstractmethod
    def error(self, state: MPS) -> float:
        """The error of a state whose qubits are in the same order."""

    def confirmed_error(self, state: MPS) -> float:
        """The error of the finished circuit's state, by the most thorough measure there is."""
        return self.error(state)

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
        return self.accuracy.measure(np.matmul(*state.halves()).ravel() - self.vector)


@dataclass(frozen=True)
class WideTarget(Target):
    """A target that is known only as its MPS. The worst entry is searched for."""

    own_error: float = 0.0  # of that MPS, in the target's units
    probes: Array | None = None  # where a quick search starts
    samples: Array | None = None  # where a thorough one does

    def error(self, state: MPS) -> float:
        return self._searched(state, self.probes, climbers=96, margin=1.08)

    def confirmed_error(self, state: MPS) -> float:
        return self._searched(state, self.samples, climbers=2048, margin=1.04)

    def _searched(self, state: MPS, starts: Array | None, *, climbers: int, margin: float) -> float:
        """The margin allows for a search that finds nearly the worst entry, but not quite."""
        difference = state.minus(self.state, 1)
        if self.accuracy.entrywise and starts is not None:
            error = margin * largest_amplitude(difference, starts, climbers)
        else:
            error = difference.length()
        return error + self.own_error / self.length
