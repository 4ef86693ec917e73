"""Arithmetic on arrays of intervals (Moore, Interval Analysis, 1966).

The ends are not rounded outwards. What must be enclosed is the value that NumPy computes, and its
rounding is monotone, or within a last digit of that.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

_LARGEST = 1e308


@dataclass(frozen=True)
class Interval:
    """The numbers from `low` to `high`. The ends are arrays that broadcast, and may be infinite."""

    low: Any
    high: Any

    @classmethod
    def spanning(cls, *numbers: Any) -> Interval:
        """The least interval that holds those of these numbers that are not NaN."""
        return cls(reduce(np.fmin, numbers), reduce(np.fmax, numbers))

    @property
    def width(self) -> Any:
        return self.high - self.low

    @property
    def largest(self) -> Any:
        """The largest modulus."""
        return np.maximum(-self.low, self.high)

    @property
    def smallest(self) -> Any:
        """The smallest modulus."""
        return np.maximum(np.maximum(self.low, -self.high), 0.0)

    def defined(self) -> Interval:
        """With an unknown end made infinite, and with no interval left wholly at infinity."""
        low, high = np.fmax(self.low, -np.inf), np.fmin(self.high, np.inf)
        return Interval(np.minimum(low, _LARGEST), np.maximum(high, -_LARGEST))

    def __neg__(self) -> Interval:
        return Interval(-self.high, -self.low)

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def __mul__(self, other: Interval) -> Interval:
        ends = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        product = Interval.spanning(*ends)
        # All four are NaN only for 0 times an unbounded number, which is 0.
        return choose(np.isnan(product.low), ZERO, product)

    def __truediv__(self, other: Interval) -> Interval:
        # A divisor that only ends at 0 keeps its sign, and the signs of these zeros say which.
        divisors = other.low + 0.0, -(0.0 - other.high)
        ends = [a / b for a in (self.low, self.high) for b in divisors]
        has_zero = (other.low < 0) & (other.high > 0) | (other.largest == 0)
        return choose(has_zero, EVERYTHING, Interval.spanning(*ends)).defined()

    def __or__(self, other: Interval) -> Interval:
        return Interval(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def within(self, other: Interval) -> Interval:
        """Cut down to `other`, which holds the same numbers. Its ends may be NaN."""
        low = np.minimum(np.fmax(self.low, other.low), self.high)
        return Interval(low, np.maximum(np.fmin(self.high, other.high), low))

    def image(self, function: Callable[[Any], Any], turns: Sequence[float] = ()) -> Interval:
        """The values of a function that is monotone between these turning points."""
        inner = [np.clip(turn, self.low, self.high) for turn in turns]
        return Interval.spanning(*map(function, [self.low, self.high, *inner])).defined()


def around(centre: Any, radius: Any) -> Interval:
    return Interval(centre - radius, centre + radius)


def choose(condition: Any, a: Interval, b: Interval) -> Interval:
    if not np.any(condition) and np.ndim(condition) <= np.ndim(b.low):
        return b
    return Interval(np.where(condition, a.low, b.low), np.where(condition, a.high, b.high))


ZERO = Interval(np.float64(0), np.float64(0))
ONE = Interval(np.float64(1), np.float64(1))
EVERYTHING = around(0.0, np.float64(np.inf))
