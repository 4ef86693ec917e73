"""A Python callable as a function. A file holds a copy of it, which `patches` makes."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.expressions.evaluation import ROUNDING, Point
from qaa_cli.expressions.parser import Floats
from qaa_cli.expressions.removable import ALL_SCALES, Box, limits_at
from qaa_cli.functions.base import Function

_WIDE_SCALES = np.arange(-2, -13, -1)
_MOST_LIMITS = 4096  # A callable that fails at more points than this is simply undefined.


@dataclass(frozen=True)
class PythonFunction(Function):
    """A user's callable on `box`. It may be written for arrays or for single numbers."""

    function: Callable[..., Any]
    box: Box

    @property
    def variables(self) -> int:
        return len(self.box)

    def __call__(self, *point: Floats) -> Any:
        failures: list[Exception] = []
        values = self._call(point, failures)
        failed = np.flatnonzero(~np.isfinite(values))
        # The rounding error of a callable is unknown, so first stay clear of any cancellation.
        for scales in (_WIDE_SCALES, ALL_SCALES):
            if 0 < len(failed) <= _MOST_LIMITS:
                points = np.array([axis[failed] for axis in point])
                limits, _ = limits_at(self._with_error, points, self.box, scales)
                exists = ~np.isnan(limits)
                values[failed[exists]] = limits[exists]
                failed = failed[~exists]
        if failures and len(failed):
            raise QaaError(f"the function fails on its domain: {failures[0]}") from failures[0]
        return values

    def _with_error(self, point: Point) -> tuple[Any, Any]:
        inside = np.all(
            [(low <= x) & (x <= high) for x, (low, high) in zip(point, self.box, strict=True)], 0
        )
        found = self._call([x[inside] for x in point], [])
        values = np.full(inside.shape, np.nan, found.dtype)
        values[inside] = found
        return values, np.nan_to_num(ROUNDING * abs(values))

    def _call(self, point: Point, failures: list[Exception]) -> Any:
        """The values, with NaN wherever the callable raises an error of arithmetic."""

        def at(*numbers: float) -> Any:
            try:
                return self.function(*numbers)
            except (ArithmeticError, ValueError) as error:
                failures[:] = failures or [error]
                return np.nan

        with np.errstate(all="ignore"):
            try:
                values = np.asarray(self.function(*(x.copy() for x in point)))
            except (TypeError, ValueError):
                values = np.empty(0)
            if values.shape != point[0].shape:
                self._check_signature()
                values = np.array(list(map(at, *(x.tolist() for x in point))))
        if values.shape != point[0].shape or values.dtype.kind not in "fiubc":
            raise QaaError("the function must return one number for each point")
        return values.astype(complex if values.dtype.kind == "c" else float)

    def _check_signature(self) -> None:
        try:
            signature = inspect.signature(self.function)
        except (TypeError, ValueError):  # Some built-in functions have none.
            return
        try:
            signature.bind(*self.box)
        except TypeError as error:
            raise QaaError(
                f"the function must take one argument for each axis, and -n gives {len(self.box)}"
            ) from error

    def describe(self) -> str:
        return "a function given in Python"
