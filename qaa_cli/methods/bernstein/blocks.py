"""The blocks of `bernstein`, for a function and for given values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.lowrank.splines import cheapest_product_spline
from qaa_cli.fitting.splines.search import cheapest_spline
from qaa_cli.fitting.splines.spline import RoundSpline, Spline
from qaa_cli.functions.grid import Grid
from qaa_cli.methods.bernstein.circuit import multiply_by_spline
from qaa_cli.methods.bernstein.estimates import Estimates, SplineVariant
from qaa_cli.methods.choice.request import OutpricedError, Request, each_variant
from qaa_cli.methods.polyeval.scaffold import axis_registers, finish_mesh, mesh_of
from qaa_cli.methods.states.every_point import on_every_point
from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.functions.polyeval import OnDomain
from qaa_cli.problems.stateprep import Values

_VARIANTS = 3  # The estimates leave out the zeros among a table's words, so a few are built.
_SHORT_TABLE = 1024  # entries; a longer table is slow to build, so it gets one variant
_BEFORE_ROUNDING_AGAIN = 0.95  # of the tolerance; less would take more entries, and more, more bits
_ONLY_LISTED_BITS, _LISTED_FIRST_BITS = 8, 12  # A short list costs less than coins on each axis.
_OUTER_QUBITS = 2  # left for a circuit around this one; more would cost gates needlessly


def of_function(problem: OnDomain, request: Request) -> Iterator[Block]:
    """A function of several variables has coins on each axis, or is read as a list of values."""
    if len(problem.sampled.axes) == 1:
        return _blocks(problem, problem.sampled.grid, request)
    return _of_several(problem, request)


def _of_several(problem: OnDomain, request: Request) -> Iterator[Block]:
    """The likelier winner goes first, so that its price cuts the other search short."""
    builders = [_on_each_axis, _as_list]
    if problem.rows.count > limits.SPLINE_ENTRIES:
        builders = [_on_each_axis]
    elif problem.bits <= _ONLY_LISTED_BITS or request.objective.narrowest_first:
        builders = [_as_list]
    elif problem.bits <= _LISTED_FIRST_BITS:
        builders.reverse()

    def built(builder: Callable[[OnDomain, Request], Block]) -> Block:
        return builder(problem, request)  # with the ceiling as it is by then

    for block in each_variant(*(partial(built, builder) for builder in builders)):
        yield block
        price = request.price_of(block)
        request = replace(request, ceiling=min(request.ceiling, price))


def _as_list(problem: OnDomain, request: Request) -> Block:
    (block,) = _blocks(problem, listed(problem.entries(problem.rows.indices())), request)
    return block


def of_values(problem: Values, request: Request) -> Iterator[Block]:
    """The values, padded with zeros, on the uniform superposition of all indices."""
    request = replace(
        request,
        epsilon=request.epsilon or problem.max_epsilon,
        ceiling=request.ceiling / math.sqrt(2**problem.bits),
    )
    count = len(problem.table)
    grid = listed(np.pad(problem.table, (0, 2**problem.bits - count)))
    for block in _blocks(problem, grid, request, zero_from=count if count < grid.size else None):
        yield on_every_point(block, problem)


def listed(values: Array) -> Grid:
    return Grid(lambda indices: values[indices], len(values).bit_length() - 1)


def _blocks(
    problem: Problem, grid: Grid, request: Request, zero_from: int | None = None
) -> Iterator[Block]:
    """Blocks that multiply each basis state by the grid's function of its top bits."""
    request = leaving_room(problem, request)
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
    index = range(problem.bits - grid.bits, problem.bits)
    yield Block(
        _cheapest_circuit(problem, [index], spline, estimates, request),
        problem,
        "bernstein",
        spline.scale,
        request.epsilon,
        details=(describe(spline), grid.coverage(request.epsilon)),
        held_values=spline,
        held_norm=lambda: grid.rms(spline, spline.layout.borders) * math.sqrt(2**problem.bits),
        error_used=spline.error,
    )


def _on_each_axis(problem: OnDomain, request: Request) -> Block:
    request, mesh = leaving_room(problem, request), mesh_of(problem)
    estimates = Estimates(request, problem.bits, is_complex=problem.sampled.function.is_complex)
    spline = cheapest_product_spline(
        mesh,
        request.tolerance,
        peak=problem.peak,
        weigh=estimates.weigh_axes,
        ceiling=request.ceiling,
    )
    if spline is None:
        rough = NotApplicableError("no spline of equal cells meets this epsilon; raise --epsilon")
        raise OutpricedError if request.ceiling < math.inf else rough
    axes = axis_registers(problem, range(problem.bits))
    circuit = _cheapest_circuit(problem, axes, spline, estimates, request)
    block = Block(circuit, problem, "bernstein", spline.scale, request.epsilon)
    return finish_mesh(block, mesh, spline.model, describe(spline), spline.error)


def leaving_room(problem: Problem, request: Request) -> Request:
    request.must_fit(problem.bits + 2)
    if not request.save_qubits:
        return request
    # The search keeps to the limit, so it was the circuit around this one that passed it.
    return replace(request, max_qubits=request.max_qubits - _OUTER_QUBITS)


def _cheapest_circuit(
    problem: Problem, axes: list[Qubits], spline: Spline, estimates: Estimates, request: Request
) -> Circuit:
    variants = estimates.variants(spline.layouts, spline.links)
    request.must_fit(variants[0].qubits)
    phases = spline.words.size * (spline.links + 1) // 2
    limits.check("the number of gates", phases, limits.GATES, "raise --epsilon or lower n")
    fitting = [each for each in variants if each.qubits <= request.max_qubits]

    def built(variant: SplineVariant) -> Circuit:
        circuit, _ = start(problem.bits, "the index, lowest bit first")
        multiply_by_spline(circuit, axes, spline, saving=variant.saving, shape=variant.shape)
        return circuit

    count = _VARIANTS if len(spline.entries) <= _SHORT_TABLE else 1
    circuits = [built(variant) for variant in fitting[:count]]
    if len(circuits) > 1:
        circuits.sort(key=lambda circuit: (request.weigh(request.cost(circuit)), circuit.width))
    return circuits[0]


def _at_scale(spline: Spline, scale: float, grid: Grid, tolerance: float) -> Spline:
    """The complex spline at this slightly larger scale, if its entries allow that."""
    for links in range(spline.links, spline.links + 5):
        larger = RoundSpline(spline.layout, spline.entries, 0.5 / scale, links)
        error = grid.worst(larger, spline.layout.borders).error
        if error <= tolerance:
            return replace(larger, error=error if grid.exhaustive else tolerance)
    return spline


def describe(spline: Spline) -> str:
    layout, layouts = spline.layout, spline.layouts
    degrees = " by ".join(str(len(each.coins)) for each in layouts)
    sizes = " by ".join(f"{sum(each.sizes):,}" for each in layouts)
    basis = "Bernstein polynomials" if layout.bernstein else "B-splines"
    phrases = [
        f"{basis} of degree {degrees}" if any(each.coins for each in layouts) else "a lookup",
        f"{len(layout.pieces)} pieces" if len(layout.pieces) > 1 else "",
        f"{sizes} entries of {spline.links + 1} bits",
        "mirrored about the middle" if any(each.mirror for each in layouts) else "",
    ]
    return ", ".join(filter(None, phrases))
