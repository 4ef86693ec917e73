"""The T count, with every rotation really synthesised."""

from __future__ import annotations

import math
from collections import Counter

from qaa_cli import limits
from qaa_cli.costs.counting import eighth_turns
from qaa_cli.costs.report import TCount
from qaa_cli.errors import QaaError
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.portable import flatten


def t_count(document: Document, epsilon: float) -> TCount:
    """Share `epsilon` equally among the rotations, and run Ross-Selinger gridsynth on each."""
    if not 0 < epsilon < 1:
        raise QaaError(f"the synthesis epsilon must be between 0 and 1, not {epsilon}")
    exact, angles = _rotations(document)
    limits.check("the number of different rotations to synthesise", len(angles), limits.ANGLES)
    each = epsilon / max(angles.total(), 1)
    if each < 1e-14:
        raise QaaError(
            f"this leaves {each:.1g} for each rotation, which is finer than its angle in the file; "
            "raise --epsilon"
        )
    synthesised = sum(count * _synthesise(angle, each) for angle, count in angles.items())
    return TCount(exact + synthesised, exact, synthesised, angles.total(), epsilon, each)


def _rotations(document: Document) -> tuple[int, Counter[float]]:
    """The exact T gates, and the other angles. Rx and Ry are Rz between Cliffords."""
    exact = 0
    angles: Counter[float] = Counter()
    fresh = document.fresh_qubit
    for gate in flatten(document).circuit.gates:
        if fresh in gate.qubits:
            if gate.name == "rz":
                continue  # on a qubit still in 0 it is the global phase
            fresh = None
        turns = eighth_turns(gate.angle)
        if turns is None:
            # Quarter turns and a change of sign are Cliffords too, so θ and -θ cost the same.
            angles[round(abs(math.remainder(gate.angle, math.pi / 2)), 15)] += 1
        else:
            exact += turns % 2
    return exact, angles


def _synthesise(angle: float, epsilon: float) -> int:
    from qiskit.synthesis import gridsynth_rz

    if angle <= 2 * epsilon:
        return 0  # leaving it out is within epsilon
    gates = gridsynth_rz(angle, epsilon).count_ops()
    return int(gates.get("t", 0) + gates.get("tdg", 0))
