"""A function on the grid of one to three variables, checked to be finite there."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.fitting.edges import find_edges
from qaa_cli.fitting.functions import Expression, Function
from qaa_cli.fitting.grid import EXHAUSTIVE_BITS, Grid, Indices
from qaa_cli.fitting.landmarks import lattice
from qaa_cli.fitting.operations import VARIABLES, describe_point
from qaa_cli.fitting.poles import find_pole
from qaa_cli.fitting.square_root import SquareRoot
from qaa_cli.fitting.summation import Total, sum_of_squares
from qaa_cli.problems.base import Array
from qaa_cli.problems.domain import Domain
from qaa_cli.problems.rows import Rows

_MOST_SEEDS = 256
_ADVICE = "choose a domain where it is finite, or give it a value with where"
_NEGLIGIBLE = 1e-10  # Rounding errors below this share of the largest |f| are left as they are.


@dataclass(frozen=True)
class SampledFunction:
    """A function on the product of `axes`. The first axis, x, has the lowest qubits.

    A basis state is the number on all the qubits. An index is the number on one axis, cut to the
    top bits that its variable depends on.
    """

    axes: tuple[Domain, ...]
    function: Function

    def __post_init__(self) -> None:
        self._check_axes()
        span, (first, last) = self.function.span, self.axes[0].outermost
        if span and not span[0] <= first <= last <= span[1]:
            raise QaaError(
                f"the function is given from {span[0]:g} to {span[1]:g}, which does not cover "
                f"the domain {self.axes[0].lower:g} to {self.axes[0].upper:g}"
            )
        if self.peak < 1e-100:
            raise QaaError("the function is 0 on the whole grid, so no run would ever succeed")
        if isinstance(self.function, Expression):
            self._check_poles(replace(self.function, mends_cancellation=True))

    @classmethod
    def of_expression(cls, axes: Sequence[Domain], text: str) -> SampledFunction:
        """Sample an expression, and mend its cancellation only if that changes something.

        Files of the kind "polyeval" hold an expression that is not mended.
        """
        plain = Expression(text, tuple(axis.ends for axis in axes))
        if not plain.divides:
            return cls(tuple(axes), plain)
        mended = cls(tuple(axes), replace(plain, mends_cancellation=True))
        if len(axes) > 1:
            return mended
        change = abs(plain(axes[0].x(mended.grid.points)) - mended.grid.values).max()
        return cls(tuple(axes), plain) if change <= _NEGLIGIBLE * mended.peak else mended

    def square_root(self) -> SampledFunction:
        """√f, for an f that is nowhere negative."""
        return SampledFunction(self.axes, SquareRoot(self.function, slack=1e-13 * self.peak))

    def _check_axes(self) -> None:
        count, needed = len(self.axes), self.function.variables
        if not 1 <= count <= len(VARIABLES):
            raise QaaError(f"-n takes one to three numbers, for x, y and z, and not {count}")
        limits.check("the sum of n", self.rows.bits, limits.FUNCTION_BITS)
        if needed > count:
            example = ",".join([str(self.axes[0].n)] * needed)
            raise QaaError(
                f"the function uses {VARIABLES[needed - 1]}, so -n needs {needed} numbers, one "
                f"for each variable, such as {example}"
            )
        if needed < count and not isinstance(self.function, Expression | SquareRoot):
            raise QaaError(f"{self.function.describe()} is a function of x alone; give one -n")

    def _check_poles(self, expression: Expression) -> None:
        box = [axis.outermost for axis in self.axes]
        pole = find_pole(expression, box, self._features)
        if pole is not None:
            place = describe_point([round(coordinate, 9) + 0 for coordinate in pole])
            raise QaaError(f"the function has a pole at {place}; {_ADVICE}")

    @cached_property
    def rows(self) -> Rows:
        return Rows.whole(*(axis.n for axis in self.axes))

    @property
    def is_small(self) -> bool:
        """Whether every grid point is visited."""
        return self.rows.bits <= EXHAUSTIVE_BITS

    def at(self, *indices: Indices) -> Array:
        """The function at these indices, given one array for each axis."""
        point = [axis.x(at) for axis, at in zip(self.axes, indices, strict=True)]
        values: Array = self.function(*point)
        if not (bounded := np.abs(values) < 1e100).all():
            bad = int(np.argmin(bounded))
            cause = "is undefined" if np.isnan(abs(values[bad])) else "has a pole or overflows"
            raise QaaError(
                f"the function {cause} at {describe_point([x[bad] for x in point])}; {_ADVICE}"
            )
        return values

    def indices_of(self, states: Array) -> list[Indices]:
        """The index on each axis of these basis states."""
        numbers = zip(self.rows.coordinates(states), self.axes, strict=True)
        return [(at >> (axis.n - axis.bits)).astype(np.int64) for at, axis in numbers]

    def entries(self, states: Array) -> Array:
        return self.at(*self.indices_of(states))

    @cached_property
    def _features(self) -> Array:
        """Points, one in each column, at which samples could miss something."""
        box = [axis.ends for axis in self.axes]
        if len(box) > 1:
            return self.function.features(box)
        marks = np.array(self.function.landmarks(*box[0]))
        if self.is_small and not self.function.is_complex:
            return marks[None]
        more = self.function.features(box)[0]
        # Most of these are the ends of the domain, or landmarks that have been found already.
        distances = abs(more[:, None] - np.append(marks, box[0])).min(axis=1)
        return np.append(marks, more[distances > 1e-12 * np.ptp(box[0])])[None]

    @cached_property
    def grid(self) -> Grid:
        """A function of one variable, by its index."""
        (axis,) = self.axes
        marks = axis.first_above(self._features[0]).tolist()
        return Grid(
            self.at, axis.bits, tuple(sorted({at for at in marks if 0 < at < 2**axis.bits}))
        )

    @cached_property
    def _seeds(self) -> Indices:
        """The indices next to the features, one in each column, with the largest |f| first."""
        above = np.array([a.first_above(x) for a, x in zip(self.axes, self._features, strict=True)])
        beside = above[:, :, None] + lattice([[-1, 0]] * len(self.axes))[:, None, :]
        lasts = np.array([[[2**axis.bits - 1]] for axis in self.axes])
        beside = np.clip(beside, 0, lasts)
        sizes = abs(self.at(*beside.reshape(len(self.axes), -1))).reshape(beside.shape[1:])
        best = beside[:, np.arange(len(sizes)), sizes.argmax(axis=1)]
        return np.asarray(best[:, np.argsort(-sizes.max(axis=1), kind="stable")[:_MOST_SEEDS]])

    @cached_property
    def squares(self) -> Total:
        """Σ|f|² over the indices."""
        if len(self.axes) == 1:
            return self.grid.squares
        if not self.is_small:
            return sum_of_squares(self.at, [axis.bits for axis in self.axes], self._seeds)
        sizes = abs(self.entries(self.rows.indices()))
        where = np.array(self.rows.coordinates(int(sizes.argmax())))
        return Total(float(sizes @ sizes), 0.0, float(sizes.max()), where)

    @property
    def peak(self) -> float:
        """The largest |f|."""
        return self.grid.peak.height if len(self.axes) == 1 else self.squares.largest

    @property
    def length(self) -> float:
        """The length of the vector of f on every basis state."""
        return math.sqrt(self.squares.value * 2.0 ** sum(a.n - a.bits for a in self.axes))

    def landmarks(self, most: int) -> list[int]:
        """Basis states at the largest |f|, at kinks and jumps, and at up to `most` features."""
        columns: list[Any]
        if len(self.axes) == 1:
            edges = find_edges(self.grid, 1e-9 * self.peak)
            marks = list(self.grid.landmarks)
            marks = marks if len(marks) <= most else self._seeds[0, :most].tolist()
            columns = [[at] for at in (self.grid.peak.at, *edges[:32], *marks)]
        else:
            columns = [self.squares.where.tolist(), *self._seeds.T[:most].tolist()]
        shifts = [
            offset + axis.n - axis.bits
            for (offset, _), axis in zip(self.rows.axes(), self.axes, strict=True)
        ]
        return [sum(at << shift for at, shift in zip(c, shifts, strict=True)) for c in columns]

    def describe_grid(self) -> str:
        sizes = " by ".join(f"2^{axis.n}" for axis in self.axes)
        points = "midpoints" if self.axes[0].grid == "midpoint" else "points"
        return f"{sizes} {points} of {' by '.join(axis.describe() for axis in self.axes)}"
