"""Laying a circuit out on a device, in the device's own gates, without changing an amplitude."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from qaa_cli import limits
from qaa_cli.circuit import ROTATIONS, Circuit, Gate, Register, renumbered, touched
from qaa_cli.circuit.to_qiskit import append
from qaa_cli.devices.models import Chip, backend, working_chip
from qaa_cli.devices.native import to_native
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.legend import promise
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.program import Program

# Qiskit routes these as opaque steps, so that no swap gets inside them.
_IF, _MEASURE_AND_RESET = "if_", "measure_and_reset"


def route(document: Document, device: str) -> Document:
    """The routed document, whose gates are for the writer alone: they include sx and ecr.

    The header follows the layout. An operator's data end on the qubits where they started.
    """
    document.require_runnable()
    if kept := _as_laid_out(document, device):
        return kept
    document = flatten(document)
    name, chip = backend(device).name, working_chip(device)
    header, source = document.header, document.program
    _check_fit(source, device)
    returning = header.data if header and header.problem.acts_as == "operator" else ()
    gates, starts, ends = _place(source, chip, returning)
    native, phase = to_native(
        gates, chip.entangler, chip.couplers, outcome_phases=header is not None
    )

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
        circuit=Circuit([Register("q", tuple(range(width)))], native, source.circuit.phase + phase),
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
    flat, place = flatten(document).circuit, document.in_use
    gates = renumbered((gate for gate in flat.gates if gate.qubits), place)
    pairs = {gate.qubits for gate in gates if len(gate.qubits) == 2}
    are_coupled = all(pair in chip.couplers or pair[::-1] in chip.couplers for pair in pairs)
    if not (are_coupled and set(place) <= set(chip.qubits)):
        return None
    native, phase = to_native(gates, chip.entangler, chip.couplers, outcome_phases=True)
    native[:0] = [Gate("rz", (qubit,)) for qubit in sorted(set(place) - touched(native))]
    circuit = replace(program.circuit, gates=native, phase=flat.phase + phase)
    return Document(replace(program, circuit=circuit), header)


def _check_fit(program: Program, device: str) -> None:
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


def _place(
    program: Program, chip: Chip, returning: tuple[int, ...]
) -> tuple[list[Gate], list[int], list[int]]:
    """The gates and swaps on the device's qubits, and where each qubit starts and ends."""
    from qiskit.transpiler import generate_preset_pass_manager

    stages = generate_preset_pass_manager(
        2, target=chip.target, seed_transpiler=0, qubits_initially_zero=False
    )
    stages.init = stages.translation = stages.optimization = stages.scheduling = None
    routed = stages.run(_for_routing(program))
    starts = routed.layout.initial_index_layout(filter_ancillas=True)
    ends = routed.layout.final_index_layout()
    for a, b in _swaps_home(chip, {ends[qubit]: starts[qubit] for qubit in returning}):
        routed.swap(a, b)
        ends = [{a: b, b: a}.get(at, at) for at in ends]
    gates = []
    for step in routed.data:
        qubits = tuple(chip.qubits[routed.find_bit(qubit).index] for qubit in step.qubits)
        bit = routed.find_bit(step.clbits[0]).index if step.clbits else None
        if step.name == _MEASURE_AND_RESET:
            gates += [Gate("measure", qubits, bit=bit), Gate("reset", qubits)]
        else:
            angle = float(step.params[0]) if step.params else 0.0
            gates.append(Gate(step.name.removeprefix(_IF), qubits, angle, bit=bit))
    return gates, [chip.qubits[at] for at in starts], [chip.qubits[at] for at in ends]


def _for_routing(program: Program) -> Any:
    from qiskit import QuantumCircuit
    from qiskit.circuit import Instruction

    circuit = QuantumCircuit(program.circuit.width, program.bits)
    gates = list(reversed(program.circuit.gates))
    while gates:
        gate = gates.pop()
        if gate.name == "measure" and gates[-1:] == [Gate("reset", gate.qubits)]:
            gates.pop()
            circuit.append(Instruction(_MEASURE_AND_RESET, 1, 1, []), gate.qubits, [gate.bit])
        elif gate.bit is None or gate.name == "measure":
            append(circuit, [gate])
        else:
            angles = [gate.angle] if gate.name in ROTATIONS else []
            opaque = Instruction(_IF + gate.name, len(gate.qubits), 1, angles)
            circuit.append(opaque, gate.qubits, [gate.bit])
    return circuit


def _swaps_home(chip: Chip, goals: dict[int, int]) -> Iterator[tuple[int, int]]:
    from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

    if any(at != goal for at, goal in goals.items()):
        graph = chip.target.build_coupling_map().graph.to_undirected()
        yield from ApproximateTokenSwapper(graph, seed=0).map(goals, trials=8)
