"""A short shift of the rows 1 to 2^n - 1 that bounces off the walls at 0 and 2^n. Ours.

It has the same effect as the shift of `ring.py`, but never negates the row. The flag `mirror` is
the direction of travel. A bounce flips it, and since it is in |−⟩ that gives the mirror image its
minus sign. The flag `wall` drops a shift that starts or ends on a wall.

The data is split into low bits, as many as the distance has, a pivot bit, and the high bits. The
high bits change by at most 1, so one chain of ANDs both carries into them and finds the walls. A
high bit then takes 11 CX in place of 23, and a low bit takes more.
"""

from __future__ import annotations

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import add, all_ones, flip_if_below
from qaa_cli.gates.arithmetic.mirror import mirror_qubit


def can_bounce(data_bits: int, distance_bits: int) -> bool:
    """Above the low bits, the data needs a pivot bit and at least one high bit."""
    return 1 <= distance_bits <= data_bits - 2


def bounce(circuit: Circuit, data: Qubits, distance: Qubits, carry: int) -> None:
    """Move by distance + carry, up or down. See `can_bounce` for the widths."""
    low, (pivot, *high) = data[: len(distance)], data[len(distance) :]
    with circuit.compute() as direction:
        down = mirror_qubit(circuit)
    (on_wall,) = circuit.register("wall", 1, "flag", "the shift starts or ends on a wall")
    (overflow,) = circuit.register("leaves", 1, "flag", "the shift carries out of the low bits")

    circuit.note("Find whether the high bits are all alike, as they are next to a wall")
    circuit.each("cx", high, pivot)
    circuit.each("x", high)
    with circuit.scratch(1) as (into_high,):
        with all_ones(circuit, high, increment_by=into_high) as high_alike:
            circuit.each("x", [pivot, *low])
            with all_ones(circuit, [pivot, *low]) as zero:
                circuit.add("ccx", zero, high_alike, on_wall)
            circuit.each("x", [pivot, *low])
            circuit.note("Shift the low bits, counting in the direction of travel")
            circuit.each("cx", [pivot, *low], down)
            add(circuit, [*low, overflow], distance, carry)
            circuit.add("and", overflow, pivot, into_high)
            circuit.note("Bounce")
            with all_ones(circuit, [high_alike, into_high]) as bounces:
                _turn(circuit, low, down, bounces, [high_alike, pivot, overflow], on_wall)
            circuit.note("Carry into the high bits")
        circuit.add("unand", overflow, pivot, into_high)
    # After a bounce the direction has changed, so this takes the high bits back where they were.
    circuit.add("cx", down, pivot)
    circuit.each("x", high)
    circuit.each("cx", high, pivot)
    circuit.add("cx", overflow, pivot)
    circuit.note("Forget the carry")
    flip_if_below(circuit, low, distance, carry, overflow)
    circuit.each("cx", low, down)
    circuit.uncompute(direction)


def _turn(
    circuit: Circuit, low: Qubits, down: int, bounces: int, at_wall: Qubits, on_wall: int
) -> None:
    """Turn round where `bounces` is set, and flag a shift that has ended on a wall.

    Going up, a wall is reached when the low bits are 0 and all of `at_wall` are set. The last of
    those is the overflow, which is clear when a wall is reached going down.
    """
    with circuit.compute() as complement:
        circuit.each("cx", low, down)
        circuit.each("x", low)
    with all_ones(circuit, low, increment_by=bounces) as zero:
        circuit.add("cx", down, at_wall[-1])
        with all_ones(circuit, at_wall) as arrives:
            circuit.add("ccx", zero, arrives, on_wall)
        circuit.add("cx", down, at_wall[-1])
    circuit.uncompute(complement)
    circuit.add("cx", bounces, down)
