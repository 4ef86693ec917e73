"""Gate lists as PennyLane operations."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import pennylane as qml

from qaa_cli.circuit import ROTATIONS, Gate

_GATES = {
    "h": qml.Hadamard,
    "x": qml.X,
    "y": qml.Y,
    "z": qml.Z,
    "s": qml.S,
    "sdg": lambda wires: qml.adjoint(qml.S(wires)),
    "t": qml.T,
    "tdg": lambda wires: qml.adjoint(qml.T(wires)),
    "cx": qml.CNOT,
    "cz": qml.CZ,
    "swap": qml.SWAP,
    "ccx": qml.Toffoli,
    "cswap": qml.CSWAP,
    "rx": qml.RX,
    "ry": qml.RY,
    "rz": qml.RZ,
    "p": qml.PhaseShift,
    "cp": qml.ControlledPhaseShift,
}


class QaaBlock(qml.operation.Operation):
    """e^(i·phase) × gates. It has no matrix of its own, so that devices run it gate by gate."""

    num_params = 0
    grad_method = None

    def __init__(
        self, wires: Sequence[Hashable], gates: tuple[Gate, ...], phase: float, **options: Any
    ) -> None:
        self._hyperparameters = {"gates": gates, "phase": phase}
        super().__init__(wires=wires, **options)

    @staticmethod
    def compute_decomposition(
        wires: Sequence[Hashable], gates: tuple[Gate, ...], phase: float
    ) -> list[Any]:
        lowest_first = list(wires)[::-1]
        # PennyLane's global phase is e^(-iφ).
        operations = [qml.GlobalPhase(-phase, wires=wires[0])] if phase else []
        for gate in gates:
            angle = (gate.angle,) if gate.name in ROTATIONS else ()
            on = [lowest_first[qubit] for qubit in gate.qubits]
            operations.append(_GATES[gate.name](*angle, wires=on))
        return operations
