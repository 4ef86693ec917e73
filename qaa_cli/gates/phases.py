"""Phases that are a product of two registers."""

from __future__ import annotations

import math
from collections.abc import Sequence

from qaa_cli.circuit import Circuit, Qubits

Grid = Sequence[Sequence[float]]


def walk_parities(circuit: Circuit, walkers: Qubits, steps: Qubits, angles: Grid) -> None:
    """XOR each of `steps` in turn into each walker, turning it by angles[walker][step]."""
    for walker, row in zip(walkers, angles, strict=True):
        for step, angle in zip(steps, row, strict=False):
            circuit.add("cx", step, walker, conjugating=True)
            circuit.add("rz", walker, angle=angle)


def couple(circuit: Circuit, walkers: Qubits, anchors: Qubits, angles: Grid) -> None:
    """exp(-i/2 · Σ angles[j][i] · Z(walker j) · Z(anchor i)). Rows may stop short.

    One pair alone takes 2 CX. With the anchors held as differences of neighbours, a walker
    moves from one anchor to the next by 1 CX, so a pair takes little more than 1.
    """
    reach = max(map(len, angles), default=0)
    pairs = sum(angle != 0 for row in angles for angle in row)
    if 2 * pairs <= sum(len(row) + 1 for row in angles if row) + 2 * (reach - 1):
        for walker, row in zip(walkers, angles, strict=True):
            for anchor, angle in zip(anchors, row, strict=False):
                if angle:
                    walk_parities(circuit, [walker], [anchor, anchor], [[angle, 0.0]])
        return
    with circuit.compute() as differences:
        for i in reversed(range(1, reach)):
            circuit.add("cx", anchors[i - 1], anchors[i])
    walk_parities(circuit, walkers, anchors, angles)
    circuit.uncompute(differences)
    for walker, row in zip(walkers, angles, strict=True):
        if row:
            circuit.add("cx", anchors[len(row) - 1], walker, conjugating=True)


def controlled_phases(circuit: Circuit, walkers: Qubits, anchors: Qubits, angles: Grid) -> None:
    """The phase angles[j][i] wherever walker j and anchor i are both 1."""
    couple(circuit, walkers, anchors, [[-angle / 2 for angle in row] for row in angles])
    for walker, row in zip(walkers, angles, strict=True):
        circuit.add("rz", walker, angle=math.fsum(row) / 2)
    for i, anchor in enumerate(anchors):
        circuit.add("rz", anchor, angle=math.fsum(row[i] for row in angles if i < len(row)) / 2)
    circuit.phase += math.fsum(angle for row in angles for angle in row) / 4
