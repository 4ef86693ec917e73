"""The circuits whose good outcome gives a quantity."""

import itertools

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import qaa_cli as qaa
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.estimation.quantities import overlap

X = np.arange(4) / 4
V = np.array([1, -2j, 0.5 + 1j, 3])
STATES = {
    "values": (lambda: qaa.stateprep(values=V), V),
    "flat file": (lambda: qaa.read(qaa.to_qasm(qaa.stateprep(values=V), dialect="qasm2")), V),
    "with a phase": (
        lambda: 1j * qaa.polyeval(2, "x - 1", state=True, method="table"),
        1j * (X - 1),
    ),
    "amplified": (lambda: qaa.polyeval(2, "x", state=True, method="table", amplify=True), X),
    "with adders": (lambda: qaa.toeplitz(2, 2, input=1, method="kernel"), np.r_[0, 15, 4, 1] / 56),
}


@pytest.mark.parametrize("first, second", list(itertools.permutations(STATES, 2)))
def test_the_chance_of_the_good_outcome_gives_the_overlap(first, second):
    (build_psi, psi), (build_phi, phi) = STATES[first], STATES[second]
    quantity = overlap(build_psi(), build_phi())
    circuit = to_qiskit(quantity.preparation.width, decompose(quantity.preparation))
    chance = Statevector(circuit).probabilities(quantity.good.qubits)[0]
    assert (2 * chance - 1) / quantity.scale == pytest.approx(np.vdot(phi, psi).real, abs=1e-5)


def test_an_overlap_of_vectors_controls_no_cx_gate():
    states = [qaa.stateprep(values=row) for row in np.random.default_rng(1).normal(size=(2, 16))]
    assert max(len(gate.qubits) for gate in overlap(*states).preparation.gates) == 2
