"""Putting gates under more controls, with exact phase and no ancillas.

Each gate is an X between two changes of basis, or a rotation that an X reverses. Only those X gates
need the controls (Barenco et al. 1995, quant-ph/9503016).
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Circuit, Gate, flip_gate
from qaa_cli.circuit.basis import PHASE_GATES

_MOVING_ZEROS = frozenset({"h", "x", "y", "rx", "ry"})  # All other gates take |0…0⟩ to itself.


def add_controlled(circuit: Circuit, control: int, gates: Iterable[Gate], phase: float) -> None:
    """Append e^(i·phase) × gates, acting when `control` is set. Conjugating gates stay bare."""
    circuit.add("p", control, angle=phase)
    for gate in gates:
        if gate.conjugating or gate.name == "note":
            circuit.gates.append(gate)
        else:
            circuit.gates += controlled(gate, (control,))


def add_controlled_on_zeros(
    circuit: Circuit, control: int, gates: Iterable[Gate], phase: float, *, reflect: bool = False
) -> None:
    """The same, for gates whose qubits are all 0 whenever `control` is.

    A gate that leaves zeros as they are then needs no control, and that includes every CX. With
    `reflect`, a rotation takes one CX: R(θ) is R(θ/2)·Z·R(-θ/2)·Z, and only the middle Z needs it.
    """
    idle_phases = []
    for gate in gates:
        if reflect and gate.name in ("rx", "ry"):
            half = Gate(gate.name, gate.qubits, -gate.angle / 2)
            circuit.gates.append(Gate("z", gate.qubits))
            circuit.gates += _around(half, Gate("cz", (control, *gate.qubits)))
        elif gate.name in _MOVING_ZEROS:
            circuit.gates += controlled(gate, (control,))
        else:
            circuit.gates.append(gate)
            if gate.name == "rz":
                idle_phases.append(-gate.angle / 2)
    # The Rz gates have also turned the phase of the branch that should be left alone.
    idle_phase = math.fsum(idle_phases)
    circuit.add("p", control, angle=phase + idle_phase)
    circuit.phase -= idle_phase


@contextmanager
def with_clean_qubit(circuit: Circuit) -> Iterator[None]:
    """Give each X under three controls that is added inside a qubit in 0, unless qubits are scarce.

    It then takes 12 CX. Borrowing a qubit takes 18, and entangles that qubit on the way.
    """
    if circuit.save_qubits:
        yield
        return
    with circuit.scratch(1) as (clean,):
        first = len(circuit.gates)
        yield
    added, circuit.gates[first:] = circuit.gates[first:], []
    for gate in added:
        if gate.name == "mcx" and len(gate.qubits) == 4:
            both = Gate("and", (*gate.qubits[:2], clean), conjugating=True)
            flip = gate._replace(name="ccx", qubits=(clean, *gate.qubits[2:]))
            circuit.gates += [both, flip, both.inverse()]
        else:
            circuit.gates.append(gate)


def controlled(gate: Gate, controls: tuple[int, ...]) -> list[Gate]:
    """`gate`, acting where all of `controls` are 1. There must be at least one."""
    name, angle = gate.name, gate.angle
    qubits = controls + gate.qubits
    target = qubits[-1:]
    if name in RELATIVE_TOFFOLIS:  # It is Z under its first control, and then iX under both.
        first, second, _ = gate.qubits
        return [
            *controlled(Gate("cz", (first, *target)), controls),
            flip_gate(qubits),
            *_phase((*controls, first, second), math.pi / 2),
        ]
    match name:
        case "x" | "cx" | "ccx" | "mcx":
            return [flip_gate(qubits)]
        case "y":
            return _around(Gate("sdg", target), flip_gate(qubits))
        case "z" if len(qubits) == 2:
            return [Gate("cz", qubits)]
        case "z" | "cz":
            return _around(Gate("h", target), flip_gate(qubits))
        case "h":
            return _around(Gate("ry", target, math.pi / 4), flip_gate(qubits))
        case "rx":
            return _around(Gate("h", target), *_rotation("rz", qubits, angle))
        case "ry" | "rz" | "cry" | "crz":
            return _rotation(name.removeprefix("c"), qubits, angle)
        case "swap" if len(qubits) == 3:
            return [Gate("cswap", qubits)]
        case "swap" | "cswap":
            return _around(Gate("cx", (qubits[-1], qubits[-2])), flip_gate(qubits))
        case "gphase" | "p" | "cp":
            return _phase(qubits, angle)
    return _phase(qubits, PHASE_GATES[name])


def _around(outer: Gate, *inner: Gate) -> list[Gate]:
    outer = outer._replace(conjugating=True)
    return [outer, *inner, outer.inverse()]


def _rotation(name: str, qubits: tuple[int, ...], angle: float) -> list[Gate]:
    """Ry or Rz under all qubits but the last. An X on either side reverses such a rotation."""
    controls, target = qubits[:-1], qubits[-1:]
    if len(controls) == 1:
        return [Gate("c" + name, qubits, angle)]
    if len(controls) == 2:  # Four quarter turns take 4 CX, where two Toffolis would take 12.
        first, second = (Gate("cx", (control, *target), conjugating=True) for control in controls)
        return 2 * [Gate(name, target, angle / 4), first, Gate(name, target, -angle / 4), second]
    flip = flip_gate(qubits)
    return [*_around(Gate(name, target, angle / 2), flip), flip]


def _phase(qubits: tuple[int, ...], angle: float) -> list[Gate]:
    """The phase `angle` where all of `qubits` are 1: p(θ) is rz(θ) with a phase of θ/2."""
    gates = []
    while len(qubits) > 2:
        gates += _rotation("rz", qubits, angle)
        qubits, angle = qubits[:-1], angle / 2
    return [*gates, Gate("cp" if len(qubits) == 2 else "p", qubits, angle)]
