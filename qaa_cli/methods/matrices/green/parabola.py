"""A⁻¹ for |y| = 1 with no rotations, or only a few on single coins. Ours.

Between walls, a shift by the number of rows less z has a weight in proportion to z², plus any
constant. Take z uniformly below N = 2^w. A cascade multiplies the amplitude by ξ = z/N, and two
cascades with a reflection between them multiply it by 2ξ² - 1. So η is 4/π², twice what the plain
square gives.

The flags `shift` and `side` add up to z, and `link` is the cascade. Where the parabola also needs ξ
or 1, the coins `term` choose how many of the two cascades run.
"""

from __future__ import annotations

import math

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.cascade import multiply_by_number, new_links, toss_if
from qaa_cli.gates.arithmetic.adders import all_ones
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.methods.matrices.green.sinusoid import make_y_positive, smooth_image
from qaa_cli.methods.matrices.shifts.line import both_ways, rows_of, shift
from qaa_cli.methods.matrices.shifts.pairs import turns_early
from qaa_cli.methods.matrices.shifts.ring import fills_ring, shift_on_ring
from qaa_cli.problems.matrices import Axis


def append_parabola(circuit: Circuit, axis: Axis, data: Qubits) -> float:
    """Multiply the data by a scale times the inverse or the pseudo-inverse; return the scale."""
    length = axis.size + 1 if fills_ring(axis) else axis.size
    width = (length - 1).bit_length()
    distance = circuit.register("shift", width, "flag", "how far short of a whole length to shift")
    (carry,) = circuit.register("side", 1, "flag", "adds 1 to the distance")
    square, linear, constant = _term_weights(axis, 2**width)

    with circuit.compute() as setup:
        make_y_positive(circuit, axis, data)
        circuit.each("h", [*distance, carry])
    start = len(circuit.gates)
    first, second = _choose_term(circuit, square, linear, constant)
    choice = circuit.gates[start:]
    keep_rows(circuit, distance, 0, length - 1)
    circuit.note("Weight each shift by a parabola")
    links = new_links(circuit, width + 1)  # so the carry and the lowest bit both count 1
    multiply_by_number(circuit, [carry, *distance], signed=False, root=first, links=links)
    _reflect_about_zero(circuit, links)
    multiply_by_number(circuit, [carry, *distance], signed=False, root=second, links=links)
    if fills_ring(axis):
        with circuit.compute() as complement:
            circuit.each("x", [*distance, carry])
        with both_ways(circuit) as backward:
            shift_on_ring(circuit, data, distance, backward, carry)
        circuit.uncompute(complement)
    else:
        _shift_between_walls(circuit, axis, data, distance, carry, second if linear else None)
    circuit.uncompute([*setup, *choice], "Add the shifts up")
    if axis.diagonal < 0:
        circuit.phase += math.pi
    return abs(axis.off_diagonal) * axis.ring / (1 << width) / (square + linear + constant)


def _term_weights(axis: Axis, count: int) -> tuple[float, float, float]:
    """The weights of 2ξ² - 1, of ξ and of 1 in the parabola, where ξ = z/count."""
    square = count**2 / 2
    if smooth_image(axis) > 0:  # for the pseudo-inverse the weights must add up to 0
        return square, 0.0, square - (axis.ring**2 + 2) / 12
    if turns_early(axis):
        # The walls are beyond the turns, so a shift that does not turn has (z + 1)².
        return square, 2.0 * count, 1.0
    return square, 0.0, 0.0


def _choose_term(
    circuit: Circuit, square: float, linear: float, constant: float
) -> tuple[int | None, int | None]:
    """The qubits that start the two cascades, of which the square needs both. None means always.

    These gates are not marked as conjugating, since a controlled block must leave the qubits in 0.
    """
    if not constant:
        return None, None
    first = _coin(circuit, square + linear, constant)
    if not linear:
        return first, first
    (second,) = circuit.register("square", 1, "work", "the term is the square")
    circuit.add("and", first, _coin(circuit, square, linear), second)
    return first, second


def _coin(circuit: Circuit, odds_of_one: float, odds_of_zero: float) -> int:
    (coin,) = circuit.register("term", 1, "flag", "picks a term of the parabola")
    circuit.add("ry", coin, angle=2 * math.atan(math.sqrt(odds_of_zero / odds_of_one)))
    circuit.add("x", coin)
    return coin


def _reflect_about_zero(circuit: Circuit, qubits: Qubits) -> None:
    """Change the sign of every basis state but 0."""
    *others, last = qubits
    circuit.each("x", qubits)
    if others:
        with all_ones(circuit, others) as zero:
            circuit.add("cz", zero, last)
    else:
        circuit.add("z", last)
    circuit.each("x", qubits)
    circuit.phase += math.pi


def _shift_between_walls(
    circuit: Circuit, axis: Axis, data: Qubits, distance: Qubits, carry: int, may_turn: int | None
) -> None:
    """Where the qubit `may_turn` is 0, keep only the shifts that end in their first direction."""
    sign = None
    with circuit.compute() as toss:
        if may_turn is not None:  # a random sign cancels the shifts that turn
            (sign,) = circuit.register("sign", 1, "flag", "sets the sign of a turn")
            circuit.add("x", may_turn)
            toss_if(circuit, [may_turn], sign)
    with both_ways(circuit, smooth_image(axis), sign) as mirror:
        rows, lap = rows_of(axis), [Gate("x", (mirror,))]
        shift(circuit, data, rows, distance, mirror, overflow=mirror, carry=carry, midway=lap)
    circuit.uncompute(toss)
