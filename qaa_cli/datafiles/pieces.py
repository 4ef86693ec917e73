"""Take the pieces of a polynomial out of a table, as rows that may differ in length."""

from __future__ import annotations

import re

from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Summary
from qaa_cli.datafiles.table import Table, trimmed
from qaa_cli.errors import QaaError

_COEFFICIENT = re.compile(r"c_?([0-9]{1,9})")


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
    ranks: dict[int, int] = {}
    others = []
    for at in columns:
        name = table.name(at)
        power = _COEFFICIENT.fullmatch(name)
        rank = int(power[1]) + 2 if power else {"lower": 0, "upper": 1}.get(name)
        if rank is not None and rank not in ranks:
            ranks[rank] = at
        elif not (name and table.is_labels(at)):
            others.append(at)
    if {0, 1, 2} <= ranks.keys() and (strays := [at for at in others if table.name(at)]):
        raise QaaError(f"column {table.describe(strays[:1])} is no coefficient; delete it")
    if others or not ranks:
        return columns
    if gaps := set(range(len(ranks))) - set(ranks):
        lacking = {0: "lower", 1: "upper"}.get(min(gaps), f"c{min(gaps) - 2}")
        raise QaaError(f"the header has no column {lacking}; the order is lower,upper,c0,c1,…")
    return [ranks[rank] for rank in range(len(ranks))]
