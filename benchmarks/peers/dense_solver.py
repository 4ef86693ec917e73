"""The inverse of a small matrix: NumPy's eigenvectors as a UnitaryGate, around a UCRYGate."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import UCRYGate, UnitaryGate

from benchmarks.peers.encoding import Encoding
from benchmarks.peers.sine_solver import sine_transform

MOST_BITS = 5  # the CX grow as 4^n, and at this size the other peers are far ahead


def solver(n: int, y: float, epsilon: float) -> Encoding:
    """The inverse of tridiag(-1, 2y, -1) on the basis states 1 to 2^n - 1, with one ancilla."""
    size = 2**n - 1
    matrix = 2 * y * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    eigenvalues, eigenvectors = np.linalg.eigh(matrix)
    values = 1 / eigenvalues
    norm = float(np.abs(values).max())
    basis = np.eye(2**n)
    basis[1:, 1:] = eigenvectors
    angles = 2 * np.arccos(np.append(0.0, values / norm))

    circuit = QuantumCircuit(n + 1, name="the dense solver")
    circuit.append(UnitaryGate(basis.T), range(n))
    circuit.append(UCRYGate(angles.tolist()), [n, *range(n)])
    circuit.append(UnitaryGate(basis), range(n))
    # The eigenvalues are in rising order, which is the order of the sine modes.
    return Encoding(circuit, 1 / norm, norm, lambda: values, epsilon * norm, sine_transform)
