"""Find the table among the rows of a text file or a sheet: its heading, its body and its footer."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.datafiles import cells, first_row, headers, lines
from qaa_cli.datafiles.lines import Line
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.separators import SPACE, split
from qaa_cli.datafiles.table import Table, trimmed, without_units
from qaa_cli.errors import QaaError, shorten, warn

_TOTAL = re.compile(r"(?:grand )?(?:total|sum|summe|mean|average)s?:?", re.IGNORECASE)


class Page(NamedTuple):
    """The rows of a file that are not blank and not comments, before any has a meaning."""

    rows: list[list[str]]
    lines: list[Line]  # one for each row
    separator: str
    comments: Sequence[Line] = ()
    unit: str = "line"

    def place(self, row: int) -> str:
        return f"{self.unit} {self.lines[row].number}"


class _TypicalRow(NamedTuple):
    """What most rows of data look like."""

    width: int
    numeric: list[int]  # the columns that hold numbers
    label_series: str | None  # what the labels in the first column have in common

    def has_numbers(self, row: list[str]) -> bool:
        """Tell whether a row has a number in each numeric column that it reaches."""
        return all(cells.is_number(row[at]) for at in self.numeric if at < len(row))


def find_table(page: Page, request: ReadRequest) -> Table:
    """The one table on a page. Its decimal mark is left for the caller to set."""
    typical = _typical_row(page.rows)
    start, end = _start_of_body(page, typical), _end_of_body(page, typical)
    if start >= end:
        has_rows = any(re.search(r"\d\s*$", line.text) for line in page.comments)
        hint = "; give --no-comments if the lines that start with # or % are rows" * has_rows
        raise QaaError(f"no numbers found{hint}")
    _check_heading(page, start)
    columns = headers.Columns(
        width=typical.width,
        last_numeric=typical.numeric[-1],
        separator=page.separator,
        first_line=page.lines[start].text,
    )
    found = headers.fitting_headers(page.lines[:start], columns, request)
    top = first_row.Top(
        place=page.place(start),
        text=page.lines[start].text.strip(),
        rows=page.rows[start:end],
        numeric=typical.numeric,
        has_title=start > 0,
        has_header=bool(found),
        is_quoted=end - start > 1
        and _quotes_numbers(page, start, typical)
        and not _quotes_numbers(page, start + 1, typical),
    )
    verdict = first_row.is_header(top, request)
    if verdict:
        found, start = [page.rows[start]], start + 1
    elif verdict is None and request.header is False:
        found, start = [], start - len(found)

    table = Table(page.rows[start:end], [line.number for line in page.lines[start:end]], page.unit)
    table.headers = found
    table.header_possible = not found and request.header is None and end - start > 1
    if request.comments is None:
        _check_comments(page, typical, page.lines[start - 1].number if found else 0)
    if not verdict and request.header is not False:
        above = [line for line in page.comments if line.number < page.lines[start].number]
        table.headers = headers.names_in_notes(found, page.lines[:start], above, columns, request)
    _check_body(table, page, start, typical, request)
    _warn_of_lost_rows(page, table, start, end, typical)
    _drop_margin(table, page.rows[start:end])
    return table


def _typical_row(rows: list[list[str]]) -> _TypicalRow:
    sampled = [rows[at] for at in lines.sample(len(rows))]
    data = [row for row in sampled if any(map(cells.is_number, row))]
    data = data or [row for row in sampled if not any(map(cells.is_words, row))] or sampled[-1:]
    if not data:
        return _TypicalRow(1, [0], None)
    # A tie goes to the later row, because titles come first.
    width, count = Counter(len(row) for row in reversed(data)).most_common(1)[0]
    # A long description with numbers in it can outnumber a short table at the end of the file.
    if 2 * count < len(data) and all(map(cells.is_number, data[-1] + data[-2])):
        width = len(data[-1])
    alike = [row for row in data if len(row) == width]
    counts = Counter(at for row in alike for at, cell in enumerate(row) if cells.is_number(cell))
    numeric = sorted(at for at, count in counts.items() if 2 * count >= len(alike)) or [0]
    labels = [row[0] for row in alike if numeric[0] > 0]
    series = first_row.common_series(labels)
    # Single letters name columns as often as rows, so that they prove nothing here.
    return _TypicalRow(width, numeric, None if series == "letter" else series)


def _is_prose(row: list[str], typical: _TypicalRow) -> bool:
    """Tell a title, header or footer from a row of data, even one with a mistake in it."""
    first_numeric = typical.numeric[0]
    if headers.is_ruler(row):
        return True
    if len(row) != typical.width and first_numeric == 0 and cells.is_words(row[0]):
        if len(row) < 3:
            return cells.is_words(" ".join(row))
        return not all(map(cells.is_number, row[1:]))
    if len(row) <= first_numeric:
        return any(map(cells.is_name, row))
    if typical.label_series and first_row.series_of(row[0]) == typical.label_series:
        return len(row) != typical.width and not any(map(cells.is_number, row))
    in_numeric = [row[at] for at in typical.numeric[: len(row)] if at < len(row)]
    if row in (["i"], ["j"]) or any(map(cells.is_number, in_numeric)):
        return False
    # One range or date may be a mistyped number, but a row with two names is a header.
    return any(map(cells.is_words, in_numeric)) or (
        any(map(cells.is_name, in_numeric)) and sum(map(cells.is_name, row)) > 1
    )


def _start_of_body(page: Page, typical: _TypicalRow) -> int:
    start, top = 0, page.rows[: lines.PROSE_LINES]
    for at, row in enumerate(top):
        if _is_prose(row, typical) or _is_padded_title(page, at):
            # Only a full header shows that doubtful lines above it, like "Run,3", are a title.
            is_full = len(row) >= typical.width and all(row[k] for k in typical.numeric if k)
            if at == start or is_full:
                start = at + 1
        elif (len(row) == typical.width or len(row) > 2) and typical.has_numbers(row):
            # A split label, as in "New York 5", pushes the numbers of a row to the right.
            while (
                start and not page.lines[start].after_blank and _is_shifted(top[start - 1], typical)
            ):
                start -= 1
            return start
    # With no sound row at all, the first doubtful one is the one to complain about.
    return next((at for at, row in enumerate(top) if not _is_prose(row, typical)), len(page.rows))


def _is_padded_title(page: Page, at: int) -> bool:
    """Tell a spreadsheet's `Title,,` from a row whose values are missing, by what follows it."""
    filled = [cell for cell in page.rows[at] if cell]
    if at + 1 == len(page.rows) or len(filled) > 1 or not any(map(cells.is_words, filled)):
        return False
    label = page.rows[at + 1][0]
    return page.lines[at + 1].after_blank or first_row.is_column_name(label)


