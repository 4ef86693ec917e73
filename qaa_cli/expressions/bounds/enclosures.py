"""Bounds on a real function and on its slopes, over many boxes at once.

The slopes follow the chain rule. They tighten the values by the mean value theorem, so that the
excess of a bound falls as the square of the box's size.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qaa_cli.expressions.bounds.intervals import EVERYTHING, ZERO, Interval, around, choose

_ROUNDING = 1e-15  # of the terms of a sum; the mean value theorem knows nothing of it


@dataclass(frozen=True)
class Enclosure:
    """What a real function can do on each of some boxes.

    Attributes:
        value: Holds all of its values on each box.
        centre: Its value at the centre of each box.
        slopes: A row for each axis, which holds the derivative times the box's side. It is
            unbounded where the function may jump. A constant has a single 0 instead.
        breaks: Whether a box may hold a kink or a jump.
    """

    value: Interval
    centre: Any
    slopes: Interval = ZERO
    breaks: Any = np.False_

    @property
    def varies(self) -> bool:
        return np.ndim(self.slopes.low) > 0

    def mapped(self, value: Interval, centre: Any, derivative: Interval) -> Enclosure:
        """g(self), given g's values, its value at the centre, and its derivative."""
        breaks = self.breaks | np.isinf(derivative.largest) & (self.value.width > 0)
        return Enclosure(value.defined(), centre, (derivative * self.slopes).defined(), breaks)

    def __neg__(self) -> Enclosure:
        return Enclosure(-self.value, -self.centre, -self.slopes, self.breaks)

    def __add__(self, term: Enclosure | float) -> Enclosure:
        other = enclosed(term)
        slopes = self.slopes + other.slopes
        return self.joined(other, self.value + other.value, self.centre + other.centre, slopes)

    def __sub__(self, term: Enclosure | float) -> Enclosure:
        return self + -term

    def __mul__(self, factor: Enclosure | float) -> Enclosure:
        other = enclosed(factor)
        slopes = self.slopes * other.value if self.varies else ZERO
        if other.varies:
            slopes = slopes + other.slopes * self.value
        return self.joined(other, self.value * other.value, self.centre * other.centre, slopes)

    def __truediv__(self, divisor: Enclosure | float) -> Enclosure:
        other = enclosed(divisor)
        value = self.value / other.value
        slopes = self.slopes
        if other.varies:
            slopes = (slopes + -(value * other.slopes)).defined()
        if self.varies or other.varies:
            slopes = slopes * (constant(1).value / other.value)
        return self.joined(other, value, self.centre / other.centre, slopes)

    def joined(self, other: Enclosure, value: Interval, centre: Any, slopes: Interval) -> Enclosure:
        """The result of an operation on `self` and `other`, which may partly cancel."""
        value, slopes = value.defined(), slopes.defined()
        if self.varies and other.varies:
            terms = np.maximum(value.largest, abs(centre))
            radius = slopes.largest.sum(axis=0) / 2 + _ROUNDING * terms
            value = value.within(around(centre, radius))
        return Enclosure(value, centre, slopes, self.breaks | other.breaks)

    def unknown_where(self, condition: Any, variables: Sequence[Enclosure]) -> Enclosure:
        """With no bounds on these boxes, along any axis on which the `variables` change."""
        slopes = self.slopes
        for variable in variables:
            slopes = slopes + choose(condition, EVERYTHING, ZERO) * variable.slopes
        return replace(self, value=choose(condition, EVERYTHING, self.value), slopes=slopes)


def constant(number: Any) -> Enclosure:
    number = np.float64(number)
    return Enclosure(Interval(number, number).defined(), number)


def enclosed(operand: Enclosure | float) -> Enclosure:
    return operand if isinstance(operand, Enclosure) else constant(operand)


def variables_on(lows: Sequence[Any], highs: Sequence[Any]) -> list[Enclosure]:
    """Each variable on the boxes that run from `lows` to `highs`, given an array for each axis."""
    found = []
    for axis, (low, high) in enumerate(zip(lows, highs, strict=True)):
        slopes = np.zeros((len(lows), len(low)))
        slopes[axis] = high - low
        found.append(Enclosure(Interval(low, high), (low + high) / 2, Interval(slopes, slopes)))
    return found


def polynomial_on(coefficients: Any, low: Any, high: Any) -> list[Enclosure]:
    """Σ coefficients[k]·x^k from `low` to `high`: its real part, and any imaginary part.

    Each box may have its own column of coefficients. They are first moved to its centre, where
    the terms no longer cancel.
    """
    if np.iscomplexobj(coefficients):
        return [
            polynomial_on(part, low, high)[0] for part in (coefficients.real, coefficients.imag)
        ]
    centre, radius = (low + high) / 2, (high - low) / 2
    terms = np.zeros((len(coefficients) + 1, len(centre)))
    terms[:-1] = coefficients
    for lowest in range(len(terms) - 1):  # Horner's rule, once for each Taylor coefficient
        for k in range(len(terms) - 2, lowest - 1, -1):
            terms[k] += centre * terms[k + 1]
    orders = np.arange(len(terms))[:, None]
    terms *= radius**orders
    slopes = around(2 * terms[1:2], 2 * abs(orders * terms)[2:].sum(axis=0))
    return [Enclosure(around(terms[0], abs(terms[1:]).sum(axis=0)), terms[0], slopes)]


def select(condition: Any, a: Enclosure, b: Enclosure) -> Enclosure:
    """`a` on the boxes where `condition` is true, and `b` on the others."""
    return Enclosure(
        choose(condition, a.value, b.value),
        np.where(condition, a.centre, b.centre),
        choose(condition, a.slopes, b.slopes) if a.varies or b.varies else ZERO,
        np.where(condition, a.breaks, b.breaks),
    )
