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
    table.mark = request.decimal_mark or cells.find_mark(table.rows, table.place, separator)
    return table
