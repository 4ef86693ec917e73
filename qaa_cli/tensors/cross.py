"""An MPS of a vector that is too long to write out, from a few of its entries.

Cross interpolation is Oseledets and Tyrtyshnikov's (Linear Algebra Appl. 432, 2010). Its form in
one pass, from given pivots, is ours.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from qaa_cli import limits
from qaa_cli.tensors.chain import ROUNDING, rank, svd
from qaa_cli.tensors.entries import bits_of
from qaa_cli.tensors.mps import MPS, Array

_MOST_NUMBERS = 2**23  # in one step's matrix; a large bond beside many entries would fill memory


def interpolate(
    function: Callable[[Array], Array], qubits: Sequence[int], pivots: Array, tolerance: float
) -> tuple[MPS, Array] | None:
    """Cross interpolation of a function of the basis state, in one pass from the last qubit.

    Fixing the last few qubits gives a cell. At each step the cells are halved, and all halves are
    written as combinations of a few of them, which are kept for the next step. The combinations
    are fitted where the qubits that are still free read as in one of the `pivots`. A cell with a
    jump or a kink is like no other, so it is kept, and the edge is followed down to a single entry.

    Args:
        function: The entries at an array of basis states.
        qubits: The order of the MPS.
        pivots: Basis states. The result is right at these, and at whatever resembles them.
        tolerance: The error allowed in each step's combinations.

    Returns:
        The MPS, and the first basis state of every cell that was kept, which is where the function
        is most unusual. None if a bond is past the limit.
    """
    from scipy.linalg import qr, solve_triangular

    cells, free, tensors = np.zeros(1, pivots.dtype), sum(1 << qubit for qubit in qubits), []
    unusual = [cells]
    for qubit in reversed(qubits[1:]):
        free ^= 1 << qubit
        halves, offsets = np.concatenate([cells, cells | 1 << qubit]), np.unique(pivots & free)
        samples = function((offsets[:, None] | halves).ravel()).reshape(len(offsets), -1)
        triangle, order = qr(samples, mode="r", pivoting=True)
        sizes = np.abs(np.diagonal(triangle))
        kept = max(int(np.count_nonzero(sizes > max(tolerance, ROUNDING * sizes[0]))), 1)
        if kept > limits.STATE_BOND:
            return None
        combinations = np.eye(kept, len(halves), dtype=triangle.dtype)
        if sizes[0]:
            combinations[:, order] = solve_triangular(triangle[:kept, :kept], triangle[:kept])
        tensors.append(combinations.reshape(kept, 2, -1))
        cells = halves[order[:kept]]
        unusual.append(cells)
    tensors.append(function(np.concatenate([cells, cells | free])).reshape(1, 2, -1))
    return MPS(tensors[::-1], list(qubits)), np.unique(np.concatenate(unusual))


def from_support(indices: Array, values: Array, qubits: Sequence[int]) -> MPS | None:
    """The MPS of a vector that is 0 except at `indices`, or None if a bond is too large."""
    tensors, carried = [], values[None, :]
    for qubit in qubits:
        ones = bits_of(indices, qubit).astype(int)
        indices, column = np.unique(indices & ~(1 << qubit), return_inverse=True)
        if len(carried) * len(indices) > _MOST_NUMBERS:
            return None
        block = np.zeros((len(carried), 2, len(indices)), values.dtype)
        block[:, ones, column] = carried
        u, weights, v = svd(block.reshape(-1, len(indices)))
        kept = rank(weights)
        if kept > limits.STATE_BOND:
            return None
        tensors.append(u[:, :kept].reshape(-1, 2, kept))
        carried = weights[:kept, None] * v[:kept]
    tensors[-1] = tensors[-1] @ carried
    return MPS(tensors, list(qubits))
