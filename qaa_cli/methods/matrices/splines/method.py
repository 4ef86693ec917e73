"""The blocks: one spline of all the axes, or for an exponential a factor for each."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.survey import Survey
from qaa_cli.gates.tables.signed_table import TableShape
from qaa_cli.methods.choice.error_budget import ENTRY_SHARE, SPLINE_LEAK_SHARE
from qaa_cli.methods.choice.request import Request, TooWideError, each_variant
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.matrices.band.shift_sum import continued
from qaa_cli.methods.matrices.separable.evolution import exponential
from qaa_cli.methods.matrices.separable.frequencies import frequency_basis
from qaa_cli.methods.matrices.separable.terms import Ladder, ladders_of
from qaa_cli.methods.matrices.spectral import axis_qubits, start_rows
from qaa_cli.methods.matrices.splines.circuit import choose_entry, multiply_by_regions
from qaa_cli.methods.matrices.splines.regions import (
    LARGEST_ENTRY,
    Coins,
    RegionFitter,
    RegionLayout,
)
from qaa_cli.methods.oblivious import amplify_unitary
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.polyeval import of_indices
from qaa_cli.problems.matrices import Applied, OfMatrix

_EXHAUSTIVE, _SAMPLED = 2**25, 2**19  # eigenvalues checked: all, or on a larger grid in each region
_LONGEST_AXIS = 40  # bits; samples of the steps are placed by doubles
_HIGHEST_DEGREE, _WIDEST_COINS = 7, 16  # more take longer to try, and have not been seen to win
_ADDRESS_BITS = 20  # a region's table is worked out at every address
_KEPT = 3  # see `TableShape`; another bit would save a tenth of the table, for 7 more qubits
_SPLIT_GAIN = 1.8  # by which twice the cascades shorten a table; its rows are seldom full
_T_PER_QUBIT = 2  # so that a few more T gates are taken for a far narrower circuit


class _Plan(NamedTuple):
    excess: float  # qubits past the limit
    weight: float
    shape: TableShape
    in_place: bool


def blocks(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """Step 0 of each axis is at the end of the spectrum where the function is larger."""
    limits.check("an axis's qubits", max(x.bits for x in problem.grid.axes), _LONGEST_AXIS)
    ends = problem.grid.extremes()
    if isinstance(problem.function, Applied):
        lowest, highest = np.abs(problem.function(ends))
        direction = 1 if lowest >= highest * (1 - request.epsilon) else -1
    else:
        direction = 1 if problem.grid.diagonal >= 0 else -1
    ladders = ladders_of(problem.grid, direction)
    if not ladders:
        raise NotApplicableError("the matrix has only one eigenvalue")
    builders = [partial(_joint, problem, request, ladders)]
    sizes = [2 ** (ladder.steps - 1).bit_length() for ladder in ladders.values()]
    by_axis = partial(_by_axis, problem, request, ladders)
    is_short = max(sizes) <= limits.TABLE_ROWS
    if is_short and (fit := exponential(problem, request, float(ends[::direction][0]))):
        pairs = zip(ladders.values(), sizes, strict=True)
        tables = [np.exp(direction * fit.rate * x.heights(np.arange(size))) for x, size in pairs]
        by_axis = partial(by_axis, tables, fit.start / problem.gain, fit.error)
        is_phase = abs(fit.rate.real) * np.ptp(ends) < request.epsilon / 1000 < abs(fit.rate.imag)
        if not is_phase or len(tables) == 1:
            builders.insert(0, partial(by_axis, amplified=False))
        if is_phase:
            builders.insert(0, partial(by_axis, amplified=True))
    elif is_short and len(ladders) == 1:
        values = _values(problem, ladders, [np.arange(x.steps) for x in ladders.values()])
        table = continued(values, 0, sizes[0] - len(values), request.tolerance)
        builders.insert(0, partial(by_axis, [table], 1.0, 0.0, amplified=False))
    yield from each_variant(*builders)


def _values(problem: OfMatrix, ladders: dict[int, Ladder], steps: Sequence[Array]) -> Array:
    """g/‖g(A)‖ on every combination of these steps."""
    modes = [np.array(axis.modes[:1]) for axis in problem.grid.axes]
    for (i, ladder), own in zip(ladders.items(), steps, strict=True):
        low, high = ladder.axis.distinct_modes
        modes[i] = high - own if ladder.from_middle else low + own
    eigenvalues = problem.grid.eigenvalue_grid(modes).T.reshape([len(each) for each in steps])
    return np.asarray(problem.function(eigenvalues) / problem.gain)


@contextmanager
def _steps(
    circuit: Circuit,
    rows: Sequence[Qubits],
    ladders: dict[int, Ladder],
    variations: Sequence[float],
    tolerance: float,
) -> Iterator[tuple[list[Qubits], float]]:
    """Hold each axis's step. Also give the error of any windows, for a function at most 1 in size.

    `variations` bound how much the function rises and falls in all, along each axis.
    """
    steps, error, allowed = [], 0.0, SPLINE_LEAK_SHARE * tolerance / len(ladders)
    with ExitStack() as stack:
        for (i, ladder), inside in zip(ladders.items(), variations, strict=True):
            variation = inside + 4  # A table may jump at either end, and holds anything beyond.
            basis, leak = frequency_basis(ladder, allowed / variation)
            if leak * variation > allowed:
                raise NotApplicableError("no window is long enough for this epsilon")
            step = stack.enter_context(basis(circuit, rows[i]))
            steps.append(step[: (ladder.steps - 1).bit_length()])
            error += leak * variation
        yield steps, error


def _by_axis(
    problem: OfMatrix,
    request: Request,
    ladders: dict[int, Ladder],
    tables: Sequence[Array],
    constant: complex,
    misfit: float,
    *,
    amplified: bool,
) -> Block:
    """A constant times a table for each axis. A phase may be `amplified` from 1/2 to full scale."""
    circuit, data = start_rows(problem, request)
    circuit.phase += cmath.phase(constant)
    peaks = [float(np.abs(table).max()) for table in tables]
    tables = [table / peak for table, peak in zip(tables, peaks, strict=True)]
    size = abs(constant) * math.prod(peaks)
    tolerance = (request.tolerance - misfit) / size
    variations = [float(np.abs(np.diff(table)).sum()) for table in tables]
    with _steps(circuit, axis_qubits(problem, data), ladders, variations, tolerance) as (
        steps,
        leak,
    ):
        allowed = math.log1p(tolerance - 2 * leak) / len(ladders)
        epsilon = allowed / (1 + 4 * allowed)  # Amplifying adds three times its square.
        room = (request.max_qubits - circuit.width) / len(ladders)
        ones, scale, growth = frozenset[int](), 1 / (size * problem.gain), 1.0
        factors: dict[Ladder, Block] = {}
        for ladder, step, table in zip(ladders.values(), steps, tables, strict=True):
            if ladder not in factors:
                own = replace(request, epsilon=epsilon, max_qubits=room + len(step))
                factors[ladder] = _factor(table, own, amplified=amplified)
            circuit.note("Multiply each eigenvector by this axis's factor")
            ones |= factors[ladder].place(circuit, step)
            scale *= factors[ladder].scale
            growth *= 1 + factors[ladder].used_epsilon
    error, details = misfit + size * (growth * (1 + leak) - 1), ("a factor for each axis",)
    block = Block(circuit, problem, "bernstein", scale, request.epsilon, ones, details)
    failures = [factors[ladder].leak for ladder in ladders.values()]
    # Only under --amplify is the phase gradient unprepared in full, and a window always may fail.
    if "enough_scale" in request.settings and not leak and None not in failures:
        block = replace(block, leak=sum(filter(None, failures)))
    return replace(block, error_used=error)


def _factor(table: Array, request: Request, *, amplified: bool) -> Block:
    """The block of `bernstein` for a function of one register."""
    nowhere = np.empty((1, 0), np.int64)
    everywhere = Survey(np.arange(len(table))[None], nowhere, nowhere, slack=0.0)
    bits, is_complex = len(table).bit_length() - 1, np.iscomplexobj(table)
    function = of_indices(bits, table.take, everywhere, is_complex=is_complex)
    settings = {"enough_scale": 0.5} if amplified else {}
    request = replace(request, ceiling=math.inf, settings=settings)
    try:
        block = Selector("polyeval", ["bernstein"]).cheapest(function, request)
    except TooWideError as refusal:  # Its counts would be those of this one axis.
        raise NotApplicableError("an axis's factor needs more qubits than are left") from refusal
    if amplified:
        return amplify_unitary(block, request.max_qubits if request.uncompute == "measure" else 0)
    return block


def _joint(problem: OfMatrix, request: Request, ladders: dict[int, Ladder]) -> Block:
    lowest, highest = problem.grid.extremes()
    # Such a function only falls with the steps, but for its 0 on a null space.
    is_monotone = not isinstance(problem.function, Applied) and lowest * highest >= 0
    is_sampled = math.prod(ladder.steps for ladder in ladders.values()) > _EXHAUSTIVE
    if is_sampled and not is_monotone:
        raise NotApplicableError("the grid has too many eigenvalues to check them all")
    values = partial(_values, problem, ladders)
    parts = 2 if np.iscomplexobj(values([np.zeros(1, int)] * len(ladders))) else 1
    links = math.ceil(math.log2(parts**0.5 / (ENTRY_SHARE * request.tolerance)))
    rounding = parts**0.5 / 2**links

    circuit, data = start_rows(problem, request)
    rows = axis_qubits(problem, data)
    variations = [2 if is_monotone else 2 * ladder.steps for ladder in ladders.values()]
    with _steps(circuit, rows, ladders, variations, request.tolerance) as (steps, leaks):
        tolerance = request.tolerance - LARGEST_ENTRY * (leaks + rounding)
        checked = _SAMPLED if is_sampled else _EXHAUSTIVE
        fitter = RegionFitter(list(ladders.values()), values, most_checked=checked)
        plan = partial(_plan, circuit, steps, request, links=links, parts=parts)
        layout = min(_layouts(fitter, tolerance, plan, max(map(len, steps))), key=plan)
        request.must_beat(Cost(t=plan(layout).weight / 3), 1 / problem.gain)
        layout, tables, error = fitter.fit(layout, tolerance)
        tables = [np.stack([table.real, table.imag][:parts], axis=-1) for table in tables]
        peak = max(float(np.abs(table).max()) for table in tables)
        error += leaks * max(peak, 1) + rounding * peak
        _, weight, shape, in_place = plan(layout)
        if weight == math.inf or not error <= request.tolerance:
            raise NotApplicableError("no table of moderate length meets this epsilon")
        words = [np.rint(table / peak * 2 ** (links - 1)).astype(np.int64) for table in tables]
        multiply_by_regions(
            circuit, steps, layout, words, links=links, shape=shape, in_place=in_place
        )
    entries = sum(layout.entries(region.readings) for region in layout.regions)
    details: tuple[str, ...] = (
        f"B-splines of degree {layout.coins.degree}" if layout.coins.degree else "a lookup",
        f"{entries:,} entries of {links + 1} bits",
    )
    if is_sampled:
        details += ("error checked at sampled eigenvalues",)
        error = request.tolerance
    scale = 1 / (parts * peak * problem.gain)
    return Block(
        circuit, problem, "bernstein", scale, request.epsilon, details=details, error_used=error
    )


def _layouts(
    fitter: RegionFitter, tolerance: float, plan: partial[_Plan], bits: int
) -> Iterator[RegionLayout]:
    """Each degree until two have not gained, with ever narrower coins while those gain."""
    yield (layout := fitter.layout(Coins(0, 0), tolerance))
    of_degrees = [plan(layout)[:2]]
    for degree in range(1, _HIGHEST_DEGREE + 1):
        width = min(bits, _WIDEST_COINS)
        of_widths: list[tuple[float, float]] = []
        while width > 0 and (not of_widths or of_widths[-1] == min(of_widths)):
            yield (layout := fitter.layout(Coins(degree, width), tolerance))
            of_widths.append(plan(layout)[:2])
            longest = max(x.cell_bits or 0 for region in layout.regions for x in region.readings)
            width = min(width - 1, longest)
        of_degrees.append(min(of_widths))
        if degree > 2 and min(of_degrees) < min(of_degrees[-2:]):
            return


def _plan(
    circuit: Circuit,
    steps: Sequence[Qubits],
    request: Request,
    layout: RegionLayout,
    *,
    links: int,
    parts: int,
) -> _Plan:
    """The cheapest way to read a layout within the limit on qubits, by an estimate."""
    plans, is_measured, size = [], request.uncompute == "measure", layout.size
    for in_place in (False, True) if is_measured else (True,):
        trial = circuit.with_gates([])
        with trial.compute() as choosing:
            bits = sum(map(len, choose_entry(trial, steps, layout, in_place=in_place)[1]))
        trial.uncompute(choosing)
        spent = request.weigh(request.cost(trial)) if bits <= _ADDRESS_BITS else math.inf
        for split, kept in product(range(bits + 1), (0,) if is_measured else (0, _KEPT)):
            if split + kept > bits:
                continue
            with trial.with_gates([]).scratch(bits - split + 2**kept - 1 - kept) as scratch:
                width = max([trial.width, *(qubit + 1 for qubit in scratch)])
            chains, row = (links + 1) * (parts << split), 4 if is_measured else 4 + 4 / 2**kept
            qubits = width + chains + parts - 1
            weight = spent + row * size / _SPLIT_GAIN**split + 4 * chains + _T_PER_QUBIT * qubits
            excess = max(qubits - request.max_qubits, 0)
            plans.append(_Plan(excess, weight, TableShape(split, kept), in_place))
    return min(plans)
