"""Dense synthesis, on generic matrices and on those with repeated eigenvalues and zero blocks."""

import numpy as np
import pytest
from qiskit.quantum_info import Operator
from scipy.linalg import hadamard
from scipy.stats import ortho_group, unitary_group

from qaa_cli.circuit import Circuit
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.methods.mps.dense import DenseSynthesis, add_isometry
from qaa_cli.methods.mps.method import prepare_vector

MATRICES = {
    "complex": unitary_group.rvs(16, random_state=0),
    "real": ortho_group.rvs(16, random_state=0),
    "isometry": unitary_group.rvs(32, random_state=1)[:, :5],
    "shift": np.roll(np.eye(16), 1, axis=0),
    "Hadamard": hadamard(16) / 4,
    "Fourier": np.fft.fft(np.eye(16)) / 4,
    "nearly diagonal": np.linalg.qr(np.eye(16) + 1e-9 * ortho_group.rvs(16, random_state=2))[0],
}


def matrix_of(gates, size):
    return Operator(to_qiskit(size.bit_length() - 1, gates).reverse_bits()).data


@pytest.mark.parametrize("name", MATRICES)
def test_an_isometry_is_undone_up_to_its_phases(name):
    columns = MATRICES[name]
    gates, phases = DenseSynthesis(30, np.random.default_rng(0)).isometry(columns)
    undone = matrix_of(gates, len(columns)) @ columns
    assert np.abs(undone - np.eye(*columns.shape) * phases).max() < 1e-13


@pytest.mark.parametrize("group", [ortho_group, unitary_group])
@pytest.mark.parametrize("size, count", [(2, 2), (4, 1), (4, 4), (8, 3), (8, 8)])
def test_an_isometry_is_added_exactly(group, size, count):
    columns, bits = group.rvs(size, random_state=count)[:, :count], size.bit_length() - 1
    circuit = Circuit()
    add_isometry(circuit, range(bits), columns)
    made = Operator(to_qiskit(bits, circuit.gates)).data * np.exp(1j * circuit.phase)
    assert np.abs(made[:, :count] - columns).max() < 1e-13


@pytest.mark.parametrize(
    "values, error, most_cx",
    [
        ((-0.6 + 0.1j) ** np.arange(64), 0.0, 0),
        (np.sqrt(np.arange(64.0)), 0.05, 20),
        (np.eye(64)[3] - 2 * np.eye(64)[60], 0.0, 5),
        (np.array([3.0, -4.0]), 0.0, 0),
    ],
)
def test_weights_are_loaded_from_a_plain_vector(values, error, most_cx):
    prepared = prepare_vector(values, error)
    made = Operator(to_qiskit(len(values).bit_length() - 1, prepared.gates)).data[:, 0]
    made *= prepared.length * np.exp(1j * prepared.phase)
    assert np.linalg.norm(made - values) <= error + 1e-11
    assert prepared.cx <= most_cx


@pytest.mark.parametrize("qubits, cx", [(1, 0), (2, 1), (3, 3), (4, 7), (5, 15), (6, 32), (7, 73)])
def test_a_state_takes_about_the_predicted_cx(qubits, cx):
    vector = unitary_group.rvs(2**qubits, random_state=qubits)[0]
    synthesis = DenseSynthesis.for_qubits(qubits, is_complex=True)
    gates = synthesis.state(vector)
    assert np.linalg.norm((matrix_of(gates, len(vector)) @ vector)[1:]) < 1e-13
    assert synthesis.state_cx(qubits, 2 ** (qubits // 2)) == cx
    # A fit that fails twice is tried again with one more CX.
    assert cx <= sum(gate.name == "cx" for gate in gates) <= cx + 2
