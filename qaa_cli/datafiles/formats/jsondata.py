"""Read JSON and JSON Lines into a table: lists, rows, columns, records, and pandas' layouts."""

from __future__ import annotations

import itertools
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.cells import Cell
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table, check_size
from qaa_cli.datafiles.text_tables import first_row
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
        numbers = [number for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        if len(numbers) == joints + 1 == table.places[-1]:
            table.places, table.unit = numbers[-len(table.rows) :], "line"
    if table.index and request.index_column == "index":
        table.is_sparse = True
    elif times := dates.from_timestamps(table.index):
        may_be_states = request.allow_sparse and not table.headers and int(table.index[0]) >= 0
        if may_be_states and request.column is None:
            raise QaaError(
                f"the keys, such as {table.index[0]}, may be dates or basis states; give "
                "--column 1 to take the values in order, or --index-column index for basis states"
            )
        table.index = times
    table.mark = request.decimal_mark or cells.find_mark(table.rows, table.place, ",")
    return table


def _levels(names: Sequence[object]) -> list[list[str]]:
    """The headers for these names. pandas writes a name of two levels as a pair."""
    texts = map(str, names)
    pairs = [pair.groups() if (pair := _PAIR.fullmatch(text)) else (text, text) for text in texts]
    return [list(level) for level in dict.fromkeys(zip(*pairs, strict=True))]


def _table(value: object, request: ReadRequest) -> Table:
    if isinstance(value, dict):
        return _from_object(value, request)
    assert isinstance(value, list)  # Only text that opens with a bracket is read as JSON.
    if all(isinstance(item, dict) for item in value):
        return _from_records(value)
    if request.wanted is Wanted.ARRAY and (array := np.array(value, object)).ndim > 2:
        rows = array.reshape(array[..., :1].size, array.shape[-1]).tolist()
        return replace(_from_rows(rows, []), shape=array.shape)
    are_rows = all(isinstance(item, list) for item in value)
    table = _from_rows(value if are_rows else [[item] for item in value], [])
    if len(value) < 2 or not _has_header(table, request, are_rows=are_rows):
        return table
    return Table(table.rows[1:], table.places[1:], table.unit, [list(map(str, table.rows[0]))])


def _has_header(table: Table, request: ReadRequest, *, are_rows: bool) -> bool | None:
    # A program that writes names in JSON puts at least one in quotes.
    if request.header is not None or not (are_rows and str in map(type, table.rows[0])):
        return request.header
    rows = {at: list(map(str, row)) for at, row in enumerate(table.rows, 1)}
    page = Page.of(rows, request, "entry")
    return all(map(cells.is_name, rows[1])) or first_row.is_header(page, range(len(rows)))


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
        check_size(max(map(len, lists.values())), len(lists))
        return _from_rows(list(itertools.zip_longest(*lists.values(), fillvalue="")), list(lists))
    if objects := {key: value for key, value in members.items() if isinstance(value, dict)}:
        return _from_objects(objects, request)
    return _from_values_by_index(members, request)


def _from_values_by_index(members: dict[str, object], request: ReadRequest) -> Table:
    keys = list(members)
    if _are_row_numbers(keys):
        keys.sort(key=int)
    is_full = any(keys == [str(at + start) for at in range(len(keys))] for start in (0, 1))
    numbers = [cells.parse(key) for key in keys]
    # Keys such as 0.5 cannot be basis states.
    are_x = request.wanted is Wanted.POINTS or any(n.real % 1 for n in numbers if n)
    is_series = _are_dates(keys) or (are_x and None not in numbers)
    if not (is_full or is_series or request.allow_sparse):
        raise QaaError("the keys of this object are not 0, 1, 2, …; put the values in a list")
    table = _from_rows([[members[key]] for key in keys], [])
    return replace(table, index=keys, is_sparse=request.allow_sparse and not is_series)


def _from_objects(objects: Mapping[str, dict[str, object]], request: ReadRequest) -> Table:
    """An object of objects: pandas' columns by their names, or its rows by their index."""
    first = next(iter(objects.values()))
    if len(objects) == 1 and any(isinstance(value, list | dict) for value in first.values()):
        return _from_object(first, request)
    if _fit_as_index(list(objects), request) > _fit_as_index(list(first), request):
        keys = _in_order(list(objects))
        return replace(_from_records([objects[key] for key in keys]), index=keys)
    keys = _in_order(list({key: None for column in objects.values() for key in column}))
    check_size(len(keys), len(objects))
    rows = [[column.get(key, "") for column in objects.values()] for key in keys]
    return replace(_from_rows(rows, list(objects)), index=keys)


def _fit_as_index(keys: list[str], request: ReadRequest) -> int:
    """How well keys would do for an index: 2 for dates, 1 for numbers and 0 for names."""
    if _are_dates(keys):
        return 2
    is_asked_for = any(name in keys and not name.isdigit() for name in request.column_names)
    return 1 if all(map(cells.is_number, keys)) and not is_asked_for else 0


def _are_dates(keys: list[str]) -> bool:
    return all(map(dates.is_date, keys)) or bool(dates.from_timestamps(keys))


def _are_row_numbers(keys: list[str]) -> bool:
    return all(map(_ROW_NUMBER.fullmatch, keys)) and not _are_dates(keys)


def _in_order(keys: list[str]) -> list[str]:
    ordered = sorted(keys, key=int) if _are_row_numbers(keys) else keys
    # A writer that sorts its keys puts "10" before "2". Any other order may be meant.
    if keys not in (ordered, sorted(keys)):
        raise QaaError("the row numbers are out of order; sort them, or put the values in a list")
    return ordered


def _from_records(records: Sequence[dict[str, object]]) -> Table:
    names = list({key: None for record in records for key in record})
    check_size(len(records), len(names))
    return _from_rows([[record.get(name, "") for name in names] for record in records], names)


def _from_rows(rows: Sequence[Sequence[object]], names: list[str]) -> Table:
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
        "use a list of numbers, or lists that do not differ in length or depth"
    )
