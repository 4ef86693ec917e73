"""Finding, in gates read from a file, those that a control can leave alone.

A file does not say which of its gates are `conjugating`. Any gates will do that multiply to the
identity by themselves, and two kinds are easy to find: a stretch and its mirror image, and the CX
gates between them, which do a linear map that is often the identity or close to it.
The search is ours.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Gate

_SHORTEST_MIRROR = 3  # single gates and pairs are mirrored by chance all the time
_PARTNERS = 4  # of a stretch's many mirror images, the first and the last so many are tried
_MOST_MIRRORS = 2000  # longest first; more would save a few controls, and take longer to read
_TOFFOLI_CX = 6


class _Mirror(NamedTuple):
    """The `length` gates from `start` are undone by the `length` gates before `stop`."""

    length: int
    start: int
    stop: int


def mark_conjugating(gates: Sequence[Gate]) -> list[Gate]:
    """The same unitary, with as many gates marked `conjugating` as are easily found."""
    positions = [i for i, gate in enumerate(gates) if gate.qubits]
    marked, depth_of = _mirrored([gates[i] for i in positions])
    conjugating = {positions[i] for i in np.flatnonzero(marked)}
    networks: defaultdict[int, list[int]] = defaultdict(list)
    for i, region in zip(positions, depth_of.tolist(), strict=True):
        if gates[i].name == "cx" and i not in conjugating:
            networks[region].append(i)
    repairs: dict[int, list[Gate]] = {}
    for network in networks.values():
        undoing = _undoing([gates[i] for i in network])
        # Under a control each CX is a Toffoli. Left bare it stays a CX, but each repair takes both.
        if (_TOFFOLI_CX + 1) * len(undoing) < (_TOFFOLI_CX - 1) * len(network):
            conjugating.update(network)
            # Without a control, these two halves cancel when the file is written.
            bare = [gate._replace(conjugating=True) for gate in undoing]
            repairs[network[-1]] = [*bare, *reversed(undoing)]
    out = []
    for i, gate in enumerate(gates):
        out += [gate._replace(conjugating=i in conjugating), *repairs.get(i, ())]
    return out


def _mirrored(gates: Sequence[Gate]) -> tuple[np.ndarray, np.ndarray]:
    """Which gates are in nested mirror images, and for each gate the pair that encloses it."""
    marked, region = np.zeros(len(gates), bool), np.zeros(len(gates), int)
    longest_first = sorted(_mirrors(gates), key=lambda m: (-m.length, m.start - m.stop))
    for number, (length, start, stop) in enumerate(longest_first[:_MOST_MIRRORS], 1):
        ends = np.r_[start : start + length, stop - length : stop]
        if not marked[ends].any() and (region[ends] == region[start]).all():
            inside = region[start + length : stop - length]
            inside[inside == region[start]] = number
            marked[ends] = True
    return marked, region


def _mirrors(gates: Sequence[Gate]) -> Iterator[_Mirror]:
    codes: dict[tuple[object, ...], int] = {}
    forward, backward = (
        [codes.setdefault(gate[:3], len(codes)) for gate in each]
        for each in (gates, [gate.inverse() for gate in gates])
    )
    stops: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for stop in range(_SHORTEST_MIRROR, len(gates) + 1):
        stops[tuple(backward[stop - _SHORTEST_MIRROR : stop][::-1])].append(stop)
    # A mirror image keeps start + stop the same all along, so each is followed only once.
    followed: dict[int, int] = {}
    for start in range(len(gates)):
        partners = stops.get(tuple(forward[start : start + _SHORTEST_MIRROR]), [])
        for stop in sorted({*partners[:_PARTNERS], *partners[-_PARTNERS:]}):
            if followed.get(start + stop, 0) > start:
                continue
            length = 0
            while 2 * length + 2 <= stop - start:
                if forward[start + length] != backward[stop - 1 - length]:
                    break
                length += 1
            followed[start + stop] = start + length
            if length >= _SHORTEST_MIRROR:
                yield _Mirror(length, start, stop)


def _undoing(network: Sequence[Gate]) -> list[Gate]:
    """CX gates that undo a network of them, by Gaussian elimination."""
    qubits = sorted({qubit for gate in network for qubit in gate.qubits})
    parity = {qubit: 1 << qubit for qubit in qubits}
    for gate in network:
        parity[gate.qubits[1]] ^= parity[gate.qubits[0]]
    undoing = []

    def add(control: int, target: int) -> None:
        parity[target] ^= parity[control]
        undoing.append(Gate("cx", (control, target)))

    for i, pivot in enumerate(qubits):
        if not parity[pivot] >> pivot & 1:
            add(next(q for q in qubits[i:] if parity[q] >> pivot & 1), pivot)
        for qubit in qubits:
            if qubit != pivot and parity[qubit] >> pivot & 1:
                add(pivot, qubit)
    return undoing
