"""The one place that starts Aer."""

from __future__ import annotations

from functools import cache
from typing import Any

from qaa_cli.errors import QaaError


@cache
def _simulator(method: str) -> Any:
    from qiskit_aer import AerSimulator

    # Circuits go in as they are: the transpiler drops small angles, and stops at 63 qubits.
    threads = 0 if method == "statevector" else 1  # small tensors gain nothing from threads
    # Aer's own guess at an MPS's memory is far too high, and we guard memory ourselves.
    return AerSimulator(
        method=method, enable_truncation=False, max_parallel_threads=threads, max_memory_mb=2**30
    )


def new_circuit(*sizes: int) -> Any:
    """An empty circuit that has Aer's `set_…` and `save_…` methods."""
    import qiskit_aer  # noqa: F401 (importing it adds them)
    from qiskit import QuantumCircuit

    return QuantumCircuit(*sizes)


def run(
    circuit: Any, method: str, *, shots: int = 1, seed: int = 0, **options: Any
) -> dict[str, Any]:
    """What the circuit saves or measures."""
    result = _simulator(method).run(circuit, shots=shots, seed_simulator=seed, **options).result()
    if not result.success:
        raise QaaError(f"Aer could not run the circuit: {str(result.results[0].status)[:200]}")
    return dict(result.data(0))
