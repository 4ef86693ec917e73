"""States that start from an envelope, through their text."""

import random
import re

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import start
from qaa_cli.methods.bernstein import states
from qaa_cli.methods.bernstein.sorting import sorted_roughly, unsort
from qaa_cli.methods.choice.objectives import OBJECTIVES
from qaa_cli.methods.choice.request import Request

PEAK = "exp(-(90*(x-1.1))^2)"
MEASURING = {"minimize": "t", "uncompute": "measure"}
FUNCTIONS = {
    "exp(-8*x**2)": lambda x: np.exp(-8 * x**2),
    "-x*exp(-9*x**2)*5": lambda x: -5 * x * np.exp(-9 * x**2),
    "exp(-90*(x-0.03)**2)": lambda x: np.exp(-90 * (x - 0.03) ** 2),
    "exp(-5*(x+1))": lambda x: np.exp(-5 * (x + 1)),
    "1/(1+(30*(x-0.4))**2)": lambda x: 1 / (1 + (30 * (x - 0.4)) ** 2),
    "exp(-200*(x-0.5)**2)-exp(-99*(x+0.6)**2)/2": (
        lambda x: np.exp(-200 * (x - 0.5) ** 2) - np.exp(-99 * (x + 0.6) ** 2) / 2
    ),
    "exp(-40*(x-0.8)**2+3i*x)": lambda x: np.exp(-40 * (x - 0.8) ** 2 + 3j * x),
}


def t_count(block):
    return qaa.resources(block, clifford_t=True).clifford_t.t_count


def peak(n=16, **options):
    return qaa.polyeval(n, PEAK, domain=(-4, 4), **{"state": True, **MEASURING, **options})


@pytest.mark.parametrize("text", FUNCTIONS)
def test_every_kind_of_table_holds_the_function(text):
    problem = qaa.polyeval(7, text, domain=(-1, 1), state=True, method="table").problem
    search = states._Search(problem, Request(0.02, OBJECTIVES["t"]), problem.sampled.grid)
    target, checked = FUNCTIONS[text](np.arange(128) / 64 - 1), 0
    for table in search._tables():
        found = sorted(search._envelopes(table), key=lambda each: each[0])
        for _, spline, _ in found[:1]:
            _, block = search._built(spline, table)
            held = reference.block(qaa.to_qasm(block))
            assert np.abs(held - target).max() <= block.error_used + 1e-12 <= 0.02
            assert np.linalg.norm(held) == pytest.approx(block.held_norm())
            assert block.cost.rotations == 0
            checked += 1
    assert checked


@pytest.mark.parametrize("seed", range(3))
def test_unsorting_takes_each_value_to_its_own_place(seed):
    values = np.random.default_rng(seed).lognormal(0, 2, 64)
    in_order, rounds = sorted_roughly(values, 0.01)
    circuit, data = start(6)
    unsort(circuit, data, rounds)
    assert in_order[0] == values.max()
    for place, value in enumerate(in_order):
        bits = [place >> i & 1 for i in range(circuit.width)]
        for gate in (gate for gate in circuit.gates if gate.qubits):
            bits[gate.qubits[-1]] ^= all(bits[qubit] for qubit in gate.qubits[:-1])
        assert values[sum(bit << i for i, bit in enumerate(bits))] == value


@pytest.mark.parametrize("amplify", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_shuffled_density_is_sorted_and_within_its_length(amplify):
    weights = np.random.default_rng(1).permutation(np.arange(1.0, 61) ** -2)
    options = {"method": "bernstein", "minimize": "t", "amplify": amplify}
    block = qaa.stateprep(values=weights, density=True, epsilon=0.03, **options)
    assert amplify or "roughly sorted" in block.details[0]
    target = np.pad(np.sqrt(weights / weights.sum()), (0, 4))
    assert np.linalg.norm(reference.block(qaa.to_qasm(block)) - target) <= 0.03


def test_a_gaussian_takes_under_600_t_gates_a_success():
    block = qaa.polyeval(16, "gaussian", domain=(-4, 4), state=True, **MEASURING)
    assert t_count(block) / block.success_probability < 600


@pytest.mark.slow
@pytest.mark.parametrize("n", [16, 40])
def test_a_narrow_peak_takes_one_round(n):
    block = peak(n, amplify=True, method="bernstein")
    assert t_count(block) <= 2000
    assert qaa.simulate(block).passed


@pytest.mark.slow
def test_the_amplified_gaussian_is_checked_in_clifford_t():
    block = qaa.polyeval(16, "gaussian", domain=(-4, 4), state=True, amplify=True, **MEASURING)
    assert t_count(block) <= 1600
    assert qaa.simulate(qaa.to_qasm(block, dialect="clifford-t")).passed


@pytest.mark.slow
def test_a_thousand_weights_take_under_4000_t_gates():
    weights = np.random.default_rng(0).lognormal(0, 2, 1000)
    block = qaa.stateprep(values=weights, density=True, epsilon=1e-3, amplify=True, **MEASURING)
    assert t_count(block) <= 4000
    assert qaa.simulate(qaa.to_qasm(block, dialect="clifford-t")).passed


@pytest.mark.slow
def test_a_power_law_keeps_its_short_table_under_an_envelope():
    weights = 1 / np.arange(1, 1001)
    block = qaa.stateprep(values=weights, density=True, epsilon=1e-3, amplify=True, **MEASURING)
    assert t_count(block) <= 1400
    assert qaa.simulate(block).passed


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"state": False, "density": True}])
def test_a_wide_peak_with_a_gate_dropped_fails(options):
    lines = qaa.to_qasm(peak(24, uncompute="unitary", method="bernstein", **options)).splitlines()
    assert qaa.simulate("\n".join(lines)).passed
    gates = [i for i, line in enumerate(lines) if re.match(r"(h|sdg) (step|data)\[", line)]
    for at in random.Random(0).sample(gates, 3):
        assert not qaa.simulate("\n".join(lines[:at] + lines[at + 1 :])).passed


@pytest.mark.slow
def test_a_sampled_density_keeps_to_envelopes_that_its_fit_allows():
    options = {"density": True, "epsilon": 1e-4, "amplify": True, "method": "bernstein"}
    block = qaa.polyeval(21, "exp(-40*abs(x-0.2))", domain=(-1, 1), minimize="t", **options)
    assert block.details[-1].startswith("1 round") and block.cost.t <= 3200
