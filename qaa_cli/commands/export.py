from __future__ import annotations

from pathlib import Path
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common.generate import verify_and_deliver
from qaa_cli.commands.common.options import FILE, NUMBER, command_line, writing


@click.command("export", short_help="Convert a circuit file for a vendor or a device.")
@click.argument("file", type=FILE)
@writing()
@click.option(
    "--epsilon",
    type=NUMBER,
    help="With --dialect clifford-t: the error that the new file may promise, synthesis included.",
)
def command(file: str, output: str | None, verify: bool, **options: Any) -> int:
    """Rewrite an OpenQASM file, keeping its header and its phase. FILE may be - for standard input.

    \b
    Examples:
      qaa export solver.qasm --dialect braket --input 3 --measure -o braket.qasm
      qaa export solver.qasm --dialect qasm2 --verify -o quantinuum.qasm
    """
    with out.working("Converting"), out.about(file):
        text = qaa.to_qasm(Path(file), command=command_line(), **options)
    return verify_and_deliver(text, output, verify=verify)
