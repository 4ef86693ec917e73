"""A copy of a Python callable that a file can hold, so that the file can be checked alone."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.fitting.expression import Floats
from qaa_cli.fitting.functions import Chebyshev
from qaa_cli.fitting.grid import Grid, OnGrid

_DEGREE = 12


def vectorise(function: Callable[[Any], Any]) -> Callable[[Floats], Floats]:
    """Call `function` on arrays, whether it was written for them or for single numbers."""

    def call(x: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                y = np.asarray(function(x.copy()))
            if y.shape != x.shape:
                raise TypeError
        except (TypeError, ValueError):
            try:
                y = np.array([function(value) for value in x.tolist()])
            except (ArithmeticError, ValueError) as error:
                raise QaaError(f"the function fails on its domain: {error}") from error
        if y.shape != x.shape or y.dtype.kind not in "fiub":
            raise QaaError("the function must return one real number for each x")
        return y.astype(float)

    return call


def copy_on_grid(grid: Grid, x_of: OnGrid, tolerance: float) -> Chebyshev:
    """Chebyshev pieces within `tolerance` of the function, halving each until it fits."""
    rows: list[tuple[float, ...]] = []
    pending = [(0, grid.size)]
    while pending:
        start, stop = pending.pop()
        # A piece (lower, upper] ends on its last grid point.
        lower, upper = x_of(np.array([start - 1, stop - 1])).tolist()
        nodes = np.unique(grid.spread(start, stop, 4 * _DEGREE))
        known = slice(*np.searchsorted(grid.points, [start, stop]))
        at = np.concatenate([nodes, grid.points[known]])
        values = np.concatenate([grid.function(nodes), grid.values[known]])
        t = 2 * (x_of(at) - lower) / (upper - lower) - 1
        basis = chebyshev.chebvander(t[: len(nodes)], min(_DEGREE, len(nodes) - 1))
        series = np.linalg.lstsq(basis, values[: len(nodes)])[0]
        if stop - start <= 4 or np.abs(chebyshev.chebval(t, series) - values).max() <= tolerance:
            rows.append((lower, upper, *series.tolist()))
            most = limits.TABLE_ROWS // limits.DEGREE
            limits.check("the pieces needed to copy the function", len(rows), most, "lower n")
        else:
            pending += [((start + stop) // 2, stop), (start, (start + stop) // 2)]
    return Chebyshev(tuple(rows))
