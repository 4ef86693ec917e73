"""Expressions in x. They are parsed into a list of NumPy operations, and never run as Python."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten

Floats = NDArray[np.float64]


def _special(name: str) -> Callable[[Floats], Any]:
    def call(x: Floats) -> Any:
        from scipy import special

        return getattr(special, name)(x)

    return call


# Functions that may be named alone, as in `--function sigmoid`, or called in an expression.
UNARY: dict[str, Callable[[Floats], Any]] = {
    "sigmoid": lambda x: np.exp(-np.logaddexp(0, -x)),
    "relu": lambda x: np.maximum(x, 0),
    "leaky_relu": lambda x: np.maximum(x, 0.01 * x),
    "gelu": lambda x: x * _special("ndtr")(x),
    "softplus": lambda x: np.logaddexp(0, x),
    "silu": lambda x: x * np.exp(-np.logaddexp(0, -x)),
    "gaussian": lambda x: np.exp(-x * x / 2),
    "sinc": lambda x: np.sinc(x / np.pi),
    "step": lambda x: np.heaviside(x, 1.0),
    "ln": np.log,
    **{name: _special(name) for name in ("erf", "erfc", "gamma")},
    **{
        name: getattr(np, name)
        for names in (
            "abs sign floor ceil sqrt cbrt exp expm1 log log2 log10 log1p",
            "sin cos tan asin acos atan arcsin arccos arctan",
            "sinh cosh tanh asinh acosh atanh arcsinh arccosh arctanh",
        )
        for name in names.split()
    },
}
BINARY: dict[str, Callable[[Floats, Floats], Any]] = {
    "min": np.minimum,
    "max": np.maximum,
    "pow": np.power,
    "mod": np.mod,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "<": lambda a, b: np.heaviside(b - a, 0.0),
    ">": lambda a, b: np.heaviside(a - b, 0.0),
    "<=": lambda a, b: np.heaviside(b - a, 1.0),
    ">=": lambda a, b: np.heaviside(a - b, 1.0),
}
CONSTANTS = {"pi": math.pi, "tau": math.tau, "e": math.e}

_COMPARISONS = ("<", ">", "<=", ">=")
SPELLINGS = str.maketrans({"−": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="})
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_]\w*|\*\*|[<>]=|\S", re.ASCII)


class Step(NamedTuple):
    """One operation of a stack machine: `x`, a `number`, `negate`, or a function's name."""

    name: str
    number: float = 0.0


def tidy(text: str) -> str:
    """The expression on one line, in lower case and in ASCII where it has another spelling."""
    limits.check("the length of the expression", len(text), limits.EXPRESSION_LENGTH)
    line = " ".join(text.translate(SPELLINGS).lower().split())
    return re.sub(r"leaky[ -]?relu", "leaky_relu", line)


def parse(text: str) -> list[Step]:
    line = tidy(text)
    return [Step("x"), Step(line)] if line in UNARY else _Parser(line).steps


def constant(text: str) -> float:
    """The value of an expression that has no x, such as `2*pi`."""
    steps = parse(text)
    if Step("x") in steps:
        raise QaaError(f"{shorten(text)} is not a number")
    return float(list(trace(steps, np.zeros(1)))[-1][0])


def trace(steps: list[Step], x: Floats) -> Iterator[Floats]:
    """Every intermediate value whose sign matters, and last the result."""
    stack: list[Any] = []
    for name, number in steps:
        with np.errstate(all="ignore"):
            gap = None
            if name in ("x", "number"):
                stack.append(x if name == "x" else np.float64(number))
            elif name in BINARY:
                right, left = stack.pop(), stack.pop()
                stack.append(BINARY[name](left, right))
                gap = left - right if name in ("min", "max", *_COMPARISONS) else None
            else:
                stack.append(-stack.pop() if name == "negate" else UNARY[name](stack.pop()))
        if gap is not None:
            yield np.broadcast_to(gap, x.shape)
        yield np.broadcast_to(stack[-1], x.shape)


class _Parser:
    """Recursive descent, from the operator that binds least to the one that binds most."""

    def __init__(self, line: str) -> None:
        self.line = line
        self.tokens = ["", *reversed(_TOKEN.findall(line))]
        self.steps: list[Step] = []
        self.depth = 0
        self.comparison()
        if self.tokens[-1]:
            self.unexpected("an operator")

    def fail(self, cause: str) -> NoReturn:
        raise QaaError(f"cannot read the expression {shorten(self.line)}: {cause}")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.tokens[-1]
        juxtaposed = wanted in ("an operator", "')'") and (token[:1].isalnum() or token == "(")
        hint = "; write a product with *" if juxtaposed else ""
        self.fail(f"expected {wanted}, found {shorten(token) if token else 'the end'}{hint}")

    def take(self, *options: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in options else ""

    def expect(self, token: str) -> None:
        if not self.take(token):
            self.unexpected(f"'{token}'")

    def comparison(self) -> None:
        self.sum()
        if operator := self.take(*_COMPARISONS):
            self.sum()
            self.steps.append(Step(operator))
            if self.take(*_COMPARISONS):
                self.fail("write a < x < b as (a < x) * (x < b)")

    def sum(self) -> None:
        self.product()
        while operator := self.take("+", "-"):
            self.product()
            self.steps.append(Step(operator))

    def product(self) -> None:
        self.signed()
        while operator := self.take("*", "/"):
            self.signed()
            self.steps.append(Step(operator))

    def signed(self) -> None:
        self.depth += 1
        limits.check("the nesting of the expression", self.depth, limits.NESTING)
        if sign := self.take("+", "-"):
            self.signed()
            if sign == "-":
                self.steps.append(Step("negate"))
        else:
            self.atom()
            if self.take("^", "**"):
                self.signed()
                self.steps.append(Step("pow"))
        self.depth -= 1

    def atom(self) -> None:
        token = self.tokens[-1]
        if self.take("("):
            self.comparison()
            self.expect(")")
        elif self.take("x"):
            self.steps.append(Step("x"))
        elif self.take(*CONSTANTS):
            self.steps.append(Step("number", CONSTANTS[token]))
        elif re.match(r"\.?[0-9]", token):
            self.steps.append(Step("number", float(self.tokens.pop())))
        elif re.match(r"[a-z_]", token):
            self.call(self.tokens.pop())
        else:
            self.unexpected("a number, x or a function")

    def call(self, name: str) -> None:
        if name not in UNARY and name not in BINARY:
            known = [*UNARY, *BINARY, *CONSTANTS, "x"]
            close = get_close_matches(name[:40], known, n=3, cutoff=0.75)
            close = close or get_close_matches(name[:40], known, n=1)
            hint = f"did you mean {' or '.join(close)}?" if close else "the variable is x"
            self.fail(f"unknown name {shorten(name)}; {hint}")
        self.expect("(")
        self.comparison()
        if name in BINARY:
            self.expect(",")
            self.comparison()
            while name in ("min", "max") and self.take(","):
                self.steps.append(Step(name))
                self.comparison()
        self.expect(")")
        self.steps.append(Step(name))
