"""Routed gates in a device's own: rz, sx, x and one two-qubit gate, with exact phase.

Qiskit's optimisation passes drop small rotations. So runs of one-qubit gates are merged here, to
the last digit.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Iterator
from typing import Any

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.circuit.conditions import conditioned, is_unitary, settle_phases

Couplers = Container[tuple[int, ...]]


def to_native(
    gates: Iterable[Gate], entangler: str, couplers: Couplers, *, outcome_phases: bool
) -> tuple[list[Gate], float]:
    """The native gates and global phase for `gates`: portable gates and swaps, on neighbours.

    `entangler` is the device's two-qubit gate, and `couplers` holds the directions that it has.
    With `outcome_phases`, the phase is right for every outcome of the measurements midway.
    """
    out: list[Gate] = []
    for gate in gates:
        if gate.name == "swap":
            a, b = gate.qubits if gate.qubits in couplers else gate.qubits[::-1]
            for pair in ((a, b), (b, a), (a, b)):
                out += _cx(Gate("cx", pair), entangler, couplers)
        elif gate.name == "cx":
            out += _cx(gate, entangler, couplers)
        elif gate.name == "measure":
            out.append(gate)
        else:
            out += _when(gate.bit, [gate._replace(bit=None)])
    return _merge(settle_phases(out, keep=outcome_phases))


def _cx(gate: Gate, entangler: str, couplers: Couplers) -> list[Gate]:
    pair = gate.qubits if gate.qubits in couplers else gate.qubits[::-1]
    control, target = pair[:1], pair[1:]
    # H on both qubits turns a CX round, and H on its target makes it a CZ.
    turned = () if pair == gate.qubits else pair
    if entangler == "cz":
        turned = gate.qubits[1:]
    basis = [Gate("h", (qubit,)) for qubit in turned]
    core = [Gate(entangler, pair)]
    if entangler == "ecr":
        core = [Gate("sdg", control), Gate("rx", target, -math.pi / 2), *core, Gate("x", control)]
    return [*basis, *_when(gate.bit, core), *basis]


def _when(bit: int | None, gates: list[Gate]) -> list[Gate]:
    """Gates under a condition cannot merge with their neighbours, so they are made native now."""
    if bit is None:
        return gates
    native, phase = _merge(gates)
    return conditioned(native, bit, phase)


def _merge(gates: Iterable[Gate]) -> tuple[list[Gate], float]:
    from qiskit.synthesis import OneQubitEulerDecomposer

    euler = OneQubitEulerDecomposer("ZSXX")
    out: list[Gate] = []
    phases: list[float] = []
    pending: dict[int, Any] = {}

    def flush(qubits: Iterable[int]) -> Iterator[Gate]:
        for qubit in qubits:
            if qubit in pending:
                run = euler(pending.pop(qubit), atol=4e-15)
                phases.append(float(run.global_phase))
                yield from (Gate(g.name, (qubit,), float(sum(g.params))) for g in run.data)

    for gate in gates:
        if len(gate.qubits) == 1 and is_unitary(gate):
            (qubit,) = gate.qubits
            pending[qubit] = one_qubit_matrix(gate) @ pending.get(qubit, np.eye(2))
        else:
            out += [*flush(gate.qubits), gate]
    out += flush(sorted(pending))
    return out, math.fsum(phases)
