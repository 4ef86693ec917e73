"""A function of a matrix of moderate size, from tabulated values. Ours.

Where fast transforms diagonalise the matrix, the table is of g(λ): see `eigenbasis.eigen_table`.
For the inverse at other sizes in one dimension, it is of the weights in A⁻¹ = Σ w_d·S^d, where S^d
shifts by d and w is the inverse Fourier transform of 1/λ: see `shifts.pairs`.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.median import median
from qaa_cli.gates.tables.multiplexer import Floats
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.eigenbasis import eigen_table
from qaa_cli.methods.matrices.shifts.pairs import (
    distances_needed,
    pair_weights,
    paired,
    select_weights,
    sum_of_shifts,
)
from qaa_cli.methods.matrices.spectral import inverted_axis, require_known_eigenvalues, start_rows
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.matrices import Axis, Inverse, OfMatrix, Spectrum


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    matrix = problem.grid
    if matrix.rows.count > limits.TABLE_MATRIX:
        raise NotApplicableError(f"it takes up to {limits.TABLE_MATRIX:,} rows")
    require_known_eigenvalues(problem, request)
    if isinstance(problem, Spectrum) or all(axis.has_fast_transform for axis in matrix.axes):
        yield from eigen_table.candidates(problem, request)
    elif len(matrix.axes) > 1 or not isinstance(problem.function, Inverse):
        raise NotApplicableError("it needs 2^n rows on each axis, or 2^n - 1 for dirichlet")
    else:
        yield _shifts(problem, request)


def _weights(axis: Axis, tolerance: float) -> Floats:
    """The weight of the shifts by ±k together, as far as they matter."""
    low, high = axis.distinct_modes
    reciprocals = np.zeros(axis.ring // 2 + 1)  # they stay 0 on a mode that no eigenvector has
    reciprocals[low : high + 1] = 1 / axis.eigenvalues(np.arange(low, high + 1))
    weights = pair_weights(reciprocals, axis.ring)
    if axis.walls_on_grid:
        # All even shifts together do nothing to an odd vector, and nor do all odd ones.
        shifts = paired(np.ones(axis.ring, int))  # how many share each weight
        for parity in (0, 1):
            same, counts = weights[parity::2], shifts[parity::2]
            same -= counts * median(np.repeat(same / counts, counts))
    return weights[: distances_needed(weights, tolerance)]


def _shifts(problem: OfMatrix, request: Request) -> Block:
    axis = inverted_axis(problem)
    request.must_beat(Cost(cx=9 * axis.bits), axis.smallest)  # no shift takes fewer CX a bit
    weights = _weights(axis, request.tolerance * problem.unit)
    request.must_beat(len(weights) * TERM, 1 / np.abs(select_weights(axis, weights)).sum())
    circuit, data = start_rows(problem, request)
    scale = 1 / sum_of_shifts(circuit, [(axis, data)], weights)
    details = (f"{2 * len(weights) - 1:,} shifts",)
    return Block(circuit, problem, "table", scale, request.epsilon, details=details)
