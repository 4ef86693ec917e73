"""A whole file: read and size every statement, write out the large ones, and join the pieces."""

from __future__ import annotations

import math
import re
from dataclasses import replace
from itertools import islice

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, Register
from qaa_cli.circuit.conditions import UNKNOWN_BIT, settle_phases
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.reader import library, parser, syntax
from qaa_cli.qasm.reader.expansion import Output, Workload
from qaa_cli.qasm.reader.interpreter import Interpreter
from qaa_cli.qasm.reader.plain import PlainGates
from qaa_cli.qasm.reader.tokens import Tokens

# Room for declarations and measurements beside the most gates allowed.
_STATEMENTS = limits.GATES + 4 * limits.QUBITS
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_GATE_LINE = re.compile(
    r"\n(?!measure|reset|barrier|[qc]reg)\w{1,99}[ (][^;=\n]{0,400}(?:\]|\$[0-9]{1,5});"
)


def loads(text: str) -> Program:
    """Read OpenQASM 2 or 3, or raise a `QaaError` that gives the line and the cause."""
    text = text.removeprefix("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    tokens = Tokens(text)
    try:
        return _Loader(tokens).load()
    except QaaError as error:
        raise type(error)(f"line {tokens.line()}: {error}") from None
    except RecursionError:  # within the limit on nesting, but called from a deep stack
        raise QaaError(f"line {tokens.line()}: this is nested too deeply") from None


def _refuse_if_too_long(tokens: Tokens) -> None:
    """Counting is far quicker than reading two million gates to find one too many."""
    if tokens.text.count(";") <= limits.GATES:
        return
    code = tokens.text
    if "/*" in code:
        code = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), code, count=limits.GATES)
    if excess := next(islice(_GATE_LINE.finditer(code), limits.GATES, None), None):
        tokens.text, tokens.blame = code, excess.end()
        limits.check("the number of gates so far", limits.GATES + 1, limits.GATES)
    count = _COMMENT.sub("", code, count=limits.GATES).count(";")
    limits.check("the number of statements in the file", count, _STATEMENTS)


class _Loader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._interpreter = Interpreter(tokens)
        self._spent = Workload()
        self._pieces = [Output()]
        self._put_off: list[tuple[syntax.Statement, Output]] = []

    def load(self) -> Program:
        tokens = self._tokens
        _refuse_if_too_long(tokens)
        preamble = self._opening()
        plain = PlainGates(tokens, self._interpreter)
        while True:
            out = self._pieces[-1]
            self._spent = plain.read(out, self._spent)
            if notes := tokens.comments():
                out.gates += [Gate("note", (), text=note) for note in notes]
            elif not tokens.peek():
                break
            elif not self._plain_ahead(plain):
                self._top_level(parser.statement(tokens))
        for item, out in self._put_off:
            self._interpreter.run(item, out)
        return self._program(preamble)

    def _plain_ahead(self, plain: PlainGates) -> bool:
        """Try the fast path again, now that any trailing comment is passed."""
        before = self._tokens.position
        self._spent = plain.read(self._pieces[-1], self._spent)
        return self._tokens.position != before

    def _opening(self) -> list[str]:
        """Read the version and the includes, and return the comments among them."""
        tokens = self._tokens
        preamble = tokens.comments()
        if not tokens.peek():
            raise QaaError("the file holds no OpenQASM statement")
        stated = tokens.accept("OPENQASM")
        if stated:
            version = tokens.take()
            if not re.fullmatch(r"2(\.0)?|3(\.[01])?", version):
                raise QaaError(f"the OpenQASM version must be 2 or 3, not {shorten(version)}")
            tokens.version = int(version[0])
            tokens.expect(";")
            preamble += tokens.comments()
        while tokens.peek() == "include":
            item = parser.statement(tokens)
            if not stated and isinstance(item, syntax.Include):
                tokens.version = library.INCLUDES[item.file]
            preamble += tokens.comments()
        return preamble

    def _top_level(self, item: syntax.Statement) -> None:
        interpreter = self._interpreter
        self._tokens.blame = item.position or self._tokens.blame
        if isinstance(item, syntax.GateDefinition):
            interpreter.definitions.define(item)
        elif isinstance(item, syntax.Declaration):
            interpreter.scope.declare(item)
            if item.measured:
                self._top_level(syntax.Measure(item.measured, syntax.Operand(item.name)))
        elif not isinstance(item, syntax.Include):
            cost = interpreter.run(item, None)
            if isinstance(item, syntax.Measure) and cost.gates == 1:
                cost = Workload(0, cost.work)  # a circuit at the limit can still be measured
            self._spent = self._spent.plus(cost)
            if isinstance(item, syntax.Constant | syntax.Alias | syntax.Barrier):
                return  # sizing these is all there is to running them
            if cost.work <= 3 * item.weight:
                interpreter.run(item, self._pieces[-1])
            else:  # so that a file past a limit is refused before any large part is built
                self._pieces += [Output(), Output()]
                self._put_off.append((item, self._pieces[-2]))

    def _program(self, preamble: list[str]) -> Program:
        whole = self._pieces[0]
        for piece in self._pieces[1:]:
            whole.extend(piece)
        scope, header = self._interpreter.scope, self._tokens.header
        registers = scope.registers
        if scope.physical:
            registers = [Register("q", tuple(range(scope.width)))]
        program = Program(
            Circuit(registers, whole.gates, math.fsum(whole.phases)),
            header_text="".join(header) if header else None,
            preamble=tuple(preamble),
            bits=scope.bits,
            expanded_toffolis=whole.toffolis,
            physical=scope.physical,
            unknown_conditions=self._interpreter.unknown_conditions,
            controls_u=whole.controls_u and self._tokens.version == 3,
        )
        return program if self._interpreter.only_gates else set_ends_apart(program)


def set_ends_apart(program: Program) -> Program:
    """Move the opening resets and the final measurements out of the circuit."""
    gates, resets, bits = [], [], program.bits
    used: set[int] = set()
    for gate in program.circuit.gates:
        if gate.name == "measure" and gate.bit is None:  # Braket's `measure q[0];` names no bit.
            gate, bits = gate._replace(bit=bits), bits + 1
        if gate.name == "reset" and gate.bit is None and gate.qubits[0] not in used:
            resets.append(gate.qubits[0])
        else:
            used.update(gate.qubits)
            gates.append(gate)
    limits.check("the number of bits", bits, limits.QUBITS)

    kept, final = [], []
    later_qubits: set[int] = set()
    later_bits: set[int | None] = {UNKNOWN_BIT}
    for gate in reversed(settle_phases(gates, keep=program.header_text is not None)):
        is_last = gate.name == "measure" and gate.qubits[0] not in later_qubits
        if is_last and gate.bit is not None and gate.bit not in later_bits:
            final.append((gate.qubits[0], gate.bit))
        else:
            later_qubits.update(gate.qubits)
            later_bits.add(gate.bit)
            kept.append(gate)
    return replace(
        program.with_gates(kept[::-1]),
        measurements=tuple(reversed(final)),
        bits=bits,
        resets=tuple(sorted(set(resets))),
    )
