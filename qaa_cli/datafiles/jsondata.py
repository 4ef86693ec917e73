"""Read JSON into a table: lists, rows, columns, records, and the layouts of pandas."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.cells import Cell
from qaa_cli.datafiles.table import Request, Table, check_size
from qaa_cli.errors import QaaError, shorten
from qaa_cli.text import parse_json

_ROW_NUMBER = re.compile(r"0|[1-9][0-9]{0,17}")


def read_table(text: str, request: Request) -> Table:
    """Read the one table in a JSON text."""
    table = _table(parse_json(text, "the text"))
    quoted = (
        (table.place(at), cell)
        for at, row in enumerate(table.rows)
        for cell in row
        if isinstance(cell, str)
    )
    with_comma = any(isinstance(cell, str) and "," in cell for row in table.rows for cell in row)
    table.mark = request.mark or (cells.find_mark(quoted) if with_comma else ".")
    return table


def _table(value: object) -> Table:
    if isinstance(value, dict):
        return _from_object(value)
    if not isinstance(value, list) or not value:
        raise QaaError("no numbers found")
    if all(isinstance(item, dict) for item in value):
        return _from_records(value)
    if not all(isinstance(item, list) for item in value):
        return _from_rows([[item] for item in value], [])
    if len(value) > 1 and all(isinstance(c, str) and cells.is_words(c) for c in value[0]):
        return _from_rows(value[1:], value[0], first=2)
    return _from_rows(value, [])


def _from_object(members: dict[str, object]) -> Table:
    data, names = members.get("data"), members.get("columns")
    if isinstance(data, list) and members.keys() & {"schema", "index", "columns"}:
        # The "split" and "table" layouts of pandas.
        table = _table(data)
        if isinstance(names, list):
            table.headers = [[str(name) for name in names]]
        return table
    lists = {key: value for key, value in members.items() if isinstance(value, list)}
    if len(lists) == 1 and any(isinstance(v, list | dict) for v in next(iter(lists.values()))):
        return _table(next(iter(lists.values())))
    if lists:
        return _from_columns(lists)
    objects = {key: value for key, value in members.items() if isinstance(value, dict)}
    if objects:
        return _from_objects(objects)
    keys = _in_order(list(members))
    if not any(keys == [str(at + start) for at in range(len(keys))] for start in (0, 1)):
        raise QaaError("the keys of this object are not 0, 1, 2, …; put the values in a list")
    return _table([members[key] for key in keys])


def _from_objects(objects: Mapping[str, dict[str, object]]) -> Table:
    inner = next(iter(objects.values()))
    if len(objects) == 1 and any(isinstance(value, list | dict) for value in inner.values()):
        return _from_object(inner)
    if _are_row_numbers(list(objects)) and not _are_row_numbers(list(inner)):
        return _from_records([objects[key] for key in _in_order(list(objects))])
    keys = _in_order(list({key: None for column in objects.values() for key in column}))
    check_size(len(keys), len(objects))
    return _from_columns(
        {name: [column.get(key, "") for key in keys] for name, column in objects.items()}
    )


def _are_row_numbers(keys: list[str]) -> bool:
    return all(map(_ROW_NUMBER.fullmatch, keys))


def _in_order(keys: list[str]) -> list[str]:
    if not _are_row_numbers(keys):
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


def _from_rows(rows: Sequence[Sequence[object]], names: list[str], first: int = 1) -> Table:
    check_size(len(rows), max(map(len, rows), default=0))
    converted = [[_cell(value, at) for value in row] for at, row in enumerate(rows, first)]
    return Table(converted, range(first, first + len(rows)), "entry", [names] if names else [])


def _cell(value: object, entry: int) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, int | float):
        return float(value)
    raise QaaError(
        f"entry {entry}: {shorten(json.dumps(value))} is nested where a number is needed; "
        "use a list of numbers or a list of rows"
    )
