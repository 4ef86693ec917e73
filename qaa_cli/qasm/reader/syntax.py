"""Statements as they are written, before any name is looked up."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from qaa_cli.qasm.reader.expressions import Expression


class Range(NamedTuple):
    """`first:step:last`, with both ends included."""

    first: Expression | None
    step: Expression | None
    last: Expression | None


class Choice(NamedTuple):
    """`{a, b, c}`."""

    members: tuple[Expression, ...]


class Operand(NamedTuple):
    name: str
    part: Range | Choice | Expression | None = None


class Type(NamedTuple):
    name: str
    width: Expression | None = None


@dataclass(slots=True)
class Statement:
    """On its own, a statement that does nothing."""

    position: int = field(default=0, init=False)
    # Its tokens, without those of its body: the measure of the work of running it once.
    weight: int = field(default=1, init=False)


@dataclass(slots=True)
class Call(Statement):
    name: str
    modifiers: tuple[tuple[str, Expression], ...]
    angles: tuple[Expression, ...]
    operands: tuple[Operand, ...]


@dataclass(slots=True)
class Measure(Statement):
    source: Operand
    target: Operand | None


@dataclass(slots=True)
class Reset(Statement):
    operand: Operand


@dataclass(slots=True)
class Barrier(Statement):
    operands: tuple[Operand, ...]


@dataclass(slots=True)
class Constant(Statement):
    name: str
    type: Type
    value: Expression


@dataclass(slots=True)
class Alias(Statement):
    name: str
    parts: tuple[Operand, ...]


@dataclass(slots=True)
class Loop(Statement):
    name: str
    type: Type | None
    values: Range | Choice
    body: tuple[Statement, ...]
    # Whether the size of a pass can depend on the loop's variable.
    uneven: bool
    # The outer names that the loop's size can depend on.
    shaped_by: frozenset[str]


@dataclass(slots=True)
class Compound(Statement):
    """A `box`, or the branches of an `if` whose condition mentions the names in `tested`."""

    bodies: tuple[tuple[Statement, ...], ...]
    tested: tuple[str, ...] | None = None
    # The operand, if the condition is simply that it is 1.
    is_one: Operand | None = None


@dataclass(slots=True)
class Declaration(Statement):
    name: str
    quantum: bool
    size: Expression | None
    measured: Operand | None = None


@dataclass(slots=True)
class GateDefinition(Statement):
    """A `gate`, or with no body an `opaque` one."""

    name: str
    parameters: tuple[str, ...]
    qubits: tuple[str, ...]
    body: tuple[Statement, ...] | None


@dataclass(slots=True)
class Include(Statement):
    file: str
