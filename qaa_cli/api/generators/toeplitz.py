"""The generator for Toeplitz and other banded matrices, and for the grids that are made of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from typing import Any, Unpack

from qaa_cli.api import arguments
from qaa_cli.api.generators import bands, systems
from qaa_cli.api.generators.shared import checked_options, generator
from qaa_cli.errors import QaaError, shorten
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.options import Options
from qaa_cli.problems.base import Problem
from qaa_cli.problems.matrices import (
    Applied,
    BetweenWalls,
    GridMatrix,
    Inverse,
    MatrixFunction,
    PseudoInverse,
    RightHandSide,
    Solve,
    SpectralFunction,
    Spectrum,
)
from qaa_cli.problems.matrices.solve import ROUNDING


@generator
def toeplitz(
    n: int | Sequence[int] | None = None,
    y: float | None = None,
    *,
    size: int | Sequence[int] | None = None,
    diagonal: float | None = None,
    off_diagonal: float | Sequence[float] | None = None,
    diagonals: str | Iterable[Any] | None = None,
    offsets: int | str | Iterable[Any] | None = None,
    diagonals_file: str | PathLike[str] | Iterable[complex] | None = None,
    symmetric: bool = False,
    boundary: str | Sequence[str] = "dirichlet",
    first_row: int | None = None,
    pseudo_inverse: bool = False,
    apply: str | None = None,
    reciprocal: bool = False,
    rhs: Iterable[Any] | Mapping[Any, complex] | str | Callable[..., complex] | None = None,
    rhs_function: str | Callable[..., complex] | None = None,
    wall_values: Sequence[float] | None = None,
    epsilon: float | None = None,
    **options: Unpack[Options],
) -> Job:
    """Apply A⁻¹, or another function of A, for a banded matrix A or a grid of them.

    In one dimension A is tridiag(E, D, E) or has the given `diagonals`, and basis state i is row i.
    On a grid A is the sum of the axes' matrices. The first axis has the lowest qubits, and each
    axis is numbered as it would be alone.

    Args:
        n: The data qubits of each axis. An axis has 2^n rows, or 2^n - 1 if they count from 1.
        y: Short for D = 2y × the number of axes, and E = -1. Poisson's matrix has y = 1.
        size: The rows of each axis, in place of `n`.
        diagonal: D, in place of `y`.
        off_diagonal: E, for all axes or for each.
        diagonals: The entry of each diagonal, in place of `y`; on a grid, one such list for each
            axis. An entry is a number, an expression in the row's place x and the spacing h, or
            the numbers along that diagonal. Rows then count from 0.
        offsets: The k of each diagonal, whose entries are A[i, i + k]. By default the middle
            diagonal is the main one.
        diagonals_file: A data file of constant diagonals, or the numbers in it. They are centred,
            or start at the one offset in `offsets`.
        symmetric: The diagonals are the first column of a Hermitian matrix.
        boundary: For all axes or for each: "dirichlet", "periodic", "neumann" (D + E on the
            diagonal of the end rows) or "dirichlet-cell" (D - E). Dirichlet rows count from 1,
            and all others from 0.
        first_row: 0 makes Dirichlet rows count from 0.
        pseudo_inverse: Allow a singular matrix, and give 0 on its null space.
        apply: An expression g in x, to get g(A) in place of A⁻¹.
        reciprocal: Only multiply basis state j by 1/λⱼ, the reciprocal of eigenvalue j.
        rhs: b, which makes the block the state A⁻¹b. It is a vector, a table whose last index
            is the first axis, a mapping from row to value, or anything that `rhs_function` takes.
        rhs_function: b as an expression or a callable in x, y and z, each of which runs from 0
            to 1 between its walls.
        wall_values: The solution's values on the two Dirichlet walls, in one dimension. With
            `apply` the state is w + g(A)(b - w), where w is the steady state of those walls.
        epsilon: The spectral-norm error over ‖A⁻¹‖, or over ‖g(A)‖. With `wall_values` it is the
            length of the error over that of the solution. The default is 1e-6.
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state if b or `wall_values` is given.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.simulate(qaa.toeplitz(y=1, rhs=[4, 0, 0])).result.round(4)
        array([3., 2., 1.])
    """
    options = checked_options("toeplitz", options)
    arguments.at_most_one("the right-hand side", rhs=rhs, rhs_function=rhs_function)
    if not (rhs_function is None or isinstance(rhs_function, str) or callable(rhs_function)):
        raise QaaError("--rhs-function must be an expression or a callable; a vector goes in --rhs")
    given = rhs if rhs_function is None else rhs_function
    table = systems.listed(given)
    band = bands.given(diagonals, diagonals_file, offsets, symmetric)
    matrix = systems.matrix(
        n=n,
        size=size,
        y=y,
        diagonal=diagonal,
        off_diagonal=off_diagonal,
        diagonals=band,
        boundary=boundary,
        first_row=first_row,
        rhs=table,
    )
    function = function_of(apply, arguments.switch(pseudo_inverse, "--pseudo-inverse"))
    if pseudo_inverse and not isinstance(matrix, GridMatrix):
        with suppress(QaaError):  # An invertible band gets the far cheaper circuits of its inverse.
            function = MatrixFunction(matrix, Inverse()).function
    reciprocal = arguments.switch(reciprocal, "--reciprocal")
    problem: Problem
    if given is None and wall_values is None:
        problem = (Spectrum if reciprocal else MatrixFunction)(matrix, function)
    elif reciprocal:
        raise QaaError("--reciprocal is the eigenvalues alone, and takes no right-hand side")
    else:
        if wall_values is not None:
            wall_values = tuple(arguments.numbers(wall_values, "--wall-values").tolist())
        source = systems.source(given if table is None else table, matrix)
        if wall_values and matrix.rows.count == 1 and band is not None:
            raise QaaError("--wall-values needs a band of at least two rows")
        b = RightHandSide(matrix, source, wall_values)
        if wall_values and b.from_walls().any():
            return _between_walls(BetweenWalls(matrix, function, b), options, epsilon)
        problem = solving(function, b if wall_values is None else RightHandSide(matrix, source))
    return Job("toeplitz", problem, options, arguments.epsilon(epsilon))


def _between_walls(problem: BetweenWalls, options: Options, epsilon: float | None) -> Job:
    if problem.split.rest is not None:
        return Job("toeplitz", problem, options, arguments.epsilon(epsilon))
    # The walls alone leave no matrix to apply, so the solution is loaded as any other state is.
    return Job("stateprep", problem, {**options, "method": "auto"}, arguments.epsilon(epsilon))


def solving(function: SpectralFunction, b: RightHandSide) -> Solve:
    """The state g(A)·b, unless that is 0."""
    problem = Solve(b.matrix, function, b)
    if not isinstance(function, Inverse) and problem.norm <= ROUNDING * problem.unit:
        of = "the function of the matrix" if isinstance(function, Applied) else "the matrix"
        raise QaaError(
            "the result is 0, so there is no state to prepare: the right-hand side lies in the "
            f"null space of {of}"
        )
    return problem


def function_of(apply: object, pseudo_inverse: bool) -> SpectralFunction:
    if apply is None:
        return PseudoInverse() if pseudo_inverse else Inverse()
    if pseudo_inverse:
        raise QaaError("--apply and --pseudo-inverse each give the function; use only one")
    if not isinstance(apply, str):
        raise QaaError(f"--apply must be an expression in x, as text, not {shorten(apply)}")
    return Applied(Expression(apply))
