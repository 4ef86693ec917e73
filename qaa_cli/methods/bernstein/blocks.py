"""The blocks of `bernstein`, for a function and for given values."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.fitting.splines.search import cheapest_spline
from qaa_cli.fitting.splines.spline import RoundSpline, Spline
from qaa_cli.functions.grid import Grid
from qaa_cli.methods.bernstein.circuit import multiply_by_spline
from qaa_cli.methods.bernstein.estimates import Estimates, SplineVariant
from qaa_cli.methods.choice.request import OutpricedError, Request
from qaa_cli.methods.states.every_point import on_every_point
from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.functions.polyeval import OnDomain
from qaa_cli.problems.stateprep import Values

_VARIANTS = 3  # The estimates leave out the zeros among a table's words, so a few are built.
_SHORT_TABLE = 1024  # entries; a longer table is slow to build, so it gets one variant
_BEFORE_ROUNDING_AGAIN = 0.95  # of the tolerance; less would take more entries, and more, more bits
_OUTER_QUBITS = 2  # left for a circuit around this one; more would cost gates needlessly


def of_function(problem: OnDomain, request: Request) -> Iterator[Block]:
    """A function of several variables is read as a list of values, with x changing fastest."""
    if len(problem.sampled.axes) == 1:
        return _blocks(problem, problem.sampled.grid, request)
    limits.check("the number of grid points", problem.rows.count, limits.SPLINE_ENTRIES, "lower n")
    return _blocks(problem, _listed(problem.entries(problem.rows.indices())), request)


def of_values(problem: Values, request: Request) -> Iterator[Block]:
    """The values, padded with zeros, on the uniform superposition of all indices."""
    request = replace(
        request,
        epsilon=request.epsilon or problem.max_epsilon,
        ceiling=request.ceiling / math.sqrt(2**problem.bits),
    )
    count = len(problem.table)
    grid = _listed(np.pad(problem.table, (0, 2**problem.bits - count)))
    for block in _blocks(problem, grid, request, zero_from=count if count < grid.size else None):
        yield on_every_point(block, problem)


def _listed(values: Array) -> Grid:
    return Grid(lambda indices: values[indices], len(values).bit_length() - 1)


def _blocks(
    problem: Problem, grid: Grid, request: Request, zero_from: int | None = None
) -> Iterator[Block]:
    """Blocks that multiply each basis state by the grid's function of its top bits."""
    request.must_fit(problem.bits + 2)
    if request.save_qubits:
        # The search keeps to the limit, so it was the circuit around this one that passed it.
        request = replace(request, max_qubits=request.max_qubits - _OUTER_QUBITS)
    estimates = Estimates(request, problem.bits, is_complex=np.iscomplexobj(grid.values))
    enough = request.settings.get("enough_scale") if np.iscomplexobj(grid.values) else None
    tolerance = request.tolerance * (_BEFORE_ROUNDING_AGAIN if enough else 1)
    spline = cheapest_spline(
        grid, tolerance, weigh=estimates.weigh, ceiling=request.ceiling, zero_from=zero_from
    )
    if spline is None:
        raise OutpricedError
    if enough and spline.scale < enough:
        spline = _at_scale(spline, enough, grid, request.tolerance)
    layout = spline.layout
    variants = estimates.variants(layout, spline.links)
    request.must_fit(variants[0].qubits)
    phases = spline.words.size * (spline.links + 1) // 2
    limits.check("the number of gates", phases, limits.GATES, "raise --epsilon or lower n")
    fitting = [each for each in variants if each.qubits <= request.max_qubits]

    def built(variant: SplineVariant) -> Circuit:
        circuit, data = start(problem.bits, "the index, lowest bit first")
        index = data[problem.bits - grid.bits :]
        multiply_by_spline(circuit, index, spline, saving=variant.saving, shape=variant.shape)
        return circuit

    count = _VARIANTS if sum(layout.sizes) <= _SHORT_TABLE else 1
    circuits = [built(variant) for variant in fitting[:count]]
    if len(circuits) > 1:
        circuits.sort(key=lambda circuit: (request.weigh(request.cost(circuit)), circuit.width))
    yield Block(
        circuits[0],
        problem,
        "bernstein",
        spline.scale,
        request.epsilon,
        details=(_describe(spline), grid.coverage(request.epsilon)),
        held_values=spline,
        held_norm=lambda: grid.rms(spline, layout.borders) * math.sqrt(2**problem.bits),
        error_used=spline.error,
    )


def _at_scale(spline: Spline, scale: float, grid: Grid, tolerance: float) -> Spline:
    """The complex spline at this slightly larger scale, if its entries allow that."""
    for links in range(spline.links, spline.links + 5):
        larger = RoundSpline(spline.layout, spline.entries, 0.5 / scale, links)
        error = grid.worst(larger, spline.layout.borders).error
        if error <= tolerance:
            return replace(larger, error=error if grid.exhaustive else tolerance)
    return spline


def _describe(spline: Spline) -> str:
    layout = spline.layout
    basis = "Bernstein polynomials" if layout.bernstein else "B-splines"
    phrases = [
        f"{basis} of degree {len(layout.coins)}" if layout.coins else "a lookup",
        f"{len(layout.pieces)} pieces" if len(layout.pieces) > 1 else "",
        f"{sum(layout.sizes):,} entries of {spline.links + 1} bits",
        "mirrored about the middle" if layout.mirror else "",
    ]
    return ", ".join(filter(None, phrases))
