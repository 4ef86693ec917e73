"""Bounds on a parsed expression over boxes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from qaa_cli.expressions.bounds import complex_rules, real_rules
from qaa_cli.expressions.bounds.complex_rules import Complex, as_complex
from qaa_cli.expressions.bounds.enclosures import Enclosure, constant
from qaa_cli.expressions.operations import OPERATIONS, VARIABLES
from qaa_cli.expressions.parser import Step, fold

_AGREEMENT = 1e-9  # between a rule's formula and NumPy, which differ in their rounding


def enclose(steps: Sequence[Step], variables: Sequence[Enclosure]) -> list[Enclosure]:
    """The enclosure of a real expression, or those of a complex one's two parts."""

    def operand(step: Step) -> Enclosure | Complex:
        if step.name in VARIABLES:
            return variables[VARIABLES.index(step.name)]
        return _number(step.number)

    result = fold(steps, operand, _apply)
    return [result.re, result.im] if isinstance(result, Complex) else [result]


def _number(number: Any) -> Enclosure | Complex:
    return as_complex(complex(number)) if np.iscomplexobj(number) else constant(number)


def _apply(name: str, arguments: list[Any]) -> Enclosure | Complex:
    function, centres = OPERATIONS[name].function, [each.centre for each in arguments]
    if not any(map(np.ndim, centres)):
        return _number(function(*centres))
    name = "log" if name == "ln" else name.replace("arc", "a")
    if not any(isinstance(each, Complex) for each in arguments):
        return real_rules.RULES[name](*arguments)
    arguments = [as_complex(each) for each in arguments]
    result = complex_rules.RULES[name](*arguments)
    if isinstance(result, Enclosure):
        return result
    # Along a branch cut, a formula may take the other side than NumPy does. Then it bounds nothing.
    expected = function(*centres)
    differs = abs(result.centre - expected) > _AGREEMENT * (1 + abs(expected))
    if not differs.any():
        return result
    parts = [part for each in arguments for part in (each.re, each.im)]
    return Complex(result.re.unknown_where(differs, parts), result.im.unknown_where(differs, parts))
