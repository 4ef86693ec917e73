"""The ways to give a real function of x. Each holds all that is needed to evaluate it again."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.fitting import expression
from qaa_cli.fitting.expression import Floats

INTERPOLATIONS = ("linear", "cubic", "pchip")
_LANDMARKS = 256


class Function(ABC):
    @abstractmethod
    def __call__(self, x: Floats) -> Floats: ...

    @abstractmethod
    def describe(self) -> str: ...

    @abstractmethod
    def to_json(self) -> dict[str, Any]: ...

    @property
    def degree(self) -> int | None:
        """The degree, if the function is given as one polynomial on each piece."""
        return None

    @property
    def span(self) -> tuple[float, float] | None:
        """The interval that the function is given on, if it has one."""
        return None

    def landmarks(self, lower: float, upper: float) -> list[float]:
        """Places where a kink, jump or narrow peak may be, which samples would miss."""
        return []


@dataclass(frozen=True)
class Expression(Function):
    text: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", expression.tidy(self.text))
        expression.parse(self.text)

    @cached_property
    def _steps(self) -> list[expression.Step]:
        return expression.parse(self.text)

    def __call__(self, x: Floats) -> Floats:
        return np.array(deque(expression.trace(self._steps, x), maxlen=1)[0], dtype=float)

    def describe(self) -> str:
        return f"{self.text}(x)" if self.text in expression.UNARY else shorten(self.text, 60)[1:-1]

    def to_json(self) -> dict[str, Any]:
        return {"function": self.text}

    def landmarks(self, lower: float, upper: float) -> list[float]:
        """Where any part of the expression changes sign."""
        x = np.linspace(lower, upper, 2049)
        signs = [np.sign(part) for part in expression.trace(self._steps, x)]
        changes = [np.flatnonzero(abs(sign[:-1] - sign[1:]) > 0) for sign in signs]
        parts = sorted(range(len(signs)), key=lambda part: len(changes[part]))
        found = [(part, i) for part in parts for i in changes[part][:_LANDMARKS]][:_LANDMARKS]
        if not found:
            return []
        which, at = np.array(found).T
        left, right, start = x[at], x[at + 1], np.array([signs[part][i] for part, i in found])
        for _ in range(44):
            middle = left + (right - left) / 2
            values = np.array(list(expression.trace(self._steps, middle)))
            same = np.sign(values[which, np.arange(len(found))]) == start
            left, right = np.where(same, middle, left), np.where(same, right, middle)
        return sorted(set(left.tolist()))


def _check_coefficients(coefficients: tuple[float, ...]) -> None:
    if not coefficients or not all(map(math.isfinite, coefficients)):
        raise QaaError("a polynomial needs at least one coefficient, and all must be finite")
    limits.check("the degree", len(coefficients) - 1, limits.DEGREE)


def _degree(coefficients: tuple[float, ...]) -> int:
    return max((i for i, value in enumerate(coefficients) if value), default=0)


@dataclass(frozen=True)
class Polynomial(Function):
    coefficients: tuple[float, ...]  # constant term first

    def __post_init__(self) -> None:
        _check_coefficients(self.coefficients)

    def __call__(self, x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(polynomial.polyval(x, self.coefficients), dtype=float)

    @property
    def degree(self) -> int:
        return _degree(self.coefficients)

    def describe(self) -> str:
        return f"a polynomial of degree {self.degree}"

    def to_json(self) -> dict[str, Any]:
        return {"coeffs": list(self.coefficients)}


@dataclass(frozen=True)
class Pieces(Function):
    """Rows (lower, upper, c0, c1, …). The first piece is closed, the others (lower, upper]."""

    rows: tuple[tuple[float, ...], ...]

    def __post_init__(self) -> None:
        if not self.rows:
            raise QaaError("there are no pieces; give rows of lower,upper,c0,c1,…")
        limits.check("the number of pieces", len(self.rows), self._limit())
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

    def _limit(self) -> int:
        return limits.PIECES

    def _evaluate(self, x: Floats, lower: Floats, upper: Floats, coefficients: Floats) -> Any:
        return polynomial.polyval(x, coefficients, tensor=False)

    @cached_property
    def _table(self) -> Floats:
        width = max(map(len, self.rows))
        return np.array([row + (0.0,) * (width - len(row)) for row in self.rows]).T

    def __call__(self, x: Floats) -> Floats:
        out = np.empty(len(x))
        for start in range(0, len(x), 2**15):
            part = x[start : start + 2**15]
            rows = self._table[:, np.searchsorted(self._table[1, :-1], part, side="left")]
            with np.errstate(all="ignore"):
                out[start : start + 2**15] = self._evaluate(part, rows[0], rows[1], rows[2:])
        return out

    @property
    def degree(self) -> int | None:
        return max(_degree(row[2:]) for row in self.rows)

    @property
    def span(self) -> tuple[float, float]:
        return self.rows[0][0], self.rows[-1][1]

    def landmarks(self, lower: float, upper: float) -> list[float]:
        inner = [row[0] for row in self.rows[1:] if lower <= row[0] < upper]
        return inner[:: len(inner) // (4 * _LANDMARKS) + 1]

    def describe(self) -> str:
        return f"a polynomial in {len(self.rows)} pieces"

    def to_json(self) -> dict[str, Any]:
        return {"pieces": [list(row) for row in self.rows]}


class Chebyshev(Pieces):
    """Pieces whose coefficients are a Chebyshev series on the piece: a Python callable's copy."""

    def _limit(self) -> int:
        return limits.TABLE_ROWS // limits.DEGREE

    def _evaluate(self, x: Floats, lower: Floats, upper: Floats, coefficients: Floats) -> Any:
        return chebyshev.chebval(2 * (x - lower) / (upper - lower) - 1, coefficients, tensor=False)

    @property
    def degree(self) -> None:
        return None

    def describe(self) -> str:
        return "a function given in Python"

    def to_json(self) -> dict[str, Any]:
        return {"chebyshev": [list(row) for row in self.rows]}


@dataclass(frozen=True)
class Samples(Function):
    """Measured points, joined by lines, a not-a-knot cubic spline or a monotone cubic."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    interpolation: str = "linear"

    def __post_init__(self) -> None:
        if self.interpolation not in INTERPOLATIONS:
            raise QaaError(f"the interpolation must be one of {', '.join(INTERPOLATIONS)}")
        if len(self.x) < 2 or len(self.x) != len(self.y):
            raise QaaError("samples need at least two points, each with an x and a y")
        limits.check("the number of samples", len(self.x), limits.TABLE_ROWS)
        if not (np.abs([self.x, self.y]) < 1e100).all() or (np.diff(self.x) < 1e-100).any():
            raise QaaError("samples must be finite and below 1e100, with x strictly increasing")

    @cached_property
    def _curve(self) -> Any:
        x, y = np.array(self.x), np.array(self.y)
        if self.interpolation == "linear":
            return lambda at: np.interp(at, x, y)
        from scipy.interpolate import CubicSpline, PchipInterpolator

        return (CubicSpline if self.interpolation == "cubic" else PchipInterpolator)(x, y)

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(self._curve(x), dtype=float)

    @property
    def span(self) -> tuple[float, float]:
        return self.x[0], self.x[-1]

    def landmarks(self, lower: float, upper: float) -> list[float]:
        return [x for x in self.x if lower < x < upper]

    def describe(self) -> str:
        return f"the {self.interpolation} interpolation of {len(self.x)} samples"

    def to_json(self) -> dict[str, Any]:
        points = [list(point) for point in zip(self.x, self.y, strict=True)]
        return {"samples": points, "interpolation": self.interpolation}
