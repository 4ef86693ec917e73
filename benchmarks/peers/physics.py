"""Solutions of differential equations from Qiskit's parts, as states that qaa can estimate."""

from dataclasses import replace

import numpy as np
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit.library import DiagonalGate, StatePreparation
from qiskit.synthesis import synth_qft_full
from scipy.fft import dstn

import qaa_cli as qaa
from benchmarks.peers import multiplexer
from benchmarks.peers.encoding import Amplitudes, Reals, _without_noise
from benchmarks.peers.sine_solver import sine_modes
from qaa_cli.block import start
from qaa_cli.problems.stateprep import Values
from qaa_cli.qasm.document import parse


def plate(heat: Reals, epsilon: float) -> qaa.Block:
    """`StatePreparation` for each factor of the heat, and a `UCRYGate` between sine transforms."""
    n = len(heat).bit_length()
    axis = 4**n * (2 - 2 * np.cos(np.pi * np.arange(2**n).clip(1) / 2**n))
    values = 1 / np.add.outer(axis, axis)
    circuit = QuantumCircuit(3 * n + 2)
    forward, frequency = circuit.copy_empty_like(), []
    *spare, flag = range(2 * n + 2, 3 * n + 2)
    for i, line in enumerate((heat[0], heat[:, 0])):
        rows = list(range(i * n, (i + 1) * n))
        circuit.append(StatePreparation(np.append(0, line), normalize=True), rows)
        frequency += sine_modes(forward, rows, 2 * n + i, spare, fold=True)
    tolerance, overhead = epsilon * values.max(), 2 * _lower(forward).count_ops()["cx"]
    eta = multiplexer.best_eta(values.ravel(), tolerance, overhead)
    circuit.compose(forward, inplace=True)
    rotation = multiplexer.rotation(values.ravel(), tolerance, eta)
    circuit.compose(rotation, [*frequency, flag], inplace=True)
    circuit.compose(forward.inverse(), inplace=True)
    solution = dstn(values[1:, 1:] * dstn(heat, 1, norm="ortho"), 1, norm="ortho")
    unit = float(values.max() * np.linalg.norm(heat))
    return _state(circuit, np.pad(solution, (1, 0)).ravel(), eta / unit, epsilon * unit)


def on_ones(solver: QuantumCircuit, alpha: float, solution: Reals) -> qaa.Block:
    circuit = solver.copy_empty_like()
    circuit.h(range(len(solution).bit_length() - 1))
    return _state(circuit.compose(solver), solution, 1 / (alpha * np.sqrt(len(solution))))


def split_steps(
    packet: Amplitudes, potential: Amplitudes, free: Amplitudes, steps: int, later: Amplitudes
) -> qaa.Block:
    """`StatePreparation`, and in each step two `DiagonalGate`s and two QFTs with no swaps."""
    n = len(packet).bit_length() - 1
    circuit, transform = QuantumCircuit(n), synth_qft_full(n, do_swaps=False)
    circuit.append(StatePreparation(packet), range(n))
    for _ in range(steps):
        circuit.append(DiagonalGate(potential.tolist()), range(n))
        circuit.compose(transform, inplace=True)
        circuit.append(DiagonalGate(free.tolist()), range(n)[::-1])
        circuit.compose(transform.inverse(), inplace=True)
    return _state(circuit, later, 1.0)


def _lower(circuit: QuantumCircuit) -> QuantumCircuit:
    """Level 1 keeps every rotation that matters."""
    basis = ["cx", "h", "x", "rx", "ry", "rz"]
    return transpile(circuit, basis_gates=basis, optimization_level=1, seed_transpiler=0)


def _state(
    circuit: QuantumCircuit, target: Amplitudes, scale: float, error: float = 0.0
) -> qaa.Block:
    """The global phase is lost, which no magnitude and no expectation shows."""
    n = len(target).bit_length() - 1
    ours, _ = start(n)
    ours.register("flag", circuit.num_qubits - n, "flag", "")
    program = parse(qasm3.dumps(_lower(circuit), disable_constants=True)).program
    ours.extend(map(_without_noise, program.circuit.gates))
    block = qaa.Block(ours, Values(target, n), "peer", scale, 1.0)
    return replace(block, epsilon=error / block.error)
