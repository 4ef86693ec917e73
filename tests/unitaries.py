"""The matrices of small gate lists, by Qiskit."""

from qiskit.quantum_info import Operator

from qaa_cli.gates.decompose import decompose
from qaa_cli.gates.to_qiskit import to_qiskit


def unitary(width, gates, phase=0.0):
    return Operator(to_qiskit(width, gates, phase)).data


def on_data(circuit):
    """The matrix between states whose ancillas are 0."""
    size = 2 ** len(circuit.qubits("data"))
    return unitary(circuit.width, decompose(circuit), circuit.phase)[:size, :size]
