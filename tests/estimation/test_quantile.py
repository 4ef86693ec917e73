"""The search for a quantile, on shots that are drawn from the exact sums."""

import math
from functools import cache

import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.estimation.decay import NOISELESS
from qaa_cli.estimation.interval import fit
from qaa_cli.estimation.plan import Estimate
from qaa_cli.estimation.readouts.quantile import QuantileSearch
from qaa_cli.estimation.schedule import queries, schedule


def searches(weights, share, seeds, precision=None, confidence=0.95):
    """A search for each seed. Each test's shots are drawn for all the seeds at once."""
    state = qaa.stateprep(values=weights, density=True)
    random = np.random.default_rng(0)

    @cache
    def allowed(bound, precision, confidence):
        angle = math.asin(math.sqrt(sum(weights[:bound]) / sum(weights)))
        stages = schedule(precision, confidence)
        chances = [math.sin(stage.calls * angle) ** 2 for stage in stages]
        ones = random.binomial([stage.shots for stage in stages], chances, (seeds, len(stages)))
        found = fit(stages, ones, NOISELESS, confidence)
        return np.sin([found.low, found.high]).T ** 2 + [-1e-15, 1e-15], queries(stages), confidence

    for seed in range(seeds):
        spent = []

        def measure(quantity, precision, confidence, number, seed=seed, spent=spent):
            ranges, cost, _ = allowed(quantity.blocks[1].problem.border, precision, confidence)
            spent.append(1 - confidence)
            low, high = ranges[seed]
            figures = (precision, confidence, 0, None, cost, 0, 0, 0, "amplitude", [])
            return Estimate("expectation", low, (low, high), *figures, allowed=(low, high))

        yield QuantileSearch(state, share, precision, confidence, batched=True).run(measure)
        assert sum(spent) <= 1 - confidence


# The weights, Q, the quantile, and the interval that a search should end with.
CASES = {
    "plain": ([1, 2, 6, 1, 4, 2], 0.6, 3, (3, 3)),
    "a partial sum": ([1, 2, 2, 3, 2], 0.5, 2, (2, 3)),
    "empty bins at Q": ([1, 0, 0, 0, 0, 2, 0, 1], 0.25, 0, (0, 5)),
    "empty bins beside Q": ([0, 0, 1, 0, 0, 2, 0, 1], 0.3, 5, (5, 5)),
    "near 0": ([0, 1, 9999, 5], 2e-5, 1, (1, 1)),
    "near 1": ([5, 9994, 1, 0, 0], 1 - 2e-5, 2, (2, 2)),
    "one row": ([3], 0.5, 0, (0, 0)),
}


@pytest.mark.parametrize("name", CASES)
def test_the_search_ends_where_it_should(name):
    weights, share, exact, interval = CASES[name]
    for found in searches(weights, share, 2):
        assert (found.interval, found.expected) == (interval, exact)
        assert ("too near to decide" in (found.widened or "")) == (interval[0] < interval[1])


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_confidence_covers_the_whole_search(name):
    weights, share, exact, _ = CASES[name]
    intervals = [found.interval for found in searches(weights, share, 150, confidence=0.8)]
    assert np.mean([low <= exact <= high for low, high in intervals]) >= 0.8


def test_a_coarser_precision_stops_sooner():
    weights = list(range(1, 41))
    (fine,), (coarse,) = (searches(weights, 0.5, 1, precision) for precision in (None, 4))
    assert fine.interval == (28, 28)
    assert coarse.interval == (24, 31)
    assert coarse.queries < fine.queries / 2


def test_value_at_risk_is_the_midpoint_of_numpys_bin():
    returns = np.random.default_rng(3).normal(0, 0.01, 400)
    counts, edges = np.histogram(returns, 7)
    at = np.searchsorted(np.cumsum(counts), 0.05 * 400)
    found = qaa.estimate(qaa.stateprep(values=returns, histogram=7), quantile=0.05)
    assert found.estimate == pytest.approx(edges[at : at + 2].mean())
    assert found.queries == sum(row["shots"] * (2 * row["rounds"] + 1) for row in found.circuits)


def test_with_two_variables_it_is_the_quantile_of_x():
    state = qaa.polyeval((2, 1), "x + y", domain=(0, 2), density=True)
    assert qaa.estimate(state, quantile=0.5).interval == (1, 1)  # The sums are 1, 3, 6 and 10.


@pytest.mark.parametrize(
    "values, share, message", [([3, 4], 0.5, "length 1"), ([0.6, 0.8], 1, "between 0 and 1")]
)
def test_a_bad_quantile_is_refused(values, share, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.estimate(qaa.stateprep(values=values), quantile=share)
