"""Gate lists as Qiskit circuits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from qaa_cli.circuit import RELATIVE_TOFFOLIS, ROTATIONS, Gate

if TYPE_CHECKING:
    from qiskit import QuantumCircuit


def to_qiskit(width: int, gates: Iterable[Gate], phase: float = 0.0) -> QuantumCircuit:
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(width, global_phase=phase)
    append(circuit, gates)
    return circuit


def append(circuit: QuantumCircuit, gates: Iterable[Gate]) -> None:
    """Append `gates`. If any has a classical bit, `circuit` must have that bit too."""
    for gate in gates:
        if gate.name == "measure":
            circuit.measure(gate.qubits[0], gate.bit)
        elif gate.bit is not None:
            with circuit.if_test((circuit.clbits[gate.bit], True)):
                append(circuit, [gate._replace(bit=None)])
        elif gate.name == "mcx":
            circuit.mcx(list(gate.qubits[:-1]), gate.qubits[-1])
        elif gate.name in RELATIVE_TOFFOLIS:
            circuit.rccx(*gate.qubits)
        elif gate.name != "note":
            angle = (gate.angle,) if gate.name in ROTATIONS else ()
            getattr(circuit, gate.name)(*angle, *gate.qubits)
