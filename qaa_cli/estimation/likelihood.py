"""How well an angle θ and a decay explain the counts.

With no noise a circuit of m queries reads 1 with the chance sin²(mθ). The measure of fit is the
deviance: twice the log-likelihood that is lost against a perfect fit.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.decay import Decay
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.base import Array

_CHUNK = 2**14  # chances that are worked out at once, so that they stay in the cache


class AngleRanges(NamedTuple):
    """Ranges of angles, each to be tried on one run's counts under one decay."""

    runs: Array
    decays: Array
    angles: Array  # the middles
    radius: float

    def only(self, chosen: Array | slice) -> AngleRanges:
        return AngleRanges(self.runs[chosen], self.decays[chosen], self.angles[chosen], self.radius)

    def thirds(self) -> AngleRanges:
        radius = self.radius / 3
        angles = np.add.outer(self.angles, [-2 * radius, 0, 2 * radius]).ravel()
        return AngleRanges(self.runs.repeat(3), self.decays.repeat(3), angles, radius)

    def middles(self) -> AngleRanges:
        return self._replace(radius=0.0)


class Likelihood:
    """`ones` has a row for each run of the stages, so that many runs are fitted at once."""

    def __init__(self, stages: Sequence[GroverStage], ones: Array, decays: Sequence[Decay]) -> None:
        shots = np.array([stage.shots for stage in stages])
        shares = ones / shots
        self._grover = [i for i, stage in enumerate(stages) if stage.known is None]
        self._calls = np.array([stages[i].calls for i in self._grover])
        self._shots, self._shares = shots[self._grover], shares[:, self._grover]

        spared = np.array([[decay.spared(stages[i]) for i in self._grover] for decay in decays])
        self._least_spared, self._most_spared = spared[..., 0], spared[..., 1]
        self._floors = np.array([decay.floors for decay in decays])
        self._misread = np.array([[decay.misread] for decay in decays])

        # The calibrations' deviance, by run and decay. No angle changes it.
        by_misread_bit = np.zeros((2, len(ones), len(decays)))
        for (i, stage), bit in product(enumerate(stages), (0, 1)):
            if stage.known is not None:
                wrong = np.abs(shares[:, [i]] - stage.known)
                chance = np.maximum(wrong, [decay.least_wrong(stage, bit) for decay in decays])
                by_misread_bit[bit] += stage.shots * _deviance_of_a_shot(wrong, chance)
        self.penalties = by_misread_bit.min(axis=0)

    def least(self, cells: AngleRanges) -> Array:
        """For each cell, a deviance that none of its angles goes below."""
        least: Array = self.penalties[cells.runs, cells.decays]
        size = _CHUNK // len(self._grover)
        for start in range(0, len(least), size):
            part = slice(start, start + size)
            least[part] += self._deviances(cells.only(part)).sum(axis=1)
        return least

    def worst_stages(self, cells: AngleRanges) -> Array:
        """For each cell, the Grover circuit that it explains least well."""
        return np.array([self._grover[i] for i in self._deviances(cells).argmax(axis=1)])

    def _deviances(self, cells: AngleRanges) -> Array:
        """By cell and Grover circuit, at the best of the chances that the cell allows."""
        # sin² rises with the distance from the nearest multiple of π.
        turns, reach = np.outer(cells.angles, self._calls), cells.radius * self._calls
        distance = np.abs(turns - math.pi * np.round(turns / math.pi))
        ideal_low = np.sin(np.maximum(distance - reach, 0)) ** 2
        ideal_high = np.sin(np.minimum(distance + reach, math.pi / 2)) ** 2
        shares = self._shares[cells.runs]
        chances = np.clip(shares, *self._chances(cells, ideal_low, ideal_high))
        return np.asarray(self._shots * _deviance_of_a_shot(shares, chances))

    def _chances(
        self, cells: AngleRanges, ideal_low: Array, ideal_high: Array
    ) -> tuple[Array, Array]:
        """The least and the most chance that noise can make of these."""
        floor_low, floor_high = self._floors[cells.decays].T[..., None]
        least, most = self._least_spared[cells.decays], self._most_spared[cells.decays]
        below, above = ideal_low - floor_low, ideal_high - floor_high
        low = floor_low + np.minimum(below * least, below * most)
        high = floor_high + np.maximum(above * least, above * most)

        misread = self._misread[cells.decays]
        return low - misread * low, high + misread * (1 - high)


def _deviance_of_a_shot(share: Array, chance: Array) -> Array:
    def log_likelihood(p: Array) -> Array:
        p = np.clip(p, 1e-15, 1 - 1e-15)
        return np.asarray(share * np.log(p) + (1 - share) * np.log(1 - p))

    return np.asarray(2 * (log_likelihood(share) - log_likelihood(chance)))
