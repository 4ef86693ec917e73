"""Shots with no noise stop once they settle the question, and keep their confidence."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from qiskit.quantum_info import Statevector
from scipy.stats import binom

import qaa_cli as qaa
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.estimation.plan import EstimationPlan
from qaa_cli.estimation.quantities import built_expectation, length
from qaa_cli.estimation.readouts.quantile import sum_below
from qaa_cli.estimation.sampling import simulated_angle
from qaa_cli.estimation.schedule import GroverStage, queries

COIN = qaa.stateprep(values=[0.6, 0.8])
QUANTITIES = {"sin": length(COIN), "sin²": sum_below(COIN, 1, 1)}


def settled(plan, angle, runs):
    """For each run, its least and greatest angle, and its share of the plan's queries."""
    shots = [stage.shots for stage in plan.stages]
    chances = [math.sin(stage.calls * angle) ** 2 for stage in plan.stages]
    rows = []
    for ones in np.random.default_rng(0).binomial(shots, chances, (runs, len(shots))):
        count, found = plan.until_settled(ones)
        share = queries(plan.stages[:count]) / queries(plan.stages)
        rows.append((found.low[0], found.high[0], share))
    return np.transpose(rows)


@pytest.mark.slow
@pytest.mark.parametrize("name", QUANTITIES)
@pytest.mark.parametrize("angle", [0.04, 0.065, 0.25, math.pi / 6, math.pi / 4, 1.5])
def test_the_interval_holds_wherever_the_shots_stop(name, angle):
    low, high, _ = settled(EstimationPlan(QUANTITIES[name], 0.03, 0.9, {}), angle, 100)
    assert np.sum((angle < low) | (angle > high)) <= binom.isf(0.01, 100, 0.1)


@pytest.mark.slow
def test_a_value_on_the_border_is_seldom_put_on_one_side():
    plan = EstimationPlan(replace(QUANTITIES["sin²"], border=0.25), 0.003, 0.8, {})
    low, high, _ = settled(plan, math.pi / 6, 60)
    assert np.mean((math.pi / 6 < low) | (math.pi / 6 > high)) <= 0.2


def test_a_small_chance_and_a_far_border_take_fewer_queries():
    plan = EstimationPlan(QUANTITIES["sin²"], 1e-3, 0.95, {})
    steep, flat = (settled(plan, angle, 3)[2].mean() for angle in (0.8, 0.1))
    plan = EstimationPlan(replace(QUANTITIES["sin²"], border=0.4), 1e-3, 0.95, {})
    assert settled(plan, 0.8, 3)[2].mean() < flat < steep / 2 < 0.4


def test_the_failed_branches_of_a_density_count_as_bad():
    state = qaa.polyeval(3, "exp(-3*x)", density=True, method="fourier")
    observable = qaa.polyeval(3, "x - 0.5", method="table")
    quantity = replace(built_expectation(state, observable, 0.5), question="mean")
    assert quantity.tested < 0.9
    x, angle = np.arange(8) / 8, simulated_angle(quantity)
    exact = np.average(x, weights=np.exp(-3 * x))
    assert quantity.value(angle) == pytest.approx(exact, abs=quantity.bias + 1e-12)
    circuits = EstimationPlan(quantity, 0.01, 0.95, {}).circuits
    for rounds in range(3):
        gates = decompose(circuits.circuit(GroverStage(rounds, 1)))
        chance = Statevector(to_qiskit(circuits.width, gates)).probabilities([circuits.result])[1]
        assert chance == pytest.approx(math.sin((2 * rounds + 1) * angle) ** 2)


def test_a_note_names_an_epsilon_that_leaves_most_of_the_precision():
    def priced(epsilon):
        state = qaa.polyeval(12, "gaussian", domain=(-4, 4), density=True, epsilon=epsilon)
        return qaa.estimate(state, mean=True, magnitude=True, precision=1e-2, cost_only=True)

    fine = priced(1e-6)
    note = fine.notes[-1]
    coarse = priced(float(re.search(r"epsilon\D+([\d.e-]+)", note)[1]))
    assert coarse.notes == fine.notes[:-1] and coarse.circuit_error <= 1e-3
    assert coarse.cx_total < 0.8 * fine.cx_total
