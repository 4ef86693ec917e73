"""Multiplexed rotations: rotations whose angle depends on what some control qubits read.

Any table of angles is a sum of Walsh terms a·(-1)^(parity of some controls), where a bit mask
names those controls. A rotation by a applies one term, if CX have first added that parity to the
target. Going from one term to the next takes a CX for each control in which their masks differ. So
the order of the terms matters, and in Gray-code order each takes one CX (Möttönen et al.,
quant-ph/0407010). Small terms can be left out (Welch et al., arXiv:1306.3991).
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaa_cli.circuit import Circuit, Gate, Qubits

Floats = NDArray[np.float64]
WalshTerm = tuple[int, float]  # (mask of controls, angle)

_ROUNDING = 2.0**-52  # of the largest term; a smaller one is only the transform's rounding
_GREEDY_TERMS = 1024  # ordering more terms than this by nearest neighbours is too slow


def hadamard(values: ArrayLike) -> Floats:
    """The unnormalised Walsh-Hadamard transform of 2^k values."""
    out = np.array(values, dtype=float)
    # Each pass transforms the lowest bit of the index, and moves it to the top.
    for _ in range(len(out).bit_length() - 1):
        even, odd = out[0::2], out[1::2]
        out = np.concatenate([even + odd, even - odd])
    return out


def walsh(angles: ArrayLike) -> Floats:
    """The first M Walsh coefficients that give M angles.

    If M is no power of two, the controls' remaining states get whichever angles make the other
    coefficients 0.
    """
    table = np.asarray(angles, dtype=float)
    if len(table) & (len(table) - 1) == 0:
        return hadamard(table) / len(table)
    half = 1 << (len(table).bit_length() - 1)
    odd = walsh((table[: len(table) - half] - table[half:]) / 2)
    even = hadamard(table[:half]) / half
    even[: len(odd)] -= odd
    return np.concatenate([even, odd])


def terms_above(angles: ArrayLike, least: float, *, keep_mean: bool = True) -> Floats:
    """The Walsh coefficients of `angles`, with 0 for those up to `least`. The mean takes no CX."""
    coefficients = walsh(angles)
    is_small = np.abs(coefficients) <= least
    if keep_mean:
        is_small[0] = False
    coefficients[is_small] = 0
    return coefficients


def fewest_terms(
    angles: Floats, counts: Sequence[int], are_close: Callable[[Floats], bool]
) -> Floats | None:
    """The largest Walsh coefficients of 2^k angles, with 0 for the rest.

    Their number is the least of the rising `counts` at which `are_close` accepts the angles that
    they add up to. If it accepts none, the result is None.
    """
    coefficients = walsh(angles)
    ranking = np.argsort(-np.abs(coefficients), kind="stable")

    def largest(count: int) -> Floats:
        kept = np.zeros(len(angles))
        kept[ranking[:count]] = coefficients[ranking[:count]]
        return kept

    def is_enough(count: int) -> bool:
        return count == len(angles) or are_close(hadamard(largest(count)))

    if not is_enough(counts[-1]):
        return None
    return largest(counts[bisect_left(counts, True, hi=len(counts) - 1, key=is_enough)])


def tour(coefficients: Floats) -> list[WalshTerm]:
    """The terms that are larger than rounding error, in an order that takes few CX."""
    size = np.abs(coefficients)
    masks = np.flatnonzero(size > _ROUNDING * size.max())
    gray_position = masks.copy()
    for shift in (1, 2, 4, 8, 16):
        gray_position ^= gray_position >> shift
    masks = masks[np.argsort(gray_position)]
    if len(masks) <= _GREEDY_TERMS and _cx_between(masks) >= len(masks) > 2:
        masks = min(masks, _nearest_neighbours(masks), key=_cx_between)
    return list(zip(masks.tolist(), coefficients[masks].tolist(), strict=True))


def _cx_between(masks: NDArray[Any]) -> int:
    return int(np.bitwise_count(masks[1:] ^ masks[:-1]).sum())


def _nearest_neighbours(masks: NDArray[Any]) -> NDArray[Any]:
    order, left = [masks[0]], masks[1:]
    while len(left):
        nearest = int(np.argmin(np.bitwise_count(left ^ order[-1])))
        order.append(left[nearest])
        left = np.delete(left, nearest)
    return np.array(order)


def tour_cx(terms: Sequence[WalshTerm]) -> int:
    """The CX between the first term and the last."""
    return sum((a[0] ^ b[0]).bit_count() for a, b in pairwise(terms))


def walk(
    circuit: Circuit,
    axis: str,
    controls: Qubits,
    target: int,
    terms: Sequence[WalshTerm],
    *,
    conjugating: bool = True,
) -> None:
    """Apply `terms` as rotations about `axis`, with the CX between one term and the next.

    No CX come before the first term or after the last. So the terms must start and end with mask
    0, except at an end where the target is in |+⟩, which a CX leaves unchanged.
    """
    toggles = [Gate("cx", (control, target), 0.0, conjugating) for control in controls]
    gates = []
    current = terms[0][0] if terms else 0
    for mask, angle in terms:
        changed, current = current ^ mask, mask
        while changed:
            gates.append(toggles[(changed & -changed).bit_length() - 1])
            changed &= changed - 1
        if angle:
            gates.append(Gate(axis, (target,), angle))
    circuit.extend(gates)


def round_trip(coefficients: Floats) -> list[WalshTerm]:
    """A tour that starts and ends with mask 0, which suits a target in any state."""
    return [(0, 0.0), *tour(coefficients), (0, 0.0)]


def multiplex(
    circuit: Circuit, axis: str, controls: Qubits, target: int, angles: ArrayLike
) -> None:
    """Rotate `target` about y or z by angles[k] when the controls read k, with a CX for each."""
    walk(circuit, axis, controls, target, round_trip(walsh(angles)))


def diagonal(circuit: Circuit, qubits: Qubits, phases: ArrayLike) -> None:
    """Multiply basis state k by e^(i·phases[k]). States past the end of the list get any phase."""
    table = np.asarray(phases, dtype=float)
    for i, target in enumerate(qubits):
        pairs = np.append(table, table[-1:] if len(table) % 2 else []).reshape(-1, 2)
        multiplex(circuit, "rz", qubits[i + 1 :], target, pairs[:, 1] - pairs[:, 0])
        table = pairs.mean(axis=1)
    circuit.phase += float(table[0])


def cosine(circuit: Circuit, controls: Qubits, flag: int, terms: Sequence[WalshTerm]) -> None:
    """Take `flag` from 0 to a state whose amplitude on 0 is cos(Σ terms)."""
    if terms:
        circuit.add("h", flag, conjugating=True)
        walk(circuit, "rz", controls, flag, [(mask, 2 * angle) for mask, angle in terms])
        circuit.add("h", flag, conjugating=True)


def amplitudes(circuit: Circuit, controls: Qubits, flag: int, values: ArrayLike) -> None:
    """Take `flag` from 0 to a state whose amplitude on 0 is values[k], when the controls read k."""
    table = np.asarray(values)
    if np.iscomplexobj(table):
        multiplex(circuit, "rz", controls, flag, -2 * np.angle(table))
        table = np.abs(table)
    cosine(circuit, controls, flag, tour(walsh(np.arccos(np.clip(table, -1.0, 1.0)))))
