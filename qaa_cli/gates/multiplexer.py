"""Rotations whose angle is a table over control qubits.

An angle table is a sum of Walsh terms a·(-1)^(parity of some controls). A CX from a control
toggles that control in the parity that the target sees, so walking through the terms in
Gray-code order costs about one CX a term.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaa_cli.circuit import Circuit, Gate, Qubits

Floats = NDArray[np.float64]
Term = tuple[int, float]  # (mask of controls, angle)

_ROUNDING = 2.0**-52
_GREEDY_TERMS = 1024  # the nearest-neighbour tour takes quadratic time


def hadamard(values: ArrayLike) -> Floats:
    """The unnormalised Walsh-Hadamard transform of 2^k values."""
    out = np.array(values, dtype=float)
    half = 1
    while half < len(out):
        pairs = out.reshape(-1, 2, half)
        low = pairs[:, 0].copy()
        pairs[:, 0] += pairs[:, 1]
        pairs[:, 1] = low - pairs[:, 1]
        half *= 2
    return out


def walsh(angles: ArrayLike) -> Floats:
    """M Walsh coefficients that give M angles. Control states from M up get what suits that."""
    table = np.asarray(angles, dtype=float)
    if len(table) & (len(table) - 1) == 0:
        return hadamard(table) / len(table)
    half = 1 << (len(table).bit_length() - 1)
    odd = walsh((table[: len(table) - half] - table[half:]) / 2)
    even = hadamard(table[:half]) / half
    even[: len(odd)] -= odd
    return np.concatenate([even, odd])


def tour(coefficients: Floats) -> list[Term]:
    """The terms that are more than rounding, in an order that takes few CX, lowest mask first."""
    size = np.abs(coefficients)
    masks = np.flatnonzero(size > _ROUNDING * size.max())
    rank = masks.copy()
    for shift in (1, 2, 4, 8, 16):
        rank ^= rank >> shift
    masks = masks[np.argsort(rank)]
    if len(masks) <= _GREEDY_TERMS and _length(masks) >= len(masks) > 2:
        masks = min(masks, _nearest_neighbours(masks), key=_length)
    return list(zip(masks.tolist(), coefficients[masks].tolist(), strict=True))


def _length(masks: NDArray[Any]) -> int:
    return int(np.bitwise_count(masks[1:] ^ masks[:-1]).sum())


def _nearest_neighbours(masks: NDArray[Any]) -> NDArray[Any]:
    order, left = [masks[0]], masks[1:]
    while len(left):
        nearest = int(np.argmin(np.bitwise_count(left ^ order[-1])))
        order.append(left[nearest])
        left = np.delete(left, nearest)
    return np.array(order)


def tour_cx(terms: Sequence[Term]) -> int:
    """The CX between the first term and the last."""
    return sum((a[0] ^ b[0]).bit_count() for a, b in pairwise(terms))


def walk(
    circuit: Circuit,
    axis: str,
    controls: Qubits,
    target: int,
    terms: Sequence[Term],
    *,
    conjugating: bool = True,
) -> None:
    """Apply `terms`, with the target's parity going from the first term's to the last's.

    A target in |+⟩ does not feel a CX, so such an end of the walk needs no way back to mask 0.
    """
    toggles = [Gate("cx", (control, target), 0.0, conjugating) for control in controls]
    gates = []
    here = terms[0][0] if terms else 0
    for mask, angle in terms:
        step, here = here ^ mask, mask
        while step:
            gates.append(toggles[(step & -step).bit_length() - 1])
            step &= step - 1
        if angle:
            gates.append(Gate(axis, (target,), angle))
    circuit.extend(gates)


def multiplex(
    circuit: Circuit, axis: str, controls: Qubits, target: int, angles: ArrayLike
) -> None:
    """Rotate `target` about y or z by angles[k] when the controls read k. At most 2^k CX."""
    walk(circuit, axis, controls, target, [(0, 0.0), *tour(walsh(angles)), (0, 0.0)])


def diagonal(circuit: Circuit, qubits: Qubits, phases: ArrayLike) -> None:
    """Multiply basis state k by e^(i·phases[k]). Missing entries at the end are left open."""
    table = np.asarray(phases, dtype=float)
    for i, target in enumerate(qubits):
        pairs = np.append(table, table[-1:] if len(table) % 2 else []).reshape(-1, 2)
        multiplex(circuit, "rz", qubits[i + 1 :], target, pairs[:, 1] - pairs[:, 0])
        table = pairs.mean(axis=1)
    circuit.phase += float(table[0])


def cosine(circuit: Circuit, controls: Qubits, flag: int, terms: Sequence[Term]) -> None:
    """Leave cos(Σ terms) on the 0 state of a fresh `flag`."""
    if terms:
        circuit.add("h", flag, conjugating=True)
        walk(circuit, "rz", controls, flag, [(mask, 2 * angle) for mask, angle in terms])
        circuit.add("h", flag, conjugating=True)


def amplitudes(circuit: Circuit, controls: Qubits, flag: int, values: ArrayLike) -> None:
    """Leave values[k], of modulus at most 1, on the 0 state of a fresh `flag`."""
    table = np.asarray(values)
    if np.iscomplexobj(table):
        multiplex(circuit, "rz", controls, flag, -2 * np.angle(table))
        table = np.abs(table)
    cosine(circuit, controls, flag, tour(walsh(np.arccos(np.clip(table, -1.0, 1.0)))))
