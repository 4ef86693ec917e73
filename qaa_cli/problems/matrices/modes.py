"""The eigenvalues of a grid, and searches among more of them than could be listed.

Each is a sum λ₁(j₁) + λ₂(j₂) + …, with one term for each axis. The j are its modes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import product
from typing import Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, as_indices
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.spectral import SpectralFunction
from qaa_cli.problems.rows import Rows

Modes = tuple[int, ...]  # one eigenvector of a grid: its mode on each axis

_SAMPLED_MODES = 2**20  # more would miss fewer narrow features of g, and slow every check down
_RELATIVE_ROUNDING = 1e-15  # of an eigenvalue whose terms do not cancel
# On a longer ring, rounding cannot tell an end of the spectrum from the eigenvalues beside it.
_LONGEST_RING_WITH_CLEAR_ENDS = 2**24


@dataclass(frozen=True)
class GridModes:
    """Arrays over the grid have the axes in reverse, so that the first axis changes fastest."""

    diagonal: float
    axes: tuple[Axis, ...]

    def resized(self, sizes: Sequence[int]) -> Self:
        axes = (replace(axis, size=size) for axis, size in zip(self.axes, sizes, strict=True))
        return replace(self, axes=tuple(axes))

    @cached_property
    def rows(self) -> Rows:
        return Rows(tuple(axis.span for axis in self.axes))

    @property
    def dominant(self) -> bool:
        """Whether |D| ≥ 2·Σ|E|, so that no two eigenvalues have opposite signs."""
        first = self.axes[0]
        return first.gap >= 0 and first.diagonal * self.diagonal >= 0 and bool(self.diagonal)

    @property
    def rounding(self) -> float:
        """The absolute error of an eigenvalue whose terms may cancel."""
        spread = sum(abs(axis.off_diagonal) for axis in self.axes)
        return 0.0 if self.dominant else 8e-16 * spread * len(self.axes)

    def eigenvalues(self, modes: Sequence[Array]) -> Array:
        """For arrays of modes, one for each axis.

        Those within rounding of 0 or of a rational eigenvalue are exactly that, so that rounding
        does not decide on which side of a function's jump they fall.
        """
        parts = (axis.eigenvalues(each) for axis, each in zip(self.axes, modes, strict=True))
        total = reduce(np.add, parts)
        exact = self._rational_eigenvalues
        nearest = exact[np.searchsorted((exact[:-1] + exact[1:]) / 2, total)]
        is_exact = np.abs(total - nearest) <= self.rounding + _RELATIVE_ROUNDING * np.abs(nearest)
        total = np.where(is_exact, nearest, total)
        return np.where(np.abs(total) <= self.rounding, 0.0, total) if self.rounding else total

    @cached_property
    def _rational_eigenvalues(self) -> Array:
        """The values D + Σ k·E, with a whole k from -2 to 2 for each axis, in ascending order.

        An axis adds 2E·cos(2πj/ring). That cosine, doubled, is an algebraic integer. So where it
        is rational it is whole, and so is a rational sum of several.
        """
        entries = [_as_written(axis.off_diagonal) for axis in self.axes]
        shifts = {
            sum(terms) for terms in product(*([k * e for k in range(-2, 3)] for e in entries))
        }
        ordered = sorted(shifts)
        if len(ordered) > 1 and max(a.ring for a in self.axes) > _LONGEST_RING_WITH_CLEAR_ENDS:
            ordered = ordered[1:-1]
        return np.array([float(_as_written(self.diagonal) + shift) for shift in ordered])

    def eigenvalue(self, modes: Modes) -> float:
        return float(self.eigenvalues([as_indices([j], self.rows.bits + 3) for j in modes])[0])

    def eigenvalue_grid(self, modes: Sequence[Array] | None = None) -> Array:
        """The eigenvalues for every combination of these modes, or of all."""
        modes = modes or [axis.all_modes() for axis in self.axes]
        return self.eigenvalues([each.reshape(-1, *[1] * i) for i, each in enumerate(modes)])

    def extremes(self) -> Array:
        """The lowest and the highest eigenvalue."""
        corners = self.eigenvalue_grid([axis.end_modes(1) for axis in self.axes])
        return np.array([corners.min(), corners.max()])

    def best_modes(self, modes: Sequence[Array], merit: Callable[[Array], Array]) -> Modes:
        """The combination of these modes whose eigenvalue has the greatest merit."""
        merits = merit(self.eigenvalue_grid(modes))
        at = np.unravel_index(np.argmax(merits), merits.shape)[::-1]
        return tuple(int(each[i]) for each, i in zip(modes, at, strict=True))

    def weakest_modes(self, *, nonzero: bool) -> Modes:
        """The eigenvector whose eigenvalue is nearest 0, leaving out 0 itself if `nonzero`."""

        def merit(values: Array) -> Array:
            return np.where(nonzero & (values == 0), -np.inf, -np.abs(values))

        ends = [axis.end_modes(2) for axis in self.axes]
        lowest, highest = self.extremes()
        if self.dominant or not lowest < 0 < highest:
            return self.best_modes(ends, merit)
        if max(axis.bits for axis in self.axes) > 40:
            raise QaaError(
                "its eigenvalues change sign, so a matrix this large is singular to double "
                "precision; use a smaller size"
            )
        # Try every mode of the other axes, with the modes of the longest that best cancel it.
        longest = max(self.axes, key=lambda axis: axis.size)
        others = [axis for axis in self.axes if axis is not longest]
        count = math.prod(axis.size for axis in others)
        limits.check("the cross-section of an indefinite grid", count, limits.TABLE_ROWS)
        modes = [each.reshape(-1, 1) for each in np.meshgrid(*(a.all_modes() for a in others))]
        rest = sum((a.eigenvalues(j) for a, j in zip(others, modes, strict=True)), np.zeros((1, 1)))
        place = [axis is longest for axis in self.axes].index(True)
        modes.insert(place, longest.modes_near(-rest[:, 0]))
        at = np.argmax(merit(self.eigenvalues(modes)))
        return tuple(int(each.flat[at]) for each in np.broadcast_arrays(*modes))

    def sampled_modes(self, function: SpectralFunction) -> list[Array]:
        """For each axis, all its distinct modes, or a sample if the grid has too many.

        The sample is densest at the ends of the spectrum, and near the function's features.
        """
        features = function.features(*self.extremes())
        spread = sum(2 * abs(axis.off_diagonal) for axis in self.axes) or 1.0
        shares = (np.array(features, dtype=float) - self.diagonal) / spread
        found, budget = {}, float(_SAMPLED_MODES)
        for left, i in enumerate(sorted(range(len(self.axes)), key=lambda i: self.axes[i].size)):
            axis, count = self.axes[i], int(budget ** (1 / (len(self.axes) - left)) + 1e-6)
            low, high = axis.distinct_modes
            if high - low < count:
                found[i] = np.arange(low, high + 1)
            else:
                near = axis.modes_near(axis.diagonal + 2 * abs(axis.off_diagonal) * shares)
                chosen = _spread_out(low, high, min(count, 2**15)) | set(near.ravel().tolist()[:64])
                found[i] = as_indices(sorted(chosen), axis.bits + 3)
            budget /= min(len(found[i]), count)
        return [found[i] for i in range(len(self.axes))]

    def through_modes(self, function: Callable[[Array], Array], vectors: Array) -> Array:
        """function(A) times the vectors, by a fast transform along each axis."""
        values = vectors.reshape(*self.rows.shape[::-1], -1)
        for i, axis in enumerate(self.axes):
            values = axis.boundary.to_modes(values, -2 - i)
        factors = function(self.eigenvalue_grid())
        values = values * factors[..., None]
        for i, axis in enumerate(self.axes):
            values = axis.boundary.to_modes(values, -2 - i, inverse=True)
        values = values.reshape(vectors.shape)
        return values if np.iscomplexobj(vectors) or np.iscomplexobj(factors) else values.real


def _as_written(entry: float) -> Fraction:
    """A short decimal stands for itself, so that 0.3 - 0.1 is the 0.2 of a user's expression."""
    short = f"{entry:.12g}"
    return Fraction(short) if float(short) == entry else Fraction(entry)


def _spread_out(low: int, high: int, count: int) -> set[int]:
    """About `count` whole numbers: a third evenly spaced, and the rest crowding the two ends."""
    width, third = high - low, count // 3
    # Each step is 2^e, from 30 leading bits, as a double cannot hold a long axis's modes.
    exponents = np.linspace(0, math.log2(width), third).tolist()
    steps = {int(2 ** (e % 1 + 30)) << int(e) >> 30 for e in exponents} | {*range(third // 4 + 1)}
    ends = {j for step in steps for j in (low + step, high - step) if low <= j <= high}
    return ends | {low + width * i // third for i in range(third)}
