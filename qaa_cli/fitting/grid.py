"""A function of the grid index, and the search for an approximation's worst error."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaa_cli.fitting.expression import Floats

Indices = NDArray[np.int64]
OnGrid = Callable[[Indices], Floats]

EXHAUSTIVE_BITS = 20  # every point is looked at up to here
FINEST_BITS = 52  # x is a double, so it has no more
_SAMPLES = 2**17


def merged(*parts: ArrayLike) -> Indices:
    """The sorted union. Sorting is many times quicker here than the hashing in `np.unique`."""
    everything = np.sort(np.concatenate([np.ravel(part) for part in parts]).astype(np.int64))
    return np.asarray(everything[np.diff(everything, prepend=-1) != 0])


class Worst(NamedTuple):
    error: float
    points: Indices  # the worst point of each stretch of the grid, worst first


@dataclass(frozen=True)
class Grid:
    function: OnGrid
    bits: int
    landmarks: tuple[int, ...] = ()

    @property
    def size(self) -> int:
        return 1 << self.bits

    @property
    def exhaustive(self) -> bool:
        return self.bits <= EXHAUSTIVE_BITS

    @property
    def coverage(self) -> str:
        if self.exhaustive:
            return f"error checked at all {self.size:,} grid points"
        return f"error sampled at {len(self.points):,} grid points and refined around the worst"

    def around(self, centres: Iterable[int]) -> Indices:
        """Points at every scale of distance from each centre."""
        at = np.array(list(centres), dtype=np.int64)
        # Thousands of centres are dense samples by themselves.
        scales = self.bits if len(at) <= 1024 else 1
        reach = np.int64(1) << np.arange(scales, dtype=np.int64)
        near = at[:, None] + np.concatenate([[0], reach, -reach])
        return merged(np.clip(near, 0, self.size - 1))

    @cached_property
    def points(self) -> Indices:
        if self.exhaustive:
            return np.arange(self.size, dtype=np.int64)
        stride = self.size // _SAMPLES
        even = np.arange(_SAMPLES, dtype=np.int64) * stride
        jittered = even + np.random.default_rng(0).integers(stride, size=_SAMPLES)
        special = self.around([0, self.size - 1, *self.landmarks])
        return merged(even, jittered, special)

    @cached_property
    def values(self) -> Floats:
        return self.function(self.points)

    @cached_property
    def peak(self) -> Worst:
        """The largest |f|, and where it is."""
        return self.worst(lambda at: np.zeros(len(at)))

    def worst(self, model: OnGrid, borders: Sequence[int] = (), cell: int = 1) -> Worst:
        """The largest |f - model|, for a model that breaks at `borders` and is flat on cells."""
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

    def rms(self, model: OnGrid, borders: Sequence[int] = ()) -> float:
        """The root mean square of `model`: exact on a small grid, by midpoints on a large one."""
        stride = max(self.size >> EXHAUSTIVE_BITS, 1)
        edges = np.arange(0, self.size + 1, stride, dtype=np.int64)
        if borders and stride > 1:
            edges = merged(edges, borders)
        low, high = (edges[:-1] + edges[1:] - 1) // 2, (edges[:-1] + edges[1:]) // 2
        values = model(low) if stride == 1 else (model(low) + model(high)) / 2
        return math.sqrt(float(np.diff(edges) / self.size @ values**2))

    def spread(self, start: int, stop: int, count: int) -> Indices:
        """`count` points of start…stop-1 to fit on, closer at the ends. Some repeat if need be."""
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
