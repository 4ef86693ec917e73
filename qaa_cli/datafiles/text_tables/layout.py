"""Find the table among the rows of a text file or a sheet: its heading, its body and its footer."""

from __future__ import annotations

import itertools
import re

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import Wanted
from qaa_cli.datafiles.table import Table, trimmed
from qaa_cli.datafiles.text_tables import first_row, headers, lines
from qaa_cli.datafiles.text_tables.page import Page, is_column_name
from qaa_cli.datafiles.text_tables.separators import SPACE, split
from qaa_cli.errors import QaaError, shorten

_TOTAL = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?", re.IGNORECASE)


def find_table(page: Page) -> Table:
    """The one table on a page. Its decimal mark is left for the caller to set."""
    names, start = headers.stacked_header(page)
    start, end = start or _start_of_numbers(page), _end_of_body(page)
    if start >= end:
        hint = "; with --no-comments, lines that start with # are read" if page.comments else ""
        raise QaaError(f"no numbers found{hint}")
    if not names:
        names, start = _header(page, start, end)
    # A footer that fills the columns looks just like a row with words for its values.
    if end < len(page.rows) and len(trimmed(page.rows[end])) == page.width:
        page.warn(end, headers.NOT_A_ROW)

    # The empty columns to the left of a table are no part of it.
    rows = page.rows[start:end]
    margin = 0 if len(names) + len(rows) < 2 else min(map(_indent, names + rows))
    if margin:
        names, rows = ([row[margin:] for row in part] for part in (names, rows))
    table = Table(rows, [line.number for line in page.lines[start:end]], page.unit, names)
    _check_body(table, page, start)
    return table


def _indent(row: list[str]) -> int:
    return 0 if row[0] else next((at for at, cell in enumerate(row) if cell), 0)


def _header(page: Page, start: int, end: int) -> tuple[list[list[str]], int]:
    """The header that stands above the numbers or is their first row, and the row below it."""
    start = headers.start_below_header(page, start)
    above = list(zip(page.lines[:start], page.rows[:start], strict=True))
    names = headers.fitting_headers(page, above, start)
    verdict = first_row.is_header(page, range(start, end), has_header=bool(names))
    if verdict:
        names, start = [page.rows[start]], start + 1
    elif verdict is None and page.request.header is False:
        names, start = [], start - len(names)
    if page.request.comments is None and page.starts_with_label:
        _check_comments(page, page.lines[start - 1].number if names else 0)
    if not verdict and page.request.header is not False:
        names = headers.names_in_notes(page, names, start)
    return names, start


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


def _start_of_numbers(page: Page) -> int:
    """The first row that may be data, even if it has a mistake."""
    start, top = 0, page.rows[: lines.PROSE_LINES]
    for at, row in enumerate(top):
        if _is_prose(page, row) or _is_padded_title(page, at):
            # A full header shows that lines like "Run,3" above it are a title, but not a table.
            bare = (all(map(cells.is_number, trimmed(above))) for above in top[start:at])
            if at == start or (page.is_full(row) and (True, True) not in itertools.pairwise(bare)):
                start = at + 1
        elif (len(row) == page.width or len(row) > 2) and page.has_numbers(row):
            break
    # A split label, as in "New York 5", pushes the numbers of a row to the right.
    while 0 < start < len(top) and page.starts_with_label and not page.series:
        above, is_apart = top[start - 1], page.lines[start].after_blank
        if is_apart or len(above) <= page.width or not page.has_numbers(above[-page.width :]):
            break
        start -= 1
    return start


def _is_padded_title(page: Page, at: int) -> bool:
    """Tell a spreadsheet's `Title,,` from a row whose values are missing, by what follows it."""
    filled = [cell for cell in page.rows[at] if cell]
    if at + 1 == len(page.rows) or not any(map(cells.is_words, filled)):
        return False
    label, is_apart = page.rows[at + 1][0], page.lines[at + 1].after_blank
    is_above_corner = is_column_name(label) or (not label and bool(page.rows[at][0]))
    if len(filled) > 1:  # Such as `Run,3`, which is too short to be a row.
        return is_apart and is_above_corner and len(filled) <= page.numeric[-1]
    cannot_be_header = at == 0 and len(page.numeric) > 1
    return is_apart or is_above_corner or (cannot_be_header and bool(page.request.header))


def _end_of_body(page: Page) -> int:
    # Words straight after the numbers may be a lost last value, so a footer needs a blank row.
    end = len(page.rows)
    for at in range(len(page.rows) - 1, 0, -1)[: lines.PROSE_LINES]:
        if not _is_prose(page, page.rows[at]):
            break
        if page.lines[at].after_blank:
            end = at
    return end


def _check_comments(page: Page, header_line: int) -> None:
    """Ask about a comment that would be a whole row if its # or % were part of a label."""
    for line in page.comments:
        row = split(line.text, page.separator)
        label, values = lines.uncommented(row[0]), page.values(row)
        fits = len(trimmed(row)) <= page.width and len(row) > page.numeric[-1]
        is_row = fits and any(map(cells.is_number, values)) and not any(map(cells.is_words, values))
        is_header = line.number < page.lines[0].number and is_column_name(label)
        if is_row and line.number > header_line and not (is_header or page.in_series(label)):
            raise QaaError(
                f"line {line.number}: {shorten(line.text.strip())} may be a comment or a row; "
                "give --comments to skip it, or --no-comments to read it"
            )


def _check_body(table: Table, page: Page, start: int) -> None:
    """Refuse a row of totals, and rows whose cells do not line up."""
    rows = page.rows[start : start + len(table.rows)]
    if _TOTAL.fullmatch(label := str(table.rows[-1][0])) and len(rows) > 1:
        raise QaaError(f"{table.place(-1)}: {shorten(label)} starts a summary; delete it")
    if page.request.wanted is Wanted.PIECES:
        return
    for at, row in enumerate(rows):
        # Between spaces, nothing shows which cell of a short row is the missing one.
        if len(row) != page.width and (len(trimmed(row)) > page.width or page.separator == SPACE):
            raise QaaError(
                f"{table.place(at)}: {len(row):,} cell(s) where other rows have {page.width:,}; "
                f"correct it, or give --skip-lines {table.places[at]} if it ends a title"
            )
    if start and page.separator == "," and not table.headers:
        names, width = trimmed(page.rows[start - 1]), len(trimmed(rows[0]))
        is_header = ", " not in page.lines[start - 1].text and all(map(cells.is_words, names))
        if is_header and 1 < len(names) < width:
            raise QaaError(
                f"{table.place(0)}: {width:,} cells under a header of {len(names):,}; "
                "with decimal commas, separate the cells with semicolons"
            )
