"""A list of the amplitudes that are not zero, for the circuits that Aer cannot hold.

Rough data beside a wide lookup or adder is too wide for a state vector and too entangled for an
MPS, yet has few amplitudes, since scratch qubits only copy what others hold.
"""

from __future__ import annotations

import cmath
from collections.abc import Collection, Iterable
from itertools import groupby

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate, touched
from qaa_cli.gates.basis import one_qubit_matrix, to_basis
from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.logic import FLIPS, pack, run_logic, unpack

PROJECT = "project"  # a step that keeps the branch where its qubit is 0
KEY_BITS = 62
_TOO_MANY = "the state has too many amplitudes to list"
_CANCELLED = 1e-13  # an amplitude this small beside its partner is what rounding left of a 0


class SparseState:
    """Basis states as integer keys. The qubit last turned is `open`, with a column a bit value."""

    def __init__(self, keys: Array, amplitudes: Array) -> None:
        self.keys, self.amplitudes = keys.astype(np.int64), amplitudes.astype(complex)
        self.open: int | None = None
        # Unentangled qubits, such as the scratch that a flat file leaves in |+⟩ between uses
        self.aside: dict[int, Array] = {}
        self.dropped = 0.0  # the lengths of all that was taken for rounding

    def run(self, steps: Iterable[Gate]) -> None:
        work = 0
        for is_logic, group in groupby(steps, lambda step: step.name in FLIPS):
            gates = list(group)
            if is_logic and any(len(gate.qubits) > 2 for gate in gates):
                work += self._logic(gates) * len(self.keys)
                continue
            gates, phase = to_basis(gates)
            self.amplitudes *= cmath.exp(1j * phase)
            for gate in gates:
                self._apply(gate)
                work += len(self.keys)
                if len(self.keys) > limits.SPARSE_AMPLITUDES or work > limits.SPARSE_WORK:
                    raise TooLargeError(_TOO_MANY)
        self._into_keys(range(KEY_BITS))

    def _logic(self, gates: list[Gate]) -> int:
        """Apply a run of Toffolis and the like all at once. Return the passes that it took."""
        qubits = touched(gates)
        self._into_keys(qubits)
        count = len(self.keys)
        before = {qubit: pack(self.keys & 1 << qubit) for qubit in qubits}
        after = dict(before)
        self._times(np.array([1, 1j, -1, -1j])[run_logic(gates, after, count)])
        for qubit, wire in after.items():
            if wire != before[qubit]:
                self.keys ^= unpack(wire ^ before[qubit], count).astype(np.int64) << qubit
        return len(after)

    def _apply(self, gate: Gate) -> None:
        name, (*controls, target) = gate.name, gate.qubits
        self._into_keys([target] if name == PROJECT else controls)
        if target in self.aside:
            self._open(target)
        if name in ("h", "rx", "ry") or (self.open == target and name in ("rz", "x")):
            self._open(target)
            self.amplitudes = self.amplitudes @ one_qubit_matrix(gate).T
            return
        active = self.keys >> controls[0] & 1 if controls else 1
        if name == PROJECT:
            kept = self.keys >> target & 1 == 0
            self.keys, self.amplitudes = self.keys[kept], self.amplitudes[kept]
        elif name == "rz":
            self._times(one_qubit_matrix(gate).diagonal()[self.keys >> target & 1])
        elif self.open == target:
            self.amplitudes = np.where(np.c_[active], self.amplitudes[:, ::-1], self.amplitudes)
        else:
            self.keys ^= active << target

    def _times(self, factors: Array) -> None:
        self.amplitudes *= factors if self.open is None else factors[:, None]

    def _open(self, qubit: int) -> None:
        if self.open == qubit:
            return
        self._close()
        if qubit in self.aside:
            paired = np.outer(self.amplitudes, self.aside.pop(qubit))
        else:
            bits = self.keys >> qubit & 1
            self.keys, pair = np.unique(self.keys & ~(1 << qubit), return_inverse=True)
            paired = np.zeros((len(self.keys), 2), complex)
            paired[pair, bits] = self.amplitudes
        self.amplitudes, self.open = paired, qubit

    def _close(self, *, may_set_aside: bool = True) -> None:
        if self.open is None:
            return
        qubit, paired, self.open = self.open, self.amplitudes, None
        sizes = np.abs(paired)
        alive = sizes > _CANCELLED * sizes[:, ::-1]
        if may_set_aside and len(paired) and alive[top := np.argmax(sizes[:, 0])].all():
            own = paired[top] / np.linalg.norm(paired[top])
            rest = paired @ own.conj()
            residual = float(np.linalg.norm(paired - np.outer(rest, own)))
            if residual <= _CANCELLED * np.linalg.norm(rest):
                self.amplitudes, self.aside[qubit] = rest, own
                self.dropped += residual
                return
        self.dropped += float(np.linalg.norm(sizes[~alive]))
        self.keys, self.amplitudes = (self.keys[:, None] | [0, 1 << qubit])[alive], paired[alive]

    def _into_keys(self, qubits: Collection[int]) -> None:
        for qubit in [q for q in (self.open, *self.aside) if q is not None and q in qubits]:
            self._open(qubit)
            self._close(may_set_aside=False)
            if len(self.keys) > limits.SPARSE_AMPLITUDES:
                raise TooLargeError(_TOO_MANY)
