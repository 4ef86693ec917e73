from __future__ import annotations

from contextlib import suppress
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.api.choices import BOUNDARIES
from qaa_cli.commands.common.axes import AxisValues, PerAxis
from qaa_cli.commands.common.generate import generate
from qaa_cli.commands.common.help import OUTER_COMMA
from qaa_cli.commands.common.options import FILE, NUMBER, generating
from qaa_cli.commands.common.reading import DataFile, data_file


@click.command("toeplitz", short_help="Solve a banded system, or one on a grid.")
@click.option(
    "-n",
    type=PerAxis(click.INT),
    metavar="N[,N..]",
    help="Data qubits of each axis: 2^N rows, or 2^N - 1 if they count from 1.",
)
@click.option(
    "--size", type=PerAxis(click.INT), metavar="S[,S..]", help="Rows of each axis, in place of -n."
)
@click.option(
    "-y",
    type=NUMBER,
    metavar="Y",
    help="The matrix is tridiag(-1, 2Y, -1), summed over the axes. Poisson's has Y = 1.",
)
@click.option("--diagonal", type=NUMBER, metavar="D", help="In place of -y: tridiag(E, D, E).")
@click.option(
    "--off-diagonal",
    type=PerAxis(NUMBER),
    metavar="E[,E..]",
    help="Goes with --diagonal; for all axes, or for each.",
)
@click.option(
    "--diagonals",
    multiple=True,
    metavar="D1,D2,..",
    help="In place of -y: any band, with rows from 0. Each is a number, or an expression in the "
    "row's place x and the spacing h. On a grid, give it once for each axis.",
)
@click.option(
    "--offsets",
    multiple=True,
    metavar="K1,K2,..",
    help="The diagonals are A[i, i + K].  [default: the middle one is the main diagonal]",
)
@click.option(
    "--diagonals-file",
    type=FILE,
    metavar="FILE",
    help="A filter's taps as the diagonals: centred, or from the one offset in --offsets.",
)
@click.option(
    "--symmetric", is_flag=True, help="The diagonals are the first column of a Hermitian matrix."
)
@click.option(
    "--boundary",
    type=PerAxis(click.Choice(list(BOUNDARIES))),
    metavar="B[,B..]",
    default="dirichlet",
    show_default=True,
    help=f"For all axes, or for each: {', '.join(BOUNDARIES)}.",
)
@click.option(
    "--first-row",
    type=int,
    metavar="0|1",
    help="Count dirichlet rows from this.  [default: 1; other walls count from 0]",
)
@click.option("--pseudo-inverse", is_flag=True, help="For a singular matrix: 0 on its null space.")
@click.option(
    "--apply", metavar="EXPR", help="g(A) in place of the inverse; x stands for A, as in exp(-x)."
)
@click.option(
    "--reciprocal", is_flag=True, help="Only 1/lambda_j on basis state j (the paper's Fig. 4)."
)
@click.option(
    "--rhs",
    type=FILE,
    metavar="FILE",
    help="Solve for this vector, which implies the size; on a grid, a table with x along a line.",
)
@click.option(
    "--rhs-function",
    metavar="EXPR",
    help="Solve for this expression in x, y and z, each from 0 to 1 between its walls.",
)
@click.option(
    "--wall-values",
    type=NUMBER,
    nargs=2,
    metavar="L R",
    help="The solution on the two Dirichlet walls, in one dimension; also with --apply.",
)
@data_file()
@click.option(
    "--epsilon",
    type=NUMBER,
    help="Spectral error over the norm of the inverse, or of g(A).  "
    "[default: 1e-6; for paper, the paper's own m]",
)
@generating("toeplitz")
def command(rhs: str | None, **options: Any) -> int:
    """Apply the inverse, or another function, of a banded matrix or of a grid's.

    \b
    Examples:
      qaa toeplitz -n 10 -y 2 -o inverse.qasm
      qaa toeplitz -n 5 -y 1 --compare
      qaa toeplitz -n 8 --diagonals -1.3,2,-0.7 -o drift.qasm
      qaa toeplitz -y 1.05 --rhs vector.csv -o solution.qasm
      qaa toeplitz -n 4,4 -y 1 --rhs-function "x*sin(pi*y)" -o plate.qasm
      qaa toeplitz -n 8 -y 1 --boundary neumann --apply "exp(-x)" -o step.qasm
    """
    per_axis = (options[name] for name in ("n", "size", "boundary", "off_diagonal"))
    is_grid = any(isinstance(values, AxisValues) for values in per_axis)
    is_table = is_grid and options["column"] is None
    data = DataFile(options, "--rhs", "--diagonals-file")
    for name in ("diagonals", "offsets"):
        options[name] = _for_each_axis(options[name])
    if options["diagonals_file"] is not None:
        from qaa_cli.api import io

        options["diagonals_file"] = data.read(io.read_vector, options["diagonals_file"])
    if rhs is not None and options["rhs_function"] is not None:
        raise qaa.QaaError("--rhs and --rhs-function each give the right-hand side; use only one")
    vector: Any = None
    if rhs is not None:
        from qaa_cli.api import io

        try:
            vector = data.read(io.read_array if is_table else io.read_vector, rhs)
        except qaa.QaaError as error:
            if is_grid or rhs == "-" or options["n"] or options["size"]:
                raise
            shape: tuple[int, ...] = ()
            with suppress(qaa.QaaError):
                shape = data.read(io.read_array, rhs).shape
            if len(shape) < 2 or min(shape) == 1:
                raise
            sizes = ",".join(map(str, shape[::-1]))
            raise qaa.QaaError(f"{error}; or if it is a grid, give --size {sizes}") from error
    return generate(qaa.toeplitz, rhs=vector, notes=data.notes, facts=data.facts, **options)


def _for_each_axis(texts: tuple[str, ...]) -> Any:
    """One list alone stays as it is, and so serves all axes."""
    if len(texts) < 2:
        return texts[0] if texts else None
    return [text if OUTER_COMMA.search(text) else [text] for text in texts]
