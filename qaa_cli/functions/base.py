"""What every function offers, and the function that an expression gives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaa_cli.errors import shorten
from qaa_cli.expressions import evaluation
from qaa_cli.expressions import parser as expression
from qaa_cli.expressions.bounds.enclose import enclose
from qaa_cli.expressions.bounds.enclosures import Enclosure, variables_on
from qaa_cli.expressions.evaluation import ROUNDING, Point, divisor_of, evaluate_with_error
from qaa_cli.expressions.parser import Floats, Step
from qaa_cli.expressions.removable import ALL_SCALES, FEW_SCALES, limits_at
from qaa_cli.expressions.structure import variables_of

_SMALL_DIVISOR = 1e-4  # Where every divisor is larger, cancellation is not looked for.
_ACCURATE = 1e-11  # A value with a smaller relative error is left as it is.
_ACCURATE_LIMIT = 1e-10  # Extrapolation seldom does better, so more scales would not help.
_BATCH = 256  # limits at a time; more would outgrow the processor's cache
_MOST_REMEMBERED = 2**18  # mended values, at about 150 bytes each


class Function(ABC):
    """A function of one to eight real variables. It holds all that is needed to evaluate it."""

    @abstractmethod
    def __call__(self, *point: Floats) -> NDArray[Any]:
        """The values, given one array for each variable."""

    @abstractmethod
    def describe(self) -> str: ...

    def to_json(self) -> dict[str, Any]:
        raise TypeError(f"no file holds {self.describe()}")

    @property
    def variables(self) -> int:
        return 1

    @property
    def is_complex(self) -> bool:
        return False

    @property
    def degree(self) -> int | None:
        """The degree, if the function is given as one polynomial on each piece."""
        return None

    @property
    def span(self) -> tuple[float, float] | None:
        """The interval that a function of x is given on, if it has one."""
        return None

    @property
    def knots(self) -> Floats | None:
        """For a function given by numbers, the points where its pieces meet, one in each column."""
        return None

    @property
    def has_bounds(self) -> bool:
        """False for a Python callable and its copy, which are known only where they are sampled."""
        return False

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        """Bounds on the real part, and on any imaginary part, over boxes that hold no knot."""
        raise TypeError(f"{self.describe()} has no bounds")


def to_json_numbers(values: Iterable[complex]) -> list[Any]:
    """Each real number as itself, and each complex one as [re, im]."""
    return [[value.real, value.imag] if value.imag else value.real for value in values]


@dataclass(frozen=True)
class Expression(Function):
    """A parsed expression. Where it gives 0/0 or the like, its value is the limit.

    `box` is the domain, if that is known. At its edge a limit is taken only from inside.

    Rounding can hide a 0/0: at x = 1, sin(11*pi*x)/sin(pi*x) divides one rounding error by
    another. With `mends_cancellation`, such a value is replaced by the limit too.
    """

    text: str
    box: tuple[tuple[float, float], ...] | None = None
    mends_cancellation: bool = False
    derived: tuple[Step, ...] = ()  # those of `part`, which stand in for the text's

    has_bounds = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", expression.tidy(self.text))
        self.is_complex  # noqa: B018 (It refuses an expression that cannot be read.)

    @cached_property
    def steps(self) -> list[Step]:
        return list(self.derived) or expression.parse(self.text)

    def part(self, steps: Iterable[Step]) -> Expression:
        """Steps that are taken from this expression, and evaluated as it is. No file holds them."""
        return replace(self, derived=tuple(steps))

    @cached_property
    def is_complex(self) -> bool:
        return expression.is_complex(self.steps)

    @cached_property
    def variables(self) -> int:
        return 1 + max(variables_of(self.steps), default=0)

    @property
    def divides(self) -> bool:
        """Whether the expression divides by something that depends on a variable."""
        return np.ndim(self._with_least_divisor([np.ones(1)] * self.variables)[1]) > 0

    def _with_least_divisor(self, point: Point) -> tuple[Any, Any]:
        """The formula's values, and the least size of the divisors that depend on a variable."""
        least: Any = np.inf

        def watched(name: str, arguments: list[Any]) -> Any:
            nonlocal least
            if np.ndim(divisor := divisor_of(name, arguments)):
                least = np.fmin(least, abs(divisor))
            return evaluation.operate(name, arguments)

        return evaluation.evaluate(self.steps, point, watched), least

    def __call__(self, *point: Floats) -> NDArray[Any]:
        coordinates = np.broadcast_arrays(*self._with_exact_zeros(point))
        values = np.empty(coordinates[0].shape, complex if self.is_complex else float)
        values[...], least_divisor = self._with_least_divisor(coordinates)
        doubtful = ~np.isfinite(values)
        if self.mends_cancellation:
            doubtful |= least_divisor < _SMALL_DIVISOR
        if doubtful.any():
            points = np.array([axis[doubtful] for axis in coordinates], dtype=float)
            values[doubtful] = self._remembered(points, values[doubtful])
        return values

    def _with_exact_zeros(self, point: Point) -> Point:
        """Make a grid point that misses 0 only by rounding pass the test of `where(x == 0, …)`."""
        if self.box is None or "where" not in self.text:
            return point
        slack = [ROUNDING * min(-lower, upper) for lower, upper in self.box]
        return [np.where(abs(x) <= most, 0.0, x) for x, most in zip(point, slack, strict=True)]

    @cached_property
    def _mended_values(self) -> dict[tuple[float, ...], complex]:
        return {}

    def _remembered(self, points: Floats, values: Any) -> Any:
        """The same as `_mended`. Limits are slow, and a survey's points crowd around a 0/0."""
        if len(values) > _MOST_REMEMBERED:
            return self._mended(points, values)
        known, keys = self._mended_values, list(zip(*points.tolist(), strict=True))
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        if new := list({key: i for i, key in enumerate(keys) if key not in known}.values()):
            found = self._mended(points[:, new], values[new])
            known.update(zip([keys[i] for i in new], found.tolist(), strict=True))
        return [known[key] for key in keys]

    def _mended(self, points: Floats, values: Any) -> Any:
        """`values` at the columns of `points`, with the limit in place of each unsound one."""
        with_error = partial(evaluate_with_error, self.steps)
        careful, errors, _ = np.broadcast_arrays(*with_error(list(points)), values)
        errors = np.where(np.isfinite(careful), errors, np.inf)
        was_rounded_out = np.isnan(values) & np.isfinite(errors)
        values = np.where(was_rounded_out, careful, values)

        def unsound(allowed: float) -> Any:
            is_accurate = np.isfinite(errors) & (errors <= allowed * abs(values))
            return ~(was_rounded_out | is_accurate)

        def mend(chosen: Any, scales: Any) -> None:
            for start in range(0, len(chosen), _BATCH):
                batch = chosen[start : start + _BATCH]
                limits, limit_errors = limits_at(with_error, points[:, batch], self.box, scales)
                is_better = ~np.isnan(limits) & (limit_errors < errors[batch])
                values[batch[is_better]] = limits[is_better]
                errors[batch[is_better]] = limit_errors[is_better]
                if not np.isfinite(values[batch]).any():
                    break  # The function is undefined on a whole stretch, which no limit can mend.

        mend(np.flatnonzero(unsound(_ACCURATE) & np.isfinite(errors)), FEW_SCALES)
        mend(np.flatnonzero(unsound(_ACCURATE_LIMIT)), ALL_SCALES)
        return values

    def describe(self) -> str:
        is_name = expression.is_bare_name(self.text)
        return f"{self.text}(x)" if is_name else shorten(self.text, 60)[1:-1]

    def to_json(self) -> dict[str, Any]:
        return {"function": self.text}

    def enclose(self, lows: Point, highs: Point) -> list[Enclosure]:
        variables = variables_on(self._with_exact_zeros(lows), self._with_exact_zeros(highs))
        return enclose(self.steps, variables)
