"""A short shift of the rows 1…2^n - 1 that bounces off the walls at 0 and 2^n.

This is a shift on the ring of `ring.py`, seen without ever negating the row. The mirror qubit is
the direction of travel; a bounce flips it, which in |−⟩ gives the image its minus sign. The high
bits change by at most 1, and one chain of ANDs serves both for that and for finding the walls. So
a high bit takes 11 CX and not 23, while a low bit takes more.
"""

from __future__ import annotations

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.adders import add, all_ones, flip_if_below
from qaa_cli.gates.sine import mirror_qubit


def can_bounce(data_bits: int, distance_bits: int) -> bool:
    return 1 <= distance_bits <= data_bits - 2


def bounce(circuit: Circuit, data: Qubits, distance: Qubits, extra: int) -> None:
    """Move by distance + extra, up or down. Needs two more data bits than distance bits."""
    low, (pivot, *high) = data[: len(distance)], data[len(distance) :]
    with circuit.compute() as direction:
        down = mirror_qubit(circuit)
    (on_wall,) = circuit.register("wall", 1, "flag", "the shift starts or ends on a wall")
    (leaves,) = circuit.register("leaves", 1, "flag", "the shift carries out of the low bits")

    circuit.note("Find whether the high bits are all alike, as they are next to a wall")
    circuit.each("cx", high, pivot)
    circuit.each("x", high)
    with circuit.scratch(1) as (ripples,):
        with all_ones(circuit, high, increment_by=ripples) as alike:
            _flip_if_zero(circuit, [pivot, *low], alike, on_wall)
            circuit.note("Shift the low bits, counting in the direction of travel")
            circuit.each("cx", [pivot, *low], down)
            add(circuit, [*low, leaves], distance, extra)
            circuit.add("and", leaves, pivot, ripples)
            _reflect(circuit, low, down, leaves, ripples, (alike, pivot), on_wall)
            circuit.note("Carry into the high bits")
        circuit.add("unand", leaves, pivot, ripples)
    # After a bounce the direction has changed, so this takes the high bits back where they were.
    circuit.add("cx", down, pivot)
    circuit.each("x", high)
    circuit.each("cx", high, pivot)
    circuit.add("cx", leaves, pivot)
    circuit.note("Forget the carry")
    flip_if_below(circuit, low, distance, extra, leaves)
    circuit.each("cx", low, down)
    circuit.uncompute(direction)


def _flip_if_zero(circuit: Circuit, bits: Qubits, control: int, flag: int) -> None:
    circuit.each("x", bits)
    with all_ones(circuit, bits) as zero:
        circuit.add("ccx", zero, control, flag)
    circuit.each("x", bits)


def _reflect(
    circuit: Circuit,
    low: Qubits,
    down: int,
    leaves: int,
    ripples: int,
    facing_wall: tuple[int, int],
    on_wall: int,
) -> None:
    """Turn round where the shift has passed a wall, and flag it where it has ended on one."""
    circuit.note("Bounce")
    alike = facing_wall[0]
    with all_ones(circuit, [alike, ripples]) as bounces:
        with circuit.compute() as complement:
            circuit.each("cx", low, down)
            circuit.each("x", low)
        with all_ones(circuit, low, increment_by=bounces) as zero:
            # Going up, a wall is reached with a carry; going down, without one.
            circuit.add("cx", down, leaves)
            with all_ones(circuit, [*facing_wall, leaves]) as arrives:
                circuit.add("ccx", zero, arrives, on_wall)
            circuit.add("cx", down, leaves)
        circuit.uncompute(complement)
        circuit.add("cx", bounces, down)
