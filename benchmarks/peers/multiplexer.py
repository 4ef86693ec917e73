"""A table of amplitudes by Qiskit's UCRYGate, less the terms that the error can spare."""

import bisect

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import UCRYGate

from benchmarks.peers.encoding import Encoding, Reals

# Below η = 1 the angles are smoother, and need fewer terms.
ETAS = (1.0, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)


def table(values: Reals, tolerance: float, eta: float) -> Encoding:
    norm = float(np.abs(values).max())
    circuit = rotation(values, tolerance, eta)
    return Encoding(circuit, eta / norm, norm, lambda: values, tolerance)


def best_eta(values: Reals, tolerance: float, overhead: int = 0) -> float:
    """The η of least CX/η, in a circuit with `overhead` other CX."""

    def price(eta: float) -> float:
        terms = np.flatnonzero(_terms(values, tolerance, eta))
        # UCRYGate takes its terms in Gray-code order, with a CX for each bit that changes.
        steps = np.arange(len(values))
        gray = steps ^ (steps >> 1)
        walk = gray[np.isin(gray, terms)]
        cx = np.bitwise_count(np.append(walk, 0) ^ np.append(0, walk)).sum()
        return (int(cx) + overhead) / eta

    return min(ETAS, key=price)


def rotation(values: Reals, tolerance: float, eta: float) -> QuantumCircuit:
    """η·values/max|values| on the 0 of a new top qubit."""
    n = len(values).bit_length() - 1
    whole = UCRYGate(_walsh(_terms(values, tolerance, eta)).tolist()).definition.decompose()
    # Qiskit leaves out a zero rotation but not the CX around it. They share a target, so
    # between two rotations only the controls that occur an odd number of times remain.
    circuit = QuantumCircuit(n + 1, name="UCRYGate")
    controls: set[int] = set()
    for step in whole.data:
        if step.name == "cx":
            controls ^= {whole.find_bit(step.qubits[0]).index - 1}
        else:
            _flush(circuit, controls)
            circuit.ry(step.params[0], n)
    _flush(circuit, controls)
    return circuit


def _flush(circuit: QuantumCircuit, controls: set[int]) -> None:
    for control in sorted(controls):
        circuit.cx(control, circuit.num_qubits - 1)
    controls.clear()


def _terms(values: Reals, tolerance: float, eta: float) -> Reals:
    """The Walsh terms of the angles, with all but the fewest large ones set to 0."""
    norm = np.abs(values).max()
    terms = _walsh(2 * np.arccos(eta * (values / norm))) / len(values)
    rank = np.argsort(np.argsort(-np.abs(terms), kind="stable"))

    def enough(count: int) -> bool:
        amplitudes = np.cos(_walsh(terms * (rank < count)) / 2)
        return bool(np.abs(amplitudes * norm / eta - values).max() <= 0.99 * tolerance)

    return terms * (rank < bisect.bisect_left(range(len(values)), True, key=enough))


def _walsh(values: Reals) -> Reals:
    for _ in range(len(values).bit_length() - 1):
        even, odd = values[::2], values[1::2]
        values = np.concatenate([even + odd, even - odd])
    return values
