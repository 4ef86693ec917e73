"""g(λ₁ + λ₂ + …) as a short sum of products, with one factor for each axis.

An exponential of a sum is a product, so a sum of exponentials that fits g on the spectrum is such
a sum. No short one fits 1/λ across 0. There the few modes of one axis that reach 0 are taken one
at a time, each with the same problem on the other axes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.exponentials import Exponentials, Floats, fits
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Applied, Axis, GridMatrix, OfMatrix, PseudoInverse

_LISTED_MODES = 12  # of each axis; above them the spectrum is taken to be continuous
_MOST_TERMS = 256  # each takes a qubit, and a table on every axis
_SLIGHT_PENALTY = 0.95  # a term gives up at most 5% of its scale for a shorter kernel
_POINTS_PER_OCTAVE = 8  # more slow the fit down, and fewer let it stray between them
_MOST_CANCELLATION = 16  # Σ|weights| over the sum's own size, which is what η falls by


@dataclass(frozen=True)
class Ladder:
    """An axis's distinct eigenvalues, as steps from the end of the spectrum where g is steep."""

    axis: Axis
    from_middle: bool  # step 0 is the mode nearest ring/2, and not the one nearest 0

    @property
    def steps(self) -> int:
        low, high = self.axis.distinct_modes
        return high - low + 1

    @property
    def lowest(self) -> float:
        """The distance in frequency from 0, or from ring/2, to step 0."""
        low, high = self.axis.distinct_modes
        return (self.axis.ring - 2 * high) / 2 if self.from_middle else low

    def heights(self, steps: Array) -> Floats:
        """How far the eigenvalues of these steps are from that of step 0."""
        angle = math.pi * (1 / self.axis.ring)
        sines = np.sin(angle * steps) * np.sin(angle * (steps + 2 * self.lowest))
        return np.asarray(4 * abs(self.axis.off_diagonal) * sines)

    @property
    def top(self) -> float:
        return float(self.heights(np.array([float(self.steps - 1)]))[0])


class Factor(NamedTuple):
    """A function of one axis's steps, at most 1 in size. Past step `start` it only falls."""

    values: Callable[[Array, Floats], Floats]  # of the steps and their heights
    start: int = 0
    smooth: bool = False  # it depends on the height alone, so a shorter ring has the same kernel


class ProductTerm(NamedTuple):
    weight: float
    factors: dict[int, Factor]  # by the number of the axis


class Expansion(NamedTuple):
    terms: list[ProductTerm]
    error: float
    penalties: Floats | None = None  # for each term of a pseudo-inverse; see null_space.py


def expand(problem: OfMatrix, tolerance: float) -> tuple[dict[int, Ladder], Expansion]:
    """The axes on which the eigenvalue varies, and g/‖g(A)‖ within `tolerance` as terms on them."""
    if not isinstance(problem.function, Applied):
        return _expand_from_end(problem, tolerance, 1 if problem.grid.diagonal >= 0 else -1)
    # A function falls away from its peak, or as √x does, rises steeply from the other end.
    lowest, highest = np.abs(problem.function(problem.grid.extremes()))
    direction = 1 if lowest >= highest else -1
    try:
        return _expand_from_end(problem, tolerance, direction)
    except NotApplicableError:
        return _expand_from_end(problem, tolerance, -direction)


def ladders_of(matrix: GridMatrix, direction: int) -> dict[int, Ladder]:
    """The axes on which the eigenvalue varies, with steps that go up (1) or down (-1)."""
    ladders = {
        i: Ladder(axis, from_middle=direction * axis.off_diagonal > 0)
        for i, axis in enumerate(matrix.axes)
        if axis.off_diagonal and axis.size > 1
    }
    if any(ladder.heights(np.ones(1))[0] < 1e-250 for ladder in ladders.values()):
        raise NotApplicableError("neighbouring eigenvalues are too close for double precision")
    return ladders


def _expand_from_end(
    problem: OfMatrix, tolerance: float, direction: int
) -> tuple[dict[int, Ladder], Expansion]:
    matrix = problem.grid
    ladders = ladders_of(matrix, direction)
    expander = _Expander(problem, ladders, direction, tolerance)
    # The axis of the fewest, widest steps comes first, as its modes may be taken one at a time.
    order = sorted(ladders, key=lambda i: ladders[i].top / ladders[i].heights(np.ones(1))[0])
    level = float((direction * matrix.extremes()).min())
    null_is_constant = level == 0 and not any(ladder.lowest for ladder in ladders.values())
    if isinstance(problem.function, PseudoInverse) and null_is_constant and len(ladders) > 1:
        return ladders, expander.around_null_space()
    return ladders, expander.expand(level, order)


