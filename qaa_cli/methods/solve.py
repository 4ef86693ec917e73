"""A⁻¹b: a circuit for b, and then the solver."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.errors import QaaError
from qaa_cli.fitting.expression import Floats
from qaa_cli.fitting.functions import Expression
from qaa_cli.fitting.grid import Indices
from qaa_cli.gates.basis import cx_count
from qaa_cli.gates.comparators import keep_rows
from qaa_cli.methods.polyeval import fourier
from qaa_cli.methods.request import Request
from qaa_cli.methods.states import direct, on_every_point
from qaa_cli.problems.polyeval import on_indices
from qaa_cli.problems.toeplitz import Solve

_ALWAYS_DIRECT = 256  # rows; so few cost less than a series does


def may_approximate(problem: Solve) -> bool:
    return isinstance(problem.rhs, Expression) and problem.matrix.size > _ALWAYS_DIRECT


def load(problem: Solve, epsilon: float, solver_cx: int, max_qubits: float) -> Block:
    """The state b, within `epsilon` of its length, by whatever makes the whole solve cheapest."""
    if may_approximate(problem):
        with suppress(QaaError):  # a rough b has no series, and is prepared entry by entry
            series = _as_series(problem, epsilon, max_qubits)
            amplitude = series.scale * float(np.linalg.norm(problem.rhs_vector))
            price = (cx_count(series.circuit.gates) + solver_cx) / amplitude
            if price < problem.matrix.size + solver_cx:
                return series
    return direct(problem, np.pad(problem.rhs_vector, (problem.rows[0], 0)), "the right-hand side")


def _as_series(problem: Solve, epsilon: float, max_qubits: float) -> Block:
    first, last = problem.rows
    bound = 1.5 * np.abs(problem.rhs_vector).max()

    def b(rows: Indices) -> Floats:
        """Off the rows b is free, and goes on smoothly if it can."""
        beyond = problem.sample(rows)
        return np.where(
            abs(beyond) <= bound, beyond, problem.rhs_vector[rows.clip(first, last) - first]
        )

    rms = float(np.linalg.norm(problem.rhs_vector)) / math.sqrt(problem.matrix.size)
    values = on_indices(problem.bits, b)
    series = fourier.build(values, Request(epsilon * rms, max_qubits=max_qubits))
    block = on_every_point(series, values)
    keep_rows(block.circuit, range(problem.bits), *problem.rows)
    return replace(block, details=(f"b as {series.details[0]}",))


def solve(problem: Solve, solver: Block, rhs: Block, epsilon: float) -> Block:
    circuit, data = start(problem.bits, solver.circuit.registers[0].about)
    ones = rhs.place(circuit, data) | solver.place(circuit, data)
    details = (*solver.details, *rhs.details)
    return Block(circuit, problem, solver.method, solver.scale * rhs.scale, epsilon, ones, details)
