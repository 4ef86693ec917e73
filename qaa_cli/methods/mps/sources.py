"""Targets from a whole vector, or from its non-zero entries."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from qaa_cli.functions.median import median
from qaa_cli.methods.choice.error_budget import BOND_SHARE
from qaa_cli.methods.mps.sparse import FewEntries, largest_entries
from qaa_cli.methods.mps.target import EXACT, Accuracy, DenseTarget, Target, WideTarget
from qaa_cli.tensors.chain import from_vector, ordered, svd
from qaa_cli.tensors.cross import from_support
from qaa_cli.tensors.mps import Array

_ALWAYS_FEW = 32  # entries; so few are quick to try one by one, even in a short vector
_NOISY_QUBITS = 8  # a shorter vector is cheap even with its noise


class StateSource(Protocol):
    """A state in the form in which it was given."""

    def few_entries(self) -> FewEntries | None:
        """The entries that are too large to leave out, if they are few."""

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        """The state as an MPS in this order: in one or more ways, or in none if too entangled."""


@dataclass(frozen=True)
class Vector:
    """All 2^n entries."""

    values: Array
    accuracy: Accuracy

    def few_entries(self) -> FewEntries | None:
        few = largest_entries(np.arange(len(self.values)), self.values, self.accuracy)
        return few if few and len(few.values) <= max(len(self.values) / 4, _ALWAYS_FEW) else None

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        length, peak = float(np.linalg.norm(self.values)), float(np.abs(self.values).max())
        unit = ordered(self.values, order) / length
        # Losing this share of the length would cause about the allowed error.
        leak = self.accuracy.tolerance / (peak if self.accuracy.entrywise else length)
        may_be_noisy = leak > 2 * EXACT and len(order) >= _NOISY_QUBITS
        smoothed = _without_noise(unit, leak) if may_be_noisy else []
        for vector, cutoff in [*smoothed, (unit, BOND_SHARE * leak)]:
            if state := from_vector(vector, order, cutoff):
                yield DenseTarget(state, length, self.accuracy, peak, unit)


@dataclass(frozen=True)
class NonZeros:
    """The few entries of a wide state that are not 0."""

    indices: Array
    values: Array
    accuracy: Accuracy

    def few_entries(self) -> FewEntries | None:
        return largest_entries(self.indices, self.values, self.accuracy)

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        length, peak = float(np.linalg.norm(self.values)), float(np.abs(self.values).max())
        if state := from_support(self.indices, self.values / length, order):
            # The length of the error bounds every entry, and is exact where a search is not.
            yield WideTarget(state, length, self.accuracy._replace(entrywise=False), peak)


def _without_noise(vector: Array, leak: float) -> Iterator[tuple[Array, float]]:
    """Smoother versions of a unit vector, each with about the length of the noise left in it.

    Rounded or measured data has full rank. Across the middle cut its noise shows as a floor of
    singular values, none above three times their median (Gavish and Donoho). Uneven noise reaches
    higher, so there is a second try.
    """
    matrix = vector.reshape(2 ** (len(vector).bit_length() // 2), -1)
    weights = np.linalg.svd(matrix, compute_uv=False)
    floor = 3 * median(weights)
    if not BOND_SHARE * leak / len(weights) < floor < leak:
        return  # the noise is too weak to matter, or so strong that it has to be loaded
    u, weights, v = svd(matrix)
    for threshold in (floor, 4 * floor):
        if kept := int(np.count_nonzero(weights > threshold)):
            smooth = (u[:, :kept] * weights[:kept]) @ v[:kept]
            yield smooth.ravel(), threshold * math.sqrt(kept) / 2
