"""Read CSV, TSV and plain text into a table. In the order of their work:

- `lines` drops blank lines and comments.
- `separators` splits the other lines into cells.
- `page` finds what most rows of data look like.
- `layout` tells the rows of data from the title and the footer.
- `headers` finds the names of the columns.
- `first_row` decides whether a first row of numbers is a header.
"""

from __future__ import annotations

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table
from qaa_cli.datafiles.text_tables import layout, lines, separators
from qaa_cli.datafiles.text_tables.page import Page


def read_table(text: str, request: ReadRequest) -> Table:
    """Read the one table in a text."""
    content = lines.find_lines(text, request)
    separator = content.separator or separators.find_separator(
        content.lines, request.decimal_mark, one_column_fits=_one_column_fits(request)
    )
    rows = separators.split_all(content.lines, separator)
    table = layout.find_table(Page(rows, content.lines, separator, content.comments), request)
    # Semicolons come from regions that group thousands with a point, so 1.234 is in doubt there.
    table.mark = request.decimal_mark or decimal_mark(table, in_doubt=separator == ";")
    return table


def _one_column_fits(request: ReadRequest) -> bool:
    """Tell whether a table of one column could meet the request, so that `1,5` may be 1.5."""
    if request.wanted in (Wanted.POINTS, Wanted.PIECES) or request.index_column:
        return False
    numbers = (name.lstrip("#") for name in request.column_names)
    return all(number in ("0", "1") or not number.isdigit() for number in numbers)


def decimal_mark(table: Table, *, in_doubt: bool = False) -> str:
    """The decimal mark of a table's text cells. With no comma it is a point, unless `in_doubt`."""
    rows = table.rows
    if not (in_doubt or any(isinstance(cell, str) and "," in cell for row in rows for cell in row)):
        return "."
    return cells.find_mark(
        (table.place(at), cell)
        for at, row in enumerate(rows)
        for cell in row
        if isinstance(cell, str)
    )
