"""A table as an observable is tested with no control."""

from dataclasses import replace

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import qaa_cli as qaa
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.half_turn import half_turn
from qaa_cli.estimation.quantities import built_expectation, expectation
from qaa_cli.estimation.schedule import GroverStage

X = np.arange(8) / 8
PSI = np.cos(5 * X)


@pytest.mark.parametrize("dialect", [None, "qasm3", "braket"])
@pytest.mark.parametrize("factor", [1, -2, 1j, 1 + 1j])
@pytest.mark.parametrize("state_method", ["mps", "fourier"])  # The second can fail.
def test_the_chance_of_the_good_outcome_gives_the_expectation(dialect, factor, state_method):
    state = qaa.polyeval(3, "cos(5*x)", state=True, method=state_method)
    observable = factor * qaa.polyeval(3, "abs(x - 0.3) - 0.4", method="table")
    if dialect:
        observable = qaa.read(qaa.to_qasm(observable, dialect=dialect))
    assert (half_turn(observable) is not None) == (factor in (1, -2))
    quantity = expectation(state, observable)
    circuit = to_qiskit(quantity.preparation.width, decompose(quantity.preparation))
    chance = Statevector(circuit).probabilities(quantity.good.qubits)[0]
    exact = np.real(factor) * PSI**2 @ (abs(X - 0.3) - 0.4)
    assert (2 * chance - 1) / quantity.scale == pytest.approx(exact, abs=2e-5)


def test_it_takes_the_cx_gates_of_the_table_alone():
    observable = qaa.polyeval(5, "max(0.7 - x, 0)", method="table")
    uniform = qaa.stateprep(values=np.ones(32))
    gates = expectation(uniform, observable).preparation.gates
    assert sum(len(gate.qubits) > 1 for gate in gates) == observable.cost.cx == 31


@pytest.mark.parametrize("seed", range(3))
def test_a_grover_step_runs_the_table_once(seed):
    weights, values = np.random.default_rng(seed).random(16), np.sin(np.arange(16) ** 2 + seed)
    state = qaa.stateprep(values=weights, density=True, method="mps")
    observable = qaa.polyeval(4, f"sin(x^2 + {seed})", domain=(0, 16), method="table")
    quantity = replace(built_expectation(state, observable, 0.0), question="expectation")
    circuits = GroverCircuits(quantity)
    assert circuits.cx_per_step < GroverCircuits(expectation(state, observable)).cx_per_step
    angle = np.arcsin(np.sqrt((1 + quantity.scale * np.average(values, weights=weights)) / 2))
    for rounds in range(4):
        gates = decompose(circuits.circuit(GroverStage(rounds, 1)))
        chance = Statevector(to_qiskit(circuits.width, gates)).probabilities([circuits.result])[1]
        assert chance == pytest.approx(np.sin((2 * rounds + 1) * angle) ** 2, abs=1e-4)
