"""The matrices of small gate lists, by Qiskit."""

from qiskit.quantum_info import Operator

from qaa_cli.circuit import RELATIVE_TOFFOLIS
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit

_CX = {"cx": 1, "cz": 1, "cry": 2, "crz": 2, "cp": 2, "swap": 3, "ccx": 6, "cswap": 8}
_CX |= dict.fromkeys(RELATIVE_TOFFOLIS, 3)


def unitary(width, gates, phase=0.0):
    return Operator(to_qiskit(width, gates, phase)).data


def on_data(circuit):
    """The matrix between states whose ancillas are 0."""
    size = 2 ** len(circuit.qubits("data"))
    return unitary(circuit.width, decompose(circuit), circuit.phase)[:size, :size]


def cx_count(gates):
    """The CX of `gates` before anything cancels; an `mcx` is taken to find qubits to borrow."""
    return sum(12 * len(g.qubits) - 30 if g.name == "mcx" else _CX.get(g.name, 0) for g in gates)
