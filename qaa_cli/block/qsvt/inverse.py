"""The inverse of any operator's block.

If A = W·Σ·V†, then A⁻¹ = V·Σ⁻¹·W†, which is 1/x on the singular values of A† (Gilyén et al.,
arXiv:1806.01838, Theorem 41). The degree is about ln(2/ε) over the least of them in the block.

Where there are few singular values and all are known, the polynomial need only be right at those.
That takes several times fewer runs.
"""

from __future__ import annotations

from typing import TypeVar

import numpy as np

from qaa_cli import limits
from qaa_cli.block.encoding import Encoding
from qaa_cli.block.qsvt.sequence import (
    InheritedError,
    check_degree,
    held_error,
    magnified,
    share_out,
    transformed,
)
from qaa_cli.errors import QaaError
from qaa_cli.fitting.qsp.bounded import Form, bounded_series
from qaa_cli.fitting.qsp.chebyshev import peak
from qaa_cli.fitting.qsp.reciprocal import reciprocal
from qaa_cli.problems.base import DENSE_BITS, Array, Operator, Problem
from qaa_cli.problems.composites.inverses import inverse_of
from qaa_cli.problems.composites.spectra import ROUNDING, own_rows, singular_values

B = TypeVar("B", bound=Encoding)

_FEW_VALUES = 256  # a fit to more singular values than this takes seconds


def inverse(block: B, epsilon: float | None = None, condition: float | None = None) -> B:
    """The inverse within epsilon of its norm. A large operator needs `condition`."""
    problem = block.problem
    if not isinstance(problem, Operator):
        raise QaaError("a state has no inverse; only an operator has")
    if (values := singular_values(problem)) is not None:
        if values.min() <= ROUNDING * problem.bound:
            raise QaaError("the operator is singular, so it has no inverse")
        least = float(values.min())
        return inverse_within(block, epsilon, least, 1 / least, values=values)
    if condition is None:
        raise QaaError(
            f"the condition number of an operator of over {limits.OPERAND_ROWS:,} rows is not "
            "worked out; give a bound on it with --condition"
        )
    size = problem.peak
    if problem.bits > DENSE_BITS and not problem.norm_is_known:  # Then `peak` may be too high.
        columns = (problem.column(row) for row in (problem.rows.first, problem.rows.last))
        size = max(float(np.linalg.norm(column.values)) for column in columns)
    if not size:
        raise QaaError("the operator is singular, so it has no inverse")
    least = size / condition
    # Refuse before any solve, if even the roughest polynomial is too long.
    check_degree(block, reciprocal(least * block.scale, 0.1 / (least * block.scale)).degree)
    # Where no solve can find the inverse's norm, it is still at least that of 1/‖A‖.
    norm = inverse_of(problem, least).peak if problem.bits <= DENSE_BITS else 1 / problem.peak
    if norm * least > 1 + 1e-9:
        raise QaaError(
            f"--condition is {condition:g}, but it is at least {norm * problem.peak:.4g}"
        )
    return inverse_within(block, epsilon, least, norm)


def inverse_within(
    block: B,
    epsilon: float | None,
    least: float,
    norm: float,
    *,
    values: Array | None = None,
    target: Problem | None = None,
) -> B:
    """The inverse, given lower bounds on the operand's singular values and the inverse's norm."""
    held = held_error(block)
    if held >= least:
        raise InheritedError(
            f"the operator is singular within its own error of {held:.2g}; build it with a "
            "smaller --epsilon"
        )
    # The error may also leak off the rows, which at most doubles it (Wedin, BIT 13, 1973).
    leak = 1 if own_rows(block.problem).full else 2
    inherited = leak * held / (least * (least - held))
    epsilon, tolerance = share_out(epsilon, inherited / norm)
    polynomial = reciprocal((least - held) * block.scale, tolerance * norm / block.scale)
    check_degree(block, polynomial.degree)
    series = block.scale * polynomial.coefficients()
    used = inherited + block.scale * polynomial.error
    if values is not None and len(values := np.unique(values)) <= _FEW_VALUES:
        exact = block.scale * values
        points, allowed = exact.clip(max=1), tolerance * norm / 2
        price = polynomial.degree * peak(series) / norm
        found = bounded_series(None, points, 1 / values, allowed, [Form(1, 1.0)], price)
        if found is not None:
            _, fitted = found
            moved = block.scale * held + float((exact - points).max())
            error = allowed + magnified(moved, fitted, float(points.max()))
            if error <= inherited + tolerance * norm:
                series, used = fitted, error
    target = target or inverse_of(block.problem, least)
    return transformed(block, series, target, epsilon * norm, used, adjoint=True)
