"""The band in which noise leaves each depth's chance of a 1, and the angles that it allows.

If a circuit has the loss L, its chance is s·sin²(mθ) + (1 - s)·q with s = e^(-L). The chance q
after a fault depends on the circuit, so the band takes every q from 0 to 1. Circuits with f times
the noise narrow it: the weights w of Richardson's extrapolation (Temme et al., arXiv:1612.02058)
give s = Σ w·e^(-f·L). That is exact for any mixture of decays, and has a slack for what is not one.

Flipping the bits of the folds with w < 0 makes the weighted sum the count of one coin, whose bias
is smaller by the gain Σ|w|. So the usual likelihood applies. The band and this pooling are ours.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.decay import NOISELESS
from qaa_cli.estimation.interval import Fit, fit_within, threshold
from qaa_cli.estimation.likelihood import AngleRanges, Likelihood
from qaa_cli.estimation.noisy.figures import NoiseFigures
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.base import Array

# By the most folds that a depth has: the weight of each number of folds.
WEIGHTS = {1: {1: 1.0}, 3: {1: 1.5, 3: -0.5}, 5: {1: 1.875, 3: -1.25, 5: 0.375}}
# A qubit relaxes after each gate, so an inverse has not quite the noise of its piece. Over N gates
# the differences add up to a share of L/√N. This is twice the most that IBM's models have shown.
_SLACK = 0.2
_LEAST_EXCESS = 1.1  # of the true loss over the model's, whatever the mirror shows
_UNSEEN = 1.4  # faults for each one that the mirror shows, since some leave its qubits in 0
# With a smaller share of clean shots, a mirror sets no bound: relaxing qubits could make as many.
_SWAMPED = 0.15


def gain(folds: int) -> float:
    return sum(map(abs, WEIGHTS[folds].values()))


def freedom(depths: int, folds: int) -> float:
    """Of the χ² threshold. One degree does for a single pooled count, which is never near 0.

    With two, a count that should be 3 is 0 in 5% of runs, which leaves nothing for other misses.
    """
    return 1 if depths == 1 and folds > 1 else 2.5


class ChanceBand(NamedTuple):
    """The arrays broadcast against one another, with the depths on the last axis."""

    losses: Array  # the most that each may be
    gates: Array  # on two qubits
    folds: int
    # The least and the most chance of reading a 1, from a 0 and from a 1.
    from_0: Array
    from_1: Array

    def around(self, ideal_low: Array, ideal_high: Array) -> tuple[Array, Array]:
        """The least and the most pooled chance."""
        spared = sum(w * np.exp(-f * self.losses) for f, w in WEIGHTS[self.folds].items())
        slack = _SLACK * self.losses / np.sqrt(np.maximum(self.gates, 1)) if self.folds > 1 else 0.0
        ends = spared * ideal_low - slack, spared * ideal_high + 1 - spared + slack
        low, high = (
            0.5 + (zero + (one - zero) * end - 0.5) / gain(self.folds)
            for zero, one, end in zip(self.from_0, self.from_1, ends, strict=True)
        )
        return low, high


class _BandLikelihood(Likelihood):
    def __init__(self, depths: Sequence[GroverStage], ones: Array, band: ChanceBand) -> None:
        super().__init__(depths, ones, NOISELESS)
        self._band = band

    def _chances(
        self, cells: AngleRanges, ideal_low: Array, ideal_high: Array
    ) -> tuple[Array, Array]:
        losses, gates, folds, from_0, from_1 = self._band
        band = ChanceBand(
            losses[cells.runs], gates, folds, from_0[:, cells.runs], from_1[:, cells.runs]
        )
        return band.around(ideal_low, ideal_high)


def loss_seen(figures: NoiseFigures, mirror: GroverStage, wrong: Array) -> Array:
    """The loss that a mirror shows, plus one standard error, over the model's."""
    share = (wrong + 1 + np.sqrt(wrong * (1 - wrong / mirror.shots))) / mirror.shots
    clean = 1 - share / (1 - 0.5**figures.qubits)  # Pure noise also reads 0 at times.
    return np.asarray(-np.log(np.where(clean < _SWAMPED, 1e-300, clean)) / figures.loss(mirror))


def excess_loss(figures: NoiseFigures, mirror: GroverStage, wrong: Array) -> Array:
    """The most that the true loss may be, over the model's."""
    return np.maximum(_UNSEEN * loss_seen(figures, mirror, wrong), _LEAST_EXCESS)


def fit_band(
    figures: NoiseFigures,
    stages: Sequence[GroverStage],
    ones: Array,
    confidence: float,
    reads: dict[int, Array] | None = None,
) -> Fit:
    """`ones` has a row for each run. A misfit is the place of its depth's unfolded circuit.

    `reads` has the least and most chance of reading a 1 from each bit, if no count shows that.
    """
    counts = dict(zip(stages, ones.T, strict=True))
    grover = {(s.rounds, s.folds): s for s in stages if s.known is None}
    bare = [stage for stage in grover.values() if stage.folds == 1]
    folds = max(stage.folds for stage in grover.values())
    depths, pooled = [], []
    for stage in bare:
        parts = {grover[stage.rounds, f]: w / gain(folds) for f, w in WEIGHTS[folds].items()}
        shots = int(1 / sum(w**2 / part.shots for part, w in parts.items()) + 1e-6)
        share = 0.5 + sum(w * (counts[part] / part.shots - 0.5) for part, w in parts.items())
        depths.append(GroverStage(stage.rounds, shots))
        pooled.append(shots * np.clip(share, 0, 1))

    excess, reads = np.full(len(ones), _LEAST_EXCESS), dict(reads or {})
    for stage, count in counts.items():
        if stage.is_mirror:
            excess = excess_loss(figures, stage, count)
        elif stage.known is not None and stage.known not in reads:
            reads[stage.known] = chance_range(count, stage.shots, confidence)
    losses = np.outer(excess, [figures.loss(stage) for stage in bare])
    gates = np.array([figures.cx(stage) for stage in bare])
    band = ChanceBand(losses, gates, folds, reads[0][..., None], reads[1][..., None])
    likelihood = _BandLikelihood(depths, np.array(pooled).T, band)
    found = fit_within(likelihood, depths, threshold(confidence, freedom(len(bare), folds)))
    places = np.array([*map(stages.index, bare), -1])
    # Every angle within the band is as likely as the next, so the middle one stands for them.
    middle = (found.low + found.high) / 2
    return found._replace(angle=middle, misfit=places[found.misfit])


def chance_range(ones: Array, shots: int, confidence: float) -> Array:
    """The interval of Clopper and Pearson."""
    from scipy.special import betaincinv

    tail = (1 - confidence) / 2
    low = np.where(ones > 0, betaincinv(ones, shots - ones + 1, tail), 0.0)
    high = np.where(ones < shots, betaincinv(ones + 1, shots - ones, 1 - tail), 1.0)
    return np.array([low, high])
