"""A spline of the steps of several axes, on boxes that double in size. The layout is ours.

A function of a matrix is steepest near step 0 of every axis. So the steps are cut by one top bit
after another, and each region has a product of B-splines with cells of its own. Steps of axes that
are alike are sorted first, which leaves out half of the table for two axes, and more for three.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.gates.tables.multiplexer import Floats
from qaa_cli.methods.matrices.separable.terms import Ladder
from qaa_cli.problems.base import Array

Values = Callable[[Sequence[Array]], Array]  # the function on every combination of these steps

_ALONG, _ACROSS = 384, 8  # samples along an axis whose cells are being chosen, and on the others
_SAMPLES_PER_ENTRY = 4  # with fewer, a fit may stray between them
LARGEST_ENTRY = 1.02  # over the function's peak; the scale falls by as much
_ENTRIES_PER_REGION = 10  # about what its flag and the ragged ends of its table cost
_DAMPING = 2.0  # in tolerances; more keeps the entries smaller, and leaves more error
_CHUNK = 2**19  # values checked at once


class Coins(NamedTuple):
    degree: int  # how many uniform fractions of a cell are added to each step
    width: int  # the bits of each


class Reading(NamedTuple):
    """How a region's table follows one axis."""

    steps: range
    cell_bits: int | None  # None if it is constant, and 0 for an entry at each step, with no coins

    def cells(self, coins: Coins) -> range:
        """The numbers of the entries."""
        if self.cell_bits is None:
            return range(1)
        reach = coins.degree if self.cell_bits else 0
        return range(
            self.steps[0] >> self.cell_bits, (self.steps[-1] >> self.cell_bits) + reach + 1
        )

    def weights(self, coins: Coins, steps: Array) -> Floats:
        """For each of these steps, the chance of each entry."""
        if self.cell_bits is None:
            return np.ones((len(steps), 1))
        cells = self.cells(coins)
        fractions = (steps % 2**self.cell_bits << coins.width) >> self.cell_bits
        columns = (steps >> self.cell_bits)[:, None] - cells.start + np.arange(coins.degree + 1)
        weights = np.zeros((len(steps), len(cells)))
        np.put_along_axis(weights, columns, _chances(coins)[fractions], axis=1)
        return weights


class Region(NamedTuple):
    top: tuple[int, int] | None  # the axis and the bit that is set in it; None for the last region
    readings: tuple[Reading, ...]


@dataclass(frozen=True)
class RegionLayout:
    """A step belongs to the first region whose top bit it has."""

    regions: tuple[Region, ...]
    coins: Coins
    ordered: tuple[tuple[int, int], ...]  # pairs of axes of which the first has the higher step

    def occurs(self, readings: Sequence[Reading], cells: Sequence[Array]) -> Array:
        """Which combinations of these entries can be read, once the steps are sorted."""
        occurs, grids = np.ones([len(each) for each in cells], bool), np.ix_(*cells)
        for high, low in self.ordered:
            high_bits, low_bits = readings[high].cell_bits, readings[low].cell_bits
            if high_bits is not None and low_bits is not None:
                reach = self.coins.degree if low_bits else 0
                occurs &= (grids[low] - reach) << low_bits < (grids[high] + 1) << high_bits
        return occurs

    def entries(self, readings: Sequence[Reading]) -> int:
        cells = [each.cells(self.coins) for each in readings]
        if not self.ordered or math.prod(map(len, cells)) > 6 * limits.SPLINE_ENTRIES:
            return math.prod(map(len, cells))
        return int(self.occurs(readings, [np.array(each) for each in cells]).sum())

    @property
    def size(self) -> int:
        return sum(self.entries(each.readings) + _ENTRIES_PER_REGION for each in self.regions)


