"""The one place that starts Aer."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array

# Aer's own guess at the memory of an MPS is far too high, and we guard memory ourselves. Aer
# divides this figure into a 32-bit integer, so it must stay well below 2^31.
_NO_MEMORY_LIMIT_MB = 2**29


@cache
def _simulator(method: str) -> Any:
    from qiskit_aer import AerSimulator

    # Circuits go in as they are: the transpiler drops small angles, and stops at 63 qubits.
    return AerSimulator(
        method=method,
        enable_truncation=False,
        max_parallel_threads=0 if method == "statevector" else 1,  # small tensors gain nothing
        max_memory_mb=_NO_MEMORY_LIMIT_MB,
    )


@cache
def _qubit(index: int) -> Any:
    """All our circuits share their qubits, so that an instruction can serve in any of them."""
    from qiskit.circuit import Qubit

    return Qubit()


def new_circuit(qubits: int, bits: int = 0) -> Any:
    """An empty circuit that has Aer's `set_…` and `save_…` methods."""
    import qiskit_aer  # noqa: F401 (importing it adds them)
    from qiskit import ClassicalRegister, QuantumCircuit

    registers = [ClassicalRegister(bits, "c")] if bits else []
    return QuantumCircuit([_qubit(i) for i in range(qubits)], *registers)


def instruction(matrix: Array, qubits: Sequence[int]) -> Any:
    """A matrix on qubits, of which the first is lowest, with no check that it is unitary."""
    from qiskit.circuit import CircuitInstruction, Instruction

    if len(qubits) == 1 and matrix[1, 1] == 1 and matrix[0, 0] in (1j, -1j):
        # Aer 0.18 has a shortcut for diag(±i, 1) that gives a wrong state. This goes round it.
        matrix = matrix + np.diag([0, 1e-300j])
    operation = Instruction("unitary", len(qubits), 0, [matrix])
    return CircuitInstruction(operation, [_qubit(qubit) for qubit in qubits])


def extend(circuit: Any, instructions: Iterable[Any]) -> None:
    for each in instructions:
        circuit._append(each)  # Qiskit documents this as the fast path


def run(
    circuit: Any, method: str, *, shots: int = 1, seed: int = 0, **options: Any
) -> dict[str, Any]:
    """What the circuit saves or measures."""
    # Aer seeds shot k with seed + k, so nearby seeds would share nearly all their shots.
    hashed = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) >> 2
    job = _simulator(method).run(circuit, shots=shots, seed_simulator=hashed, **options)
    result = job.result()
    if not result.success:
        raise QaaError(f"Aer could not run the circuit: {str(result.status)[:200]}")
    return dict(result.data(0))
