"""Read JSON and JSON Lines into a table: lists, rows, columns, records, and pandas' layouts."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.cells import Cell
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table, check_size
from qaa_cli.datafiles.text_tables import decimal_mark, first_row
from qaa_cli.datafiles.text_tables.lines import Line
from qaa_cli.datafiles.text_tables.page import Page
from qaa_cli.errors import QaaError, shorten
from qaa_cli.files.text import parse_json

_ROW_NUMBER = re.compile(r"0|[1-9][0-9]{0,19}")
_PAIR = re.compile(r"[(\[]'([^']*+)', '([^']*+)'[)\]]")
# In one JSON value, a bracket never opens straight after another has closed.
_NEXT_RECORD = re.compile(r"(?<=[\]}])(?=[ \t]*+\n\s*+[\[{])")


def read_table(text: str, request: ReadRequest) -> Table:
    """Read the one table in a JSON text, or in a text with a JSON value on each line."""
    joined, joints = _NEXT_RECORD.subn(",", text)
    value = parse_json(f"[{joined}]" if joints else text, "the text")
    table = _table(value, request)
    if joints:
        numbers = [number for number, line in enumerate(io.StringIO(text), 1) if line.strip()]
        if len(numbers) == joints + 1 == table.places[-1]:
            table.places, table.unit = numbers[-len(table.rows) :], "line"
    table.is_stacked = len(table.headers) > 1
    table.mark = request.decimal_mark or decimal_mark(table)
    return table


def _levels(names: Sequence[object]) -> list[list[str]]:
    """The headers for these names. pandas writes a name of two levels as a pair."""
    pairs = [_PAIR.fullmatch(str(name)) for name in names]
    if not any(pairs):
        return [[str(name) for name in names]] if names else []
    return [
        [pair[level] if pair else str(name) for name, pair in zip(names, pairs, strict=True)]
        for level in (1, 2)
    ]


def _table(value: object, request: ReadRequest) -> Table:
    if isinstance(value, dict):
        return _from_object(value, request)
    if not isinstance(value, list) or not value:
        raise QaaError("no numbers found")
    if all(isinstance(item, dict) for item in value):
        return _from_records(value)
    if not all(isinstance(item, list) for item in value):
        return _from_lists([[item] for item in value], request, named=False)
    if request.wanted is Wanted.ARRAY and value[0] and isinstance(value[0][0], list):
        return _from_nested_lists(value)
    return _from_lists(value, request, named=True)


def _from_lists(rows: list[list[object]], request: ReadRequest, *, named: bool) -> Table:
    """A list of rows. With `named`, its first row may name the columns."""
    table = _from_rows(rows, [])
    if len(rows) < 2 or not (named or request.header):
        return table
    first = table.rows[0]
    if request.header is None and all(map(cells.is_name, first)):
        is_header: bool | None = True
    elif request.header is None and not any(isinstance(cell, str) for cell in first):
        is_header = False  # A program that writes names in JSON puts at least one in quotes.
    else:
        # No quotes are shown in these lines: they mark a string in JSON, and not a name.
        texts = [[str(cell) for cell in row] for row in table.rows]
        found = [Line(at, ",".join(row)) for at, row in enumerate(texts, 1)]
        page = Page(texts, found, ",", unit="entry")
        is_header = first_row.is_header(page, range(len(rows)), request, has_header=False)
    if not is_header:
        return table
    return Table(table.rows[1:], table.places[1:], table.unit, [[str(cell) for cell in first]])


def _from_nested_lists(value: list[list[object]]) -> Table:
    """An array of three or more axes, with a row for each innermost list."""
    shape, rows = [len(value)], value
    while True:
        if not all(isinstance(row, list) and len(row) == len(rows[0]) > 0 for row in rows):
            raise QaaError("the nested lists differ in length or depth, so they make no array")
        shape.append(len(rows[0]))
        if not isinstance(rows[0][0], list):
            break
        rows = [inner for row in rows for inner in row]  # type: ignore[misc]
    table = _from_rows(rows, [])
    table.shape = tuple(shape)
    return table


def _from_object(members: dict[str, object], request: ReadRequest) -> Table:
    data, names, index = (members.get(key) for key in ("data", "columns", "index"))
    if isinstance(data, list) and members.keys() & {"schema", "index", "columns"}:
        # The "split" and "table" layouts of pandas.
        table = _table(data, replace(request, header=False if names else request.header))
        if isinstance(names, list):
            table.headers = _levels(names)
        if isinstance(index, list) and len(index) == len(table.rows):
            table.index = [str(key) for key in index]
        return table
    lists = {key: value for key, value in members.items() if isinstance(value, list)}
    if len(lists) == 1 and any(isinstance(v, list | dict) for v in next(iter(lists.values()))):
        return _table(next(iter(lists.values())), request)
    if lists:
        return _from_columns(lists)
    objects = {key: value for key, value in members.items() if isinstance(value, dict)}
    if objects:
        return _from_objects(objects, request)
    return _from_values_by_index(members, request)


def _from_values_by_index(members: dict[str, object], request: ReadRequest) -> Table:
    keys = list(members)
    are_dates = _are_dates(keys)
    if _are_row_numbers(keys) and not are_dates:
        keys.sort(key=int)
    is_full = any(keys == [str(at + start) for at in range(len(keys))] for start in (0, 1))
    are_x = request.wanted is Wanted.POINTS and all(map(cells.is_number, keys))
    is_series = are_dates or are_x or _are_grid_points(keys)
    if not (is_full or is_series or request.allow_sparse):
        raise QaaError("the keys of this object are not 0, 1, 2, …; put the values in a list")
    table = _from_rows([[members[key]] for key in keys], [])
    table.index, table.is_sparse = keys, request.allow_sparse and not is_series
    return table


def _from_objects(objects: Mapping[str, dict[str, object]], request: ReadRequest) -> Table:
    """An object of objects: pandas' columns by their names, or its rows by their index."""
    inner = next(iter(objects.values()))
    if len(objects) == 1 and any(isinstance(value, list | dict) for value in inner.values()):
        return _from_object(inner, request)
    if _fit_as_rows(list(objects), request) > _fit_as_rows(list(inner), request):
        keys = _in_order(list(objects))
        table = _from_records([objects[key] for key in keys])
    else:
        keys = _in_order(list({key: None for column in objects.values() for key in column}))
        check_size(len(keys), len(objects))
        table = _from_columns(
            {name: [column.get(key, "") for key in keys] for name, column in objects.items()}
        )
    table.index = keys
    return table


