"""One run's amplitudes, compared with the target."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import Array, Column, State
from qaa_cli.tensors.mps import MPS

_THIN = 128  # rows; enough for a plot, and few enough to keep for each of 100,000 runs
_DEVIATIONS = 4  # around an estimate; more would be surer, and take more draws to decide


class Curve(NamedTuple):
    """Target and simulated values, both in the target's units, by basis state."""

    indices: Array
    expected: Array
    simulated: Array
    about: str = ""


class Comparison(NamedTuple):
    error: float  # absolute, in the target's units
    resolution: float  # the same
    success: float  # the mean over this run's inputs
    curve: Curve
    # For a basis input of a small matrix: its whole column of errors.
    residual: Array | None = None
    # How large the target is where this run looked, if that may be less than its peak.
    seen: float = np.inf
    chance_error: float = 0.0  # how much of an estimated error may come from the luck of the draws

    def thinned(self) -> Comparison:
        """The same, with only the worst row of its curve and some that are evenly spread."""
        indices, expected, simulated, about = self.curve
        errors = np.abs(simulated - expected)
        kept = np.union1d(np.linspace(0, len(errors) - 1, _THIN).astype(int), [np.argmax(errors)])
        return self._replace(curve=Curve(indices[kept], expected[kept], simulated[kept], about))


def size(difference: Array, entrywise: bool) -> float:
    """The worst entry or the length. Anything that is not a number counts as infinite."""
    with np.errstate(all="ignore"):
        value = float(np.abs(difference).max(initial=0))
        if value and not entrywise:  # scaled, or the squares could underflow to an error of 0
            value *= float(np.linalg.norm(difference / value))
    return value if np.isfinite(value) else np.inf


class Length(NamedTuple):
    """A vector's length as random draws estimate it, and the range that chance leaves open."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, weighted: Array) -> Length:
        """From drawn entries, weighted so that their length is the vector's on average."""
        value = size(weighted, False)
        if not 0 < value < math.inf:
            return cls(value, value, value)
        # This is the deviation of the sum of squares, as a share of that sum.
        doubt = _DEVIATIONS * size(np.abs(weighted / value) ** 2, False)
        return cls(value, value * math.sqrt(max(1 - doubt, 0)), value * math.sqrt(1 + doubt))


def compare_state(problem: State, held: Array, resolution: float, success: float) -> Comparison:
    """For all the amplitudes of a state, in the target's units."""
    expected, rows = problem.vector(), problem.rows.indices()
    curve = Curve(rows, expected[rows], held[rows])
    error = size(held - expected, problem.entrywise)
    seen = size(expected, False) if problem.support() else np.inf
    return Comparison(error, resolution, success, curve, seen=seen)


def success_of(branch: MPS) -> float:
    """The squared length of a left-canonical state."""
    return float(np.linalg.norm(branch.tensors[-1]) ** 2)


def compare_column(
    branch: MPS, column: Column, scale: float, *, entrywise: bool = False
) -> tuple[Array, float]:
    """A left-canonical state over `scale` at the column's indices, and its error.

    If the column is complete, whatever the state holds elsewhere is error too.
    """
    if 64 * len(column.indices) >= 2 ** len(branch.qubits):  # then writing it all out is quicker
        whole = branch.dense()
        held = whole[column.indices]
        whole[column.indices] = 0
        leak, largest = size(whole, False), size(whole, True)
    else:
        held, leak, largest = branch.split(column.indices)
    held = held / scale
    error = size(held - column.values, entrywise)
    if column.complete:
        error = max(error, largest / scale) if entrywise else math.hypot(error, leak / scale)
    return held, error
