"""Writing gates out, and merging the one-qubit gates that follow each other."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np

from qaa_cli.circuit import ROTATIONS, Gate
from qaa_cli.circuit.basis import DEFINITIONS, one_qubit_matrix
from qaa_cli.circuit.conditions import conditioned, is_unitary
from qaa_cli.circuit.cost import eighth_turns
from qaa_cli.synthesis.words import euler_angles

_WRITTEN_OUT = frozenset({"cry", "crz", "cp", "swap", "cswap"})


def plain_gates(gates: Iterable[Gate]) -> Iterator[Gate]:
    """The same gates, with no swap and no controlled rotation. Toffolis stay."""
    for gate in gates:
        if gate.name in _WRITTEN_OUT:
            parts, _ = DEFINITIONS[gate.name](gate.qubits, gate.angle)  # These have no phase.
            yield from plain_gates(conditioned(parts, gate.bit))
        else:
            yield gate


def needs_synthesis(gate: Gate) -> bool:
    return gate.name in ROTATIONS and gate.angle != 0 and eighth_turns(gate.angle) is None


def merge_runs(gates: list[Gate]) -> tuple[list[Gate], float]:
    """Rewrite a run of one-qubit gates as Rz·Ry·Rz, wherever that leaves fewer to synthesise."""
    runs: list[list[int]] = []
    open_runs: dict[int, list[int]] = {}
    for at, gate in enumerate(gates):
        if len(gate.qubits) == 1 and is_unitary(gate):
            open_runs.setdefault(gate.qubits[0], []).append(at)
        else:
            runs += [open_runs.pop(qubit) for qubit in gate.qubits if qubit in open_runs]
    replaced: dict[int, list[Gate]] = {}
    phases = []
    for run in [*runs, *open_runs.values()]:
        rotations = sum(needs_synthesis(gates[at]) for at in run)
        if rotations < 2:
            continue
        matrix = np.eye(2, dtype=complex)
        for at in run:
            matrix = one_qubit_matrix(gates[at]) @ matrix
        euler, qubits = euler_angles(matrix), gates[run[0]].qubits
        steps = (("rz", euler.before), ("ry", euler.tilt), ("rz", euler.after))
        merged = [Gate(name, qubits, angle) for name, angle in steps]
        if sum(map(needs_synthesis, merged)) < rotations:
            replaced |= {at: [] for at in run} | {run[0]: merged}
            phases.append(euler.phase)
    out = [part for at, gate in enumerate(gates) for part in replaced.get(at, (gate,))]
    return out, math.fsum(phases)
