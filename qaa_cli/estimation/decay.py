"""What noise may do to a circuit's chance of a 1.

A circuit of m queries reads 1 with the chance v·sin²(m·θ) + (1 - v)·floor, where v = e^(-rate·m) is
the share of shots that noise has spared (Tanaka et al., arXiv:2006.16223). Real noise follows that
only roughly. So each `Decay` is a small range of rates and floors, within which every circuit may
have its own. The ranges, and the part of the readout, are ours.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.schedule import GroverStage

# Wider ranges forgive more of what the model leaves out, and widen the interval.
_RATE_RATIO = 1.5
_FLOORS = ((0.0, 0.2), (0.2, 0.4), (0.4, 0.6), (0.6, 0.8), (0.8, 1.0))
_FAIR_FLOOR = 2  # the place of 1/2 among them
_LEAST_LOSS = 0.02  # of the deepest circuit's shots, where the first range of rates ends
_FLAT_RATE = 4.0  # leaves 2% of the shots of a single query
# A calibration that noise has swamped need not share a length's floor, and may be a fair coin. So
# none is required to be wrong more often than this.
_SWAMPED = 0.45
_MISREADS = (0.0, 0.0125, 0.025, 0.05)  # each stands for those down to half of it


class Decay(NamedTuple):
    """One account of the noise. The default is none at all."""

    rates: tuple[float, float] = (0.0, 0.0)  # the least and the most, for each query
    floors: tuple[float, float] = (0.5, 0.5)
    misread: float = 0.0  # the most chance that the readout flips the bit

    def spared(self, stage: GroverStage) -> tuple[float, float]:
        """The least and the most share of a Grover circuit's shots that noise spares."""
        # The first query comes with no reflections, so it may be nearly free of noise.
        return math.exp(-self.rates[1] * stage.calls), math.exp(-self.rates[0] * (stage.calls - 1))

    def least_wrong(self, stage: GroverStage, misread_bit: int) -> float:
        """The least chance that a calibration is wrong, if the readout is worst for this bit.

        There is no most: it tests every qubit, so it also sees faults that do a Grover circuit no
        harm.
        """
        lost = -math.expm1(-self.rates[0] * (2 * stage.rounds + 1))
        low, high = self.floors
        wrong_if_lost = 1 - high if stage.known else low
        if low <= 0.5 <= high:
            wrong_if_lost = 0.5
        misread = self.misread / 2 if stage.known == misread_bit else 0.0
        return min(lost * wrong_if_lost + (1 - lost) * misread, _SWAMPED)


NOISELESS = (Decay(),)


def unknown_decays(stages: Sequence[GroverStage], is_bare_test: bool) -> list[Decay]:
    """Every account of a device's noise, from none to coin flips.

    Noise makes a Hadamard test a fair coin. A length's good outcome needs all its flags right, so
    its floor is lower, or higher if the qubits relax to the good state. Only calibrations can tell
    the last from a state that always succeeds, so without them it is left out.
    """
    least = _LEAST_LOSS / max(stage.calls for stage in stages)
    count = math.ceil(math.log(_FLAT_RATE / least, _RATE_RATIO)) + 1
    rates = [0.0, *np.geomspace(least, _FLAT_RATE, count).tolist(), math.inf]
    floors: Sequence[tuple[float, float]] = _FLOORS
    if is_bare_test:
        floors = [_FLOORS[_FAIR_FLOOR]]
    elif all(stage.known is None for stage in stages):
        floors = _FLOORS[: _FAIR_FLOOR + 1]
    return [Decay(*parts) for parts in product(pairwise(rates), floors, _MISREADS)]
