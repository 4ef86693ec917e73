"""Small circuits of CZ and one-qubit gates, held and multiplied out many at a time.

A circuit is a list of layers. Each layer is a one-qubit gate on both qubits of a pair, and then a
CZ on that pair. Closing layers have no CZ. In this module qubit 0 is the highest bit of a row
number, as it is the first axis of a tensor.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np

from qaa_cli.tensors.mps import Array

_MINUS_I_Y = np.array([[0.0, -1.0], [1.0, 0.0]])
_MINUS_I_X = np.array([[0, -1j], [-1j, 0]])


@cache
def pairs_of(width: int) -> list[tuple[int, int]]:
    """The pairs of `width` qubits. Those with qubit 0 come first."""
    return list(combinations(range(width), 2))


def brickwork(width: int, count: int, rng: np.random.Generator) -> Array:
    """`count` pairs that go through all the pairs again and again, disjoint ones together."""
    rounds = rng.permutation(width)
    order = np.argsort([rounds[(a + b) % width] for a, b in pairs_of(width)], kind="stable")
    return np.resize(order, count)


@cache
def _embedding(width: int) -> Array:
    """For each pair, where a 4 × 4 matrix's entries go in the whole matrix. 16 stands for a 0."""
    row = np.arange(2**width)
    tables = []
    for pair in pairs_of(width):
        high, low = (width - 1 - qubit for qubit in pair)
        inside = 2 * (row >> high & 1) + (row >> low & 1)
        outside = row & ~(1 << high | 1 << low)
        tables.append(np.where(outside[:, None] == outside, 4 * inside[:, None] + inside, 16))
    return np.array(tables)


@cache
def _generators(width: int, is_complex: bool) -> Array:
    """For each pair, the directions in which a layer can move, as seen from before the CZ.

    A turn about z passes through the CZ into the next layer, so it needs no direction of its own.
    """
    axes = [_MINUS_I_Y, _MINUS_I_X] if is_complex else [_MINUS_I_Y]
    both = [np.kron(axis, np.eye(2)) for axis in axes] + [np.kron(np.eye(2), axis) for axis in axes]
    entries = np.pad(np.reshape(both, (-1, 16)), ((0, 0), (0, 1)))
    return np.ascontiguousarray(entries[:, _embedding(width)].swapaxes(0, 1))


@cache
def _signs(width: int) -> Array:
    """For each pair, the diagonal of its CZ."""
    return np.where(np.diagonal(_embedding(width), axis1=1, axis2=2) == 15, -1.0, 1.0)


def turns(steps: Array) -> Array:
    """One-qubit gates that turn by about `steps` about y, and about x if there are two numbers."""
    gates = np.eye(2) + steps[..., 0, None, None] * _MINUS_I_Y
    if steps.shape[-1] == 2:
        gates = gates + steps[..., 1, None, None] * _MINUS_I_X
    return np.asarray(gates / np.sqrt(1 + (steps**2).sum(axis=-1))[..., None, None])


@dataclass(frozen=True)
class Batch:
    """Circuits with the same number of CZ on `width` qubits."""

    width: int
    cx: int  # the layers after this many are closing layers
    pairs: Array  # (circuit, layer): a position in `pairs_of(width)`
    gates: Array  # (circuit, layer, qubit of the pair, 2, 2)

    @classmethod
    def random(
        cls, width: int, cx: int, pairs: Array, rng: np.random.Generator, *, is_complex: bool
    ) -> Batch:
        steps = rng.normal(size=(*pairs.shape, 2, 1 + is_complex))
        return cls(width, cx, pairs, turns(steps))

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, which: Array | slice) -> Batch:
        return Batch(self.width, self.cx, self.pairs[which], self.gates[which])

    def products(self) -> Array:
        """(circuit, layer, row, column): the matrix of each circuit up to and with each layer."""
        count, layers = self.pairs.shape
        first, second = self.gates[:, :, 0], self.gates[:, :, 1]
        entries = np.zeros((count, layers, 17), self.gates.dtype)
        both = first[:, :, :, None, :, None] * second[:, :, None, :, None, :]
        entries[:, :, :16] = both.reshape(count, layers, 16)
        entries[:, : self.cx, 12:16] *= -1
        starts = np.arange(0, entries.size, 17).reshape(count, layers, 1, 1)
        matrices = entries.take(_embedding(self.width)[self.pairs] + starts)
        products = np.empty_like(matrices)
        products[:, 0] = matrices[:, 0]
        for layer in range(1, layers):
            np.matmul(matrices[:, layer], products[:, layer - 1], out=products[:, layer])
        return products

    def slopes(self, products: Array, rows: int, columns: Array) -> Array:
        """(circuit, direction, row, column): how the last `rows` rows of U·columns can move."""
        count, layers, size, _ = products.shape
        signs = _signs(self.width)[self.pairs]
        signs[:, self.cx :] = 1
        before_cz = (products * signs[..., None]).reshape(count, -1, size)
        # The rest of a circuit is the whole of it, after the inverse of its beginning.
        rest = before_cz.conj() @ products[:, -1, -rows:].swapaxes(1, 2)
        so_far = (before_cz @ columns).reshape(count, layers, 1, size, -1)
        moved = _generators(self.width, np.iscomplexobj(products))[self.pairs] @ so_far
        slopes = rest.reshape(count, layers, 1, size, rows).swapaxes(3, 4) @ moved
        return np.asarray(slopes.reshape(count, -1, *slopes.shape[-2:]))

    def stepped(self, steps: Array) -> Batch:
        """The circuits moved by these amounts along the directions of `slopes`."""
        gates = turns(steps.reshape(*self.gates.shape[:3], -1)) @ self.gates
        return Batch(self.width, self.cx, self.pairs, gates)
