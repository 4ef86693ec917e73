"""An MPS that is edited in place, a few neighbouring tensors at a time.

The canonical forms and the compression sweep are Schollwöck's (arXiv:1008.3477, section 4).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaa_cli import limits
from qaa_cli.tensors.mps import MPS, Array, join, merge

ROUNDING = 2e-15  # a singular value below this share of the largest is rounding error


def svd(matrix: Array) -> tuple[Array, Array, Array]:
    """The thin singular value decomposition. It is quickest, and fails least, on a tall matrix."""
    if matrix.shape[0] < matrix.shape[1]:
        v, weights, u = svd(matrix.T)
        return u.T, weights, v.T
    try:
        return np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        import scipy.linalg

        u, weights, v = scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
        return u, weights, v


def left_vectors(matrix: Array) -> tuple[Array, Array]:
    """The left singular vectors and the singular values, without the work of the right ones."""
    if matrix.shape[1] > 2 * matrix.shape[0]:
        matrix = np.asarray(np.linalg.qr(matrix.T, mode="r")).T
    return svd(matrix)[:2]


def tails(weights: Array) -> Array:
    """For each rank from 0 up, the length of what is lost by keeping that many singular values."""
    return np.append(np.sqrt(np.cumsum(weights[::-1] ** 2))[::-1], 0.0)


def rank(weights: Array, cutoff: float = 0.0) -> int:
    """The fewest singular values to keep so as to lose no more length than `cutoff`."""
    if len(weights) == 1:  # most bonds of a simulated state, for which the sums below are slow
        return 1
    above_rounding = np.count_nonzero(weights > ROUNDING * weights[0])
    return max(int(min(np.count_nonzero(tails(weights) > cutoff), above_rounding)), 1)


def split(block: Array, cutoff: float = 0.0) -> list[Array]:
    """Tensors for a block (left, 2^k, right). All but the last are isometries from the left."""
    tensors = []
    while block.shape[1] > 2:
        left, size, right = block.shape
        matrix = block.reshape(2 * left, -1)
        vectors, weights = left_vectors(matrix)
        vectors = vectors[:, : rank(weights, cutoff)]
        tensors.append(vectors.reshape(left, 2, -1))
        block = (vectors.conj().T @ matrix).reshape(-1, size // 2, right)
    return [*tensors, block]


def ordered(vector: Array, qubits: Sequence[int]) -> Array:
    """All 2^n amplitudes, renumbered so that `qubits` go from the highest bit to the lowest."""
    axes = [len(qubits) - 1 - qubit for qubit in qubits]
    return vector.reshape([2] * len(qubits)).transpose(axes).ravel()


def from_vector(vector: Array, qubits: Sequence[int], cutoff: float = 0.0) -> MPS | None:
    """The MPS of amplitudes that are `ordered` as `qubits`, or None if a bond is past the limit.

    Each bond loses at most `cutoff` of length.
    """
    most, middle = limits.STATE_BOND, vector.reshape(2 ** (len(qubits) // 2), -1)
    if len(middle) > most:
        # A part of the middle cut has no higher rank than the whole, and is much quicker to test.
        top, left = (len(middle) - most) // 2, middle.shape[1] // 2 - most
        part = middle[top : top + most + 1, left : left + 2 * most]
        if rank(np.linalg.svd(part, compute_uv=False), cutoff) > most:
            return None
    tensors = split(vector.reshape(1, -1, 1), cutoff)
    return MPS(tensors, list(qubits)) if max(map(len, tensors)) <= most else None


def _move_centre(tensors: list[Array], source: int, goal: int) -> None:
    """Make an isometry of each tensor on the way, and pass the rest of it on."""
    for at in range(source, goal):
        q, r = np.linalg.qr(tensors[at].reshape(-1, tensors[at].shape[2]))
        tensors[at], tensors[at + 1] = q.reshape(len(tensors[at]), 2, -1), join(r, tensors[at + 1])
    for at in range(source, goal, -1):
        q, r = np.linalg.qr(tensors[at].reshape(len(tensors[at]), -1).T)
        tensors[at], tensors[at - 1] = q.T.reshape(q.shape[1], 2, -1), tensors[at - 1] @ r.T


def compress(tensors: Sequence[Array], cutoff: float) -> tuple[list[Array], list[Array]]:
    """Tensors whose bonds each lose at most `cutoff` of length, and each bond's Schmidt weights.

    All the tensors but the first are isometries from the right.
    """
    tensors, bonds = list(tensors), []
    _move_centre(tensors, 0, len(tensors) - 1)
    for at in range(len(tensors) - 1, 0, -1):
        u, weights, v = svd(tensors[at].reshape(len(tensors[at]), -1))
        kept = rank(weights, cutoff)
        tensors[at] = v[:kept].reshape(kept, 2, -1)
        tensors[at - 1] = tensors[at - 1] @ (u[:, :kept] * weights[:kept])
        bonds.append(weights[:kept])
    return tensors, bonds[::-1]


@dataclass
class Chain:
    """An MPS in mixed canonical form: the tensors on both sides of `centre` are isometries.

    The singular values of a block that contains the centre are then Schmidt coefficients.
    """

    tensors: list[Array]
    qubits: list[int]
    centre: int

    @classmethod
    def compressed(cls, state: MPS, cutoff: float = 0.0) -> Chain:
        """`state` with the smallest bonds that lose at most `cutoff` of length each."""
        return cls(compress(state.tensors, cutoff)[0], list(state.qubits), centre=0)

    def __len__(self) -> int:
        return len(self.qubits)

    @property
    def state(self) -> MPS:
        return MPS(list(self.tensors), list(self.qubits))

    def move(self, centre: int) -> None:
        _move_centre(self.tensors, self.centre, centre)
        self.centre = centre

    def block(self, start: int, width: int) -> Array:
        """The tensors from `start` on, merged, with the centre among them."""
        self.move(min(max(self.centre, start), start + width - 1))
        return merge(self.tensors[start : start + width])

    def schmidt(self, start: int, width: int) -> tuple[Array, Array]:
        """The Schmidt vectors and coefficients of these qubits against all the others."""
        return left_vectors(self.block(start, width).swapaxes(0, 1).reshape(2**width, -1))

    def without(self, start: int, projection: Array, cutoff: float = 0.0) -> Chain:
        """A copy in which `projection`, of 2^k rows and twice the columns, removes a qubit.

        It acts on the k + 1 qubits from `start` on, and the first of them goes.
        """
        width = len(projection).bit_length()
        block = projection @ self.block(start, width)
        before, after = self.tensors[:start], self.tensors[start + width :]
        if width > 1:
            middle = split(block, cutoff)
        elif after:
            middle = [join(block[:, 0], after.pop(0))]
        else:
            middle = [before.pop() @ block[:, 0]]
        qubits = self.qubits[:start] + self.qubits[start + 1 :]
        return Chain(before + middle + after, qubits, centre=len(before) + len(middle) - 1)


def in_order(state: MPS, cutoff: float) -> MPS:
    """A left-canonical state with its qubits sorted. Each swap may lose `cutoff` of length."""
    chain = Chain(list(state.tensors), list(state.qubits), centre=len(state.qubits) - 1)
    qubits = chain.qubits
    while qubits != sorted(qubits):
        for at in range(len(qubits) - 1):
            if qubits[at] > qubits[at + 1]:
                swapped = chain.block(at, 2)[:, [0, 2, 1, 3]]
                chain.tensors[at : at + 2], chain.centre = split(swapped, cutoff), at + 1
                qubits[at], qubits[at + 1] = qubits[at + 1], qubits[at]
    chain.move(len(qubits) - 1)
    return chain.state


def with_qubit(state: MPS, start: int, qubit: int, isometry: Array) -> MPS:
    """The reverse of `Chain.without`: `isometry` turns k qubits into k + 1, with `qubit` first."""
    tensors, stop = state.tensors, start + isometry.shape[1].bit_length() - 1
    if stop > start:
        block = merge(tensors[start:stop])
    else:
        block = np.eye(len(tensors[start]) if start < len(tensors) else 1)[:, None]
    qubits = [*state.qubits[:start], qubit, *state.qubits[start:]]
    return MPS([*tensors[:start], *split(isometry @ block), *tensors[stop:]], qubits)
