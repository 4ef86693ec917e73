"""Angles and indices. They are kept in postfix order, so that a long sum needs no recursion."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Mapping
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.reader.tokens import Tokens

Number = int | float
# None stands for a gate's parameter while its definition is being read.
Numbers = Mapping[str, Number | None]


class Builtin(NamedTuple):
    arity: int
    function: Callable[..., Number]


Expression = tuple[Number | str | Builtin, ...]

CONSTANTS = {
    **dict.fromkeys(("pi", "π"), math.pi),
    **dict.fromkeys(("tau", "τ"), math.tau),
    **dict.fromkeys(("euler", "ℇ"), math.e),
}
_NOT_FINITE = "a number here is too large: it must be a finite double"


def _divide(a: Number, b: Number) -> Number:
    if isinstance(a, int) and isinstance(b, int):
        if a % b:
            example = f"{a}.0/{b}" if max(abs(a), abs(b)) < 10**9 else "1.0/2"
            raise QaaError(f"toolchains disagree on an inexact integer division; write {example}")
        return a // b
    return a / b


def _power(a: Number, b: Number) -> Number:
    rounded = math.pow(a, b)  # overflows at once where the integer power would run for ever
    if isinstance(a, int) and isinstance(b, int):
        if b < 0:
            raise QaaError("toolchains disagree on an integer's negative power; write 2.0**-1")
        return int(a**b)
    return rounded


def _remainder(a: Number, b: Number) -> Number:
    if a < 0 or b < 0:
        raise QaaError("toolchains disagree on the remainder of a negative number")
    return a % b


_NEGATE = Builtin(1, operator.neg)
_FUNCTIONS = {
    **{f: Builtin(1, getattr(math, f)) for f in ("sin", "cos", "tan", "exp", "log", "sqrt")},
    **{f: Builtin(1, getattr(math, f)) for f in ("asin", "acos", "atan")},
    **{f"arc{f}": Builtin(1, getattr(math, f"a{f}")) for f in ("sin", "cos", "tan")},
    "ln": Builtin(1, math.log),
    "floor": Builtin(1, lambda x: float(math.floor(x))),
    "ceiling": Builtin(1, lambda x: float(math.ceil(x))),
    "float": Builtin(1, float),
    "pow": Builtin(2, _power),
    "mod": Builtin(2, _remainder),
}
_SUM, _PRODUCT, _POWER = 1, 2, 3
_SHARED = {
    "+": (_SUM, Builtin(2, operator.add)),
    "-": (_SUM, Builtin(2, operator.sub)),
    "*": (_PRODUCT, Builtin(2, operator.mul)),
}
_INFIX = {
    2: _SHARED
    | {"/": (_PRODUCT, Builtin(2, operator.truediv))}
    | dict.fromkeys(("^", "**"), (_POWER, Builtin(2, math.pow))),
    3: _SHARED
    | {
        "/": (_PRODUCT, Builtin(2, _divide)),
        "%": (_PRODUCT, Builtin(2, _remainder)),
        "**": (_POWER, Builtin(2, _power)),
    },
}


def parse(tokens: Tokens) -> Expression:
    terms: list[Number | str | Builtin] = []
    _climb(tokens, terms, _SUM)
    if tokens.peek() == "^":
        raise QaaError("'^' is a power only in OpenQASM 2; write '**'")
    return tuple(terms)


def _climb(tokens: Tokens, terms: list[Number | str | Builtin], weakest: int) -> None:
    """Read an expression whose operators bind at least as tightly as `weakest`."""
    _atom(tokens, terms)
    while (infix := _INFIX[tokens.version].get(tokens.peek())) and infix[0] >= weakest:
        tokens.take()
        if infix[0] == _POWER:
            with tokens.nested():
                _climb(tokens, terms, _POWER)
        else:
            _climb(tokens, terms, infix[0] + 1)
        terms.append(infix[1])
        limits.check("the length of an expression", len(terms), limits.EXPRESSION_LENGTH)


def _atom(tokens: Tokens, terms: list[Number | str | Builtin]) -> None:
    if tokens.kind() == "number":
        terms.append(literal(tokens.take()))
    elif tokens.peek() in ("-", "+"):
        sign = tokens.take()
        with tokens.nested():
            _climb(tokens, terms, _POWER)
        if sign == "-":
            terms.append(_NEGATE)
    elif tokens.peek() == "(":
        _arguments(tokens, terms, 1)
    else:
        name = tokens.name("a number")
        if tokens.peek() != "(":
            terms.append(name)
        elif name in _FUNCTIONS:
            _arguments(tokens, terms, _FUNCTIONS[name].arity)
            terms.append(_FUNCTIONS[name])
        else:
            raise QaaError(f"the function {shorten(name)} is not supported")


def _arguments(tokens: Tokens, terms: list[Number | str | Builtin], count: int) -> None:
    with tokens.nested():
        for opener in "(,"[:count]:
            tokens.expect(opener)
            _climb(tokens, terms, _SUM)
    tokens.expect(")")


def literal(text: str) -> Number:
    try:
        if text[1:2].lower() in ("x", "b", "o"):
            value: Number = int(text, 0)
        else:
            value = float(text)
            if math.isfinite(value) and text.replace("_", "").isdigit():
                value = int(text)
    except ValueError:
        raise QaaError(f"{shorten(text)} is not a number") from None
    if value > sys.float_info.max:
        raise QaaError(_NOT_FINITE)
    return value


def names(*expressions: Expression | None) -> set[str]:
    return {term for terms in expressions for term in terms or () if isinstance(term, str)}


def bind(expression: Expression, numbers: Numbers) -> Expression:
    """Put in the value of every name but a gate's parameters."""
    parameters = {name for name in names(expression) if name in numbers and numbers[name] is None}
    known = names(expression) - parameters
    bound = tuple(_look_up(str(term), numbers) if term in known else term for term in expression)
    return bound if names(bound) else (evaluate(bound, numbers),)


def _look_up(name: str, numbers: Numbers) -> Number:
    if name not in numbers:
        raise QaaError(f"{shorten(name)} is not a defined number")
    value = numbers[name]
    if value is None:
        raise QaaError(f"a constant is needed here, and {shorten(name)} is a gate's parameter")
    return value


def evaluate(expression: Expression, numbers: Numbers) -> Number:
    stack: list[Number] = []
    try:
        for term in expression:
            if isinstance(term, str):
                stack.append(_look_up(term, numbers))
            elif isinstance(term, Builtin):
                stack[-term.arity :] = [term.function(*stack[-term.arity :])]
                if not math.isfinite(stack[-1]):
                    raise QaaError(_NOT_FINITE)
            else:
                stack.append(term)
    except QaaError:
        raise
    except ZeroDivisionError:
        raise QaaError("division by zero") from None
    except OverflowError:
        raise QaaError(_NOT_FINITE) from None
    except ValueError:
        raise QaaError("a function or power here has no real value") from None
    return stack[0]


def integer(expression: Expression, numbers: Numbers, what: str) -> int:
    value = evaluate(expression, numbers)
    if value != int(value):
        raise QaaError(f"{what} must be a whole number, not {value}")
    return int(value)
