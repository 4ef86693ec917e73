"""What a method is asked for, beside the problem."""

from __future__ import annotations

import math
from dataclasses import dataclass

from qaa_cli.errors import NotApplicableError

DEFAULT_EPSILON = 1e-6
ROUNDING_SHARE = 0.05  # of epsilon, left for the rounding of angles


def rounding(gates: int) -> float:
    """The error in amplitude that rounding each angle to a double adds up to."""
    return 4e-16 * math.sqrt(gates + 1)


@dataclass(frozen=True)
class Request:
    epsilon: float = DEFAULT_EPSILON
    default_epsilon: bool = False  # the user named none, so the paper's solver takes its own m
    degree: int | None = None
    coefficient_bits: int | None = None
    max_qubits: float = math.inf
    save_qubits: bool = False  # the first try was too wide: trade gates for qubits
    ceiling: float = math.inf  # the (CX + 1)/scale of the best circuit so far

    @property
    def tolerance(self) -> float:
        """The part of epsilon that an approximation may use."""
        return self.epsilon * (1 - ROUNDING_SHARE)

    def must_beat(self, cx: float, scale: float) -> None:
        """Give up, before building, on a circuit of at least `cx` and at most `scale`."""
        if (cx + 1) / scale >= self.ceiling:
            raise NotApplicableError("another method is cheaper")
