"""A sum over paths applied to a whole vector, one bit of the data after another.

An adder of a random distance to the data has too many paths to follow. But only a few nodes, such
as the carries, join its low bits to its high ones. So the factors are cut into a slice for each
bit, where the fewest nodes cross. Each slice is one small table, which takes that bit of the vector
in and gives it out. Nothing is truncated. The method is ours.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import product

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.logic import evaluate
from qaa_cli.simulation.paths.path_sum import (
    FreeBit,
    NodeFunction,
    PathSum,
    Term,
    backward_paths,
    matrix_paths,
    state_paths,
)
from qaa_cli.simulation.paths.stages import PATHS_OF_ONE, Stages
from qaa_cli.simulation.statevector import QUICK_WORK, Schedule
from qaa_cli.simulation.steps import GateStep, renamed

_WIDEST_TABLE = 24  # nodes; such a table takes 0.27 GB
_MOST_TERMS = 1_500  # cutting more would take longer than giving up should
_TOO_ENTANGLED = "the state is too entangled to simulate, even along its paths"

_Table = tuple[list[int], Array]  # its nodes, and an axis for each


def run_contracted(schedule: Schedule, vectors: Array) -> Array:
    """What `Schedule.run` gives. A state is first run up to a point where only its data is live."""
    steps, outputs = schedule.steps, schedule.outputs
    if schedule.inputs:
        network = _Network(*matrix_paths(steps, schedule.inputs, outputs))
        return np.column_stack([network.apply(vector) * schedule.factor for vector in vectors.T])
    steps, outputs = renamed(steps, outputs, scratch_too=True)
    steps = list(_as_needed(steps, outputs))
    live: set[int] = set()
    for at, step in enumerate(steps):
        if not live and step.target not in outputs:
            try:
                network = _Network(*matrix_paths(steps[at:], outputs, outputs))
            except TooLargeError:
                pass
            else:
                return network.apply(_state(steps[:at], outputs))[:, None] * schedule.factor
        if step.release:
            live.discard(step.target)
        elif step.target not in outputs:
            live.add(step.target)
    raise TooLargeError(_TOO_ENTANGLED)


def _as_needed(steps: Sequence[GateStep], data: Sequence[int]) -> Iterator[GateStep]:
    """The same circuit, in which ancillas are prepared only once the data is to meet them."""
    joined, waiting = set(data), []
    for step in steps:
        waiting.append(step)
        if joined.isdisjoint(step.qubits):
            continue
        needed, due, rest = set(step.qubits), [], []
        for each in reversed(waiting):
            if needed.isdisjoint(each.qubits):
                rest.append(each)
            else:
                needed.update(each.qubits)
                due.append(each)
        yield from reversed(due)
        joined, waiting = joined | needed, rest[::-1]
    yield from waiting


def _state(steps: Sequence[GateStep], data: Sequence[int]) -> Array:
    if (narrow := Schedule.of(steps, [], data)).work <= QUICK_WORK:
        return narrow.run(np.ones((1, 1)))[:, 0]
    indices = np.arange(2 ** len(data))
    try:
        stages = Stages(backward_paths(steps, data, {}))
        stages.sum(indices[len(indices) // 2 :][:1], PATHS_OF_ONE)
    except TooLargeError:
        stages = Stages(state_paths(steps, data, {}))
    return np.concatenate([part.amplitudes for part in stages.batches(indices)])


class _Network:
    def __init__(self, paths: PathSum, outputs: Sequence[int]) -> None:
        if len(paths.terms) > _MOST_TERMS:
            raise TooLargeError(_TOO_ENTANGLED)
        self._inputs = [bit >> 1 for bit in paths.index]
        self._outputs = [bit >> 1 for bit in outputs]
        rest = [_table(term) for term in [*paths.terms, *map(FreeBit, self._inputs)]]
        self._slices: list[tuple[_Table, set[int]]] = []  # each with the nodes needed after it
        held = set(self._inputs)
        for side in _low_sides([nodes for nodes, _ in rest], self._inputs, self._outputs):
            own = [table for table in rest if not side.isdisjoint(table[0])]
            rest = [table for table in rest if side.isdisjoint(table[0])]
            needed = {*self._outputs, *(node for nodes, _ in rest for node in nodes)}
            table = _summed(own, needed | held)
            held = (held | set(table[0])) & needed
            if len(held) > _WIDEST_TABLE:
                raise TooLargeError(_TOO_ENTANGLED)
            self._slices.append((table, needed))
        # What is left reads no node, such as a phase on a qubit that is always set.
        self._constant = paths.constant * np.prod([entry for _, entry in rest])

    def apply(self, vector: Array) -> Array:
        # An array's last axis is the lowest bit.
        held = self._inputs[::-1], vector.reshape([2] * len(self._inputs))
        for table, needed in self._slices:
            held = _product(held, table, needed)
        return _grouped(held, self._outputs[::-1]) * self._constant


def _low_sides(
    scopes: list[list[int]], inputs: list[int], outputs: list[int]
) -> Iterator[set[int]]:
    """For each bit, the nodes that lie below a smallest cut between it and the higher bits."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, maximum_flow

    size = max(outputs) + 1
    source, sink, uncut = 2 * size, 2 * size + 1, size
    # A node is entered at its own number and left at `size` more, with room for one unit between.
    room = np.zeros((sink + 1, sink + 1), np.int32)
    room[range(size), range(size, source)] = 1
    for scope in filter(None, scopes):
        room[np.ix_(np.add(scope, size), np.array(scope))] = uncut
    room[inputs + outputs, sink] = uncut
    for bit in list(zip(inputs, outputs, strict=True))[:-1]:
        room[bit, sink], room[source, np.add(bit, size)] = 0, uncut
        graph = csr_array(room)
        left = (graph - maximum_flow(graph, source, sink).flow) > 0
        yield {at - size for at in breadth_first_order(left, source)[0].tolist()}
    yield set(range(size))


