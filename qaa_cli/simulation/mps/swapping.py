"""Swapping qubits along a line, so that the qubits of each step are neighbours when it acts."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import lru_cache
from statistics import median

Group = tuple[int, ...]  # the qubits of one step

LOOKAHEAD = 24  # steps; looking further saves swaps, and makes each choice slower
_DISCOUNT = 0.9  # each step further ahead counts this much less


def home_ranks(groups: Sequence[Group], data: Sequence[int]) -> dict[int, int]:
    """An order with the data by significance, and each ancilla amid the qubits that it meets."""
    partners: defaultdict[int, list[int]] = defaultdict(list)
    for group in groups:
        for qubit in group:
            partners[qubit] += [other for other in group if other != qubit]
    since = {qubit: i for i, qubit in enumerate(partners)}
    place = {qubit: float(i) for i, qubit in enumerate(data)}
    front = list(data)
    while front:
        front = sorted({other for qubit in front for other in partners[qubit]} - place.keys())
        place |= {q: median(place[p] for p in partners[q] if p in place) + 0.25 for q in front}
    order = sorted(
        {*partners, *data}, key=lambda qubit: (place.get(qubit, math.inf), since.get(qubit, 0))
    )
    return {qubit: rank for rank, qubit in enumerate(order)}


class Swapper:
    """Moves the qubits in `order`, and gives each swap as the first of its two sites.

    A qubit that is moved either settles where it arrives, or is away until it goes home again.
    With `ranks`, every qubit has a fixed home, which keeps the bits of two numbers side by side
    and so their bonds small. Without them, qubits settle next to those that they compute with.
    They go home only from diagonal steps, as a lookup's address does after it has passed along a
    register.
    """

    def __init__(self, order: list[int], ranks: Mapping[int, int] | None) -> None:
        self.order, self._ranks = order, ranks
        self._homes = list(order)  # the order, were every qubit at home
        self._away: set[int] = set()

    def add(self, qubit: int, coming: Sequence[Group], unused: Container[int]) -> int:
        """Let a new qubit join the line, and return its site.

        With no fixed home, it queues behind its first partner and the `unused` qubits there.
        """
        homes, ranks = self._homes, self._ranks
        if ranks is not None:
            later = (i for i, other in enumerate(homes) if ranks.get(other, -1) > ranks[qubit])
        else:
            groups = (set(group).intersection(homes) for group in coming if qubit in group)
            partner = next((max(map(homes.index, each)) for each in groups if each), len(homes))
            later = (i for i in range(partner + 1, len(homes)) if homes[i] not in unused)
        homes.insert(next(later, len(homes)), qubit)
        site = self._place(qubit, homes, self.order)
        self.order.insert(site, qubit)
        return site

    def remove(self, qubit: int) -> None:
        self.order.remove(qubit)
        self._homes.remove(qubit)
        self._away.discard(qubit)

    def _place(self, qubit: int, source: list[int], goal: list[int]) -> int:
        """The place in `goal` that follows the same qubit at home as it follows in `source`."""
        at = source.index(qubit) - 1
        while source[at] in self._away:  # the first qubit never leaves
            at -= 1
        place = goal.index(source[at]) + 1
        return place - 1 if qubit in goal[:place] else place

    def gather(self, coming: Sequence[Group], *, diagonal: bool) -> Iterator[int]:
        """Make neighbours of the first group's qubits, around the one that suits the rest best."""
        order, group = self.order, coming[0]
        settles = self._ranks is None and not diagonal
        if self._away:
            due = self._away.difference(*coming)
            if settles:
                due |= self._away.intersection(group)
            for qubit in sorted(due):
                yield from self._move(qubit, self._place(qubit, self._homes, order))
                self._away.remove(qubit)
        sites = sorted(map(order.index, group))
        if sites[-1] - sites[0] < len(sites):
            return
        qubits = [order[site] for site in sites]
        trips = tuple([1 if settles or qubit in self._away else 2 for qubit in qubits])
        start = _best_start(tuple(order), tuple(sites), trips, tuple(coming[1:]))
        # The nearest qubits move first, so that none has to pass another.
        movers = [i for i in reversed(range(len(sites))) if sites[i] < start + i]
        movers += [i for i in range(len(sites)) if sites[i] > start + i]
        for i in movers:
            yield from self._move(qubits[i], start + i)
            if settles:
                place = self._place(qubits[i], order, self._homes)
                self._homes.remove(qubits[i])
                self._homes.insert(place, qubits[i])
            else:
                self._away.add(qubits[i])

    def _move(self, qubit: int, goal: int) -> Iterator[int]:
        order, source = self.order, self.order.index(qubit)
        for site in range(source, goal) if source < goal else range(source - 1, goal - 1, -1):
            order[site], order[site + 1] = order[site + 1], order[site]
            yield site


@lru_cache(maxsize=2**13)  # one input after another often takes the same steps
def _best_start(order: Group, sites: Group, trips: Group, coming: tuple[Group, ...]) -> int:
    """Where to gather the qubits on `sites`: few swaps now, and close to their coming partners."""
    gathered = {order[site] for site in sites}
    pulls, weight = [], 1.0
    for group in coming:
        if len(group) > 1:
            if not gathered.isdisjoint(group):
                others = [order.index(q) for q in group if q not in gathered and q in order]
                pulls += [(site, weight / len(others)) for site in others]
            weight *= _DISCOUNT

    def cost(start: int) -> float:
        middle = start + (len(sites) - 1) / 2
        swaps = sum([abs(site - start - i) * trips[i] for i, site in enumerate(sites)])
        return swaps + sum([abs(site - middle) * pull for site, pull in pulls])

    return min((site - i for i, site in enumerate(sites)), key=cost)
