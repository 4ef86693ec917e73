"""Cascades of which a reflection need test only the first link. The construction is ours.

A link is tossed if the link before it is set, and a second toss undoes that. On runs that fail, the
second tosses leave the links in any state. Now toss each link only if its two neighbours differ.
That changes no run that succeeds, since the next link is then 0 at both tosses. But a link can no
longer be cleared while the next one is set. So, forward and backward, links that start in 0 end as
some 1s and then only 0s, and all are 0 if the first is. The further control is the link's guard.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import PHASE_GATES
from qaa_cli.circuit.tracking import Tracker

# A link's gates, in the letters of `_letter`. Between its tosses they are diagonal, or flips
# between two Hadamards. The outermost of those may have cancelled with the tosses' own.
_LINK = re.compile(r"c*(htf+d)(?:[fx]|h[cztd]*h)*(tf+dh)c*")


class _Link(NamedTuple):
    tosses: tuple[range, range]  # where each is among the gates
    controls: set[int]
    steady: set[int]  # those controls that hold the same value at both tosses

    def encloses(self, other: _Link) -> bool:
        first, second = self.tosses
        return first[-1] < other.tosses[0][0] and other.tosses[1][-1] < second[0]


def guarded(gates: Sequence[Gate], flags: Collection[int]) -> list[Gate]:
    """The gates with a guard for each link among `flags`, which must start and succeed in 0."""
    links = _links(gates, flags)
    before, _ = _chains(links)
    guards = {
        link: following
        for following, link in before.items()
        if link in before and links[link].encloses(links[following])
    }
    added = {}
    for link, following in guards.items():
        for toss in links[link].tosses:
            at = next(at for at in toss if gates[at].name == "cx" and gates[at].qubits[1] == link)
            added[at] = [gates[at]._replace(qubits=(following, link))]
    return [each for at, gate in enumerate(gates) for each in (*added.get(at, ()), gate)]


def unguarded(gates: Sequence[Gate], flags: Collection[int]) -> list[Gate]:
    """The gates without their guards. They do the same where `flags` start and end in 0."""
    links = _links(gates, flags)
    before, guards = _chains(links)
    dropped = {
        at
        for guard in guards
        for toss in links[before[guard]].tosses
        for at in toss
        if gates[at][:2] == ("cx", (guard, before[guard]))
    }
    return [gate for at, gate in enumerate(gates) if at not in dropped]


def implied(gates: Sequence[Gate], flags: Collection[int]) -> set[int]:
    """The guards. If `flags` start in 0, these end in 0 wherever the others do, backward too."""
    return _chains(_links(gates, flags))[1]


def _chains(links: dict[int, _Link]) -> tuple[dict[int, int], set[int]]:
    """For each link the qubit before it, and the links that guard the one before them."""
    before: dict[int, int] = {}
    guards: set[int] = set()
    for qubit, link in sorted(links.items(), key=lambda item: -item[1].tosses[0][0]):
        after = {q for q in link.controls if before.get(q) == qubit and link.encloses(links[q])}
        others = link.controls - after
        if len(after) <= 1 and len(others) == 1 and others <= link.steady:
            (before[qubit],) = others
            guards |= after
    return before, guards


def _links(gates: Sequence[Gate], flags: Collection[int]) -> dict[int, _Link]:
    """The flags that have two tosses with the same controls, and are changed by nothing else."""
    wires = defaultdict(list)
    for at, gate in enumerate(gates):
        for qubit in gate.qubits:
            wires[qubit].append(at)
    tosses = {}
    for qubit in flags:
        if found := _LINK.fullmatch("".join(_letter(gates[at], qubit) for at in wires[qubit])):
            tosses[qubit] = [wires[qubit][slice(*found.span(each))] for each in (1, 2)]
    if not tosses:
        return {}
    tracker, read = Tracker(max(wires) + 1, ()), []
    for gate in gates:
        read.append(tracker.values[gate.qubits[0]] if gate.qubits else 0)
        tracker.apply(gate)
    links = {}
    for qubit, (opening, closing) in tosses.items():
        flips = opening[2:-1], closing[1:-2]
        first, second = ({gates[at].qubits[0]: read[at] for at in each} for each in flips)
        if first.keys() == second.keys() and len(first) == len(flips[0]) == len(flips[1]):
            spans = range(opening[0], opening[-1] + 1), range(closing[0], closing[-1] + 1)
            links[qubit] = _Link(spans, set(first), {q for q in first if first[q] == second[q]})
    return links


def _letter(gate: Gate, qubit: int) -> str:
    """What a gate is to this qubit: `c` as a control, `f` as a target, `d` for T†, `z` diagonal."""
    if gate.name == "cx":
        return "f" if qubit == gate.qubits[1] else "c"
    if gate.name in PHASE_GATES or gate.name in ("p", "rz"):
        angle = PHASE_GATES.get(gate.name, gate.angle)
        return {math.pi / 4: "t", -math.pi / 4: "d"}.get(angle, "z")
    return {"h": "h", "x": "x", "cz": "z"}.get(gate.name, "?")
