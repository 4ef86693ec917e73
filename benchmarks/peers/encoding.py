"""Transpiling a peer's circuit, checking it against NumPy, and counting it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, qasm3, transpile
from qiskit.circuit import Instruction
from qiskit_aer import AerSimulator

from benchmarks.cost import SYNTHESIS_ERROR, Cost
from qaa_cli.circuit import Gate
from qaa_cli.costs.counting import count
from qaa_cli.problems.primitives import Cosine
from qaa_cli.qasm.document import Document, parse
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.t_gates import t_estimate

Reals = NDArray[np.float64]
Amplitudes = NDArray[np.complex128]

EXACT = 1e-9  # the error allowed to a circuit that claims to have none
SMALL = 4  # the n at which a construction is checked when its real size is too much
_MOST_WORK = 3e9  # gates times amplitudes, in one simulation
BASIS = ["cx", "h", "x", "rx", "ry", "rz"]


@dataclass(frozen=True)
class Encoding:
    """With every qubit but the low n at 0 before and after, `circuit` is scale × the target."""

    circuit: QuantumCircuit
    scale: float
    norm: float
    eigenvalues: Callable[[], Reals]  # of the target; lazy, since n may be 64
    tolerance: float = EXACT
    # Takes the target's eigenbasis to the computational one, and back.
    transform: Callable[[Amplitudes], Amplitudes] = np.asarray
    shows_toffolis: bool = True


def measure(n: int, *variants: Callable[[int], Encoding]) -> Cost:
    """The cost of the variant of least CX/η, checked at n if that is quick, and else at SMALL."""
    # Level 1 keeps every rotation that matters. Level 2 drops small ones, so it needs a check.
    built = [(build, encoding := build(n), _lower(encoding, 1)) for build in variants]
    build, encoding, safe = min(built, key=lambda option: _price(*option[1:]))
    if safe.size() * 2**safe.num_qubits <= _MOST_WORK:
        return checked_cost(encoding)
    small = build(SMALL)
    _first_correct(small, [_lower(small, 1)])
    return _count(encoding, safe, n)


def checked_cost(encoding: Encoding) -> Cost:
    """The cost of the cheapest transpilation that keeps the error. Exit if there is none."""
    circuits = [_lower(encoding, level) for level in (1, 2)]
    circuits.sort(key=lambda circuit: _price(encoding, circuit))
    n = max(len(encoding.eigenvalues()) - 1, 1).bit_length()
    return _count(encoding, _first_correct(encoding, circuits), n)


def matrix_cost(
    n: int, matrix: Callable[[int], Reals], encode: Callable[[Reals], tuple[QuantumCircuit, float]]
) -> Cost:
    """The same for any matrix of 2^n rows, which is checked on a random complex vector."""
    target = matrix(n)
    circuit, alpha = encode(target)
    norm = float(np.linalg.norm(target, 2))
    encoding = Encoding(circuit, 1 / alpha, norm, lambda: np.zeros(0), shows_toffolis=False)
    safe = _lower(encoding, 1)
    if n > SMALL and safe.size() * 2**safe.num_qubits > _MOST_WORK:
        matrix_cost(SMALL, matrix, encode)
        return _count(encoding, safe, n)
    given = np.exp(2j * np.pi * np.random.default_rng(0).random(2**n)) / np.sqrt(2**n)
    for lowered in sorted((safe, _lower(encoding, 2)), key=lambda each: _price(encoding, each)):
        if np.linalg.norm(alpha * _output(lowered, given) - target @ given) <= EXACT * norm:
            return _count(encoding, lowered, n)
    raise SystemExit(f"{encode.__name__} does not hold the matrix")


def _lower(encoding: Encoding, level: int) -> QuantumCircuit:
    return transpile(
        encoding.circuit,
        basis_gates=BASIS,
        optimization_level=level,
        qubits_initially_zero=False,  # the data qubits are an input, and not clean ancillas
        seed_transpiler=0,
    )


def _first_correct(encoding: Encoding, circuits: list[QuantumCircuit]) -> QuantumCircuit:
    for circuit in circuits:
        error = _error(encoding, circuit)
        if error <= encoding.tolerance:
            return circuit
    raise SystemExit(
        f"{encoding.circuit.name} is off by {error:.3g}, and may be by {encoding.tolerance:.3g}"
    )


def _error(encoding: Encoding, circuit: QuantumCircuit) -> float:
    """Run all eigenvectors at once, with random phases so that a leak between them shows too."""
    expected = encoding.eigenvalues()
    size = len(expected)
    weights = np.exp(2j * np.pi * np.random.default_rng(0).random(size)) / np.sqrt(size)
    found = encoding.transform(_output(circuit, encoding.transform(weights)))
    return float(np.abs(found / weights / encoding.scale - expected).max())


def _output(circuit: QuantumCircuit, given: Amplitudes) -> Amplitudes:
    """The post-selected amplitudes on the rows, for this input."""
    size = len(given)
    state = np.zeros(2**circuit.num_qubits, complex)
    # A matrix of 2^n - 1 rows leaves out basis state 0.
    rows = slice(size % 2, size + size % 2)
    state[rows] = given

    run = circuit.copy_empty_like()
    run.set_statevector(state)
    run.compose(circuit, inplace=True)
    # Setting the state may override a global phase, so that is applied afterwards.
    phase, run.global_phase = np.exp(1j * float(circuit.global_phase)), 0
    run.save_statevector()
    # One thread, since two that wait on each other crawl on a busy machine.
    simulator = AerSimulator(method="statevector", max_parallel_threads=1)
    result = simulator.run(run, shots=1, seed_simulator=0).result()
    return phase * np.asarray(result.get_statevector())[rows]


def _price(encoding: Encoding, lowered: QuantumCircuit) -> float:
    return sum(gate.name == "cx" for gate in _gates(lowered)) / (encoding.scale * encoding.norm)


def _count(encoding: Encoding, lowered: QuantumCircuit, n: int) -> Cost:
    """Rotations and T gates come from the counter behind `qaa resources`."""
    # The header tells the counter which qubits start and end in 0. Its target plays no part.
    ancillas = dict.fromkeys(range(n, lowered.num_qubits), 0)
    header = Header(Cosine(n), "peer", tuple(range(n)), ancillas, 1.0, 0.0)
    error = SYNTHESIS_ERROR if encoding.tolerance <= EXACT else encoding.tolerance * encoding.scale
    counted = count(Document(_program(lowered), header), error)
    toffolis = sum(gate.name in ("ccx", "rccx") for gate in _gates(encoding.circuit))
    return Cost(
        qubits=lowered.num_qubits,
        toffolis=toffolis if encoding.shows_toffolis else None,
        rotations=counted.rotations,
        cx=sum(gate.name == "cx" for gate in _gates(lowered)),
        eta=encoding.scale * encoding.norm,
        t=counted.t_estimate,
    )


def t_gates(lowered: QuantumCircuit, error: float) -> int:
    """The same counter's estimate for a circuit with no header."""
    return t_estimate(Document(_program(lowered), None), error).t


def _program(lowered: QuantumCircuit) -> Program:
    program = parse(qasm3.dumps(lowered, disable_constants=True)).program
    return program.with_gates([_without_noise(gate) for gate in program.circuit.gates])


def _without_noise(gate: Gate) -> Gate:
    """The transpiler's rounding must not turn a Clifford or a T gate into a rotation."""
    eighths = gate.angle / (np.pi / 4)
    is_whole = abs(eighths - round(eighths)) <= 1e-12
    return gate._replace(angle=round(eighths) * np.pi / 4) if is_whole else gate


def _gates(circuit: QuantumCircuit) -> Iterator[Instruction]:
    """Every gate, those that wait on a measurement included."""
    for step in circuit.data:
        if step.is_control_flow():
            for block in step.operation.blocks:
                yield from _gates(block)
        else:
            yield step.operation
