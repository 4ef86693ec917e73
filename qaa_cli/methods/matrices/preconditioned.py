"""The method `qsvt` for a constant matrix A₀ plus a potential V (Tong et al., arXiv:2008.13295).

    A⁻¹ = (1 + A₀⁻¹V)⁻¹·A₀⁻¹

The other methods build A₀⁻¹, and only the bracket is inverted by a polynomial. Its condition number
is at most (1 + ‖A₀⁻¹‖·‖V‖)·(1 + ‖A⁻¹‖·‖V‖), so a finer grid does not raise the degree.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.block.qsvt.inverse import inverse_within
from qaa_cli.circuit.control import with_clean_qubit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.error_budget import BRACKET_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.matrices.spectral import start_rows
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Array
from qaa_cli.problems.matrices import (
    Applied,
    BandGrid,
    BandMatrix,
    Inverse,
    Matrix,
    MatrixFunction,
    OfMatrix,
    simplest_kind,
)
from qaa_cli.problems.matrices.general.linear_algebra import LinearMap, largest_singular_value

_MARGIN = 1.01  # on a norm from Lanczos's iteration, which may be a few parts in 10,000 too low
_LEAST_CX_A_BIT = 20  # in one run of the bracket, with its reflection


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    matrix = problem.matrix
    if not (isinstance(problem.function, Inverse) and isinstance(matrix, BandMatrix | BandGrid)):
        return
    if all(band.is_toeplitz for band in _axes(matrix)) or not request.epsilon:
        return
    green, potential = _parts(matrix)

    # The bracket's inverse has at least the norm ‖A⁻¹‖/‖A₀⁻¹‖, and the degree about this.
    spread = (1 + green.gain * potential.gain) * max(problem.gain / green.gain, 1)
    sparse, condition = matrix.sparse(), matrix.bound * problem.gain
    is_hermitian = abs(sparse - sparse.conj().T).max() <= matrix.rounding
    if spread > 2 * (math.sqrt(condition) if is_hermitian else condition):
        return  # A polynomial in A itself is shorter, as where the neighbours' entries vary.
    runs = max(int(spread * math.log(1 / request.epsilon) / 2), 1)
    limits.check("the polynomial's degree", runs, limits.QSVT_DEGREE)
    request.must_beat(Cost(cx=runs * _LEAST_CX_A_BIT * problem.bits), 1 / problem.gain)
    stretch = _MARGIN * max(_norm_of_inverse_bracket(matrix, potential.matrix), 1)
    # The errors allowed in the bracket's inverse, and then in each of the bracket's factors.
    allowed = request.tolerance * problem.gain / green.gain
    share = BRACKET_SHARE * allowed / (stretch**2 * max(green.gain * potential.gain, 1))

    def part(of: MatrixFunction, max_qubits: float) -> Block:
        ceiling = request.ceiling * of.gain / (runs * problem.gain)
        epsilon = min(share, MAX_EPSILON_SHARE)
        own = replace(request, epsilon=epsilon, ceiling=ceiling, max_qubits=max_qubits)
        return Selector("toeplitz", wide=request.objective.counts_synthesis).cheapest(of, own)

    # A₀⁻¹ is placed twice, and the rest takes a few flags more.
    solver = part(green, problem.bits + (request.max_qubits - problem.bits - 4) / 2)
    taken = 2 * len(solver.circuit.qubits("flag")) + 2
    bracket = 1 + solver @ part(potential, request.max_qubits - taken)
    circuit, data = start(problem.bits, save_qubits=request.save_qubits)
    with with_clean_qubit(circuit):
        ones = bracket.place(circuit, data)
    bracket = replace(bracket, circuit=circuit, ones=ones)

    from_solver = solver.used_epsilon * green.gain
    held = green.gain + from_solver
    left = request.tolerance * problem.gain - stretch * from_solver
    inverse = inverse_within(bracket, left / (held * stretch), 1 / stretch, stretch)
    circuit, data = start_rows(problem, request)
    ones = solver.place(circuit, data) | inverse.place(circuit, data)
    used = (stretch * from_solver + held * inverse.used_epsilon) / problem.gain
    details = (*inverse.details, f"preconditioned by {solver.method}")
    scale = solver.scale * inverse.scale
    yield Block(circuit, problem, "qsvt", scale, request.epsilon, ones, details, error_used=used)


def _axes(matrix: BandMatrix | BandGrid) -> tuple[BandMatrix, ...]:
    return matrix.axes if isinstance(matrix, BandGrid) else (matrix,)


def _parts(matrix: BandMatrix | BandGrid) -> tuple[MatrixFunction, MatrixFunction]:
    """A₀⁻¹ and V. An A₀ that is singular, as on a torus, is first moved by the size of V."""
    itself = Applied(Expression("x"))
    try:
        constant, rest = _split(matrix, 0.0)
        with suppress(QaaError):
            return MatrixFunction(constant, Inverse()), MatrixFunction(rest, itself)
        constant, rest = _split(matrix, rest.norm(itself))
        return MatrixFunction(constant, Inverse()), MatrixFunction(rest, itself)
    except QaaError as reason:
        raise NotApplicableError(f"its constant part cannot precondition it: {reason}") from reason


def _split(matrix: BandMatrix | BandGrid, shift: float) -> tuple[Matrix, Matrix]:
    """A₀, with the middle of each diagonal's range, and A - A₀. The shift is away from 0."""
    constants, rests = [], []
    for i, band in enumerate(_axes(matrix)):
        along = partial(matrix.diagonal, i) if isinstance(matrix, BandGrid) else band.diagonal
        middles = {k: _middle(along(k)) for k in band.offsets}
        if i == 0:
            middles[0] = middles.get(0, 0) + math.copysign(shift, middles.get(0, 0).real)
        if band is not matrix:  # A grid's inverse needs real, symmetric, tridiagonal axes.
            side = (middles.get(-1, 0) + middles.get(1, 0)).real / 2
            middles = {-1: side, 0: middles.get(0, 0).real, 1: side}
        offsets, entries = (
            [*band.offsets, *middles],
            [*band.entries, *(-m for m in middles.values())],
        )
        constants.append(BandMatrix.of(band.size, middles, middles.values(), band.periodic))
        rests.append(BandMatrix.of(band.size, offsets, entries, band.periodic))
    return simplest_kind(constants), simplest_kind(rests)


def _middle(diagonal: Array) -> complex:
    entries = diagonal[diagonal != 0] if diagonal.any() else diagonal  # It is 0 past the walls.
    real, imag = ((part.min() + part.max()) / 2 for part in (entries.real, entries.imag))
    return complex(real, imag) if imag else float(real)


def _norm_of_inverse_bracket(matrix: Matrix, rest: Matrix) -> float:
    """That of (1 + A₀⁻¹V)⁻¹, which is 1 - A⁻¹V."""
    adjoint, rest_adjoint = matrix.adjoint(), rest.adjoint()
    bracket = LinearMap(
        lambda vectors: vectors - matrix.solve(rest.multiply(vectors)),
        lambda vectors: vectors - rest_adjoint.multiply(adjoint.solve(vectors)),
    )
    return largest_singular_value(bracket, matrix.rows.count)