@dataclass(frozen=True)
class _Expander:
    """A level is an eigenvalue times `direction`, so that it grows with the steps."""

    problem: OfMatrix
    ladders: dict[int, Ladder]
    direction: int
    tolerance: float

    def target(self, levels: Floats) -> Floats:
        levels = np.where(np.abs(levels) <= 2 * self.problem.grid.rounding, 0.0, levels)
        values = self.problem.function(self.direction * levels)
        if np.iscomplexobj(values) or not np.isfinite(values).all():
            raise NotApplicableError("it needs a function that is real and finite on the spectrum")
        return values / self.problem.gain

    def expand(self, level: float, order: Sequence[int]) -> Expansion:
        """The terms on the axes in `order`, whose lowest eigenvalue is at `level`."""
        if not order:
            value = float(self.target(np.array([level]))[0])
            return Expansion([ProductTerm(value, {})] if value else [], 0.0)
        zero = 2 * self.problem.grid.rounding
        if level > zero or isinstance(self.problem.function, Applied):
            return self._exponentials(level, order, start=0)
        number, ladder = order[0], self.ladders[order[0]]
        heights = ladder.heights(np.arange(min(ladder.steps, limits.TABLE_MATRIX)))
        start = int(np.count_nonzero(level + heights <= zero))
        if len(order) == 1 and (start > 1 or ladder.steps <= 64):
            values = self.target(level + heights)
            peak = float(np.abs(values).max())
            table = Factor(lambda _, at: self.target(level + at.clip(0, ladder.top)) / peak, start)
            return Expansion([ProductTerm(peak, {number: table})] if peak else [], 0.0)
        _check_terms(start)
        terms: list[ProductTerm] = []
        error = 0.0
        if start < ladder.steps:
            terms, error, _ = self._exponentials(level + heights[start], order, start)
        for step in range(start):
            rest = self.expand(level + heights[step], order[1:])
            terms += [ProductTerm(w, {number: _only(step), **factors}) for w, factors in rest.terms]
            error = max(error, rest.error)  # they act on different eigenvectors
            _check_terms(len(terms))
        return Expansion(terms, error)

    def _exponentials(self, level: float, order: Sequence[int], start: int) -> Expansion:
        """A fit that leaves out the first axis's steps below `start`."""
        starts = dict.fromkeys(order, 0) | {order[0]: start}
        floors = {i: float(self.ladders[i].heights(np.array([starts[i]]))[0]) for i in order}
        points, checks = (self._spectrum(starts, floors, fineness) for fineness in (1, 8))
        if isinstance(self.problem.function, Applied):  # it may have a narrow feature
            matrix = self.problem.grid
            sample = matrix.eigenvalue_grid(matrix.sampled_modes(self.problem.function))
            checks = np.union1d(checks, np.maximum(self.direction * sample - level, 0))
        fit, error = self._fit(level, points, checks)
        return Expansion(list(_products(fit, starts, floors)), error)

    def around_null_space(self) -> Expansion:
        """The terms of a pseudo-inverse whose lowest eigenvalue is 0."""
        level = min(float(ladder.heights(np.ones(1))[0]) for ladder in self.ladders.values())
        starts, floors = dict.fromkeys(self.ladders, 0), dict.fromkeys(self.ladders, 0.0)
        points, checks = (self._spectrum(starts, floors, each)[1:] - level for each in (1, 8))
        fit, error = self._fit(level, points, checks)
        terms, penalties = [], []
        for weight, rate in zip(fit.weights.tolist(), fit.rates.tolist(), strict=True):
            penalty = math.exp(-rate * level)
            if penalty > _SLIGHT_PENALTY:  # a plain exponential has a shorter kernel
                weight, penalty, factor = weight / penalty, 1.0, _decay(rate, 0, 0.0)
            else:
                factor = _level_then_decay(rate, level)
            terms.append(ProductTerm(weight, dict.fromkeys(self.ladders, factor)))
            penalties.append(penalty)
        return Expansion(terms, error, np.array(penalties))

    def _fit(self, level: float, points: Floats, checks: Floats) -> tuple[Exponentials, float]:
        """The shortest sum that is within the tolerance at these heights, and its error."""
        wanted = self.target(level + checks)
        for fit in fits(points, self.target(level + points), self.tolerance):
            error = 1.01 * float(np.abs(fit(checks) - wanted).max())
            if error <= self.tolerance and np.abs(fit.weights).sum() <= _MOST_CANCELLATION:
                return fit, error
        raise NotApplicableError("no short sum of exponentials fits the function to this epsilon")

    def _spectrum(self, starts: dict[int, int], floors: dict[int, float], fineness: int) -> Floats:
        """The lowest heights of the grid one by one, and then points evenly spread in log."""
        lowest, listed_to = [], math.inf
        for i, start in starts.items():
            ladder = self.ladders[i]
            steps = np.arange(start, min(start + _LISTED_MODES, ladder.steps))
            lowest.append(ladder.heights(steps) - floors[i])
            if start + _LISTED_MODES < ladder.steps:
                listed_to = min(listed_to, lowest[-1][-1])
        points = np.unique(reduce(np.add.outer, lowest))
        if listed_to == math.inf:
            return points
        top = sum(self.ladders[i].top - floors[i] for i in starts)
        count = math.ceil(math.log2(top / listed_to) * _POINTS_PER_OCTAVE * fineness) + 2
        return np.concatenate([points[points < listed_to], np.geomspace(listed_to, top, count)])


def _check_terms(count: int) -> None:
    limits.check("the number of terms", count, _MOST_TERMS)


def _products(
    fit: Exponentials, starts: dict[int, int], floors: dict[int, float]
) -> Iterator[ProductTerm]:
    for weight, rate in zip(fit.weights.tolist(), fit.rates.tolist(), strict=True):
        if weight:
            yield ProductTerm(weight, {i: _decay(rate, starts[i], floors[i]) for i in starts})


def _decay(rate: float, start: int, floor: float) -> Factor:
    def values(steps: Array, heights: Floats) -> Floats:
        fall = np.exp(np.minimum(-rate * (heights - floor), 100))
        return np.where(steps >= start, fall, 0.0) if start else fall

    return Factor(values, start, smooth=not start)


def _level_then_decay(rate: float, floor: float) -> Factor:
    return Factor(lambda _, heights: np.exp(-rate * np.maximum(heights - floor, 0)), start=1)


def _only(step: int) -> Factor:
    return Factor(lambda steps, _: np.where(steps == step, 1.0, 0.0), step)
