"""The Toeplitz inverse from Qiskit's parts: a sine transform, UCRYGate, and the transform back."""

import numpy as np
from qiskit import QuantumCircuit
from qiskit.synthesis import synth_qft_full

from benchmarks.peers import multiplexer
from benchmarks.peers.encoding import Amplitudes, Encoding


def solver(n: int, y: float, epsilon: float, *, fold: bool, carries: bool) -> Encoding:
    """The rows are extended to an odd ring of 2^(n+1), whose QFT is the sine transform.

    `fold` merges the frequencies j and -j, which halves the table for a second negation.
    `carries` spends n - 1 qubits to make a negation linear in n.
    """
    data, mirror, flag = list(range(n)), n, n + 1
    spare = list(range(n + 2, 2 * n + 1)) if carries else []
    forward = QuantumCircuit(n + 2 + len(spare), name="the sine-transform solver")
    frequency = sine_modes(forward, data, mirror, spare, fold=fold)

    modes = np.arange(2 ** len(frequency))
    # An odd ring has nothing at frequency 0, so its entry is free: repeat its neighbour's.
    modes[0] = 1
    values = 1 / (2 * y - 2 * np.cos(np.pi * modes / 2**n))
    norm = float(values.max())
    tolerance = epsilon * norm
    weights = {"cx": 1, "cp": 2, "rccx": 3}
    overhead = 2 * sum(weights.get(step.name, 0) for step in forward.data)
    eta = multiplexer.best_eta(values, tolerance, overhead)

    circuit = forward.compose(multiplexer.rotation(values, tolerance, eta), [*frequency, flag])
    circuit.compose(forward.inverse(), inplace=True)
    return Encoding(circuit, eta / norm, norm, lambda: values[1 : 2**n], tolerance, sine_transform)


def sine_modes(
    circuit: QuantumCircuit, data: list[int], mirror: int, spare: list[int], *, fold: bool
) -> list[int]:
    """Append the sine transform, and return the qubits of the frequency."""
    circuit.x(mirror)
    circuit.h(mirror)
    _negate(circuit, data, mirror, spare)
    frequency = _fourier(circuit, [*data, mirror])
    if fold:
        top = frequency.pop()
        _negate(circuit, frequency, top, spare)
    return frequency


def sine_transform(vector: Amplitudes) -> Amplitudes:
    ring = np.concatenate([[0], vector, [0], -vector[::-1]])
    return 1j * np.fft.fft(ring, norm="ortho")[1 : len(vector) + 1]


def _fourier(circuit: QuantumCircuit, bits: list[int]) -> list[int]:
    """The QFT with no swaps. Return the frequency's qubits, low bit first."""
    circuit.compose(synth_qft_full(len(bits), do_swaps=False), bits, inplace=True)
    return bits[::-1]


def _negate(circuit: QuantumCircuit, bits: list[int], control: int, spare: list[int]) -> None:
    """Where `control` is 1, complement the bits and add 1."""
    circuit.cx(control, bits)
    if spare:
        carry = [control, *spare]
        for i in range(len(spare)):
            circuit.rccx(carry[i], bits[i], carry[i + 1])
        for i in reversed(range(len(spare))):
            circuit.cx(carry[i + 1], bits[i + 1])
            circuit.rccx(carry[i], bits[i], carry[i + 1])
        circuit.cx(control, bits[0])
    else:
        transform = circuit.copy_empty_like()
        frequency = _fourier(transform, bits)
        circuit.compose(transform, inplace=True)
        for i, qubit in enumerate(frequency):
            circuit.cp(2 * np.pi * 2**i / 2 ** len(bits), control, qubit)
        circuit.compose(transform.inverse(), inplace=True)
