from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.generate import generate
from qaa_cli.commands.options import FILE, generating
from qaa_cli.commands.reading import DataFile, data_file


@click.command("stateprep", short_help="Put a number on an amplitude.")
@click.option(
    "-n", type=int, metavar="N", help="Bits of the number. With --values it defaults to 16."
)
@click.option("--signed", is_flag=True, help="Read x in two's complement, over 2^(N-1).")
@click.option(
    "--complex", is_flag=True, help="Take 2N qubits: the low N real, the high N imaginary."
)
@click.option("--values", type=FILE, metavar="FILE", help="Prepare the state of these numbers.")
@click.option(
    "--oracle",
    type=FILE,
    metavar="FILE",
    help="Prepare the state of x_i, from an OpenQASM circuit that maps (i, 0) to (i, x_i).",
)
@data_file()
@generating("stateprep")
def command(values: str | None, oracle: str | None, **options: Any) -> int:
    """Put x/2^N on the amplitude of basis state x, exactly.

    \b
    Examples:
      qaa stateprep -n 8 -o number.qasm
      qaa stateprep -n 8 --signed --method paper --verify -o signed.qasm
      qaa stateprep --values vector.csv -o state.qasm
    """
    from qaa_cli.api import io

    data = DataFile(options, "--values")
    return generate(
        qaa.stateprep,
        values=None if values is None else data.read(io.read_vector, values),
        oracle=None if oracle is None else io.read_text(oracle),
        notes=data.notes,
        facts=data.facts,
        **options,
    )
