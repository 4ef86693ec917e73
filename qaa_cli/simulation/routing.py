"""Swapping qubits along a line, so that the qubits of each step are neighbours when it acts."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

Group = tuple[int, ...]  # the qubits of one step

LOOKAHEAD = 24  # steps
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


class Router:
    """Moves the qubits in `order`, and gives each swap as the first of its two sites.

    Without `ranks`, qubits stay where their last step left them, which takes few swaps. With them,
    qubits go home again, which keeps the bits of two numbers side by side and so their bonds small.
    """

    def __init__(self, order: list[int], ranks: Mapping[int, int] | None) -> None:
        self.order, self.ranks = order, ranks
        self._away: set[int] = set()

    def site_for(self, qubit: int, coming: Sequence[Group]) -> int:
        """Where a new qubit should join the line."""
        if self.ranks is not None:
            return self._home(qubit, self.order)
        for group in coming:
            if qubit in group and (
                sites := [self.order.index(q) for q in group if q in self.order]
            ):
                return max(sites) + 1
        return len(self.order)

    def _home(self, qubit: int, others: list[int]) -> int:
        ranks = self.ranks or {}
        later = (
            site
            for site, other in enumerate(others)
            if other not in self._away and ranks.get(other, -1) > ranks[qubit]
        )
        return next(later, len(others))

    def forget(self, qubit: int) -> None:
        self.order.remove(qubit)
        self._away.discard(qubit)

    def gather(self, coming: Sequence[Group]) -> Iterator[int]:
        """Make neighbours of the first group's qubits, around the one that suits the rest best."""
        order = self.order
        for qubit in sorted(self._away.difference(*coming)) if self._away else ():
            self._away.remove(qubit)
            yield from self._move(qubit, self._home(qubit, [q for q in order if q != qubit]))
        sites = sorted(map(order.index, coming[0]))
        if sites[-1] - sites[0] < len(sites):
            return
        qubits = [order[site] for site in sites]
        starts = dict.fromkeys(site - i for i, site in enumerate(sites))
        start = min(starts, key=lambda start: self._cost(qubits, sites, start, coming[1:]))
        if self.ranks is not None:
            self._away.update(qubit for i, qubit in enumerate(qubits) if sites[i] != start + i)
        # The nearest qubits move first, so that none has to pass another.
        for i in reversed(range(len(sites))):
            if sites[i] < start + i:
                yield from self._move(qubits[i], start + i)
        for i in range(len(sites)):
            if sites[i] > start + i:
                yield from self._move(qubits[i], start + i)

    def _move(self, qubit: int, goal: int) -> Iterator[int]:
        order, source = self.order, self.order.index(qubit)
        for site in range(source, goal) if source < goal else range(source - 1, goal - 1, -1):
            order[site], order[site + 1] = order[site + 1], order[site]
            yield site

    def _cost(
        self, qubits: list[int], sites: list[int], start: int, coming: Sequence[Group]
    ) -> float:
        """The swaps to gather `qubits` from `start` on, and how far apart that leaves the rest."""
        total = 0.0
        for i, (qubit, site) in enumerate(zip(qubits, sites, strict=True)):
            must_return = self.ranks is not None and qubit not in self._away
            total += abs(site - start - i) * (1 + must_return)
        order = [qubit for qubit in self.order if qubit not in qubits]
        order[start:start] = qubits
        site_of, weight = dict(zip(order, range(len(order)), strict=True)), 1.0
        for group in coming:
            if len(group) > 1 and (found := [site_of[q] for q in group if q in site_of]):
                total += weight * (max(found) - min(found))
                weight *= _DISCOUNT
        return total
