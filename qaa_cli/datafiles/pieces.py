"""Take the pieces of a polynomial out of a table, as rows that may differ in length."""

from __future__ import annotations

import re

from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Summary
from qaa_cli.datafiles.table import Table, trimmed
from qaa_cli.errors import QaaError

_PART = re.compile(r"lower|upper|c_?[0-9]+")


def take_pieces(table: Table, _: ReadRequest) -> tuple[list[tuple[int, list[float]]], Summary]:
    """Each row's place and its real numbers, without the empty cells at its end."""
    order = _column_order(table)
    pieces = []
    for at, row in enumerate(table.rows):
        used = trimmed([row[column] if column < len(row) else "" for column in order])
        values = table.numbers([at], order[: len(used) or 1], real=True)
        pieces.append((table.places[at], values.tolist()))
    return pieces, Summary(table, "piece", len(pieces), pieces[0][1], pieces[-1][1])


def _column_order(table: Table) -> list[int]:
    """The columns in the order lower, upper, c0, c1, …. Their names decide, if all have such."""
    columns = list(range(table.first_data_column(), table.width))
    parts = [at for at in columns if _PART.fullmatch(table.name(at))]
    remarks = [at for at in columns if table.name(at) and table.is_labels(at)]
    others = [at for at in columns if at not in parts + remarks]
    names = [table.name(at).replace("_", "") for at in parts]
    if {"lower", "upper", "c0"} <= set(names) and (strays := [*filter(table.name, others)]):
        raise QaaError(f"column {table.describe(strays[:1])} is no coefficient; delete it")
    if others or not parts:
        return columns
    expected = ["lower", "upper", *(f"c{power}" for power in range(len(parts) - 2))]
    if lacking := [name for name in expected if name not in names]:
        raise QaaError(f"the header has no column {lacking[0]}; the order is lower,upper,c0,c1,…")
    return [parts[names.index(name)] for name in expected]