def _fit_as_rows(keys: list[str], request: ReadRequest) -> int:
    """How well keys would do for an index: 2 for dates, 1 for numbers and 0 for names."""
    if _are_dates(keys):
        return 2
    is_asked_for = any(name in keys for name in request.column_names)
    return 1 if _are_row_numbers(keys) or (_are_grid_points(keys) and not is_asked_for) else 0


def _are_grid_points(keys: list[str]) -> bool:
    """Tell whether keys are numbers that could not be basis states, such as 0.5."""
    numbers = [cells.parse(key) for key in keys]
    reals = [number for number in numbers if isinstance(number, float)]
    return len(reals) == len(keys) and not all(real.is_integer() for real in reals)


def _are_dates(keys: list[str]) -> bool:
    return all(map(dates.is_date, keys)) or dates.are_timestamps(keys)


def _are_row_numbers(keys: list[str]) -> bool:
    return all(map(_ROW_NUMBER.fullmatch, keys))


def _in_order(keys: list[str]) -> list[str]:
    if not _are_row_numbers(keys) or _are_dates(keys):
        return keys
    ordered = sorted(keys, key=int)
    # A writer that sorts its keys puts "10" before "2". Any other order may be meant.
    if keys not in (ordered, sorted(keys)):
        raise QaaError("the row numbers are out of order; sort them, or put the values in a list")
    return ordered


def _from_records(records: Sequence[dict[str, object]]) -> Table:
    names = list({key: None for record in records for key in record})
    check_size(len(records), len(names))
    return _from_rows([[record.get(name, "") for name in names] for record in records], names)


def _from_columns(columns: Mapping[str, Sequence[object]]) -> Table:
    length = max(map(len, columns.values()))
    check_size(length, len(columns))
    padded = ([*column, *[""] * (length - len(column))] for column in columns.values())
    return _from_rows(list(zip(*padded, strict=True)), list(columns))


def _from_rows(rows: Sequence[Sequence[object]], names: list[str]) -> Table:
    check_size(len(rows), max(map(len, rows), default=0))
    converted = [[_cell(value, at) for value in row] for at, row in enumerate(rows, 1)]
    return Table(converted, range(1, len(rows) + 1), "entry", _levels(names))


def _cell(value: object, entry: int) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int | float):
        return value
    raise QaaError(
        f"entry {entry}: {shorten(json.dumps(value))} is nested where a number is needed; "
        "use a list of numbers or a list of rows"
    )
