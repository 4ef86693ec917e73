"""The gates that a file can call: the standard ones, and over them its own.

A definition that is a Toffoli or Fredkin gate is recognised by its matrix, whatever its name.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.errors import NotApplicableError, QaaError, counted, shorten
from qaa_cli.problems.base import Array
from qaa_cli.qasm.reader import expressions, library, parser, syntax
from qaa_cli.qasm.reader.expansion import PRIMITIVES, GateCall, KnownGate, Output
from qaa_cli.qasm.reader.scope import Scope
from qaa_cli.qasm.reader.tokens import Tokens

# The search for Toffolis gets about a second. A definition that it skips is still expanded.
_SEARCH_ONE, _SEARCH_ALL = 5_000, 300_000


class Definitions:
    def __init__(self, standard: Mapping[str, KnownGate], scope: Scope, tokens: Tokens) -> None:
        self._standard = standard
        self._scope = scope
        self._tokens = tokens
        self.own: dict[str, KnownGate | None] = {}  # None for an opaque gate
        self._used: set[str] = set()
        self._walked = 0
        self._searched = 0

    def find(self, name: str) -> KnownGate | None:
        if name in self.own:
            return self.own[name]
        if name in self._standard:
            self._used.add(name)
        return self._standard.get(name)

    def walk(self, work: int) -> None:
        self._walked += work
        limits.check("the number of steps to size the loops", self._walked, limits.SIZING_STEPS)

    def step(self, call: syntax.Call) -> GateCall:
        """Look up a call's gate, fold its modifiers and check its numbers of arguments."""
        operation = self.find(call.name)
        if operation is None:
            state = "opaque, so its matrix is unknown" if call.name in self.own else "not defined"
            raise QaaError(f"the gate {shorten(call.name)} is {state}")
        polarities: list[bool] = []
        power = 1
        for word, argument in call.modifiers:
            amount = expressions.integer(argument, self._scope.numbers, f"the argument of {word}")
            if word in ("inv", "pow"):
                power *= amount
                limits.check("the power of a gate", abs(power), limits.GATES)
            elif 0 < amount <= len(call.operands) - len(polarities):
                polarities += [word == "ctrl"] * amount
            else:
                raise QaaError(f"{word} needs a count of 1 or more, and a qubit for each control")
        for what, wanted, given in (
            ("angle", len(operation.parameters), len(call.angles)),
            ("qubit", operation.arity + len(polarities), len(call.operands)),
        ):
            if wanted != given:
                raise QaaError(f"{shorten(call.name)} takes {counted(wanted, what)}, not {given}")
        return GateCall(operation, tuple(polarities), power, call.weight)

    def define(self, item: syntax.GateDefinition) -> None:
        name = shorten(item.name)
        if item.name in self.own:
            raise QaaError(f"the gate {name} is defined twice")
        if item.name in self._used:
            raise QaaError(f"the gate {name} is defined after its first use")
        arguments = item.parameters + item.qubits
        if not item.qubits or len(set(arguments)) < len(arguments):
            raise QaaError(f"the gate {name} needs a qubit, and distinct names for its arguments")
        if item.body is None:
            self.own[item.name] = None
            return
        places = {qubit: i for i, qubit in enumerate(item.qubits)}
        with self._scope.block():
            for parameter in item.parameters:
                self._scope.set_number(parameter, None)
            steps = tuple(self._unroll(item.name, item.body, places))
        self._tokens.blame = item.position
        depth = 1 + max((step.operation.depth for step in steps), default=0)
        limits.check("the depth of nested gate definitions", depth, limits.NESTING)
        operation = KnownGate(item.name, item.parameters, len(item.qubits), steps, depth)
        self.own[item.name] = self._simplest(operation)

    def _simplest(self, operation: KnownGate) -> KnownGate:
        if operation.arity != 3 or operation.parameters or self._searched > _SEARCH_ALL:
            return operation
        try:
            work = operation.cost().work
        except NotApplicableError:  # too large to call, which is no fault until it is called
            self._searched += _SEARCH_ONE
            return operation
        if work > _SEARCH_ONE:
            return operation
        self._searched += work + 20
        return _as_toffoli(operation)

    def _unroll(
        self, name: str, body: Sequence[syntax.Statement], places: dict[str, int]
    ) -> Iterator[GateCall]:
        for item in body:
            self._tokens.blame = item.position or self._tokens.blame
            if isinstance(item, syntax.Call):
                if item.name == name:
                    raise QaaError(f"the gate {shorten(name)} calls itself")
                angles = tuple(expressions.bind(a, self._scope.numbers) for a in item.angles)
                step, operands = self.step(item), _places(item.operands, places)
                if len(set(operands)) < len(operands):
                    raise repeated(item)
                yield step._replace(angles=angles, places=operands)
            elif isinstance(item, syntax.Barrier):
                _places(item.operands, places)
            elif isinstance(item, syntax.Loop):
                weight = 4 + sum(inner.weight for inner in item.body)
                values = self._scope.passes(item)
                self.walk(weight * len(values))
                for value in values:
                    with self._scope.block():
                        self._scope.set_number(item.name, value, item.type)
                        yield from self._unroll(name, item.body, places)
            elif isinstance(item, syntax.Reset):
                raise QaaError(
                    f"the gate {shorten(name)} holds a reset, and a gate can hold only gates; "
                    "in Qiskit, use prepare_state in place of initialize"
                )
            else:
                raise QaaError("a gate definition can hold only gates, barriers and loops")