def _is_shifted(row: list[str], typical: _TypicalRow) -> bool:
    is_longer = typical.numeric[0] > 0 and len(row) > typical.width
    return is_longer and not typical.label_series and typical.has_numbers(row[-typical.width :])


def _end_of_body(page: Page, typical: _TypicalRow) -> int:
    # Words straight after the numbers may be a lost last value, so a footer needs a blank row.
    end = len(page.rows)
    for at in range(len(page.rows) - 1, 0, -1)[: lines.PROSE_LINES]:
        if not _is_prose(page.rows[at], typical):
            break
        if page.lines[at].after_blank:
            end = at
    return end


def _quotes_numbers(page: Page, at: int, typical: _TypicalRow) -> bool:
    # A number with a comma in it is quoted because it has to be.
    last = page.rows[at][: typical.numeric[-1] + 1][-1]
    return f'"{last}"' in page.lines[at].text and "," not in last


def _warn_of_lost_rows(
    page: Page, table: Table, start: int, end: int, typical: _TypicalRow
) -> None:
    """A row of units or a footer looks just like a labelled row with a word for its value."""
    is_below_names = len(table.headers) == 2 and first_row.is_column_name(table.headers[0][0])
    for at in [start - 1] * is_below_names + [end] * (end < len(page.rows)):
        row = page.rows[at]
        is_full = len(row) == typical.width and all(map(without_units, row))
        if typical.numeric[0] > 0 and is_full and not first_row.is_column_name(row[0]):
            text = shorten(page.lines[at].text.strip())
            warn(f"{page.place(at)}, {text}, holds no number and is not read as a row")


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


def _check_comments(page: Page, typical: _TypicalRow, header_line: int) -> None:
    """Ask about a comment that would be a whole row if its # or % were part of a label."""
    if typical.numeric[0] == 0:
        return
    for line in page.comments:
        row = split(line.text, page.separator)
        fits = len(trimmed(row)) <= typical.width and len(row) > typical.numeric[-1]
        if line.number < header_line or not fits:
            continue
        values = [row[at] for at in typical.numeric]
        if any(map(cells.is_words, values)) or not any(map(cells.is_number, values)):
            continue
        label = lines.uncommented(row[0])
        is_header = line.number < page.lines[0].number and first_row.is_column_name(label)
        is_disabled_row = typical.label_series and typical.label_series == first_row.series_of(
            label
        )
        if not (is_header or is_disabled_row):
            raise QaaError(
                f"line {line.number}: {shorten(line.text.strip())} may be a comment or a row; "
                "give --comments to skip it, or --no-comments to read it"
            )


def _check_body(
    table: Table, page: Page, start: int, typical: _TypicalRow, request: ReadRequest
) -> None:
    last_label = str(table.rows[-1][0])
    if _TOTAL.fullmatch(last_label) and len(table.rows) > 1:
        raise QaaError(f"{table.place(-1)}: {shorten(last_label)} starts a summary; delete it")
    if request.wanted is Wanted.PIECES:
        return
    for at, row in enumerate(table.rows):
        # Between spaces, nothing shows which cell of a short row is the missing one.
        if len(row) != typical.width and (
            len(trimmed(row)) > typical.width or page.separator == SPACE
        ):
            way_out = "start a comment with #" if at else f"give --skip-lines {table.places[0]}"
            raise QaaError(
                f"{table.place(at)}: {len(row):,} cell(s) where other rows have "
                f"{typical.width:,}; correct it, or {way_out}"
            )
    if start and page.separator == "," and not table.headers:
        above, width = trimmed(page.rows[start - 1]), len(trimmed(table.rows[0]))
        is_header = ", " not in page.lines[start - 1].text and all(map(cells.is_words, above))
        if is_header and 1 < len(above) < width:
            raise QaaError(
                f"{table.place(0)}: {width:,} cells under a header of {len(above):,}; "
                "with decimal commas, separate the cells with semicolons"
            )


def _drop_margin(table: Table, body: list[list[str]]) -> None:
    """Remove the empty columns to the left of a table that does not start in the first one."""
    rows = table.headers + body
    if len(rows) > 1 and (margin := min(map(_indent, rows))):
        table.rows = [row[margin:] for row in body]
        table.headers = [row[margin:] for row in table.headers]


def _indent(row: Sequence[str]) -> int:
    return 0 if row[0] else next((at for at, cell in enumerate(row) if cell), 0)
