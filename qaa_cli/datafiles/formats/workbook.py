"""Read a sheet of an Excel workbook with openpyxl."""

from __future__ import annotations

import datetime
import io
import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.formats.archives import library_reading
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import Table, check_cells, listing, trimmed
from qaa_cli.datafiles.text_tables import layout
from qaa_cli.datafiles.text_tables.page import Page
from qaa_cli.errors import QaaError, import_extra, shorten, warn


def read_table(raw: bytes, request: ReadRequest) -> Table:
    """Read the sheet that the user names, or else the only one that holds numbers."""
    openpyxl = import_extra("openpyxl", "xlsx")
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    with library_reading(".xlsx"):
        sheet = _choose_sheet(load(io.BytesIO(raw)).worksheets, request.sheet)
        values = list(_each_row(sheet))
        if any(cells.UNSAVED in row for row in values):
            results = _each_row(load(io.BytesIO(raw), data_only=True)[sheet.title])
            for row, saved in zip(values, results, strict=True):
                row[:] = [old if new is None else new for old, new in zip(row, saved, strict=True)]
    values = [row if at >= (request.skip_lines or 0) else [] for at, row in enumerate(values)]
    typed = [[value for value in row if "," in str(value)] for row in values]
    mark = request.decimal_mark or cells.find_mark(typed, lambda at: f"row {at + 1}", "")

    # The cells are written as a CSV file would have them, so that the same rules find the table.
    texts = {at: trimmed([_text(v, mark) for v in row]) for at, row in enumerate(values, 1)}
    width = max(map(len, texts.values()), default=0)
    check_cells(width * sum(map(bool, texts.values())))
    rows = {at: row + [""] * (width - len(row)) for at, row in texts.items() if row}
    table = layout.find_table(Page.of(rows, request, "row"))
    table.mark, table.sheet = mark, sheet.title
    columns = range(width - len(table.rows[0]), width)
    table.letters = [openpyxl.utils.get_column_letter(at + 1) for at in columns]
    _refuse_gaps(table, rows)
    return table


def _refuse_gaps(table: Table, rows: dict[int, list[str]]) -> None:
    """In a single column, a blank row is a lost value, and the later ones would move up."""
    filled = [at for at in range(table.width) if all(table.column(at))]
    if len(filled) != 1:
        return
    if table.headers and table.places[0] - 1 not in rows:
        warn(f"row {table.places[0] - 1}, below the header, is blank and is not read as a value")
    for above, below in itertools.pairwise(table.places):
        if below > above + 1:
            raise QaaError(
                f"cell {table.letters[filled[0]]}{above + 1} in row {above + 1}: empty or merged "
                "cell; write 0 if it means zero, or delete the row"
            )


def _choose_sheet(sheets: list[Any], name: str | None) -> Any:
    named = [sheet for sheet in sheets if name and sheet.title.casefold() == name.casefold()]
    chosen = named if name else [*filter(_has_numbers, sheets)] or sheets[:1]
    if len(chosen) == 1:
        return chosen[0]
    problem = f"no sheet {shorten(name)}" if name else f"{len(chosen)} sheets hold numbers"
    listed = listing((shorten(sheet.title, 31) for sheet in chosen or sheets), 6)
    raise QaaError(f"{problem}; give --sheet with one of {listed}")


def _has_numbers(sheet: Any) -> bool:
    texts = (_text(value, ".") for row in _each_row(sheet) for value in row)
    return any(cells.is_number(text) or text == cells.UNSAVED for text in texts)


def _each_row(sheet: Any) -> Iterator[list[Any]]:
    # The size that a sheet declares is often wrong, so the cells are counted as they come.
    sheet.reset_dimensions()
    count = 0
    for row in sheet.iter_rows():
        count += max(len(row), 1)
        check_cells(count)
        yield [_value(cell) for cell in row]


def _value(cell: Any) -> Any:
    if cell.data_type == "f":
        return cells.UNSAVED
    # A formula whose result is empty text has the type "str", and so differs from one with none.
    return "" if cell.value is None and cell.data_type == "str" else cell.value


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):
        return repr(value).replace(".", mark)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else " ".join(str(value).split())
