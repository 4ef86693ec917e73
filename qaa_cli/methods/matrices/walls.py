"""u = w + g(A)·r between walls: the usual lifting of boundary values. The circuit is ours.

    |0⟩·w/√p + |1⟩·r·γ/√q,    p = ‖w‖, q = γ‖r‖, γ ≈ 1/(the scale of g(A))

is loaded as one state, with the flag `part` as its top bit, so no loader needs a control. g(A) runs
where that flag is 1, and a rotation of the flag adds the two terms up. 1/scale is about p + q.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.control import with_clean_qubit
from qaa_cli.errors import QaaError
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.methods.choice import error_budget
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.methods.matrices.band.shift_sum import continued, table_block
from qaa_cli.methods.matrices.solve import cheapest_without_ancillas
from qaa_cli.methods.states.direct import direct
from qaa_cli.methods.states.every_point import on_every_point
from qaa_cli.problems.base import MAX_EPSILON_SHARE, State
from qaa_cli.problems.matrices import Applied, BetweenWalls, Solve
from qaa_cli.problems.matrices.walls import Stack

# γ over ‖g(A)‖, which stands for 1/η of any solver, so that the state is fitted only once. A wrong
# guess costs a little success. It must be at least 1.1, by which a block may exceed its target.
_USUAL_LOSS = 1.5


def through_steady_state(problem: BetweenWalls, request: Request) -> Reduced | None:
    lift, rest = problem.split
    if rest is None:
        return None
    gamma, rest_length = _USUAL_LOSS * problem.gain, float(np.linalg.norm(rest))
    p, q = float(np.linalg.norm(lift)), gamma * rest_length
    stack = Stack(problem.matrix, None, layers=(lift / math.sqrt(p), rest * gamma / math.sqrt(q)))
    # An error of δ in the stack, as a share of its length, is at most δ·(p + q) in u.
    budget = error_budget.for_solve(request.epsilon * problem.norm, approximate_loading=True)
    for_stack = replace(request, epsilon=budget.loading / (p + q), ceiling=math.inf, settings={})
    without_ancillas = cache(lambda: cheapest_without_ancillas(stack, for_stack))

    @cache
    def loaders(max_qubits: float) -> list[Block]:
        found = without_ancillas()
        if request.objective.counts_synthesis:
            with suppress(QaaError):
                found = [*found, *as_function(stack, replace(for_stack, max_qubits=max_qubits))]
        return found or [direct(stack, "the right-hand side")]

    def finish(solver: Block) -> Iterator[Block]:
        for loader in loaders(request.max_qubits - len(solver.circuit.qubits("flag")) - 1):
            circuit, data = start(problem.bits, solver.circuit.registers[0].about)
            circuit.save_qubits = solver.num_qubits + 1 >= request.max_qubits
            (part,) = circuit.register("part", 1, "flag", "0 for the walls, and 1 for the rest")
            ones = loader.place(circuit, [*data, part])
            with with_clean_qubit(circuit):
                solver.place(circuit, data, part)
            weights = math.sqrt(p), math.sqrt(q) / (gamma * solver.scale)
            circuit.note("Add the walls' part to the rest")
            circuit.add("ry", part, angle=-2 * math.atan2(weights[1], weights[0]))
            scale = loader.scale / math.hypot(*weights)
            used = loader.used_epsilon * (p + q) + solver.used_epsilon * problem.gain * rest_length
            details = (
                *solver.details,
                *(f"b and the walls as {how}" for how in loader.details[:1]),
            )
            block = Block(circuit, problem, solver.method, scale, request.epsilon, ones, details)
            yield replace(block, error_used=used / problem.norm)

    # A term that is far shorter than u must still be like itself.
    epsilon = min(budget.inverse / (problem.gain * rest_length), MAX_EPSILON_SHARE)
    inner = replace(request, epsilon=epsilon, max_qubits=request.max_qubits - 1)
    return Reduced(problem.operator, inner, finish, scale_ratio=1 / rest_length)


def through_end_rows(problem: BetweenWalls, request: Request) -> Reduced | None:
    """The walls as a part of b. That needs no control, and wins on a short or screened axis."""
    if isinstance(problem.function, Applied):
        return None
    solve = Solve(problem.matrix, problem.function, problem.right_hand_side)
    share = problem.unit / solve.unit

    def finish(block: Block) -> list[Block]:
        used = block.used_epsilon / share
        return [replace(block, problem=problem, epsilon=request.epsilon, error_used=used)]

    return Reduced(solve, replace(request, epsilon=request.epsilon * share), finish, scale_ratio=1)


def as_function(state: State, request: Request) -> Iterator[Block]:
    """A smooth state as an operator on the uniform superposition, which saves T gates."""
    limits.check("the number of rows", state.rows.count, limits.TABLE_ROWS)
    span, rms = state.rows.spans[0], state.norm / math.sqrt(state.rows.count)
    layers = state.entries(state.rows.indices()).reshape(-1, span.size)
    peak, after = float(np.abs(layers).max()), 2**span.bits - 1 - span.last
    tolerance = request.epsilon * rms / peak
    table = np.concatenate([continued(row / peak, span.first, after, tolerance) for row in layers])
    inner = replace(request, epsilon=tolerance, ceiling=math.inf)
    operator = table_block(Circuit(), state.bits, table, inner)
    block = on_every_point(operator, state)
    keep_rows(block.circuit, range(span.bits), span.first, span.last)
    yield replace(
        block,
        scale=block.scale / peak,
        epsilon=request.epsilon,
        held_norm=None,
        held_values=None,
        error_used=operator.used_epsilon * peak / rms,
    )
