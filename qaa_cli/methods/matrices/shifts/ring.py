"""A shift of the rows 1 to 2^n - 1 round a ring that also holds their negated images. Ours.

The flag `mirror` in |−⟩ turns row i into (|i⟩ - |-i⟩)/√2 on n + 1 qubits. A plain adder shifts that
ring, and the odd part of the result is the shift between Dirichlet walls at 0 and 2^n.
"""

from __future__ import annotations

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import add, decrement
from qaa_cli.gates.arithmetic.mirror import mirror_qubit
from qaa_cli.problems.matrices import Axis


def fills_ring(axis: Axis) -> bool:
    """Whether the rows are 1 to 2^n - 1, so that the ring is a register of n + 1 qubits."""
    return axis.first == 1 and axis.full


def shift_on_ring(
    circuit: Circuit, data: Qubits, distance: Qubits, backward: int, carry: int | None = None
) -> None:
    """Move by distance + carry, backward if that qubit is set. It takes 23 CX a bit, or 26.

    Going backward is going forward on the reflected ring, so one adder does both.
    """
    circuit.note("Lay the rows on a ring, reflected if the shift is backward")
    with circuit.compute() as layout:
        # Row i goes to ±i in two's complement, where -i is the complement of i - 1.
        mirror = mirror_qubit(circuit)
        decrement(circuit, data, mirror)
        circuit.add("cx", backward, mirror)
        circuit.each("cx", data, mirror)
    circuit.note("Shift")
    add(circuit, [*data, mirror], distance, carry)
    circuit.uncompute(layout, "Take the rows off the ring")
