"""Take sample points (x, y) out of a table."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Origin, Summary
from qaa_cli.datafiles.table import Table
from qaa_cli.errors import QaaError, warn

Points = tuple[NDArray[np.float64], NDArray[np.float64]]

_DATE_NAMES = ("date", "datum", "datetime", "timestamp")
_COMPACT_DATE = re.compile(r"[12]\d{3}(?:0[1-9]|1[0-2])[0-3]\d")


def take_points(table: Table, request: ReadRequest) -> tuple[Points, Summary]:
    """The points of a table in order of x. Dates count as days from the earliest."""
    index_is_x = _index_is_x(table, request)
    if index_is_x:
        table = _with_index_last(table)
    columns = _xy_columns(table, request, index_is_x)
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


def _index_is_x(table: Table, request: ReadRequest) -> bool:
    """The keys of a JSON table are x if they are dates, or if no column can be."""
    keys = table.index
    if not keys or table.in_named_order(table.data_columns(), ("x", "y")):
        return False
    if all(map(dates.is_date, keys)) or dates.are_timestamps(keys):
        return True
    is_grid = request.column is not None and not all(str(key).isdigit() for key in keys)
    return all(map(cells.is_number, keys)) and (is_grid or len(table.data_columns()) == 1)


def _with_index_last(table: Table) -> Table:
    """Make a column of the keys. The other columns keep their numbers."""
    keys = table.index or ()
    if dates.are_timestamps(keys):
        keys = dates.from_timestamps(keys)
    rows = [[*row, key] for row, key in zip(table.rows, keys, strict=True)]
    return replace(table, rows=rows, headers=[[*names, "index"] for names in table.headers])


def _holds_dates(table: Table, column: int) -> bool:
    # 20200131 is a date only under a header that says so.
    if re.search(r"date|datum|day", (table.title(column) or "").casefold()) and all(
        _COMPACT_DATE.fullmatch(str(cell)) for cell in table.column(column)
    ):
        return True
    return table.is_labels(column) and any(map(dates.is_date, table.column(column)))


def _xy_columns(table: Table, request: ReadRequest, index_is_x: bool) -> list[int] | None:
    """The columns of x and y, or None if x is the first row and y the second."""
    numeric = table.data_columns()
    # Dates and keys can only be x, wherever they stand.
    only_x = [at for at in range(table.width) if _holds_dates(table, at)]
    if index_is_x and table.width - 1 not in only_x:
        only_x.append(table.width - 1)
    if request.date_format and not only_x and table.is_labels(0):
        only_x = [0]
    columns = only_x + [at for at in numeric if at not in only_x]
    if request.column is not None:
        chosen = table.find(request.column)
        return chosen if len(chosen) == 2 else [_x_for(table, chosen[0], only_x), chosen[0]]
    if not only_x and _points_run_across(table, columns):
        return None
    if named := table.in_named_order(numeric, ("x", "y")):
        return named
    if len(columns) > 2:
        raise QaaError(
            f"{table.place(0)}: {len(columns):,} columns of numbers; "
            f"give --column Y or --column X,Y from {table.describe(sorted(columns))}"
        )
    if len(columns) < 2:
        hint = f", or give --column '#1,#{table.width}' if the index is x"
        raise QaaError(
            f"{table.place(0)}: samples need x and y; add a second column"
            + (hint if table.has_index else "")
        )
    return columns


def _x_for(table: Table, y: int, only_x: list[int]) -> int:
    """The column of x where --column names only that of y."""
    numeric = table.data_columns()
    named_x = [at for at in numeric if table.is_named(at, "x")]
    if not table.is_named(y, "y"):
        # A later x may be a position, as in t,x,v. Under two levels of names, X is a ticker.
        is_plain = len(named_x) == 1 and not table.is_stacked
        named_x = [at for at in named_x if is_plain and at == numeric[0]]
    named_date = [at for at in range(table.width) if table.name(at) in _DATE_NAMES]
    # One date in every row is only a label.
    dated = [at for at in only_x + named_date if len(set(table.column(at))) > 1]
    for x in named_x + dated:
        if x != y:
            return x
    if not numeric or numeric[0] == y:
        raise QaaError("--column names the column of x; give that of y, or both as X,Y")
    x = numeric[0]
    if len(numeric) > 2 and not dates.is_in_order([v.real for v in table.numbers(table.down(x))]):
        warn(f"x is column {table.describe([x])}, which is not in order; --column X,Y changes that")
    return x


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
