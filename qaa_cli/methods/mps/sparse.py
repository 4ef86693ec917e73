"""Exact circuits for a state with few non-zero entries, on any number of qubits.

The gates are found in reverse, by turning one qubit after another to 0. A qubit that is a parity
of other qubits is cleared by CX alone. Any other is rotated by an angle that depends on the rest.
That angle matters only on the few basis states that occur, so it takes about one CX for each.
The construction is ours.
"""

from __future__ import annotations

import cmath
import math
from typing import NamedTuple

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.circuit import Circuit, Gate, inverse
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import WalshTerm, walk
from qaa_cli.methods.choice.request import OutpricedError
from qaa_cli.methods.mps.rotations import matrix_of, rotation
from qaa_cli.methods.mps.target import EXACT, Accuracy, Prepared
from qaa_cli.tensors.entries import bits_of
from qaa_cli.tensors.mps import Array

_ROUNDING = 1e-14  # of an angle
_DETOURS = 200  # random steps for each basis state, before a walk is given up
_LEAST_OVERLAP = 0.1  # with what is missing; a term with less would need a huge angle


class FewEntries(NamedTuple):
    indices: Array
    values: Array
    error: float  # from leaving the other entries out


def sparse_cx(count: int, bits: int) -> float:
    """About the most CX that `count` non-zero entries on `bits` qubits can take."""
    return count * (min(count - 1, bits) - math.log2(count) + 1) + bits


def largest_entries(indices: Array, values: Array, accuracy: Accuracy) -> FewEntries | None:
    """The entries that the error does not allow to be left out, or None if they are too many."""
    smallest = np.sort(np.abs(values))
    errors = smallest if accuracy.entrywise else np.sqrt(np.cumsum(smallest**2))
    dropped = int(np.searchsorted(errors, accuracy.tolerance))
    if len(values) - dropped > limits.SPARSE_ENTRIES:
        return None
    kept = np.sort(np.argsort(np.abs(values), kind="stable")[dropped:])
    return FewEntries(indices[kept], values[kept], float(errors[dropped - 1]) if dropped else 0.0)


def prepare_sparse(entries: FewEntries, bits: int, most_cx: float) -> Prepared:
    """The circuit for these entries on `bits` qubits. It gives up past `most_cx`."""
    indices, values, error = entries
    length = float(np.linalg.norm(values))
    table = np.array([bits_of(indices, qubit) for qubit in range(bits)]).T  # (entry, qubit)
    gates = [Gate("x", (int(qubit),)) for qubit in np.flatnonzero(table[0])]
    table, amplitudes, lost = table ^ table[0], values / length, 0.0
    while True:
        for control, target in _parities(table):
            table[:, target] ^= table[:, control]
            gates.append(Gate("cx", (control, target)))
        left = np.flatnonzero(table.any(axis=0)).tolist()
        progress.report("Loading the non-zero entries", bits - len(left), bits)
        if not left:
            break
        target = min(left, key=lambda qubit: len(_patterns(table, qubit)[0]))
        patterns, pattern_of = _patterns(table, target)
        pairs = np.zeros((len(patterns), 2), amplitudes.dtype)
        pairs[pattern_of, table[:, target].astype(int)] = amplitudes
        for turn in (_align_phases, _turn_to_zero):
            added = turn(patterns, pairs, target, most_cx - sum(g.name == "cx" for g in gates))
            pairs = _applied(added, patterns, pairs)
            gates += added
        table, amplitudes = patterns, pairs[:, 0]
        lost = math.hypot(lost, np.linalg.norm(pairs[:, 1]))
    # The gates were run on the state, so what they left in 1 is the finished circuit's error.
    if lost > EXACT:
        raise NotApplicableError("its angles for the non-zero entries are not exact")
    how = f"{len(values):,} non-zero {'entries' if len(values) > 1 else 'entry'}"
    return Prepared(inverse(gates), cmath.phase(amplitudes[0]), length, error, how)


def _patterns(table: Array, target: int) -> tuple[Array, Array]:
    """The different rows of the table once `target` is cleared, and which one each row is."""
    cleared = table.copy()
    cleared[:, target] = False
    packed = np.ascontiguousarray(np.packbits(cleared, axis=1))
    keys = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, pattern_of = np.unique(keys, return_index=True, return_inverse=True)
    return cleared[first], pattern_of


