"""Multi-controlled X in Toffolis, with no new qubits (Barenco et al. 1995, lemmas 7.2, 7.3)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, Qubits, flip_gate, inverse
from qaa_cli.circuit.basis import check_size
from qaa_cli.circuit.conditions import conditioned

_CLEAN = ("work", "scratch")


def decompose(circuit: Circuit) -> list[Gate]:
    """The gates, with each `mcx` borrowing idle qubits in whatever state they are.

    Data qubits are borrowed first, since they are in use from start to end anyway.
    """
    toffolis = sum(4 * len(gate.qubits) for gate in circuit.gates if gate.name == "mcx")
    limits.check("the number of gates", len(circuit.gates) + toffolis, limits.GATES)
    clean = [q for each in circuit.registers if each.role in _CLEAN for q in each.qubits]
    lenders = circuit.qubits("data") + clean + circuit.qubits("flag")
    gates: list[Gate] = []
    for gate in circuit.gates:
        if gate.name == "mcx":
            gates += conditioned(_flip(gate.qubits[:-1], gate.qubits[-1], lenders), gate.bit)
            limits.check("the number of gates", len(gates), limits.GATES)
        else:
            gates.append(gate)
    check_size(gates)
    return gates


def _flip(controls: Qubits, target: int, lenders: Qubits) -> list[Gate]:
    if len(controls) <= 2:
        return [flip_gate((*controls, target))]
    busy = {*controls, target}
    idle = list(islice((q for q in lenders if q not in busy), len(controls) - 2))
    if len(idle) == len(controls) - 2:
        return _ladder(controls, target, idle)
    if idle:
        half = (len(controls) + 1) // 2
        first = _flip(controls[:half], idle[0], lenders)
        second = _flip([*controls[half:], idle[0]], target, lenders)
        return 2 * [*first, *second]
    hadamard = Gate("h", (target,))
    return [hadamard, *_phase([*controls, target], lenders), hadamard]


def _ladder(controls: Qubits, target: int, borrowed: Qubits) -> list[Gate]:
    """4(k - 2) Toffolis, of which only the two on the target need to be exact."""
    rungs = [
        Gate("rccx", (controls[i + 1], borrowed[i - 1], borrowed[i]))
        for i in range(1, len(borrowed))
    ]
    toggle = [*reversed(rungs), Gate("rccx", (controls[0], controls[1], borrowed[0])), *rungs]
    top = Gate("ccx", (controls[-1], borrowed[-1], target))
    return [top, *toggle, top, *inverse(toggle)]


def _phase(qubits: Qubits, lenders: Qubits) -> Iterator[Gate]:
    """-1 where all of `qubits` are set, when there is no other qubit to borrow."""
    angle = math.pi
    for size in range(len(qubits), 2, -1):
        *rest, pivot, target = qubits[:size]
        toggle = _flip(rest, pivot, lenders)
        angle /= 2
        yield Gate("cp", (pivot, target), angle)
        yield from toggle
        yield Gate("cp", (pivot, target), -angle)
        yield from toggle
        qubits = [*rest, target]
    yield Gate("cp", tuple(qubits), angle)
