"""Formulas in named blocks, such as `A**2 @ b`. They are parsed, and never run as Python."""

from __future__ import annotations

import ast
import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

from qaa_cli import limits
from qaa_cli.block.base import Block
from qaa_cli.errors import QaaError, shorten

Value = Block | complex

_CONSTANTS: dict[str, complex] = {"pi": math.pi, "e": math.e, "i": 1j}
_OPERATORS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.MatMult: operator.matmul,
    ast.Pow: operator.pow,
}
_MISUSES: dict[type[ast.operator], str] = {
    ast.Mult: "blocks multiply with @, and * takes a number",
    ast.Div: "a block can only be divided by a number; multiply by inverse(A)",
    ast.MatMult: "@ takes two blocks, and a number multiplies with *",
    ast.Pow: "a power must be a number",
}


def evaluate(
    formula: str, blocks: Mapping[str, Block], functions: Mapping[str, Callable[..., Block]]
) -> Block:
    """The block that `formula` describes. Each of `functions` but "apply" takes blocks."""
    limits.check("the length of the expression", len(formula), limits.EXPRESSION_LENGTH)
    try:
        tree = ast.parse(" ".join(formula.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise QaaError(f"cannot read the expression {shorten(formula)}") from error
    value = _Evaluator(blocks, functions).value(tree, depth=0)
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    if unused := sorted(set(blocks) - used):
        raise QaaError(f"the expression does not use the block {shorten(unused[0])}")
    if not isinstance(value, Block):
        raise QaaError("the expression names no block")
    return value


class _Evaluator:
    def __init__(
        self, blocks: Mapping[str, Block], functions: Mapping[str, Callable[..., Block]]
    ) -> None:
        self.names: dict[str, Value] = {**_CONSTANTS, **blocks}
        self.functions = functions

    def value(self, node: ast.expr, depth: int) -> Value:
        limits.check("the nesting of the expression", depth, limits.NESTING)
        match node:
            case ast.Constant(value=int() | float() | complex() as number) if abs(number) < 1e300:
                return number if isinstance(number, complex) else float(number)
            case ast.Name(id=name) if name in self.names:
                return self.names[name]
            case ast.Name(id=name):
                raise QaaError(f"the expression uses {shorten(name)}, and no block has that name")
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                operand = self.value(node.operand, depth + 1)
                return -operand if isinstance(node.op, ast.USub) else operand
            case ast.BinOp() if type(node.op) in _OPERATORS:
                left, right = (self.value(side, depth + 1) for side in (node.left, node.right))
                is_inverse = isinstance(right, float) and right < 0 and right % 1 == 0
                if isinstance(node.op, ast.Pow) and isinstance(left, Block) and is_inverse:
                    left = self.functions["inverse"](left)
                    return left if right == -1 else _operate(ast.Pow, left, -right)
                return _operate(type(node.op), left, right)
            case ast.Call(ast.Name("apply"), [ast.Constant(str() as g), operand], []):
                return self.functions["apply"](g, self.value(operand, depth + 1))
            case ast.Call(ast.Name("apply")):
                raise QaaError('apply takes a function in quotes and a block: apply("exp(x)", H)')
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in self.functions:
                return self._call(name, [self.value(each, depth + 1) for each in node.args])
        raise QaaError(
            "an expression may hold only blocks, numbers, + - * / @ ** and the functions "
            + ", ".join(self.functions)
        )

    def _call(self, name: str, arguments: list[Value]) -> Block:
        try:
            if all(isinstance(argument, Block) for argument in arguments):
                return self.functions[name](*arguments)
        except TypeError as error:
            raise QaaError(f"{name}() does not take {len(arguments)} blocks") from error
        raise QaaError(f"{name}() takes blocks, and not numbers")


def _operate(kind: type[ast.operator], left: Value, right: Value) -> Value:
    # Numbers are floats, so that 9**9**9 overflows at once. A block's power must be whole.
    if kind is ast.Pow and isinstance(left, Block) and isinstance(right, float) and right % 1 == 0:
        right = int(right)
    try:
        value: Value = _OPERATORS[kind](left, right)
    except TypeError as error:
        raise QaaError(_MISUSES[kind]) from error
    except ArithmeticError as error:
        raise QaaError("a number in the expression overflows, or is divided by 0") from error
    return value
