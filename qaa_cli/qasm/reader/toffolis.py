"""Recognise a Toffoli or Fredkin gate by its matrix, whatever a file calls it."""

from __future__ import annotations

import cmath
import math

from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.qasm.reader.expansion import PRIMITIVES, Operation, Output

_SAME = 1e-14
_PERMUTES = 1e-9


def recognise(operation: Operation) -> Operation:
    """The primitive that a definition on three qubits equals, or else the definition itself."""
    body = Output()
    operation.write(body, (), (0, 1, 2))
    if body.controls_u:
        return operation
    phase = cmath.exp(1j * math.fsum(body.phases))
    columns, moved = [], []
    for start in range(8):
        column = [phase * amplitude for amplitude in _column(body.gates, start)]
        reached = [i for i in range(8) if abs(column[i]) > _PERMUTES]
        if len(reached) != 1:
            return operation
        columns.append(column)
        if reached != [start]:
            moved.append(start)
    if len(moved) != 2 or moved[0] ^ moved[1] == 0b111:
        return operation
    for name in sorted(TOFFOLIS & PRIMITIVES.keys()):
        if all(
            abs(ours - theirs) <= _SAME
            for start, column in enumerate(columns)
            for ours, theirs in zip(_column([Gate(name, (0, 1, 2))], start), column, strict=True)
        ):
            return Operation(name, (), PRIMITIVES[name][1], holds_u=body.holds_u)
    # A Toffoli inside it is counted already.
    operation.hides_toffoli = not body.toffolis and all(g.name not in TOFFOLIS for g in body.gates)
    return operation


def _column(gates: list[Gate], start: int) -> list[complex]:
    state = [complex(i == start) for i in range(8)]
    for gate in gates:
        bits = [1 << qubit for qubit in gate.qubits]
        if gate.name == "rccx":  # Z under its first control, then iX under both
            _apply(state, [1, 0, 0, -1], bits[0], 0, bits[2])
            _apply(state, [0, 1j, 1j, 0], bits[0] | bits[1], 0, bits[2])
        elif gate.name.endswith("swap"):
            _apply(state, [0, 1, 1, 0], sum(bits[:-2]), bits[-2], bits[-1])
        else:
            _apply(state, _matrix(gate), sum(bits[:-1]), 0, bits[-1])
    return state


def _apply(state: list[complex], matrix: list[complex], controls: int, low: int, high: int) -> None:
    """Mix each state that has the bit `low` (0 for none) with the one that has `high` instead."""
    a, b, c, d = matrix
    mask, wanted = controls | low | high, controls | low
    for i in range(8):
        if i & mask == wanted:
            j = i ^ low ^ high
            state[i], state[j] = a * state[i] + b * state[j], c * state[i] + d * state[j]


def _matrix(gate: Gate) -> list[complex]:
    """What a gate does to its target, row by row."""
    return list(one_qubit_matrix(gate._replace(name=gate.name.lstrip("c"))).ravel().tolist())
