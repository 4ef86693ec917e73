"""Expressions in up to eight variables. They are parsed into steps, and never run as Python."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import NamedTuple, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten, warn
from qaa_cli.expressions.operations import (
    ALIASES,
    COMPARISONS,
    CONSTANTS,
    FUNCTIONS,
    NUMBERED,
    OPERATIONS,
    REAL_VALUED,
    VARIABLES,
)

Floats = NDArray[np.float64]
T = TypeVar("T")

SPELLINGS = str.maketrans(
    {"−": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">=", "≠": "!="}
)
_TOKEN = re.compile(
    r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?:[ij]\b)?|[a-z_]\w*|\*\*|[<>=!]=|\S", re.ASCII
)
_MODULE = r"(?<![\w.])(?:np|numpy|math|cmath)\.(?=[a-z])"


class Step(NamedTuple):
    """One step of a stack machine. It pushes a variable or a `number`, or applies an operation."""

    name: str
    number: complex = 0.0


def tidy(text: str) -> str:
    """The expression on one line, in lower-case ASCII and without prefixes such as `np.`."""
    limits.check("the length of the expression", len(text), limits.EXPRESSION_LENGTH)
    line = " ".join(text.translate(SPELLINGS).lower().split())
    if re.search(_MODULE + r"sinc\b", line):
        warn("sinc(x) is sin(x)/x here, even after np.; for NumPy's sinc, write sinc(pi*x)")
    return re.sub(r"leaky[ -]?relu", "leaky_relu", re.sub(_MODULE, "", line))


def is_bare_name(line: str) -> bool:
    """Whether the text is a function's name alone, which stands for that function of x."""
    return line in FUNCTIONS and FUNCTIONS[line].arity == 1


def parse(text: str) -> list[Step]:
    line = tidy(text)
    return [Step("x"), Step(line)] if is_bare_name(line) else _Parser(line).steps


def fold(
    steps: Sequence[Step], operand: Callable[[Step], T], apply: Callable[[str, list[T]], T]
) -> T:
    """Work an expression out from the inside, on values of any kind.

    `operand` gives the value of a variable or a number, and `apply` that of a named operation.
    """
    stack: list[T] = []
    with np.errstate(all="ignore"):
        for step in steps:
            if step.name in OPERATIONS:
                top = slice(-OPERATIONS[step.name].arity, None)
                stack[top] = [apply(step.name, stack[top])]
            else:
                stack.append(operand(step))
    return stack[0]


def is_complex(steps: Sequence[Step]) -> bool:
    """Whether the result may be complex. Refuse a complex argument where it has no meaning."""

    def apply(name: str, arguments: list[bool]) -> bool:
        if any(arguments) and not OPERATIONS[name].takes_complex:
            raise QaaError(
                f"'{name}' takes only real numbers; apply abs, real or imag to its argument"
            )
        return any(arguments) and name not in REAL_VALUED

    return fold(steps, lambda step: isinstance(step.number, complex), apply)


class _Parser:
    """Recursive descent, from the operator that binds least to the one that binds most."""

    def __init__(self, line: str) -> None:
        self.line = line
        self.tokens = ["", *reversed(_TOKEN.findall(line))]
        self.steps: list[Step] = []
        self.depth = 0
        self.logic()
        if self.tokens[-1]:
            self.unexpected("an operator")

    def fail(self, cause: str) -> NoReturn:
        raise QaaError(f"cannot read the expression {shorten(self.line)}: {cause}")

    def unexpected(self, wanted: str) -> NoReturn:
        token, hint = self.tokens[-1], ""
        if token == "if":
            hint = "; write a if c else b as where(c, a, b)"
        elif token == "=":
            hint = "; compare with =="
        elif wanted in ("an operator", "')'") and (token[:1].isalnum() or token == "("):
            hint = "; write a product with *"
        self.fail(f"expected {wanted}, found {shorten(token) if token else 'the end'}{hint}")

    def take(self, *options: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in options else ""

    def expect(self, token: str) -> None:
        if not self.take(token):
            self.unexpected(f"'{token}'")

    def logic(self) -> None:
        self.conjunction()
        while self.take("or", "|"):
            self.conjunction()
            self.steps.append(Step("or"))

    def conjunction(self) -> None:
        self.comparison()
        while self.take("and", "&"):
            self.comparison()
            self.steps.append(Step("and"))

    def comparison(self) -> None:
        negations = 0
        while self.take("not"):
            negations += 1
        self.sum()
        if operator := self.take(*COMPARISONS):
            self.sum()
            self.steps.append(Step(operator))
            if self.take(*COMPARISONS):
                self.fail("write a < x < b as a < x and x < b, or as (a < x) * (x < b)")
        self.steps += [Step("not")] * negations

    def sum(self) -> None:
        self.product()
        while operator := self.take("+", "-"):
            self.product()
            self.steps.append(Step(operator))

    def product(self) -> None:
        self.signed()
        while operator := self.take("*", "/", "%"):
            self.signed()
            self.steps.append(Step("mod" if operator == "%" else operator))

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
            self.logic()
            self.expect(")")
        elif self.take(*VARIABLES, *NUMBERED):
            self.steps.append(Step(NUMBERED.get(token, token)))
        elif self.take(*CONSTANTS):
            self.steps.append(Step("number", CONSTANTS[token]))
        elif re.match(r"\.?[0-9]", token):
            size = float(self.tokens.pop().rstrip("ij"))
            self.steps.append(Step("number", complex(0, size) if token[-1] in "ij" else size))
        elif re.match(r"[a-z_]", token) and token not in ("and", "or", "not"):
            self.call(self.tokens.pop())
        else:
            self.unexpected("a number, x or a function")

    def call(self, written: str) -> None:
        name = ALIASES.get(written, written)
        if name not in FUNCTIONS:
            self.fail(f"unknown name {shorten(name)}; {_nearest_names(name)}")
        self.expect("(")
        self.logic()
        count = 1
        while self.take(","):
            if name in ("min", "max") and count == 2:
                self.steps.append(Step(name))
                count = 1
            self.logic()
            count += 1
        self.expect(")")
        if count != (arity := FUNCTIONS[name].arity):
            wanted = "1 argument" if arity == 1 else f"{arity} arguments"
            self.fail(f"{written} takes {wanted}, not {count}")
        self.steps.append(Step(name))


def _nearest_names(name: str) -> str:
    if name == "j":
        return "the imaginary unit is i or 1j"
    if re.fullmatch(r"x_?\d+", name):
        return "the numbered variables are x1 to x8"
    known = [*FUNCTIONS, *ALIASES, *CONSTANTS, *NUMBERED.values()]
    close = get_close_matches(name[:40], known, n=3, cutoff=0.75)
    close = close or get_close_matches(name[:40], known, n=1)
    if close:
        return f"did you mean {' or '.join(close)}?"
    return "the variable is x, and y and z on further axes"
