"""A short shift of the rows 1 to 2^n - 1 that bounces off the walls at 0 and 2^n.

It has the same effect as the shift of `ring.py`, but never negates the row. The mirror qubit is
the direction of travel. A bounce flips it, and since it is in |−⟩ that gives the mirror image its
minus sign. The high bits change by at most 1, so one chain of ANDs both carries into them and
finds the walls. A high bit then takes 11 CX in place of 23, and a low bit takes more.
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
            _flip_if_zero(circuit, [pivot, *low], high_alike, on_wall)
            circuit.note("Shift the low bits, counting in the direction of travel")
            circuit.each("cx", [pivot, *low], down)
            add(circuit, [*low, overflow], distance, carry)
            circuit.add("and", overflow, pivot, into_high)
            _reflect(circuit, low, down, overflow, into_high, (high_alike, pivot), on_wall)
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


def _flip_if_zero(circuit: Circuit, register: Qubits, control: int, flag: int) -> None:
    circuit.each("x", register)
    with all_ones(circuit, register) as zero:
        circuit.add("ccx", zero, control, flag)
    circuit.each("x", register)


def _reflect(
    circuit: Circuit,
    low: Qubits,
    down: int,
    overflow: int,
    into_high: int,
    facing_wall: tuple[int, int],
    on_wall: int,
) -> None:
    """Turn round where the shift has passed a wall, and flag it where it has ended on one."""
    circuit.note("Bounce")
    high_alike = facing_wall[0]
    with all_ones(circuit, [high_alike, into_high]) as bounces:
        with circuit.compute() as complement:
            circuit.each("cx", low, down)
            circuit.each("x", low)
        with all_ones(circuit, low, increment_by=bounces) as zero:
            # Going up, a wall is reached with a carry; going down, without one.
            circuit.add("cx", down, overflow)
            with all_ones(circuit, [*facing_wall, overflow]) as arrives:
                circuit.add("ccx", zero, arrives, on_wall)
            circuit.add("cx", down, overflow)
        circuit.uncompute(complement)
        circuit.add("cx", bounces, down)
