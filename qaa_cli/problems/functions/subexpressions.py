"""The factors or the terms of an expression, each as a function of its own variables alone."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from qaa_cli.expressions.evaluation import evaluate
from qaa_cli.expressions.operations import VARIABLES
from qaa_cli.expressions.parser import Step
from qaa_cli.expressions.removable import Box
from qaa_cli.expressions.structure import Steps, joined, separate, split, variables_of
from qaa_cli.functions.base import Expression, Function
from qaa_cli.functions.square_root import SquareRoot

# Each function with the axes that it depends on, and then a constant factor or term.
Subexpressions = tuple[list[tuple[tuple[int, ...], Function]], complex]


def factors_of(function: Function, box: Box) -> Subexpressions | None:
    """Factors of which no two share a variable; None if the function is its only one."""
    steps = _steps_of(function)
    factors = split(steps).factors if steps else []
    groups = separate(factors, len(box))
    if not factors or len(groups) == 1:
        return None
    on_groups = [[each for each in factors if variables_of(each) & {*group}] for group in groups]
    constant = math.prod(_numbers(factors))
    return [_alone(joined("*", group), function, box) for group in on_groups if group], constant


def overlapping_factors_of(function: Function, box: Box) -> Subexpressions | None:
    """Factors that may share variables; None if there are fewer than two."""
    steps = _steps_of(function)
    factors = split(steps).factors if steps else []
    varying = [_alone(factor, function, box) for factor in factors if variables_of(factor)]
    return (varying, math.prod(_numbers(factors))) if len(varying) > 1 else None


def terms_of(function: Function, box: Box, *, multiply_out: bool) -> Subexpressions | None:
    """Terms, which may share variables; None if the function is no sum."""
    steps = _steps_of(function)
    terms = split(steps, multiply_out=multiply_out).terms if steps else []
    if len(terms) < 2:
        return None
    varying = filter(variables_of, terms)
    return [_alone(term, function, box) for term in varying], sum(_numbers(terms))


def _steps_of(function: Function) -> Steps:
    if isinstance(function, SquareRoot) and (density := _steps_of(function.density)):
        return (*density, Step("sqrt"))
    return tuple(function.steps) if isinstance(function, Expression) else ()


def _numbers(parts: Sequence[Steps]) -> list[complex]:
    return [complex(evaluate(part, [])) for part in parts if not variables_of(part)]


def _alone(part: Steps, whole: Function, box: Box) -> tuple[tuple[int, ...], Function]:
    expression = whole.density if isinstance(whole, SquareRoot) else whole
    assert isinstance(expression, Expression)
    used = tuple(sorted(variables_of(part)))
    names = {VARIABLES[old]: Step(VARIABLES[new]) for new, old in enumerate(used)}
    own = replace(expression, box=tuple(box[axis] for axis in used), mends_cancellation=True)
    return used, own.part(names.get(step.name, step) for step in part)
