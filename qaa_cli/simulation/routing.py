"""Swapping qubits along a line so that each pair of them meets in turn."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.simulation.errors import TooLargeError

_LOOKAHEAD = 24


class Move(NamedTuple):
    site: int  # and the next one
    pair: int | None  # which pair meets there; None for a swap
    flipped: bool = False  # the pair's first qubit is on the second site


class Route(NamedTuple):
    first: list[int]  # the qubit on each site at the start
    moves: list[Move]
    last: list[int]


def home_order(pairs: Sequence[tuple[int, int]], width: int, data: Sequence[int]) -> list[int]:
    """The data in order of significance, and each ancilla amid the qubits that it meets."""
    partners: defaultdict[int, list[int]] = defaultdict(list)
    for a, b in pairs:
        partners[a].append(b)
        partners[b].append(a)
    place = {qubit: float(i) for i, qubit in enumerate(data)}
    front = list(data)
    while front:
        front = sorted({other for qubit in front for other in partners[qubit]} - place.keys())
        place |= {q: median(place[p] for p in partners[q] if p in place) + 0.25 for q in front}
    since = {qubit: i for i, qubit in enumerate(partners)}
    return sorted(range(width), key=lambda qubit: (place.get(qubit, math.inf), since.get(qubit, 0)))


def route(pairs: Sequence[tuple[int, int]], home: list[int], *, go_home: bool = False) -> Route:
    """Of two qubits that are apart, move the one that leaves the next pairs closer."""
    order = list(home)
    site, rank = ({qubit: i for i, qubit in enumerate(home)} for _ in range(2))
    moves: list[Move] = []
    away: set[int] = set()

    def move(source: int, goal: int) -> None:
        for at in range(source, goal) if source < goal else range(source - 1, goal - 1, -1):
            order[at], order[at + 1] = order[at + 1], order[at]
            site[order[at]], site[order[at + 1]] = at, at + 1
            moves.append(Move(at, None))
        if len(moves) > limits.MPS_WORK:
            raise TooLargeError("the circuit is too long to simulate at this width")

    for index, (a, b) in enumerate(pairs):
        soon = pairs[index : index + _LOOKAHEAD]
        for qubit in sorted(away.difference(*soon)) if away else ():
            away.remove(qubit)
            others = [q for q in order if q != qubit]
            later = (i for i, q in enumerate(others) if q not in away and rank[q] > rank[qubit])
            move(site[qubit], next(later, len(others)))
        low, high = sorted((site[a], site[b]))
        if high - low > 1:
            coming = [(site[p], site[q]) for p, q in soon[1:]]
            # A qubit that is at home has to come back as well.
            options = [(low, high - 1), (high, low + 1)]
            back = [(high - low) * (go_home and order[at] not in away) for at in (low, high)]
            costs = [
                _strain(coming, *option) + extra
                for option, extra in zip(options, back, strict=True)
            ]
            source, goal = options[costs[1] < costs[0]]
            if go_home:
                away.add(order[source])
            move(source, goal)
        moves.append(Move(min(site[a], site[b]), index, site[a] > site[b]))
    return Route(home, moves, order)


def _strain(coming: list[tuple[int, int]], source: int, goal: int) -> float:
    """How far apart the coming pairs are, once the qubit on `source` has moved to `goal`."""
    low, high, step = (source, goal, -1) if source < goal else (goal, source, 1)
    total, weight = 0.0, 1.0
    for p, q in coming:
        p = goal if p == source else p + step if low <= p <= high else p
        q = goal if q == source else q + step if low <= q <= high else q
        total += weight * abs(p - q)
        weight *= 0.9
    return total
