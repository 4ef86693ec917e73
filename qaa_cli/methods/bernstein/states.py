"""The blocks of `bernstein` for states, which start from a rough envelope of the target.

They succeed often however narrow the peaks are. Two settings say what the state is for:
`amplified`, and `followed_by`, the T gates of what runs after it. With `mean_of`, a number of
rows, epsilon bounds only the root mean square of their errors.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.splines.envelope import EnvelopedSpline, Support, envelopes
from qaa_cli.fitting.splines.precision import MOST_LINKS, Weigh
from qaa_cli.fitting.splines.search import cheapest_spline
from qaa_cli.fitting.splines.spline import Piece, Spline, SplineLayout
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, Grid
from qaa_cli.methods.amplify import rounds_needed
from qaa_cli.methods.bernstein.blocks import describe, leaving_room, listed
from qaa_cli.methods.bernstein.circuit import multiply_by_spline
from qaa_cli.methods.bernstein.estimates import Estimates, SplineVariant
from qaa_cli.methods.bernstein.sorting import Knockout, sorted_roughly, unsort
from qaa_cli.methods.bernstein.state_circuit import entry_qubits, prepare_envelope, spread_entries
from qaa_cli.methods.choice.error_budget import CUT_TAIL_SHARE, FINER_FIT_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.base import Array, State
from qaa_cli.problems.functions.polyeval import PolyEvalState
from qaa_cli.problems.stateprep import Values

_SORTING_GAINS = (math.inf, 0.4, 0.1)  # a tournament for each; smaller ones play more rounds
_BUILT = 4  # envelopes of the best estimates; more would take time, and seldom change the winner
_HANDICAP = 2  # the most that a spline may cost, as a factor, to be spread with no loss


class _Table(NamedTuple):
    """What is put under an envelope, and the gates that then make the state of it."""

    spline: Spline  # unrounded
    source: Grid  # the function that it holds
    target: Grid  # the same after spreading
    spreading: SplineLayout | None = None
    rounds: Sequence[Knockout] = ()

    @property
    def points_an_entry(self) -> int:
        layout = self.spreading
        return 2 ** (layout.cell_bits[0] + bool(layout.mirror)) if layout else 1

    def held(self, spline: Spline) -> Spline:
        if not self.spreading:
            return spline
        return Spline(self.spreading, spline(np.arange(self.spreading.sizes[0])), 1.0)

    def covered(self, spline: EnvelopedSpline) -> int:
        """The number of points on which the state may not be 0."""
        reach = self.spreading.reach if self.spreading else 0
        entries = sum(2**step.bits + reach for step in spline.steps) << bool(spline.layout.mirror)
        return entries * self.points_an_entry


def of_function(problem: PolyEvalState, request: Request) -> Iterator[Block]:
    if request.objective.counts_synthesis and len(problem.sampled.axes) == 1:
        yield from _Search(problem, request, problem.sampled.grid).blocks()


def of_values(problem: Values, request: Request) -> Iterator[Block]:
    if request.objective.counts_synthesis:
        request = replace(request, epsilon=request.epsilon or problem.max_epsilon)
        values = np.pad(problem.table, (0, 2**problem.bits - len(problem.table)))
        yield from _Search(problem, request, listed(values)).blocks()


def _can_spread(layout: SplineLayout) -> bool:
    if len(set(layout.cell_bits)) != 1 or layout.bernstein or layout.offset:
        return False
    cells = layout.pieces[-1].stop >> layout.cell_bits[0]
    return 0 < layout.reach <= cells < 2**EXHAUSTIVE_BITS


def _lookup(values: Array, links: int) -> Spline:
    bits = len(values).bit_length() - 1
    return Spline(SplineLayout(bits, (Piece(0, len(values), 0),)), values, 1.0, links)


def _entries_to_spread(spline: Spline, grid: Grid) -> _Table:
    """The spline's entries as a list. Its constant pieces are taken to be 0, which is checked."""
    layout, cell_bits = spline.layout, spline.layout.cell_bits[0]
    size = layout.pieces[-1].stop
    whole = replace(layout, pieces=(Piece(0, size, cell_bits),))
    entries = np.zeros(2 * size >> cell_bits, spline.entries.dtype)
    parts = np.split(spline.unrounded, np.cumsum(layout.sizes))
    for piece, part in zip(layout.pieces, parts, strict=False):
        if piece.cell_bits is not None:
            entries[layout.cells(piece).start :][: len(part)] = part
    return _Table(_lookup(entries, spline.links), listed(entries), grid, whole)


