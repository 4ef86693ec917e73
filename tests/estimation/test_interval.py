"""The interval keeps its confidence at each angle, under every strength of noise."""

import math

import numpy as np
import pytest
from scipy.stats import binom

from qaa_cli.estimation.decay import NOISELESS, Decay, unknown_decays
from qaa_cli.estimation.interval import fit
from qaa_cli.estimation.schedule import calibrations, schedule

# The rate of decay times the deepest circuit's queries, from no noise to coin flips.
LOSSES = [0, 0.1, 0.5, 2, 8, 30, 1e9]


def awkward_angles(stages, precision):
    """The ends, simple fractions of π, and angles at which the deepest circuits are blind."""
    top, second = stages[-1].calls, stages[-2].calls
    blind = [math.pi / 2 / top, math.pi / 2 / second * (second // 3)]
    simple = [math.pi / 6, math.pi / 4, math.pi / 4 + precision]
    ends = [0, precision, math.pi / 2 - precision, math.pi / 2]
    return np.r_[ends, simple, np.add(blind, precision / 2), math.asin(485 / 4096)]


def run(stages, angles, repeats, rate=0.0, floor=0.5, misreads=(0, 0)):
    """Counts of 1, with `repeats` rows for each angle. The noise is written out afresh here."""
    calls = np.array([stage.calls for stage in stages])
    ideal = np.sin(np.outer(np.repeat(angles, repeats), calls)) ** 2
    for i, stage in enumerate(stages):
        if stage.known is not None:
            ideal[:, i] = stage.known
    chances = floor + (ideal - floor) * np.exp(-rate * calls)
    chances = chances * (1 - misreads[1]) + (1 - chances) * misreads[0]
    return np.random.default_rng(0).binomial([stage.shots for stage in stages], chances.clip(0, 1))


def assert_covers(found, angles, confidence):
    """The misses, at each angle and over all, are no more than the confidence makes plausible."""
    low, high = found.low.reshape(len(angles), -1), found.high.reshape(len(angles), -1)
    misses = (low > angles[:, None] + 1e-12) | (high < angles[:, None] - 1e-12)
    assert misses.sum(axis=1).max() <= binom.isf(1e-3, misses.shape[1], 1 - confidence)
    assert misses.sum() <= binom.isf(1e-2, misses.size, 1 - confidence)
    assert (found.misfit < 0).all()


def half_widths(found):
    return (found.high - found.low) / 2


@pytest.mark.parametrize("precision, confidence", [(0.03, 0.95), (1e-3, 0.99), (1e-5, 0.8)])
def test_with_no_noise_the_precision_is_met_at_each_angle(precision, confidence):
    stages = schedule(precision, confidence)
    angles = awkward_angles(stages, precision)
    found = fit(stages, run(stages, angles, 100), NOISELESS, confidence)
    assert_covers(found, angles, confidence)
    assert np.mean(half_widths(found) > precision) <= (1 - confidence) / 2


@pytest.mark.slow
@pytest.mark.parametrize("confidence", [0.95, 0.99])
def test_with_no_noise_the_interval_holds_over_a_scan_of_angles(confidence):
    stages = schedule(0.01, confidence)
    angles = np.r_[np.linspace(0, math.pi / 2, 61), awkward_angles(stages, 0.01)]
    assert_covers(fit(stages, run(stages, angles, 200), NOISELESS, confidence), angles, confidence)


@pytest.mark.slow
@pytest.mark.parametrize("confidence", [0.95, 0.99])
@pytest.mark.parametrize(
    "is_signed, floor, repeats", [(True, 0.5, 12), (False, 0.06, 3), (False, 0.9, 2)]
)
def test_the_interval_holds_under_unknown_noise(confidence, is_signed, floor, repeats):
    grover = schedule(0.03, confidence)
    stages, angles = grover + calibrations(grover), awkward_angles(grover, 0.03)
    for loss in LOSSES:
        ones = run(stages, angles, repeats, loss / grover[-1].calls, floor)
        found = fit(stages, ones, unknown_decays(stages, is_signed), confidence)
        assert_covers(found, angles, confidence)
        if not loss:
            assert np.median(half_widths(found)) < 0.03
    assert np.median(half_widths(found)) == pytest.approx(math.pi / 4)


def test_a_known_rate_gives_a_narrower_interval_that_holds():
    stages = schedule(0.01, 0.95)
    angles, rate = awkward_angles(stages, 0.01), 2 / stages[-1].calls
    ones = run(stages, angles, 20, rate)
    known = fit(stages, ones, [Decay((rate, rate))], 0.95)
    unknown = fit(stages, ones[::10], unknown_decays(stages, True), 0.95)
    assert_covers(known, angles, 0.95)
    assert np.median(half_widths(known)) < np.median(half_widths(unknown))


@pytest.mark.parametrize("misreads", [(0.01, 0.03), (0.05, 0)])
def test_many_shots_with_readout_error_still_fit(misreads):
    grover = schedule(0.03, 0.95)
    stages = [stage._replace(shots=4096) for stage in grover + calibrations(grover)]
    angles = awkward_angles(grover, 0.03)
    ones = run(stages, angles, 3, 0.01, misreads=misreads)
    found = fit(stages, ones, unknown_decays(stages, True), 0.95)
    assert_covers(found, angles, 0.95)
    assert half_widths(found).max() < 0.03


def test_coin_flips_on_a_deep_plan_allow_every_angle():
    grover = schedule(1e-6, 0.95)
    stages = grover + calibrations(grover)
    found = fit(stages, run(stages, [1.0], 1, 1e9), unknown_decays(stages, True), 0.95)
    assert half_widths(found) == pytest.approx(math.pi / 4)