class RegionFitter:
    """Fits a function that is at most 1 in size. Its error is checked on `most_checked` points."""

    def __init__(self, ladders: Sequence[Ladder], values: Values, *, most_checked: float) -> None:
        self._values, self._most_checked = values, most_checked
        kinds = [(x.axis.ring, x.lowest, x.steps, abs(x.axis.off_diagonal)) for x in ladders]
        pairs = combinations(range(len(ladders)), 2)
        self._ordered = tuple((i, j) for i, j in pairs if kinds[i] == kinds[j])
        self._cuts = list(_cuts(ladders, self._ordered))
        self._probes: dict[tuple[tuple[range, ...], int], Array] = {}

    def layout(self, coins: Coins, tolerance: float) -> RegionLayout:
        """That with the fewest entries, as far as samples show."""
        best = empty = RegionLayout((), coins, self._ordered)
        for top, part, box in reversed(self._cuts):
            whole = replace(empty, regions=(Region(None, self._readings(box, coins, tolerance)),))
            if top is None:
                best = whole
                continue
            region = Region(top, self._readings(part, coins, tolerance))
            cut = replace(best, regions=(region, *best.regions))
            best = min(whole, cut, key=lambda layout: layout.size)
        return best

    def fit(
        self, layout: RegionLayout, tolerance: float
    ) -> tuple[RegionLayout, list[Array], float]:
        """Each region's entries, with finer cells where the samples misled, and the worst error."""
        regions, tables, worst = [], [], 0.0
        for top, first_choice in layout.regions:
            box = tuple(each.steps for each in first_choice)
            for shrink in (1, 0.5, 0.1, 0):
                readings = self._readings(box, layout.coins, shrink * tolerance)
                limits.check("the table's length", layout.entries(readings), limits.SPLINE_ENTRIES)
                table = self._table(readings, layout.coins, tolerance)
                error = self._error(readings, layout.coins, table)
                if error <= tolerance and np.abs(table).max() <= LARGEST_ENTRY:
                    break
            regions.append(Region(top, readings))
            tables.append(table)
            worst = max(worst, error)
        return replace(layout, regions=tuple(regions)), tables, worst

    def _readings(
        self, box: tuple[range, ...], coins: Coins, tolerance: float
    ) -> tuple[Reading, ...]:
        options = [dict(self._options(box, axis, coins, tolerance)) for axis in range(len(box))]
        fitting = (
            readings
            for readings in product(*options)
            if sum(map(dict.__getitem__, options, readings)) <= tolerance
        )
        return min(fitting, key=lambda readings: math.prod(len(x.cells(coins)) for x in readings))

    def _options(
        self, box: tuple[range, ...], axis: int, coins: Coins, tolerance: float
    ) -> Iterator[tuple[Reading, float]]:
        """The readings of one axis that may serve, each with the error that it alone makes."""
        steps = box[axis]
        if (box, axis) not in self._probes:
            samples = [_near_the_start(each) for each in box]
            samples[axis] = _evenly(steps, _ALONG)
            values = np.moveaxis(self._values(samples), axis, 0)
            self._probes[box, axis] = values.reshape(len(values), -1)
        probe = self._probes[box, axis]
        for cell_bits in (None, *range((len(steps) - 1).bit_length(), 0, -1)) if tolerance else ():
            reading = Reading(steps, cell_bits)
            if len(reading.cells(coins)) >= min(len(steps), _ALONG / _SAMPLES_PER_ENTRY):
                continue
            weights, inverse = _least_squares(reading, coins)
            entries = inverse @ probe
            error = float(np.abs(weights @ entries - probe).max())
            if error <= tolerance and np.abs(entries).max() <= LARGEST_ENTRY:
                yield reading, error
                if error <= tolerance / 8:
                    break
        yield Reading(steps, 0), 0.0

    def _table(self, readings: Sequence[Reading], coins: Coins, tolerance: float) -> Array:
        """Least squares, damped so that the corner entries, which weigh little, do not grow."""
        counts = [4 * _SAMPLES_PER_ENTRY * len(each.cells(coins)) for each in readings]
        samples = [_evenly(x.steps, count) for x, count in zip(readings, counts, strict=True)]
        table, gains, bases = self._values(samples), np.ones([1] * len(readings)), {}
        for axis, (reading, steps) in enumerate(zip(readings, samples, strict=True)):
            if reading.cell_bits != 0:
                left, sizes, bases[axis] = np.linalg.svd(reading.weights(coins, steps), False)
                table, gains = _along(axis, left.T, table), _along(axis, sizes[:, None], gains)
        if bases:
            table = table * gains / (gains**2 + (_DAMPING * tolerance) ** 2)
        for axis, basis in bases.items():
            table = _along(axis, basis.T, table)
        return table

    def _error(self, readings: Sequence[Reading], coins: Coins, table: Array) -> float:
        count = math.inf
        if math.prod(len(each.steps) for each in readings) > self._most_checked:
            count = self._most_checked ** (1 / len(readings))
        points = [_evenly(x.steps, count if x.cell_bits != 0 else math.inf) for x in readings]
        longest, worst = int(np.argmax([len(each) for each in points])), 0.0
        chunks = min(-(-math.prod(map(len, points)) // _CHUNK), len(points[longest]))
        for chunk in np.array_split(points[longest], chunks):
            points[longest], held = chunk, table
            for axis in (longest, *(set(range(len(points))) - {longest})):
                if readings[axis].cell_bits == 0:
                    held = held.take(points[axis] - readings[axis].steps.start, axis)
                else:
                    held = _along(axis, readings[axis].weights(coins, points[axis]), held)
            worst = max(worst, float(np.abs(held - self._values(points)).max()))
        return worst


def _cuts(
    ladders: Sequence[Ladder], ordered: Sequence[tuple[int, int]]
) -> Iterator[tuple[tuple[int, int] | None, tuple[range, ...], tuple[range, ...]]]:
    """Each cut's top bit, the part of the box in which that is set, and the box before the cut."""
    box = [range(ladder.steps) for ladder in ladders]
    while open_axes := [i for i, steps in enumerate(box) if len(steps) > 1]:
        bits = [steps[-1].bit_length() - 1 for steps in box]
        axis = max(open_axes, key=lambda i: ladders[i].heights(np.array([2.0 ** bits[i]]))[0])
        half = 2 ** bits[axis]
        part = (*box[:axis], range(half, box[axis].stop), *box[axis + 1 :])
        yield (axis, bits[axis]), part, tuple(box)
        for i in (axis, *(low for high, low in ordered if high == axis)):
            box[i] = range(half)
    yield None, tuple(box), tuple(box)


@lru_cache(maxsize=8)
def _chances(coins: Coins) -> Floats:
    """For each fraction of a cell, the chance that adding the coins carries 0, 1, … cells."""
    size = 2**coins.width
    chances = np.zeros((size, coins.degree + 1))
    chances[:, 0] = 1
    for _ in range(coins.degree):
        # One more fraction lands on any later place in this cell, or on an earlier one in the next.
        earlier = np.cumsum(chances, axis=0) - chances
        chances = (chances.sum(axis=0) - earlier + np.roll(earlier, 1, axis=1)) / size
    return chances


@lru_cache(maxsize=256)
def _least_squares(reading: Reading, coins: Coins) -> tuple[Floats, Floats]:
    weights = reading.weights(coins, _evenly(reading.steps, _ALONG))
    return weights, np.asarray(np.linalg.pinv(weights), float)


def _along(axis: int, matrix: Floats, table: Array) -> Array:
    return np.moveaxis(np.tensordot(matrix, table, (1, axis)), 0, axis)


def _evenly(steps: range, count: float) -> Array:
    if len(steps) <= count:
        return np.arange(steps.start, steps.stop)
    return np.linspace(steps[0], steps[-1], int(count)).round().astype(np.int64)


def _near_the_start(steps: range) -> Array:
    nearest = steps.start - 1 + np.geomspace(1, len(steps), _ACROSS).round().astype(np.int64)
    return np.union1d(nearest, _evenly(steps, _ACROSS // 2))
