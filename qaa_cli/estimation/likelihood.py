"""The most likely angle θ, where a circuit of r rounds reads 1 with chance sin²((2r + 1)·θ).

This is the estimator of Suzuki et al. (arXiv:1904.10246).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.schedule import GroverStage, information
from qaa_cli.problems.base import Array

_DROP_MARGIN = 40.0  # an angle whose log-likelihood is this far below the best is dropped
_MOST_ANGLES = 20_000
_MISFIT_CHANCE = 1e-6  # that the counts of a perfect device are said not to fit


class Fit(NamedTuple):
    angle: float
    misfit: int | None  # the stage that fits worst, if no one angle explains the counts


def most_likely(stages: Sequence[GroverStage], ones: Sequence[int]) -> Fit:
    """Search from coarse to fine, keeping only the angles that the stages so far allow."""
    from scipy.special import chdtri

    angles, spacing = np.array([math.pi / 4]), math.pi / 2
    steps = [(count, 2) for count in range(1, len(stages) + 1)] + [(len(stages), 32)]
    for count, points_per_deviation in steps:
        wanted = information(stages[:count]) ** -0.5 / points_per_deviation
        parts = 2 * math.ceil((spacing / wanted - 1) / 2) + 1
        spacing /= parts
        angles = np.add.outer(angles, spacing * np.arange(-(parts // 2), parts // 2 + 1)).ravel()
        losses = _deviances(stages[:count], ones[:count], angles).sum(axis=0) / 2
        kept = np.argsort(losses, kind="stable")[:_MOST_ANGLES]
        kept = kept[losses[kept] <= losses[kept[0]] + _DROP_MARGIN]
        angles = angles[kept]
    deviances = _deviances(stages, ones, angles[:1])[:, 0]
    fits = deviances.sum() <= chdtri(len(stages), _MISFIT_CHANCE)
    worst = None if fits else int(np.argmax(deviances))
    return Fit(float(angles[0]), worst)


def _deviances(stages: Sequence[GroverStage], ones: Sequence[int], angles: Array) -> Array:
    """For each stage and angle, twice the log-likelihood lost against the stage's own best."""
    from scipy.special import rel_entr

    rows = []
    for stage, count in zip(stages, ones, strict=True):
        turn = stage.calls * angles
        expected = stage.shots * np.maximum([np.sin(turn) ** 2, np.cos(turn) ** 2], 1e-300)
        rows.append(2 * (rel_entr(count, expected[0]) + rel_entr(stage.shots - count, expected[1])))
    return np.array(rows)
