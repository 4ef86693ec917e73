"""Checks of an operator on the matrix product state, where a state vector would be too wide.

Basis states and eigenvectors run one at a time. Which of them entangle too much cannot be told from
the gates, so a typical one of each kind runs first, as a pilot.
"""

from __future__ import annotations

import math
import random
from contextlib import nullcontext, suppress
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from qaa_cli.problems.base import Array, Column, Diagonal, Operator
from qaa_cli.problems.rows import as_indices
from qaa_cli.simulation.constants import ReducedCircuit
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps.engine import (
    BRIEF_WORK,
    RESOLUTION,
    SECONDS_PER_WORK,
    Run,
    first_to_finish,
)
from qaa_cli.tensors.chain import in_order
from qaa_cli.tensors.mps import BASIS, MPS
from qaa_cli.verification.checkers import probes
from qaa_cli.verification.checkers.probes import Probe, ProbePlan
from qaa_cli.verification.comparison import Comparison, Curve, compare_column, size, success_of
from qaa_cli.verification.subject import ALL_ZEROS, Subject

# How many inputs run is a trade of waiting against coverage. Work is in the engine's units.
_WORK = 400_000  # over all inputs: some seconds
_WAVE_WORK = 2 * _WORK  # of one wave, after which it is left out
_FEWEST = 4  # inputs, however slow each is
_USUAL_RUNS = 128  # more are run only to reach every edge
_WHOLE_MATRIX = 2**18  # the most entries of a matrix whose columns are kept for its spectral error
_SHORT_COLUMN = 4096  # entries; so few are quick to compare, and leave eigenvectors little to show
_COLUMN_ENTRIES = 2**24  # over all inputs, since each comparison keeps its column: about 0.5 GB


def branch_of(run: Run, reduced: ReducedCircuit, data: tuple[int, ...]) -> MPS:
    """The successful branch, left-canonical, with qubit i for bit i of the data."""
    constants = {i: reduced.constants[q] for i, q in enumerate(data) if q in reduced.constants}
    return run.branch().with_constants(constants).times(reduced.factor)


class _Way(NamedTuple):
    """One of the ways in which an input can be run. They differ only in the work they take."""

    reduced: ReducedCircuit
    start: MPS | None
    layout: tuple[int, ...] | None
    queue: bool = True


class _Pilot(NamedTuple):
    run: Run
    way: int


def _race(runs: list[Run], budget: float) -> _Pilot:
    run = first_to_finish(runs, budget)
    return _Pilot(run, runs.index(run))


# Trial runs are kept, so that a second attempt with a larger budget goes on from the first.
_TRIALS: WeakKeyDictionary[Subject, list[list[Run]]] = WeakKeyDictionary()


class _Pilots(NamedTuple):
    """Typical runs, the same in every process. They settle the layouts and the number of runs."""

    basis: _Pilot | None
    eigenvector: _Pilot | None
    any_eigenvector: bool = False  # if false, only the first few eigenvectors can be run


