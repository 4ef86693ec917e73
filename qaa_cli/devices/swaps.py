"""A beam search for swaps, which prices each by the CX that it really adds. The search is ours.

Sabre counts swaps. But a swap that follows a CX on the same pair adds one CX and not three, and a
swap with a qubit in 0 takes two. A CX may also reach over one qubit, in four CX and with no swap.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import rustworkx

# A gate that is k steps ahead counts this many CX for each swap that it would need now. Looking
# further is slower, and gains little.
_AHEAD = [1.5 * 0.8**k for k in range(10)]
_HOMING = 0.95  # the same decay for the way home, which takes longer to prepare for


class PairRun(NamedTuple):
    """A run of gates on two qubits."""

    pair: tuple[int, ...]
    cx: int
    cx_to_swap: int  # what a swap right after it adds


class Plan(NamedTuple):
    """Where each qubit starts and ends, and the swaps of places before each step and at the end."""

    cx: int  # about how many the routing adds
    starts: tuple[int, ...]
    ends: tuple[int, ...]  # before any swaps home
    swaps: list[list[tuple[int, int]]]


class _Partial(NamedTuple):
    cx: int
    places: tuple[int, ...]
    disturbed: int  # a bit for each qubit whose last step can no longer take a swap in
    trail: Any  # the last swap, as (step, places, the trail before it)


@dataclass
class SwapSearch:
    """Routes on a connected graph that has one place for each qubit."""

    graph: Any
    zeros: frozenset[int]  # the qubits that start in 0
    returning: Sequence[int]  # those that must end where they start

    def __post_init__(self) -> None:
        self.paths = {
            start: {end: list(path) for end, path in paths.items()}
            for start, paths in rustworkx.all_pairs_dijkstra_shortest_paths(
                self.graph, lambda _: 1.0
            ).items()
        }
        self.distances = rustworkx.distance_matrix(self.graph).tolist()

    def run(
        self, steps: Sequence[PairRun], starts: tuple[int, ...], beam: int, *, returns: bool = True
    ) -> Plan:
        """The best plan that is found by keeping `beam` layouts after each step."""
        ways, latest = [_Partial(0, starts, 0, None)], dict[int, PairRun]()
        for at, step in enumerate(steps):
            found: dict[tuple[int, ...], _Partial] = {}
            latest_pair = sum(1 << qubit for qubit in step.pair)
            for way in ways:
                for new in self._ways_through(way, at, step, latest):
                    if step.cx_to_swap < 0 and not new.disturbed & latest_pair:
                        ends = (new.places[step.pair[0]], new.places[step.pair[1]])
                        new = self._swapped(new, at + 1, ends, dict.fromkeys(step.pair, step))
                    if new.places not in found or new.cx < found[new.places].cx:
                        found[new.places] = new
            latest.update(dict.fromkeys(step.pair, step))
            ways = list(found.values())
            if len(ways) > beam:
                ahead = list(zip(_AHEAD, steps[at + 1 : at + 1 + len(_AHEAD)], strict=False))
                homing = 2 * _HOMING ** (len(steps) - at) if returns else 0.0
                ways.sort(key=lambda way: self._outlook(way, ahead, homing, starts))
                del ways[beam:]
        parting = [way.places for way in ways]
        for at, way in enumerate(ways if returns else ()):
            for ends in self.swaps_home(starts, way.places):
                ways[at] = self._swapped(ways[at], len(steps), ends, latest)
        best, ends_at = min(zip(ways, parting, strict=True), key=lambda each: each[0].cx)
        swaps: list[list[tuple[int, int]]] = [[] for _ in range(len(steps) + 1)]
        trail = best.trail
        while trail:
            at, ends, trail = trail
            swaps[at].insert(0, ends)
        return Plan(best.cx, starts, ends_at, swaps)

    def swaps_home(self, starts: Sequence[int], places: Sequence[int]) -> list[tuple[int, int]]:
        goals = {places[qubit]: starts[qubit] for qubit in self.returning}
        if all(at == goal for at, goal in goals.items()):
            return []
        return list(rustworkx.graph_token_swapper(self.graph, goals, trials=4, seed=0))

    def _outlook(
        self,
        way: _Partial,
        ahead: list[tuple[float, PairRun]],
        homing: float,
        starts: tuple[int, ...],
    ) -> float:
        distances, places, cx = self.distances, way.places, float(way.cx)
        for weight, ((a, b), _, _) in ahead:
            cx += weight * distances[places[a]][places[b]]
        for qubit in self.returning:
            cx += homing * distances[places[qubit]][starts[qubit]]
        return cx

    def _ways_through(
        self, way: _Partial, at: int, step: PairRun, latest: dict[int, PairRun]
    ) -> Iterator[_Partial]:
        """A step's qubits may meet anywhere on the path between them."""
        a, b = step.pair
        path, pair = self.paths[way.places[a]][way.places[b]], 1 << a | 1 << b
        if len(path) == 3 and step.cx == 1:
            between = 1 << way.places.index(path[1])
            yield _Partial(way.cx + 3, way.places, way.disturbed | pair | between, way.trail)
        for meeting in range(len(path) - 1):
            if meeting:
                way = self._swapped(way, at, (path[meeting - 1], path[meeting]), latest)
            new = way
            for ends in pairwise(path[:meeting:-1]):
                new = self._swapped(new, at, ends, latest)
            yield _Partial(new.cx, new.places, new.disturbed & ~pair, new.trail)

    def _swapped(
        self, way: _Partial, at: int, ends: tuple[int, int], latest: dict[int, PairRun]
    ) -> _Partial:
        places = list(way.places)
        a, b = places.index(ends[0]), places.index(ends[1])
        places[b], places[a] = ends
        pair = 1 << a | 1 << b
        if a in latest and latest[a] is latest.get(b) and not way.disturbed & pair:
            cx = latest[a].cx_to_swap
        else:
            fresh = (a not in latest and a in self.zeros) + (b not in latest and b in self.zeros)
            cx = (3, 2, 0)[fresh]
        return _Partial(way.cx + cx, tuple(places), way.disturbed | pair, (at, ends, way.trail))
