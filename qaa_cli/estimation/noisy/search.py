"""The depths, folds and shots that reach a precision under noise, for the fewest two-qubit gates.

An interval is no wider than 2P if the counts tell apart any two values that are further apart. A
shot's evidence for that is 4·(Δ arcsin √p)², across the gap between the two values' bands. For
near values and no bands, that is the Fisher information times (Δθ)².
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.interval import threshold
from qaa_cli.estimation.noisy.band import WEIGHTS, Band, freedom, gain
from qaa_cli.estimation.noisy.figures import NoiseFigures
from qaa_cli.estimation.quantities import Quantity, require_state
from qaa_cli.estimation.schedule import GroverStage, ladder, top_shots
from qaa_cli.problems.base import Array

MOST_SHOTS = 1_000_000  # of one estimate, which is some minutes on a superconducting device
MOST_LOSS = 1.0  # of the deepest circuit, unfolded; past this its band is too wide to be of use
_EXCESS = 1.5  # of the loss that the counts will be given, over the model's
# More evidence than the least, for one depth and for several, so that intervals seldom widen.
_MARGINS = (1.1, 1.6)
_DEPTH_RATIO = 1.25  # between the deepest circuits that are tried
_MIRROR_SHARE = 0.25  # of the other circuits' gates, at most
_MIRROR_LOSS, _MIRROR_SHOTS = 1.0, (50, 2000)  # A longer mirror dilutes its misread bits more.
_READ_SHARE, _LEAST_READS = 1 / 3, 300  # of a depth's shots over the gain, for each known bit
_NEAR_ENOUGH = 1.15  # times the finest precision that the noise allows; the rest costs most


class NoisySchedule(NamedTuple):
    figures: NoiseFigures
    stages: list[GroverStage]

    @property
    def cost(self) -> int:
        """A shot counts as one gate more, so that none is free."""
        return sum(stage.shots * (self.figures.cx(stage) + 1) for stage in self.stages)


def cheapest(
    quantity: Quantity, layouts: Sequence[NoiseFigures], room: float, confidence: float
) -> tuple[NoisySchedule, float]:
    """The schedule and its half-width, which is `room` if the noise allows that.

    The first layout has no steps, and any other has them.
    """

    def offers(half_width: float) -> Iterator[NoisySchedule]:
        angles = _pairs_of_angles(quantity, half_width)
        for figures, tops in zip(layouts, ([0], _tops(layouts[-1], angles)), strict=False):
            for top in tops:
                schedules = (_schedule(figures, top, f, angles, confidence) for f in WEIGHTS)
                yield from filter(None, schedules)

    whole = quantity.steepest / 2
    if room < whole and not any(offers(room)):
        reached = whole
        while reached > 1.02 * room:
            middle = math.sqrt(room * reached)
            room, reached = (room, middle) if any(offers(middle)) else (middle, reached)
        room = min(_NEAR_ENOUGH * reached, whole)
    token = _with_calibrations(layouts[0], [GroverStage(0, _LEAST_READS)], _LEAST_READS)
    found = offers(room) if room < whole else ()
    return min(found, key=lambda schedule: schedule.cost, default=token), room


def _pairs_of_angles(quantity: Quantity, half_width: float) -> Array:
    """The nearest come first. A length that is known is planned for, since a small one is hard."""
    width = 2 * half_width / quantity.steepest  # as a share of the whole range
    gaps = np.geomspace(width, 1, 16).repeat([96, *[24] * 15])
    places = np.r_[0, 1, np.arange(2, len(gaps)) * (math.sqrt(5) - 1) / 2 % 1]
    lower = places * (1 - gaps)
    psi = require_state(quantity.blocks[0])
    if not quantity.is_signed and psi.norm_is_known:
        lower = np.clip(psi.norm * quantity.scale - places * gaps, 0, 1 - gaps)
    shares = np.clip([lower, lower + gaps], 0, 1)
    return np.asarray(np.arcsin(np.sqrt(shares) if quantity.is_signed else shares))


def _tops(figures: NoiseFigures, angles: Array) -> Iterator[int]:
    """Rounds of the deepest circuit, until it would turn the nearest pair too far apart."""
    top, nearest = 1, np.diff(angles, axis=0).min()
    while figures.loss(GroverStage(top, 1)) < MOST_LOSS and top * nearest < 1:
        yield top
        top = math.ceil(top * _DEPTH_RATIO)


def _schedule(
    figures: NoiseFigures, top: int, folds: int, angles: Array, confidence: float
) -> NoisySchedule | None:
    depths, factor = ladder(top, 0), gain(folds)
    ideal = np.sin(angles[..., None] * [depth.calls for depth in depths]) ** 2
    band = Band(_EXCESS * np.array([figures.loss(depth) for depth in depths]), folds)
    kept = 1 - 2 * figures.misread
    low, high = np.arcsin(np.sqrt(0.5 + kept * (np.clip(band.around(ideal, ideal), 0, 1) - 0.5)))
    evidence = 4 * np.maximum(low - high[::-1], 0).max(axis=0) ** 2

    # Each of two values may be a whole threshold from the counts. The readout's error adds to that.
    readout = 1 + 2 * math.sqrt(figures.misread / _READ_SHARE / factor)
    needed = 4 * threshold(confidence, freedom(len(depths), folds)) * readout**2 * _MARGINS[top > 0]
    extra = factor**2 * np.array([depth.shots for depth in depths])
    most = ((needed - evidence @ extra) / np.maximum(evidence.sum(axis=1), 1e-30)).max()
    shots = max(most, factor**2 * top_shots(confidence))
    stages = [
        GroverStage(depth.rounds, math.ceil((shots + more) * abs(weight) / factor), folds=f)
        for depth, more in zip(depths, extra, strict=True)
        for f, weight in WEIGHTS[folds].items()
    ]
    found = _with_calibrations(figures, stages, math.ceil(_READ_SHARE * shots / factor))
    return found if sum(stage.shots for stage in found.stages) <= MOST_SHOTS else None


def _with_calibrations(
    figures: NoiseFigures, stages: list[GroverStage], reads: int
) -> NoisySchedule:
    """With a 0 and a 1 that are only read, and a mirror, whose folds end at the start."""
    known = [GroverStage(0, max(reads, _LEAST_READS), bit, folds=0) for bit in (0, 1)]
    once = GroverStage(min(stages[-1].rounds, 1), 1, known=0, folds=2)
    if loss := figures.loss(once):
        trips = _MIRROR_SHARE * sum(stage.shots * figures.loss(stage) for stage in stages) / loss
        least, most = _MIRROR_SHOTS
        longest = 100 * max(stage.calls for stage in stages)
        length = max(round(min(_MIRROR_LOSS / loss, trips / least, longest)), 1)
        shots = min(max(int(trips / length), least), most)
        known.append(once._replace(shots=shots, folds=2 * length))
    return NoisySchedule(figures, stages + known)