class MpsChecker:
    def __init__(self, subject: Subject, problem: Operator, *, budget: int) -> None:
        self.subject, self.header, self.problem = subject, subject.header, problem
        self.budget, self.resolution = budget, RESOLUTION / subject.header.scale
        self._keeps_columns = problem.rows.count << problem.bits <= _WHOLE_MATRIX

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        problem, pilots, total = self.problem, self._pilots, self.problem.rows.count
        indices: list[int] = []
        labels: list[int] = []
        work, short_columns = 0.0, False
        if pilots.basis:
            column = problem.column(self._typical_input)
            short_columns = column.complete and len(column.indices) <= min(_SHORT_COLUMN, total / 2)
            # A long column holds little of any one eigenvector, so those get most of the time.
            few = pilots.any_eigenvector and not short_columns and total > _USUAL_RUNS
            count = inputs or min(
                _FEWEST if few else total,
                self._affordable(pilots.basis),
                max(_COLUMN_ENTRIES // (len(column.indices) + 1), _FEWEST),
            )
            indices = probes.basis_inputs(problem, count, seed)
            work += self._work(pilots.basis) * len(indices)
        # Columns can each be close while the matrix is not, which eigenvectors would show.
        is_settled = len(indices) == total and (
            self._keeps_columns or isinstance(problem, Diagonal)
        )
        if pilots.eigenvector and not is_settled:
            count = inputs if inputs and inputs < total else self._affordable(pilots.eigenvector)
            if short_columns:
                count = min(count, max(len(indices) // 16, _FEWEST))
            if pilots.any_eigenvector:
                labels = problem.eigenvectors(count, seed)
            else:
                labels = problem.eigenvectors(2 * _FEWEST, seed)[: _FEWEST - 1]
            work += self._work(pilots.eigenvector) * len(labels)
        seconds = work * SECONDS_PER_WORK / (len(indices) + len(labels))
        waves = 0 if is_settled else len(problem.waves)
        return ProbePlan.one_by_one(problem, indices, labels, seconds, waves)

    def _work(self, pilot: _Pilot) -> float:
        """That of a run like the pilot, with the propagation of constants that comes before it."""
        return pilot.run.work + len(self.subject.fused.steps) / 8 + 50

    def _affordable(self, pilot: _Pilot) -> int:
        """How many runs like the pilot to make. The fewer they are, the longer they may take."""
        wanted = max(probes.edge_count(self.problem) * 3 // 2, _USUAL_RUNS)
        runs = _WORK / self._work(pilot)
        counts = [_FEWEST, min(runs, wanted), min(3 * runs, 12)]
        if isinstance(self.problem, Diagonal):  # each input shows only one entry
            counts.append(min(2 * runs, 40))
        return int(max(counts))

    @property
    def _typical_input(self) -> int:
        return probes.random_rows(self.problem.rows, 1, random.Random(0))[0]

    @cached_property
    def _pilots(self) -> _Pilots:
        """Find out which inputs can be run, starting with small budgets.

        Through a transform, basis states entangle too much. Through a long adder, so do the
        eigenvectors that oscillate quickly, but those that the operator stretches most may not.
        """
        index, labels = self._typical_input, self.problem.eigenvectors(8, 0)
        if not labels:
            return _Pilots(_race(self._runs(self._basis_ways(index)), self.budget), None)
        refusals: list[TooLargeError] = []

        def attempt(runs: list[Run], budget: float) -> _Pilot | None:
            try:
                return _race(runs, min(budget, self.budget)) if runs else None
            except TooLargeError as error:
                refusals.append(error)
                return None

        if self.subject not in _TRIALS:
            ways = [self._ways(self.problem.eigenvector(labels[i]).tensors) for i in (-1, 0)]
            ways += [self._basis_ways(index) if len(self.problem.column(index).indices) else []]
            _TRIALS[self.subject] = [self._runs(each) for each in ways]
        fast, slow, columns = _TRIALS[self.subject]
        # This much lets a basis state finish only if it hardly entangles at all.
        basis = attempt(columns, 15 * len(self.subject.whole().steps) + 2000)
        typical = attempt(fast, BRIEF_WORK)
        if not (basis or typical):
            basis = attempt(columns, _WORK)
            typical = None if basis else attempt(fast, math.inf)
        eigenvector = typical or attempt(slow, 2 * _WORK if basis else math.inf)
        if not (basis or eigenvector):
            raise refusals[-1]
        return _Pilots(basis, eigenvector, any_eigenvector=bool(typical))

    def _ways(self, tensors: list[Array], string: int = ALL_ZEROS) -> list[_Way]:
        reduced, data = self.subject.whole(string), self.header.data
        return [_Way(reduced, MPS(tensors, [*data]), layout) for layout in (None, data)]

    def _basis_ways(self, index: int, string: int = ALL_ZEROS) -> list[_Way]:
        """The data as constants, or else on the line, where they give an adder's qubits a home."""
        reduced, data = self.subject.on_input(index, string), self.header.data
        ways = [_Way(reduced, None, layout) for layout in (None, data)]
        if isinstance(self.problem, Diagonal):
            return [*ways, _Way(reduced, None, None, queue=False)]
        bits = [BASIS[index >> i & 1] for i in range(len(data))]
        return [*ways, self._ways(bits, string)[-1]]

    def _runs(self, ways: list[_Way]) -> list[Run]:
        return [
            Run(way.reduced.steps, self.header.data, way.start, way.layout, queue=way.queue)
            for way in ways
        ]

    def _forward(self, ways: list[_Way], pilot: _Pilot | None, *, retry: bool = True) -> MPS:
        """Run in the pilot's way, and if that takes far longer than the pilot did, try them all."""
        data, budget = self.header.data, 4 * self.budget
        if pilot:
            with suppress(TooLargeError) if retry else nullcontext():
                way = ways[pilot.way]
                run, _ = _race(self._runs([way]), min(20 * pilot.run.work + 20_000, budget))
                return branch_of(run, way.reduced, data)
        run, won = _race(self._runs(ways), budget)
        return branch_of(run, ways[won].reduced, data)

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        if probe.kind == "eigenvector":
            with suppress(TooLargeError):
                return [self._eigenvector(probe.number, probe.string)]
            return []
        if probe.kind == "wave":
            with suppress(TooLargeError):
                return [self._wave(probe.number, probe.string)]
            return []
        pilot = self._pilots.basis if probe.kind == "basis" else None
        return [self._column(probe.number, probe.string, pilot)]

    def _column(self, index: int, string: int, pilot: _Pilot | None) -> Comparison:
        column = self.problem.column(index)
        if not len(column.indices):
            raise TooLargeError(
                "the matrix is too large to work out one column of the target; leave out --input"
            )
        branch = self._forward(self._basis_ways(index, string), pilot)
        held, error = compare_column(branch, column, self.header.scale)
        residual = None
        if self._keeps_columns:
            residual = branch.dense() / self.header.scale
            residual[column.indices] -= column.values
        curve = Curve(column.indices, column.values, held, f"input {index}")
        seen = size(column.values, False)
        return Comparison(error, self.resolution, success_of(branch), curve, residual, seen)

    def _wave(self, number: int, string: int) -> Comparison:
        problem, tensors = self.problem, self.problem.waves[number]
        ways, rows = self._ways(tensors, string), problem.rows.indices()
        run, won = _race(self._runs(ways), _WAVE_WORK)
        branch = branch_of(run, ways[won].reduced, self.header.data)
        image = problem.apply(MPS(tensors, [*range(problem.bits)]).dense()[:, None])[rows, 0]
        held, error = compare_column(branch, Column(rows, image, True), self.header.scale)
        curve = Curve(rows, image, held, "a sine wave")
        return Comparison(
            error, self.resolution, success_of(branch), curve, seen=size(image, False)
        )

    def _eigenvector(self, label: int, string: int) -> Comparison:
        value, tensors = self.problem.eigenvector(label)
        scale, pilots, ways = self.header.scale, self._pilots, self._ways(tensors, string)
        branch = self._forward(ways, pilots.eigenvector, retry=not pilots.basis)
        branch = in_order(branch, cutoff=RESOLUTION / 1000)
        vector = MPS(tensors, branch.qubits)
        error = branch.minus(vector, value * scale).length() / scale
        held = np.array([vector.inner(branch) / scale])
        at = as_indices([label], self.problem.bits + 3)  # a label may be past the last row
        curve = Curve(at, np.array([value]), held, "eigenvectors")
        return Comparison(error, self.resolution, success_of(branch), curve, seen=abs(value))
