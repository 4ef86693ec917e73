"""Splitting an expression of several variables into the terms of a sum, or into factors.

Every rule is an identity wherever the expression is defined, so a split rests on no sample.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from qaa_cli.expressions.evaluation import evaluate
from qaa_cli.expressions.operations import VARIABLES
from qaa_cli.expressions.parser import Step, fold, is_complex

Steps = tuple[Step, ...]

_MOST_TERMS = 40  # from multiplying out; more would find longer sums, which seldom win
_MOST_REPEATS = 8  # of a sum, as the factors of its power; more would seldom be cheapest
_LOGARITHMS = ("log", "ln", "log2", "log10")
_OF_POLYNOMIALS = ("number", "+", "-", "*", "negate", *VARIABLES)


class Split(NamedTuple):
    """An expression, terms whose sum it is, and factors whose product it is."""

    steps: Steps
    terms: list[Steps]
    factors: list[Steps]


def variables_of(steps: Iterable[Step]) -> frozenset[int]:
    """The numbers of the variables that appear, from 0 for x."""
    return frozenset(VARIABLES.index(step.name) for step in steps if step.name in VARIABLES)


def joined(name: str, parts: Sequence[Steps]) -> Steps:
    """The parts with the operator `name` between them."""
    return (*parts[0], *(step for part in parts[1:] for step in (*part, Step(name))))


def split(steps: Sequence[Step], *, multiply_out: bool = False) -> Split:
    """Split an expression as far as it goes. What has at most one variable stays whole.

    Terms of the same one variable are added up, and so are constants. With `multiply_out`,
    products and powers of sums become sums, and so do their sines and cosines.

    Example:
        >>> from qaa_cli.expressions.parser import parse
        >>> [set(variables_of(term)) for term in split(parse("(x + y - x^2)/2 + 1")).terms]
        [{0}, {1}, set()]
    """
    apply = partial(_apply, multiply_out=multiply_out)
    found: Split = fold(steps, lambda step: _whole((step,)), apply)
    return found


def separate(parts: Iterable[Steps], count: int) -> list[list[int]]:
    """The finest groups of the first `count` variables such that each part lies in one group."""
    groups = [{variable} for variable in range(count)]
    for used in filter(None, map(variables_of, parts)):
        touched = [group for group in groups if group & used]
        groups = [group for group in groups if not group & used] + [set().union(*touched)]
    return sorted(map(sorted, groups))


def _whole(steps: Steps) -> Split:
    return Split(steps, [steps], [steps])


def _call(name: str, *arguments: Steps) -> Steps:
    return (*(step for argument in arguments for step in argument), Step(name))


def _apply(name: str, arguments: list[Split], *, multiply_out: bool) -> Split:
    steps = _call(name, *(argument.steps for argument in arguments))
    if len(variables_of(steps)) <= 1:
        return _whole(steps)
    terms = _terms(name, arguments)
    if multiply_out and not terms:
        terms = _multiplied_out(name, arguments)
    alike: dict[object, list[Steps]] = {}
    for position, term in enumerate(terms or [steps]):
        used = variables_of(term)
        alike.setdefault(used if len(used) <= 1 else position, []).append(term)
    terms = [joined("+", group) for group in alike.values()]
    return Split(steps, terms, _factors(name, arguments) or [steps])


def _terms(name: str, arguments: list[Split]) -> list[Steps]:
    first, last = arguments[0], arguments[-1]
    if name == "+":
        return first.terms + last.terms
    if name == "-":
        return first.terms + [_call("negate", term) for term in last.terms]
    if name in ("negate", "real", "imag", "conj"):
        return [_call(name, term) for term in first.terms]
    if name in ("*", "/") and not variables_of(last.steps):
        return [_call(name, term, last.steps) for term in first.terms]
    if name == "*" and not variables_of(first.steps):
        return [_call(name, first.steps, term) for term in last.terms]
    if name in _LOGARITHMS and len(first.factors) > 1 and not is_complex(first.steps):
        return [_call(name, _call("abs", factor)) for factor in first.factors]
    return []


def _multiplied_out(name: str, arguments: list[Split]) -> list[Steps]:
    first, last = arguments[0], arguments[-1]
    if name == "/":
        return [_call(name, term, last.steps) for term in first.terms]
    if name == "*" and len(first.terms) * len(last.terms) <= _MOST_TERMS:
        return [_call(name, *pair) for pair in product(first.terms, last.terms)]
    if name in ("sin", "cos") and len(first.terms) > 1 and not is_complex(first.steps):
        # A sine or a cosine is the mean of two exponentials, each of which is a product.
        waves = [_call("exp", _call("*", _number(i), first.steps)) for i in (1j, -1j)]
        weights = (0.5, 0.5) if name == "cos" else (-0.5j, 0.5j)
        return [_call("*", _number(w), wave) for w, wave in zip(weights, waves, strict=True)]
    power = _whole_power(name, arguments)
    if not 2 <= power <= _MOST_TERMS:
        return []
    if math.comb(len(first.terms) + power - 1, power) > _MOST_TERMS:
        return []
    terms = []
    for chosen in combinations_with_replacement(range(len(first.terms)), power):
        ways = math.factorial(power) / math.prod(map(math.factorial, Counter(chosen).values()))
        terms.append(joined("*", [_number(ways), *(first.terms[at] for at in chosen)]))
    return terms


def _factors(name: str, arguments: list[Split]) -> list[Steps]:
    first, last = arguments[0], arguments[-1]
    if name == "*":
        return first.factors + last.factors
    if name == "/":
        return first.factors + [_call("/", _number(1.0), factor) for factor in last.factors]
    if name == "negate":
        return [_number(-1.0), *first.factors]
    if name in ("exp", "exp2"):
        return [_call(name, term) for term in first.terms]
    if name == "pow" and not variables_of(first.steps) and _is_positive(first.steps):
        return [_call(name, first.steps, term) for term in last.terms]
    if 2 <= (power := _whole_power(name, arguments)) <= _MOST_REPEATS and len(first.terms) > 1:
        return [first.steps] * power
    if name in ("abs", "square", "conj", "cbrt", "sign"):
        return [_call(name, factor) for factor in first.factors]
    if name == "pow" and power:
        return [_call(name, factor, last.steps) for factor in first.factors]
    exponent = [argument.steps for argument in arguments[1:]]
    is_root = name == "sqrt" or (name == "pow" and not variables_of(last.steps))
    if is_root and not is_complex(_call(name, first.steps, *exponent)):
        # The product is not negative, or has no real root.
        return [_call(name, _call("abs", factor), *exponent) for factor in first.factors]
    if name == "and":
        return [_call("!=", factor, _number(0.0)) for factor in first.factors + last.factors]
    if name == "where" and last.steps == _number(0.0):
        conditions = [_call("!=", factor, last.steps) for factor in first.factors]
        return conditions + _only_where(conditions, arguments[1].factors)
    return []


def _only_where(conditions: list[Steps], factors: list[Steps]) -> list[Steps]:
    """Where a condition fails a factor may be undefined, and 0 times it would become a limit."""
    groups = separate(conditions + factors, len(VARIABLES))
    guarded = []
    for factor in factors:
        linked = {each for group in groups if variables_of(factor) & {*group} for each in group}
        own = [condition for condition in conditions if variables_of(condition) & linked]
        if own and any(step.name not in _OF_POLYNOMIALS for step in factor):
            guarded.append(_call("where", joined("*", own), factor, _number(0.0)))
        else:
            guarded.append(factor)
    return guarded


def _number(value: complex) -> Steps:
    return (Step("number", value),)


def _is_positive(constant: Steps) -> bool:
    return not is_complex(constant) and bool(evaluate(constant, []) > 0)


def _whole_power(name: str, arguments: list[Split]) -> int:
    """The exponent of a power, if that is a whole number, and else 0."""
    if name == "square":
        return 2
    if name != "pow" or variables_of(arguments[1].steps) or is_complex(arguments[1].steps):
        return 0
    exponent = float(evaluate(arguments[1].steps, []))
    return int(exponent) if exponent.is_integer() else 0
