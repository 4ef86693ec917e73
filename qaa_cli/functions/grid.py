"""A function of the grid index, and the search for an approximation's worst error."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.lattice import Indices as Indices
from qaa_cli.functions.summation import Total, sum_of_squares
from qaa_cli.functions.survey import Survey, blind_spot, coverage

OnGrid = Callable[[Indices], Floats]

EXHAUSTIVE_BITS = 20  # On a grid of up to this many bits, every point is checked.
FINEST_BITS = 52  # x is a double, so it depends on at most this many bits of the index.
_SAMPLES = 2**17  # of a larger grid; more would see finer ripples, and slow every check
_MOST_CENTRES = 1000  # features that are sampled at every scale of distance


def merged(*parts: ArrayLike) -> Indices:
    """The sorted union. Sorting is many times quicker here than the hashing in `np.unique`."""
    everything = np.sort(np.concatenate([np.ravel(part) for part in parts]).astype(np.int64))
    is_new = np.ones(len(everything), bool)
    is_new[1:] = everything[1:] != everything[:-1]
    return np.asarray(everything[is_new])


class Worst(NamedTuple):
    """The largest error, and the worst index in each 64th of the grid, worst first."""

    error: float
    points: Indices


class Peak(NamedTuple):
    """The largest |f|, and where |f| is largest in each 64th of the grid, highest first."""

    height: float
    points: Indices

    @property
    def at(self) -> int:
        return int(self.points[0])


@dataclass(frozen=True)
class Grid:
    """A real or complex function of the indices 0…2^bits - 1.

    `survey` says where it must be looked at, so that no peak, dip or pulse is missed.
    """

    function: OnGrid
    bits: int
    survey: Survey = field(default_factory=Survey.blind)

    @property
    def size(self) -> int:
        return 1 << self.bits

    @property
    def exhaustive(self) -> bool:
        return self.bits <= EXHAUSTIVE_BITS

    def coverage(self, tolerance: float) -> str:
        """A phrase for the summary that says where the error was checked."""
        if self.exhaustive:
            return f"error checked at all {self.size:,} grid points"
        return coverage(len(self.points), blind_spot(self.survey.slack, tolerance))

    @cached_property
    def features(self) -> Indices:
        """The index after each kink, jump or extreme, with the most prominent first."""
        (at,) = self.survey.features
        return np.asarray(at[(at > 0) & (at < self.size)])

    def beside_features(self, most: int) -> Indices:
        """The indices on both sides of the most prominent features."""
        return merged(self.features[:most] - 1, self.features[:most])

    def around(self, centres: Iterable[int]) -> Indices:
        """Each centre, and the indices 1, 2, 4, 8, … away from it on both sides."""
        at = np.array(list(centres), dtype=np.int64)
        # With thousands of centres, the centres alone sample the grid well enough.
        scales = self.bits if len(at) <= 1024 else 1
        reach = np.int64(1) << np.arange(scales, dtype=np.int64)
        near = at[:, None] + np.concatenate([[0], reach, -reach])
        return merged(np.clip(near, 0, self.size - 1))

    @cached_property
    def points(self) -> Indices:
        """The indices at which errors are checked: all of a small grid, or else the survey's.

        Those of an even sample are added, for the ripples that an approximation brings.
        """
        if self.exhaustive:
            return np.arange(self.size, dtype=np.int64)
        stride = self.size // _SAMPLES
        even = np.arange(_SAMPLES, dtype=np.int64) * stride
        jittered = even + np.random.default_rng(0).integers(stride, size=_SAMPLES)
        special = self.around([0, self.size - 1, *self.features[:_MOST_CENTRES]])
        surveyed = np.clip(self.survey.points, 0, self.size - 1)
        return merged(even, jittered, special, surveyed)

    @cached_property
    def values(self) -> Floats:
        return self.function(self.points)

    @cached_property
    def peak(self) -> Peak:
        # The largest |f| is the worst error of approximating f by 0.
        return Peak(*self.worst(lambda at: np.zeros(len(at))))

    def worst(self, model: OnGrid, borders: Sequence[int] = (), cell: int = 1) -> Worst:
        """The largest |f - model|.

        The model may jump at `borders`, and is constant on aligned runs of `cell` indices. On a
        large grid, the search samples the error and then refines around the worst samples.
        """
        if self.exhaustive:
            return _worst(self.points, np.abs(self.values - model(self.points)))

        def measure(at: Indices) -> Worst:
            at = merged(at, at & -cell, at | (cell - 1)) if cell > 1 else at
            return _worst(at, np.abs(self.function(at) - model(at)))

        worst = measure(merged(self.points, self.around(borders)))
        stride = self.size // _SAMPLES
        while stride > 1:
            stride = max(stride // 16, 1)
            near = worst.points[:, None] + stride * np.arange(-32, 33)
            worst = measure(merged(np.clip(near, 0, self.size - 1)))
        return worst

    @cached_property
    def squares(self) -> Total:
        """Σ|f|² over the whole grid."""
        if self.exhaustive:
            total = float(np.vdot(self.values, self.values).real)
            return Total(total, 0.0, self.peak.height, np.array([self.peak.at]))
        return sum_of_squares(self.function, [self.bits], self._seeds[None])

    @property
    def _seeds(self) -> Indices:
        return merged(self.peak.at, self.survey.narrow[0].clip(0, self.size - 1))

    def rms(self, model: OnGrid, borders: Sequence[int] = ()) -> float:
        """The root mean square of a `model` that is close to f, and may jump at `borders`."""
        if self.exhaustive:
            return math.sqrt(float(np.mean(np.abs(model(self.points)) ** 2)))
        # The sum for f is known accurately, so the midpoint rule is needed only for the difference.
        even = np.arange(0, self.size + 1, self.size >> EXHAUSTIVE_BITS, dtype=np.int64)
        edges = merged(even, borders, self.around(self._seeds))
        low, high = (edges[:-1] + edges[1:] - 1) // 2, (edges[:-1] + edges[1:]) // 2
        excess = sum(np.abs(model(at)) ** 2 - np.abs(self.function(at)) ** 2 for at in (low, high))
        return math.sqrt(max(self.squares.value + np.diff(edges) @ excess / 2, 0.0) / self.size)

    @staticmethod
    def spread(start: int, stop: int, count: int) -> Indices:
        """`count` indices in start…stop-1 to fit on, denser at the ends. They may repeat."""
        if stop - start <= count:
            return start + np.arange(count, dtype=np.int64) * (stop - start) // count
        even = np.linspace(0, 1, count)
        nodes = 0.7 * (1 - np.cos(np.pi * even)) / 2 + 0.3 * even
        return np.asarray(start + np.rint(nodes * (stop - start - 1)), dtype=np.int64)


def _worst(points: Indices, errors: Floats) -> Worst:
    errors = np.where(np.isnan(errors), np.inf, errors)
    stretches = np.array_split(np.arange(len(points)), min(len(points), 64))
    best = np.array([part[np.argmax(errors[part])] for part in stretches])
    best = best[np.argsort(-errors[best], kind="stable")]
    return Worst(float(errors[best[0]]), points[best])
