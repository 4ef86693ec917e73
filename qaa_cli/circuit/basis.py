"""Rewriting in h, x, rx, ry, rz and cx, the gates that every vendor reads, with exact phase."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate, Qubits
from qaa_cli.circuit.conditions import conditioned

BASIS = frozenset({"h", "x", "rx", "ry", "rz", "cx"})
PHASE_GATES = {
    "z": math.pi,
    "s": math.pi / 2,
    "sdg": -math.pi / 2,
    "t": math.pi / 4,
    "tdg": -math.pi / 4,
}
# With these, a file needs no synthesis.
CLIFFORD_T = frozenset({*PHASE_GATES, "h", "x", "y", "cx", "cz", "note", "measure", "reset"})

Definition = Callable[[Qubits, float], tuple[list[Gate], float]]  # gates and global phase


def _spelled(recipe: str, phase: float = 0.0, phase_per_angle: float = 0.0) -> Definition:
    """A definition from steps such as "cx 01" or "rz 1 -0.5": operands, and share of the angle."""
    steps = [
        (name, [int(digit) for digit in operands], float(share[0]) if share else 0.0)
        for name, operands, *share in map(str.split, recipe.split(","))
    ]

    def define(qubits: Qubits, angle: float) -> tuple[list[Gate], float]:
        gates = [
            Gate(name, tuple([qubits[i] for i in operands]), share * angle)
            for name, operands, share in steps
        ]
        return gates, phase + phase_per_angle * angle

    return define


DEFINITIONS: dict[str, Definition] = {
    "y": _spelled("z 0, x 0", phase=math.pi / 2),
    "p": _spelled("rz 0 1", phase_per_angle=0.5),
    "cz": _spelled("h 1, cx 01, h 1"),
    "cry": _spelled("ry 1 0.5, cx 01, ry 1 -0.5, cx 01"),
    "crz": _spelled("rz 1 0.5, cx 01, rz 1 -0.5, cx 01"),
    "cp": _spelled("p 0 0.5, crz 01 1"),
    "swap": _spelled("cx 01, cx 10, cx 01"),
    **dict.fromkeys(
        sorted(RELATIVE_TOFFOLIS), _spelled("h 2, t 2, cx 12, tdg 2, cx 02, t 2, cx 12, tdg 2, h 2")
    ),
    "ccx": _spelled(
        "h 2, cx 12, tdg 2, cx 02, t 2, cx 12, tdg 2, cx 02, t 1, t 2, h 2,cx 01, t 0, tdg 1, cx 01"
    ),
    "cswap": _spelled("cx 21, ccx 012, cx 21"),
}


def one_qubit_matrix(gate: Gate) -> NDArray[np.complex128]:
    """The matrix of any one-qubit gate."""
    c, s, half = math.cos(gate.angle / 2), math.sin(gate.angle / 2), math.sqrt(0.5)
    entries: dict[str, list[complex]] = {
        "h": [half, half, half, -half],
        "x": [0, 1, 1, 0],
        "y": [0, -1j, 1j, 0],
        "rx": [c, -1j * s, -1j * s, c],
        "ry": [c, -s, s, c],
        "rz": [complex(c, -s), 0, 0, complex(c, s)],
    }
    if gate.name in entries:
        return np.array(entries[gate.name], complex).reshape(2, 2)
    angle = gate.angle if gate.name == "p" else PHASE_GATES[gate.name]
    return np.diag([1, cmath.exp(1j * angle)])


@lru_cache(maxsize=4096)
def _rewrite(name: str, qubits: tuple[int, ...], angle: float) -> tuple[list[Gate], float]:
    if name in PHASE_GATES:
        return [Gate("rz", qubits, PHASE_GATES[name])], PHASE_GATES[name] / 2
    gates, phase = DEFINITIONS[name](qubits, angle)
    gates, more = to_basis(gates)
    return gates, phase + more


def check_size(gates: Iterable[Gate]) -> None:
    """Refuse gates that `to_basis` would make too many of."""
    size = sum(
        count * (len(_rewrite(name, (0, 1, 2), 1.0)[0]) if name in DEFINITIONS else 1)
        for name, count in Counter([gate.name for gate in gates]).items()
    )
    limits.check("the number of gates, with Toffolis written out,", size, limits.FLAT_GATES)


def to_basis(gates: Iterable[Gate]) -> tuple[list[Gate], float]:
    """Gates in `BASIS` and a phase that together equal `gates`.

    Notes, measurements and resets stay, and so would `mcx`. The phase of a gate under a condition
    is left among the gates, for `settle_phases`.
    """
    out: list[Gate] = []
    phases = []
    for gate in gates:
        if gate.name not in DEFINITIONS and gate.name not in PHASE_GATES:
            out.append(gate)
            continue
        parts, phase = _rewrite(gate.name, gate.qubits, gate.angle)
        if gate.bit is None:
            out += parts
            phases.append(phase)
        elif gate.name == "cz":  # Its two H gates cancel by themselves when the CX does not act.
            out += [parts[0], *conditioned([parts[1]], gate.bit), parts[2]]
        else:
            out += conditioned(parts, gate.bit, phase)
    return out, math.fsum(phases)