class _Search:
    def __init__(self, problem: State, request: Request, grid: Grid) -> None:
        request = leaving_room(problem, request)
        self.problem, self.request, self.grid = problem, request, grid
        self.estimates = Estimates(request, problem.bits, is_complex=np.iscomplexobj(grid.values))
        self.repeats = 2 ** (problem.bits - grid.bits)  # x does not depend on the lowest bits
        self.norm = problem.norm / math.sqrt(self.repeats)
        self.mean_of = request.settings.get("mean_of", 0) / self.repeats
        self.floor = CUT_TAIL_SHARE * request.tolerance

    def blocks(self) -> Iterator[Block]:
        found = [each for table in self._tables() for each in self._envelopes(table)]
        found.sort(key=itemgetter(0))
        built = [self._built(spline, table) for _, spline, table in found[:_BUILT]]
        fitting = [each for each in built if each and each[1].num_qubits <= self.request.max_qubits]
        if fitting:
            yield min(fitting, key=itemgetter(0))[1]

    def _tables(self) -> Iterator[_Table]:
        def favouring_spreading(layout: SplineLayout, links: int) -> float:
            is_favoured = _can_spread(layout) and not layout.mirror
            return self.estimates.weigh(layout, links) * (1 if is_favoured else _HANDICAP)

        grid = self.grid
        if not (spline := self._fit(self.estimates.weigh)):
            return
        fits = [spline]
        # A wide cell on a falling tail has entries far above the function, which lift the envelope.
        if len(set(spline.layout.cell_bits)) > 1:
            with suppress(NotApplicableError):
                fits += filter(None, [self._fit(self.estimates.weigh, FINER_FIT_SHARE)])
        for fit in fits:
            if not fit.layout.offset:
                yield _Table(replace(fit, entries=fit.unrounded), grid, grid)
        if isinstance(self.problem, Values):
            for gain in _SORTING_GAINS:
                values, rounds = sorted_roughly(grid.values, gain)
                in_order = listed(values)
                yield _Table(_lookup(values, spline.links), in_order, in_order, rounds=rounds)
        splines = [spline]
        # With a mirror, what is spread across the middle is lost.
        if spline.layout.coins and (spline.layout.mirror or not _can_spread(spline.layout)):
            splines += filter(None, [self._fit(favouring_spreading)])
        yield from (_entries_to_spread(each, grid) for each in splines if _can_spread(each.layout))

    def _fit(self, weigh: Weigh, share: float = 1.0) -> Spline | None:
        grid, rows, tolerance = self.grid, self.problem.rows.count, share * self.request.tolerance
        if self.mean_of:  # The steps cover at most about twice the points above the floor.
            widths = np.diff(grid.points, append=grid.size)
            covered = 2 * widths[np.abs(grid.values) > self.floor].sum()
            left = 1 - CUT_TAIL_SHARE**2  # of the mean squared error
            tolerance *= max(math.sqrt(left * self.mean_of / max(covered, 1)), 1)
        # No envelope does better than to always succeed.
        ceiling = self.request.ceiling * grid.peak.height / self.problem.norm
        zero_from = rows if rows < grid.size else None
        return cheapest_spline(grid, tolerance, weigh=weigh, ceiling=ceiling, zero_from=zero_from)

    def _envelopes(self, table: _Table) -> Iterator[tuple[float, EnvelopedSpline, _Table]]:
        """Each with an estimate of its price."""
        support = Support(table.source, self.floor, table.spline.layout)
        norm, spreading = self.norm / math.sqrt(table.points_an_entry), table.spreading
        coins = self.estimates.weigh_choosing(spreading) if spreading else 0.0
        sorting = self._sorting_weight(table)
        unrounded = self._misfit(table.held(table.spline), table.target)
        if self._error(unrounded, 0) == math.inf:
            return
        for spline in envelopes(table.spline, support, norm):
            if self._error(unrounded, table.covered(spline)) == math.inf:
                continue
            largest = spline.bound * float(spline.heights.max())
            if self.mean_of and self.grid.exhaustive:
                largest = spline.bound * math.sqrt(table.points_an_entry / self.mean_of / 3)
            links = max(math.ceil(math.log2(largest / self.request.tolerance)), 1)
            sizes = [step.bits for step in spline.steps]
            tosses = len(sizes) - 1 + max(sizes) - min(sizes)
            weight = self.estimates.weigh(spline.layout, links) + 2 * tosses + coins
            yield self._price(weight, sorting, spline, table), spline, table

    def _sorting_weight(self, table: _Table) -> float:
        circuit, data = start(self.problem.bits)
        unsort(circuit, data, table.rounds)
        return self.request.weigh(self.request.cost(circuit))

    def _price(self, run: float, sorting: float, spline: EnvelopedSpline, table: _Table) -> float:
        """That of the whole job, from the weight of one run without its sorting."""
        settings = self.request.settings
        amplitude = min(spline.scale * self.norm / math.sqrt(table.points_an_entry), 1.0)
        if "followed_by" in settings:
            return (run + sorting + float(settings["followed_by"])) / amplitude
        if not settings.get("amplified"):  # It is run again until it succeeds.
            return (run + sorting) / amplitude**2
        flags = len(spline.steps) + sum((table.spreading or spline.layout).coins)
        return run + sorting + rounds_needed(amplitude**2) * (2 * run + 8 * flags)

    def _misfit(self, held: Spline, grid: Grid) -> float:
        """The worst error, or its root mean square where that counts and every point is known."""
        if self.mean_of and self.grid.exhaustive:
            return float(np.linalg.norm(held(grid.points) - grid.values)) / math.sqrt(self.mean_of)
        return grid.worst(held, held.layout.borders, held.layout.flat_run).error

    def _error(self, misfit: float, covered: int) -> float:
        """The error of a state that is 0 on all but `covered` points. Too large is infinity."""
        tolerance = self.request.tolerance
        if self.grid.exhaustive:
            return misfit if misfit <= tolerance else math.inf
        if self.mean_of:
            misfit = min(misfit, math.hypot(misfit * math.sqrt(covered / self.mean_of), self.floor))
        return tolerance if misfit <= 0.98 * tolerance else math.inf  # A sample may miss the worst.

    def _built(self, exact: EnvelopedSpline, table: _Table) -> tuple[float, Block] | None:
        request, grid, problem = self.request, table.target, self.problem

        @cache
        def error(links: int) -> float:
            misfit = self._misfit(table.held(exact.rounded(links)), grid)
            return self._error(misfit, table.covered(exact))

        tried = range(min(table.spline.links + 6, MOST_LINKS) + 1)
        if (links := bisect_left(tried, True, 1, key=lambda k: error(k) < math.inf)) not in tried:
            return None
        spline = exact.rounded(links)
        variants = self.estimates.variants(spline.layouts, links)
        circuits = (self._circuit(spline, table, each) for each in variants)
        if not (circuit := next((c for c in circuits if c.width <= request.max_qubits), None)):
            return None
        held = table.held(spline)
        run, sorting = request.weigh(request.cost(circuit)), self._sorting_weight(table)
        unsort(circuit, range(problem.bits), table.rounds)
        steps = "1 step" if len(spline.steps) == 1 else f"{len(spline.steps)} steps"
        phrases = [describe(spline), f"under an envelope of {steps}"]
        if table.spreading:
            phrases.append(f"spread by B-splines of degree {len(table.spreading.coins)}")
        if table.rounds:
            phrases.append("roughly sorted")
        block = Block(
            circuit,
            problem,
            "bernstein",
            spline.scale / math.sqrt(self.repeats * table.points_an_entry),
            request.epsilon,
            details=(", ".join(phrases), grid.coverage(request.epsilon)),
            held_norm=lambda: grid.rms(held, held.layout.borders) * math.sqrt(2**problem.bits),
            error_used=error(links),
        )
        return self._price(run, sorting, spline, table), block

    def _circuit(self, spline: EnvelopedSpline, table: _Table, variant: SplineVariant) -> Circuit:
        circuit, data = start(self.problem.bits, "the index, lowest bit first")
        circuit.measures_ands = self.request.uncompute == "measure"
        circuit.each("h", data[: -self.grid.bits])
        index = entry = data[-self.grid.bits :]
        if table.spreading:
            entry = entry_qubits(circuit, index, table.spreading, spline.steps)
        marks = prepare_envelope(circuit, entry, spline.steps, spline.layout)
        _, _, saving, shape = variant
        multiply_by_spline(circuit, [entry], spline, saving=saving, shape=shape, marks=marks)
        if table.spreading:
            spread_entries(circuit, index, entry, table.spreading, spline.steps)
        return circuit
