"""The generator that solves a tridiagonal Toeplitz system."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Unpack

from qaa_cli.api import arguments
from qaa_cli.api.generators import checked_options, generator
from qaa_cli.errors import QaaError
from qaa_cli.fitting.functions import Expression
from qaa_cli.methods.job import Job
from qaa_cli.options import Options
from qaa_cli.problems.base import Problem
from qaa_cli.problems.matrix import Matrix
from qaa_cli.problems.stateprep import as_vector
from qaa_cli.problems.toeplitz import Inverse, Reciprocal, Solve


@generator
def toeplitz(
    n: int | None = None,
    y: float | None = None,
    *,
    size: int | None = None,
    diagonal: float | None = None,
    off_diagonal: float | None = None,
    boundary: str = "dirichlet",
    reciprocal: bool = False,
    rhs: Iterable[complex] | str | None = None,
    epsilon: float | None = None,
    **options: Unpack[Options],
) -> Job:
    """Apply A⁻¹, for A = tridiag(-1, 2y, -1). Basis state i is row i, counted from 1.

    Args:
        n: The data qubits. The matrix has 2^n - 1 rows, or 2^n if it is periodic.
        y: Half of the diagonal entry.
        size: Any number of rows, in place of `n`.
        diagonal: D, for A = tridiag(E, D, E), in place of `y`.
        off_diagonal: E.
        boundary: "dirichlet", or "periodic" for the circulant matrix, whose rows count from 0.
        reciprocal: Only multiply basis state j by 1/λⱼ, the reciprocal of eigenvalue j.
        rhs: b, as a vector or as an expression in x. The block is then the state A⁻¹b.
        epsilon: The spectral-norm error over ‖A⁻¹‖. The default is 1e-6.
        **options: The options of all generators.

    Returns:
        The block: an operator, or a state with `rhs`.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.simulate(qaa.toeplitz(y=1, rhs=[4, 0, 0])).result.round(4)
        array([3., 2., 1.])
    """
    options = checked_options("toeplitz", options)
    if n is not None and size is not None:
        raise QaaError("-n and --size each give the size; use only one")
    if y is not None and diagonal is None and off_diagonal is None:
        entries = 2 * arguments.real(y, "-y"), -1.0
    elif y is None and diagonal is not None and off_diagonal is not None:
        entries = (
            arguments.real(diagonal, "--diagonal"),
            arguments.real(off_diagonal, "--off-diagonal"),
        )
    else:
        raise QaaError("give the matrix either by -y, or by both --diagonal and --off-diagonal")
    if arguments.switch(reciprocal, "--reciprocal") and rhs is not None:
        raise QaaError("--reciprocal is the eigenvalues alone, and takes no right-hand side")
    given: Expression | tuple[complex, ...] | None = None
    if isinstance(rhs, str):
        given = Expression(rhs)
    elif isinstance(rhs, Mapping):
        raise QaaError("the right-hand side must be a list with a number for each row")
    elif rhs is not None:
        listed = arguments.vector(rhs, "the right-hand side").tolist()
        given = tuple(as_vector(listed, "the right-hand side").tolist())
    if n is not None:
        matrix = Matrix.of_bits(arguments.whole(n), *entries, boundary)
    elif size is not None:
        matrix = Matrix(arguments.whole(size), *entries, boundary)
    elif isinstance(given, tuple):
        matrix = Matrix(len(given), *entries, boundary)
    else:
        raise QaaError("give the size with -n or --size, or a right-hand side with --rhs")
    problem: Problem
    if given is not None:
        problem = Solve(matrix, given)
    else:
        problem = Reciprocal(matrix) if reciprocal else Inverse(matrix)
    return Job("toeplitz", problem, options, arguments.epsilon(epsilon))
