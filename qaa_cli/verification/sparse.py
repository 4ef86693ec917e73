"""A list of the amplitudes that are not zero, for the circuits that Aer cannot hold.

Rough data beside a wide lookup or adder is too wide for a state vector and too entangled for an
MPS, yet has few amplitudes, since scratch qubits only copy what others hold.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterable

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.gates.basis import BASIS, one_qubit_matrix, to_basis
from qaa_cli.problems.base import Array
from qaa_cli.verification.outcome import OutgrownError

PROJECT = "project"  # a step that keeps the branch where its qubit is 0
KEY_BITS = 62
_NATIVE = BASIS | {"ccx", "rccx", PROJECT}
_CANCELLED = 1e-13  # an amplitude this small beside its partner is what rounding left of a 0


class SparseState:
    """Basis states as integer keys. The qubit last turned is `open`, with a column a bit value."""

    def __init__(self, keys: Array, amplitudes: Array) -> None:
        self.keys, self.amplitudes = keys.astype(np.int64), amplitudes.astype(complex)
        self.open: int | None = None
        self.dropped = 0.0  # the lengths of all that was taken for rounding

    def run(self, steps: Iterable[Gate]) -> None:
        work = 0
        for step in steps:
            parts, phase = ([step], 0.0) if step.name in _NATIVE else to_basis([step])
            for part in parts:
                self._apply(part)
            if phase:
                self.amplitudes *= cmath.exp(1j * phase)
            work += len(self.keys)
            if len(self.keys) > limits.SPARSE_AMPLITUDES or work > limits.SPARSE_WORK:
                raise OutgrownError(
                    "the state is too entangled for an MPS, and has too many amplitudes to list; "
                    "try a smaller size"
                )
        self._close()

    def _apply(self, gate: Gate) -> None:
        name, (*controls, target) = gate.name, gate.qubits
        if name in ("h", "rx", "ry") or (self.open == target and name in ("rz", "x")):
            self._open(target)
            self.amplitudes = self.amplitudes @ one_qubit_matrix(gate).T
            return
        if self.open in controls or (self.open == target and name != "cx"):
            self._close()
        mask, bit = sum(1 << control for control in controls), 1 << target
        if name == PROJECT:
            kept = self.keys & bit == 0
            self.keys, self.amplitudes = self.keys[kept], self.amplitudes[kept]
        elif name == "rz":
            self._times(one_qubit_matrix(gate).diagonal()[self.keys >> target & 1])
        elif self.open == target:
            active = (self.keys & mask == mask)[:, None]
            self.amplitudes = np.where(active, self.amplitudes[:, ::-1], self.amplitudes)
        else:
            if name == "rccx":  # Z on the target under the first control alone, Y under both
                local = sum((self.keys >> qubit & 1) << i for i, qubit in enumerate(gate.qubits))
                self._times(np.array([1, 1, 1, 1j, 1, -1, 1, -1j])[local])
            self.keys ^= (self.keys & mask == mask) * bit

    def _times(self, factors: Array) -> None:
        self.amplitudes *= factors if self.open is None else factors[:, None]

    def _open(self, qubit: int) -> None:
        if self.open != qubit:
            self._close()
            bits = self.keys >> qubit & 1
            self.keys, pair = np.unique(self.keys & ~(1 << qubit), return_inverse=True)
            paired = np.zeros((len(self.keys), 2), complex)
            paired[pair, bits] = self.amplitudes
            self.amplitudes, self.open = paired, qubit

    def _close(self) -> None:
        if self.open is not None:
            sizes = np.abs(self.amplitudes)
            alive = sizes > _CANCELLED * sizes[:, ::-1]
            self.dropped += float(np.linalg.norm(sizes[~alive]))
            self.keys = (self.keys[:, None] | [0, 1 << self.open])[alive]
            self.amplitudes, self.open = self.amplitudes[alive], None
