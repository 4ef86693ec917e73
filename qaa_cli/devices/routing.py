"""Laying a circuit out on a device, in the device's own gates, without changing an amplitude.

Qiskit's optimisation passes drop small rotations, so only its layout, routing and translation run.
Runs of one-qubit gates are then merged here, to the last digit and with their phase.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, Register, touched
from qaa_cli.devices.models import backend
from qaa_cli.errors import QaaError
from qaa_cli.gates.to_qiskit import to_qiskit
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.legend import promise
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.program import Program


def route(document: Document, device: str) -> Document:
    """The routed document, whose gates are for the writer alone: they include sx and ecr.

    The header follows the layout. An operator's data end on the qubits where they started.
    """
    from qiskit.transpiler import generate_preset_pass_manager

    document.require_unitary()
    document = flatten(document)
    model, header, flat = backend(device), document.header, document.circuit
    used = range(flat.width)
    if len(used) > model.num_qubits:
        raise QaaError(
            f"the circuit has {len(used)} qubits and {model.name} has {model.num_qubits}; "
            "choose a larger device, or generate with --max-qubits"
        )
    limits.check("the number of gates to route", len(flat.gates), limits.ROUTED_GATES)

    stages = generate_preset_pass_manager(2, model, seed_transpiler=0, qubits_initially_zero=False)
    translation = stages.translation
    stages.init = stages.translation = stages.optimization = stages.scheduling = None
    routed = stages.run(to_qiskit(flat.width, flat.gates, flat.phase))
    starts = dict(zip(used, routed.layout.initial_index_layout(filter_ancillas=True), strict=True))
    ends = dict(zip(used, routed.layout.final_index_layout(), strict=True))
    if header and header.problem.acts_as == "operator":
        for a, b in _swaps_home(model, {ends[q]: starts[q] for q in header.data}):
            routed.swap(a, b)
            ends = {qubit: {a: b, b: a}.get(at, at) for qubit, at in ends.items()}
    native, phase = _merged(translation.run(routed))

    active = touched(native)
    native[:0] = [Gate("rz", (qubit,)) for qubit in sorted(set(ends.values()) - active)]
    width = max(active | set(ends.values())) + 1
    circuit = Circuit([Register("q", tuple(range(width)))], native, phase)
    measurements = [(ends[qubit], bit) for qubit, bit in document.program.measurements]
    bits = document.program.bits
    if header and measurements:  # the qubits that routing passes through must be 0 as well
        passed = sorted(active - set(ends.values()))
        measurements += [(qubit, bit) for bit, qubit in enumerate(passed, bits)]
        bits += len(passed)
    placed = header and header.moved(ends, width, model.name)
    preamble = [*(promise(placed) if placed else ()), f"Routed for {model.name}, in its own gates."]
    preamble += [
        f"Qubit {q} of the source starts on ${starts[q]} and ends on ${ends[q]}." for q in used
    ]
    program = Program(circuit, None, tuple(preamble), tuple(measurements), bits, physical=True)
    return Document(program, placed)


def _swaps_home(model: Any, goals: dict[int, int]) -> Iterator[tuple[int, int]]:
    from qiskit.transpiler.passes.routing.algorithms import ApproximateTokenSwapper

    graph = model.coupling_map.graph.to_undirected()
    yield from ApproximateTokenSwapper(graph, seed=0).map(goals, trials=8)


def _merged(circuit: Any) -> tuple[list[Gate], float]:
    from qiskit.synthesis import OneQubitEulerDecomposer

    euler = OneQubitEulerDecomposer("ZSXX")
    gates: list[Gate] = []
    phases = [float(circuit.global_phase)]
    pending: dict[int, Any] = {}

    def flush(qubit: int) -> None:
        if qubit in pending:
            run = euler(pending.pop(qubit), atol=4e-15)
            phases.append(float(run.global_phase))
            gates.extend(Gate(each.name, (qubit,), float(sum(each.params))) for each in run.data)

    for instruction in circuit.data:
        qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
        if len(qubits) == 1:
            pending[qubits[0]] = instruction.matrix @ pending.get(qubits[0], np.eye(2))
        else:
            for qubit in qubits:
                flush(qubit)
            gates.append(Gate(instruction.name, qubits))
    for qubit in sorted(pending):
        flush(qubit)
    return gates, math.fsum(phases)
