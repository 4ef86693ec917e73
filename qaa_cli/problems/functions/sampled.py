"""A function on the grid of one to eight variables, checked to be finite there."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.expressions.bounds.enclosures import Enclosure
from qaa_cli.expressions.operations import VARIABLES, describe_point
from qaa_cli.functions.base import Expression, Function
from qaa_cli.functions.edges import find_edges
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, Grid, Indices
from qaa_cli.functions.poles import find_pole, unbounded_places
from qaa_cli.functions.square_root import SquareRoot
from qaa_cli.functions.summation import Total, sum_of_squares
from qaa_cli.functions.survey import HINT_SLACK, SMOOTH_SLACK, Survey, ranked, survey
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.subexpressions import (
    Subexpressions,
    factors_of,
    overlapping_factors_of,
    terms_of,
)
from qaa_cli.problems.rows import Rows, as_indices

# The narrow features that a sum over several axes follows down to single points. Its own limit on
# work comes before so many separate peaks, so the rest lie beside these.
_MOST_SEEDS = 2**13
_POLE_ROUNDING = 1e-15  # of the domain's ends; a pole this near a grid point is on it
_ADVICE = "choose a domain where it is finite, or give it a value with where"
_NEGLIGIBLE = 1e-10  # Rounding errors below this share of the largest |f| are left as they are.


class Part(NamedTuple):
    axes: tuple[int, ...]  # those of the whole function that it depends on
    sampled: SampledFunction


class Parts(NamedTuple):
    """The product or the sum of `parts` and `constant` is within `misfit` of a function."""

    parts: list[Part]
    constant: complex
    misfit: float = 0.0


@dataclass(frozen=True)
class SampledFunction:
    """A function on the product of `axes`. The first axis, x, has the lowest qubits.

    A basis state is the number on all the qubits. An index is the number on one axis, cut to the
    top bits that its variable depends on.
    """

    axes: tuple[Domain, ...]
    function: Function
    # For a function that is made of one that has been surveyed.
    inherited: Survey | None = field(default=None, compare=False)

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
        if change > _NEGLIGIBLE * mended.peak:
            return mended
        return cls(tuple(axes), plain, mended.survey)

    def square_root(self) -> SampledFunction:
        """√f, for an f that is nowhere negative."""
        return SampledFunction(self.axes, SquareRoot(self.function, slack=1e-13 * self.peak))

    def _check_axes(self) -> None:
        count, needed = len(self.axes), self.function.variables
        if not 1 <= count <= len(VARIABLES):
            raise QaaError(f"-n takes one to eight numbers, one for each variable, not {count}")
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
        searched, advice = box, f"{_ADVICE}, or step around it with --grid midpoint"
        if self.axes[0].grid == "midpoint":
            # This grid is the usual way to step around a pole. So only one on a grid point counts,
            # where rounding has left a huge value in place of an infinite one.
            reach = [_POLE_ROUNDING * max(map(abs, axis.ends)) for axis in self.axes]
            tallest = zip(self._coordinates(self._tallest), reach, strict=True)
            searched, advice = [(float(x - r), float(x + r)) for x, r in tallest], _ADVICE
        suspects = unbounded_places(expression, searched)
        if suspects.size and (pole := find_pole(expression, box, suspects)):
            place = describe_point([round(coordinate, 9) + 0 for coordinate in pole])
            raise QaaError(f"the function has a pole at {place}; {advice}")

    @cached_property
    def rows(self) -> Rows:
        return Rows.whole(*(axis.n for axis in self.axes))

    @property
    def is_small(self) -> bool:
        """Whether every grid point is visited."""
        return self.rows.bits <= EXHAUSTIVE_BITS

    def _coordinates(self, indices: Sequence[Indices] | Indices) -> list[Array]:
        return [axis.x(at) for axis, at in zip(self.axes, indices, strict=True)]

    def at(self, *indices: Indices) -> Array:
        """The function at these indices, given one array for each axis."""
        point = self._coordinates(indices)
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

    def states_of(self, indices: Indices) -> Array:
        """The first basis state of each column of indices."""
        states = as_indices([0], self.rows.bits)
        for at, (offset, _), axis in zip(indices, self.rows.axes(), self.axes, strict=True):
            states = states + (at.astype(states.dtype) << offset + axis.n - axis.bits)
        return states

    @cached_property
    def survey(self) -> Survey:
        """Where the function must be looked at, so that no peak, dip or pulse is missed."""
        if self.inherited:
            return self.inherited
        bits, knots = [axis.bits for axis in self.axes], self.function.knots

        def enclose(first: Indices, last: Indices) -> list[Enclosure]:
            return self.function.enclose(self._coordinates(first), self._coordinates(last))

        if knots is None:
            if not self.function.has_bounds:
                return Survey.blind(len(bits))
            smooth_slack = HINT_SLACK if self.is_small else SMOOTH_SLACK
            return survey(self.at, enclose, bits, smooth_slack=smooth_slack)
        # A function that is given by numbers has its kinks and jumps at its knots.
        after = np.array([axis.first_above(x) for axis, x in zip(self.axes, knots, strict=True)])
        is_inside = (after > 0) & (after < 1 << np.array(bits)[:, None])
        after = np.unique(after[:, is_inside.all(axis=0)], axis=1)
        points, slack = np.hstack([after - 1, after]), math.inf
        if self.function.has_bounds and not self.is_small:
            between = survey(self.at, enclose, bits, cuts=list(points))
            points, slack = between.points, between.slack
        return Survey(points, *ranked(self.at, bits, after, np.ones(after.shape[1], bool)), slack)

    @cached_property
    def grid(self) -> Grid:
        """A function of one variable, by its index."""
        (axis,) = self.axes
        return Grid(self.at, axis.bits, self.survey)

    @cached_property
    def factors(self) -> Parts | None:
        return self._parts(factors_of(self.function, [axis.ends for axis in self.axes]))

    def overlapping_factors(self) -> Parts | None:
        return self._parts(overlapping_factors_of(self.function, [axis.ends for axis in self.axes]))

    def terms(self, *, multiply_out: bool = False) -> Parts | None:
        box = [axis.ends for axis in self.axes]
        return self._parts(terms_of(self.function, box, multiply_out=multiply_out))

    def _parts(self, found: Subexpressions | None) -> Parts | None:
        if found is None or not abs(found[1]) < 1e100:
            return None
        known: dict[tuple[tuple[Domain, ...], Function], SampledFunction] = {}
        parts = []
        for used, function in found[0]:
            key = tuple(self.axes[axis] for axis in used), function
            try:
                known[key] = known.get(key) or SampledFunction(*key)
            except QaaError:  # Alone it may overflow, or have a pole that another part mends.
                return None
            parts.append(Part(used, known[key]))
        return Parts(parts, found[1])

    @cached_property
    def factor_points(self) -> Indices:
        return self._through_top(lambda own: np.hstack([own.features, own.points]))

    def _through_top(self, chosen: Callable[[Survey], Indices]) -> Indices:
        """The largest |f|, and then points of each factor's survey with the others at their peaks.

        Among many variables, few other points have a value that is large enough to show an error.
        """
        if self.factors is None:
            return np.empty((len(self.axes), 0), np.int64)
        top = np.zeros((len(self.axes), 1), np.int64)
        for used, factor in self.factors.parts:
            top[[*used], 0] = factor._tallest
        lines = [top]
        for used, factor in self.factors.parts:
            own = chosen(factor.survey)
            lines.append(np.repeat(top, own.shape[1], axis=1))
            lines[-1][[*used]] = own
        return np.hstack(lines)

    def _squares_of_product(self, factors: Parts) -> Total:
        sums = [factor.squares for _, factor in factors.parts]
        count = 2.0 ** sum(axis.bits for axis in self.axes)
        means = (f.squares.value / 2 ** sum(a.bits for a in f.axes) for _, f in factors.parts)
        value = math.prod(means, start=abs(factors.constant) ** 2) * count
        error = value * sum(each.error / each.value for each in sums)
        # These values also show whether the whole is undefined somewhere, or a density negative.
        largest = float(abs(self.at(*self.factor_points)).max())
        return Total(value, error, largest, self.factor_points[:, 0])

    def _squares_of_sum(self) -> float | None:
        """Terms of different variables are independent, so their variances add up."""
        terms = self.terms()
        if not terms or not all(len(used) == 1 and term.is_small for used, term in terms.parts):
            return None
        values = [term.grid.values for _, term in terms.parts]
        mean = terms.constant + sum(each.mean() for each in values)
        squared = abs(mean) ** 2 + sum(each.var() for each in values)
        return float(squared * 2.0 ** sum(axis.bits for axis in self.axes))

    @cached_property
    def squares(self) -> Total:
        """Σ|f|² over the indices."""
        if len(self.axes) == 1:
            return self.grid.squares
        if not self.is_small and self.factors:
            return self._squares_of_product(self.factors)
        if not self.is_small:
            seeds = self.survey.narrow[:, :_MOST_SEEDS]
            total = sum_of_squares(self.at, [axis.bits for axis in self.axes], seeds)
            if len(self.axes) > 3 and (exact := self._squares_of_sum()):
                total = total._replace(value=exact, error=0.0)
            points = np.hstack([total.where[:, None], self.survey.points])
            sizes = abs(self.at(*points))
            return total._replace(largest=float(sizes.max()), where=points[:, sizes.argmax()])
        sizes = abs(self.entries(self.rows.indices()))
        where = np.array(self.rows.coordinates(int(sizes.argmax())))
        return Total(float(sizes @ sizes), 0.0, float(sizes.max()), where)

    @property
    def peak(self) -> float:
        """The largest |f|."""
        return self.grid.peak.height if len(self.axes) == 1 else self.squares.largest

    @property
    def _tallest(self) -> Indices:
        """The index on each axis at which |f| is largest."""
        return np.array([self.grid.peak.at]) if len(self.axes) == 1 else self.squares.where

    @property
    def length(self) -> float:
        """The length of the vector of f on every basis state."""
        return math.sqrt(self.squares.value * 2.0 ** sum(a.n - a.bits for a in self.axes))

    def features(self, most: int) -> list[int]:
        """Basis states at the largest |f|, at kinks and jumps, and at up to `most` features."""
        of_factors = self._through_top(lambda own: own.features[:, : most // len(self.axes)])
        columns = [self._tallest[:, None], of_factors, self.survey.features[:, :most]]
        if len(self.axes) == 1:
            columns.append(np.array([find_edges(self.grid, 1e-9 * self.peak)[:32]], np.int64))
        return list(dict.fromkeys(self.states_of(np.hstack(columns)).tolist()))

    def describe_grid(self) -> str:
        sizes = " by ".join(f"2^{axis.n}" for axis in self.axes)
        points = "midpoints" if self.axes[0].grid == "midpoint" else "points"
        return f"{sizes} {points} of {' by '.join(axis.describe() for axis in self.axes)}"
