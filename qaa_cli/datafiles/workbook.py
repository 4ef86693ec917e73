"""Read a sheet of an Excel workbook with openpyxl."""

from __future__ import annotations

import datetime
import io
from collections.abc import Iterator
from typing import Any

from qaa_cli.datafiles import cells, layout, lines
from qaa_cli.datafiles.archives import library_reading
from qaa_cli.datafiles.lines import Line
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import Table, check_cells, trimmed
from qaa_cli.errors import QaaError, import_extra, shorten

Rows = dict[int, list[Any]]  # the rows that hold something, by their number in the sheet


def read_table(raw: bytes, request: ReadRequest) -> Table:
    """Read the sheet that the user names, or else the only one that holds numbers."""
    load_workbook = import_extra("openpyxl", "xlsx").load_workbook
    with library_reading(".xlsx"):
        book = load_workbook(io.BytesIO(raw), read_only=True, keep_links=False)
        sheet = _choose_sheet(book.worksheets, request.sheet)
        rows = _rows(sheet)
        if formulas := [at for at in _positions(rows) if str(rows[at[0]][at[1]]).startswith("=")]:
            book = load_workbook(io.BytesIO(raw), read_only=True, keep_links=False, data_only=True)
            rows = _rows(book[sheet.title])
            if set(formulas).isdisjoint(_positions(rows)):
                raise QaaError(
                    f"row {formulas[0][0]}: the formulas have no saved results; "
                    "open the workbook in a spreadsheet program and save it"
                )
    rows = {number: row for number, row in rows.items() if number > (request.skip_lines or 0)}
    table = _table(rows, request)
    table.sheet = sheet.title
    return table


def _choose_sheet(sheets: list[Any], name: str | None) -> Any:
    if name is None:
        chosen = sheets if len(sheets) == 1 else [sheet for sheet in sheets if _has_numbers(sheet)]
        if len(chosen) <= 1:
            return (chosen or sheets)[0]
        problem = f"{len(chosen)} sheets hold numbers"
    else:
        for sheet in sheets:
            if sheet.title.casefold() == name.casefold():
                return sheet
        chosen, problem = sheets, f"no sheet {shorten(name)}"
    listed = ", ".join(shorten(sheet.title, 31) for sheet in chosen[:6]) + ", …" * (len(chosen) > 6)
    raise QaaError(f"{problem}; give --sheet with one of {listed}")


def _has_numbers(sheet: Any) -> bool:
    texts = (_text(value, ".") for _, row in _each_row(sheet) for value in row)
    return any(cells.is_number(text) or text.startswith("=") for text in texts)


def _each_row(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    # The size that a sheet declares is often wrong, so the cells are counted as they come.
    sheet.reset_dimensions()
    count = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(row)
        check_cells(count)
        lines.check_line_count(number)
        yield number, trimmed([v.strip() if isinstance(v, str) else _blank(v) for v in row])


def _blank(value: Any) -> Any:
    return "" if value is None else value


def _rows(sheet: Any) -> Rows:
    return {number: row for number, row in _each_row(sheet) if row}


def _positions(rows: Rows) -> Iterator[tuple[int, int]]:
    return ((number, at) for number, row in rows.items() for at, v in enumerate(row) if v != "")


def _table(rows: Rows, request: ReadRequest) -> Table:
    """Write the cells as a CSV file would have them, so that the same rules find the table."""
    typed = ((f"row {n}", value) for n, row in rows.items() for value in row if type(value) is str)
    mark = request.decimal_mark or cells.find_mark(cell for cell in typed if "," in cell[1])
    width = max(map(len, rows.values()), default=0)
    check_cells(width * len(rows))
    texts = [[_text(v, mark) for v in row] + [""] * (width - len(row)) for row in rows.values()]
    found = [
        Line(number, ";".join(map(_quoted, row)), after_blank=number - 1 not in rows)
        for number, row in zip(rows, texts, strict=True)
    ]
    table = layout.find_table(layout.Page(texts, found, ";", unit="row"), request)
    table.mark = mark
    return table


def _text(value: Any, mark: str) -> str:
    if isinstance(value, float):
        return repr(value).replace(".", mark)
    if isinstance(value, datetime.datetime):
        return value.isoformat().removesuffix("T00:00:00")
    return " ".join(str(value).split())


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if ";" in text or '"' in text else text