def _parities(table: Array) -> list[tuple[int, int]]:
    """CX, as (control, target), that clear each qubit whose column is a sum of other columns."""
    # Gaussian elimination writes each column as a set of independent ones, held as a mask.
    reduced: list[tuple[int, int]] = []
    made: dict[int, int] = {}  # the qubit that holds each mask
    waiting: dict[int, int] = {}  # the mask of each dependent qubit
    for qubit in np.flatnonzero(table.any(axis=0)).tolist():
        column, mask = int.from_bytes(np.packbits(table[:, qubit]).tobytes()), 0
        for other, other_mask in reduced:
            if (column ^ other) < column:  # it has the other's leading bit
                column, mask = column ^ other, mask ^ other_mask
        if column:
            reduced.append((column, mask | 1 << qubit))
            made[1 << qubit] = qubit
        else:
            waiting[qubit] = mask
    # Building the cheapest column first lets the others start from it.
    copies: list[tuple[int, int]] = []
    while waiting:
        recipes = {qubit: _recipe(mask, made) for qubit, mask in waiting.items()}
        first = min(recipes, key=lambda qubit: len(recipes[qubit]))
        mask = waiting.pop(first)
        made[mask] = first
        copies += [(source, first) for source in recipes[first]]
        # Equal columns are copied as a tree, which keeps the circuit shallow.
        equal = [first, *(qubit for qubit in waiting if waiting[qubit] == mask)]
        for place, qubit in enumerate(equal[1:], 1):
            done_before = 1 << (place.bit_length() - 1)
            copies.append((equal[place - done_before], qubit))
            del waiting[qubit]
    return copies[::-1]


def _recipe(mask: int, made: dict[int, int]) -> list[int]:
    """A few of the qubits in `made` whose masks add up to `mask`."""
    if mask in made:
        return [made[mask]]
    # Best is a step that leaves a mask that is made already, and next one that leaves few bits.
    step = min(made, key=lambda known: ((mask ^ known) not in made, (mask ^ known).bit_count()))
    return [made[step], *_recipe(mask ^ step, made)]


def _align_phases(patterns: Array, pairs: Array, target: int, most_cx: float) -> list[Gate]:
    """Gates that leave the two amplitudes of each pair in a real ratio."""
    both = (pairs != 0).all(axis=1)
    phases = np.angle(pairs[both, 1] * pairs[both, 0].conj())
    phases -= math.pi * np.round(phases / math.pi)
    return _gates("rz", patterns, target, _terms(patterns[both], -phases, most_cx))


def _turn_to_zero(patterns: Array, pairs: Array, target: int, most_cx: float) -> list[Gate]:
    """Gates that leave nothing on the second amplitude of each pair."""
    product = (pairs[:, 1] * pairs[:, 0].conj()).real
    angles = 2 * np.arctan2(np.where(product < 0, -1, 1) * abs(pairs[:, 1]), abs(pairs[:, 0]))
    # The walk ends in |+⟩, which no CX changes, so it need not return to where it began.
    terms = _terms(patterns, math.pi / 2 - angles, most_cx)
    mask, angle = terms.pop() if terms else (0, 0.0)
    return _gates("ry", patterns, target, [*terms, (mask, angle - math.pi / 2)])


def _gates(axis: str, patterns: Array, target: int, terms: list[WalshTerm]) -> list[Gate]:
    circuit = Circuit()
    walk(circuit, axis, range(patterns.shape[1]), target, [(0, 0.0), *terms], conjugating=False)
    return [
        rounded
        for gate in circuit.gates
        for rounded in ([gate] if gate.name == "cx" else rotation(axis, target, gate.angle))
    ]


def _terms(patterns: Array, angles: Array, most_cx: float) -> list[WalshTerm]:
    """Walsh terms, each one CX from the last, that add up to `angles` on these patterns.

    Each step goes to the neighbouring term that is most like what is still missing (orthogonal
    matching pursuit). There are at most as many terms as patterns.
    """
    count, controls = len(patterns), np.flatnonzero(patterns.any(axis=0))
    signs = 1.0 - 2 * patterns[:, controls].T
    rng = np.random.default_rng(0)
    masks: list[int] = []
    terms, basis = np.empty((count, count)), np.empty((count, count))
    mask, term, missing = 0, np.ones(count), angles.copy()
    for _ in range(_DETOURS * count):
        if len(masks) == count or np.abs(missing).max() <= _ROUNDING:
            break
        if abs(term @ missing) > _LEAST_OVERLAP * np.linalg.norm(missing):
            direction, known = term, basis[: len(masks)]
            for _ in range(2):  # Gram-Schmidt, twice for the sake of rounding
                direction = direction - known @ direction @ known
            basis[len(masks)], terms[len(masks)] = direction / np.linalg.norm(direction), term
            missing = missing - basis[len(masks)] @ missing * basis[len(masks)]
            masks.append(mask)
            if len(masks) - 1 > most_cx:
                raise OutpricedError
        if len(controls):
            likeness = np.abs(signs @ (term * missing))
            stuck = likeness.max() <= _LEAST_OVERLAP * np.linalg.norm(missing)
            step = rng.integers(len(controls)) if stuck else likeness.argmax()
            mask, term = mask ^ (1 << int(controls[step])), term * signs[step]
    known = basis[: len(masks)]
    weights = np.linalg.solve(known @ terms[: len(masks)].T, known @ angles)
    return list(zip(masks, weights.tolist(), strict=True))


def _applied(gates: list[Gate], patterns: Array, pairs: Array) -> Array:
    """The pairs after gates that all act on their qubit."""
    for gate in gates:
        if gate.name == "cx":
            pairs = np.where(patterns[:, gate.qubits[0], None], pairs[:, ::-1], pairs)
        else:
            pairs = pairs @ matrix_of(gate).T
    return pairs
