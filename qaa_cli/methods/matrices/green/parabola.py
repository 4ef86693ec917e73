"""A⁻¹ for |y| = 1 with no rotations, or only a few on single coins. Ours.

Between walls, a shift by the number of rows less z has a weight in proportion to z², plus any
constant. With N = 2^w and u = 2z/N - 1, take u·(u + 2). Let t be how far z is into its half of the
range, from 0 to 1. The weight is |u|·(2 + t) in the upper half, and -|u|·(1 + t) in the lower.

So there are five terms, and each draws z with a density in proportion to |u|, at no loss. Two of
them then multiply the amplitude by t. Four coins give each term the chance 3/16. So η is 6/π².

The flags `shift` and `side` add up to z within its half. Where the parabola also needs z or 1, the
coins `term` choose those, with a uniform z.

The narrow form takes z uniformly. A cascade multiplies the amplitude by ξ = z/N, and two cascades
on the same links, with a reflection between them, multiply it by 2ξ² - 1. So η is 4/π².
"""

from __future__ import annotations

import math
from itertools import pairwise

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.cascade import multiply_by_number, new_links, toss_if
from qaa_cli.gates.arithmetic.adders import all_ones
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.methods.matrices.green.sinusoid import make_y_positive, smooth_image
from qaa_cli.methods.matrices.shifts.line import both_ways, rows_of, shift
from qaa_cli.methods.matrices.shifts.pairs import turns_early
from qaa_cli.methods.matrices.shifts.ring import fills_ring, shift_on_ring
from qaa_cli.problems.matrices import Axis


def append_parabola(circuit: Circuit, axis: Axis, data: Qubits, *, narrow: bool) -> float:
    """Multiply the data by a scale times the inverse or the pseudo-inverse; return the scale."""
    length = axis.size + 1 if fills_ring(axis) else axis.size
    width = max((length - 1).bit_length(), 1)
    low = circuit.register("shift", width - 1, "flag", "how far short of a whole length to shift")
    (carry,) = circuit.register("side", 1, "flag", "adds 1 to the distance")
    square, linear, constant = _term_weights(axis, 2**width, narrow=narrow)

    start = len(circuit.gates)
    first, second = _choose_term(circuit, square, linear, abs(constant))
    choice = circuit.gates[start:]
    with circuit.compute() as signs:
        make_y_positive(circuit, axis, data)
    circuit.note("Weight each shift by a parabola")
    if narrow:
        top, drawing = _by_two_cascades(circuit, [carry, *low], first, second)
    else:
        top, drawing = _by_triangle(circuit, [carry, *low], first, second, is_alone=not constant)
    if constant < 0:
        circuit.add("z", first)
        circuit.phase += math.pi
    distance = [*low, top]
    keep_rows(circuit, distance, 0, length - 1)
    if fills_ring(axis):
        with circuit.compute() as complement:
            circuit.each("x", [*distance, carry])
        with both_ways(circuit) as backward:
            shift_on_ring(circuit, data, distance, backward, carry)
        circuit.uncompute(complement)
    else:
        _shift_between_walls(circuit, axis, data, distance, carry, second if linear else None)
    circuit.uncompute([*choice, *signs, *drawing], "Add the shifts up")
    if axis.diagonal < 0:
        circuit.phase += math.pi
    return abs(axis.off_diagonal) * axis.ring / (1 << width) / (square + linear + abs(constant))


def _by_triangle(
    circuit: Circuit, bits: Qubits, first: int, second: int, *, is_alone: bool
) -> tuple[int, list[Gate]]:
    """Draw z and weight it. Returns its top bit, and the gates to undo once it has been used."""
    start = len(circuit.gates)
    lower, sloped, lost = _choose_part(circuit, first, second)
    with circuit.compute():
        _draw_triangle(circuit, bits, None if is_alone else second)
        circuit.each("cx", bits, lower)
    drawing = circuit.gates[start:]
    circuit.add("cx", lost, *circuit.register("lost", 1, "flag", "the coins chose no term"))
    circuit.add("cz", second, lower)
    links = new_links(circuit, len(bits))  # so the carry and the lowest bit both count 1
    multiply_by_number(circuit, bits, signed=False, root=sloped, links=links)
    with circuit.compute() as upper:
        circuit.add("x", lower)
    return lower, [*drawing, *upper]


