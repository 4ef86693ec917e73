"""What a schedule costs."""

import numpy as np
import pytest

from qaa_cli.estimation.schedule import calibrations, queries, schedule

# The angle's precision, the confidence, and the queries of version 0.2.0. The second row of each
# confidence is where its schedule was at its most economical.
RELEASED = [
    (0.3, 0.95, 580),
    (0.0147, 0.95, 1215),
    (0.001, 0.95, 22161),
    (1e-06, 0.95, 22671716),
    (0.3, 0.99, 948),
    (0.00323, 0.99, 10296),
    (0.001, 0.99, 35256),
    (1e-06, 0.99, 36096630),
]


@pytest.mark.parametrize("precision, confidence, released", RELEASED)
def test_a_written_plan_takes_at_most_twice_the_released_queries(precision, confidence, released):
    stages = schedule(precision, confidence)
    assert queries(stages + calibrations(stages)) <= 2 * released


@pytest.mark.parametrize("confidence", [0.5, 0.8, 0.95, 0.9999])
def test_ten_times_the_precision_takes_at_most_15_times_the_queries(confidence):
    for precision in np.geomspace(1, 1e-8, 40):
        fine, coarse = schedule(precision / 10, confidence), schedule(precision, confidence)
        assert queries(fine) <= 15 * queries(coarse)


@pytest.mark.parametrize("precision", [1, 0.02, 1e-5])
def test_every_depth_has_a_calibration_with_shots(precision):
    stages = schedule(precision, 0.95)
    found = calibrations(stages)
    assert [each.rounds for each in found] == [each.rounds for each in stages]
    assert {each.known for each in found} == {0, 1} and min(each.shots for each in found) > 0
