"""Reading users' files and option text."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from qaa_cli.datafiles import (
    SparseVector,
    Summary,
    parse_numbers,
    read_array,
    read_matrix,
    read_rows,
    read_samples,
    read_values,
    read_vector,
)
from qaa_cli.errors import QaaError
from qaa_cli.expressions.evaluation import constant
from qaa_cli.files.text import name_of, read_text
from qaa_cli.files.writing import check_plot

if TYPE_CHECKING:
    from qaa_cli.oracles.registers import Roles

__all__ = [
    "SparseVector",
    "Summary",
    "check_plot",
    "constant",
    "parse_numbers",
    "read_array",
    "read_matrix",
    "read_qasm",
    "read_rows",
    "read_samples",
    "read_text",
    "read_values",
    "read_vector",
]


def read_qasm(path: str | os.PathLike[str]) -> str:
    """A file's text, which the functions that take text or a path will not mistake for a path."""
    text = read_text(path)
    if ";" not in text or not re.search(r"OPENQASM|qubit|qreg|\$\d", text):
        raise QaaError(f"{name_of(path)} is {'not OpenQASM' if text.strip() else 'empty'}")
    return text


def oracle_roles(text: str, index_register: Sequence[str], value_register: Sequence[str]) -> Roles:
    """The registers of an oracle that `stateprep` uses and ignores, given the same arguments."""
    from qaa_cli import oracles  # The OpenQASM reader takes time to import.

    return oracles.oracle_roles(text, index_register, value_register)
