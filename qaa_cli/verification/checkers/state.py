"""Checks of a state that is too wide for a state vector.

Where the error e is a length and cannot be summed, it is estimated by importance sampling:
‖e‖² is the mean of |e(x)|²/p(x) over draws x of chance p(x). The mixture that is drawn is ours.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Sequence

import numpy as np

from qaa_cli.problems.base import DENSE_BITS, Array, Column, State
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.rows import Rows, as_indices
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps.engine import RESOLUTION, both_layouts, first_to_finish
from qaa_cli.simulation.sparse import nonzero_amplitudes
from qaa_cli.simulation.statevector import run_in_windows
from qaa_cli.tensors.entries import every_amplitude
from qaa_cli.tensors.mps import MPS
from qaa_cli.verification.checkers import probes
from qaa_cli.verification.checkers.mps import branch_of
from qaa_cli.verification.checkers.probes import Probe, ProbePlan
from qaa_cli.verification.checkers.vector import schedule_of
from qaa_cli.verification.comparison import (
    Comparison,
    Curve,
    Length,
    compare_column,
    compare_state,
    size,
    success_of,
)
from qaa_cli.verification.subject import Subject

_SAMPLES = 1024  # of each kind: at edges, drawn evenly, and drawn from the circuit's own state
_NEARBY = 4  # times as many are drawn near the peaks, at every distance
_CENTRES = 32  # more would reach more peaks, with fewer draws for each
_MOST_BATCHES = 24  # of draws, for an estimate that is near epsilon; each takes a tenth of a second
_SUMMED_BITS = 24  # up to here an error in length is summed over every amplitude
_WINDOW_MARGIN = 100  # how much larger than the largest amplitude a partial product may be


class SupportChecker:
    """For a state on few of its basis states, whose gates run on the sparse vector."""

    def __init__(self, subject: Subject, problem: State) -> None:
        self.subject, self.problem = subject, problem

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        return ProbePlan.whole_state()

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        support, scale = self.problem.support(), self.subject.header.scale
        assert support
        rounding = self.subject.rounding(sparse=True)
        schedule = schedule_of(self.subject, probe.string)
        indices, amplitudes = nonzero_amplitudes(schedule, np.ones(1), rounding / 2)
        found = dict(zip(indices.tolist(), amplitudes / scale, strict=True))
        held = np.array([found.pop(index, 0) for index in support.indices.tolist()])
        error = size(np.append(held - support.values, [*found.values()]), self.problem.entrywise)
        curve, seen = Curve(support.indices, support.values, held), size(support.values, False)
        return [Comparison(error, rounding / scale, size(amplitudes, False) ** 2, curve, seen=seen)]


class Neighbourhoods:
    """Basis states that share their high bits, on every axis, with one of the `centres`.

    Most of the error of a narrow peak lies on its flanks. Draws from the state itself miss those,
    and even draws hit them too seldom to tell how much error they hold.
    """

    def __init__(self, rows: Rows, centres: Sequence[int]) -> None:
        self._centres, self._bits = centres, rows.bits
        levels = max(span.bits for span in rows.spans)
        # At each level, the low bits that are free to differ.
        self._masks = [
            sum((1 << span.bits * level // levels) - 1 << offset for offset, span in rows.axes())
            for level in range(levels + 1)
        ]
        self._blocks = [Counter(centre | mask for centre in centres) for mask in self._masks]

    def draw(self, rng: random.Random) -> int:
        return rng.choice(self._centres) ^ (rng.getrandbits(self._bits) & rng.choice(self._masks))

    def chance(self, index: int) -> float:
        """The chance that one `draw` gives this basis state."""
        shares = (
            math.ldexp(blocks[index | mask], -mask.bit_count())
            for mask, blocks in zip(self._masks, self._blocks, strict=True)
        )
        return sum(shares) / (len(self._masks) * len(self._centres))


def _draw(rows: Rows, state: MPS, rng: random.Random) -> tuple[list[int], Array]:
    """Random basis states, with weights by which their values estimate a whole vector's length.

    Draws from the circuit's own `state` find its peaks, however narrow they are.
    """
    success = success_of(state)
    drawn = probes.random_rows(rows, _SAMPLES, rng)
    own = state.draw(_SAMPLES, np.random.default_rng(rng.getrandbits(64))) if success else []
    nearby = Neighbourhoods(rows, (own or drawn)[:_CENTRES])
    drawn += own + [nearby.draw(rng) for _ in range(_NEARBY * _SAMPLES)]
    # Each draw counts for as many amplitudes as its chance of being drawn implies.
    indices = as_indices(drawn, rows.bits)
    chances = rows.contains(indices) / float(rows.count)
    chances += np.abs(state.amplitudes(indices)) ** 2 / (success or 1)
    chances += _NEARBY * np.array([nearby.chance(index) for index in drawn])
    return drawn, 1 / np.sqrt(_SAMPLES * chances)


class StateChecker:
    """With a `budget` the gates run on Aer's MPS, and without one in windows of its vector."""

    def __init__(self, subject: Subject, problem: State, *, budget: int | None) -> None:
        self.subject, self.problem, self.budget = subject, problem, budget
        self.scale = subject.header.scale
        few = isinstance(problem, OnInput) or problem.bits > DENSE_BITS
        self.support = problem.support() if few else None
        self.whole = problem.bits <= (DENSE_BITS if problem.entrywise else _SUMMED_BITS)

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        if self.support and not len(self.support.indices):
            raise TooLargeError("the matrix is too large to work out one column of the target")
        if self.support and not self.support.complete:
            how = f"the {len(self.support.indices):,} amplitudes nearest to the input"
        elif self.support or self.whole:
            return ProbePlan.whole_state(seed=seed)
        else:
            count = (3 + _NEARBY) * _SAMPLES + len(self.problem.checkpoints())
            how = f"about {count:,} edge and random amplitudes of the state, and its length"
            if not self.problem.entrywise:
                how += ", to estimate its error"
        return ProbePlan([Probe("state", seed)], 1, how)

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        reduced, data = self.subject.whole(probe.string), self.subject.header.data
        if self.budget is None:
            state = run_in_windows(reduced.with_constants(), data).times(reduced.factor)
            canonical = state.keep(range(len(data)))
        else:
            run = first_to_finish(both_layouts(reduced.steps, data), self.budget)
            state = canonical = branch_of(run, reduced, data)
        success = success_of(canonical)
        resolution = self._resolution(success)
        if self.support:
            return [self._on_support(canonical, self.support, resolution)]
        if self.problem.bits > DENSE_BITS:
            return [self._sampled(state, canonical, resolution, probe.number)]
        return [compare_state(self.problem, state.dense() / self.scale, resolution, success)]

    def _resolution(self, success: float) -> float:
        if self.budget is not None:
            return RESOLUTION / self.scale
        share = 1.0
        if self.problem.entrywise and success:
            # Rounding is relative to the amplitudes, as they were before post-selection.
            share = min(_WINDOW_MARGIN * self.problem.peak * self.scale / math.sqrt(success), 1)
        return share * self.subject.rounding() / self.scale

    def _on_support(self, state: MPS, support: Column, resolution: float) -> Comparison:
        held, error = compare_column(state, support, self.scale, entrywise=self.problem.entrywise)
        curve, seen = Curve(support.indices, support.values, held), size(support.values, False)
        return Comparison(error, resolution, success_of(state), curve, seen=seen)

    def _sampled(self, state: MPS, canonical: MPS, resolution: float, seed: int) -> Comparison:
        problem, rng = self.problem, random.Random(seed)
        success = success_of(canonical)
        drawn, weights = _draw(problem.rows, canonical, rng)
        edges = probes.basis_inputs(problem, _SAMPLES, seed + 1)
        worst = self._worst_checkpoints(state)
        indices = as_indices(sorted({*drawn, *edges, *worst}), problem.bits)
        expected, held = problem.entries_or_zero(indices), state.amplitudes(indices) / self.scale
        inside = problem.rows.contains(indices)
        curve = Curve(indices[inside], expected[inside], held[inside])
        # The gap between the lengths tells of the amplitudes that were not looked at.
        gap = abs(math.sqrt(success) / self.scale - problem.norm) if problem.norm_is_known else 0.0
        if problem.entrywise:
            mean = gap / math.sqrt(2**problem.bits)
            return Comparison(max(size(held - expected, True), mean), resolution, success, curve)
        if self.whole:
            return Comparison(self._summed_error(state), resolution, success, curve)

        at = np.searchsorted(indices, as_indices(drawn, problem.bits))
        errors = [weights * np.abs(held - expected)[at]]
        estimate, promised = Length.of(errors[0]), self.subject.header.epsilon * problem.unit
        while len(errors) < _MOST_BATCHES and estimate.low < promised < estimate.high:
            more, more_weights = _draw(problem.rows, canonical, rng)
            points = as_indices(more, problem.bits)
            difference = state.amplitudes(points) / self.scale - problem.entries_or_zero(points)
            errors.append(more_weights * np.abs(difference))
            estimate = Length.of(np.concatenate(errors) / math.sqrt(len(errors)))
        error = max(size(held - expected, False), estimate.value, gap)
        seen, by_chance = size(weights * expected[at], False), estimate.value - estimate.low
        return Comparison(error, resolution, success, curve, seen=seen, chance_error=by_chance)

    def _worst_checkpoints(self, state: MPS) -> list[int]:
        points = self.problem.checkpoints()
        errors = abs(state.amplitudes(points) / self.scale - self.problem.entries_or_zero(points))
        return list(points[np.argsort(-errors)[:_SAMPLES]].tolist())

    def _summed_error(self, state: MPS) -> float:
        errors = (
            size(held / self.scale - self.problem.entries_or_zero(indices), False)
            for indices, held in every_amplitude(state)
        )
        return math.hypot(*errors)
