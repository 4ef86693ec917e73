"""Shifting the rows around the ring on which the matrix is a convolution."""

from __future__ import annotations

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.adders import add_constant, add_modulo, decrement
from qaa_cli.gates.comparators import keep_rows
from qaa_cli.gates.sine import mirror_qubit
from qaa_cli.problems.matrices import Axis


def require_ring_shift(axis: Axis) -> None:
    if axis.boundary.image and not axis.first:
        raise NotApplicableError("it needs a ring, or Dirichlet rows that count from 1")


def shift(
    circuit: Circuit, axis: Axis, data: Qubits, distance: Qubits, carry: int, backward: int
) -> None:
    """Move by distance + carry, backward if that is set. The distance is less than the ring.

    Going backward is going forward on the reflected ring, so one adder does both.
    """
    if not axis.full:
        keep_rows(circuit, data, 0, axis.last)
    circuit.note("Lay the rows on a ring, reflected if the shift is backward")
    with circuit.compute() as layout:
        if not axis.boundary.image:
            ring = [*data]
            circuit.each("cx", data, backward)
            add_constant(circuit, ring, axis.size, backward)
        else:
            # Row i goes to ±i in two's complement: -i is the complement of i - 1.
            mirror = mirror_qubit(circuit)
            ring = [*data, mirror]
            decrement(circuit, data, mirror)
            circuit.add("cx", backward, mirror)
            circuit.each("cx", data, mirror)
            if not axis.full:
                add_constant(circuit, ring, axis.size + 1)
    circuit.note("Shift")
    add_modulo(circuit, ring, distance, carry, axis.ring)
    circuit.uncompute(layout, "Take the rows off the ring")
