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
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.table import Table
from qaa_cli.datafiles.text_tables import layout, lines, separators
from qaa_cli.datafiles.text_tables.page import Page


def read_table(text: str, request: ReadRequest) -> Table:
    """Read the one table in a text."""
    found, comments, declared = lines.find_lines(text, request)
    separator = declared or separators.find_separator(found, request)
    rows = separators.split_all(found, separator)
    table = layout.find_table(Page(rows, found, request, separator, comments))
    # Semicolons come from regions that group thousands with a point, so 1.234 is in doubt there.
    table.mark = request.decimal_mark or decimal_mark(table, in_doubt=separator == ";")
    return table


def decimal_mark(table: Table, *, in_doubt: bool = False) -> str:
    """The decimal mark of a table's text cells. With no comma it is a point, unless `in_doubt`."""
    texts = (cell for row in table.rows for cell in row if isinstance(cell, str))
    if not in_doubt and not any("," in text for text in texts):
        return "."
    return cells.find_mark(zip(table.places, table.rows, strict=True), table.unit)
