from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.generate import generate
from qaa_cli.commands.options import FILE, NUMBER, data_file, generating, needs


@click.command("toeplitz", short_help="Solve a tridiagonal Toeplitz system.")
@click.option(
    "-n", type=int, metavar="N", help="Data qubits; the size is 2^N - 1, or 2^N if periodic."
)
@click.option("--size", type=int, metavar="S", help="Any number of rows, in place of -n.")
@click.option("-y", type=NUMBER, metavar="Y", help="The matrix is tridiag(-1, 2Y, -1).")
@click.option("--diagonal", type=NUMBER, metavar="D", help="In place of -y: tridiag(E, D, E).")
@click.option("--off-diagonal", type=NUMBER, metavar="E", help="Goes with --diagonal.")
@click.option(
    "--boundary",
    type=click.Choice(["dirichlet", "periodic"]),
    default="dirichlet",
    show_default=True,
    help="periodic is the circulant matrix, with rows counted from 0.",
)
@click.option(
    "--reciprocal", is_flag=True, help="Only 1/lambda_j on basis state j (the paper's Fig. 4)."
)
@click.option(
    "--rhs", type=FILE, metavar="FILE", help="Solve for this right-hand side; it implies the size."
)
@click.option(
    "--rhs-function", metavar="EXPR", help="Solve for this expression at x = row/(size + 1)."
)
@data_file()
@click.option(
    "--epsilon",
    type=NUMBER,
    help="Spectral error over the norm of the inverse.  "
    "[default: 1e-6; for paper, the paper's own m]",
)
@generating("toeplitz")
def command(
    rhs: str | None,
    rhs_function: str | None,
    column: str | None,
    decimal: str | None,
    **options: Any,
) -> int:
    """Apply the inverse of a tridiagonal Toeplitz matrix. Basis state i is row i, from 1.

    \b
    Examples:
      qaa toeplitz -n 10 -y 2 -o inverse.qasm
      qaa toeplitz -n 5 -y 1 --compare
      qaa toeplitz --diagonal 2.1 --off-diagonal -1 --rhs vector.csv -o solution.qasm
      qaa toeplitz --size 20 -y 1.5 --rhs-function "sin(pi*x)" --amplify -o solution.qasm
    """
    from qaa_cli.api import io

    needs("--column", "--rhs")
    needs("--decimal", "--rhs")
    if rhs is not None and rhs_function is not None:
        raise qaa.QaaError("--rhs and --rhs-function each give the right-hand side; use only one")
    load = rhs_function if rhs is None else io.read_vector(rhs, column=column, decimal=decimal)
    return generate(qaa.toeplitz, rhs=load, **options)
