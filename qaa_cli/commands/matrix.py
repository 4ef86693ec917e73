from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common.generate import generate
from qaa_cli.commands.common.options import FILE, NUMBER, generating, needs
from qaa_cli.commands.common.reading import DataFile, data_file


@click.command("matrix", short_help="Apply or solve any matrix from a file.")
@click.argument("file", type=FILE)
@click.option(
    "--apply", metavar="EXPR", help="g(A) in place of A; x stands for A, as in 1/x or exp(-x)."
)
@click.option("--pseudo-inverse", is_flag=True, help="For a singular or rectangular matrix.")
@click.option(
    "--rhs",
    type=FILE,
    metavar="FILE",
    help="Solve for this vector. --column is for this file, and --decimal for both.",
)
@data_file()
@click.option(
    "--epsilon", type=NUMBER, help="Spectral error over the norm of A, or of g(A).  [default: 1e-6]"
)
@generating("toeplitz")
def command(file: str, rhs: str | None, column: str | None, **options: Any) -> int:
    """Apply the matrix in FILE, solve it, or apply a function of it.

    FILE is a table, a Matrix Market file or an array of NumPy, SciPy or MATLAB. Rows count from 0.
    A diagonal, Toeplitz, circulant, banded or sparse matrix is recognised, and costs less.

    \b
    Examples:
      qaa matrix a.csv -o a.qasm
      qaa matrix a.mtx --rhs b.csv -o solution.qasm
      qaa matrix h.npy --apply "exp(-2*i*x)" -o step.qasm
    """
    from qaa_cli.api import io

    needs("--column", "--rhs")
    if file == rhs == "-":
        raise qaa.QaaError("standard input can give only one of the matrix and --rhs")
    of_rhs = DataFile({"column": column, "decimal": options["decimal"]})
    data = DataFile(options)
    a = data.read(io.read_matrix, file)
    b = None if rhs is None else of_rhs.read(io.read_vector, rhs)
    facts = data.facts | ({"rhs_file": of_rhs.facts["data_file"]} if of_rhs.facts else {})
    return generate(qaa.matrix, a=a, rhs=b, notes=data.notes + of_rhs.notes, facts=facts, **options)
