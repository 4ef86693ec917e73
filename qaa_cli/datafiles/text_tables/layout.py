"""Find the table among the rows of a text file or a sheet: its heading, its body and its footer."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import Table, trimmed
from qaa_cli.datafiles.text_tables import first_row, headers, lines
from qaa_cli.datafiles.text_tables.page import Page, is_column_name
from qaa_cli.datafiles.text_tables.separators import SPACE, split
from qaa_cli.errors import QaaError, shorten

_TOTAL = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?", re.IGNORECASE)


def find_table(page: Page, request: ReadRequest) -> Table:
    """The one table on a page. Its decimal mark is left for the caller to set."""
    levels, start = headers.stacked_header(page)
    body = range(start or _start_of_body(page), _end_of_body(page))
    if not body:
        if any(re.search(r"\d\s*$", line.text) for line in page.comments):
            raise QaaError(
                "no numbers found; give --no-comments if the lines that start with # or % are rows"
            )
        raise QaaError("no numbers found")
    if levels:
        table = _table_of(page, body, levels)
        table.is_stacked = True
    else:
        table = _table_under_heading(page, body, request)
    _check_body(table, page, request)
    # A footer that fills the columns looks just like a row with words for its values.
    if body.stop < len(page.rows) and len(trimmed(page.rows[body.stop])) == page.width:
        page.warn_of_lost_row(body.stop)
    _drop_margin(table)
    return table


def _table_of(page: Page, body: range, names: list[list[str]]) -> Table:
    rows = [page.rows[at] for at in body]
    return Table(rows, [page.lines[at].number for at in body], page.unit, names)


def _table_under_heading(page: Page, body: range, request: ReadRequest) -> Table:
    """The table whose numbers are in `body`, with the header that stands above or in it."""
    _check_heading(page, body.start)
    start = headers.start_below_header(page, body.start, request)
    names = headers.fitting_headers(page.lines[:start], page, start, request)
    verdict = first_row.is_header(page, range(start, body.stop), request, has_header=bool(names))
    if verdict:
        names, start = [page.rows[start]], start + 1
    elif verdict is None and request.header is False:
        names, start = [], start - len(names)

    table = _table_of(page, range(start, body.stop), names)
    if names and start < body.start:
        table.hint = f", or give --skip-lines {table.places[0] - 1} if it is the header"
    elif not names and request.header is None and len(table.rows) > 1:
        table.hint = ", or give --header if it names the column"
    if request.comments is None:
        _check_comments(page, page.lines[start - 1].number if names else 0)
    if not verdict and request.header is not False:
        table.headers = headers.names_in_notes(names, page, start, request)
    if start and page.separator == "," and not table.headers:
        _check_width(table, page.lines[start - 1].text, request)
    return table


def _is_prose(page: Page, row: list[str]) -> bool:
    """Tell a title, header or footer from a row of data, even one with a mistake in it."""
    first_numeric = page.numeric[0]
    if headers.is_ruler(row):
        return True
    if len(row) != page.width and first_numeric == 0 and cells.is_words(row[0]):
        if len(row) < 3:
            return cells.is_words(" ".join(row))
        return not all(map(cells.is_number, row[1:]))
    if len(row) <= first_numeric:
        return any(map(cells.is_name, row))
    if page.in_series(row[0]):
        return len(row) != page.width and not any(map(cells.is_number, row))
    in_numeric = page.values(row)
    if row in (["i"], ["j"]) or any(map(cells.is_number, in_numeric)):
        return False
    # One range or date may be a mistyped number, but a row with two names is a header.
    return any(map(cells.is_words, in_numeric)) or (
        any(map(cells.is_name, in_numeric)) and sum(map(cells.is_name, row)) > 1
    )


def _start_of_body(page: Page) -> int:
    start, top = 0, page.rows[: lines.PROSE_LINES]
    for at, row in enumerate(top):
        if _is_prose(page, row) or _is_padded_title(page, at):
            # Only a full header shows that doubtful lines above it, like "Run,3", are a title.
            is_full = len(row) >= page.width and all(row[k] for k in page.numeric if k)
            if at == start or is_full:
                start = at + 1
        elif (len(row) == page.width or len(row) > 2) and page.has_numbers(row):
            # A split label, as in "New York 5", pushes the numbers of a row to the right.
            while start and not page.lines[start].after_blank and _is_shifted(page, top[start - 1]):
                start -= 1
            return start
    # With no sound row at all, the first doubtful one is the one to complain about.
    return next((at for at, row in enumerate(top) if not _is_prose(page, row)), len(page.rows))


def _is_padded_title(page: Page, at: int) -> bool:
    """Tell a spreadsheet's `Title,,` from a row whose values are missing, by what follows it."""
    filled = [cell for cell in page.rows[at] if cell]
    if at + 1 == len(page.rows) or not any(map(cells.is_words, filled)):
        return False
    label, is_apart = page.rows[at + 1][0], page.lines[at + 1].after_blank
    if len(filled) > 1:  # Such as `Run,3`, which is too short to be a row.
        return is_apart and len(filled) <= page.numeric[-1] and (not label or is_column_name(label))
    return is_apart or is_column_name(label)


