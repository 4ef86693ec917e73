"""A list of the amplitudes that are not zero, for the circuits that Aer cannot hold.

Rough data beside a wide lookup or adder is too wide for a state vector and too entangled for an
MPS. Yet it has few amplitudes, since scratch qubits only copy what other qubits hold.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.logic import pack, unpack
from qaa_cli.simulation.statevector import Schedule, gather, spread
from qaa_cli.simulation.steps import ROUNDING, Release, Step

KEY_BITS = 62
_CANCELLED = 1e-13  # an amplitude this small beside its partner is what rounding left of a 0
_POWERS_OF_I = (1, 1j, -1, -1j)


def run_sparse(schedule: Schedule, vectors: Array, resolution: float) -> Array:
    """What `schedule.run` gives, worked out a column at a time and without Aer."""
    out = np.zeros((2 ** len(schedule.outputs), vectors.shape[1]), complex)
    for column, vector in zip(out.T, vectors.T, strict=True):
        state = SparseState(spread(np.flatnonzero(vector), schedule.inputs), vector[vector != 0])
        state.run(schedule.steps)
        if state.dropped > resolution * np.linalg.norm(vector):
            raise TooLargeError("the circuit has angles too small for a list of amplitudes")
        column[gather(state.keys, schedule.outputs)] = state.amplitudes * schedule.factor
    return out


class SparseState:
    """Basis states as integer keys, each with its amplitude."""

    def __init__(self, keys: Array, amplitudes: Array) -> None:
        self.keys, self.amplitudes = keys.astype(np.int64), amplitudes.astype(complex)
        self.dropped = 0.0  # the sum of the lengths of all that was taken for rounding

    def run(self, steps: Sequence[Step]) -> None:
        done = work = 0
        for group in _groups(steps):
            progress.report("Running the gates", done, len(steps))
            passes = self._permute(group) if _permutes(group[0]) else self._rotate(group)
            done, work = done + len(group), work + passes * len(self.keys)
            if len(self.keys) > limits.SPARSE_AMPLITUDES or work > limits.SPARSE_WORK:
                raise TooLargeError("the state has too many amplitudes to list")

    def _permute(self, steps: list[Step]) -> int:
        """Apply classical steps, and return the number of passes over the keys that they took.

        Each qubit becomes an integer with a bit for each key, and so do the two bits that count
        each key's phase in powers of i. A Toffoli is then a few operations on integers.
        """
        count, everywhere = len(self.keys), (1 << len(self.keys)) - 1
        before = {q: pack(self.keys & 1 << q) for q in {q for step in steps for q in step.qubits}}
        wires, ones, twos, passes = dict(before), 0, 0, len(before)
        for target, controls, unitary, _ in steps:
            cases = [everywhere]
            for wire in (wires[control] for control in controls):
                cases = [case & part for part in (wire ^ everywhere, wire) for case in cases]
            flipped = 0
            for case, (a, b, c, d) in zip(cases, unitary.matrices, strict=True):
                flipped |= 0 if a else case
                for bit, phase in enumerate((a + c, b + d)):
                    if abs(phase - 1) < ROUNDING:
                        continue
                    where = case & (wires[target] if bit else wires[target] ^ everywhere)
                    power = [abs(phase - each) < ROUNDING for each in _POWERS_OF_I]
                    if not any(power):
                        self.amplitudes[unpack(where, count).view(bool)] *= phase
                        passes += 1
                    if power[1] or power[3]:
                        twos, ones = twos ^ ones & where, ones ^ where
                    if power[2] or power[3]:
                        twos ^= where
            wires[target] ^= flipped
        if ones or twos:
            self.amplitudes *= np.array(_POWERS_OF_I)[unpack(ones, count) + 2 * unpack(twos, count)]
        for qubit, wire in wires.items():
            if wire != before[qubit]:
                self.keys ^= unpack(wire ^ before[qubit], count).astype(np.int64) << qubit
        return passes

    def _rotate(self, steps: list[Step]) -> int:
        """Apply steps on one target, to the pairs of keys that differ only in that qubit."""
        target, release = steps[0].target, steps[-1].release
        keys, pair = np.unique(self.keys & ~(1 << target), return_inverse=True)
        paired = np.zeros((2, len(keys)), complex)
        paired[self.keys >> target & 1, pair] = self.amplitudes
        for step in steps:
            cases = gather(keys, step.controls) if step.controls else 0
            a, b, c, d = (entry[cases] for entry in np.array(step.unitary.matrices, complex).T)
            paired[0], paired[1] = a * paired[0] + b * paired[1], c * paired[0] + d * paired[1]
        sizes = np.abs(paired)
        alive = sizes > _CANCELLED * sizes[::-1]
        self.dropped += float(np.linalg.norm(sizes[~alive]))
        if release:
            alive[1] = False
            paired *= release.weight
        self.keys, self.amplitudes = np.stack([keys, keys | 1 << target])[alive], paired[alive]
        return 3 * len(steps) + 8


def _permutes(step: Step) -> bool:
    return step.unitary.classical and step.release in (None, Release.UNCOMPUTED)


def _groups(steps: Sequence[Step]) -> Iterator[list[Step]]:
    """Runs of classical steps, and runs on one target that start with another kind of step."""
    group: list[Step] = []
    for step in steps:
        if group and not (
            _permutes(step)
            if _permutes(group[0])
            else step.target == group[0].target and not group[-1].release
        ):
            yield group
            group = []
        group.append(step)
    if group:
        yield group
