from __future__ import annotations

from pathlib import Path

import click

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common.options import FILE, keep_inputs


@click.command("draw", short_help="Draw a circuit file.")
@click.argument("file", type=FILE)
@click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="FILE",
    help="Write a .png, .svg or .pdf, and print nothing.",
)
@click.option("--gates", is_flag=True, help="Draw every gate, in place of the stages.")
def command(file: str, output: str | None, gates: bool) -> int:
    """Draw a circuit by its stages, or gate by gate. FILE may be - for standard input.

    \b
    Examples:
      qaa draw solver.qasm
      qaa draw solver.qasm --gates
      qaa draw solver.qasm -o solver.png
    """
    keep_inputs("output")
    with out.working("Drawing"), out.about(file):
        text = qaa.draw(Path(file), None if output == "-" else output, gates=gates)
    if output in (None, "-"):
        out.emit(text)
    return 0
