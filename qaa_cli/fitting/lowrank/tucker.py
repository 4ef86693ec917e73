"""Sums of products in Tucker's form, f(x, y, …) = Σ core[j, k, …]·u_j(x)·v_k(y)….

The functions of each axis are its leading singular vectors (De Lathauwer, De Moor and Vandewalle,
2000). A fibre is f along one axis, with the other variables fixed.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.functions.lattice import Indices
from qaa_cli.tensors.mps import Array

MOST_RANK = 32  # of an axis; a function that needs more is seldom cheaper than its table
_CHUNK = 2**12  # points at a time, which keeps the partial sums small
_SUMMED_BITS = 15  # A longer axis is summed by the midpoint rule, on this many bits.


def along(array: Array, matrices: Iterable[Array]) -> Array:
    """Apply one matrix to each axis."""
    for matrix in matrices:  # Each product consumes the first axis, and appends its result.
        array = np.tensordot(array, matrix, (0, 1))
    return array


def unfolded(array: Array, axis: int) -> Array:
    """The fibres along this axis, as columns."""
    return np.moveaxis(array, axis, 0).reshape(array.shape[axis], -1)


class Tucker(NamedTuple):
    """Each basis takes grid indices, and gives a row for each, with a column for each function."""

    core: Array
    bases: Sequence[Callable[[Indices], Array]]

    def on_lattice(self, nodes: Sequence[Indices]) -> Array:
        return along(self.core, (basis(at) for basis, at in zip(self.bases, nodes, strict=True)))

    def at(self, points: Indices) -> Array:
        """The values at the columns of `points`."""
        values = []
        for chunk in np.array_split(points, points.shape[1] // _CHUNK + 1, axis=1):
            total = np.tensordot(self.bases[0](chunk[0]), self.core, 1)
            for basis, at in zip(self.bases[1:], chunk[1:], strict=True):
                total = np.einsum("pj,pj...->p...", basis(at), total)
            values.append(total)
        return np.concatenate(values)

    def rms(self, bits: Sequence[int]) -> float:
        """The root mean square over the grid."""
        roots = []
        for basis, count in zip(self.bases, bits, strict=True):
            stride = 1 << max(count - _SUMMED_BITS, 0)
            at = np.arange(stride // 2, 1 << count, stride)
            roots.append(np.asarray(np.linalg.qr(basis(at) / math.sqrt(len(at)), mode="r")))
        return float(np.linalg.norm(along(self.core, roots)))


def spanning_fibres(values: Array, axis: int, tolerance: float) -> Array:
    """Fibres whose span holds all the others within `tolerance`, or else the best few."""
    fibres = unfolded(values, axis)
    rest, chosen = fibres.copy(), list[int]()
    while len(chosen) < min(*fibres.shape, MOST_RANK):
        sizes = np.abs(rest).max(axis=0)
        if chosen and sizes.max() <= tolerance:
            break
        chosen.append(int(sizes.argmax()))
        unit = rest[:, chosen[-1]] / (np.linalg.norm(rest[:, chosen[-1]]) or 1.0)
        rest -= np.outer(unit, unit.conj() @ rest)
    return fibres[:, chosen]


def least_ranks(
    values: Array, fibres: Sequence[Array], tolerance: float
) -> tuple[Array, list[Array], float] | None:
    """The smallest core that gives `values` within `tolerance`, its factors, and its error."""
    spans = [np.linalg.qr(each)[0] for each in fibres]
    small = along(values, (span.conj().T for span in spans))
    svds = [np.linalg.svd(unfolded(small, axis), full_matrices=False) for axis in range(small.ndim)]

    def cut(least: float) -> tuple[Array, list[Array], float]:
        kept = [svd.U[:, : max((least <= svd.S).sum(), 1)] for svd in svds]
        core = along(small, (each.conj().T for each in kept))
        factors = [span @ each for span, each in zip(spans, kept, strict=True)]
        return core, factors, float(np.abs(along(core, factors) - values).max())

    # The margin keeps together the singular values that two axes share, up to rounding.
    levels = np.sort(np.concatenate([svd.S for svd in svds]))[::-1] * (1 - 1e-6)
    found = bisect_left(levels, True, key=lambda least: cut(least)[2] <= tolerance)
    return cut(levels[found]) if found < len(levels) else None
