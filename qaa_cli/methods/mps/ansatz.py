"""Small circuits of CZ and one-qubit gates, multiplied out and fitted many at a time.

A circuit is a list of layers. Each layer is a one-qubit gate on both qubits of a pair, and then a
CZ on that pair. Closing layers have no CZ. In this module qubit 0 is the highest bit of a row
number, as it is the first axis of a tensor.

The fit is the Levenberg-Marquardt method. SciPy's solvers take one problem at a time, and on
problems this small their calls would cost far more than the arithmetic.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations

import numpy as np

from qaa_cli.tensors.mps import Array

_MINUS_I_Y = np.array([[0.0, -1.0], [1.0, 0.0]])
_MINUS_I_X = np.array([[0, -1j], [-1j, 0]])
_STALLS = 3  # steps in a row that gain under 1%, after which a circuit has settled
_FINISHING_STEPS = 120  # for the best circuit alone; more would wait on one that only creeps


@cache
def pairs_of(width: int) -> list[tuple[int, int]]:
    """The pairs of `width` qubits. Those with qubit 0 come first."""
    return list(combinations(range(width), 2))


def coupled(width: int, on_line: bool) -> list[int]:
    """The positions in `pairs_of` of the pairs that may have a CZ: all, or only neighbours."""
    return [at for at, (a, b) in enumerate(pairs_of(width)) if b == a + 1 or not on_line]


def brickwork(width: int, count: int, rng: np.random.Generator, on_line: bool) -> Array:
    """`count` pairs that go through the coupled ones again and again, disjoint ones together."""
    if on_line:
        neighbours, first = coupled(width, on_line), rng.integers(2)
        return np.resize(neighbours[first::2] + neighbours[1 - first :: 2], count).astype(int)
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
        steps = rng.normal(size=(*pairs.shape, 2, 2 if is_complex else 1))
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
        entries[:, : self.cx, 12:16] *= -1  # the CZ negates the last row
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


@dataclass(frozen=True)
class Goal:
    """Find a circuit U that makes the last `rows` rows of U·columns zero.

    With `diagonal`, the entries on the diagonal are left free.
    """

    columns: Array
    rows: int
    diagonal: bool = False

    def residuals(self, products: Array) -> Array:
        """For each circuit, the real numbers that should be 0."""
        return self._constrained(products[:, -1, -self.rows :] @ self.columns)

    def jacobian(self, batch: Batch, products: Array) -> Array:
        """The residuals' derivatives, as (circuit, direction, residual)."""
        return self._constrained(batch.slopes(products, self.rows, self.columns))

    def _constrained(self, outputs: Array) -> Array:
        if self.diagonal:
            outputs = outputs * (1 - np.eye(*outputs.shape[-2:]))
        return outputs.reshape(*outputs.shape[:-2], -1).view(float)


def optimise(
    batch: Batch, goal: Goal, *, enough: float, steps: int, finish_best: bool = False
) -> tuple[Batch, Array]:
    """Fit each circuit, until one's error is `enough` or all have settled.

    Args:
        batch: The circuits to start from.
        goal: What they should do. A circuit's error is the length of its residuals.
        enough: An error that needs no improving.
        steps: The most steps for each circuit.
        finish_best: Let the best one go on past that for as long as it improves quickly.

    Returns:
        The circuits and their errors, best first.
    """
    batch, products = replace(batch, gates=batch.gates.copy()), batch.products()
    residuals = goal.residuals(products)
    errors = np.linalg.norm(residuals, axis=1)
    damping, stalls, history = np.full(len(batch), 0.3), np.zeros(len(batch)), []
    for done in range(steps + _FINISHING_STEPS if finish_best else steps):
        history.append(errors.min())
        active = np.flatnonzero(stalls < _STALLS)
        if done >= steps:
            is_improving = history[-1] < 0.7 * history[-6]  # by 30% in five steps
            active = active[(active == errors.argmin()) & is_improving]
        if history[-1] <= enough or not len(active):
            break
        moving, old = batch[active], errors[active]
        jacobian = goal.jacobian(moving, products[active])
        # Damping in proportion to the squared error keeps the last steps quadratic.
        moved = moving.stepped(_step(jacobian, residuals[active], damping[active] * old**2))
        new_products = moved.products()
        new_residuals = goal.residuals(new_products)
        new = np.linalg.norm(new_residuals, axis=1)
        better = new < old
        # A step that is turned down counts for less, since more damping may yet help.
        stalled = stalls[active] + np.where(better, 1, 0.4)
        stalls[active] = np.where(new > 0.99 * old, stalled, 0)
        damping[active] *= np.where(better, 0.4, 5)
        kept = active[better]
        batch.gates[kept], products[kept] = moved.gates[better], new_products[better]
        residuals[kept], errors[kept] = new_residuals[better], new[better]
    order = np.argsort(errors, kind="stable")
    return batch[order], errors[order]


def _step(jacobian: Array, residuals: Array, damping: Array) -> Array:
    """The step s that minimises |Jᵀs + r|² + damping·|s|², by the smaller of its two systems."""
    transposed = jacobian.swapaxes(1, 2)
    has_few_directions = jacobian.shape[1] <= jacobian.shape[2]
    gram = jacobian @ transposed if has_few_directions else transposed @ jacobian
    diagonal = np.einsum("bii->bi", gram)
    # The tiny terms keep the system regular when the damping has all but gone.
    diagonal += damping[:, None] + 1e-14 * diagonal.max(axis=1, keepdims=True) + 1e-300
    if has_few_directions:
        return -np.linalg.solve(gram, jacobian @ residuals[..., None])
    return np.asarray(-jacobian @ np.linalg.solve(gram, residuals[..., None]))
