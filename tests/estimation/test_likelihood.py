"""The schedule keeps its promise at every angle, the awkward ones included."""

import math

import numpy as np
import pytest

from qaa_cli.estimation.likelihood import most_likely
from qaa_cli.estimation.schedule import schedule


def queries(precision, confidence):
    return sum(stage.shots * stage.calls for stage in schedule(precision, confidence))


@pytest.mark.parametrize("confidence", [0.5, 0.8, 0.95, 0.9999])
def test_ten_times_the_precision_takes_at_most_15_times_the_queries(confidence):
    for precision in np.geomspace(1, 1e-8, 100):
        assert queries(precision / 10, confidence) <= 15 * queries(precision, confidence)


@pytest.mark.parametrize("precision, confidence", [(0.03, 0.95), (1e-3, 0.8), (1e-5, 0.99)])
def test_the_interval_holds_where_the_deepest_circuit_is_blind_to_the_sign(precision, confidence):
    stages, rng = schedule(precision, confidence), np.random.default_rng(0)
    calls, shots = np.array([(stage.calls, stage.shots) for stage in stages]).T
    misses = 0
    for _ in range(300):
        turning_point = rng.integers(calls[-1] + 1) * math.pi / 2 / calls[-1]
        angle = np.clip(turning_point + rng.uniform(-1.5, 1.5) * precision, 0, math.pi / 2)
        fit = most_likely(stages, rng.binomial(shots, np.sin(calls * angle) ** 2).tolist())
        assert fit.misfit is None
        misses += abs(fit.angle - angle) > precision
    assert misses <= 300 * (1 - confidence)
