"""Cancelling neighbours. It is exact: no angle is dropped for being small."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from qaa_cli.circuit import INVERSE_NAMES, RELATIVE_TOFFOLIS, ROTATIONS, Gate
from qaa_cli.circuit.conditions import is_unitary


def cancel(gates: Iterable[Gate]) -> list[Gate]:
    """Drop each gate that meets its inverse, and merge rotations that meet.

    Nothing meets across a measurement, a reset or a gate under a condition.
    """
    out: list[Gate | None] = []
    stacks: defaultdict[int, list[int]] = defaultdict(list)  # each qubit's gates so far
    for gate in gates:
        qubits = gate.qubits
        stack = stacks[qubits[0]] if qubits else None  # A note has no qubits.
        last = out[stack[-1]] if stack else None
        if stack and last and last.qubits == qubits and _same_axis(last, gate):
            at = stack[-1]
            if len(qubits) == 1 or all(stacks[q][-1] == at for q in qubits):
                if gate.name in ROTATIONS and last.angle + gate.angle:
                    out[at] = Gate(gate.name, qubits, last.angle + gate.angle)
                else:
                    out[at] = None
                    for qubit in qubits:
                        stacks[qubit].pop()
                continue
        at = len(out)
        for qubit in qubits:
            stacks[qubit].append(at)
        out.append(gate)
    return list(filter(None, out))


def _same_axis(first: Gate, second: Gate) -> bool:
    """Whether two gates on the same qubits are inverses, or rotations whose angles add."""
    if first.name in RELATIVE_TOFFOLIS:
        names_match = second.name in RELATIVE_TOFFOLIS
    else:
        names_match = first.name == INVERSE_NAMES.get(second.name)
    return names_match and is_unitary(first) and is_unitary(second)
