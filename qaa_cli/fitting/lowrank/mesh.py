"""A function's values on a lattice, and the search for an approximation's worst error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qaa_cli.fitting.lowrank.tucker import Tucker, spanning_fibres
from qaa_cli.fitting.splines.spline import Mirror
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, Grid, merged
from qaa_cli.functions.lattice import Indices, lattice
from qaa_cli.functions.survey import Survey, Values, blind_spot, coverage
from qaa_cli.tensors.mps import Array

MOST_NODES = 512  # of one axis to fit on; more would allow longer bases, and slow every fit
_PREVIEW = 64  # fibres, and points on each, for a first look
_SAMPLES = 2**16  # random points of a large grid, beside the lattice and the survey's
_CLIMBERS = 128  # of the worst samples, from which worse points are sought
_SAMPLED_MARGIN = 1.05  # A search may just miss the worst point.


@dataclass(frozen=True)
class Mesh:
    """A function of the indices below 2^bits[a] on each axis a. Only a large grid has a survey."""

    function: Values
    bits: Sequence[int]
    survey: Survey | None

    @cached_property
    def nodes(self) -> list[Indices]:
        """The indices on each axis of the lattice, which is all of a small grid."""
        nodes, room = {}, 2.0**EXHAUSTIVE_BITS
        for done, axis in enumerate(np.argsort(self.bits)):
            count = size = 1 << self.bits[axis]
            if self.survey:
                count = min(size, MOST_NODES, round(room ** (1 / (len(self.bits) - done))))
            nodes[axis], room = merged(Grid.spread(0, size, count)), room / count
        return [nodes[axis] for axis in range(len(self.bits))]

    @cached_property
    def values(self) -> Array:
        found = self.function(*lattice(self.nodes))
        return np.asarray(found.reshape([len(at) for at in self.nodes], order="F"))

    def fibres(self, tolerance: float) -> list[Array]:
        """For each axis, fibres that stand for all. A fit of these is one of the whole function."""
        return [spanning_fibres(self.values, axis, tolerance / 8) for axis in range(len(self.bits))]

    def is_whole(self, axis: int) -> bool:
        return bool(len(self.nodes[axis]) == 1 << self.bits[axis])

    def _random(self, count: int) -> Indices:
        shape = len(self.bits), count
        return np.asarray(np.random.default_rng(0).integers(self._sizes, size=shape))

    @property
    def _sizes(self) -> Indices:
        return np.array([[1 << bits] for bits in self.bits])

    def _preview(self, axis: int, at: Indices) -> Array:
        """A few random fibres at these indices, as columns."""
        points = np.tile(self._random(_PREVIEW), len(at))
        points[axis] = at.repeat(_PREVIEW)
        return np.asarray(self.function(*points).reshape(len(at), -1))

    def least_rank(self, axis: int, tolerance: float) -> int:
        """A quick lower bound on the functions that this axis needs."""
        few = self._preview(axis, Grid.spread(0, 1 << self.bits[axis], _PREVIEW))
        return int((np.linalg.svd(few, compute_uv=False) > tolerance * _PREVIEW).sum()) or 1

    def mirror(self, axis: int, tolerance: float) -> Mirror | None:
        """The symmetry that a few fibres show about the middle of this axis."""
        size = 1 << self.bits[axis]
        if size < 8:
            return None
        at = Grid.spread(1, size // 2, _PREVIEW)
        for on_point in (False, True):
            lower, upper = self._preview(axis, at), self._preview(axis, size - 1 + on_point - at)
            for sign in (1, -1):
                if np.abs(upper - sign * lower).max() <= tolerance / 8 < np.abs(upper).max():
                    return Mirror(sign, 0.0, on_point)
        return None

    @property
    def margin(self) -> float:
        return _SAMPLED_MARGIN if self.survey else 1.0

    def lattice_error(self, model: Tucker) -> float:
        return float(np.abs(model.on_lattice(self.nodes) - self.values).max())

    @cached_property
    def _checked(self) -> tuple[Indices, Array]:
        assert self.survey
        points = np.hstack([self.survey.points, self._random(_SAMPLES)])
        return points, self.function(*points)

    def error(self, model: Tucker) -> float:
        """The largest |f - model|. On a large grid, it climbs from the worst of the samples."""
        on_lattice = self.lattice_error(model)
        if not self.survey:
            return on_lattice
        points, values = self._checked
        errors = np.abs(model.at(points) - values)
        climbers = points[:, np.argsort(-errors)[:_CLIMBERS]]
        for level in range(6, max(self.bits) + 3, 3):
            for axis, bits in enumerate(self.bits):
                near = climbers[:, :, None].repeat(17, axis=2)
                near[axis] += np.arange(-8, 9) << max(bits - level, 0)
                flat = np.clip(near.reshape(len(near), -1), 0, self._sizes - 1)
                errors = np.abs(model.at(flat) - self.function(*flat)).reshape(near.shape[1:])
                climbers = flat.reshape(near.shape)[:, np.arange(len(errors)), errors.argmax(1)]
        return self.margin * max(on_lattice, float(errors.max()))

    def coverage(self, tolerance: float) -> str:
        """A phrase for the summary that says where the error was checked."""
        count = math.prod(map(len, self.nodes))
        if not self.survey:
            return f"error checked at all {count:,} grid points"
        return coverage(count + len(self._checked[1]), blind_spot(self.survey.slack, tolerance))
