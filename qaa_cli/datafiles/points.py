"""Take sample points (x, y) out of a table."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from qaa_cli.datafiles import dates
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Origin, Summary
from qaa_cli.datafiles.table import Table
from qaa_cli.errors import QaaError

Points = tuple[NDArray[np.float64], NDArray[np.float64]]

_COMPACT_DATE = re.compile(r"[12]\d{3}(?:0[1-9]|1[0-2])[0-3]\d")


def take_points(table: Table, request: ReadRequest) -> tuple[Points, Summary]:
    """The points of a table in order of x. Dates count as days from the earliest."""
    columns = _xy_columns(table, request)
    if columns is None:
        x_positions, y_positions = list(table.across(0)), list(table.across(1))
        sources = [Origin("x", "row", 1), Origin("y", "row", 2)]
    else:
        x_positions, y_positions = (list(table.down(at)) for at in columns)
        sources = [Origin.column(name, table, at) for name, at in zip("xy", columns, strict=True)]
    if columns and (request.date_format or _holds_dates(table, columns[0])):
        texts = [str(cell) for cell in table.column(columns[0])]
        x = np.array(dates.days_from_first(texts, table.place, request.date_format))
        sources[0] = sources[0]._replace(holds=f"x as days from {texts[x.argmin()]}")
    else:
        x = np.real(table.numbers(x_positions, real=True))
    y = np.real(table.numbers(y_positions, real=True))
    first, last = ([float(x[at]), float(y[at])] for at in (0, -1))

    order = np.argsort(x, kind="stable")
    x, y = x[order], y[order]
    for at in np.flatnonzero(x[1:] == x[:-1])[:1]:
        (row, column), (next_row, next_column) = x_positions[order[at]], x_positions[order[at + 1]]
        place, earlier = table.place(next_row), table.place(row)
        if row == next_row:
            place, earlier = f"{place}, column {next_column + 1}", f"column {column + 1}"
        raise QaaError(f"{place}: x = {x[at]:g} repeats {earlier}; keep one point for each x")
    return (x, y), Summary.of(table, "point", len(x), first, last, *sources)


def _holds_dates(table: Table, column: int) -> bool:
    # 20200131 is a date only under a header that says so.
    if re.search(r"date|datum|day", (table.title(column) or "").casefold()) and all(
        _COMPACT_DATE.fullmatch(str(cell)) for cell in table.column(column)
    ):
        return True
    return table.is_labels(column) and any(map(dates.is_date, table.column(column)))


def _xy_columns(table: Table, request: ReadRequest) -> list[int] | None:
    """The columns of x and y, or None if x is the first row and y the second."""
    numeric = table.data_columns()
    dated = [at for at in range(table.width) if at not in numeric and _holds_dates(table, at)]
    if request.date_format and not dated and table.is_labels(0):
        dated = [0]
    # Dates can only be x, wherever they stand.
    columns = dated + numeric
    if request.column is not None:
        chosen = table.find(request.column)
        if len(chosen) == 1:
            named_x = [at for at in columns if table.is_named(at, "x")]
            is_y = table.is_named(chosen[0], "y")
            others = sorted(set(columns) - set(chosen)) if dated else columns
            chosen = [*(named_x if is_y and named_x else others)[:1], *chosen]
        if len(set(chosen)) < 2:
            raise QaaError("--column names the column of x; give that of y, or both as X,Y")
        return chosen
    if not dated and _points_run_across(table, columns):
        return None
    if len(columns) > 2:
        raise QaaError(
            f"{table.place(0)}: {len(columns):,} columns of numbers; "
            f"give --column Y or --column X,Y from {table.describe(sorted(columns))}"
        )
    if len(columns) < 2:
        hint = f", or give --column '#1,#{table.width}' if the index is x" * table.has_index
        raise QaaError(f"{table.place(0)}: samples need x and y; add a second column{hint}")
    return table.in_named_order(columns, ("x", "y")) or columns


def _points_run_across(table: Table, columns: list[int]) -> bool:
    if len(table.rows) != 2 or len(columns) < 2:
        return False
    labels = [str(cell).casefold() for cell in table.column(0)]
    if labels == ["x", "y"]:
        return True
    if not all(table.name(at).isdigit() for at in columns) and table.headers:
        return False
    if len(columns) > 2:
        return True
    upper, lower = table.numbers([(0, columns[1]), (1, columns[0])])
    if upper != lower:
        raise QaaError(
            f"{table.place(0)}: two rows of two numbers may be two points, or x above y; give "
            f"--column {columns[0] + 1},{columns[1] + 1} for points, or start the rows with x and y"
        )
    return False
