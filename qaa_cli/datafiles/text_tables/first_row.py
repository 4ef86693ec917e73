"""Decide whether a first row that holds numbers is data, or a header such as `month,1949`.

There is one rule: a row that could be either is never dropped or taken in silence. If the user
has said which it is, that stands. If something in the file suggests a header, the reader stops
and asks. Otherwise the row is data, and the summary shows it as the first value.
"""

from __future__ import annotations

import itertools
import re

from qaa_cli.datafiles import cells
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import trimmed
from qaa_cli.datafiles.text_tables.lines import sample
from qaa_cli.datafiles.text_tables.page import Page, common_series, is_column_name
from qaa_cli.errors import QaaError, warn

_YEARS = range(1800, 2101)
_WHOLE = re.compile(r"[0-9]{1,9}")
_FLOAT = re.compile(r"\d[.,ej]")


def is_header(page: Page, body: range, request: ReadRequest, *, has_header: bool) -> bool | None:
    """Whether the first row of `body` names the columns. None if nothing suggests that it does.

    `has_header` says that a line above the body seems to name the columns.

    Raises:
        QaaError: If it could be either, and no option settles it.
    """
    if len(body) < 2:
        return None
    row = _FirstRow(page, body)
    in_doubt = row.may_be_header(request.wanted, has_header)
    if has_header and not in_doubt:
        return None
    if request.header is not None:
        return request.header if in_doubt or request.header else None
    if row.is_pandas_header() or _is_asked_for(row.cells, request, in_doubt):
        return True
    place, text = page.place(body[0]), page.text(body[0])
    if not in_doubt:
        if row.label and not row.label_fits and (row.whole or row.label_is_odd):
            warn(f"{place}, {text}, is read as data; give --header if it names the columns")
        return None
    if row.cells == ["0"] and request.column == "1":
        return False
    header = "a pandas header" if row.counts_from(0) and not row.label else "a header"
    raise QaaError(
        f"{place}: {text} may be data or {header}; "
        "give --header if it names the columns, or --no-header if it is data"
    )


def _is_asked_for(first: list[str], request: ReadRequest, in_doubt: bool) -> bool:
    """Tell whether --column gives a name from this row, which makes it the header."""
    for typed in request.column_names:
        name = typed.removeprefix("=")
        # A small number is more likely a column's position, even one past the last column.
        last_position = len(first) if in_doubt else max(len(first), 99)
        is_position = bool(_WHOLE.fullmatch(typed)) and 1 <= int(typed) <= last_position
        if name and not is_position and name.casefold() in map(str.casefold, first):
            return True
    return False


class _FirstRow:
    """Compares a table's first row with the rows below it."""

    def __init__(self, page: Page, body: range) -> None:
        self._page, self._body = page, body
        self._rest = [page.rows[body[at]] for at in sample(len(body))[1:]]
        self.cells = trimmed(page.rows[body[0]])
        self._numbers = [cell for cell in page.values(self.cells) if cells.is_number(cell)]
        # The numbers as integers, or nothing unless every one of them is an integer.
        self.whole = [*map(int, self._numbers)] if all(map(_WHOLE.fullmatch, self._numbers)) else []
        self._rises = all(a < b for a, b in itertools.pairwise(self.whole))
        are_different = len(set(self.whole)) == len(self.whole) > 0
        self._are_years = are_different and all(number in _YEARS for number in self.whole)

        filled = [at for at in range(len(self.cells)) if all(self._below(at))]
        self._has_blank_corner = 0 in filled and self.cells[0] == ""
        column = next((at for at in filled if at not in page.numeric), None)
        self.label = None if column is None else self.cells[column]
        label, labels = self.label or "", [] if column is None else self._below(column)
        self.label_fits = bool(label) and (label in labels or bool(common_series([label, *labels])))
        breaks_series = len(labels) > 1 and common_series(labels) is not None
        self.label_is_odd = breaks_series or is_column_name(label)

    def _below(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self._rest]

    def counts_from(self, start: int) -> bool:
        return bool(self.whole) and self.whole == [*range(start, start + len(self.whole))]

    def is_pandas_header(self) -> bool:
        """pandas writes `,0,1` or `,1949,1950` above an index, and no row of data looks so."""
        are_names = self.counts_from(0) or self._are_years
        return self._has_blank_corner and are_names and len(self.whole) == len(self.cells) - 1

    def may_be_header(self, wanted: Wanted, has_header: bool) -> bool:
        """Whether anything in the file suggests that the row is not data."""
        first = self._body[0]
        if self._numbers and self._is_quoted(first) and not self._is_quoted(first + 1):
            return True
        if not self._numbers or self.label_fits:
            return False
        are_several = len(self.whole) > 1
        if has_header:
            # What stands above may be a title that happens to have a word for each column.
            if self._are_years:
                are_consecutive = are_several and self.counts_from(self.whole[0])
                stands_out = self.label_is_odd or self._has_blank_corner
                return stands_out or (bool(self.label) and are_consecutive)
            stands_out = self._has_blank_corner or is_column_name(self.label or "")
            return stands_out and are_several and self._rises
        has_word = any(map(cells.is_words, self._page.values(self.cells)))
        fits = len(self._page.rows[first]) <= len(self._rest[0])
        if self._has_blank_corner or (has_word and fits and wanted is not Wanted.PIECES):
            return True
        if self.label is not None:
            are_names = self._are_years or (are_several and self.counts_from(0))
            is_odd = self.label_is_odd and bool(self.whole)
            return are_names or is_odd or is_column_name(self.label)
        if first == 0 and self._is_pandas_numbering():
            return True
        is_x_above_y = wanted is Wanted.POINTS and len(self._body) == 2
        return wanted is not Wanted.PIECES and not is_x_above_y and self._heads_bare_numbers()

    def _is_quoted(self, row: int) -> bool:
        # A number with a comma in it is quoted because it has to be.
        last = "".join(self._page.rows[row][: self._page.numeric[-1] + 1][-1:])
        return f'"{last}"' in self._page.lines[row].text and "," not in last

    def _are_floats_below(self) -> bool:
        values = (cell for row in self._rest for cell in self._page.values(row) if cell)
        return all(map(_FLOAT.search, values))

    def _is_pandas_numbering(self) -> bool:
        """pandas heads columns that have no names with 0, 1, 2 and so on."""
        if not self.counts_from(0) or len(self.whole) < len(self.cells):
            return False
        if len(self.whole) > 1:
            return self._are_floats_below()
        # Vectors often start with 0, so the number of rows is a clue: it tends to be a power of 2.
        count = len(self._body)
        values = [self._page.rows[at][0] for at in self._body[1:]]
        if all(map(_FLOAT.search, values)):
            return count.bit_count() > 1 or any(cell.endswith(".0") for cell in values)
        return count > 4 and (count - 1).bit_count() == 1 and "." not in "".join(values)

    def _heads_bare_numbers(self) -> bool:
        leading = [cells.parse(cell) for cell in self._below(self._page.numeric[0])]
        sizes = [abs(value) for value in leading if value is not None]
        if self._are_years and not all(size in _YEARS for size in sizes):
            year = self.whole[0]
            stands_out = max(sizes) < year / 4 or min(sizes) > year * 4
            return len(self.whole) > 1 or stands_out or self._are_floats_below()
        if len(self.whole) < 3 or not self._rises:
            return False
        # In a table of 0, 1, 2, 3, … the first column rises too, and so does an index.
        first_column_rises = all(a < b for a, b in itertools.pairwise([self.whole[0], *sizes]))
        return self._are_floats_below() or (self.counts_from(0) and not first_column_rises)
