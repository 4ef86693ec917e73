"""A⁻¹ as a weighted sum of shifts, for |y| > 1. O(n) gates and no Fourier transform.

With r = e^-arcosh|y|, 1/(2y - 2cos θ) is in proportion to Σ r^|d| e^(idθ). The weights r^k of
the distance are a product state, and one more qubit of weights 1 : r covers d = -k - 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from qaa_cli.block import Block, identity
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.phases import controlled_phases
from qaa_cli.gates.states import coin_angle, geometric
from qaa_cli.methods.request import Request
from qaa_cli.methods.toeplitz.ring import require_ring_shift, shift
from qaa_cli.methods.toeplitz.spectral import inverted_axis, start_rows
from qaa_cli.methods.toeplitz.walls import bounce
from qaa_cli.problems.matrices import Axis, OfMatrix

Move = Callable[[Circuit, Qubits, Qubits, int], None]  # circuit, data, distance, side


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = inverted_axis(problem)
    require_ring_shift(axis)
    if axis.gap <= 0:
        raise NotApplicableError("it needs |y| > 1, that is |diagonal| > 2|off-diagonal|")
    if 2 * abs(axis.off_diagonal / axis.diagonal) <= request.tolerance:
        scalar = identity(problem.bits) / axis.diagonal
        yield replace(scalar, problem=problem, method="kernel", epsilon=request.epsilon)
        return

    # Cutting the sum at `count` terms a side loses r^count of Σ|weights|, which is 1/gap.
    tolerance = request.tolerance * axis.gap / axis.smallest / (2 if problem.is_diagonal else 1)
    m = max(math.ceil(math.log2(-math.log(tolerance) / axis.decay)), 0)
    count = 2**m
    if count >= axis.ring and (axis.full or not problem.is_diagonal):
        count = axis.ring  # the rest of the sum repeats these shifts, so nothing is lost

    moves: list[Move] = [lambda c, data, k, side: shift(c, axis, data, k, side, side)]
    if problem.is_diagonal:
        moves = [lambda c, data, k, side: _turn(c, axis, data, k, side, tolerance)]
    elif (
        axis.full and axis.boundary.image and not request.save_qubits and 1 <= m <= problem.bits - 2
    ):
        moves.append(bounce)
    for move in moves:
        yield _weighted_sum(problem, request, count, move)


def _weighted_sum(problem: OfMatrix, request: Request, count: int, move: Move) -> Block:
    axis = inverted_axis(problem)
    circuit, data = start_rows(problem, request)
    distance = circuit.register("shift", (count - 1).bit_length(), "flag", "k, with weight r^k")
    (side,) = circuit.register("side", 1, "flag", "turns k into -k-1, with weights 1 : r")
    circuit.note(f"Weight each shift d by r^|d|, with |r| = {math.exp(-axis.decay):.6g}")
    with circuit.compute() as weights:
        geometric(circuit, distance, count, axis.decay)
        circuit.add("ry", side, angle=2 * coin_angle(axis.decay, 0))
    if axis.alternating:
        circuit.each("z", [*distance[:1], side])
    move(circuit, data, distance, side)
    circuit.uncompute(weights, "Add the shifts up")
    circuit.phase += math.pi * (axis.diagonal < 0)

    kept = -math.expm1(-axis.decay * count)  # 1 - |r|^count
    exact = count == axis.ring
    repeats = 1.0 if not exact else 2 - kept if axis.alternating and count % 2 else kept
    details = (f"{2 * count:,} shifts" + ", exact" * (exact and not problem.is_diagonal),)
    scale = axis.gap * repeats / kept
    return Block(circuit, problem, "kernel", scale, request.epsilon, details=details)


def _turn(
    circuit: Circuit, axis: Axis, data: Qubits, distance: Qubits, side: int, tolerance: float
) -> None:
    """On eigenvector j, a shift by d is the phase 2π·j·d/ring."""
    ring = axis.ring
    mean_distance = 1 / -math.expm1(-axis.decay)
    lowest = math.floor(math.log2(tolerance / mean_distance / math.tau) + math.log2(ring))
    lowest = min(max(lowest, 0), len(data))  # bits of j below this one move the phase too little
    steps = [2**i for i in range(len(distance))] + [-(2 ** len(distance))]
    angles = []
    for place in range(lowest, len(data)):
        turns = [((step << place) + ring // 2) % ring - ring // 2 for step in steps]
        while turns and not turns[-1]:
            turns.pop()
        angles.append([math.tau * (turn / ring) for turn in turns])
    circuit.note("Turn by the phase that the shift has on this eigenvector")
    with circuit.compute() as twos_complement:
        circuit.each("cx", distance, side)
    controlled_phases(circuit, data[lowest:], [*distance, side], angles)
    circuit.uncompute(twos_complement)
