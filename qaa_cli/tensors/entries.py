"""Single amplitudes of an MPS that is too wide to write out: given ones, and the largest."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qaa_cli.tensors.chain import Chain, merge
from qaa_cli.tensors.mps import MPS, Array


def bits_of(indices: Array, qubit: int) -> Array:
    """Whether `qubit` is set in each basis state. The indices may be Python integers."""
    return np.asarray(indices >> qubit & 1, dtype=bool)


def amplitudes(state: MPS, indices: Array) -> Array:
    """The amplitudes at these basis states."""
    rows = np.ones((len(indices), 1))
    for qubit, tensor in zip(state.qubits, state.tensors, strict=True):
        rows = np.where(bits_of(indices, qubit)[:, None], rows @ tensor[:, 1], rows @ tensor[:, 0])
    return rows[:, 0]


def every_amplitude(state: MPS) -> Iterator[tuple[Array, Array]]:
    """All basis states and their amplitudes, about a million at a time."""
    half = len(state.qubits) // 2
    left, right = merge(state.tensors[:half])[0], merge(state.tensors[half:])[:, :, 0]
    left_indices, right_indices = _indices(state.qubits[:half]), _indices(state.qubits[half:])
    step = max(2**20 // len(left), 1)
    for at in range(0, len(right_indices), step):
        indices = left_indices[:, None] | right_indices[at : at + step]
        yield indices.ravel(), (left @ right[:, at : at + step]).ravel()


def _indices(qubits: list[int]) -> Array:
    """The basis state of each row of these qubits' merged block."""
    indices = np.zeros(1, np.int64)
    for qubit in qubits:
        indices = (indices[:, None] | [0, 1 << qubit]).ravel()
    return indices


def largest_amplitude(state: MPS, beam: int) -> float:
    """The largest modulus that a beam search finds, which is a close lower bound on the true one.

    The bits are chosen from the last tensor to the first. Each step keeps the `beam` choices that
    hold the most length.
    """
    chain = Chain.centred_on_last(state)
    branches = np.ones((1, 1))
    for tensor in reversed(chain.tensors):
        branches = np.vstack([branches @ tensor[:, 0].T, branches @ tensor[:, 1].T])
        if len(branches) > beam:
            lengths = np.einsum("ij,ij->i", branches, branches.conj()).real
            branches = branches[np.argpartition(lengths, -beam)[-beam:]]
    return float(np.abs(branches).max())
