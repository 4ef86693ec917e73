"""A function by Qiskit's PiecewiseChebyshevGate."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev
from qiskit import QuantumCircuit
from qiskit.circuit.library import IntegerComparatorGate, PiecewiseChebyshevGate
from qiskit.synthesis import synth_integer_comparator_2s

from benchmarks.peers.encoding import Encoding, Reals
from benchmarks.peers.multiplexer import ETAS

DEGREES = (1, 2)


def piecewise(f: Callable[[Reals], Reals], n: int, tolerance: float, degree: int) -> Encoding:
    """`f` takes a position in [0, 1]. η is chosen for the least pieces/η."""
    values = f(np.arange(2**n) / 2**n)
    norm = float(np.abs(values).max())

    def angle(eta: float) -> Callable[[Reals], Reals]:
        return lambda k: np.arcsin(np.clip(eta * f(k / 2**n) / norm, -1, 1))

    # A piece of one point still interpolates between points, so some η may have no pieces at all.
    options = {eta: _breakpoints(angle(eta), n, degree, eta * tolerance / norm) for eta in ETAS}
    eta = min((eta for eta in ETAS if options[eta]), key=lambda eta: (len(options[eta]) - 1) / eta)
    gate = PiecewiseChebyshevGate(angle(eta), n, degree, options[eta])
    circuit = _with_carries(gate, n)
    circuit.x(n)
    return Encoding(circuit, eta / norm, norm, lambda: values, tolerance, shows_toffolis=False)


def _with_carries(gate: PiecewiseChebyshevGate, n: int) -> QuantumCircuit:
    """The gate with n - 1 more qubits, which allow Qiskit's much cheaper comparator."""
    steps = gate.definition.decompose()
    circuit = QuantumCircuit(gate.num_qubits + n - 1, name="PiecewiseChebyshevGate")
    carries = range(gate.num_qubits, circuit.num_qubits)
    for step in steps.data:
        qubits = [steps.find_bit(qubit).index for qubit in step.qubits]
        if isinstance(step.operation, IntegerComparatorGate):
            comparator = synth_integer_comparator_2s(n, step.operation.value)
            circuit.compose(comparator, [*qubits, *carries], inplace=True)
        else:
            circuit.append(step.operation, qubits)
    return circuit


def _breakpoints(angle: Callable[[Reals], Reals], n: int, degree: int, error: float) -> list[int]:
    """Make each piece as long as the gate's own interpolation allows. Empty if that fails."""

    def fits(start: int, stop: int) -> bool:
        points = np.arange(start, stop, dtype=float)
        found = Chebyshev.interpolate(angle, degree, domain=[start, stop])(points)
        return bool(np.abs(np.sin(found) - np.sin(angle(points))).max() <= 0.99 * error)

    edges = [0]
    while (start := edges[-1]) < 2**n:
        stop = next((stop for stop in range(2**n, start, -1) if fits(start, stop)), None)
        if stop is None:
            return []
        edges.append(stop)
    return edges
