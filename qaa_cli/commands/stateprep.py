from __future__ import annotations

from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common.generate import generate
from qaa_cli.commands.common.options import FILE, NUMBER, generating, needs
from qaa_cli.commands.common.reading import DataFile, data_file


@click.command("stateprep", short_help="Put a number on an amplitude.")
@click.option(
    "-n", type=int, metavar="N", help="Bits of the number. With --values it defaults to 16."
)
@click.option("--signed", is_flag=True, help="Read x in two's complement, over 2^(N-1).")
@click.option(
    "--complex", is_flag=True, help="Take 2N qubits: the low N real, the high N imaginary."
)
@click.option("--values", type=FILE, metavar="FILE", help="Prepare the state of these numbers.")
@click.option("--epsilon", type=NUMBER, help="How far each value may be off.  [default: exact]")
@click.option("--relative", is_flag=True, help="Take epsilon as a share of the largest value.")
@click.option(
    "--density", is_flag=True, help="Prepare sqrt(v/sum(v)), of length 1, from the values v."
)
@click.option(
    "--histogram",
    type=int,
    metavar="BINS",
    help="Take the values as raw samples, and prepare their density on this many equal bins.",
)
@click.option(
    "--length", type=int, metavar="L", help="The length of the vector; the rest of it is 0."
)
@click.option(
    "--oracle",
    type=FILE,
    metavar="FILE",
    help="Prepare the state of x_i, from an OpenQASM circuit that maps (i, 0) to (i, x_i).",
)
@click.option(
    "--index-register",
    multiple=True,
    metavar="NAMES",
    help="The oracle's qubits that hold i, such as a,b or 'q[0:2]'.  [default: the first register]",
)
@click.option(
    "--value-register",
    multiple=True,
    metavar="NAMES",
    help="The oracle's qubits that hold x_i.  [default: the first other register]",
)
@data_file()
@click.option("--index-column", metavar="NAME", help="The column with each value's index.")
@click.option("--flatten", is_flag=True, help="Take a table of any shape, row by row.")
@generating("stateprep")
def command(
    values: str | None, oracle: str | None, index_column: str | None, **options: Any
) -> int:
    """Put x/2^N on the amplitude of basis state x, exactly.

    \b
    Examples:
      qaa stateprep -n 8 -o number.qasm
      qaa stateprep -n 8 --signed --method paper --verify -o signed.qasm
      qaa stateprep --values vector.csv -o state.qasm
    """
    data = DataFile(options, "--values")
    needs("--index-column", "--values")
    given = None if values is None else _read_values(data, values, index_column, options)
    text = None
    if oracle is not None:
        from qaa_cli.api import io

        text = io.read_text(oracle)
        roles = io.oracle_roles(text, options["index_register"], options["value_register"])
        data.notes.append(f"the oracle's registers as {roles}")
        data.facts["oracle_registers"] = roles.to_json()
    return generate(
        qaa.stateprep,
        values=given,
        oracle=text,
        notes=data.notes,
        facts=data.facts,
        **options,
    )


def _read_values(
    data: DataFile, path: str, index_column: str | None, options: dict[str, Any]
) -> Any:
    """The file's values. A sparse file also sets the length in `options`, unless the user has."""
    from qaa_cli.api import io

    if options["flatten"] and index_column is not None:
        raise qaa.QaaError("--flatten takes every cell as a value; leave out --index-column")
    given: Any
    if options["flatten"]:
        given = data.read(io.read_array, path)
    else:
        given = data.read(io.read_values, path, index_column=index_column)
    if not isinstance(given, io.SparseVector):
        return given
    if options["length"] is None:
        options["length"] = given.length
    return given.entries
