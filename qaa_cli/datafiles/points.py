"""Take sample points (x, y) out of a table."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.summary import Summary
from qaa_cli.datafiles.table import Table, refuse_repeats
from qaa_cli.errors import QaaError, warn

Points = tuple[NDArray[np.float64], NDArray[np.float64]]

_DATE_NAMES = ("date", "datum", "datetime", "timestamp")
_COMPACT_DATE = re.compile(r"[12]\d{3}(?:0[1-9]|1[0-2])[0-3]\d")


def take_points(table: Table, request: ReadRequest) -> tuple[Points, Summary]:
    """The points of a table in order of x. Dates count as days from the earliest."""
    only_x = [at for at in range(table.width) if _holds_dates(table, at)]
    if table.index and _index_is_x(table, request):
        # The keys come last, so that the other columns keep their numbers.
        only_x.append(table.width)
        rows = [[*row, key] for row, key in zip(table.rows, table.index, strict=True)]
        table = replace(table, rows=rows, headers=[[*names, "index"] for names in table.headers])
    elif request.date_format and not only_x and table.is_labels(0):
        only_x = [0]

    x_name = "x"
    if request.column is None and not only_x and _points_run_across(table):
        x_at, y_at, axis = 0, 1, "row"
        x, y = table.across(0, real=True), table.across(1, real=True)
        refuse_repeats(x, lambda at: f"column {table.first_data_column() + at + 1}", "x =")
    else:
        (x_at, y_at), axis = _xy_columns(table, request, only_x), "column"
        if request.date_format or _holds_dates(table, x_at):
            texts = [str(cell) for cell in table.column(x_at)]
            x = np.array(dates.days_from_first(texts, table.place, request.date_format))
            x_name = f"x as days from {texts[x.argmin()]}"
        else:
            x = table.down(x_at, real=True)
        y = table.down(y_at, real=True)
        refuse_repeats(x.tolist(), table.place, "x =")
    first, last = ([float(x[at]), float(y[at])] for at in (0, -1))
    summary = Summary(table, "point", len(x), first, last, {x_name: x_at, "y": y_at}, axis)
    return (np.sort(x), y[x.argsort()]), summary


def _index_is_x(table: Table, request: ReadRequest) -> bool:
    """The keys of a JSON table are x if they are dates, or if no column can be."""
    keys, numeric = table.index, table.data_columns()
    if table.in_named_order(numeric, ("x", "y")):
        return False
    is_grid = request.column is not None and not all(map(str.isdigit, keys))
    is_needed = is_grid or len(numeric) == 1
    return all(map(dates.is_date, keys)) or (is_needed and all(map(cells.is_number, keys)))


def _holds_dates(table: Table, column: int) -> bool:
    # 20200131 is a date only under a header that says so.
    is_named = re.search(r"date|datum|day", table.title(column).casefold())
    if is_named and all(_COMPACT_DATE.fullmatch(str(cell)) for cell in table.column(column)):
        return True
    return table.is_labels(column) and any(map(dates.is_date, table.column(column)))


def _xy_columns(table: Table, request: ReadRequest, only_x: list[int]) -> list[int]:
    """The columns of x and y. Those in `only_x`, dates and keys, cannot be y."""
    if request.column is not None:
        chosen = table.find(request.column)
        return chosen if len(chosen) == 2 else [_x_for(table, chosen[0], only_x), chosen[0]]
    numeric = table.data_columns()
    columns = only_x + [at for at in numeric if at not in only_x]
    if named := table.in_named_order(numeric, ("x", "y")):
        return named
    if len(columns) > 2:
        raise QaaError(f"give --column Y or --column X,Y from {table.describe(columns)}")
    if len(columns) < 2:
        way_out = "give --column '#1,#2' if the index is x" if table.has_index else "add a column"
        raise QaaError(f"samples need x and y; {way_out}")
    return columns


def _x_for(table: Table, y: int, only_x: list[int]) -> int:
    """The column of x where --column names only that of y."""
    numeric = table.data_columns()
    # A later x may be a position, as in t,x,v, unless y is named so. X may also be a ticker.
    named_x = [at for at in numeric if table.is_named(at, "x")]
    is_plain = len(named_x) == 1 and not table.title(named_x[0]).endswith(" X")
    named_x = [at for at in named_x if is_plain and (at == numeric[0] or table.is_named(y, "y"))]
    named_date = [at for at in range(table.width) if table.name(at) in _DATE_NAMES]
    # One date in every row is only a label.
    dated = [at for at in only_x + named_date if len(set(table.column(at))) > 1]
    x = next((at for at in named_x + dated + numeric[:1] if at != y), None)
    if x is None:
        raise QaaError("--column names the column of x; give that of y, or both as X,Y")
    is_guess = x not in named_x + dated and len(numeric) > 2
    if is_guess and not dates.is_in_order(table.down(x, real=True).tolist()):
        warn(f"x is column {table.describe([x])}, which is not in order; --column X,Y changes that")
    return x


def _points_run_across(table: Table) -> bool:
    """Tell whether x is the first row and y the second."""
    columns = table.data_columns()
    if len(table.rows) != 2 or len(columns) < 2:
        return False
    if [str(cell).casefold() for cell in table.column(0)] == ["x", "y"]:
        return True
    has_names = table.headers and not all(table.name(at).isdigit() for at in columns)
    if has_names or len(columns) > 2:
        return not has_names
    _, upper, lower, _ = table.numbers([0, 1], columns, real=True)
    if upper != lower:
        raise QaaError(
            f"{table.place(0)}: two rows of two numbers may be two points, or x above y; give "
            f"--column {columns[0] + 1},{columns[1] + 1} for points, or start the rows with x and y"
        )
    return False
