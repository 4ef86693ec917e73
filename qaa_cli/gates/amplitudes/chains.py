"""Cascades of which a reflection need test only the first link. The construction is ours.

A link is tossed if the link before it is set, and a second toss undoes that. On runs that fail, the
second tosses leave the links in any state. Now toss each link only if its two neighbours differ.
That changes no run that succeeds, since the next link is then 0 at both tosses. But a link can no
longer be cleared while the next one is set. So, forward and backward, links that start in 0 end as
some 1s and then only 0s, and all are 0 if the first is. The further control is the link's guard.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import PHASE_GATES
from qaa_cli.circuit.cost import eighth_turns
from qaa_cli.circuit.tracking import Tracker

# A link's gates, in the letters of `_letter`. Between its tosses they are diagonal, or flips
# between two Hadamards. The outermost of those may have cancelled with the tosses' own.
_LINK = re.compile(r"c*(htf+d)(?:[fx]|h[cztd]*h)*(tf+dh)c*")


class _Link(NamedTuple):
    tosses: tuple[list[int], list[int]]  # the places of their gates
    reads: dict[int, tuple[int, int]]  # for each control, where the two tosses read it
    steady: set[int]  # those controls that hold the same value at both tosses

    def is_tossed_at(self, places: tuple[int, int]) -> bool:
        """Whether both places lie between its tosses."""
        return self.tosses[0][-1] < places[0] and places[1] < self.tosses[1][0]

    def is_idle_at(self, places: tuple[int, int]) -> bool:
        """Whether one place lies before its first toss, and the other after its second."""
        return places[0] < self.tosses[0][0] and self.tosses[1][-1] < places[1]


def guarded(gates: Sequence[Gate], flags: Collection[int]) -> list[Gate]:
    """The gates with a guard for each link among `flags`, which must start and succeed in 0."""
    links = _links(gates, flags)
    before, _ = _chains(links)
    added: dict[int, list[Gate]] = {}
    for following, link in before.items():
        if link in before and links[link].is_tossed_at(links[following].reads[link]):
            places = links[link].reads[before[link]]
            if links[following].is_idle_at(places):
                added |= {at: [gates[at]._replace(qubits=(following, link))] for at in places}
    return [each for at, gate in enumerate(gates) for each in (*added.get(at, ()), gate)]


def unguarded(gates: Sequence[Gate], flags: Collection[int]) -> list[Gate]:
    """The gates without their guards. They do the same where `flags` start and end in 0."""
    links = _links(gates, flags)
    before, guards = _chains(links)
    dropped = {at for guard in guards for at in links[before[guard]].reads[guard]}
    return [gate for at, gate in enumerate(gates) if at not in dropped]


def implied(gates: Sequence[Gate], flags: Collection[int]) -> set[int]:
    """The guards. If `flags` start in 0, these end in 0 wherever the others do, backward too."""
    return _chains(_links(gates, flags))[1]


def _chains(links: dict[int, _Link]) -> tuple[dict[int, int], set[int]]:
    """For each link the qubit before it, and the links that guard the one before them."""
    before: dict[int, int] = {}
    guards: set[int] = set()
    for qubit, link in sorted(links.items(), key=lambda item: -item[1].tosses[0][-1]):
        after = {
            control
            for control, places in link.reads.items()
            if before.get(control) == qubit
            and links[control].is_idle_at(places)
            and link.is_tossed_at(links[control].reads[qubit])
        }
        others = link.reads.keys() - after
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
    tracker, held = Tracker(max(wires) + 1, ()), []
    for gate in gates:
        held.append(tracker.values[gate.qubits[0]] if gate.qubits else 0)
        tracker.apply(gate)
    links = {}
    for qubit, (opening, closing) in tosses.items():
        flips = opening[2:-1], closing[1:-2]
        first, second = ({gates[at].qubits[0]: at for at in each} for each in flips)
        if first.keys() == second.keys() and len(first) == len(flips[0]) == len(flips[1]):
            reads = {control: (first[control], second[control]) for control in first}
            steady = {control for control in first if held[first[control]] == held[second[control]]}
            links[qubit] = _Link((opening, closing), reads, steady)
    return links


def _letter(gate: Gate, qubit: int) -> str:
    """What a gate is to this qubit: `c` as a control, `f` as a target, `d` for T†, `z` diagonal."""
    if gate.name == "cx":
        return "f" if qubit == gate.qubits[1] else "c"
    if gate.name in PHASE_GATES or gate.name in ("p", "rz"):
        turns = eighth_turns(PHASE_GATES.get(gate.name, gate.angle)) or 0
        return {1: "t", 7: "d"}.get(turns % 8, "z")
    return {"h": "h", "x": "x", "cz": "z"}.get(gate.name, "?")
