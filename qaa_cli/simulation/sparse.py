"""A list of the amplitudes that are not zero, for the circuits that Aer cannot hold.

Rough data beside a wide lookup or adder is too wide for a state vector and too entangled for an
MPS. Yet it has few amplitudes, since scratch qubits only copy what other qubits hold.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.logic import StateWeights, evaluate, pack, unpack
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.simulation.steps import ROUNDING, GateStep, Release

WORD_BITS = 62
WIDEST_SPARSE = 3 * WORD_BITS  # each word more makes sorting the keys slower
# An amplitude this small beside its partner, or `ROUNDING` of the largest, is taken to be 0.
_CANCELLED = 1e-13
_LONGEST_GROUP = 2048  # progress is reported, and the limits checked, between groups


def run_sparse(schedule: Schedule, vectors: Array, resolution: float) -> Array:
    """What `schedule.run` gives, worked out a column at a time and without Aer."""
    out = np.zeros((2 ** len(schedule.outputs), vectors.shape[1]), complex)
    for column, vector in zip(out.T, vectors.T, strict=True):
        indices, amplitudes = nonzero_amplitudes(schedule, vector, resolution)
        column[indices] = amplitudes
    return out


def nonzero_amplitudes(schedule: Schedule, vector: Array, resolution: float) -> tuple[Array, Array]:
    """The basis states of the outputs that one input vector leads to, and their amplitudes."""
    state = SparseState.start(schedule, vector)
    state.run(schedule.steps)
    return state.finish(schedule, resolution * float(np.linalg.norm(vector)))


@dataclass
class SparseState:
    """Basis states with their amplitudes. Each column of `keys` is one, in words of 62 bits.

    `amplitudes` has a row for each key, and a column for each of the vectors that run together.
    """

    keys: Array
    amplitudes: Array
    total: int  # the steps of the whole circuit
    done: int = 0
    work: int = 0
    most_keys: int = 0
    dropped: float = 0.0  # the sum of the lengths of all that was taken for rounding

    @classmethod
    def start(cls, schedule: Schedule, vector: Array) -> SparseState:
        indices = np.flatnonzero(vector)
        keys = np.zeros((math.ceil(schedule.width / WORD_BITS), len(indices)), np.int64)
        cls.flip_all(keys, schedule.inputs, indices)
        return cls(keys, vector[indices, None].astype(complex), len(schedule.steps))

    def finish(self, schedule: Schedule, may_drop: float) -> tuple[Array, Array]:
        if self.dropped > may_drop:
            raise TooLargeError("the circuit has angles too small for a list of amplitudes")
        return self.read(self.keys, schedule.outputs), self.amplitudes[:, 0] * schedule.factor

    @classmethod
    def flip_all(cls, keys: Array, places: Sequence[int], numbers: Array) -> None:
        """XOR a number into these places of each key, lowest bit first."""
        for i, place in enumerate(places):
            cls.flip(keys, place, numbers >> i & 1)

    @staticmethod
    def bit(keys: Array, place: int) -> Array:
        return np.asarray(keys[place // WORD_BITS] >> place % WORD_BITS & 1)

    @staticmethod
    def flip(keys: Array, place: int, where: Array | int) -> None:
        keys[place // WORD_BITS] ^= np.asarray(where, np.int64) << place % WORD_BITS

    def read(self, keys: Array, places: Sequence[int]) -> Array:
        """The number that each key holds in these places, lowest bit first."""
        numbers = np.zeros(keys.shape[1], np.int64 if len(places) < WORD_BITS else object)
        for i, place in enumerate(places):
            numbers |= self.bit(keys, place).astype(numbers.dtype, copy=False) << i
        return numbers

    def run(self, steps: Sequence[GateStep]) -> None:
        for group in _groups(steps):
            progress.report("Running the gates", self.done, self.total)
            passes = self._permute(group) if _permutes(group[0]) else self._rotate(group)
            keys, vectors = self.amplitudes.shape
            self.done += len(group)
            self.work += (passes + 4 * (vectors - 1)) * keys
            self.most_keys = max(self.most_keys, keys)
            held = max(self.keys.size, self.amplitudes.size // 2)
            if held > limits.SPARSE_AMPLITUDES or self.work > limits.SPARSE_WORK:
                raise TooLargeError("the state has too many amplitudes to list")

    def _permute(self, steps: list[GateStep]) -> int:
        """Apply classical steps, and return the number of passes over the keys that they took."""
        count, qubits = len(self.amplitudes), {qubit for step in steps for qubit in step.qubits}
        before = {qubit: pack(self.bit(self.keys, qubit)) for qubit in qubits}
        wires, phases = dict(before), StateWeights(count)
        for target, controls, unitary, _ in steps:
            read = [wires[control] for control in controls]
            phases.multiply(unitary.phase_table, [wires[target], *read])
            wires[target] ^= evaluate(unitary.flips, read, phases.everywhere)
        self.amplitudes *= phases.product()[:, None]
        for qubit, wire in wires.items():
            if wire != before[qubit]:
                self.flip(self.keys, qubit, unpack(wire ^ before[qubit], count))
        return len(qubits) + phases.passes

    def _rotate(self, steps: list[GateStep]) -> int:
        """Apply steps on one target, to the pairs of keys that differ only in that qubit."""
        target, release = steps[0].target, steps[-1].release
        bits = self.bit(self.keys, target)
        self.flip(self.keys, target, bits)
        keys, pair = unique_keys(self.keys)
        vectors = self.amplitudes.shape[1]
        paired = np.zeros((2, keys.shape[1], vectors), complex)
        paired[bits, pair] = self.amplitudes
        # For many vectors it is quicker to multiply the steps together first.
        turned = paired if vectors <= 2 else np.tile(np.eye(2)[:, None] + 0j, (keys.shape[1], 1))
        for step in steps:
            cases = self.read(keys, step.controls) if step.controls else 0
            a, b, c, d = (each[cases, None] for each in np.array(step.unitary.matrices, complex).T)
            turned[0], turned[1] = a * turned[0] + b * turned[1], c * turned[0] + d * turned[1]
        if vectors > 2:
            paired = (turned.swapaxes(0, 1) @ paired.swapaxes(0, 1)).swapaxes(0, 1)
        if vectors == 1:
            sizes = abs(paired[..., 0])
        else:
            sizes = np.sqrt(np.einsum("bkv,bkv->bk", paired.view(float), paired.view(float)))
        alive = sizes > np.maximum(_CANCELLED * sizes[::-1], ROUNDING * sizes.max(initial=0))
        self.dropped += float(np.linalg.norm(sizes[~alive]))
        if release:
            alive[1] = False
            paired *= release.weight
        bits, pair = np.nonzero(alive)
        self.keys, self.amplitudes = keys[:, pair], paired[alive]
        self.flip(self.keys, target, bits)
        return 3 * len(steps) + 8  # passes over the keys, of which sorting takes about 8


def unique_keys(keys: Array) -> tuple[Array, Array]:
    """The different columns, and for each column which of them it is."""
    order = np.lexsort(keys)
    ordered, which = keys[:, order], np.empty(len(order), np.int64)
    is_new = np.ones(len(order), bool)
    is_new[1:] = (ordered[:, 1:] != ordered[:, :-1]).any(axis=0)
    which[order] = np.cumsum(is_new) - 1
    return ordered[:, is_new], which


def _permutes(step: GateStep) -> bool:
    return step.unitary.classical and step.release in (None, Release.UNCOMPUTED)


def _continues(group: list[GateStep], step: GateStep) -> bool:
    if len(group) == _LONGEST_GROUP:
        return False
    if _permutes(group[0]):
        return _permutes(step)
    return step.target == group[0].target and not group[-1].release


def _groups(steps: Sequence[GateStep]) -> Iterator[list[GateStep]]:
    """Runs of classical steps, and runs on one target that start with another kind of step."""
    group: list[GateStep] = []
    for step in steps:
        if group and not _continues(group, step):
            yield group
            group = []
        group.append(step)
    if group:
        yield group
