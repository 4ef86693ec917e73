"""Decide whether a first row that holds numbers is data, or a header such as `month,1949`.

There is one rule: a row that could be either is never dropped or taken in silence. If the user
has said which it is, that stands. If something in the file suggests a header, the reader stops
and asks. Otherwise the row is data, and the summary shows it as the first value.
"""

from __future__ import annotations

import itertools
import re

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import Wanted
from qaa_cli.datafiles.table import trimmed
from qaa_cli.datafiles.text_tables.lines import sample
from qaa_cli.datafiles.text_tables.page import Page, common_series, is_column_name
from qaa_cli.errors import QaaError, shorten

_YEARS = range(1800, 2101)
_WHOLE = re.compile(r"[0-9]{1,9}")
_FLOAT = re.compile(r"\d[.,ej]")


def is_header(page: Page, body: range, *, has_header: bool = False) -> bool | None:
    """Whether the first row of `body` names the columns. None if nothing suggests that it does.

    `has_header` says that a line above the body seems to name the columns.
    """
    if len(body) < 2:
        return None
    request, row = page.request, _FirstRow(page, body)
    in_doubt = row.may_be_header(has_header)
    if has_header and not in_doubt:
        return None
    if request.header is not None:
        return request.header if in_doubt or request.header else None
    # A small number in --column is more likely a position, even one past the last column.
    positions = {str(at + 1) for at in range(len(row.cells) if in_doubt else 99 + len(row.cells))}
    asked = {name.removeprefix("=") for name in set(request.column_names) - positions}
    if any(name.casefold() in map(str.casefold, row.cells) for name in asked if name):
        return True
    # pandas writes `,0,1` or `,1949,1950` above an index, and no row of data looks so.
    if row.has_blank_corner and (row.counts or row.are_years) and row.cells[1:] == row.numbers:
        return True
    if not in_doubt:
        if row.label and not row.label_fits and (row.whole or row.label_is_odd):
            page.warn(body[0], "is read as data; give --header if it names the columns")
        return None
    if row.cells == ["0"] and request.column == "1":
        return False
    line, header = page.lines[body[0]], "a pandas header" if row.counts else "a header"
    raise QaaError(
        f"{page.unit} {line.number}: {shorten(line.text.strip())} may be data or {header}; "
        "give --header if it names the columns, or --no-header if it is data"
    )


class _FirstRow:
    """Compares a table's first row with the rows below it."""

    def __init__(self, page: Page, body: range) -> None:
        self._page, self._body = page, body
        self._rest = [page.rows[body[at]] for at in sample(len(body))[1:]]
        self.cells = trimmed(page.rows[body[0]])
        self.numbers = [cell for cell in page.values(self.cells) if cells.is_number(cell)]
        # The numbers as integers, or nothing unless every one of them is an integer.
        whole = [*map(int, self.numbers)] if all(map(_WHOLE.fullmatch, self.numbers)) else []
        self.whole, self._rise = whole, len(whole) > 1 and whole == sorted(set(whole))
        self.counts = bool(whole) and whole == [*range(len(whole))]
        self.are_years = bool(whole) and len(set(whole).intersection(_YEARS)) == len(whole)

        self.has_blank_corner = self.cells[:1] == [""] and all(self._below(0))
        self.label = page.label(body[0]) or ""
        labels = [] if page.label_column is None else self._below(page.label_column)
        self.label_fits = self.label in labels or bool(common_series([self.label, *labels]))
        breaks_series = len(labels) > 1 and common_series(labels) is not None
        self.label_is_odd = breaks_series or is_column_name(self.label)

    def _below(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self._rest]

    def may_be_header(self, has_header: bool) -> bool:
        """Whether anything in the file suggests that the row is not data."""
        page, first = self._page, self._body[0]
        if self.numbers and self._is_quoted(first) and not self._is_quoted(first + 1):
            return True
        if not self.numbers or self.label_fits:
            return False
        if self.has_blank_corner or is_column_name(self.label):
            # What stands above may be a title that happens to have a word for each column.
            return not has_header or self.are_years or self._rise
        if has_header:
            are_consecutive = self._rise and self.whole[-1] - self.whole[0] < len(self.whole)
            return self.are_years and bool(self.label) and (self.label_is_odd or are_consecutive)
        has_word = any(map(cells.is_words, page.values(self.cells)))
        fits = len(page.rows[first]) <= len(self._rest[0])
        if has_word and fits and page.request.wanted is not Wanted.PIECES:
            return True
        if self.label:
            is_odd = self.label_is_odd and bool(self.whole)
            return is_odd or self.are_years or (self.counts and self._rise)
        return self._heads_bare_numbers()

    def _is_quoted(self, row: int) -> bool:
        # A number with a comma in it is quoted because it has to be.
        last = "".join(self._page.values(self._page.rows[row])[-1:])
        return f'"{last}"' in self._page.lines[row].text and "," not in last

    def _heads_bare_numbers(self) -> bool:
        page, count = self._page, len(self._body)
        below = [cell for row in self._rest for cell in page.values(row) if cell]
        are_floats = all(map(_FLOAT.search, below))
        # pandas heads columns that have no names with 0, 1, 2 and so on, on the first line.
        if self._body[0] == 0 and self.cells == ["0"]:
            # Vectors often start with 0, so their length is a clue: it tends to be a power of 2.
            values = [page.rows[at][0] for at in self._body[1:]]
            if all(map(_FLOAT.search, values)):
                return count.bit_count() > 1 or any(cell.endswith(".0") for cell in values)
            return count > 4 and (count - 1).bit_count() == 1 and "." not in "".join(values)
        if self._body[0] == 0 and self.counts and len(self.whole) == len(self.cells) and are_floats:
            return True
        is_x_above_y = page.request.wanted is Wanted.POINTS and count == 2
        if is_x_above_y or page.request.wanted is Wanted.PIECES:
            return False
        leading = map(cells.parse, self._below(page.numeric[0]))
        sizes = [abs(value) for value in leading if value is not None]
        if self.are_years and not all(size in _YEARS for size in sizes):
            stands_out = max(sizes) < self.whole[0] / 4 or min(sizes) > self.whole[0] * 4
            return len(self.whole) > 1 or stands_out or are_floats
        # In a table of 0, 1, 2, 3, … the first column rises too, and so does an index.
        column_rises = all(a < b for a, b in itertools.pairwise([0, *sizes]))
        stands_out = are_floats or (self.counts and not column_rises)
        return len(self.whole) > 2 and self._rise and stands_out
