"""The amplitudes of a wide MPS: all of them in parts, or a search for the largest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from qaa_cli.tensors.mps import MPS, Array

_SWEEPS = 2  # there and back; more would climb a little higher, and each takes as long


def bits_of(indices: Array, qubit: int) -> Array:
    """Whether `qubit` is set in each basis state. The indices may be Python integers."""
    return np.asarray(indices >> qubit & 1, dtype=bool)


def every_amplitude(state: MPS) -> Iterator[tuple[Array, Array]]:
    """All basis states and their amplitudes, about a million at a time."""
    left, right = state.halves()
    lowest_first, low_bits = state.qubits[::-1], right.shape[1].bit_length() - 1
    left_indices = basis_states(lowest_first[low_bits:])
    right_indices = basis_states(lowest_first[:low_bits])
    step = max(2**20 // len(left), 1)
    for at in range(0, len(right_indices), step):
        indices = left_indices[:, None] | right_indices[at : at + step]
        yield indices.ravel(), (left @ right[:, at : at + step]).ravel()


def basis_states(qubits: Sequence[int]) -> Array:
    """Every basis state of these qubits, by the number that they hold, lowest bit first."""
    indices = np.zeros(1, np.int64)
    for qubit in qubits:
        indices = np.concatenate([indices, indices | 1 << qubit])
    return indices


def largest_amplitude(state: MPS, starts: Array, climbers: int) -> float:
    """The largest modulus that a local search finds, which is a close lower bound on the true one.

    The search climbs from the best few of the basis states `starts`. It goes through the qubits,
    back and forth, and gives each the value that makes the amplitude larger.
    """
    best = starts[np.argsort(-np.abs(state.amplitudes(starts)), kind="stable")[:climbers]]
    tensors = state.tensors
    # For each tensor, the product of all those before it.
    behind = [np.ones((len(best), 1))]
    for tensor, qubit in zip(tensors, state.qubits, strict=True):
        is_one = bits_of(best, qubit)[:, None]
        behind.append(np.where(is_one, behind[-1] @ tensor[:, 1], behind[-1] @ tensor[:, 0]))
    for _ in range(_SWEEPS):
        tensors = [tensor.T for tensor in reversed(tensors)]
        ahead, behind = behind[-2::-1], [behind[0]]
        for tensor, rest in zip(tensors, ahead, strict=True):
            zero, one = behind[-1] @ tensor[:, 0], behind[-1] @ tensor[:, 1]
            sizes = [np.abs(np.einsum("ij,ij->i", rows, rest)) for rows in (zero, one)]
            behind.append(np.where((sizes[1] > sizes[0])[:, None], one, zero))
    return float(np.abs(behind[-1]).max())
