"""The few rows that the page shows in its text, taken from the long tables at its end."""

import re
from collections.abc import Iterator, Sequence

from benchmarks.page import Table

# For each short table: the long tables that it draws on, and the rows that it takes from each. A
# pattern is searched in the row's cells, joined by " | ", and a row's case is filled in first.
EXCERPTS = {
    "Operators at a glance": {
        "x/2^n": r"n = 64 \| (qaa|Qualtran, measuring)",
        "Toeplitz solver": r"1e-6, n = 12 \| (qaa default|qaa `paper` \||Qiskit, with carries)",
        "Functions at n = 16": r"tanh, ε = 1e-6 \| (qaa|pyqsp)",
    },
    "T gates at a glance": {"T gates": r"^(x/2\^64|`tanh`) "},
    "States at a glance": {
        "States from functions": r"^(`gaussian` \| 1e-[36] \| 16|`exp\(-x\^2\+x)"
    },
}


def excerpts(tables: Sequence[Table]) -> Iterator[Table]:
    """The short tables whose long ones are all among `tables`."""
    by_name = {table.name: table for table in tables}
    for name, patterns in EXCERPTS.items():
        if set(patterns) <= set(by_name):
            rows = [
                row for source, wanted in patterns.items() for row in _rows(by_name[source], wanted)
            ]
            yield Table(name, by_name[next(iter(patterns))].columns, rows)


def _rows(table: Table, pattern: str) -> Iterator[list[str]]:
    case = shown = ""
    for first, *rest in table.rows:
        case = first or case
        if re.search(pattern, " | ".join([case, *rest])):
            title = f"{table.name}, {case}" if table.name in ("x/2^n", "Toeplitz solver") else case
            yield [title if first or case != shown else "", *rest]
            shown = case
