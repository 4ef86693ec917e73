"""Gate lists as Cirq circuits."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

import cirq

from qaa_cli.circuit import ROTATIONS, Gate, touched

_GATES = {
    "h": cirq.H,
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
    "cx": cirq.CX,
    "cz": cirq.CZ,
    "swap": cirq.SWAP,
    "ccx": cirq.CCX,
    "cswap": cirq.CSWAP,
    "rx": cirq.rx,
    "ry": cirq.ry,
    "rz": cirq.rz,
    "p": lambda angle: cirq.Z ** (angle / math.pi),
    "cp": lambda angle: cirq.CZ ** (angle / math.pi),
}


def to_cirq(width: int, gates: Sequence[Gate], phase: float) -> cirq.Circuit:
    qubits = cirq.LineQubit.range(width)[::-1]
    operations = [cirq.global_phase_operation(cmath.exp(1j * phase))] if phase else []
    # A Cirq circuit has only the qubits that its gates act on.
    operations += [cirq.I(qubits[idle]) for idle in sorted(set(range(width)) - touched(gates))]
    for gate in gates:
        native = _GATES[gate.name](gate.angle) if gate.name in ROTATIONS else _GATES[gate.name]
        operations.append(native.on(*(qubits[qubit] for qubit in gate.qubits)))
    return cirq.Circuit(operations)
