"""A⁻¹ as a weighted sum of shifts, for |y| > 1. O(n) gates and no Fourier transform. Ours.

With r = e^-arcosh|y|, 1/(2y - 2cos θ) is in proportion to Σ r^|d| e^(idθ), so the sum can be cut
after a power of two of terms each way. The flags `shift` hold a distance k with the weight r^k, and
the flag `side`, of weights 1 : r, chooses between d = k and d = -k - 1. See `images.py`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from qaa_cli.block import Block, identity
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.fourier.phases import controlled_phases
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green.images import Images, powers_of_r
from qaa_cli.methods.matrices.shifts.bounce import bounce, can_bounce
from qaa_cli.methods.matrices.shifts.line import count_of, rows_of
from qaa_cli.methods.matrices.shifts.ring import fills_ring, shift_on_ring
from qaa_cli.methods.matrices.spectral import inverted_axis, start_rows
from qaa_cli.problems.matrices import Axis, OfMatrix, Spectrum

Move = Callable[[Circuit, Qubits, Qubits, int], None]  # circuit, data, distance, side

# Shifting 2^n - 1 rows together with one wall takes far fewer gates, but divides η by |y|.
_LARGEST_Y_WITH_WALL = 1.25


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = inverted_axis(problem)
    if axis.gap <= 0:
        raise NotApplicableError("it needs |y| > 1, that is |diagonal| > 2|off-diagonal|")
    neglected = 2 * abs(axis.off_diagonal / axis.diagonal)
    if neglected <= request.tolerance:
        scalar = replace(identity(problem.bits) / axis.diagonal, problem=problem, method="kernel")
        yield replace(scalar, epsilon=request.epsilon, error_used=neglected)
    elif isinstance(problem, Spectrum):
        yield _reciprocal(problem, request)
    else:
        yield from _inverses(problem, request)


def _terms_needed(axis: Axis, error: float) -> int:
    """The least power of two at which the sum can be cut, each way, within this share of ‖A⁻¹‖."""
    steps = math.log(axis.smallest / axis.gap / error) / axis.decay
    return int(2 ** max(math.ceil(math.log2(steps)), 0))


def _error_of_cut(axis: Axis, count: int) -> float:
    """Cutting the sum at `count` terms each way loses r^count of Σ|weights|, which is 1/gap."""
    return math.exp(-axis.decay * count) * axis.smallest / axis.gap


def _inverses(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = inverted_axis(problem)
    request.must_beat(Cost(cx=7 * (axis.bits - 1)), axis.smallest)  # a bare increment
    if not fills_ring(axis):
        yield _images(problem, request, rows_of(axis))
    else:
        count = min(_terms_needed(axis, request.tolerance), axis.ring)
        error = 0.0 if count == axis.ring else _error_of_cut(axis, count)
        yield replace(_on_ring(problem, request, count, _round_the_ring), error_used=error)
        if can_bounce(axis.bits, count.bit_length() - 1) and not request.save_qubits:
            yield replace(_on_ring(problem, request, count, bounce), error_used=error)
    one_row_short = axis.walls_on_grid and axis.size == 2**axis.bits - 1
    if one_row_short and math.cosh(axis.decay) <= _LARGEST_Y_WITH_WALL:
        yield _images(problem, request, range(2**axis.bits))


def _round_the_ring(circuit: Circuit, data: Qubits, distance: Qubits, side: int) -> None:
    shift_on_ring(circuit, data, distance, backward=side, carry=side)


def _images(problem: OfMatrix, request: Request, states: range) -> Block:
    axis = inverted_axis(problem)
    # With a wall among the states, the terms that turn there are larger by 1/|r|.
    excess = 1.0 if states == rows_of(axis) else math.exp(axis.decay)
    count = min(_terms_needed(axis, request.tolerance / excess), count_of(states))
    images = Images(axis, states, count)
    circuit, data = start_rows(problem, request)
    images.append(circuit, data)
    error = 0.0 if images.exact else excess * _error_of_cut(axis, count)
    details = ("exact",) if images.exact else (f"{2 * count:,} shifts",)
    return Block(
        circuit, problem, "kernel", images.scale, request.epsilon, details=details, error_used=error
    )


def _reciprocal(problem: OfMatrix, request: Request) -> Block:
    """Half of the tolerance goes to cutting the sum, and half to dropping the smallest phases."""
    axis = inverted_axis(problem)
    count = _terms_needed(axis, request.tolerance / 2)
    if axis.ring.bit_count() == 1:
        count = min(count, axis.ring)
    tolerance = request.tolerance / 2 * axis.gap / axis.smallest
    return _on_ring(problem, request, count, partial(_phase_of_shift, axis, tolerance))


def _on_ring(problem: OfMatrix, request: Request, count: int, move: Move) -> Block:
    """The sum of the shifts from -count to count - 1. After a whole ring they only repeat."""
    axis = inverted_axis(problem)
    circuit, data = start_rows(problem, request)
    with powers_of_r(circuit, axis, count) as (distance, side):
        move(circuit, data, distance, side)
    if axis.diagonal < 0:
        circuit.phase += math.pi
    exact = count == axis.ring
    scale = axis.gap if exact else axis.gap / -math.expm1(-axis.decay * count)
    detail = f"{2 * count:,} shifts"
    if exact and not isinstance(problem, Spectrum):
        detail += ", exact"
    return Block(circuit, problem, "kernel", scale, request.epsilon, details=(detail,))


def _phase_of_shift(
    axis: Axis, tolerance: float, circuit: Circuit, data: Qubits, distance: Qubits, side: int
) -> None:
    """On eigenvector j, a shift by d is the phase 2π·j·d/ring."""
    ring = axis.ring
    mean_distance = 1 / -math.expm1(-axis.decay)
    lowest = math.floor(math.log2(tolerance / mean_distance / math.tau) + math.log2(ring))
    lowest = min(max(lowest, 0), len(data))  # bits of j below this one move the phase too little
    steps = [2**i for i in range(len(distance))] + [-(2 ** len(distance))]

    def angles(j: int) -> list[float]:
        """The phase from -π to π of each bit of d, without the last ones that are 0."""
        turns = [(step * j + ring // 2) % ring - ring // 2 for step in steps]
        while turns and not turns[-1]:
            turns.pop()
        return [math.tau * (turn / ring) for turn in turns]

    circuit.note("Turn by the phase that the shift has on this eigenvector")
    with circuit.compute() as twos_complement:
        circuit.each("cx", distance, side)
    table = [angles(2**place) for place in range(lowest, len(data))]
    controlled_phases(circuit, data[lowest:], [*distance, side], table)
    # Where the rows count from 0 and the modes from 1, j is one more than the data.
    for qubit, angle in zip([*distance, side], angles(axis.modes[0] - axis.first), strict=False):
        circuit.add("p", qubit, angle=angle)
    circuit.uncompute(twos_complement)
