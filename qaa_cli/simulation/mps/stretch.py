"""The unitaries of one call to Aer's MPS, and the work that they take."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer
from qaa_cli.simulation.statevector import gather
from qaa_cli.simulation.steps import Multiplexer

# A step's unitary and the sites of its qubits, or None and the two sites of a swap
Action = tuple[Multiplexer | None, tuple[int, ...]]

_SWAP = np.eye(4, dtype=complex)[[0, 2, 1, 3]]


@dataclass(eq=False, slots=True)
class _Merged:
    """Actions that go to Aer as one unitary, on the sites from `start` up to `stop`."""

    start: int
    stop: int
    actions: list[Action]


class Stretch:
    """Unitaries on neighbouring sites, with the most that they could make of each bond."""

    def __init__(self, bonds: list[int]) -> None:
        self._bounds, self.worst_work = list(bonds), 0.0
        self._links: list[_Merged] = []
        self._latest: list[_Merged | None] = [None] * len(bonds)  # for each site

    def add(self, unitary: Multiplexer | None, sites: tuple[int, ...]) -> None:
        """Add an action to the link that already spans its sites, or else to a new link.

        A new link takes in those that lie within it, if nothing has followed them.
        """
        bounds, start, size = self._bounds, min(sites), len(sites)
        stop, latest = start + size, self._latest
        link = latest[start]
        if not (link and latest[start:stop].count(link) == size):
            actions: list[Action] = []
            for inner in dict.fromkeys(latest[start:stop]):
                is_inside = inner and start <= inner.start and inner.stop <= stop
                if inner and is_inside and set(latest[inner.start : inner.stop]) == {inner}:
                    actions, inner.actions = actions + inner.actions, []
            link = _Merged(start, stop, actions)
            self._links.append(link)
            latest[start:stop] = [link] * size
            self.worst_work += _work(bounds[start], bounds[stop], size)
        link.actions.append((unitary, sites))
        growth = 2 if unitary and size == 2 else 4  # the operator's Schmidt rank, at most
        for i in range(1, size):
            left, right = bounds[start] << i, bounds[stop] << (size - i)
            bounds[start + i] = min(growth * bounds[start + i], left, right)

    def work(self, bonds: Sequence[int]) -> float:
        """In units of a two-qubit unitary between bonds of 1."""
        links = (link for link in self._links if link.actions)
        return sum(_work(bonds[k.start], bonds[k.stop], k.stop - k.start) for k in links)

    def instructions(self) -> Iterator[Any]:
        for link in self._links:
            if link.actions:
                yield _instruction(range(link.start, link.stop), *link.actions)


def _work(left: int, right: int, size: int) -> float:
    """A fixed cost, and that of Aer's SVD between these bonds. Each further site triples both."""
    if size == 1:
        return 0.5
    return float((1 + left * right * min(left, right) / 400) * 3 ** (size - 2))


@lru_cache(maxsize=2**14)
def _instruction(sites: range, *actions: Action) -> Any:
    product = np.eye(2 ** len(sites), dtype=complex)
    for unitary, on in actions:
        product = _matrix(unitary, tuple([site - sites.start for site in on]), len(sites)) @ product
    return aer.instruction(product, sites)


@lru_cache(maxsize=2**12)
def _matrix(unitary: Multiplexer | None, offsets: tuple[int, ...], size: int) -> Array:
    """An action as a matrix on `size` sites."""
    own = unitary.dense if unitary else _SWAP
    order = [*offsets, *(site for site in range(size) if site not in offsets)]
    local = gather(np.arange(2**size), order)
    return np.asarray(np.kron(np.eye(2**size // len(own)), own)[np.ix_(local, local)])
