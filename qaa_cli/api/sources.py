"""Blocks, texts and files as OpenQASM."""

from __future__ import annotations

import os
from dataclasses import replace

from qaa_cli.api import arguments
from qaa_cli.block import Block
from qaa_cli.block.documents import from_block
from qaa_cli.errors import QaaError, warn
from qaa_cli.files.text import read_text
from qaa_cli.files.writing import check_circuit_path, write_atomically
from qaa_cli.methods.choice.options import DECLARED
from qaa_cli.qasm.dialects import DIALECTS
from qaa_cli.qasm.document import Document, parse
from qaa_cli.qasm.measuring import with_measured_ands, with_unitary_ands
from qaa_cli.qasm.writer import dumps

__all__ = [
    "Source",
    "check_circuit_path",
    "document_of",
    "text_of",
    "to_qasm",
    "write",
    "write_atomically",
]

# A block, OpenQASM text, or a file's path. A string is text if it has a semicolon.
Source = Block | str | os.PathLike[str]


def text_of(source: Source) -> str:
    if isinstance(source, Block):
        return to_qasm(source)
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
    uncompute: str | None = None,
    epsilon: float | None = None,
    device: str | None = None,
    command: str | None = None,
) -> str:
    """Write a circuit as OpenQASM text, with its header and its global phase.

    Args:
        source: A block, OpenQASM text, or a file's path.
        dialect: "qasm3", "portable", "braket", "qasm2" or "clifford-t".
        measure: Measure every qubit at the end.
        input: First prepare this basis state on an operator's data qubits.
        uncompute: "measure" undoes ANDs by measurement, and "unitary" by Toffolis. By default the
            circuit stays as it is, or as its generator was asked to make it.
        epsilon: For "clifford-t", the error that the text may promise, synthesis included. By
            default a block keeps its epsilon, and an exact circuit with rotations gets 1e-6.
        device: Route the circuit for this one of IBM's offline models, such as "fez".
        command: A line for the comments, which says how to make the file again.

    Returns:
        The text.

    Example:
        >>> import qaa_cli as qaa
        >>> print(qaa.to_qasm("qubit[2] q; swap q[0], q[1];", dialect="braket"))
        OPENQASM 3.0;
        <BLANKLINE>
        qubit[2] q;
        cnot q[0], q[1];
        cnot q[1], q[0];
        cnot q[0], q[1];
        <BLANKLINE>
    """
    dialect = arguments.choice(dialect, DIALECTS, "dialect")
    epsilon = arguments.epsilon(epsilon)
    if epsilon and not DIALECTS[dialect].clifford_t:
        raise QaaError("--epsilon goes with --dialect clifford-t; no other dialect approximates")
    if isinstance(source, Block):
        document = from_block(source, command)
        uncompute = source.uncompute if uncompute is None else uncompute
        device = source.device if device is None else device
        if epsilon is None and source.used_epsilon < source.epsilon:
            epsilon = source.epsilon  # The user chose it, so it never doubles.
    else:
        document = document_of(source)
        lines = (*document.program.preamble, *([f"Then: {command}"] if command else []))
        document = replace(document, program=replace(document.program, preamble=lines))
    if uncompute is not None:
        document = _uncomputing(document, uncompute)
    if input is not None:
        document = document.with_input(arguments.integer(input, "--input"))
    if arguments.switch(measure, "--measure"):
        document = document.measured()
    if device is None and document.header and dialect == "qasm3":
        device = document.header.device  # Reading has spelled its gates out.
    if device is not None:
        from qaa_cli.devices.routing import route

        if dialect != "qasm3":
            raise QaaError("a routed circuit is in the device's own gates; leave out --dialect")
        document = route(document, device)
    return dumps(document, dialect, epsilon)


def _uncomputing(document: Document, uncompute: str) -> Document:
    arguments.choice(uncompute, DECLARED["uncompute"].choices, "--uncompute choice")
    if uncompute == "unitary":
        return with_unitary_ands(document)
    measuring = with_measured_ands(document)
    header = document.header
    if not measuring.program.dynamic and (header is None or header.has_routed_gates):
        cause = "routing has hidden the Toffolis" if header else "no qubit is known to start in 0"
        warn(f"no AND could be undone by measurement, since {cause}")
    return measuring


def write(
    source: Source,
    path: str | os.PathLike[str],
    *,
    dialect: str = "qasm3",
    measure: bool = False,
    input: int | None = None,
    uncompute: str | None = None,
    epsilon: float | None = None,
    device: str | None = None,
) -> None:
    """Write the text of `to_qasm` to a file, which is replaced whole or not at all.

    Args:
        source: A block, OpenQASM text, or a file's path.
        path: Where to write. A name that stands for another format, such as .png, is refused.
        dialect: "qasm3", "portable", "braket", "qasm2" or "clifford-t".
        measure: Measure every qubit at the end.
        input: First prepare this basis state on an operator's data qubits.
        uncompute: "measure" undoes ANDs by measurement, and "unitary" by Toffolis.
        epsilon: For "clifford-t", the error that the file may promise, synthesis included.
        device: Route the circuit for this one of IBM's offline models.

    Returns:
        Nothing.

    Example:
        >>> import qaa_cli as qaa
        >>> qaa.write(qaa.stateprep(3), "x.qasm", dialect="qasm2")
        >>> qaa.simulate("x.qasm").passed
        True
    """
    check_circuit_path(path)
    text = to_qasm(
        source,
        dialect=dialect,
        measure=measure,
        input=input,
        uncompute=uncompute,
        epsilon=epsilon,
        device=device,
    )
    write_atomically(path, text.encode())
