"""A shift of the rows that turns back at both ends, as if off mirrors half a step beyond them.

One qubit holds the direction of travel, and a reflection flips it. With that qubit in |+⟩ the
circuit is the mean of the shifts up and down, with a Neumann wall at each end. In |−⟩ each
reflection also changes the sign, which gives the walls of `dirichlet-cell`.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from qaa_cli.circuit import Circuit, Qubits, inverse
from qaa_cli.gates.arithmetic.adders import (
    add,
    add_constant,
    align_to_top,
    decrement,
    flip_if_below,
)
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.problems.matrices import Axis


def direction_qubit(circuit: Circuit) -> int:
    (qubit,) = circuit.register("mirror", 1, "flag", "the direction of travel, which a wall flips")
    return qubit


def rows_of(axis: Axis) -> range:
    return range(axis.first, axis.last + 1)


def count_of(states: range) -> int:
    """Python's `len` fails on a range of 2^63 numbers or more."""
    return states.stop - states.start


def extra_distances(axis: Axis, states: range) -> tuple[int, int]:
    """What to add to the distance of a shift that turns at the low or the high end of `states`.

    The sum is the length of the way between the same two rows by the axis's true wall.
    """
    beyond = round(2 * axis.boundary.offset) - 1
    return beyond - 2 * (axis.first - states.start), beyond - 2 * (states.stop - 1 - axis.last)


def drop_other_states(circuit: Circuit, axis: Axis, data: Qubits, states: range) -> None:
    """Post-select away those of `states` that lie beyond the axis's last wall."""
    # A state on a Dirichlet wall cancels with its own image, so it may stay.
    last = axis.last | (axis.boundary.offset == 1)
    if axis.last + (axis.boundary.offset == 1) < states.stop - 1:
        keep_rows(circuit, data, 0, last)


@contextmanager
def reflecting_shift(
    circuit: Circuit,
    data: Qubits,
    states: range,
    *,
    distance: Qubits,
    carry: int | None,
    direction: int,
    periodic: bool = False,
    reflection_phase: float = 0.0,
) -> Iterator[None]:
    """Move the data by distance + carry within `states`: down if `direction` is set, else up.

    It takes 12 CX a bit for 2^n states from 0, 26 for 2^n from 1, and about 46 for any other
    number; each is less above the top bit of the distance. No other basis state enters `states`.
    Flipping `direction` inside the `with` moves the data on by the whole length of `states`.

    Args:
        circuit: The circuit to add to.
        data: The register that holds the row.
        states: The basis states to move among. They start at 0 or 1.
        distance: The register that says how far. With the carry, at most the number of states.
        carry: A qubit that adds 1 to the distance, if any.
        direction: A qubit that a reflection flips.
        periodic: Wrap round at the ends, and leave the direction as it is.
        reflection_phase: The phase that a reflection adds. It needs a distance of full width.
    """
    count = count_of(states)
    circuit.note("Number the rows in the direction of travel")
    if count.bit_count() == 1:
        low = data[: count.bit_length() - 1]
        with circuit.compute() as numbering:
            if states.start:
                decrement(circuit, data)
            circuit.each("cx", low, direction)
        circuit.note("Shift")
        moved = low if periodic else [*low, direction]
        add(circuit, moved, distance, carry, carry_phase=reflection_phase)
        yield
        circuit.uncompute(numbering, "Number the rows as before")
        return

    # At the top of the register, passing the end is a plain overflow.
    align_to_top(circuit, data, states, direction)
    # Only rows return it to 0, so it is a flag and not scratch.
    (passed,) = circuit.register("passed", 1, "flag", "the shift has passed an end")
    circuit.note("Shift")
    add(circuit, [*data, passed], distance, carry)
    if not periodic:
        circuit.add("cx", passed, direction)
        circuit.add("p", passed, angle=reflection_phase)
    circuit.note("Count from the bottom of the register, and forget the overflow")
    circuit.add("x", passed)
    add_constant(circuit, data, count, passed)
    circuit.add("x", passed)
    flip_if_below(circuit, data, distance, carry, passed)
    yield
    circuit.note("Number the rows as before")
    # The bottom of the register is the top of its complement, with the direction reversed.
    circuit.each("x", [*data, direction])
    first = len(circuit.gates)
    align_to_top(circuit, data, states, direction)
    circuit.gates[first:] = inverse(circuit.gates[first:])
    circuit.add("x", direction)
