"""How near an operator is to a multiple of a unitary, whose singular values are all equal."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import DENSE_BITS, Array, Diagonal, Operator, Problem
from qaa_cli.problems.composites.products import Product
from qaa_cli.problems.composites.tensor_products import TensorProduct
from qaa_cli.problems.rows import as_indices

_MATRIX_BITS = 10  # up to here, all the singular values take about a second
_SAMPLES = 2**14  # evenly spaced entries of a wide diagonal, beside its checkpoints
_ROUNDING = 1e-12


class SingularRange(NamedTuple):
    """The least and the greatest singular value of an operator, on its rows."""

    least: float
    greatest: float

    @property
    def middle(self) -> float:
        return (self.least + self.greatest) / 2

    @property
    def distance(self) -> float:
        """How far the operator is from `middle` times a unitary."""
        distance = (self.greatest - self.least) / 2
        return distance if distance > _ROUNDING * self.middle else 0.0


def singular_range(problem: Problem) -> SingularRange | None:
    """None for a state, and where the range cannot be worked out."""
    if not isinstance(problem, Operator):
        return None
    by_parts = _from_parts(problem) if isinstance(problem, Product | TensorProduct) else None
    if by_parts and not by_parts.distance:
        return by_parts
    sizes = _singular_values(problem)
    return by_parts if sizes is None else SingularRange(float(sizes.min()), float(sizes.max()))


def _from_parts(problem: Product[Operator] | TensorProduct[Operator]) -> SingularRange | None:
    if not all(part.rows.full for part in problem.parts):
        return None
    of_part = {part: singular_range(part) for part in set(problem.parts)}
    ranges = [known for part in problem.parts if (known := of_part[part])]
    if len(ranges) < len(problem.parts):
        return None
    return SingularRange(*map(math.prod, zip(*ranges, strict=True)))


def _singular_values(problem: Operator) -> Array | None:
    rows = problem.rows
    if isinstance(problem, Diagonal):
        if problem.bits <= DENSE_BITS:
            return np.abs(problem.entries(rows.indices()))
        even = as_indices(range(0, 2**problem.bits, 2**problem.bits // _SAMPLES), problem.bits)
        at = np.concatenate([even, problem.checkpoints()])
        return np.abs(problem.entries(at[rows.contains(at)]))
    if problem.bits <= DENSE_BITS and (spectrum := problem.spectrum()):
        sizes = np.sort(np.abs(spectrum.values))
        # The basis states that are no rows add one eigenvalue of 0.
        return sizes[1:] if len(sizes) == rows.count + 1 and not sizes[0] else sizes
    if problem.bits > _MATRIX_BITS:
        return None
    columns = problem.apply(np.eye(2**problem.bits)[:, rows.indices()])
    return np.linalg.svd(columns, compute_uv=False)
