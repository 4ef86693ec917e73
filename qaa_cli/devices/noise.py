"""A routed circuit under its device's noise model."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import touched
from qaa_cli.circuit.to_qiskit import append
from qaa_cli.devices.models import backend, part_of
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import check_count
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.simulation import aer
from qaa_cli.simulation.statevector import spread
from qaa_cli.verification.counts.shots import compact, read_outcomes
from qaa_cli.verification.counts.statistics import (
    Noise,
    ideal_amplitudes,
    judge_counts,
    noise_of_model,
)

DENSITY_QUBITS = 10
# To measure the noise: shots from one density matrix, and shots that are each a run of their own.
_EXACT_SHOTS, _SINGLE_SHOTS = 100_000, 3000


def run_noisy(
    routed: Document, device: str, shots: int, seed: int
) -> tuple[Counter[int], float | None]:
    """Counts with readout error, and if the circuit is small the post-selected state's fidelity."""
    check_count("the number of shots", shots, limits.SHOTS)
    gates, used = compact(routed.circuit.gates)
    exact, most = _reach(routed)
    limits.check(f"the number of noisy shots on {len(used)} qubits", shots, most, "lower --shots")

    # The bits that are measured midway come after one for each qubit.
    midway = range(routed.program.bits if routed.program.dynamic else 0)
    circuit = aer.new_circuit(len(used), len(used) + len(midway))
    append(circuit, (g if g.bit is None else g._replace(bit=len(used) + g.bit) for g in gates))
    if exact:
        circuit.save_density_matrix()
    circuit.measure(range(len(used)), range(len(used)))
    method = "density_matrix" if exact else "statevector"
    saved = aer.run(circuit, method, shots=shots, seed=seed, noise_model=model_on(device, used))
    counts = read_outcomes(saved["counts"], [*used, *(routed.circuit.width + b for b in midway)])
    if not (exact and routed.header):
        return counts, None
    return counts, _fidelity(routed.header, used, np.asarray(saved["density_matrix"]))


def _reach(routed: Document) -> tuple[bool, int]:
    """Whether one density matrix serves for all shots, and the most shots that can be run."""
    used = len(touched(routed.circuit.gates))
    limits.check("the number of qubits to simulate with noise", used, limits.NOISY_QUBITS)
    if used <= DENSITY_QUBITS and not routed.program.dynamic:
        return True, limits.SHOTS
    return False, limits.NOISY_WORK // (2**used * len(routed.circuit.gates))


def modelled_noise(routed: Document, device: str) -> Noise:
    """How far the model's noise moves a state's counts, with a margin."""
    exact, most = _reach(routed)
    shots = _EXACT_SHOTS if exact else max(min(_SINGLE_SHOTS, most), 1)
    verdict = judge_counts(routed.require_header(), run_noisy(routed, device, shots, seed=0)[0])
    if verdict.too_few_shots:
        raise QaaError(
            f"{shots:,} shots under the noise of {device} are too few to measure that noise on "
            "this circuit; give an allowance with --noise"
        )
    return noise_of_model(verdict)


def model_on(device: str, used: list[int]) -> Any:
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


def depolarising(error: float) -> Any:
    """Aer's model in which each CX leaves its two qubits fully mixed with this chance."""
    from qiskit_aer.noise import NoiseModel, depolarizing_error

    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(error, 2), "cx")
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
