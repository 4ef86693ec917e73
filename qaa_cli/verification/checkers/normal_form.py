"""One spelling for a circuit's gates, whichever dialect they were written in.

A flat file has its Toffolis spelled out and its angles wrapped, and a Clifford+T file has its phase
gates folded as well. Here the Toffolis are put back, and each phase stands where a qubit first
holds its Boolean function, as in `synthesis/folding.py`.
"""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from functools import reduce
from itertools import takewhile

import numpy as np

from qaa_cli.circuit import RELATIVE_TOFFOLIS, ROTATIONS, Gate, touched
from qaa_cli.circuit.basis import DEFINITIONS, PHASE_GATES, one_qubit_matrix
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import Tracker

SAME_ANGLE = 1e-14  # Wrapping an angle, or adding a few, rounds it by less than this.
_LONGEST_WORD = 20  # gates for a global phase; the writer takes at most half as many


def without_opening_phase(gates: list[Gate], zeros: Container[int]) -> tuple[list[Gate], float]:
    """Equal gates without those that spell out a file's global phase, and that phase."""
    turns = list(takewhile(lambda gate: gate.name == "rz" and gate.qubits[0] in zeros, gates))
    if turns:
        return gates[len(turns) :], -sum(gate.angle for gate in turns) / 2
    # A Clifford+T file has a word on qubit 0. Its last gate may have cancelled with the next one.
    word = list(takewhile(lambda gate: gate.qubits == (0,), gates[:_LONGEST_WORD]))
    for length in range(len(word), 2, -1):
        matrix = reduce(np.matmul, map(one_qubit_matrix, reversed(word[:length])))
        for lost in ([], [Gate("h", (0,))], [Gate("x", (0,))]):
            whole = one_qubit_matrix(lost[0]) @ matrix if lost else matrix
            if np.abs(whole - whole[0, 0] * np.eye(2)).max() <= SAME_ANGLE:
                return lost + gates[length:], float(np.angle(whole[0, 0]))
    return gates, 0.0


def respelled(gates: Sequence[Gate]) -> tuple[list[Gate], float]:
    """Equal gates and a global phase, with `p` for each phase gate and `rccx` for each AND."""
    gates, phase = refold(gates)
    out: list[Gate] = []
    for gate in gates:
        name, qubits = gate.name, gate.qubits
        if name == "rz":
            phase = math.remainder(phase - gate.angle / 2, math.tau)
        if name == "rz" or name in PHASE_GATES:
            out.append(Gate("p", qubits, PHASE_GATES.get(name, gate.angle)))
        elif name == "cz":
            out += DEFINITIONS[name](qubits, 0.0)[0]
        else:
            out.append(Gate("rccx" if name in RELATIVE_TOFFOLIS else name, qubits, gate.angle))
        if name == "cx" and are_same(out[-5:], _controlled_phase(qubits, out[-5:][0].angle)):
            out[-5:] = [Gate("cp", qubits, 2 * out[-5].angle)]
        elif name == "rccx" and out[-3:-1] == [Gate("cx", qubits[::2]), Gate("h", qubits[2:])]:
            # Synthesis spells an exact Toffoli so in both directions, which hides its inverse.
            out[-3:] = [out[-2], Gate("ccx", qubits), *_controlled_phase(qubits[:2], math.pi / 4)]
    return out, phase


def with_late_hadamards(gates: Sequence[Gate]) -> list[Gate]:
    """Equal gates, in which no Hadamard on an AND's control interrupts a run of ANDs.

    It gets there where it has cancelled with one of the flat CZ that corrects a measurement.
    """
    out: list[Gate] = []
    late: list[Gate] = []
    last: dict[int, str] = {}  # the name of each qubit's latest gate
    for gate in gates:
        if gate.name == "h" and last.get(gate.qubits[0]) == "rccx":
            late.append(gate)
        elif gate.name == "rccx" and touched(late).isdisjoint(gate.qubits):
            out.append(gate)
        else:
            out += [*late, gate]
            late.clear()
        last |= dict.fromkeys(gate.qubits, gate.name)
    return out + late


def _controlled_phase(pair: tuple[int, ...], half: float) -> list[Gate]:
    turns = [Gate("p", pair[:1], half), Gate("p", pair[1:], half)]
    return [*turns, Gate("cx", pair), Gate("p", pair[1:], -half), Gate("cx", pair)]


def are_same(first: Sequence[Gate], second: Sequence[Gate]) -> bool:
    return len(first) == len(second) and all(
        a[:2] == b[:2] and _is_idle(a.name, a.angle - b.angle)
        for a, b in zip(first, second, strict=True)
    )


def _is_idle(name: str, angle: float) -> bool:
    period = math.tau if name in ("p", "cp") else 2 * math.tau
    return abs(math.remainder(angle, period)) <= SAME_ANGLE


def reduced(gates: list[Gate]) -> tuple[list[Gate], float]:
    """The gates once all have cancelled that can, and the global phase that this takes out."""
    phase, length = 0.0, math.inf
    while len(gates) < length:
        length, out = len(gates), []
        for gate in cancel(gates):
            angle = gate.angle
            if gate.name in ("rx", "ry") and abs(angle) > math.pi + SAME_ANGLE:
                angle = math.remainder(angle, math.tau)
                phase += (gate.angle - angle) / 2
            if gate.name not in ROTATIONS or not _is_idle(gate.name, angle):
                out.append(gate._replace(angle=angle))
        gates = out
    return gates, phase


def folded(gates: list[Gate], zeros: Container[int]) -> tuple[list[Gate], float]:
    """The same, once the `p` gates on each function are added up. `zeros` must start in 0."""
    tracker = Tracker(max(touched(gates), default=0) + 1, zeros)
    out = [Gate("p", (qubit,)) for qubit in range(len(tracker.values))]
    # For each function but for a complement, its place in `out`, and what that qubit holds.
    sites = {value >> 1: (at, value) for at, value in enumerate(tracker.values)}
    phase = 0.0
    for gate in gates:
        tracker.apply(gate)
        value = tracker.values[gate.qubits[-1]]
        if gate.name != "p":
            out.append(gate)
        if value >> 1 not in sites:
            sites[value >> 1] = len(out), value
            out.append(Gate("p", gate.qubits[-1:]))
        if gate.name == "p" and value < 2:
            phase += gate.angle * value
        elif gate.name == "p":
            at, held = sites[value >> 1]
            turn = gate.angle if held == value else -gate.angle
            out[at] = out[at]._replace(angle=math.remainder(out[at].angle + turn, math.tau))
            phase += 0.0 if held == value else gate.angle
    out, more = reduced([gate for gate in out if gate.name != "p" or gate.angle])
    return out, phase + more
