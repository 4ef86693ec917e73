"""A Chebyshev series that is near to a function at given points, and small on all of [-1, 1]. Ours.

A circuit holds the series over its peak, so the price is its runs times its peak. There are two
ways to fit. Damped least squares gives low degrees, since it may do anything between the points and
beyond them. The function's own series, cut off smoothly, is quick at any degree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander

from qaa_cli import limits
from qaa_cli.fitting.qsp.chebyshev import Array, by_parity, coefficients_of, nodes, peak

# The most that a series may peak at, over its largest value at the points. The first keeps η above
# 1/2, and the others are tried in case they are worth their higher degree.
_PEAKS = (1.9, 1.3, 1.02)
_CLIPPED = 1.5  # the function is cut off at this height, which leaves room for ripples
_POINTS = 1200  # to fit to at first; the others are checked, and the worst of them are added
_ROUNDS = 4  # of such adding
_SOLVE_WORK = 2**27  # of one least-squares solve; more would lower some degrees, and take seconds
_NEAR = 1.02  # a search for the least degree stops within this factor


class Form(NamedTuple):
    parity: int | None
    price: float  # of one degree
    is_split: bool = False  # its even and odd parts are built apart, so their peaks add


def bounded_series(
    function: Callable[[Array], Array] | None,
    points: Array,
    values: Array,
    tolerance: float,
    forms: Sequence[Form],
    ceiling: float = math.inf,
) -> tuple[Form, Array] | None:
    """The cheapest form and series within `tolerance` of `values` at all the sorted `points`.

    It is None if none has a price below `ceiling`, for values that peak at 1.
    """
    height = float(np.abs(values).max())
    chosen = np.arange(len(points))
    if len(points) > _POINTS:
        spread = np.cos(np.linspace(math.acos(points[0]), math.acos(points[-1]), _POINTS))
        chosen = np.union1d(np.searchsorted(points[:-1], spread), np.argmax(np.abs(values)))
    clipped = function and _clipped(lambda x: function(x) / height)
    for attempt in range(_ROUNDS):
        allowed = tolerance / height * (1 if len(chosen) == len(points) else 0.7 ** (attempt + 1))
        fit = _Fit(clipped, points[chosen], values[chosen] / height, allowed)
        if (found := fit.cheapest(forms, ceiling)) is None:
            return None
        form, series = found
        misses = np.abs(chebval(points, height * series) - values)
        if misses.max() <= tolerance:
            return form, height * series
        chosen = np.union1d(chosen, np.argsort(misses)[-_POINTS // 8 :])
    return None


def _clipped(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    def clipped(x: Array) -> Array:
        with np.errstate(all="ignore"):
            values = function(x)
            return np.nan_to_num(values / np.maximum(np.abs(values) / _CLIPPED, 1))

    return clipped


class _Fit(NamedTuple):
    function: Callable[[Array], Array] | None
    points: Array
    values: Array
    tolerance: float

    def cheapest(self, forms: Sequence[Form], ceiling: float) -> tuple[Form, Array] | None:
        best = None
        fits = {form: cache(partial(self._flattest, form)) for form in forms}
        for most_peak in _PEAKS:
            # The forms take turns, so that one that cannot fit stops at the price of another.
            searching = list(forms)
            for bits in range(limits.QSVT_DEGREE.bit_length() + 1):
                for form in list(searching):
                    most = int(min(ceiling / form.price, limits.QSVT_DEGREE))
                    degree = min(2**bits, most)
                    if degree and fits[form](degree)[0] <= most_peak:
                        height, series = _least(fits[form], degree, most_peak)
                        if (price := form.price * (len(series) - 1) * height) < ceiling:
                            best, ceiling = (form, series), price
                    elif degree < most:
                        continue
                    searching.remove(form)
            if best is None:
                break
        return best

    def _flattest(self, form: Form, degree: int) -> tuple[float, Array]:
        """The lowest peak of a series of at most this degree that fits, and that series."""
        parity = form.parity
        orders = np.arange(degree + 1) if parity is None else np.arange(parity, degree + 1, 2)
        fitting = [(math.inf, np.zeros(0))]
        for terms in (*self._cut_off(parity, orders), *self._solved(orders)):
            series = np.zeros(orders[-1] + 1, terms.dtype)
            series[orders] = terms
            if np.abs(chebval(self.points, series) - self.values).max() <= self.tolerance:
                parts = by_parity(series) if form.is_split else [series]
                fitting.append((sum(map(peak, parts)), series))
        return min(fitting, key=lambda each: each[0])

    def _cut_off(self, parity: int | None, orders: Array) -> Iterator[Array]:
        """The function's own terms, and those under the integral of Kaiser's window.

        The window keeps the ripples of a jump, a kink or a pole close to it.
        """
        if self.function is None:
            return
        x = nodes(16 << int(orders[-1]).bit_length())
        values = self.function(x)
        if parity is not None:  # Take the side that has the points, and mirror it.
            side = 1 if self.points.sum() >= 0 else -1
            values = np.where(side * x > 0, values, (-1) ** parity * values[::-1])
        terms = coefficients_of(values)[orders]
        yield terms
        for share in (0.5, 0.9):
            window = np.kaiser(int(share * len(terms)) + 1, 2 - math.log(self.tolerance))
            falling = np.cumsum(window)[::-1] / window.sum()
            yield terms * np.append(np.ones(len(terms) - len(falling)), falling)

    def _solved(self, orders: Array) -> Iterator[Array]:
        """Least squares, with as much damping of the terms as the tolerance allows."""
        shape = len(self.points), len(orders)
        if math.prod(shape) * min(shape) > _SOLVE_WORK:
            return
        basis = chebvander(self.points, orders[-1])[:, orders]
        left, sizes, right = np.linalg.svd(basis, full_matrices=False)
        along = left.T @ self.values
        for damping in sizes[0] * np.logspace(0, -15, 91):
            terms = right.T @ (along * sizes / (sizes**2 + damping**2))
            if np.abs(basis @ terms - self.values).max() <= 0.99 * self.tolerance:
                yield terms
                return


def _least(
    fit: Callable[[int], tuple[float, Array]], degree: int, most_peak: float
) -> tuple[float, Array]:
    """Bisect between a degree that fits and half of it, which does not."""
    failed = degree // 2
    while degree > max(failed + 1, _NEAR * failed):
        middle = (failed + degree) // 2
        if fit(middle)[0] <= most_peak:
            degree = middle
        else:
            failed = middle
    return fit(degree)
