"""A file's gates as Qiskit reads them, in case our writer and our reader share a mistake."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from qaa_cli import limits, progress
from qaa_cli.circuit import Circuit, Gate, Register
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import read_header
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.reader import loads
from qaa_cli.qasm.reader.expansion import PRIMITIVES
from qaa_cli.qasm.reader.loader import set_ends_apart

# Our gates of these names have Qiskit's matrices. Any other is replaced by Qiskit's definition.
_SHARED = {*PRIMITIVES, "measure", "reset"}
_IGNORED = ("barrier", "delay", "id")
_VERSION = re.compile(r"^\s*OPENQASM\s+(\d)[.\d]*\s*;", re.MULTILINE)
_BRAKET_GATES = 'include "stdgates.inc"; gate cnot a, b { cx a, b; }'
_GATES_A_SECOND = 200  # that Qiskit's importer for version 3 reads


def parse_with_qiskit(text: str) -> Document:
    """Our own reader finds the header's text and the file's size, and none of its gates are used.

    Qiskit's importer has no limits of its own, and a few nested definitions can exhaust it.
    """
    ours = loads(text)
    circuit = _load(text, len(ours.circuit.gates))
    places = list(range(circuit.num_qubits))
    if circuit.layout is not None:  # The qubits are physical, and keep their numbers on the device.
        places = [circuit.layout.initial_layout[qubit] for qubit in circuit.qubits]
    walker = _Walker()
    try:
        gates = list(walker.walk(circuit, places, range(circuit.num_clbits), None))
    except RecursionError as error:
        raise QaaError("the file's definitions nest too deeply for --reader qiskit") from error
    width = max(places, default=-1) + 1
    program = Program(
        Circuit([Register("q", tuple(range(width)))], gates, math.fsum(walker.phases)),
        header_text=ours.header_text,
        bits=circuit.num_clbits,
        physical=circuit.layout is not None,
    )
    header = None if ours.header_text is None else read_header(ours.header_text, width)
    return Document(set_ends_apart(program), header)


def _load(text: str, gates: int) -> Any:
    from qiskit import qasm2, qasm3

    version = _VERSION.search(text)
    is_version_2 = version and version[1] == "2"
    if not is_version_2:
        limits.check("the number of gates", gates, limits.QISKIT_GATES, "leave out --reader")
        if gates > 10 * _GATES_A_SECOND:
            wait = progress.duration(gates / _GATES_A_SECOND)
            progress.announce(f"Qiskit may take {wait} to read")
        if version and not re.search(r"^\s*(include|gate\s+cnot)\b", text, re.MULTILINE):
            # Braket's dialect includes no gates, calls CX cnot, and compares a bit with 1.
            text = re.sub(r"(?m)^(if \(\w+\[\d+\] == )1\)", r"\1true)", text)
            text = text[: version.end()] + _BRAKET_GATES + text[version.end() :]
    try:
        if is_version_2:
            legacy = qasm2.LEGACY_CUSTOM_INSTRUCTIONS
            undefined = [each for each in legacy if not re.search(rf"gate\s+{each.name}\b", text)]
            code = re.sub(r"//[^\r\n]*", "", text)  # Thousands of comments in a row crash it.
            return qasm2.loads(code, include_path=(), custom_instructions=undefined)
        return qasm3.loads(text)
    except Exception as error:  # the importer raises errors of many unrelated types
        reason = str(error).strip('"') or "a syntax error"
        raise QaaError(
            f"Qiskit cannot read this file: {shorten(reason, 160)}; leave out --reader"
        ) from error


class _Walker:
    def __init__(self) -> None:
        from qiskit.circuit.library import get_standard_gate_name_mapping

        self._standard = get_standard_gate_name_mapping()
        self.phases: list[float] = []

    def walk(
        self, circuit: Any, qubits: Sequence[int], bits: Sequence[int], condition: int | None
    ) -> Iterator[Gate]:
        """The gates of a Qiskit circuit that stands on these qubits and classical bits."""
        phase = float(circuit.global_phase)
        if condition is None:
            self.phases.append(phase)
        elif phase:
            yield Gate("gphase", (), phase, bit=condition)
        for instruction in circuit.data:
            operation, name = instruction.operation, instruction.operation.name
            on = tuple(qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits)
            into = [bits[circuit.find_bit(bit).index] for bit in instruction.clbits]
            known = self._standard.get(name)
            # A file may define a gate of its own under a standard name.
            name = name if known and isinstance(operation, known.base_class) else ""
            if name in _IGNORED or operation.name == "barrier":
                continue
            if condition is not None and name in ("measure", "reset"):
                raise _unsupported(f"a conditional {name}")
            if name in _SHARED:
                angle = float(operation.params[0]) if operation.params else 0.0
                yield Gate(name, on, angle, bit=into[0] if into else condition)
            elif name == "u":
                theta, phi, lam = map(float, operation.params)
                for axis, angle in (("p", lam), ("ry", theta), ("p", phi)):
                    yield Gate(axis, on, angle, bit=condition)
            elif operation.name == "if_else" and condition is None:
                bit = bits[circuit.find_bit(_tested_bit(operation)).index]
                yield from self.walk(operation.blocks[0], on, into, bit)
            elif operation.name == "for_loop":
                values, variable, body = operation.params
                for value in values:
                    bound = body.assign_parameters({variable: value}) if body.parameters else body
                    yield from self.walk(bound, on, into, condition)
            elif (definition := _definition(operation)) is not None:
                yield from self.walk(definition, on, into, condition)
            else:
                raise _unsupported(shorten(operation.name))


def _definition(operation: Any) -> Any:
    from qiskit.circuit import AnnotatedOperation

    if not isinstance(operation, AnnotatedOperation):
        return operation.definition
    from qiskit import QuantumCircuit, transpile

    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    return transpile(
        alone, basis_gates=["u", "cx"], optimization_level=0, qubits_initially_zero=False
    )


def _tested_bit(operation: Any) -> Any:
    from qiskit.circuit import Clbit

    if isinstance(operation.condition, tuple) and len(operation.blocks) == 1:
        tested, value = operation.condition
        bits = [tested] if isinstance(tested, Clbit) else list(tested)
        if len(bits) == 1 and value == 1:
            return bits[0]
    raise _unsupported("a condition other than 'if (bit == 1)'")


def _unsupported(what: str) -> QaaError:
    return QaaError(f"Qiskit reads {what} in this file, which qaa cannot run")
