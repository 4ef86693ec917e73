"""Functions of x that are given by numbers: polynomials, polynomial pieces and samples."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import polynomial

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.expressions.bounds.enclosures import Enclosure, polynomial_on
from qaa_cli.expressions.evaluation import Point
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.base import Function, to_json_numbers

INTERPOLATIONS = ("linear", "cubic", "pchip")


def _check_coefficients(coefficients: tuple[complex, ...]) -> None:
    if not coefficients or not all(map(cmath.isfinite, coefficients)):
        raise QaaError("a polynomial needs at least one coefficient, and all must be finite")
    limits.check("the degree", len(coefficients) - 1, limits.DEGREE)


def _degree(coefficients: tuple[complex, ...]) -> int:
    return max((i for i, value in enumerate(coefficients) if value), default=0)


@dataclass(frozen=True)
class Polynomial(Function):
    coefficients: tuple[complex, ...]  # constant term first

    has_bounds = True

    def __post_init__(self) -> None:
        _check_coefficients(self.coefficients)

    def __call__(self, *point: Floats) -> Any:
        with np.errstate(all="ignore"):
            return polynomial.polyval(point[0], self.coefficients)

    @property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.coefficients)

    @property
    def degree(self) -> int:
        return _degree(self.coefficients)

    @property
    def knots(self) -> Floats:
        return np.empty((1, 0))

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        return polynomial_on(np.array(self.coefficients)[:, None], lows[0], highs[0])

    def describe(self) -> str:
        return f"a polynomial of degree {self.degree}"

    def to_json(self) -> dict[str, Any]:
        return {"coeffs": to_json_numbers(self.coefficients)}


@dataclass(frozen=True)
class Pieces(Function):
    """Rows (lower, upper, c0, c1, …). The first piece is closed, the others (lower, upper]."""

    rows: tuple[tuple[float, ...], ...]

    has_bounds = True

    def __post_init__(self) -> None:
        if not self.rows:
            raise QaaError("there are no pieces; give rows of lower,upper,c0,c1,…")
        limits.check("the number of pieces", len(self.rows), limits.PIECES)
        for number, row in enumerate(self.rows, 1):
            if len(row) < 3:
                raise QaaError(f"piece {number} needs lower, upper and at least one coefficient")
            _check_coefficients(row[2:])
            if not -math.inf < row[0] < row[1] < math.inf:
                raise QaaError(f"piece {number} runs from {row[0]} to {row[1]}; lower comes first")
        for number, (before, row) in enumerate(pairwise(self.rows), 2):
            if row[0] != before[1]:
                fault = "a gap" if row[0] > before[1] else "an overlap"
                raise QaaError(
                    f"the pieces have {fault}: piece {number - 1} ends at {before[1]} and piece "
                    f"{number} starts at {row[0]}; each must start where the last one ends"
                )

    @cached_property
    def _table(self) -> Floats:
        width = max(map(len, self.rows))
        return np.array([row + (0.0,) * (width - len(row)) for row in self.rows]).T

    def _coefficients_at(self, x: Floats) -> Floats:
        """A column for each point."""
        return self._table[2:, np.searchsorted(self._table[1, :-1], x, side="left")]

    def __call__(self, *point: Floats) -> Floats:
        runs = np.array_split(point[0], len(point[0]) // 2**15 + 1)  # to keep the memory small
        with np.errstate(all="ignore"):
            values = [polynomial.polyval(x, self._coefficients_at(x), tensor=False) for x in runs]
        return np.concatenate(values)

    @property
    def degree(self) -> int:
        return max(_degree(row[2:]) for row in self.rows)

    @property
    def span(self) -> tuple[float, float]:
        return self.rows[0][0], self.rows[-1][1]

    @property
    def knots(self) -> Floats:
        return self._table[:1, 1:]

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        return polynomial_on(self._coefficients_at(highs[0]), lows[0], highs[0])

    def describe(self) -> str:
        return f"a polynomial in {len(self.rows)} pieces"

    def to_json(self) -> dict[str, Any]:
        return {"pieces": [list(row) for row in self.rows]}


@dataclass(frozen=True)
class Samples(Function):
    """Measured points, joined by lines, a not-a-knot cubic spline or a monotone cubic."""

    x: tuple[float, ...]
    y: tuple[complex, ...]
    interpolation: str = "linear"

    has_bounds = True

    def __post_init__(self) -> None:
        if self.interpolation not in INTERPOLATIONS:
            raise QaaError(f"the interpolation must be one of {', '.join(INTERPOLATIONS)}")
        if len(self.x) < 2 or len(self.x) != len(self.y):
            raise QaaError("samples need at least two points, each with an x and a y")
        limits.check("the number of samples", len(self.x), limits.TABLE_ROWS)
        if not (np.abs([self.x, self.y]) < 1e100).all() or (np.diff(self.x) < 1e-100).any():
            raise QaaError("samples must be finite and below 1e100, with x strictly increasing")

    @cached_property
    def knots(self) -> Floats:
        return np.array([self.x])

    @cached_property
    def _heights(self) -> Any:
        return np.array(self.y)

    @cached_property
    def _cubic(self) -> Any:
        from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

        (x,), y = self.knots, self._heights
        spline = CubicSpline if self.interpolation == "cubic" else PchipInterpolator
        if not self.is_complex:
            return spline(x, y)
        return PPoly(spline(x, y.real).c + 1j * spline(x, y.imag).c, x)

    def __call__(self, *point: Floats) -> Any:
        if self.interpolation == "linear":
            return np.interp(point[0], self.knots[0], self._heights)
        return self._cubic(point[0])

    @cached_property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.y)

    @property
    def span(self) -> tuple[float, float]:
        return self.x[0], self.x[-1]

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        (x,), y = self.knots, self._heights
        gap = np.searchsorted(x[1:-1], highs[0], side="left")
        if self.interpolation == "linear":
            coefficients = np.array([y[gap], (y[gap + 1] - y[gap]) / (x[gap + 1] - x[gap])])
        else:
            coefficients = self._cubic.c[::-1, gap]
        return polynomial_on(coefficients, lows[0] - x[gap], highs[0] - x[gap])

    def describe(self) -> str:
        return f"the {self.interpolation} interpolation of {len(self.x)} samples"

    def to_json(self) -> dict[str, Any]:
        points = [list(point) for point in zip(self.x, to_json_numbers(self.y), strict=True)]
        return {"samples": points, "interpolation": self.interpolation}
