"""The grid points of one variable."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.grid import FINEST_BITS, Indices
from qaa_cli.problems.base import check_count

GRIDS = ("left", "closed", "midpoint")


@dataclass(frozen=True)
class Domain:
    """2^n points x_k = lower + (upper - lower)·t_k.

    t_k is k/2^n on a "left" grid, k/(2^n - 1) on a "closed" one, and (k + ½)/2^n on a "midpoint"
    one. The methods here take the top `bits` bits of k.
    """

    n: int
    lower: float
    upper: float
    grid: str = "left"

    def __post_init__(self) -> None:
        check_count("n", self.n, limits.FUNCTION_BITS)
        if not -1e100 < self.lower < self.upper < 1e100:
            raise QaaError(
                f"the domain must be finite with A < B, not {self.lower:g} to {self.upper:g}"
            )
        if self.grid not in GRIDS:
            raise QaaError(f"--grid must be one of {', '.join(GRIDS)}, not {shorten(self.grid)}")

    @property
    def bits(self) -> int:
        """How many of the top bits of k the double x_k depends on."""
        return min(self.n, FINEST_BITS)

    @property
    def ends(self) -> tuple[float, float]:
        return self.lower, self.upper

    @property
    def outermost(self) -> tuple[float, float]:
        """The first and the last grid point."""
        first, last = self.x(np.array([0, 2**self.bits - 1])).tolist()
        return first, last

    def x(self, indices: Indices) -> Floats:
        size, width = 2**self.bits, self.upper - self.lower
        if self.grid == "closed":  # Rounding must not move the last point out of the domain.
            x = np.minimum(self.lower + width * (indices / (size - 1)), self.upper)
            return np.where(indices == size - 1, self.upper, x)
        shifted = indices + 0.5 if self.grid == "midpoint" else indices
        return np.asarray(self.lower + width * (shifted / size))

    def first_above(self, marks: ArrayLike) -> Indices:
        """For each mark, the first index whose x is larger, or 2^bits if there is none."""
        at = np.asarray(marks, dtype=float)
        low, high = np.zeros(len(at), np.int64), np.full(len(at), 2**self.bits)
        for _ in range(self.bits + 1):
            middle = (low + high) // 2
            above = (self.x(middle) > at) | (low == high)
            low, high = np.where(above, low, middle + 1), np.where(above, middle, high)
        return low

    def describe(self) -> str:
        opening = "(" if self.grid == "midpoint" else "["
        closing = "]" if self.grid == "closed" else ")"
        return f"{opening}{self.lower:.15g}, {self.upper:.15g}{closing}"