def _table(term: Term) -> _Table:
    if isinstance(term, FreeBit):
        return [term.node], np.ones(2)
    own = [term.node] if isinstance(term, NodeFunction) else []
    nodes = sorted({*own, *(literal >> 1 for literal in term.reads)} - {0})
    entries = []
    for case in product((0, 1), repeat=len(nodes)):
        value = dict(zip(nodes, case, strict=True))
        bits = [value.get(literal >> 1, 0) ^ literal & 1 for literal in term.reads]
        if isinstance(term, NodeFunction):
            entries.append(complex(value[term.node] == bits[0] ^ evaluate(term.ands, bits[1:], 1)))
        else:
            entries.append(term.table[sum(bit << i for i, bit in enumerate(bits))])
    return nodes, np.reshape(entries, [2] * len(nodes))


def _summed(tables: list[_Table], kept: set[int]) -> _Table:
    """The product, summed over the other nodes. The node with the fewest neighbours goes first."""
    while True:
        near: dict[int, set[int]] = {}
        for nodes, _ in tables:
            for node in set(nodes) - kept:
                near.setdefault(node, set()).update(nodes)
        node = min(near, key=lambda node: len(near[node]), default=0)
        joining = [table for table in tables if node in table[0] or not near]
        tables = [table for table in tables if node not in table[0]]
        everything = {each for nodes, _ in joining for each in nodes}
        if len(everything) > _WIDEST_TABLE:
            raise TooLargeError(_TOO_ENTANGLED)
        joined: _Table = [], np.ones(())
        for table in joining:
            joined = _product(joined, table, everything)
        if not near:
            return joined
        tables.append(_product(joined, ([node], np.ones(2)), everything - {node}))


def _product(first: _Table, second: _Table, kept: Container[int]) -> _Table:
    """The product, summed over those nodes of both that are not kept."""
    shared = [node for node in first[0] if node in second[0] and node in kept]
    summed = [node for node in first[0] if node in second[0] and node not in kept]
    rows = [node for node in first[0] if node not in second[0]]
    columns = [node for node in second[0] if node not in first[0]]
    entries = _grouped(first, shared, rows, summed) @ _grouped(second, shared, summed, columns)
    nodes = [*shared, *rows, *columns]
    return nodes, entries.reshape([2] * len(nodes))


def _grouped(table: _Table, *groups: list[int]) -> Array:
    """The entries with one axis for each group of nodes."""
    order = [table[0].index(node) for group in groups for node in group]
    return table[1].transpose(order).reshape([2 ** len(group) for group in groups])
