"""Counting the gates that are in a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.cost import Cost, depth, eighth_turns
from qaa_cli.costs.report import Resources, with_promise
from qaa_cli.gates.basis import CLIFFORD_T
from qaa_cli.gates.decompose import decompose
from qaa_cli.qasm.clifford_t import synthesis_error
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.portable import flatten
from qaa_cli.synthesis.clifford_t import plan_cost


def count(document: Document) -> Resources:
    document = document.off_device()
    width, header = document.circuit.width, document.header
    flat = [gate for gate in flatten(document).circuit.gates if gate.qubits]
    names = Counter([gate.name for gate in flat])
    plain = _plain_cost(document, flat)
    cost = planned_cost(document) or plain
    counted = Resources(
        qubits=width,
        extra_qubits=len(header.postselect) if header else None,
        toffoli=toffolis(document),
        cx=names["cx"],
        rotations=int(plain.rotations),
        gates=len(flat) - names["measure"] - names["reset"],
        depth=depth_with_bits(flat),
        measurements=names["measure"],
        t_estimate=round(cost.t_estimate(synthesis_error(header)) if cost.rotations else cost.t),
    )
    return with_promise(counted, header) if header else counted


def toffolis(document: Document) -> int:
    named = sum(gate.name in TOFFOLIS for gate in decompose(document.circuit))
    return named + document.program.expanded_toffolis


def depth_with_bits(gates: Iterable[Gate]) -> int:
    """The depth, where a gate under a condition also waits for its measurement."""
    return depth(g if g.bit is None else g._replace(qubits=(*g.qubits, -2 - g.bit)) for g in gates)


def planned_cost(document: Document) -> Cost | None:
    """The exact T gates and the rotations once phases have folded, unless the file is long."""
    success = document.header.postselect if document.header else {}
    return plan_cost(document.circuit, zeros=document.zeros, success=success)


def _plain_cost(document: Document, flat: list[Gate]) -> Cost:
    """The exact T gates and the rotations. An Rz on a qubit still in 0 is only a global phase."""
    names = Counter([gate.name for gate in document.circuit.gates])
    if names.keys() <= CLIFFORD_T:
        return Cost(t=names["t"] + names["tdg"])
    fresh = set(document.zeros)
    angles = []
    for gate in flat:
        if fresh and gate.name != "rz":
            fresh.difference_update(gate.qubits)
        if gate.angle and gate.qubits[0] not in fresh:
            angles.append(gate.angle)
    turns = [(eighth_turns(angle), times) for angle, times in Counter(angles).items()]
    return Cost(
        t=sum(k % 2 * times for k, times in turns if k),
        rotations=sum(times for k, times in turns if k is None),
    )
