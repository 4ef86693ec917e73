"""Blocks, texts and files as OpenQASM."""

from __future__ import annotations

import os
from dataclasses import replace

from qaa_cli.block import Block
from qaa_cli.errors import QaaError
from qaa_cli.files import check_circuit_path, write_atomically
from qaa_cli.qasm.document import Document, from_block, parse
from qaa_cli.qasm.writer import dumps
from qaa_cli.text import read_text

__all__ = ["Source", "check_circuit_path", "document_of", "text_of", "to_qasm", "write"]

# A block, OpenQASM text, or a file's path. A string is text if it has a semicolon.
Source = Block | str | os.PathLike[str]


def text_of(source: Source) -> str:
    if isinstance(source, Block):
        return dumps(from_block(source))
    if not isinstance(source, str | os.PathLike):
        raise TypeError(f"expected a block, OpenQASM text or a path, not {type(source).__name__}")
    return source if isinstance(source, str) and ";" in source else read_text(source)


def document_of(source: Source) -> Document:
    """Always through the text, so that what is counted or run is what a file would hold."""
    return parse(text_of(source))


def to_qasm(
    source: Source,
    *,
    dialect: str = "qasm3",
    measure: bool = False,
    input: int | None = None,
    device: str | None = None,
    command: str | None = None,
) -> str:
    """OpenQASM text in a dialect: "qasm3", "portable", "braket" or "qasm2".

    `input` first prepares that basis state. `device` routes the circuit for one of IBM's offline
    models. `command` goes into the comments, as the way to make the file again.
    """
    if isinstance(source, Block):
        document = from_block(source, command)
    else:
        document = document_of(source)
        lines = (*document.program.preamble, *([f"Then: {command}"] if command else []))
        document = replace(document, program=replace(document.program, preamble=lines))
    if input is not None:
        document = document.with_input(input)
    if measure:
        document = document.measured()
    if device is None and document.header and dialect == "qasm3":
        device = document.header.device  # reading has spelled its gates out
    if device is not None:
        from qaa_cli.devices.routing import route

        if dialect != "qasm3":
            raise QaaError("a routed circuit is in the device's own gates; leave out --dialect")
        document = route(document, device)
    return dumps(document, dialect)


def write(
    source: Source,
    path: str | os.PathLike[str],
    *,
    dialect: str = "qasm3",
    measure: bool = False,
    input: int | None = None,
    device: str | None = None,
) -> None:
    """`to_qasm` into a file, which is replaced whole or not at all."""
    check_circuit_path(path)
    text = to_qasm(source, dialect=dialect, measure=measure, input=input, device=device)
    write_atomically(path, text.encode())
