"""A routed circuit under its device's noise model."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.devices.models import backend, part_of
from qaa_cli.gates.to_qiskit import append
from qaa_cli.problems.base import check_count
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.simulation import aer
from qaa_cli.simulation.statevector import spread
from qaa_cli.verification.shots import compact, read_outcomes
from qaa_cli.verification.statistics import ideal_amplitudes

_DENSITY_QUBITS = 10


def run_noisy(
    routed: Document, device: str, shots: int, seed: int
) -> tuple[Counter[int], float | None]:
    """Counts with readout error, and if the circuit is small the post-selected state's fidelity."""
    check_count("the number of shots", shots, limits.SHOTS)
    gates, used = compact(routed.circuit.gates)
    limits.check("the number of qubits to simulate with noise", len(used), limits.NOISY_QUBITS)
    exact = len(used) <= _DENSITY_QUBITS
    if not exact:
        most = limits.NOISY_WORK // (2 ** len(used) * len(gates))
        limits.check(
            f"the number of noisy shots on {len(used)} qubits", shots, most, "lower --shots"
        )

    circuit = aer.new_circuit(len(used), len(used))
    append(circuit, gates)
    if exact:
        circuit.save_density_matrix()
    circuit.measure(range(len(used)), range(len(used)))
    method = "density_matrix" if exact else "statevector"
    saved = aer.run(circuit, method, shots=shots, seed=seed, noise_model=_noise(device, used))
    counts = read_outcomes(saved["counts"], used)
    if not (exact and routed.header):
        return counts, None
    return counts, _fidelity(routed.header, used, np.asarray(saved["density_matrix"]))


def _noise(device: str, used: list[int]) -> Any:
    """Aer's model of gate, relaxation and readout error, for these qubits only, which is quick."""
    from qiskit_aer.noise import NoiseModel
    from qiskit_aer.noise.device import basic_device_gate_errors, basic_device_readout_errors

    part = part_of(backend(device).target, used)
    model = NoiseModel(basis_gates=list(part.operation_names))
    for name, qubits, error in basic_device_gate_errors(target=part):
        model.add_quantum_error(error, name, qubits)
    for qubits, error in basic_device_readout_errors(target=part):
        model.add_readout_error(error, qubits)
    return model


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
