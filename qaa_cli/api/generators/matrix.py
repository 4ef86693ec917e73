"""The generator for a matrix that is given by its numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.generators import systems
from qaa_cli.api.generators.shared import checked_options, generator
from qaa_cli.api.generators.toeplitz import function_of, solving
from qaa_cli.block import Block
from qaa_cli.block.arithmetic import on_rows
from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.error_budget import STRUCTURE_SHARE
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.options import Options
from qaa_cli.problems.base import DEFAULT_EPSILON
from qaa_cli.problems.matrices import (
    Applied,
    Inverse,
    MatrixFunction,
    PseudoInverse,
    RightHandSide,
    SpectralFunction,
)
from qaa_cli.problems.matrices.general.structure import Structure, structure_of

_ITSELF = Applied(Expression("x"))
_RECIPROCALS = [Expression(text).steps for text in ("1/x", "x^-1")]
_NOISE = 1e-12  # of the largest entry; entries that differ by less may be meant as equal


@generator
def matrix(
    a: Any,
    *,
    apply: str | None = None,
    pseudo_inverse: bool = False,
    rhs: Iterable[complex] | Mapping[int, complex] | None = None,
    epsilon: float | None = None,
    **options: Unpack[Options],
) -> Job:
    """Apply a matrix A, or a function of it, at the cost of the structure in its numbers.

    Basis state i is row i, counted from 0. A is padded with zeros to a square of 2^n rows.

    Args:
        a: An array, a list of rows, a data frame or a SciPy sparse matrix; real or complex.
        apply: An expression g in x, to get the matrix function g(A). "1/x" is the inverse.
        pseudo_inverse: Apply the pseudo-inverse, which a singular or rectangular A has too.
        rhs: b, as a vector or a mapping from row to value. It makes the block the state A⁻¹b,
            or g(A)·b.
        epsilon: The spectral-norm error over ‖A‖, or over ‖g(A)‖. The default is 1e-6.
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state if b is given.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.simulate(qaa.matrix([[1, 2], [3, 4]], rhs=[5, 11])).result.round(4)
        array([1., 2.])
    """
    options, epsilon = checked_options("toeplitz", options), arguments.epsilon(epsilon)
    function = function_of(apply, arguments.switch(pseudo_inverse, "--pseudo-inverse"))
    if isinstance(function, Applied) and function.expression.steps in _RECIPROCALS:
        function = Inverse()
    elif apply is None and not pseudo_inverse and rhs is None:
        function = _ITSELF
    entries = _entries(a)
    rows, columns = entries.shape
    if rows != columns and function not in (_ITSELF, PseudoInverse()):
        raise QaaError(
            f"the matrix has {rows:,} rows and {columns:,} columns, and only a square one has an "
            "inverse or a function; --pseudo-inverse gives the least-squares solution"
        )
    size = max(rows, columns)
    entries.resize(size, size)
    found, error = _structure(entries, function, epsilon or DEFAULT_EPSILON)
    words = f"structure: {found.name}"
    words += ", up to rounding" if error else ""
    words += f", padded from {rows:,} x {columns:,}" if rows != columns else ""
    takes_any_input = options.get("input") is None
    dress = partial(_dressed, words, takes_any_input)
    epsilon = (epsilon or DEFAULT_EPSILON) - error if error else epsilon
    if rhs is None:
        operator = MatrixFunction(found.matrix, function)
        return Job("toeplitz", operator, options, epsilon, {"padded": takes_any_input}, dress)
    b, length = arguments.vector(rhs, "the right-hand side"), columns if apply else rows
    if len(b) > length or (len(b) < length and not isinstance(rhs, Mapping)):
        raise QaaError(
            f"the right-hand side has {len(b):,} numbers, and the matrix needs {length:,}"
        )
    source = systems.source(np.pad(b, (0, size - len(b))), found.matrix)
    problem = solving(function, RightHandSide(found.matrix, source))
    return Job("toeplitz", problem, options, epsilon, dress=dress)


def _dressed(structure: str, takes_any_input: bool, block: Block) -> Block:
    """The block with its structure named, and with zeros on the padding."""
    block = on_rows(block) if takes_any_input else block
    return replace(block, details=(*block.details, structure))


def _entries(a: Any) -> Any:
    """A copy of the non-zero entries in COO form, row by row, and real if they all are."""
    from scipy import sparse

    if not sparse.issparse(a):
        rows = arguments.ordered(a, "the matrix")
        if isinstance(rows, list) and len({np.size(row) for row in rows}) > 1:
            raise QaaError("the matrix is ragged: its rows differ in length")
        a = arguments.table(rows, "each row of the matrix", complex)
    if a.ndim != 2 or 0 in a.shape:
        raise QaaError(f"the matrix must have rows and columns, and not the shape {a.shape}")
    limits.check("the size of the matrix", max(a.shape), limits.MATRIX_ROWS)
    entries = sparse.coo_array(a, dtype=complex, copy=True).tocsr()
    entries.eliminate_zeros()
    if not 1e-100 < np.abs(entries.data).max(initial=0) < 1e100:
        raise QaaError(
            "the matrix's entries must be finite, and the largest between 1e-100 and 1e100 in size"
            if entries.nnz
            else "the matrix is 0, so no run would ever succeed"
        )
    return (entries if entries.data.imag.any() else entries.real).tocoo()


def _structure(entries: Any, function: SpectralFunction, epsilon: float) -> tuple[Structure, float]:
    """The structure, and the part of epsilon that it takes if it holds only up to rounding."""
    if function in (_ITSELF, Inverse()):  # Only for these is the effect of a change bounded.
        largest = float(np.abs(entries.data).max())
        found = structure_of(entries, _NOISE * largest)
        if not found.distance:
            return found, 0.0
        # A change E moves A by ‖E‖, and A⁻¹ by ‖A⁻¹‖²·‖E‖. Doubling covers the higher orders.
        gain = 1 / largest if function == _ITSELF else found.matrix.norm(function)
        if 2 * found.distance * gain <= STRUCTURE_SHARE * min(epsilon, DEFAULT_EPSILON):
            return found, 2 * found.distance * gain
    return structure_of(entries), 0.0
