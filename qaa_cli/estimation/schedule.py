"""How many rounds of Grover's step each circuit has, and how many shots it gets."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

# Each circuit is this many times as deep as the one before. The ratio is no simple fraction, so
# the wrong angles that one circuit cannot tell from the right one differ from the next one's.
_GROWTH = 1.6
_SHALLOWEST_TOP = 3  # least rounds of the deepest circuit; fewer make queries grow as 1/precision²
_EXTRA_SHOTS = 6  # for each shallower circuit, which is cheap, and where an error is large
# With so few shots the estimate is not quite normal, so the bound of Cramér and Rao gets a margin.
_MARGIN = 1.6


class GroverStage(NamedTuple):
    """One circuit: the preparation, and then `rounds` Grover steps."""

    rounds: int
    shots: int

    @property
    def calls(self) -> int:
        """How often the circuit runs the preparation or its inverse."""
        return 2 * self.rounds + 1


def information(stages: Sequence[GroverStage]) -> float:
    """The Fisher information about θ, which is the same for every θ."""
    return 4.0 * sum(stage.shots * stage.calls**2 for stage in stages)


def schedule(angle_precision: float, confidence: float) -> list[GroverStage]:
    """Stages, shallowest first, that find θ within `angle_precision` with this confidence."""
    z = -NormalDist().inv_cdf((1 - confidence) / 2)
    shots = math.ceil(8 * max(z, 1.96) ** 2)
    needed = (_MARGIN * z / angle_precision) ** 2
    low, high = _SHALLOWEST_TOP, max(math.ceil(math.sqrt(needed / shots)), _SHALLOWEST_TOP)
    while low < high:
        middle = (low + high) // 2
        is_enough = information(_stages(middle, shots)) >= needed
        low, high = (low, middle) if is_enough else (middle + 1, high)
    return _stages(high, shots)


def _stages(top_rounds: int, top_shots: int) -> list[GroverStage]:
    rounds = [top_rounds]
    while rounds[-1]:
        calls = (2 * rounds[-1] + 1) / _GROWTH
        rounds.append(min(round((calls - 1) / 2), rounds[-1] - 1))
    return [GroverStage(r, top_shots + _EXTRA_SHOTS * i) for i, r in enumerate(rounds)][::-1]
