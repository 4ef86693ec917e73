"""A table as an observable is tested with no control."""

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import qaa_cli as qaa
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.estimation.half_turn import half_turn
from qaa_cli.estimation.quantities import expectation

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
