"""A matrix product state (MPS) in NumPy, and the ways to read it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_BATCH = 2**13  # amplitudes at a time, which keeps their rows in the cache
_ONE: Array = np.ones((1, 1))
BASIS = np.eye(2).reshape(2, 1, 2, 1)  # the tensors of a qubit in 0 and in 1


@dataclass(frozen=True)
class MPS:
    """Tensors (left, bit, right), and the qubit that each one stands for.

    Qubit q is bit q of a basis state. An MPS is left-canonical if every tensor but the last is an
    isometry from the left, as `keep` leaves them.
    """

    tensors: list[Array]
    qubits: list[int]

    def keep(self, data: Sequence[int]) -> MPS:
        """The branch where all other qubits are 0, left-canonical, with data[i] renumbered i.

        If none of `data` is here, the result has no qubits and one tensor, which holds a number.
        """
        place = {qubit: i for i, qubit in enumerate(data)}
        tensors: list[Array] = []
        carried = _ONE
        for qubit, tensor in zip(self.qubits, self.tensors, strict=True):
            merged = join(carried, tensor)
            if qubit in place:
                q, carried = np.linalg.qr(merged.reshape(-1, merged.shape[2]))
                tensors.append(q.reshape(len(merged), 2, -1))
            else:
                carried = merged[:, 0]
        if not tensors:
            return MPS([carried], [])
        tensors[-1] = tensors[-1] @ carried
        return MPS(tensors, [place[qubit] for qubit in self.qubits if qubit in place])

    def with_constants(self, bits: Mapping[int, int]) -> MPS:
        """The same state with more qubits, each in the basis state that `bits` gives."""
        tensors = [BASIS[bit] for bit in bits.values()]
        if not self.qubits:
            return MPS([*tensors[:-1], tensors[-1] * self.tensors[0].item()], [*bits])
        return MPS(tensors + self.tensors, [*bits, *self.qubits])

    def times(self, factor: complex) -> MPS:
        return MPS([*self.tensors[:-1], self.tensors[-1] * factor], self.qubits)

    def inner(self, other: MPS) -> complex:
        """⟨self|other⟩, for states with their qubits in the same order."""
        overlap = np.ones((1, 1))
        for mine, theirs in zip(self.tensors, other.tensors, strict=True):
            overlap = np.tensordot(mine.conj(), join(overlap, theirs), ([0, 1], [0, 1]))
        return complex(overlap[0, 0])

    def length(self) -> float:
        carried = _ONE
        for tensor in self.tensors:
            merged = join(carried, tensor)
            carried = np.linalg.qr(merged.reshape(-1, merged.shape[2]))[1]
        return float(np.linalg.norm(carried))

    def minus(self, other: MPS, weight: complex) -> MPS:
        """self - weight × other, for states with their qubits in the same order."""
        tensors = []
        for a, b in zip(self.tensors, other.tensors, strict=True):
            both = np.zeros((len(a) + len(b), 2, a.shape[2] + b.shape[2]), np.result_type(a, b))
            both[: len(a), :, : a.shape[2]], both[len(a) :, :, a.shape[2] :] = a, b
            tensors.append(both)
        tensors[0] = np.tensordot([[1, -weight]], tensors[0], 1)
        tensors[-1] = tensors[-1].sum(axis=2, keepdims=True)
        return MPS(tensors, self.qubits)

    def amplitudes(self, indices: Array) -> Array:
        """The amplitudes of these basis states."""
        if len(indices) > _BATCH:
            batches = np.array_split(indices, len(indices) // _BATCH + 1)
            return np.concatenate([self.amplitudes(batch) for batch in batches])
        rows = np.ones((len(indices), 1))
        for qubit, tensor in zip(self.qubits, self.tensors, strict=True):
            rows = join(rows, tensor)[np.arange(len(rows)), (indices >> qubit & 1).astype(int)]
        return rows[:, 0]

    def split(self, indices: Array) -> tuple[Array, float, float]:
        """For a left-canonical state: the amplitudes at `indices`, and two figures for the rest.

        Those are its length, and a bound on its largest amplitude. They are summed branch by
        branch, since subtracting from the whole length would lose half the digits.
        """
        branches, which = np.ones((1, 1)), np.zeros(len(indices), int)
        outside = largest = 0.0
        for qubit, tensor in zip(self.qubits[::-1], self.tensors[::-1], strict=True):
            branches = (branches @ tensor.T.reshape(tensor.shape[2], -1)).reshape(-1, len(tensor))
            which = 2 * which + (indices >> qubit & 1).astype(int)
            wanted = np.zeros(len(branches), bool)
            wanted[which] = True
            if not wanted.all():
                weights = (np.abs(branches[~wanted]) ** 2).sum(axis=1)
                outside, largest = outside + weights.sum(), max(largest, weights.max())
                branches, which = branches[wanted], np.cumsum(wanted)[which] - 1
        return branches[which, 0], float(outside**0.5), float(largest**0.5)

    def draw(self, count: int, rng: np.random.Generator) -> list[int]:
        """Basis states of a left-canonical state, drawn as measuring it would draw them."""
        branches, drawn = np.ones((count, 1)), np.zeros(count, object)
        for qubit, tensor in zip(self.qubits[::-1], self.tensors[::-1], strict=True):
            both = join(branches, tensor.T)
            weights = (np.abs(both) ** 2).sum(axis=2)
            bits = (rng.random(count) * weights.sum(axis=1) > weights[:, 0]).astype(int)
            branches = both[np.arange(count), bits]
            drawn += bits.astype(object) << qubit
        return list(drawn)

    def halves(self) -> tuple[Array, Array]:
        """Two matrices whose product holds all amplitudes, with the first qubit as highest bit."""
        half = (len(self.tensors) + 1) // 2
        right = merge(self.tensors[half:])[:, :, 0] if self.tensors[half:] else _ONE
        return merge(self.tensors[:half])[0], right

    def dense(self) -> Array:
        """All amplitudes, for qubits numbered 0, 1, …"""
        whole = np.matmul(*self.halves()).reshape([2] * len(self.qubits))
        return np.asarray(whole.transpose(np.argsort(self.qubits)[::-1]).ravel())


def merge(tensors: Sequence[Array]) -> Array:
    """The block (left, 2^k, right) of k neighbours. The first gives the highest bit."""
    block = tensors[0]
    for tensor in tensors[1:]:
        joined = block.reshape(-1, len(tensor)) @ tensor.reshape(len(tensor), -1)
        block = joined.reshape(len(block), -1, tensor.shape[2])
    return block


def join(matrix: Array, tensor: Array) -> Array:
    """A matrix times the left index of a tensor."""
    product: Array = matrix @ tensor.reshape(len(tensor), -1)
    return product.reshape(len(matrix), *tensor.shape[1:])
