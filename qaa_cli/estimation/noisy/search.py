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
from qaa_cli.estimation.noisy.band import (
    WEIGHTS,
    ChanceBand,
    chance_range,
    excess_loss,
    freedom,
    gain,
)
from qaa_cli.estimation.noisy.figures import NoiseFigures
from qaa_cli.estimation.quantities import Quantity, require_state
from qaa_cli.estimation.schedule import GroverStage, ladder, top_shots
from qaa_cli.problems.base import Array

MOST_SHOTS = 1_000_000  # of one estimate, which is some minutes on a superconducting device
MOST_LOSS = 1.0  # of the deepest circuit, unfolded; past this its band is too wide to be of use
_USUAL_EXCESS = 1.4  # of the loss that the counts will be given, over the model's
# More evidence than the least, for one depth and for several, so that intervals seldom widen.
_MARGINS = (1.25, 1.7)
_DEPTH_RATIO = 1.25  # between the deepest circuits that are tried
_MIRROR_SHARE = 0.4  # of the other circuits' gates, at most
_MIRROR_SHOTS = (50, 3000)
_MIRROR_LUCK = 1.5  # standard errors of its count to plan for; less widens more intervals
# A longer mirror dilutes its misread bits more, and less extra noise swamps it. It ends at this
# loss, or at this many trips for each query of the deepest circuit.
_MIRROR_LOSS, _MIRROR_LENGTH = 0.6, 100
_READ_SHARE, _LEAST_READS = 0.5, 1000  # of a depth's shots over the gain, for each known bit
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
    bare = [GroverStage(0, _LEAST_READS)]  # for a noise that hides every value
    token = NoisySchedule(layouts[0], bare + _calibrations(layouts[0], bare))
    found = offers(room) if room < whole else ()
    return min(found, key=lambda schedule: schedule.cost, default=token), room


def _pairs_of_angles(quantity: Quantity, half_width: float) -> Array:
    """The nearest come first. A length that is known is planned for, since a small one is hard."""
    width = 2 * half_width / quantity.steepest  # as a share of the whole range
    gaps = np.geomspace(width, 1, 16).repeat([96, *[24] * 15])
    places = np.r_[0, 1, np.arange(2, len(gaps)) * (math.sqrt(5) - 1) / 2 % 1]
    lower = places * (1 - gaps)
    psi = require_state(quantity.blocks[0])
    if quantity.name == "length" and psi.norm_is_known:
        lower = np.clip(psi.norm * quantity.scale - (2 * places - 0.5) * gaps, 0, 1 - gaps)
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
    losses = np.array([figures.loss(depth) for depth in depths])
    gates = np.array([figures.cx(depth) for depth in depths])
    extra = factor**2 * np.array([depth.shots for depth in depths])
    # Each of two values may be a whole threshold away from the counts.
    needed = 4 * threshold(confidence, freedom(len(depths), folds)) * _MARGINS[top > 0]

    def stages_for(excess: Array | float, misreads: Array) -> list[GroverStage]:
        moved = np.minimum(figures.leverage * misreads, 0.5)
        band = ChanceBand(excess * losses, gates, folds, moved, 1 - moved[::-1])
        low, high = np.arcsin(np.sqrt(np.clip(band.around(ideal, ideal), 0, 1)))
        evidence = 4 * np.maximum(low - high[::-1], 0).max(axis=0) ** 2
        least = (needed - evidence @ extra) / np.maximum(evidence.sum(axis=1), 1e-30)
        shots = max(least.max(), factor**2 * top_shots(confidence))
        return [
            GroverStage(depth.rounds, math.ceil((shots + more) * abs(weight) / factor), folds=f)
            for depth, more in zip(depths, extra, strict=True)
            for f, weight in WEIGHTS[folds].items()
        ]

    # The calibrations follow a first guess at the shots, and then the shots follow what they tell.
    guess = stages_for(_USUAL_EXCESS, np.full(2, figures.misread))
    if sum(stage.shots for stage in guess) > MOST_SHOTS:
        return None
    read, *others = known = _calibrations(figures, guess)
    misreads = chance_range(np.array(figures.misread * read.shots), read.shots, confidence)
    excess: Array | float = _USUAL_EXCESS
    for mirror in (stage for stage in others if stage.is_mirror):
        clean = math.exp(-figures.loss(mirror)) * figures.all_read
        wrong = mirror.shots * (1 - clean) * (1 - 0.5**figures.qubits)
        unlucky = wrong + _MIRROR_LUCK * math.sqrt(wrong * (1 - wrong / mirror.shots))
        excess = excess_loss(figures, mirror, np.array(unlucky))
    stages = stages_for(excess, misreads) + known
    is_allowed = sum(stage.shots for stage in stages) <= MOST_SHOTS
    return NoisySchedule(figures, stages) if is_allowed else None


def _calibrations(figures: NoiseFigures, stages: list[GroverStage]) -> list[GroverStage]:
    """A 0 and a 1 that are only read, and a mirror, whose folds end at the start."""
    deepest = sum(stage.shots for stage in stages if stage.rounds == stages[-1].rounds)
    share = _READ_SHARE * figures.leverage / gain(stages[-1].folds)
    reads = max(math.ceil(share * deepest), _LEAST_READS)
    known = [GroverStage(0, reads, bit, folds=0) for bit in (0, 1)]
    once = GroverStage(min(stages[-1].rounds, 1), 1, known=0, folds=2)
    if loss := figures.loss(once):
        trips = _MIRROR_SHARE * sum(stage.shots * figures.loss(stage) for stage in stages) / loss
        least, most = _MIRROR_SHOTS
        longest = _MIRROR_LENGTH * max(stage.calls for stage in stages)
        length = max(round(min(_MIRROR_LOSS / loss, trips / least, longest)), 1)
        shots = min(max(int(trips / length), least), most)
        known.append(once._replace(shots=shots, folds=2 * length))
    return known
