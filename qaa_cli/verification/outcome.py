"""What one run shows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import Array


class Curve(NamedTuple):
    """Target and simulated values, both in the target's units, by basis state."""

    indices: Array
    expected: Array
    simulated: Array
    about: str = ""


class Outcome(NamedTuple):
    error: float  # absolute, in the target's units
    resolution: float  # the same
    success: float  # the mean over this run's inputs
    curve: Curve
    # For a basis input of a small matrix: its whole column of errors.
    residual: Array | None = None
    # How large the target is where this run looked, if that may be less than its peak.
    seen: float = np.inf


def size(difference: Array, entrywise: bool) -> float:
    """The worst entry or the length. Anything that is not a number counts as infinite."""
    with np.errstate(all="ignore"):
        value = float(np.abs(difference).max())
        if value and not entrywise:  # scaled, or the squares could underflow to an error of 0
            value *= float(np.linalg.norm(difference / value))
    return value if np.isfinite(value) else np.inf
