"""Phases that depend on pairs of qubits, one from each of two registers.

An Rz on a qubit that holds the XOR of two bits gives a phase that depends on both. So each target
qubit is XORed with one control after another, and is rotated in between.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Qubits

AngleTable = Sequence[Sequence[float]]  # one row for each target, and one column for each control


def walk_parities(circuit: Circuit, targets: Qubits, controls: Qubits, angles: AngleTable) -> None:
    """XOR the controls in turn into each target, with Rz(angles[target][control]) after each."""
    for target, row in zip(targets, angles, strict=True):
        for control, angle in zip(controls, row, strict=False):
            circuit.add("cx", control, target, conjugating=True)
            circuit.add("rz", target, angle=angle)


def zz_rotations(circuit: Circuit, targets: Qubits, controls: Qubits, angles: AngleTable) -> None:
    """exp(-i/2 · Σ angles[j][i] · Z(target j) · Z(control i)). A row may omit its last zeros.

    One pair alone takes 2 CX. If each control holds the XOR of itself and the one before it, a
    target moves on to the next control with 1 CX, so a pair takes little more than 1.
    """
    longest = max(map(len, angles), default=0)
    pairs = sum(angle != 0 for row in angles for angle in row)
    if 2 * pairs <= sum(len(row) + 1 for row in angles if row) + 2 * (longest - 1):
        for target, row in zip(targets, angles, strict=True):
            for control, angle in zip(controls, row, strict=False):
                if angle:
                    walk_parities(circuit, [target], [control, control], [[angle, 0.0]])
        return
    with circuit.compute() as differences:
        for i in reversed(range(1, longest)):
            circuit.add("cx", controls[i - 1], controls[i])
    walk_parities(circuit, targets, controls, angles)
    circuit.uncompute(differences)
    for target, row in zip(targets, angles, strict=True):
        if row:
            circuit.add("cx", controls[len(row) - 1], target, conjugating=True)


def controlled_phases(
    circuit: Circuit, targets: Qubits, controls: Qubits, angles: AngleTable
) -> None:
    """Apply the phase angles[j][i] wherever target j and control i are both 1."""
    zz_rotations(circuit, targets, controls, [[-angle / 2 for angle in row] for row in angles])
    for target, row in zip(targets, angles, strict=True):
        circuit.add("rz", target, angle=math.fsum(row) / 2)
    for i, control in enumerate(controls):
        circuit.add("rz", control, angle=math.fsum(row[i] for row in angles if i < len(row)) / 2)
    circuit.phase += math.fsum(angle for row in angles for angle in row) / 4
