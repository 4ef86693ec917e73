"""A⁻¹ from tabulated values, for any invertible matrix of moderate size.

Where a fast transform diagonalises the matrix, the table is of 1/λ. At other sizes it is of the
weights of the shifts that add up to A⁻¹.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, inverse
from qaa_cli.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.multiplexer import Floats, cosine
from qaa_cli.gates.states import prepare
from qaa_cli.methods.request import Request, each_variant
from qaa_cli.methods.tabulate import TERM, tabulate
from qaa_cli.methods.toeplitz.ring import shift
from qaa_cli.methods.toeplitz.spectral import eigenbasis, start_rows
from qaa_cli.problems.matrix import Matrix
from qaa_cli.problems.toeplitz import OfMatrix

_UNFOLDED_BITS = 13  # past this, a table of twice the size costs more than folding


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    matrix = problem.matrix
    if matrix.size > limits.TABLE_MATRIX:
        raise NotApplicableError(
            f"it takes up to {limits.TABLE_MATRIX:,} rows; larger sizes need |diagonal| > "
            "2|off-diagonal|, or equality with the dirichlet boundary and a size of 2^n - 1"
        )
    if matrix.gap < 0 and 1e-15 * abs(matrix.off_diagonal) / matrix.smallest > request.epsilon / 50:
        raise NotApplicableError(
            "the matrix is so near singular that its eigenvalues are not known to this epsilon"
        )
    if not (matrix.full or problem.is_diagonal):
        yield _shifts(problem, request)
        return
    choice = not (problem.is_diagonal or matrix.periodic) and problem.bits <= _UNFOLDED_BITS
    folds = (True, False) if choice else (True,)
    yield from each_variant(*(partial(_eigenvalues, problem, request, fold=f) for f in folds))


def _eigenvalues(problem: OfMatrix, request: Request, *, fold: bool) -> Block:
    matrix = problem.matrix
    if not problem.is_diagonal:
        request.must_beat(Cost(cx=problem.bits * (problem.bits - 1)), matrix.smallest)
    modes = np.arange(2**problem.bits if fold else matrix.ring)
    modes = modes if fold else np.minimum(modes, matrix.ring - modes)
    used = np.clip(modes, *matrix.rows)  # a number that is no eigenvalue's may hold anything
    tolerance = np.where(used == modes, request.tolerance * problem.unit, np.inf)
    table = tabulate(1 / matrix.eigenvalues(used), tolerance, request.ceiling / request.weigh(TERM))

    circuit, data = start_rows(problem, request)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries 1/lambda")
    with eigenbasis(circuit, data, problem, fold=fold) as register:
        circuit.note("Rotate the flag by a tabulated angle")
        cosine(circuit, register, flag, table.terms)
    details = (f"{len(table.terms):,} terms",)
    return Block(circuit, problem, "table", table.scale, request.epsilon, details=details)


def _weights(matrix: Matrix, tolerance: float) -> Floats:
    """The weight of the shifts by ±k together, as far as they matter."""
    kernel = np.fft.ifft(matrix.ring_reciprocals()).real
    if not matrix.periodic:
        # All even shifts together do nothing to an odd vector, and nor do all odd ones.
        for parity in (0, 1):
            kernel[parity::2] -= np.median(kernel[parity::2])
    weights = kernel[: matrix.ring // 2 + 1].copy()
    weights[1 : (matrix.ring + 1) // 2] *= 2
    tail = np.cumsum(np.abs(weights[::-1]))[::-1]
    return weights[: max(int(np.count_nonzero(tail > tolerance)), 1)]


def _shifts(problem: OfMatrix, request: Request) -> Block:
    request.must_beat(Cost(cx=20 * problem.bits), problem.matrix.smallest)
    weights = _weights(problem.matrix, request.tolerance * problem.unit)
    scale = 1 / float(np.abs(weights).sum())
    request.must_beat(len(weights) * TERM, scale)

    circuit, data = start_rows(problem, request)
    width = max((len(weights) - 1).bit_length(), 1)
    distance = circuit.register("shift", width, "flag", "how far to shift")
    (backward,) = circuit.register("side", 1, "flag", "which way to shift")
    circuit.note("Give each shift its tabulated weight")
    roots = np.sqrt(np.abs(weights))
    prepare(circuit, distance, np.copysign(roots, weights))
    circuit.add("h", backward, conjugating=True)
    with circuit.scratch(1) as (no_carry,):
        shift(circuit, problem.matrix, data, distance, no_carry, backward)
    circuit.note("Add the shifts up")
    circuit.add("h", backward, conjugating=True)
    unsigned = Circuit()
    prepare(unsigned, distance, roots)
    circuit.extend(inverse(unsigned.gates))
    details = (f"{2 * len(weights) - 1:,} shifts",)
    return Block(circuit, problem, "table", scale, request.epsilon, details=details)
