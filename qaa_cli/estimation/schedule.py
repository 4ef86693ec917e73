"""How many rounds of Grover's step each circuit has, and how many shots it gets."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

# A circuit whose chance is near 0 or 1 cannot tell an angle from its mirror image, so no one
# circuit may hold most of the information. The deepest ones therefore lie close together. From
# there down, the ratio between depths grows by the first factor up to the second, to save circuits.
_TOP_RATIO = 1.08
_WIDEST_RATIO = 1.6
_SHALLOWEST_TOP = 8  # least rounds of the deepest circuit; fewer make queries grow as 1/precision²
_TOP_SHOTS = 2.05  # of the deepest circuit, for each z²; fewer save queries, but add depth
# A shallow circuit is cheap, and an error there is large. A factor of e less depth adds these.
_EXTRA_SHOTS = 4.5
# The precision is this many times z standard errors. With less, or with fewer queries for the
# calibrations, counts with no noise would more often give a wider interval than was asked for.
_MARGIN = 2.6
_CALIBRATION_SHARE = 0.85  # of the Grover circuits' queries, in a deep schedule
_HALF_SHARE_ROUNDS = 7  # A shallow one wastes more queries, so at this depth half of that is left.
_MOST_CALIBRATION_SHOTS = 300  # of one circuit; more cost a vendor's fee and tell little
# With fewer shots or a larger ratio of depths, mirror images of the angle outlast more circuits.
_STEADY_SHOTS, _STEADY_RATIO = 8, 1.35


class GroverStage(NamedTuple):
    """One circuit: the preparation and `rounds` Grover steps, or a calibration of that depth."""

    rounds: int
    shots: int
    known: int | None = None  # the bit that a calibration reads when there is no noise
    folds: int = 1  # In a plan for noise, each piece is run forward and backward this often.

    @property
    def is_mirror(self) -> bool:
        """Whether the folds end where they began, with every qubit in 0."""
        return self.folds > 0 and self.folds % 2 == 0

    @property
    def calls(self) -> int:
        """How often the circuit runs the preparation or its inverse."""
        if self.folds != 1:
            return self.folds * (2 * self.rounds + 1)
        return 2 * self.rounds + (1 if self.known is None else 2)


def queries(stages: Sequence[GroverStage]) -> int:
    return sum(stage.shots * stage.calls for stage in stages)


def information(stages: Sequence[GroverStage]) -> float:
    """The Fisher information about θ with no noise, which is the same for every θ."""
    return 4.0 * sum(stage.shots * stage.calls**2 for stage in stages if stage.known is None)


def schedule(angle_precision: float, confidence: float) -> list[GroverStage]:
    """Stages, shallowest first, that find θ within `angle_precision` with this confidence."""
    shots = top_shots(confidence)
    needed = (_MARGIN * _z(confidence) / angle_precision) ** 2
    depths = range(_SHALLOWEST_TOP, math.ceil(math.sqrt(needed / shots)))
    too_shallow = bisect_left(depths, needed, key=lambda top: information(ladder(top, shots)))
    top = _SHALLOWEST_TOP + too_shallow
    # One more round may be far more than enough, and then up to a quarter of the shots can go.
    choices = (ladder(top, fewer) for fewer in range(math.ceil(0.75 * shots), shots + 1))
    return next(stages for stages in choices if information(stages) >= needed)


def steady_schedule(angle_precision: float, confidence: float) -> list[GroverStage]:
    """The same for a run that may stop at any depth, so that no shots wait for deeper circuits."""
    stages = [GroverStage(0, _STEADY_SHOTS)]
    while information(stages) < (_MARGIN * _z(confidence) / angle_precision) ** 2:
        rounds = round((_STEADY_RATIO * stages[-1].calls - 1) / 2)
        stages.append(GroverStage(max(rounds, len(stages)), _STEADY_SHOTS))
    return stages


def _z(confidence: float) -> float:
    return -NormalDist().inv_cdf((1 - confidence) / 2)


def top_shots(confidence: float) -> int:
    return math.ceil(_TOP_SHOTS * max(_z(confidence), 1.96) ** 2)


def calibrations(stages: Sequence[GroverStage]) -> list[GroverStage]:
    """A circuit of known outcome for each depth of `stages`.

    They read 1 and 0 in turn, so that noise shows whichever bit it favours. A query tells as much
    about the rate at any depth, and a shallow circuit also tells about the readout, so the shots
    fall as the root of the depth.
    """
    found = [GroverStage(stage.rounds, 1, (len(stages) - i) % 2) for i, stage in enumerate(stages)]
    top = stages[-1].rounds
    budget = _CALIBRATION_SHARE * top / (top + _HALF_SHARE_ROUNDS) * queries(stages)
    unit = budget / sum(math.sqrt(each.calls) for each in found)
    shots = [min(int(unit / math.sqrt(each.calls)), _MOST_CALIBRATION_SHOTS) for each in found]
    return [each._replace(shots=count) for each, count in zip(found, shots, strict=True)]


def ladder(top_rounds: int, shots: int) -> list[GroverStage]:
    """Depths from 0 up to the deepest circuit, which has these rounds and shots."""
    rounds = [top_rounds]
    while rounds[-1]:
        calls = (2 * rounds[-1] + 1) / min(_TOP_RATIO ** len(rounds), _WIDEST_RATIO)
        rounds.append(min(round((calls - 1) / 2), rounds[-1] - 1))
    stages = []
    for count in reversed(rounds):
        extra = _EXTRA_SHOTS * math.log((2 * top_rounds + 1) / (2 * count + 1))
        stages.append(GroverStage(count, shots + round(extra)))
    return stages
