"""A function of a small matrix of any kind, as g(A) = U·Σ·V†, its singular value decomposition.

V† and U are dense unitaries on the data. Between them a table of Σ/‖Σ‖ turns one flag, so η is 1.
This is the textbook block encoding. The gates grow as 4^n, and there are fewer in these cases:

- Orthogonal rows or columns, as in a diagonal matrix, need only one of the unitaries.
- Equal singular values, as in a unitary, need no flag.
- At a low rank only the first columns of U and V count.
- A real or a Hermitian matrix needs no table of phases.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import inverse, renumbered
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import amplitudes, diagonal
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import require_known_eigenvalues, start_rows
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Applied, BandMatrix, MatrixFunction, OfMatrix
from qaa_cli.problems.matrices.general.polynomials import polynomial_of

_ROUNDING = 5e-14  # an error below this share of the norm is only that of the decomposition
# Pieces of four qubits save a fifth of the CX, but on more qubits than these they take too long.
_WIDE_PIECES_REAL, _WIDE_PIECES_COMPLEX = 6, 5


class _Factors(NamedTuple):
    """left·diag(values)·right†, where `left` and `right` have orthonormal columns."""

    left: Array
    values: Array
    right: Array


def by_singular_values(problem: OfMatrix, request: Request) -> Block:
    from qaa_cli.methods.mps.dense import DenseSynthesis, RealSynthesis

    assert isinstance(problem, MatrixFunction)
    matrix, size = problem.matrix, 2**problem.bits
    if size > limits.DENSE_ROWS and isinstance(matrix, BandMatrix) and matrix.offsets == (0,):
        return _long_diagonal(problem, request)
    limits.check("the number of rows", max(size // 2 + 1, problem.rows.count), limits.DENSE_ROWS)
    require_known_eigenvalues(problem, request)
    doubt = _error_of_target(problem, request)
    target = problem.apply(np.eye(size)) / problem.norm
    target = target if target.imag.any() else target.real
    (left, values, right), error = _cheapest_factors(target, request.tolerance - doubt)
    needs_flag = len(values) < size or np.ptp(np.abs(values)) > _ROUNDING
    request.must_fit(problem.bits + 1 if needs_flag else problem.bits)

    is_real = np.isrealobj(target)
    has_wide_pieces = problem.bits <= (_WIDE_PIECES_REAL if is_real else _WIDE_PIECES_COMPLEX)
    kind = RealSynthesis if is_real else DenseSynthesis
    synthesis = kind(60 if has_wide_pieces else 30, np.random.default_rng(0))
    unitaries = sum(np.count_nonzero(each) > np.trace(each != 0) for each in (left, right))
    cx = unitaries * synthesis.isometry_cx(problem.bits, len(values))
    request.must_beat(Cost(cx=cx, rotations=cx, depth=cx / 2), 1 / problem.norm)

    # Each unitary is undone only up to a phase on each column, which the table puts right.
    circuit, data = start_rows(problem, request)
    undo_right, right_phases = synthesis.isometry(right)
    if left is right:  # The phases cancel, and a controlled block need not control V.
        undo_left = undo_right = [gate._replace(conjugating=True) for gate in undo_right]
    else:
        undo_left, left_phases = synthesis.isometry(left)
        values = values * left_phases / right_phases
    circuit.note("Transform to the basis of singular vectors")
    circuit.extend(renumbered(undo_right, data[::-1]))
    if np.iscomplexobj(values) or not needs_flag:
        diagonal(circuit, data, np.angle(values))
        values = np.abs(values)
    if needs_flag:
        (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the singular value")
        circuit.note("Rotate the flag by a tabulated angle")
        amplitudes(circuit, data, flag, np.pad(values, (0, size - len(values))))
    circuit.note("Transform back")
    circuit.extend(inverse(renumbered(undo_left, data[::-1])))
    used = error + doubt if error + doubt > 2 * _ROUNDING else 0.0
    details = ("exact" if error <= _ROUNDING else f"{len(values)} singular values kept",)
    scale = 1 / problem.norm
    return Block(
        circuit,
        problem,
        "dense",
        scale,
        request.epsilon,
        details=details,
        error_used=used,
        padded=True,
    )


def _long_diagonal(problem: MatrixFunction, request: Request) -> Block:
    """The table alone, with no array of the whole matrix."""
    count = problem.rows.count
    limits.check("the number of rows", count, limits.TABLE_MATRIX)
    request.must_beat(Cost(cx=count / 2, rotations=count / 2, depth=count), 1 / problem.norm)
    values = problem.matrix.apply(problem.function, np.ones((count, 1)))[:, 0]
    peak = float(np.abs(values).max())
    circuit, data = start_rows(problem, request)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the entry")
    amplitudes(circuit, data, flag, values / peak)
    return Block(
        circuit, problem, "dense", 1 / peak, request.epsilon, details=("exact",), error_used=0.0
    )


def _error_of_target(problem: OfMatrix, request: Request) -> float:
    """How well g(A) is known, as a share of its norm. A polynomial is simply multiplied out."""
    function = problem.function
    if not isinstance(function, Applied) or polynomial_of(function, problem.matrix.multiply):
        return 0.0
    error = function.with_error(problem.matrix.dense()).error
    if error > request.tolerance / 2:
        raise NotApplicableError(
            f"the function of this matrix is known only to {error:.1g} of its norm, as rounding "
            "changes it so much; raise --epsilon"
        )
    return error


def _cheapest_factors(target: Array, tolerance: float) -> tuple[_Factors, float]:
    """The first factors that are within the tolerance of a matrix of norm 1, and their error."""
    tolerance = max(tolerance, _ROUNDING)
    for left, values, right in _factorings(target):
        sizes = np.abs(values)
        rank = 1 + max(np.flatnonzero(sizes > tolerance / 2), default=0)
        if sizes.min() > 1 - tolerance / 2:
            values = values / sizes
        kept = left[:, :rank]
        factors = _Factors(kept, values[:rank], kept if right is left else right[:, :rank])
        error = float(np.linalg.norm(kept * factors.values @ factors.right.conj().T - target, 2))
        # The table cuts a value off at 1, which it passes if the norm was worked out a little low.
        error += max(float(np.abs(values).max()) - 1, 0.0)
        if error <= tolerance:
            return factors, error
    raise NotApplicableError("its singular values are not known to this epsilon")


def _factorings(target: Array) -> Iterator[_Factors]:
    """Those for orthogonal columns, for orthogonal rows, for a Hermitian matrix, and for any."""
    one = np.eye(len(target))
    basis, triangle = np.linalg.qr(target)
    yield _Factors(basis, np.diagonal(triangle), one)
    basis, triangle = np.linalg.qr(target.conj().T)
    yield _Factors(one, np.diagonal(triangle).conj(), basis)
    eigenvalues, basis = np.linalg.eigh(target)
    order = np.argsort(-np.abs(eigenvalues), kind="stable")
    basis = basis[:, order]
    yield _Factors(basis, eigenvalues[order], basis)
    left, values, right = np.linalg.svd(target)
    yield _Factors(left, values, right.conj().T)
