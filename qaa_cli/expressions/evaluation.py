"""Running the steps of a parsed expression on arrays."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError, shorten
from qaa_cli.expressions.operations import OPERATIONS, VARIABLES
from qaa_cli.expressions.parser import Floats, Step, fold, is_complex, parse

Point = Sequence[Floats]  # One array for each variable. They broadcast against each other.

ROUNDING = 2.0**-52
_UNDERFLOW = 5e-324


def operate(name: str, arguments: Sequence[Any]) -> Any:
    return OPERATIONS[name].function(*arguments)


def _operand(step: Step, point: Point) -> Any:
    return point[VARIABLES.index(step.name)] if step.name in VARIABLES else np.array(step.number)


def evaluate(
    steps: Sequence[Step], point: Point, apply: Callable[[str, list[Any]], Any] = operate
) -> Any:
    """The expression's value. Another `apply` can watch the operations, or change some."""
    return fold(steps, lambda step: _operand(step, point), apply)


def constant(text: str) -> float:
    """The value of a real expression that has no variable, such as `2*pi`."""
    steps = parse(text)
    if is_complex(steps) or any(step.name in VARIABLES for step in steps):
        raise QaaError(f"{shorten(text)} is not a number")
    return float(evaluate(steps, []))


def divisor_of(name: str, arguments: Sequence[Any]) -> Any:
    """What a step divides by, or None. A negative power divides by its base."""
    if name == "pow" and np.any(np.real(arguments[1]) < 0):
        return arguments[0]
    return arguments[1] if name == "/" else None


def evaluate_with_error(steps: Sequence[Step], point: Point) -> tuple[Any, Any]:
    """The expression's value, and an estimate of the rounding error in it.

    The error is infinite where rounding may have destroyed the value: after an overflow, or a
    division by something that may be 0. A NaN with a finite error is truly undefined, like the
    root of a negative number.
    """

    def operand(step: Step) -> tuple[Any, Any]:
        # The variables are exact, and so are numbers such as 3 and 0.25.
        is_exact = float(1024 * abs(step.number)).is_integer()
        return _operand(step, point), np.array(0.0 if is_exact else ROUNDING * abs(step.number))

    return fold(steps, operand, _apply_with_error)


def _apply_with_error(name: str, pairs: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    arguments, errors = zip(*pairs, strict=True)
    operation = OPERATIONS[name]
    value = operation.function(*arguments)
    if name == "where":
        return value, np.where(arguments[0] != 0, errors[1], errors[2])
    if operation.is_exact:
        return value, np.zeros(np.shape(value))
    if (undefined := np.isnan(value)).any() and name != "/":
        # Rounding can push an argument just out of range, as in sqrt(-1e-16) or acos(1 + 1e-16).
        whole = np.round(arguments[0])
        near = undefined & (abs(arguments[0] - whole) <= errors[0])
        arguments = (np.where(near, whole, arguments[0]), *arguments[1:])
        value = operation.function(*arguments)
    total = ROUNDING * abs(value) + _UNDERFLOW
    lost = np.isinf(value)
    for position, error in enumerate(errors):
        if error.any():
            before, after = arguments[:position], arguments[position + 1 :]
            up = operation.function(*before, arguments[position] + error, *after)
            down = operation.function(*before, arguments[position] - error, *after)
            total = total + np.fmax(abs(up - value), abs(down - value))
            lost = lost | np.isinf(error)
    if (divisor := divisor_of(name, arguments)) is not None:
        lost = lost | (abs(divisor) <= 2 * errors[1 if name == "/" else 0])
    return value, np.where(lost, np.inf, np.where(np.isnan(total), 0.0, total))
