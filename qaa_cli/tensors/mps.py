"""A matrix product state in NumPy: what goes into Aer, and what is read from its result."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
AerMps = tuple[list[tuple[Array, Array]], list[Array]]  # Vidal's Γ for 0 and 1, and λ
# A sum of product states: for each term its weight, and the two amplitudes of each qubit.
Products = Sequence[tuple[complex, Mapping[int, tuple[complex, complex]]]]


@dataclass(frozen=True)
class MPS:
    """Tensors (left, bit, right), and the qubit that each one stands for."""

    tensors: list[Array]
    qubits: list[int]

    @classmethod
    def of_products(cls, terms: Products, qubits: Sequence[int]) -> MPS:
        """Qubits that a term does not name are 0."""
        eye = np.eye(len(terms))
        tensors = [
            np.array([factors.get(qubit, (1, 0)) for _, factors in terms], complex)[:, :, None]
            * eye[:, None, :]
            for qubit in qubits
        ]
        tensors[0] = np.tensordot([[weight for weight, _ in terms]], tensors[0], 1)
        tensors[-1] = tensors[-1].sum(axis=2, keepdims=True)
        return cls(tensors, list(qubits))

    @classmethod
    def from_aer(cls, state: AerMps, qubits: Sequence[int]) -> MPS:
        gammas, lambdas = state
        tensors = [
            np.stack(gamma, axis=1) * weights
            for gamma, weights in zip(gammas, [*lambdas, 1.0], strict=True)
        ]
        return cls(tensors, list(qubits))

    def to_aer(self) -> AerMps:
        """Vidal's form of an MPS of length 1."""
        tensors = list(self.tensors)
        for i in reversed(range(1, len(tensors))):
            q, r = np.linalg.qr(tensors[i].reshape(len(tensors[i]), -1).T)
            tensors[i], tensors[i - 1] = q.T.reshape(q.shape[1], 2, -1), tensors[i - 1] @ r.T
        gammas, lambdas = [], []
        carried, left = np.ones((1, 1)), np.ones(1)
        for tensor in tensors:
            merged = np.tensordot(carried, tensor, 1)
            u, weights, v = np.linalg.svd(merged.reshape(-1, merged.shape[2]), full_matrices=False)
            rank = int(np.count_nonzero(weights > 1e-9))
            u = u[:, :rank] * (v[0, 0] if tensor is tensors[-1] else 1)
            gamma = u.reshape(len(left), 2, rank) / left[:, None, None]
            carried, left = weights[:rank, None] * v[:rank], weights[:rank]
            gammas.append((gamma[:, 0].copy(), gamma[:, 1].copy()))
            lambdas.append(left)
        return gammas, lambdas[:-1]

    def keep(self, data: Sequence[int]) -> MPS:
        """The branch where all other qubits are 0, with the data renumbered 0, 1, …"""
        place = {qubit: i for i, qubit in enumerate(data)}
        tensors, carried = [], np.ones((1, 1))
        for qubit, tensor in zip(self.qubits, self.tensors, strict=True):
            merged = np.tensordot(carried, tensor, 1)
            if qubit in place:
                # An isometry on the left keeps the whole length in what is carried.
                q, carried = np.linalg.qr(merged.reshape(-1, merged.shape[2]))
                tensors.append(q.reshape(len(merged), 2, -1))
            else:
                carried = merged[:, 0]
        tensors[-1] = tensors[-1] @ carried
        return MPS(tensors, [place[qubit] for qubit in self.qubits if qubit in place])

    def inner(self, other: MPS) -> complex:
        """⟨self|other⟩, for states in the same order."""
        overlap = np.ones((1, 1))
        for mine, theirs in zip(self.tensors, other.tensors, strict=True):
            overlap = np.tensordot(mine.conj(), np.tensordot(overlap, theirs, 1), ([0, 1], [0, 1]))
        return complex(overlap[0, 0])

    def length(self) -> float:
        carried = np.ones((1, 1))
        for tensor in self.tensors:
            merged = np.tensordot(carried, tensor, 1)
            _, carried = np.linalg.qr(merged.reshape(-1, merged.shape[2]))
        return float(np.linalg.norm(carried))

    def minus(self, other: MPS, weight: complex) -> MPS:
        """self - weight × other, for states in the same order."""
        tensors = []
        for a, b in zip(self.tensors, other.tensors, strict=True):
            both = np.zeros((len(a) + len(b), 2, a.shape[2] + b.shape[2]), complex)
            both[: len(a), :, : a.shape[2]], both[len(a) :, :, a.shape[2] :] = a, b
            tensors.append(both)
        tensors[0] = np.tensordot([[1, -weight]], tensors[0], 1)
        tensors[-1] = tensors[-1].sum(axis=2, keepdims=True)
        return MPS(tensors, self.qubits)

    def split(self, indices: Array) -> tuple[Array, float]:
        """The amplitudes at `indices`, and the length of all the others. For an MPS from `keep`.

        The others are summed branch by branch: taking the rest of the total loses half the digits.
        """
        branches, which, outside = np.ones((1, 1)), np.zeros(len(indices), int), 0.0
        for qubit, tensor in zip(self.qubits[::-1], self.tensors[::-1], strict=True):
            branches = (
                np.tensordot(branches, tensor, ([1], [2]))
                .transpose(0, 2, 1)
                .reshape(-1, len(tensor))
            )
            wanted, which = np.unique(
                2 * which + (indices >> qubit & 1).astype(int), return_inverse=True
            )
            outside += float(np.linalg.norm(np.delete(branches, wanted, axis=0))) ** 2
            branches = branches[wanted]
        return branches[which, 0], outside**0.5

    def dense(self) -> Array:
        """All amplitudes, for qubits numbered 0, 1, …"""
        half = len(self.tensors) // 2
        left, right = np.ones((1, 1)), np.ones((1, 1))
        for tensor in self.tensors[:half]:
            left = np.tensordot(left, tensor, 1).reshape(-1, tensor.shape[2])
        for tensor in reversed(self.tensors[half:]):
            right = (tensor @ right).reshape(len(tensor), -1)
        whole = (left @ right).reshape([2] * len(self.qubits))
        return np.asarray(whole.transpose(np.argsort(self.qubits)[::-1]).ravel())
