"""A complex function, or one of several variables, as multiplexed rotations on one flag.

A rotation about z gives the phase of f, and then the rotation of `table` gives its modulus. Where
T gates count and the modulus is constant, the phase may be looked up instead, with no flag.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.gates.tables.multiplexer import (
    Floats,
    WalshTerm,
    cosine,
    fewest_terms,
    hadamard,
    tour,
    walk,
)
from qaa_cli.gates.tables.phase_lookup import look_up_phases, rounded_phases
from qaa_cli.methods.choice.error_budget import MODULUS_SHARE
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.tabulate import TERM, tabulate_for
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.polyeval import FunctionDiagonal

_ABOUT = "the grid indices, x first and lowest bit first"


def candidates(problem: FunctionDiagonal, request: Request) -> Iterator[Block]:
    request.must_fit(problem.bits + 1)
    limits.check("the number of grid points", problem.rows.count, limits.TABLE_ROWS, "lower -n")
    values = problem.vector()
    ways = [_by_rotations]
    is_phase = np.ptp(abs(values)) <= MODULUS_SHARE * request.tolerance and values.imag.any()
    if is_phase and request.objective.counts_synthesis:
        ways.append(_by_lookup)
    yield from each_variant(*(partial(way, problem, request, values) for way in ways))


def _by_lookup(problem: FunctionDiagonal, request: Request, values: Array) -> Block:
    size, misfit = float(abs(values).max()), float(np.ptp(abs(values)))
    phases = rounded_phases(np.angle(values), (request.tolerance - misfit) / size)
    circuit, data = start(problem.bits, _ABOUT)
    circuit.note("Look the phase up, and turn each of its bits")
    look_up_phases(circuit, data, phases)
    return Block(
        circuit,
        problem,
        "table",
        1 / size,
        request.epsilon,
        details=(f"{len(values):,} phases of {phases.bits} bits",),
        error_used=misfit + size * phases.error,
    )


def _by_rotations(problem: FunctionDiagonal, request: Request, values: Array) -> Block:
    is_complex = bool(values.imag.any())
    # Errors in the modulus and in the phase are at right angles, so they add as squares.
    # The modulus gets a little under half of the square, and the phase whatever it leaves.
    tolerance = request.tolerance / math.sqrt(2.2) if is_complex else request.tolerance
    table = tabulate_for(request, abs(values) if is_complex else values.real, tolerance)
    held: Array = table.held
    phase_terms: list[WalshTerm] = []
    if is_complex:
        phase_terms, phases = _phase_terms(values, held, problem.rows.shape, request.tolerance)
        held = held * np.exp(1j * phases)
    count = len(table.terms) + len(phase_terms)
    limits.check("the number of terms", count, limits.TABLE_TERMS, "raise --epsilon or lower -n")
    request.must_beat(max(count - 2, 0) * TERM, table.scale)

    circuit, data = start(problem.bits, _ABOUT)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the function")
    circuit.note("Rotate the flag by a tabulated angle")
    if phase_terms:  # While the flag is 0, a rotation about z is only a phase.
        turns = [(mask, -2 * angle) for mask, angle in phase_terms]
        walk(circuit, "rz", data, flag, [(0, 0.0), *turns, (0, 0.0)])
    cosine(circuit, data, flag, table.terms)
    return Block(
        circuit,
        problem,
        "table",
        table.scale,
        request.epsilon,
        details=(f"{count:,} terms", f"error checked at all {len(values):,} grid points"),
        held_norm=lambda: float(np.linalg.norm(held)),
        error_used=float(abs(held - values).max()),
    )


def _phase_terms(
    values: Array, moduli: Floats, shape: tuple[int, ...], tolerance: float
) -> tuple[list[WalshTerm], Floats]:
    """The fewest Walsh terms of the phase that bring `moduli` within tolerance, and their sum."""
    angles = np.angle(values).reshape(shape[::-1])
    for axis in range(angles.ndim):  # A smooth phase has few terms, and a wrapped one has many.
        angles = np.unwrap(angles, axis=axis)

    def are_close(phases: Floats) -> bool:
        return bool(abs(moduli * np.exp(1j * phases) - values).max() <= tolerance)

    kept = fewest_terms(angles.ravel(), range(len(values) + 1), are_close)
    assert kept is not None  # All the terms are always enough.
    return tour(kept), hadamard(kept)
