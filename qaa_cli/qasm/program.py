"""What the reader makes of an OpenQASM file."""

from __future__ import annotations

from dataclasses import dataclass

from qaa_cli.circuit import Circuit


@dataclass(frozen=True)
class Program:
    """A file's circuit, with every definition, loop and modifier written out."""

    circuit: Circuit
    # The text after each `// qaa: `, joined; None when the file has no such line.
    header_text: str | None = None
    # Every other whole-line comment ahead of the first statement after the version and includes.
    preamble: tuple[str, ...] = ()
    # (qubit, bit) for each measurement that no later gate follows on its qubit.
    measurements: tuple[tuple[int, int], ...] = ()
    bits: int = 0
    # Toffolis that the file defines in a form of its own, and that `circuit` holds expanded.
    expanded_toffolis: int = 0
    # Qubits are written `$0`, `$1`, …, and their positions are those numbers.
    physical: bool = False
    # The file resets qubits, measures midway or branches. `circuit` then holds every gate of
    # every branch, which is good for counting and for nothing else.
    dynamic: bool = False
