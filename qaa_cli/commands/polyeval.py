from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.generate import generate
from qaa_cli.commands.options import FILE, NUMBER, generating, needs
from qaa_cli.commands.reading import DataFile, data_file


@click.command("polyeval", short_help="Evaluate a function on amplitudes.")
@click.option(
    "-n", type=int, required=True, metavar="N", help="Data qubits; the grid has 2^N points."
)
@click.option(
    "--function",
    metavar="F",
    help="An expression in x, or a name: sigmoid, tanh, relu, leaky_relu, gelu, softplus, "
    "gaussian and others.",
)
@click.option("--coeffs", metavar="C0,C1,...", help="A polynomial, constant term first.")
@click.option(
    "--pieces", type=FILE, metavar="FILE", help="Polynomial pieces, as rows lower,upper,c0,c1,..."
)
@click.option("--samples", type=FILE, metavar="FILE", help="Measured points, as columns x and y.")
@click.option(
    "--interpolation",
    type=click.Choice(["linear", "cubic", "pchip"]),
    default="linear",
    show_default=True,
    help="How to join the samples.",
)
@data_file(dates=True)
@click.option(
    "--domain",
    type=NUMBER,
    nargs=2,
    metavar="A B",
    help="x_k = A + (B - A) k/2^N.  [default: 0 1, or that of the file]",
)
@click.option("--state", is_flag=True, help="Prepare the state of f on every point at once.")
@click.option("--epsilon", type=NUMBER, help="Absolute error at every grid point.  [default: 1e-6]")
@click.option(
    "--degree", type=int, metavar="D", help="The degree of each piece, for the method paper."
)
@click.option(
    "--coefficient-bits",
    type=int,
    metavar="B",
    help="The bits of each coefficient, for the method paper.",
)
@generating("polyeval")
def command(
    coeffs: str | None,
    pieces: str | None,
    samples: str | None,
    **options: Any,
) -> int:
    """Put f(x_k) on the amplitude of basis state k.

    \b
    Examples:
      qaa polyeval -n 12 --function tanh --domain -4 4 -o tanh.qasm
      qaa polyeval -n 6 --coeffs "1,0,-0.5" --method paper --epsilon 1e-3 -o parabola.qasm
      qaa polyeval -n 8 --function "exp(-x^2) * cos(5*x)" --domain -3 3 --state -o packet.qasm
    """
    from qaa_cli.api import io

    needs("--interpolation", "--samples")
    needs("--column", "--samples")
    needs("--date-format", "--samples")
    data = DataFile(options, "--samples", "--pieces")
    return generate(
        qaa.polyeval,
        coeffs=None if coeffs is None else io.parse_numbers(coeffs, "--coeffs"),
        pieces=None if pieces is None else [row for _, row in data.read(io.read_rows, pieces)],
        samples=None if samples is None else data.read(io.read_samples, samples),
        notes=data.notes,
        facts=data.facts,
        **options,
    )
