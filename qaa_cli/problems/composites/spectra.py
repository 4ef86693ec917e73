"""The norm of a sum or product of matrices that share their eigenvectors.

Grids of one size and boundary have the same orthonormal eigenvectors, whatever their entries. So
their eigenvalues add and multiply one by one, and the norm is the largest result in size.
"""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.boundaries import Boundary
from qaa_cli.problems.composites.products import Product
from qaa_cli.problems.composites.sums import Sum
from qaa_cli.problems.matrices import GridMatrix, MatrixFunction
from qaa_cli.problems.primitives import Cosine


class _NotSharedError(Exception):
    """Some part has other eigenvectors."""


def norm_from_eigenvalues(operator: Problem) -> float | None:
    """The norm, if the operator is made of constants and of functions of such matrices."""
    shapes: set[tuple[tuple[int, Boundary], ...]] = set()

    @cache
    def eigenvalues(part: Problem) -> Array:
        if isinstance(part, Sum):
            return np.asarray(sum(weight * eigenvalues(term) for weight, term in part.terms))
        if isinstance(part, Product):
            return np.asarray(math.prod(map(eigenvalues, part.parts)))
        if isinstance(part, Cosine) and not part.period:
            return np.asarray(math.cos(part.offset))
        if not isinstance(part, MatrixFunction) or not isinstance(part.matrix, GridMatrix):
            raise _NotSharedError
        shapes.add(tuple((axis.size, axis.boundary) for axis in part.matrix.axes))
        if len(shapes) > 1:
            raise _NotSharedError
        values = part.function(part.matrix.eigenvalue_grid()).ravel()
        # A basis state that is no row is an eigenvector too, with the eigenvalue 0.
        return values if part.rows.full else np.append(values, 0.0)

    try:
        return float(np.abs(eigenvalues(operator)).max())
    except _NotSharedError:
        return None
