"""A routed circuit under its device's noise model."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.devices.models import backend
from qaa_cli.errors import QaaError
from qaa_cli.gates.to_qiskit import append
from qaa_cli.problems.base import check_count
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.verification import aer
from qaa_cli.verification.shots import spread
from qaa_cli.verification.statistics import ideal_amplitudes

_DENSITY_QUBITS = 10
_TRAJECTORY_WORK = 2**38  # shots × amplitudes × gates


def run_noisy(
    routed: Document, device: str, shots: int, seed: int
) -> tuple[Counter[int], float | None]:
    """Counts with readout error, and if the circuit is small the post-selected state's fidelity."""
    from qiskit_aer import AerSimulator

    check_count("the number of shots", shots, limits.SHOTS)
    gates = [gate for gate in routed.circuit.gates if gate.qubits]
    used = sorted({qubit for gate in gates for qubit in gate.qubits})
    limits.check("the number of qubits to simulate with noise", len(used), limits.NOISY_QUBITS)
    exact = len(used) <= _DENSITY_QUBITS
    if not exact:
        most = _TRAJECTORY_WORK // (2 ** len(used) * len(gates))
        limits.check(
            f"the number of noisy shots on {len(used)} qubits", shots, most, "lower --shots"
        )

    model = backend(device)
    circuit = aer.new_circuit(model.num_qubits, len(used))
    append(circuit, gates)
    if exact:
        circuit.save_density_matrix(used)
    circuit.measure(used, range(len(used)))
    method = "density_matrix" if exact else "statevector"
    simulator = AerSimulator.from_backend(model, method=method)
    result = simulator.run(circuit, shots=shots, seed_simulator=seed).result()
    if not result.success:
        raise QaaError(f"Aer could not run the noise model: {str(result.status)[:200]}")
    saved = result.data(0)
    counts = Counter({spread(int(key, 16), used): n for key, n in saved["counts"].items()})
    if not (exact and routed.header):
        return counts, None
    return counts, _fidelity(routed.header, used, np.asarray(saved["density_matrix"]))


def _fidelity(header: Header, used: list[int], density: Any) -> float | None:
    success = sum(bit << used.index(qubit) for qubit, bit in header.postselect.items() if bit)
    places = [used.index(qubit) for qubit in header.data]
    kept = [success | spread(row, places) for row in range(2 ** len(places))]
    branch = density[np.ix_(kept, kept)]
    rows, amplitudes = ideal_amplitudes(header)
    ideal = np.zeros(len(kept), complex)
    ideal[rows] = amplitudes
    weight = float(np.trace(branch).real * np.vdot(ideal, ideal).real)
    return float(np.vdot(ideal, branch @ ideal).real) / weight if weight else None
