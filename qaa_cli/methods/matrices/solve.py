"""g(A)·b: a circuit that loads b on the data, and then the block of g(A) on the same qubits.

Each keeps its own flags, and their scales multiply. It works for every kind of matrix.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, reduce
from typing import TYPE_CHECKING

import numpy as np

from qaa_cli import limits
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
    from qaa_cli.problems.functions.polyeval import PolyEval

_NAME = "the right-hand side"
_ALWAYS_EXACT = 64  # rows; so few are cheap to load exactly, which leaves epsilon to the solver
_SHORT = 2**12  # rows; past this, b is loaded entry by entry only if nothing else serves well
_LOW_AMPLITUDE = 0.05  # a loader that succeeds less than this may lose to a long exact one
_SOLVER_T_A_BIT = 35  # a guess, so that b is fitted only once; more buys b's success with T gates


def through_inverse(problem: Solve, request: Request) -> Reduced:
    b = problem.right_hand_side
    is_long = b.rows.count > _ALWAYS_EXACT
    budget = error_budget.for_solve(request.epsilon, approximate_loading=is_long)
    for_b = replace(request, epsilon=budget.right_hand_side, ceiling=math.inf, settings={})

    @cache
    def without_ancillas() -> list[Block]:
        return cheapest_without_ancillas(b, for_b)

    @cache
    def post_selected(max_qubits: float, epsilon: float) -> list[Block]:
        found, own = [], replace(for_b, max_qubits=max_qubits, epsilon=epsilon)
        for build in (_as_function, _under_envelope, _axis_by_axis):
            with suppress(QaaError):
                found += build(b, own)
        return found

    @cache
    def one_by_one() -> Block:
        return direct(b, _NAME)

    def finish(solver: Block) -> Iterator[Block]:
        """Which circuit for b is best depends on the solver, so the selector sees them all."""
        pairs = [(loader, solver, budget.loading) for loader in without_ancillas()]
        spare = request.max_qubits - len(solver.circuit.qubits("flag")) - 1
        for_t = request.objective.counts_synthesis
        if for_t:  # The solver's work qubits are not shared, and amplifying may add a flag.
            spare -= len(solver.circuit.qubits("work")) + 1
        if (
            is_long
            and for_t
            and not (solver.used_epsilon or request.cost(solver.circuit).rotations)
        ):
            exact = replace(solver, epsilon=0.0)  # It leaves all of epsilon to b.
            pairs += [(each, exact, each.epsilon) for each in post_selected(spare, request.epsilon)]
        # Post-selection multiplies the solver's cost too, so in CX it never beats fitted gates.
        elif is_long and (for_t or not pairs):
            pairs += [
                (each, solver, budget.loading) for each in post_selected(spare, for_b.epsilon)
            ]
        if all(loader.scale * b.norm < _LOW_AMPLITUDE for loader, _, _ in pairs):
            pairs.append((one_by_one(), solver, budget.loading))
        for loader, inverse, loading_error in pairs:
            yield _after(loader, inverse, problem, loading_error)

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


def _sampled(b: RightHandSide) -> PolyEval:
    """An expression in one variable, as a diagonal operator."""
    # Few right-hand sides come here, and the others need not wait for these imports.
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

    return on_indices(b.bits, continued, b.survey())


def _as_function(b: RightHandSide, request: Request) -> list[Block]:
    """That operator on the uniform superposition."""
    from qaa_cli.methods.states.every_point import on_every_point

    values, rms = _sampled(b), b.norm / math.sqrt(b.rows.count)
    names = ("fourier", "bernstein") if request.objective.counts_synthesis else ("fourier",)
    for_values = replace(request, epsilon=request.epsilon * rms)
    operator = Selector("polyeval", names).cheapest(values, for_values)
    return [_on_rows(on_every_point(operator, values), b, request.epsilon)]


def _under_envelope(b: RightHandSide, request: Request) -> list[Block]:
    """A state that succeeds often, and takes few T gates. Any b can be read as a list."""
    if not (request.objective.counts_synthesis and request.epsilon):
        return []
    from qaa_cli.methods.bernstein import states
    from qaa_cli.problems.functions.polyeval import PolyEvalState
    from qaa_cli.problems.stateprep import Values

    settings = {"mean_of": b.rows.count, "followed_by": _SOLVER_T_A_BIT * b.bits}
    epsilon = request.epsilon * b.norm / math.sqrt(b.rows.count)
    inner = replace(request, epsilon=epsilon, settings=settings)
    try:
        blocks = states.of_function(PolyEvalState(_sampled(b).sampled), inner)
    except NotApplicableError:
        limits.check("the number of rows to list", 2**b.bits, _SHORT)
        listed = Values(b.entries_or_zero(np.arange(2**b.bits)), b.bits).within(epsilon)
        blocks = states.of_values(listed, inner)
    return [_on_rows(block, b, request.epsilon) for block in blocks]


def _axis_by_axis(b: RightHandSide, request: Request) -> list[Block]:
    """A b that is a product of one factor for each axis, with each under its own envelope."""
    if not (request.objective.counts_synthesis and request.epsilon and len(b.rows.spans) > 1):
        return []
    from qaa_cli.methods.bernstein import states
    from qaa_cli.problems.stateprep import Values

    table = b.values.reshape(b.rows.shape, order="F")
    peak = np.unravel_index(abs(table).argmax(), table.shape)
    lines = [np.moveaxis(table, i, -1)[peak[:i] + peak[i + 1 :]] for i in range(table.ndim)]
    lines[1:] = [line / table[peak] for line in lines[1:]]
    misfit = float(np.linalg.norm(reduce(np.multiply.outer, lines) - table)) / b.norm
    if misfit > request.epsilon / 2:
        return []
    share = ((1 + request.epsilon) / (1 + misfit)) ** (1 / len(lines)) - 1
    circuit, data = start(b.bits)
    ones, scale, growth = frozenset[int](), 1.0, 1 + misfit
    for line, (offset, span) in zip(lines, b.rows.axes(), strict=True):
        rms = float(np.linalg.norm(line)) / math.sqrt(span.size)
        padded = np.pad(line, (span.first, 2**span.bits - 1 - span.last))
        settings = {"mean_of": span.size, "followed_by": _SOLVER_T_A_BIT * b.bits}
        own = replace(request, epsilon=share * rms, settings=settings)
        block = next(states.of_values(Values(padded, span.bits).within(own.epsilon), own), None)
        if block is None:
            return []
        rows = data[offset : offset + span.bits]
        ones |= block.place(circuit, rows)
        keep_rows(circuit, rows, span.first, span.last)
        scale, growth = scale * block.scale, growth * (1 + block.used_epsilon / rms)
    details = ("a factor for each axis",)
    return [
        Block(circuit, b, "bernstein", scale, request.epsilon, ones, details, error_used=growth - 1)
    ]


def _on_rows(block: Block, b: RightHandSide, epsilon: float) -> Block:
    """The block of b, from one whose epsilon bounds the root mean square of its errors."""
    for offset, span in b.rows.axes():
        keep_rows(block.circuit, range(offset, offset + span.bits), span.first, span.last)
    used = block.used_epsilon * math.sqrt(b.rows.count) / b.norm
    return replace(block, problem=b, epsilon=epsilon, error_used=used)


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
