"""One shift of any number of rows, which wraps, turns back or fails where it passes an end. Ours.

Row i goes to i ± (distance + carry). The qubit `direction` complements the data before and after,
so one adder does both signs. The adder's overflow says that an end was passed:

- If it is dropped, the rows wrap round.
- If it flips a new flag, post-selection cuts off what leaves the rows.
- If it flips `direction`, the shift turns back off a mirror half a step beyond the end row. With
  that qubit in |+⟩ the mean of both directions has Neumann walls. In |−⟩ each turn also changes
  the sign, which gives the walls of `dirichlet-cell`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from qaa_cli.circuit import Circuit, Gate, Qubits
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
    return circuit.register("mirror", 1, "flag", "the direction of travel")[0]


@contextmanager
def both_ways(circuit: Circuit, wall_sign: int = 1, sign: int | None = None) -> Iterator[int]:
    """Take the mean of the body over both values of a new direction qubit.

    A turn is multiplied by `wall_sign`, and by -1 more where the qubit `sign` is set.
    """
    direction = direction_qubit(circuit)
    with circuit.compute() as both:
        if wall_sign < 0:
            circuit.add("x", direction)
        if sign is not None:
            circuit.add("cx", sign, direction)
        circuit.add("h", direction)
    yield direction
    circuit.uncompute(both)


def rows_of(axis: Axis) -> range:
    return range(axis.first, axis.last + 1)


def count_of(states: range) -> int:
    """Python's `len` fails on a range of 2^63 numbers or more."""
    return states.stop - states.start


def extra_distances(axis: Axis, states: range) -> tuple[int, int]:
    """What to add to the distance of a shift that turns at the low or the high end of `states`.

    The sum is the length of the way between the same two rows by the axis's true wall.
    """
    beyond = axis.half_steps_to_wall - 1
    return beyond - 2 * (axis.first - states.start), beyond - 2 * (states.stop - 1 - axis.last)


def drop_other_states(circuit: Circuit, axis: Axis, data: Qubits, states: range) -> None:
    """Post-select away those of `states` that lie beyond the axis's last wall."""
    harmless = last_kept = axis.last
    if axis.walls_on_grid:
        # A state on the wall cancels with its own image. An odd bound takes fewer gates.
        harmless, last_kept = axis.last + 1, axis.last | 1
    if harmless < states.stop - 1:
        keep_rows(circuit, data, 0, last_kept)


def shift(
    circuit: Circuit,
    data: Qubits,
    states: range,
    distance: Qubits,
    direction: int,
    overflow: int | None,
    *,
    carry: int | None = None,
    overflow_phase: float = 0.0,
    midway: Sequence[Gate] = (),
) -> None:
    """Move the data by distance + carry within `states`: down if `direction` is set, else up.

    It takes 12 CX a bit for 2^n states from 0, 26 for 2^n from 1, and about 46 for any other
    number; each is less above the top bit of the distance. No other basis state enters `states`.

    Args:
        circuit: The circuit to add to.
        data: The register that holds the row.
        states: The basis states to move among. They start at 0 or 1.
        distance: The register that says how far. With the carry, at most the number of states.
        direction: The qubit that says which way.
        overflow: The qubit to flip where the shift passes an end: none, a flag or `direction`.
        carry: A qubit that adds 1 to the distance, if any.
        overflow_phase: The phase that passing an end adds. It needs a distance of full width.
        midway: Gates to run before the rows are numbered as they were. Flipping `direction` there
            moves the data on by the whole length of `states`.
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
        moved = low if overflow is None else [*low, overflow]
        add(circuit, moved, distance, carry, carry_phase=overflow_phase)
        circuit.extend(midway)
        circuit.uncompute(numbering, "Number the rows as before")
        return

    # At the top of the register, passing the end is a plain overflow.
    align_to_top(circuit, data, states, direction)
    # Only rows return it to 0, so it is a flag and not scratch.
    (passed,) = circuit.register("passed", 1, "flag", "the shift has passed an end")
    circuit.note("Shift")
    add(circuit, [*data, passed], distance, carry)
    if overflow is not None:
        circuit.add("cx", passed, overflow)
        circuit.add("p", passed, angle=overflow_phase)
    circuit.note("Count from the bottom of the register, and forget the overflow")
    circuit.add("x", passed)
    add_constant(circuit, data, count, passed)
    circuit.add("x", passed)
    flip_if_below(circuit, data, distance, carry, passed)
    circuit.extend(midway)
    circuit.note("Number the rows as before")
    # The bottom of the register is the top of its complement, with the direction reversed.
    circuit.each("x", [*data, direction])
    with circuit.inverted():
        align_to_top(circuit, data, states, direction)
    circuit.add("x", direction)
