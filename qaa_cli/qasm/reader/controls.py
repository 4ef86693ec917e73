"""Our gates under more controls, with exact phase and no ancillas."""

from __future__ import annotations

import math
from functools import cache

from qaa_cli.circuit import Gate

# For each gate that a circuit holds as it is: its numbers of angles and of qubits.
# `gphase` is the exception, and goes into the circuit's phase.
PRIMITIVES = {
    "gphase": (1, 0),
    **dict.fromkeys(("h", "x", "y", "z", "s", "sdg", "t", "tdg"), (0, 1)),
    **dict.fromkeys(("rx", "ry", "rz", "p"), (1, 1)),
    **dict.fromkeys(("cx", "cz", "swap"), (0, 2)),
    **dict.fromkeys(("cry", "crz", "cp"), (1, 2)),
    **dict.fromkeys(("ccx", "rccx", "cswap"), (0, 3)),
}
PHASE_GATES = {"s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}


def controlled(gate: Gate, controls: tuple[int, ...]) -> list[Gate]:
    """`gate` where all of `controls` are 1. There is at least one."""
    name, angle = gate.name, gate.angle
    qubits = controls + gate.qubits
    target = qubits[-1:]
    if name == "rccx":  # Z under its first control, then iX under both
        first, second, _ = gate.qubits
        return [
            *controlled(Gate("cz", (first, *target)), controls),
            _flip(qubits),
            *_phase((*controls, first, second), math.pi / 2),
        ]
    if name in ("gphase", "p", "cp", *PHASE_GATES):
        return _phase(qubits, PHASE_GATES.get(name, angle))
    match name.lstrip("c"):
        case "x":
            return [_flip(qubits)]
        case "y":
            return _around(Gate("sdg", target), _flip(qubits))
        case "z" if len(qubits) == 2:
            return [Gate("cz", qubits)]
        case "z":
            return _around(Gate("h", target), _flip(qubits))
        case "h":
            return _around(Gate("ry", target, math.pi / 4), _flip(qubits))
        case "rx":
            return _around(Gate("h", target), *_rotation("rz", qubits, angle))
        case "swap" if len(qubits) == 3:
            return [Gate("cswap", qubits)]
        case "swap":
            return _around(Gate("cx", (qubits[-1], qubits[-2])), _flip(qubits))
        case axis:
            return _rotation(axis, qubits, angle)


@cache
def controlled_size(name: str, controls: int) -> int:
    """The number of gates that `controlled` returns, found without building a large one."""
    if controls > 4:  # from here on, each control adds as many gates as the last did
        three, four = controlled_size(name, 3), controlled_size(name, 4)
        return four + (controls - 4) * (four - three)
    return len(controlled(Gate(name, (0,) * PRIMITIVES[name][1]), (0,) * controls))


def _around(outer: Gate, *inner: Gate) -> list[Gate]:
    return [outer, *inner, outer.inverse()]


def _flip(qubits: tuple[int, ...]) -> Gate:
    return Gate({2: "cx", 3: "ccx"}.get(len(qubits), "mcx"), qubits)


def _rotation(name: str, qubits: tuple[int, ...], angle: float) -> list[Gate]:
    if len(qubits) == 2:
        return [Gate("c" + name, qubits, angle)]
    flip = _flip(qubits)
    return [*_around(Gate(name, qubits[-1:], angle / 2), flip), flip]


def _phase(qubits: tuple[int, ...], angle: float) -> list[Gate]:
    """The phase `angle` where all of `qubits` are 1: p(θ) is rz(θ) with a phase of θ/2."""
    gates = []
    while len(qubits) > 2:
        gates += _rotation("rz", qubits, angle)
        qubits, angle = qubits[:-1], angle / 2
    return [*gates, Gate("cp" if len(qubits) == 2 else "p", qubits, angle)]