def repeated(call: syntax.Call) -> QaaError:
    return QaaError(f"{shorten(call.name)} is given the same qubit twice")


def _places(operands: Sequence[syntax.Operand], places: dict[str, int]) -> tuple[int, ...]:
    for name, part in operands:
        if name not in places or part is not None:
            raise QaaError(f"{shorten(name)} must be one of the definition's qubits, unindexed")
    return tuple(places[name] for name, _ in operands)


def _as_toffoli(operation: KnownGate) -> KnownGate:
    """The primitive that a definition on three qubits equals, or else the definition itself."""
    body = Output()
    operation.write(body, (), (0, 1, 2))
    matrix = np.exp(1j * math.fsum(body.phases)) * _matrix(body.gates)
    reached = np.abs(matrix) > 1e-9
    moved = np.flatnonzero(~reached.diagonal())
    # Up to phases, such a gate exchanges two basis states that have a bit in common.
    is_exchange = reached.sum() == 8 and len(moved) == 2 and moved[0] ^ moved[1] != 0b111
    if body.controls_u or not is_exchange:
        return operation
    for name in sorted(TOFFOLIS & PRIMITIVES.keys()):
        if np.abs(_matrix([Gate(name, (0, 1, 2))]) - matrix).max() <= 1e-14:
            return KnownGate(name, (), 3, holds_u=body.holds_u)
    # A Toffoli inside it is counted already.
    operation.hides_toffoli = not body.toffolis and all(g.name not in TOFFOLIS for g in body.gates)
    return operation


def _matrix(gates: list[Gate]) -> Array:
    """The unitary of primitive gates on three qubits."""
    matrix = np.eye(8, dtype=complex)

    def mix(two_by_two: Array, controls: int, low: int, high: int) -> None:
        """Mix each row that has the bit `low` (0 for none) with the one that has `high` instead."""
        rows = [i for i in range(8) if i & (controls | low | high) == controls | low]
        pairs = np.array([(i, i ^ low ^ high) for i in rows])
        matrix[pairs] = two_by_two @ matrix[pairs]

    x = np.array([[0, 1], [1, 0]])
    for gate in gates:
        bits = [1 << qubit for qubit in gate.qubits]
        if gate.name == "rccx":  # Z under its first control, then iX under both
            mix(np.diag([1, -1]), bits[0], 0, bits[2])
            mix(1j * x, bits[0] | bits[1], 0, bits[2])
        elif gate.name.endswith("swap"):
            mix(x, sum(bits[:-2]), bits[-2], bits[-1])
        else:
            on_target = gate._replace(name=gate.name.lstrip("c"))
            mix(one_qubit_matrix(on_target), sum(bits[:-1]), 0, bits[-1])
    return matrix


@cache
def standard_gates() -> dict[str, KnownGate]:
    gates = {
        name: KnownGate(name, ("θ",) * angles, arity)
        for name, (angles, arity) in PRIMITIVES.items()
    }
    tokens = Tokens(library.SOURCE)
    definitions = Definitions(gates, Scope(), tokens)
    while tokens.peek():
        item = parser.statement(tokens)
        assert isinstance(item, syntax.GateDefinition)
        definitions.define(item)
    for name, operation in definitions.own.items():
        assert operation
        operation.depth = 0  # the limit on nesting is for the file's own definitions
        gates[name] = operation
    gates["U"].holds_u = True
    return gates | {name: gates[meaning] for name, meaning in library.SYNONYMS.items()}
