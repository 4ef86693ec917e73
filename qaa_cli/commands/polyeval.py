from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common.generate import generate
from qaa_cli.commands.common.options import FILE, NUMBER, generating, needs
from qaa_cli.commands.common.reading import DataFile, data_file
from qaa_cli.errors import shorten


@click.command("polyeval", short_help="Evaluate a function on amplitudes.")
@click.option(
    "-n",
    required=True,
    metavar="N[,N...]",
    help="Data qubits; the grid has 2^N points. Give one N for each variable, up to eight.",
)
@click.option(
    "--function",
    metavar="F",
    help="An expression in x, y and z or in x1 to x8, or a name: sigmoid, tanh, relu, leaky_relu, "
    "gelu, softplus, gaussian and others.",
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
    multiple=True,
    metavar="A B",
    help="x_k = A + (B - A) k/2^N. Repeat it for each axis.  [default: 0 1, or that of the file]",
)
@click.option(
    "--grid",
    type=click.Choice(["left", "closed", "midpoint"]),
    default="left",
    show_default=True,
    help="closed ends on B, and midpoint moves every point by half a step.",
)
@click.option("--state", is_flag=True, help="Prepare the state of f on every point at once.")
@click.option("--density", is_flag=True, help="Prepare the state sqrt(f/sum(f)), of length 1.")
@click.option("--epsilon", type=NUMBER, help="Absolute error at every grid point.  [default: 1e-6]")
@click.option("--relative", is_flag=True, help="Take epsilon as a share of the largest |f|.")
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
    n: str,
    domain: tuple[tuple[float, float], ...],
    coeffs: str | None,
    pieces: str | None,
    samples: str | None,
    **options: Any,
) -> int:
    """Put f(x_k) on the amplitude of basis state k.

    \b
    Examples:
      qaa polyeval -n 12 --function tanh --domain -4 4 -o tanh.qasm
      qaa polyeval -n 6 --coeffs "1,0,-0.5" --method paper -o parabola.qasm
      qaa polyeval -n 8 --function "exp(-x^2) * cos(5*x)" --domain -3 3 \\
          --state -o packet.qasm
      qaa polyeval -n 4,4 --function "exp(-x^2 - x*y - y^2)" --domain -3,3 \\
        --density -o normal.qasm
    """
    needs("--interpolation", "--samples")
    needs("--column", "--samples")
    needs("--date-format", "--samples")
    data = DataFile(options, "--samples", "--pieces")
    given: dict[str, Any] = {}
    if (coeffs, pieces, samples) != (None, None, None):
        from qaa_cli.api import io

        if coeffs is not None:
            given["coeffs"] = io.parse_numbers(coeffs, "--coeffs")
        if pieces is not None:
            given["pieces"] = [row for _, row in data.read(io.read_rows, pieces)]
        if samples is not None:
            given["samples"] = data.read(io.read_samples, samples)
    return generate(
        qaa.polyeval,
        n=_qubit_counts(n),
        domain=domain or None,
        notes=data.notes,
        facts=data.facts,
        **given,
        **options,
    )


def _qubit_counts(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise qaa.QaaError(
            f"-n takes a whole number, or one for each variable as in 8,6, not {shorten(text)}"
        ) from None