def _by_two_cascades(
    circuit: Circuit, bits: Qubits, first: int, second: int
) -> tuple[int, list[Gate]]:
    """The same in the narrow form."""
    (top,) = circuit.register("shift", 1, "flag", "")
    with circuit.compute() as drawing:
        circuit.each("h", [*bits, top])
    links = new_links(circuit, len(bits) + 1)
    multiply_by_number(circuit, [*bits, top], signed=False, root=first, links=links)
    circuit.each("x", links)
    with all_ones(circuit, links[:-1]) as zero:
        circuit.add("cz", zero, links[-1])
    circuit.each("x", links)
    circuit.phase += math.pi
    multiply_by_number(circuit, [*bits, top], signed=False, root=second, links=links)
    return top, drawing


def _term_weights(axis: Axis, count: int, *, narrow: bool) -> tuple[float, float, float]:
    """The weights of 3ξ² - 3/4 or of 2ξ² - 1, then of ξ and of 1, where ξ = z/count."""
    square, lowered = (count**2 / 2, count**2 / 2) if narrow else (count**2 / 3, count**2 / 4)
    if smooth_image(axis) > 0:  # for the pseudo-inverse the weights must add up to 0
        return square, 0.0, lowered - (axis.ring**2 + 2) / 12
    if turns_early(axis):
        # The walls are beyond the turns, so a shift that does not turn has (z + 1)².
        return square, 2.0 * count, 1.0
    return square, 0.0, 0.0


def _choose_term(
    circuit: Circuit, square: float, linear: float, constant: float
) -> tuple[int, int]:
    """A qubit that is set unless the term is the constant, and one that is set for the square.

    These gates are not marked as conjugating, since a controlled block must leave the qubits in 0.
    """
    if not constant:
        always = _work_qubit(circuit)
        circuit.add("x", always)
        return always, always
    first = _coin(circuit, square + linear, constant)
    if not linear:
        return first, first
    second = _work_qubit(circuit)
    circuit.add("and", first, _coin(circuit, square, linear), second)
    return first, second


def _coin(circuit: Circuit, odds_of_one: float, odds_of_zero: float) -> int:
    (coin,) = circuit.register("term", 1, "flag", "picks a term of the parabola")
    circuit.add("ry", coin, angle=2 * math.atan(math.sqrt(odds_of_zero / odds_of_one)))
    circuit.add("x", coin)
    return coin


def _choose_part(circuit: Circuit, first: int, second: int) -> tuple[int, int, int]:
    """Qubits that say: z is in the lower half; multiply by t; the run is to fail.

    Two coins pick the half, and 1 or t. For the square, two more overrule them a quarter of the
    time, with the upper half's second 1. A quarter of that is dropped, which leaves 3/16 for each.
    """

    def both(a: int, b: int) -> int:
        circuit.add("and", a, b, result := _work_qubit(circuit))
        return result

    half, slope, *rare = coins = circuit.register("part", 4, "flag", "picks a part of the term")
    with circuit.compute():
        circuit.each("h", coins)
        overruled = both(*rare)
    overruled = both(second, overruled)
    circuit.add("cx", first, overruled)
    sloped = both(slope, overruled)
    circuit.add("cx", first, overruled)
    with circuit.compute():
        lower = both(half, overruled)
        lost = both(slope, lower)
        circuit.add("cx", half, lower)
        if first != second:  # The term ξ is the mean of t and of 1 in the upper half.
            circuit.add("cx", second, first)
            circuit.add("x", slope)
            circuit.add("cx", both(both(first, slope), lower), lost)
            circuit.add("x", slope)
            circuit.add("cx", second, first)
    return lower, sloped, lost


def _draw_triangle(circuit: Circuit, bits: Qubits, root: int | None) -> None:
    """Draw bits with a chance in proportion to their number, in which the lowest two count 1.

    A chain picks a bit by its weight, that bit is set, and the others are fair coins. Where a
    `root` is 0 they all are.
    """
    always = _work_qubit(circuit)
    circuit.add("x", always)
    chain = [always if root is None else root, *new_links(circuit, len(bits) - 1)]
    for link, following in pairwise(chain):
        if link == always:
            circuit.add("h", following)
        else:
            toss_if(circuit, [link], following)
    for at, bit in enumerate(reversed(bits)):
        toss_if(circuit, [always, *chain[at : at + 2]], bit)
        circuit.add("x", bit)


def _work_qubit(circuit: Circuit) -> int:
    return circuit.register("choice", 1, "work", "what the coins have chosen")[0]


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
