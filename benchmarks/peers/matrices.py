"""Block encodings of a given matrix. Each peer returns a circuit, with the data lowest, and α.

Qrisp needs an older Qiskit and Unitaria a newer Python, so they run as scripts in environments of
their own, which `make bench` sets up in build/peers.
"""

import json
import subprocess
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import StatePreparation, UCRYGate, UnitaryGate

from benchmarks.peers.encoding import Reals

Encoded = tuple[QuantumCircuit, float]
ENVIRONMENTS = Path(__file__).parents[2] / "build" / "peers"


class NotInstalledError(Exception):
    """The peer's own environment is missing."""


def diagonals_of(band: Reals) -> dict[int, float]:
    first = {k: float(np.diagonal(band, k)[0]) for k in range(1 - len(band), len(band))}
    return {k: entry for k, entry in first.items() if entry}


def qiskit_shifts(band: Reals) -> Encoded:
    """`StatePreparation` of a distance and a sign, around one chain of relative-phase Toffolis."""
    n, diagonals = len(band).bit_length() - 1, diagonals_of(band)
    width = max(map(abs, diagonals)).bit_length()
    weights = np.zeros(2 << width)
    for k, entry in diagonals.items():
        weights[abs(k) + (k > 0) * 2**width] = entry
    alpha = float(np.abs(weights).sum())
    roots = np.sqrt(np.abs(weights) / alpha)

    circuit = QuantumCircuit(2 * n + width + 1, name="the sum of shifts")
    *distance, sign = flags = range(n, n + width + 1)
    spare = list(range(sign + 1, circuit.num_qubits))
    # Below the distance's top bit, each carry replaces one of its qubits. The last one overflows.
    carries = [distance[0], spare[0], *distance[1:], *spare[1 : n - width + 1]]
    circuit.append(StatePreparation(np.sign(weights) * roots), flags)
    circuit.cx(sign, range(n))
    for i in range(n):
        if 0 < i < width:
            circuit.cx(distance[i], [i, carries[i]])
        circuit.rccx(carries[i], i, carries[i + 1])
    for i in reversed(range(n)):
        if i < n - 1:
            circuit.rccx(carries[i], i, carries[i + 1])
        if 0 < i < width:
            circuit.cx(distance[i], carries[i])
        circuit.cx(carries[i], i)
    circuit.cx(sign, range(n))
    circuit.append(StatePreparation(roots).inverse(), flags)
    return circuit, alpha


def qiskit_svd(matrix: Reals) -> Encoded:
    """NumPy's singular vectors as two `UnitaryGate`s, around a `UCRYGate`."""
    n, (left, values, right) = len(matrix).bit_length() - 1, np.linalg.svd(matrix)
    circuit = QuantumCircuit(n + 1, name="the SVD")
    circuit.append(UnitaryGate(right), range(n))
    circuit.append(UCRYGate((2 * np.arccos(values / values[0])).tolist()), [n, *range(n)])
    circuit.append(UnitaryGate(left), range(n))
    return circuit, float(values[0])


def fable(matrix: Reals) -> Encoded:
    from fable import fable as encode

    peak = float(np.abs(matrix).max())
    circuit, alpha = encode(matrix / peak, 1e-14)
    return circuit, peak * alpha * len(matrix)


def qrisp(band: Reals) -> Encoded:
    found = _run("qrisp", band)
    circuit = qasm2.loads(found["qasm"], custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
    circuit.global_phase = found["phase"]
    return circuit, found["alpha"]


def unitaria(band: Reals) -> Encoded:
    from qiskit.circuit.library import get_standard_gate_name_mapping

    found, gates = _run("unitaria", band), get_standard_gate_name_mapping()
    circuit = QuantumCircuit(found["qubits"], name="Unitaria's sum")
    for name, angles, controls, targets in found["gates"]:
        gate = gates[name].base_class(*angles)
        if controls:
            gate = gate.control(len(controls), annotated=False)
        circuit.append(gate, [*controls, *targets])
    return circuit, found["alpha"]


def _run(peer: str, band: Reals) -> dict:
    if not (ENVIRONMENTS / peer / "installed").exists():
        raise NotInstalledError
    script = Path(__file__).with_name(f"{peer}_band.py")
    request = json.dumps([len(band).bit_length() - 1, list(diagonals_of(band).items())])
    command = [ENVIRONMENTS / peer / "bin" / "python", script, request]
    return json.loads(subprocess.check_output(command, text=True).splitlines()[-1])
