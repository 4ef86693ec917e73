"""Fitting the one-qubit gates of a batch of circuits, by the Levenberg-Marquardt method.

SciPy's solvers take one problem at a time, and on problems this small their calls would cost far
more than the arithmetic.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from qaa_cli.methods.mps.ansatz import Batch
from qaa_cli.tensors.mps import Array

_STALLS = 3  # steps in a row that gain under 1%, after which a circuit has settled
_FINISHING_STEPS = 120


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
    for done in range(steps + _FINISHING_STEPS * finish_best):
        history.append(errors.min())
        active = np.flatnonzero(stalls < _STALLS)
        if done >= steps:
            is_improving = history[-1] < 0.7 * history[-6]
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
        stalls[active] = np.where(new > 0.99 * old, stalls[active] + np.where(better, 1, 0.4), 0)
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
    diagonal += damping[:, None] + 1e-14 * diagonal.max(axis=1, keepdims=True) + 1e-300
    if has_few_directions:
        return -np.linalg.solve(gram, jacobian @ residuals[..., None])
    return np.asarray(-jacobian @ np.linalg.solve(gram, residuals[..., None]))
