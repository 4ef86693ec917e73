from __future__ import annotations

from pathlib import Path
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common.generate import generate
from qaa_cli.commands.common.options import (
    NAMED_FILE,
    NUMBER,
    NamedFile,
    shared_option,
    summarising,
    writing,
)


@click.command("combine", short_help="Add, multiply and invert circuit files.")
@click.argument("expression")
@click.argument("operands", nargs=-1, required=True, type=NAMED_FILE, metavar="NAME=FILE...")
@click.option(
    "--epsilon",
    type=NUMBER,
    help="The error of each inverse and apply, over its norm.  [default: 1e-6, or what the "
    "operand's own error needs]",
)
@click.option(
    "--condition",
    type=NUMBER,
    help="A bound on the condition number, for an operator too large to work it out.",
)
@shared_option("minimize")
@shared_option("max_qubits")
@shared_option("amplify")
@shared_option("min_success")
@writing()
@summarising()
def command(expression: str, operands: tuple[NamedFile, ...], **options: Any) -> int:
    """Write the circuit for an expression in named circuit files.

    Circuits multiply with @ and add with +. An expression may also hold -, **, numbers with * and
    /, adjoint(A), tensor(A, B), inverse(A), and apply("exp(-2*i*x)", H) for a Hermitian H. If it
    starts with a minus, put it in parentheses.

    \b
    Examples:
      qaa polyeval -n 4 --function "sin(pi*x)" --state -o b.qasm
      qaa combine "A**2 @ b" A=solver.qasm b=b.qasm --verify -o twice.qasm
      qaa combine "1 - 0.5*A" A=solver.qasm -o shifted.qasm
      qaa combine "inverse(1 + A)" A=solver.qasm --epsilon 1e-3 -o inverse.qasm
    """
    blocks: dict[str, qaa.Block] = {}
    for operand in operands:
        if operand.name in blocks:
            raise qaa.QaaError(f"the name {operand.name} is given twice")
        with out.about(operand.path):
            blocks[operand.name] = qaa.read(Path(operand.path))
    return generate(qaa.combine, expression=expression, operands=blocks, compare=False, **options)
