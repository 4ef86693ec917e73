"""Finding the Toffolis again in a circuit where they were written out."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qaa_cli.circuit import Gate, inverse
from qaa_cli.circuit.basis import DEFINITIONS, PHASE_GATES
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.cost import ANGLE_ROUNDING

# The ends of a definition may have cancelled with its neighbours, so only its middle is sought.
_MIDDLES = {"ccx": slice(1, 8), "rccx": slice(2, 7)}
_START = ["cx", "tdg", "cx", "t", "cx"]  # of both middles


def refold(gates: Sequence[Gate]) -> tuple[list[Gate], float]:
    """Equal gates and a global phase, with `ccx` or `rccx` wherever its definition stands."""
    named = [_as_t_gate(gate) if gate.name == "rz" else gate for gate in gates]
    names = [gate.name for gate in named]
    out: list[Gate] = []
    at, found = 0, False
    while at < len(named):
        folded = _fold(named[at : at + 7]) if names[at : at + 5] == _START else None
        parts, length = folded or (named[at : at + 1], 1)
        out += parts
        at, found = at + length, found or bool(folded)
    if not found:
        return list(gates), 0.0
    phases = (-old.angle / 2 for old, new in zip(gates, named, strict=True) if old is not new)
    return cancel(out), math.fsum(phases)


def _as_t_gate(rz: Gate) -> Gate:
    if rz.bit is not None or abs(rz.angle) >= math.tau:
        return rz
    for name in ("t", "tdg"):
        if abs(math.remainder(rz.angle - PHASE_GATES[name], math.tau)) < ANGLE_ROUNDING:
            return Gate(name, rz.qubits)
    return rz


def _fold(ahead: list[Gate]) -> tuple[list[Gate], int] | None:
    """A Toffoli between the inverses of its ends, and how many of the gates ahead it replaces."""
    qubits = (ahead[2].qubits[0], *ahead[0].qubits)
    if len(set(qubits)) < 3:
        return None
    for name, middle in _MIDDLES.items():
        whole, _ = DEFINITIONS[name](qubits, 0.0)
        length = middle.stop - middle.start
        if [gate._replace(conjugating=False) for gate in ahead[:length]] == whole[middle]:
            before, after = inverse(whole[: middle.start]), inverse(whole[middle.stop :])
            return [*before, Gate(name, qubits), *after], length
    return None
