"""Working out a sum over paths, for many basis states at once.

The free bits are taken one at a time, each in a stage. After a stage, paths that agree in every
node that is still to be read have the same future, so they go on as one. An adder of random bits
then keeps only its carries, and all the inputs that lead to one entry of a table share its lookup.
Within a stage a node is an integer with a bit for each path.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.logic import StateWeights, evaluate, pack, unpack
from qaa_cli.simulation.paths.path_sum import FreeBit, NodeFunction, PathFactor, PathSum
from qaa_cli.simulation.sparse import WORD_BITS, SparseState, unique_keys

# What one path takes in a stage: to be merged, and for each term of the stage.
_SECONDS_TO_MERGE, _SECONDS_PER_TERM = 1.5e-7, 1e-10
PATHS_OF_ONE = 2**17  # over all stages; a circuit with more for one input suits other engines
_PATHS_AT_ONCE = 2**22  # the same for a batch, whose inputs share more the larger it is: 0.2 GB
_FIRST_BATCH = _PATHS_AT_ONCE // PATHS_OF_ONE
_SECONDS_FOR_TRIAL = 0.2  # a longer trial reaches larger batches, and so a truer estimate


class _SumStage(NamedTuple):
    free_bit: int | None  # the first stage has none
    # Each term comes with the nodes that it is the last to read.
    terms: list[tuple[PathFactor | NodeFunction, list[int]]]


class Summed(NamedTuple):
    amplitudes: Array
    bulk: float  # the most that the sizes of one amplitude's paths add up to, which sets rounding
    paths: int  # over all stages
    seconds: float  # an estimate that is the same on every machine


class Stages:
    def __init__(self, paths: PathSum) -> None:
        self._paths, self._stages = paths, _stages(paths)
        self._reads = [
            {literal >> 1 for term, _ in stage.terms for literal in term.reads}
            for stage in self._stages
        ]
        self._last_read = {node: i for i, nodes in enumerate(self._reads) for node in nodes}

    def sum(self, indices: Array, most_paths: int) -> Summed:
        """The amplitude for each of `indices`."""
        wires = {
            literal >> 1: pack(((indices >> i) ^ literal) & 1)
            for i, literal in enumerate(self._paths.index)
        }
        front, links, total, seconds = _Front(len(indices)), [], 0, 0.0
        for number, stage in enumerate(self._stages):
            before = front.count
            if stage.free_bit is not None:
                front.double()
                wires = front.wires(self._reads[number])
                wires[stage.free_bit] = ((1 << before) - 1) << before  # 1 in the second copy
            total += front.count * len(front.keys)
            seconds += front.count * (_SECONDS_TO_MERGE + _SECONDS_PER_TERM * len(stage.terms))
            if total > most_paths:
                raise TooLargeError("the state is too entangled to simulate, even along its paths")
            weights = _apply(stage, wires, front.count)
            known = {*front.places, *wires}
            needed = {node for node in known if self._last_read.get(node, 0) > number}
            successors = front.advance(wires, needed, weights != 0)
            if not front.count:
                return Summed(np.zeros(len(indices), complex), 0.0, total, seconds)
            links.append((weights.reshape(-1, before), successors.reshape(-1, before)))

        futures = np.full(front.count, self._paths.constant, complex)
        sizes = np.abs(futures)
        for weights, successors in reversed(links):
            futures = (weights * futures[successors]).sum(axis=0)
            sizes = (np.abs(weights) * sizes[successors]).sum(axis=0)
        return Summed(futures, float(sizes.max()), total, seconds)

    def batches(self, indices: Array) -> Iterator[Summed]:
        """The sums for these inputs, in batches that grow as far as memory allows."""
        done, length = 0, _FIRST_BATCH
        while done < len(indices):
            try:
                part = self.sum(indices[done : done + length], _PATHS_AT_ONCE)
            except TooLargeError:
                if length <= _FIRST_BATCH:
                    raise
                length //= 2
                continue
            yield part
            done += length
            if 3 * part.paths < _PATHS_AT_ONCE:
                length *= 2

    def seconds_each(self, indices: Array) -> float:
        """The time that an input takes, in the largest batch that a short trial gets to."""
        rates, spent = [], 0.0
        for part in self.batches(indices):
            rates.append(part.seconds / len(part.amplitudes))
            spent += part.seconds
            if spent > _SECONDS_FOR_TRIAL:
                break
        return min(rates)


class _Front:
    """The paths between two stages. Each column of `keys` has one path's nodes, in `places`."""

    def __init__(self, count: int) -> None:
        self.keys = np.zeros((1, count), np.int64)
        self.places: dict[int, int] = {}

    @property
    def count(self) -> int:
        return int(self.keys.shape[1])

    def double(self) -> None:
        self.keys = np.tile(self.keys, 2)

    def wires(self, nodes: set[int]) -> dict[int, int]:
        held = nodes & self.places.keys()
        return {node: pack(SparseState.bit(self.keys, self.places[node])) for node in held}

    def advance(self, wires: dict[int, int], needed: set[int], alive: Array) -> Array:
        """Keep the `needed` nodes of the paths that are `alive`. Returns what each goes on as."""
        finished = self.places.keys() - needed
        for node in finished:
            word, bit = divmod(self.places.pop(node), WORD_BITS)
            self.keys[word] &= ~(1 << bit)
        if (missing := len(needed) // WORD_BITS + 1 - len(self.keys)) > 0:
            self.keys = np.pad(self.keys, ((0, missing), (0, 0)))
        vacant = sorted(set(range(len(needed))) - set(self.places.values()))
        new = needed - self.places.keys()
        for node, place in zip(new, vacant, strict=False):
            self.places[node] = place
            SparseState.flip(self.keys, place, unpack(wires[node], self.count))
        successors = np.zeros(self.count, np.int64)
        self.keys = self.keys[:, alive]
        if finished or len(new) == len(needed):
            self.keys, successors[alive] = unique_keys(self.keys)
        else:  # the paths still differ as they did
            successors[alive] = np.arange(self.count)
        return successors


def _stages(paths: PathSum) -> list[_SumStage]:
    """Put each factor in the first stage that has its nodes, so that they can be dropped soon.

    A function that serves several stages stays where the circuit has it. Brought forward, all the
    products of a table's address bits would be held at once.
    """
    free_bits = [term.node for term in paths.terms if isinstance(term, FreeBit)]
    first = {node: stage for stage, node in enumerate(free_bits, 1)}

    def ready(term: PathFactor | NodeFunction, stage_of: dict[int, int]) -> int:
        return max((stage_of.get(literal >> 1, 0) for literal in term.reads), default=0)

    earliest = dict(first)
    for term in paths.terms:
        if isinstance(term, NodeFunction):
            earliest[term.node] = ready(term, earliest)
    serves: defaultdict[int, set[int]] = defaultdict(set)  # up to three stages for each node
    for term in reversed(paths.terms):
        if not isinstance(term, FreeBit):
            own = serves[term.node] if isinstance(term, NodeFunction) else {ready(term, earliest)}
            for literal in term.reads:
                if len(serves[literal >> 1]) < 3:
                    serves[literal >> 1] |= own

    stages, now = [_SumStage(node, []) for node in (None, *free_bits)], 0
    for term in paths.terms:
        if isinstance(term, FreeBit):
            now += 1
        elif isinstance(term, PathFactor):
            stages[ready(term, first)].terms.append((term, []))
        elif served := serves[term.node]:
            wanted = now if len(served) > 2 else min(now, *served)
            first[term.node] = max(ready(term, first), wanted)
            stages[first[term.node]].terms.append((term, []))
    last = {
        literal >> 1: dropped
        for stage in stages
        for term, dropped in stage.terms
        for literal in term.reads
    }
    for node, dropped in last.items():
        dropped.append(node)
    return stages


def _apply(stage: _SumStage, wires: dict[int, int], count: int) -> Array:
    """Work out the stage's functions into `wires`, and return the product of its factors."""
    weights = StateWeights(count)
    ones = weights.everywhere
    for term, dropped in stage.terms:
        read = [wires.get(literal >> 1, 0) for literal in term.reads]
        read = [w ^ ones if bit & 1 else w for w, bit in zip(read, term.reads, strict=True)]
        if isinstance(term, NodeFunction):
            wires[term.node] = read[0] ^ evaluate(term.ands, read[1:], ones)
        else:
            weights.multiply(term.table, read)
        for node in dropped:
            wires.pop(node, None)
    return weights.product()
