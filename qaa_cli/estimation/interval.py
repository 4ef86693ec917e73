"""The most likely angle, and the interval of angles that the counts allow.

The first is the estimator of Suzuki et al. (arXiv:1904.10246). The second is the hull of all angles
that the likelihood, under the decay that suits each best, does not reject. Both searches cut cells
of angles in three, from coarse to fine.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.estimation.decay import Decay
from qaa_cli.estimation.likelihood import AngleRanges, Likelihood
from qaa_cli.estimation.schedule import GroverStage, information
from qaa_cli.problems.base import Array

_MISFIT_CHANCE = 1e-6  # that counts which follow the model are said not to fit
_CELLS_PER_ERROR = 12  # of the finest size, in one standard error
# The search for the best angle follows this many cells for each decay, and more where there are
# few decays. Counts are said not to fit only after a second search that is wider.
_BEAM, _LEAST_CELLS, _WIDER = 3, 24, 10
_MOST_CELLS = 50_000  # for each run; past this the search stops, with a wider interval


class Fit(NamedTuple):
    """Each field has an entry for each run."""

    angle: Array
    low: Array
    high: Array
    misfit: Array  # the stage that fits worst if nothing explains the counts, and otherwise -1


def fit(
    stages: Sequence[GroverStage], ones: Array, decays: Sequence[Decay], confidence: float
) -> Fit:
    """`ones` has a row for each run of the stages. `decays` is all that the noise may be."""
    return fit_within(Likelihood(stages, ones, decays), stages, threshold(confidence))


def threshold(confidence: float, freedom: float = 2) -> float:
    """Of χ². One degree of freedom would do for many shots, but not for a few."""
    from scipy.special import chdtri

    return float(chdtri(freedom, 1 - confidence))


def fit_within(likelihood: Likelihood, stages: Sequence[GroverStage], excess: float) -> Fit:
    """The angles whose deviance is at most `excess` above the least."""
    from scipy.special import chdtri

    finest = information(stages) ** -0.5 / _CELLS_PER_ERROR
    too_much = chdtri(sum(stage.known is None for stage in stages), _MISFIT_CHANCE)
    beam = max(_BEAM, _LEAST_CELLS // likelihood.penalties.shape[1])
    best = _most_likely(likelihood, finest, too_much, beam)
    if likelihood.least(best).max() > too_much:
        best = _most_likely(likelihood, finest, too_much, _WIDER * beam)
    deviance = likelihood.least(best)
    low, high = _hull(likelihood, finest, best.angles, deviance + excess)
    misfit = np.where(deviance > too_much, likelihood.worst_stages(best), -1)
    return Fit(best.angles, low, high, misfit)


def _most_likely(likelihood: Likelihood, finest: float, too_much: float, beam: int) -> AngleRanges:
    """Each run's best angle and decay. If the search misses them, the hull is only wider."""
    runs, decays = likelihood.penalties.shape
    cells = _every_angle(likelihood.penalties <= too_much)
    while 2 * cells.radius > finest:
        cells = cells.thirds()
        least = likelihood.least(cells)
        # A cell that trails far behind is given up, since cutting it only adds to its deviance.
        lead = np.full(runs, np.inf)
        np.minimum.at(lead, cells.runs, least)
        keeps_up = least <= lead[cells.runs] + too_much / 3
        cells, least = cells.only(keeps_up), least[keeps_up]
        cells = cells.only(_best_of_each(cells.runs * decays + cells.decays, least, beam))
    cells = cells.middles()
    return cells.only(_best_of_each(cells.runs, likelihood.least(cells), 1))


def _hull(likelihood: Likelihood, finest: float, best: Array, limit: Array) -> tuple[Array, Array]:
    """For each run, ends that enclose every angle whose deviance is within its `limit`."""
    low, high = best.copy(), best.copy()
    cells = _every_angle(likelihood.penalties <= limit[:, None])
    while 2 * cells.radius > finest and len(cells.runs) <= _MOST_CELLS * len(best):
        cells = cells.thirds()
        reaches_below = cells.angles - cells.radius < low[cells.runs]
        reaches_above = cells.angles + cells.radius > high[cells.runs]
        cells = cells.only(reaches_below | reaches_above)
        cells = cells.only(likelihood.least(cells) <= limit[cells.runs])
        allowed = cells.only(likelihood.least(cells.middles()) <= limit[cells.runs])
        np.minimum.at(low, allowed.runs, allowed.angles)
        np.maximum.at(high, allowed.runs, allowed.angles)
    np.minimum.at(low, cells.runs, cells.angles - cells.radius)
    np.maximum.at(high, cells.runs, cells.angles + cells.radius)
    return low, high


def _every_angle(is_tried: Array) -> AngleRanges:
    """One cell from 0 to π/2 for each run and decay that is to be tried."""
    runs, decays = np.nonzero(is_tried)
    return AngleRanges(runs, decays, np.full(len(runs), math.pi / 4), math.pi / 4)


def _best_of_each(groups: Array, deviances: Array, count: int) -> Array:
    """The places of the `count` least deviances in each group."""
    order = np.lexsort((deviances, groups))
    rank = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[rank < count]