def _is_shifted(page: Page, row: list[str]) -> bool:
    is_longer = page.starts_with_label and len(row) > page.width
    return is_longer and not page.series and page.has_numbers(row[-page.width :])


def _end_of_body(page: Page) -> int:
    # Words straight after the numbers may be a lost last value, so a footer needs a blank row.
    end = len(page.rows)
    for at in range(len(page.rows) - 1, 0, -1)[: lines.PROSE_LINES]:
        if not _is_prose(page, page.rows[at]):
            break
        if page.lines[at].after_blank:
            end = at
    return end


def _check_heading(page: Page, start: int) -> None:
    """Refuse to pass over a heading that holds a table of its own."""
    all_numbers = [all(map(cells.is_number, trimmed(row))) for row in page.rows[:start]]
    for at, pair in enumerate(itertools.pairwise(all_numbers)):
        if all(pair):
            raise QaaError(
                f"{page.place(at)}: these numbers stand above the table that starts at "
                f"{page.place(start)}; give --skip-lines {page.lines[start - 1].number - 1} "
                "to pass over them"
            )


def _check_comments(page: Page, header_line: int) -> None:
    """Ask about a comment that would be a whole row if its # or % were part of a label."""
    if not page.starts_with_label:
        return
    for line in page.comments:
        row = split(line.text, page.separator)
        fits = len(trimmed(row)) <= page.width and len(row) > page.numeric[-1]
        if line.number < header_line or not fits:
            continue
        values = page.values(row)
        if any(map(cells.is_words, values)) or not any(map(cells.is_number, values)):
            continue
        label = lines.uncommented(row[0])
        is_header = line.number < page.lines[0].number and is_column_name(label)
        if not (is_header or page.in_series(label)):
            raise QaaError(
                f"line {line.number}: {shorten(line.text.strip())} may be a comment or a row; "
                "give --comments to skip it, or --no-comments to read it"
            )


def _check_body(table: Table, page: Page, request: ReadRequest) -> None:
    last_label = str(table.rows[-1][0])
    if _TOTAL.fullmatch(last_label) and len(table.rows) > 1:
        raise QaaError(f"{table.place(-1)}: {shorten(last_label)} starts a summary; delete it")
    if request.wanted is Wanted.PIECES:
        return
    for at, row in enumerate(table.rows):
        # Between spaces, nothing shows which cell of a short row is the missing one.
        if len(row) != page.width and (len(trimmed(row)) > page.width or page.separator == SPACE):
            way_out = "start a comment with #" if at else f"give --skip-lines {table.places[0]}"
            raise QaaError(
                f"{table.place(at)}: {len(row):,} cell(s) where other rows have "
                f"{page.width:,}; correct it, or {way_out}"
            )


def _check_width(table: Table, above: str, request: ReadRequest) -> None:
    """Refuse rows that have more cells than their header, as unquoted decimal commas give."""
    names, width = trimmed(split(above, ",")), len(trimmed(table.rows[0]))
    is_header = ", " not in above and all(map(cells.is_words, names))
    if is_header and 1 < len(names) < width and request.wanted is not Wanted.PIECES:
        raise QaaError(
            f"{table.place(0)}: {width:,} cells under a header of {len(names):,}; "
            "with decimal commas, separate the cells with semicolons"
        )


def _drop_margin(table: Table) -> None:
    """Remove the empty columns to the left of a table that does not start in the first one."""
    rows = [*table.headers, *table.rows]
    if len(rows) > 1 and (margin := min(map(_indent, rows))):
        table.rows = [row[margin:] for row in table.rows]
        table.headers = [row[margin:] for row in table.headers]


def _indent(row: Sequence[object]) -> int:
    return 0 if row[0] else next((at for at, cell in enumerate(row) if cell), 0)
