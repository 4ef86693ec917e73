"""Counting the gates that are in a file."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable

from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.costs.report import Resources, with_promise
from qaa_cli.gates.decompose import decompose
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.portable import flatten


def count(document: Document) -> Resources:
    document = document.off_device()
    width, header = document.circuit.width, document.header
    flat = [gate for gate in flatten(document).circuit.gates if gate.qubits]
    counted = Resources(
        qubits=width,
        extra_qubits=len(header.postselect) if header else None,
        toffoli=toffolis(document),
        cx=sum(gate.name == "cx" for gate in flat),
        rotations=sum(eighth_turns(gate.angle) is None for gate in flat if gate.angle),
        gates=len(flat),
        depth=depth(flat),
    )
    return with_promise(counted, header) if header else counted


def toffolis(document: Document) -> int:
    named = sum(gate.name in TOFFOLIS for gate in decompose(document.circuit))
    return named + document.program.expanded_toffolis


def eighth_turns(angle: float) -> int | None:
    """The angle in units of π/4, if it is a whole number of them. A tiny angle is not 0."""
    turns = round(angle / (math.pi / 4))
    return turns if abs(angle - turns * math.pi / 4) <= 4e-15 * bool(turns) else None


def depth(gates: Iterable[Gate]) -> int:
    levels: Counter[int] = Counter()
    for gate in gates:
        level = 1 + max([levels[qubit] for qubit in gate.qubits], default=0)
        for qubit in gate.qubits:
            levels[qubit] = level
    return max(levels.values(), default=0)
