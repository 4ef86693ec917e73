"""A⁻¹b: a circuit for b, and then the solver."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.errors import QaaError
from qaa_cli.fitting.expression import Floats
from qaa_cli.fitting.functions import Expression
from qaa_cli.fitting.grid import Indices
from qaa_cli.gates.comparators import keep_rows
from qaa_cli.methods import error_budget
from qaa_cli.methods.direct import direct
from qaa_cli.methods.every_point import on_every_point
from qaa_cli.methods.polyeval import fourier
from qaa_cli.methods.request import Reduced, Request
from qaa_cli.problems.matrices import Solve
from qaa_cli.problems.polyeval import on_indices

_ALWAYS_DIRECT = 256  # rows; so few cost less than a series does
_SHORT = 2**14  # rows; past this, b is loaded entry by entry only if its series seldom succeeds
_LOW_AMPLITUDE = 0.05


def through_inverse(problem: Solve, request: Request) -> Reduced:
    b = problem.right_hand_side
    is_smooth = isinstance(b.source, Expression) and b.wall_values is None
    is_real_line = len(b.rows.spans) == 1 and not np.iscomplexobj(b.values)
    has_series = is_smooth and is_real_line and b.rows.count > _ALWAYS_DIRECT
    budget = error_budget.for_solve(request.epsilon, approximate_loading=has_series)

    @cache
    def loaders(max_qubits: float) -> list[Block]:
        """Circuits for b. Which is best depends on the solver, so the selector sees them all."""
        found = []
        if has_series:
            with suppress(QaaError):  # a rough b has no series
                found.append(_as_series(problem, budget.right_hand_side, max_qubits))
        if not found or found[0].scale * b.norm < _LOW_AMPLITUDE or b.rows.count < _SHORT:
            vector = b.vector()[: b.rows.last + 1]
            found.append(direct(problem, vector, "the right-hand side"))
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


def _as_series(problem: Solve, epsilon: float, max_qubits: float) -> Block:
    first, last = problem.rows.first, problem.rows.last
    bound = 1.5 * np.abs(problem.right_hand_side.values).max()

    def b(rows: Indices) -> Floats:
        """Off the rows b is free, and goes on smoothly if it can."""
        beyond = problem.right_hand_side.sample(rows)
        return np.where(
            abs(beyond) <= bound,
            beyond,
            problem.right_hand_side.values[rows.clip(first, last) - first],
        )

    rms = float(np.linalg.norm(problem.right_hand_side.values)) / math.sqrt(problem.rows.count)
    values = on_indices(problem.bits, b)
    series = fourier.build(values, Request(epsilon * rms, max_qubits=max_qubits))
    block = on_every_point(series, values)
    keep_rows(block.circuit, range(problem.bits), first, last)
    return replace(block, details=(f"b as {series.details[0]}",))


def _after(loader: Block, solver: Block, problem: Solve, loading_error: float) -> Block:
    circuit, data = start(problem.bits, solver.circuit.registers[0].about)
    ones = loader.place(circuit, data) | solver.place(circuit, data)
    epsilon = solver.epsilon + loading_error
    return Block(
        circuit,
        problem,
        solver.method,
        solver.scale * loader.scale,
        epsilon,
        ones,
        details=(*solver.details, *loader.details),
        error_used=epsilon - solver.spare_epsilon,
    )
