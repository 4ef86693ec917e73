"""Laying a circuit out on a device, in the device's own gates, without changing its result."""

from __future__ import annotations

import math
from dataclasses import replace

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, Register, renumbered, touched
from qaa_cli.devices.layout import place
from qaa_cli.devices.models import backend, working_chip
from qaa_cli.devices.native import to_native
from qaa_cli.devices.task import Task
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.legend import promise
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.program import Program


def route(document: Document, device: str, *, is_quick: bool = False) -> Document:
    """The routed document, whose gates are for the writer alone: they include sx and ecr.

    The header follows the layout. An operator's data end on the qubits where they started.
    `is_quick` tries only one layout, which is enough to compare circuits.
    """
    document.require_runnable()
    if kept := _as_laid_out(document, device):
        return kept
    document = flatten(document)
    name, chip = backend(device).name, working_chip(device)
    header, source = document.header, document.program
    check_fit(source, device)
    returning = header.data if header and header.problem.acts_as == "operator" else ()
    own = tuple(gate for gate in source.circuit.gates if gate.qubits)
    task = Task(own, source.circuit.width, document.zeros, bool(header), returning, device)
    gates, turned, starts, ends = place(task, is_quick)
    native, phase = to_native(
        gates, chip.entangler, chip.couplers, outcome_phases=header is not None
    )

    phase = math.remainder(source.circuit.phase + turned + phase, math.tau)
    active = touched(native)
    native[:0] = [Gate("rz", (qubit,)) for qubit in sorted(set(ends) - active)]
    width = max(active | set(ends)) + 1
    placed = header and header.moved(dict(enumerate(ends)), width, name)
    preamble = [*(promise(placed) if placed else ()), f"Routed for {name}, in its own gates."]
    preamble += [
        f"Qubit {qubit} of the source starts on ${start} and ends on ${end}."
        for qubit, (start, end) in enumerate(zip(starts, ends, strict=True))
    ]
    program = replace(
        source,
        circuit=Circuit([Register("q", tuple(range(width)))], native, phase),
        preamble=tuple(preamble),
        measurements=tuple((ends[qubit], bit) for qubit, bit in source.measurements),
        physical=True,
        resets=tuple(starts[qubit] for qubit in source.resets),
    )
    if header and program.measurements:  # The qubits that routing passes through must be 0 too.
        first = 1 + max(bit for _, bit in program.measurements)
        passed = [(qubit, bit) for bit, qubit in enumerate(sorted(active - set(ends)), first)]
        program = program.with_measurements([*program.measurements, *passed])
    return Document(program, placed)


def _as_laid_out(document: Document, device: str) -> Document | None:
    """A file that is on this device's qubits and couplers already keeps its layout."""
    program, header, chip = document.program, document.header, working_chip(device)
    if not (program.physical and header and header.device == backend(device).name):
        return None
    flat, used = flatten(document).circuit, document.in_use
    gates = renumbered((gate for gate in flat.gates if gate.qubits), used)
    pairs = {gate.qubits for gate in gates if len(gate.qubits) == 2}
    are_coupled = all(pair in chip.couplers or pair[::-1] in chip.couplers for pair in pairs)
    if not (are_coupled and set(used) <= set(chip.qubits)):
        return None
    native, phase = to_native(gates, chip.entangler, chip.couplers, outcome_phases=True)
    native[:0] = [Gate("rz", (qubit,)) for qubit in sorted(set(used) - touched(native))]
    circuit = replace(program.circuit, gates=native, phase=flat.phase + phase)
    return Document(replace(program, circuit=circuit), header)


def check_fit(program: Program, device: str) -> None:
    model, working = backend(device), len(working_chip(device).qubits)
    if program.circuit.width > working:
        dead = f" that work together, of {model.num_qubits}" if working < model.num_qubits else ""
        raise NotApplicableError(
            f"the circuit has {program.circuit.width} qubits and {model.name} has {working}{dead}; "
            "choose a larger device, or generate with --max-qubits"
        )
    if program.dynamic and not {"if_else", "reset"} <= set(model.target.operation_names):
        raise QaaError(f"{model.name} cannot act on a measurement midway; try fez")
    limits.check("the number of gates to route", len(program.circuit.gates), limits.ROUTED_GATES)
