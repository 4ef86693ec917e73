"""The fast path, for runs of plain statements like `ry(0.5) flag[0];`.

It never refuses anything. At a statement that is unusual or wrong it stops, and the parser
takes over.
"""

from __future__ import annotations

import math
import re

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.errors import QaaError
from qaa_cli.qasm.reader import expressions
from qaa_cli.qasm.reader.expansion import KnownGate, Output, Workload
from qaa_cli.qasm.reader.interpreter import Interpreter
from qaa_cli.qasm.reader.scope import Scope
from qaa_cli.qasm.reader.syntax import Operand
from qaa_cli.qasm.reader.tokens import Tokens

_STATEMENT = re.compile(
    r"\s*(\w{1,99})(?:\(([-+*/\w., ]{1,200})\) ?| )([\w$][\w$\[\], ]{0,400});", re.ASCII
)
_OPERAND = re.compile(r" *(?:(\$[0-9]+)|([A-Za-z_]\w*)(?:\[([0-9]{1,9})\])?) *")
# With no point and no exponent, a number is an integer and goes through the parser.
_DECIMAL = re.compile(r"-?[0-9]+(?:\.[0-9]*(?:[eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")
# A larger definition is put off until the size of the whole file is known.
_SMALL = 150
_REMEMBERED = 2**14


class _Qubits(dict[str, int]):
    """The qubit that an operand's text names, or -1 if it is anything else."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def __missing__(self, text: str) -> int:
        match = _OPERAND.fullmatch(text)
        if not match:
            return -1
        operand = Operand(match[1] or match[2], (int(match[3]),) if match[3] else None)
        wires = self._scope.operand(operand)
        self[text] = wires.members[0] if wires.single else -1
        return self[text]


class PlainGates:
    """A name at the top level never changes its meaning, so what is remembered stays true."""

    def __init__(self, tokens: Tokens, interpreter: Interpreter) -> None:
        self._tokens = tokens
        self._numbers = interpreter.scope.numbers
        self._qubit = _Qubits(interpreter.scope).__getitem__
        self._find = interpreter.definitions.find
        self._angles: dict[str, tuple[float, ...]] = {}
        self._statements: dict[str, Gate | tuple[Output, int]] = {}

    def read(self, out: Output, spent: Workload) -> Workload:
        """Take all the plain statements ahead, and return `spent` with their cost added."""
        text, position = self._tokens.text, self._tokens.position
        statements, gates = self._statements, out.gates
        count, work = spent
        while count < limits.GATES and (match := _STATEMENT.match(text, position)):
            known = statements.get(match[0])
            if known is None:
                try:
                    known = self._understand(*match.groups())
                except QaaError:
                    break
                if known is None:
                    break
                if len(statements) >= _REMEMBERED:
                    statements.clear()
                    self._angles.clear()
                statements[match[0]] = known
                work += 0 if isinstance(known, Gate) else known[1]
            if isinstance(known, Gate):
                gates.append(known)
                count += 1
            else:
                written = known[0]
                if count + len(written.gates) > limits.GATES or work > limits.READER_STEPS:
                    break
                out.extend(written)
                count += len(written.gates)
            position = match.end()
        self._tokens.position = position
        return Workload(count, work)

    def _understand(
        self, name: str, arguments: str | None, operands: str
    ) -> Gate | tuple[Output, int] | None:
        operation = self._find(name)
        if operation is None:
            return None
        qubits = tuple(map(self._qubit, operands.split(",")))
        angles = self._read_angles(arguments) if arguments else ()
        if not len(qubits) == len(set(qubits)) == operation.arity or -1 in qubits:
            return None
        if angles is None or len(angles) != len(operation.parameters):
            return None
        if operation.body is None:
            return Gate(operation.name, qubits, angles[0] if angles else 0.0)
        return _expanded(operation, angles, qubits)

    def _read_angles(self, text: str) -> tuple[float, ...] | None:
        if _DECIMAL.fullmatch(text):
            angle = float(text)
            return (angle,) if math.isfinite(angle) else None
        if text not in self._angles:
            if "//" in text or "/*" in text:
                return None
            tokens = Tokens(text, self._tokens.version)
            terms = tokens.listed(lambda: expressions.parse(tokens), "")
            tokens.expect("")
            self._angles[text] = tuple(float(expressions.evaluate(t, self._numbers)) for t in terms)
        return self._angles[text]


def _expanded(
    operation: KnownGate, angles: tuple[float, ...], qubits: tuple[int, ...]
) -> tuple[Output, int] | None:
    work = operation.cost().work
    if work > _SMALL:
        return None
    written = Output()
    operation.write(written, angles, qubits)
    written.phases = [math.fsum(written.phases)] if written.phases else []
    return written, work
