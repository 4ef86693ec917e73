"""Undoing an AND by a measurement, which takes no T gate (Gidney, arXiv:1709.06648).

A qubit that holds a·b is measured in the X basis and reset. The outcome 1 leaves a sign on the
states with a·b = 1, and a CZ on a and b takes it away. So both outcomes leave the same state.
"""

from __future__ import annotations

from dataclasses import replace

from qaa_cli import limits
from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.conditions import is_unitary
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.errors import QaaError, warn
from qaa_cli.qasm.document import Document

_REMARK = "ANDs are undone by measurement. Every outcome leaves the same state."


def with_measured_ands(document: Document) -> Document:
    """Measure in place of each Toffoli that provably leaves its target in 0.

    Marks on gates are not trusted, so a block and its file give the same circuit.
    """
    program = document.program
    gates, phase = refold(decompose(document.circuit))
    tracker = Tracker(document.circuit.width, document.zeros)
    first = program.bits if program.measurements or program.dynamic else 0
    # Cirq wants a bit for each measurement. Only past the limit on bits are they used again.
    room = max(limits.QUBITS - first - 2 * document.circuit.width, 1)
    out: list[Gate] = []
    count = 0
    for gate in gates:
        tracker.apply(gate)
        is_toffoli = gate.name in RELATIVE_TOFFOLIS or gate.name == "ccx"
        if not (is_toffoli and gate.bit is None and tracker.values[gate.qubits[2]] == 0):
            out.append(gate)
        elif tracker.all_of(gate.qubits[:2]):  # Otherwise the Toffoli does nothing at all.
            out += _measurement(gate, first + count % room)
            count += 1
    if not count:
        return document
    program = replace(program.with_gates(out, phase), bits=first + min(count, room))
    if _REMARK not in program.preamble:
        program = program.with_remark(_REMARK)
    return replace(document, program=program)


def _measurement(toffoli: Gate, bit: int) -> list[Gate]:
    controls, target = toffoli.qubits[:2], toffoli.qubits[2:]
    # A relative-phase Toffoli also multiplies by -i where it clears its target.
    phase = [] if toffoli.name == "ccx" else [Gate("sdg", target)]
    measure = [Gate("h", target), Gate("measure", target, bit=bit), Gate("reset", target)]
    return [*phase, *measure, Gate("cz", controls, bit=bit)]


def with_unitary_ands(document: Document) -> Document:
    """Put a Toffoli back in place of each measurement that undoes an AND."""
    unitary, proved = unitary_form(document)
    if not proved:
        warn(
            "it could not be proved that every measured qubit holds an AND; if one does not, the "
            "unitary circuit differs from the source, which --verify would show"
        )
    return unitary


def unitary_form(document: Document) -> tuple[Document, bool]:
    """The same, and whether it provably leaves the state that every string of outcomes does."""
    program = document.program
    if not program.dynamic:
        return document, True
    gates, phase = refold(cancel(_toffolis_for_measurements(program.circuit.gates)))
    tracker = Tracker(document.circuit.width, document.zeros)
    proved = True
    for gate in gates:
        tracker.apply(gate)
        proved &= gate.name != "unand" or tracker.values[gate.qubits[2]] == 0
    preamble = tuple(line for line in program.preamble if line != _REMARK)
    bits = max((bit + 1 for _, bit in program.measurements), default=0)
    program = replace(program.with_gates(gates, phase), preamble=preamble, bits=bits)
    return replace(document, program=program), proved


def _toffolis_for_measurements(gates: list[Gate]) -> list[Gate]:
    out: list[Gate] = []
    steps = iter(gates)
    for gate in steps:
        if is_unitary(gate):
            out.append(gate)
            continue
        target, reset, correction = gate.qubits, next(steps, None), next(steps, None)
        is_h = correction and correction.name == "h" and correction.bit is None
        if correction and is_h and correction.qubits != target:  # Flat CZ is H, CX, H.
            out.append(correction)
            correction = next(steps, None)
        if not (
            gate.name == "measure"
            and reset == Gate("reset", target)
            and correction
            and correction.name in ("cx", "cz")
            and correction.bit == gate.bit
            and target[0] not in correction.qubits
        ):
            raise QaaError(
                "only a measurement that is followed at once by its reset and its CZ can be made "
                "unitary, and this file has another; if it is routed, convert its source"
            )
        basis = [Gate("h", correction.qubits[1:])] if correction.name == "cx" else []
        toffoli = Gate("unand", correction.qubits + target)
        out += [Gate("h", target), Gate("s", target), *basis, toffoli, *basis]
    return out
