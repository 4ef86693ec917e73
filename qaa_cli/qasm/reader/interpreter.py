"""Run statements: first only to learn their size, and then to write out their gates."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qaa_cli.circuit import Gate
from qaa_cli.circuit.conditions import UNKNOWN_BIT, conditioned, is_unitary
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.reader import syntax
from qaa_cli.qasm.reader.definitions import Definitions, repeated, standard_gates
from qaa_cli.qasm.reader.expansion import Output, Workload
from qaa_cli.qasm.reader.expressions import Number, evaluate
from qaa_cli.qasm.reader.scope import Scope, Wires
from qaa_cli.qasm.reader.tokens import Tokens


class Interpreter:
    def __init__(self, tokens: Tokens) -> None:
        self.scope = Scope()
        self.definitions = Definitions(standard_gates(), self.scope, tokens)
        self.only_gates = True  # No measurement, reset or condition has been met.
        self.unknown_conditions = False
        self._tokens = tokens
        self._walking = False

    def run(self, item: syntax.Statement, out: Output | None) -> Workload:
        """Return what `item` costs, and write its gates to `out` if there is one."""
        self._tokens.blame = item.position or self._tokens.blame
        scope, gates, work = self.scope, 0, 0
        # Slicing a range is free, but slicing or joining an alias copies it.
        copied: Sequence[Wires] = ()
        match item:
            case syntax.Call():
                copied = [scope.operand(operand) for operand in item.operands]
                gates, work = self._call(item, copied, out)
            case syntax.Measure():
                copied = self._measure(item, out)
                gates = work = len(copied[0].members)
            case syntax.Reset():
                members = scope.operand(item.operand).members
                gates = work = len(members)
                self.only_gates = False
                if out:
                    out.gates += [Gate("reset", (qubit,)) for qubit in members]
            case syntax.Barrier():
                for operand in item.operands:
                    work += _copied([scope.operand(operand)])
            case syntax.Constant():
                scope.set_number(item.name, evaluate(item.value, scope.numbers), item.type)
            case syntax.Alias():
                copied = [scope.alias(item)]
            case syntax.Loop():
                return self._loop(item, out)
            case syntax.Compound():
                return self._block(item, out)
            case syntax.Declaration() | syntax.GateDefinition() | syntax.Include():
                raise QaaError("registers, definitions and includes cannot be inside a block")
        extra = item.weight + _copied(copied) // 8
        if self._walking:
            self.definitions.walk(extra if gates else extra + work // 8)
        return Workload(gates, work + extra)

    def _call(self, call: syntax.Call, operands: Sequence[Wires], out: Output | None) -> Workload:
        step = self.definitions.step(call)
        angles = [float(evaluate(angle, self.scope.numbers)) for angle in call.angles]
        sizes = {len(wires.members) for wires in operands if not wires.single}
        if len(sizes) > 1:
            raise QaaError(f"{shorten(call.name)} is applied along registers of different sizes")
        times = sizes.pop() if sizes else 1
        if out is None:
            # The angles are worked out once, however long the registers are.
            return Workload().plus(step._replace(weight=1 + len(operands)).cost(), times)
        for i in range(times):
            qubits = tuple([members[0 if single else i] for _, members, single in operands])
            if len(set(qubits)) < len(qubits):
                raise repeated(call)
            step.write(out, angles, qubits)
        return Workload()

    def _measure(self, item: syntax.Measure, out: Output | None) -> list[Wires]:
        wires = [self.scope.operand(item.source)]
        qubits = wires[0].members
        if item.target:
            wires.append(self.scope.operand(item.target, quantum=False))
            if len(wires[1].members) != len(qubits):
                raise QaaError("a measurement needs as many bits as qubits")
        self.only_gates = False
        if out:
            for i, qubit in enumerate(qubits):
                bit = wires[1].members[i] if item.target else None
                out.gates.append(Gate("measure", (qubit,), bit=bit))
        return wires

    def _body(self, body: Sequence[syntax.Statement], out: Output | None) -> Workload:
        total = Workload()
        for item in body:
            total = total.plus(self.run(item, out))
        return total

    def _block(self, block: syntax.Compound, out: Output | None) -> Workload:
        for name in block.tested or ():
            if name not in self.scope.numbers:
                self.scope.operand(syntax.Operand(name), quantum=False)
        if self._walking:
            self.definitions.walk(block.weight)
        total = Workload(0, block.weight)
        inner = Output() if out and block.tested is not None else out
        for body in block.bodies:
            with self.scope.block():
                total = total.plus(self._body(body, inner))
        if out and inner and inner is not out:
            self._condition(block, inner)
            out.extend(inner)
        return total

    def _condition(self, block: syntax.Compound, body: Output) -> None:
        """Put `body` under the block's condition."""
        bit = UNKNOWN_BIT
        plain = all(is_unitary(gate) and gate.name != "measure" for gate in body.gates)
        if plain and block.is_one and block.is_one.name not in self.scope.numbers:
            bits = self.scope.operand(block.is_one, quantum=False).members
            bit = bits[0] if len(bits) == 1 else UNKNOWN_BIT
        self.only_gates = False
        self.unknown_conditions |= bit == UNKNOWN_BIT
        body.gates, body.phases = conditioned(body.gates, bit, math.fsum(body.phases)), []

    def _pass(self, loop: syntax.Loop, value: Number, out: Output | None) -> Workload:
        self._tokens.blame = loop.position
        with self.scope.block():
            self.scope.set_number(loop.name, value, loop.type)
            gates, work = self._body(loop.body, out)
        self._tokens.blame = loop.position
        # Counting an empty pass as a gate keeps nested empty loops within the limit.
        return Workload(max(gates, 1), work + 4)

    def _loop(self, loop: syntax.Loop, out: Output | None) -> Workload:
        values = self.scope.passes(loop)
        total = Workload(0, loop.weight)
        if self._walking:
            self.definitions.walk(loop.weight)
        if out:
            for value in values if loop.body else ():
                self._pass(loop, value, out)
        elif loop.uneven:
            walking, self._walking = self._walking, True
            for value in values:
                total = total.plus(self._pass(loop, value, None))
            self._walking = walking
        elif values:
            total = total.plus(self._pass(loop, values[0], None), len(values))
        return total


def _copied(operands: Sequence[Wires]) -> int:
    return sum(len(wires.members) for wires in operands if not isinstance(wires.members, range))
