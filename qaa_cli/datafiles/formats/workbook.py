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
from qaa_cli.datafiles.text_tables import layout, lines
from qaa_cli.datafiles.text_tables.lines import Line
from qaa_cli.datafiles.text_tables.page import Page
from qaa_cli.errors import QaaError, import_extra, shorten, warn

Rows = dict[int, list[Any]]  # the rows that hold something, by their number in the sheet


def read_table(raw: bytes, request: ReadRequest) -> Table:
    """Read the sheet that the user names, or else the only one that holds numbers."""
    openpyxl = import_extra("openpyxl", "xlsx")
    load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
    with library_reading(".xlsx"):
        sheet = _choose_sheet(load(io.BytesIO(raw)).worksheets, request.sheet)
        rows = dict(_each_row(sheet))
        if any(cells.UNSAVED in row for row in rows.values()):
            results = load(io.BytesIO(raw), data_only=True)[sheet.title]
            rows = dict(_each_row(results, formulas=rows))
    rows = {at: row for at, row in rows.items() if row and at > (request.skip_lines or 0)}
    table = _table(rows, request)
    table.sheet = sheet.title
    end = max(map(len, rows.values()))
    columns = range(end - len(table.rows[0]), end)
    table.letters = [openpyxl.utils.get_column_letter(at + 1) for at in columns]
    _refuse_gaps(table, rows)
    return table


def _refuse_gaps(table: Table, rows: Rows) -> None:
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
    listed = listing((shorten(sheet.title, 31) for sheet in chosen), 6)
    raise QaaError(f"{problem}; give --sheet with one of {listed}")


def _has_numbers(sheet: Any) -> bool:
    texts = (_text(value, ".") for _, row in _each_row(sheet) for value in row)
    return any(cells.is_number(text) or text == cells.UNSAVED for text in texts)


def _each_row(sheet: Any, formulas: Rows | None = None) -> Iterator[tuple[int, list[Any]]]:
    """Each row's number and values. With `formulas`, the sheet holds the results of those rows."""
    # The size that a sheet declares is often wrong, so the cells are counted as they come.
    sheet.reset_dimensions()
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row)
        check_cells(count)
        lines.check_line_count(number)
        written = formulas[number] if formulas else []
        yield number, trimmed([_value(*pair) for pair in itertools.zip_longest(row, written)])


def _value(cell: Any, written: object) -> Any:
    if cell.data_type == "f":
        return cells.UNSAVED
    if cell.value is None:
        # A formula whose result is empty text has the type "str".
        return cells.UNSAVED if written == cells.UNSAVED and cell.data_type != "str" else ""
    return cell.value.strip() if isinstance(cell.value, str) else cell.value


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
    table = layout.find_table(Page(texts, found, ";", unit="row"), request)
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
