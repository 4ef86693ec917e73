"""g(A)·b: a circuit that loads b on the data, and then the block of g(A) on the same qubits.

Each keeps its own flags, and their scales multiply. It works for every kind of matrix.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.base import Expression
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.methods.choice import error_budget
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.mps import method as mps
from qaa_cli.methods.states.direct import direct
from qaa_cli.problems.matrices import Solve
from qaa_cli.problems.matrices.solve import RightHandSide

if TYPE_CHECKING:
    from qaa_cli.functions.grid import Indices

_NAME = "the right-hand side"
_ALWAYS_EXACT = 64  # rows; so few are cheap to load exactly, which leaves epsilon to the solver
_SHORT = 2**12  # rows; past this, b is loaded entry by entry only if nothing else serves well
_LOW_AMPLITUDE = 0.05  # a loader that succeeds less than this may lose to a long exact one


def through_inverse(problem: Solve, request: Request) -> Reduced:
    b = problem.right_hand_side
    is_long = b.rows.count > _ALWAYS_EXACT
    budget = error_budget.for_solve(request.epsilon, approximate_loading=is_long)
    for_b = replace(request, epsilon=budget.right_hand_side, ceiling=math.inf, settings={})

    @cache
    def without_ancillas() -> list[Block]:
        return cheapest_without_ancillas(b, for_b)

    @cache
    def loaders(max_qubits: float) -> list[Block]:
        """Circuits for b. Which is best depends on the solver, so the selector sees them all."""
        found = without_ancillas()
        # Post-selection multiplies the solver's cost too, so in CX it never beats fitted gates.
        if is_long and (not found or request.objective.counts_synthesis):
            with suppress(QaaError):
                found = [*found, _post_selected(b, replace(for_b, max_qubits=max_qubits))]
        if all(loader.scale * b.norm < _LOW_AMPLITUDE for loader in found):
            found = [*found, direct(b, _NAME)]
        return found

    def finish(solver: Block) -> Iterator[Block]:
        spare = request.max_qubits - len(solver.circuit.qubits("flag")) - 1
        for loader in loaders(spare):
            yield _after(loader, solver, problem, budget.loading)

    return Reduced(
        problem.operator,
        replace(request, epsilon=budget.inverse),
        finish,
        scale_ratio=1 / b.norm,
    )


def cheapest_without_ancillas(b: RightHandSide, request: Request) -> list[Block]:
    """The best circuit that loads b on every shot, if there is one of a reasonable size."""
    found = [direct(b, _NAME)] if b.rows.count <= _SHORT else []
    with suppress(NotApplicableError):
        ceiling = min(map(request.price_of, found), default=math.inf)
        found += mps.structured(b, replace(request, ceiling=ceiling), what=_NAME)
    return sorted(found, key=request.price_of)[:1]


def _post_selected(b: RightHandSide, request: Request) -> Block:
    """An expression in one variable, as a diagonal operator on the uniform superposition."""
    # Few right-hand sides come here, and the others need not wait for these imports.
    from qaa_cli.methods.states.every_point import on_every_point
    from qaa_cli.problems.functions.polyeval import on_indices

    is_expression = isinstance(b.source, Expression) and b.wall_values is None
    if not is_expression or len(b.rows.spans) > 1 or np.iscomplexobj(b.values):
        raise NotApplicableError("b is no real function of one variable")
    first, last = b.rows.first, b.rows.last
    bound = 1.5 * np.abs(b.values).max()

    def continued(rows: Indices) -> Floats:
        """Off the rows b is free, and goes on smoothly if it can."""
        beyond = b.sample(rows)
        return np.where(abs(beyond) <= bound, beyond, b.values[rows.clip(first, last) - first])

    rms = b.norm / math.sqrt(b.rows.count)
    values = on_indices(b.bits, continued, b.survey())
    names = ("fourier", "bernstein") if request.objective.counts_synthesis else ("fourier",)
    for_values = replace(request, epsilon=request.epsilon * rms)
    operator = Selector("polyeval", names).cheapest(values, for_values)
    block = on_every_point(operator, values)
    keep_rows(block.circuit, range(b.bits), first, last)
    used = operator.used_epsilon / rms
    return replace(block, problem=b, epsilon=request.epsilon, error_used=used)


def _after(loader: Block, solver: Block, problem: Solve, loading_error: float) -> Block:
    circuit, data = start(problem.bits, solver.circuit.registers[0].about)
    ones = loader.place(circuit, data) | solver.place(circuit, data)
    epsilon = solver.epsilon + loading_error
    unused_share = loader.spare_epsilon / loader.epsilon if loader.epsilon else 1.0
    return Block(
        circuit,
        problem,
        solver.method,
        solver.scale * loader.scale,
        epsilon,
        ones,
        details=(*solver.details, *(f"b as {detail}" for detail in loader.details[:1])),
        error_used=max(epsilon - solver.spare_epsilon - unused_share * loading_error, 0.0),
    )
