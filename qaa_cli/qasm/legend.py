"""The comments that tell a person what a file does."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence

from qaa_cli.circuit import Register
from qaa_cli.expressions.parser import SPELLINGS
from qaa_cli.qasm.header import Header

_ON_SUCCESS = "On success the amplitudes are"


def promise(header: Header, details: Sequence[str] = ()) -> Iterator[str]:
    problem = header.problem
    yield from textwrap.wrap(f"Target: {problem.describe()}.", 96, max_lines=8)
    yield from textwrap.wrap(f"Method: {'; '.join([header.method, *details])}.", 96, max_lines=8)
    if problem.acts_as == "state":
        yield "Every qubit starts in 0."
    else:
        yield "The data qubits are the input, and the others start in 0."
    yield _accuracy(header)


def _accuracy(header: Header) -> str:
    accuracy = f"within epsilon = {header.epsilon:.3g}" if header.epsilon else "exactly"
    return f"{_ON_SUCCESS} {header.scale:.6g} times the target, {accuracy}."


def with_accuracy(preamble: Sequence[str], header: Header) -> tuple[str, ...]:
    """A file's comments, brought up to date with the epsilon of its new header."""
    return tuple(_accuracy(header) if line.startswith(_ON_SUCCESS) else line for line in preamble)


def legend(
    header: Header, registers: Sequence[Register], details: Sequence[str], command: str | None
) -> Iterator[str]:
    yield from promise(header, details)
    yield ""
    rows = [("register", "qubits", "success", "holds")]
    for register in registers:
        first, last = register.qubits[0], register.qubits[-1]
        bits = [header.postselect.get(qubit) for qubit in register.qubits]
        success = "mixed" if len(set(bits)) > 1 else {None: "", 0: "0", 1: "1"}[bits[0]]
        span = f"{first}-{last}" if last > first else f"{first}"
        rows.append((register.name, span, success, register.about))
    widths = [max(len(row[i]) for row in rows) for i in range(3)]
    for *cells, about in rows:
        yield "  ".join([*(cell.ljust(w) for cell, w in zip(cells, widths, strict=True)), about])
    if command:
        yield ""
        yield f"Made by: {' '.join(command.translate(SPELLINGS).split())}"
