"""Decide whether a first row that holds numbers is data, or a header such as `month,1949`.

There is one rule: a row that could be either is never dropped or taken in silence. If the user
has said which it is, that stands. If something in the file suggests a header, the reader stops
and asks. Otherwise the row is data, and the summary shows it as the first value.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.datafiles import cells, dates, lines
from qaa_cli.datafiles.request import ReadRequest, Wanted
from qaa_cli.datafiles.table import trimmed
from qaa_cli.errors import QaaError, shorten, warn

_YEARS = range(1800, 2101)
_WHOLE = re.compile(r"[0-9]{1,9}")
_FLOAT = re.compile(r"\d[.,ej]")
# Words that head a column of labels far more often than they are a label.
_COLUMN_NAME = re.compile(
    r"(?:.*[ _])?(?:name|label|id|index|key|code|item|class|category|group|type|kind|target|date"
    r"|time|year|quarter|month|week|day|period|country|region|state|city|station|product|series)s?",
    re.IGNORECASE,
)
_SERIES = {
    "month": re.compile(dates.MONTH, re.IGNORECASE),
    "weekday": re.compile(r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?", re.I),
    "letter": re.compile(r"[A-Za-z]"),
}


class Top(NamedTuple):
    """The first row of a table that holds numbers, and what stands around it."""

    place: str  # of the row, for messages
    text: str  # of the row, as the file has it
    rows: Sequence[Sequence[str]]  # this row and all below it
    numeric: list[int]  # the columns that hold numbers
    has_title: bool  # some line that is not a comment stands above
    has_header: bool  # and that line seems to name the columns
    is_quoted: bool = False  # the row's numbers are in quotes, and those below it are not


def is_header(top: Top, request: ReadRequest) -> bool | None:
    """Whether the first row names the columns. None if it is data and nothing suggests otherwise.

    Raises:
        QaaError: If it could be either, and no option settles it.
    """
    if len(top.rows) < 2:
        return None
    clues = _Clues(top, request.wanted)
    doubt = clues.doubt()
    if request.header is not None:
        return request.header if doubt or (request.header and not top.has_header) else None
    if (doubt or not top.has_header) and (
        clues.is_certain() or _is_asked_for(clues.first, request, doubt)
    ):
        return True
    if not doubt:
        if clues.is_unproven():
            warn(
                f"{top.place}, {shorten(top.text)}, is read as data; "
                "give --header if it names the columns"
            )
        return None
    if clues.first == ["0"] and request.column == "1":
        return False
    raise QaaError(
        f"{top.place}: {shorten(top.text)} may be data or {doubt}; "
        "give --header if it names the columns, or --no-header if it is data"
    )


def _is_asked_for(first: list[str], request: ReadRequest, doubt: str | None) -> bool:
    """Tell whether --column gives a name from this row, which makes it the header."""
    for typed in request.column_names:
        name = typed.removeprefix("=")
        # A small number is more likely a column's position, even one past the last column.
        last_position = len(first) if doubt else max(len(first), 99)
        is_position = bool(_WHOLE.fullmatch(typed)) and 1 <= int(typed) <= last_position
        if name and not is_position and name.casefold() in map(str.casefold, first):
            return True
    return False


def is_column_name(label: str) -> bool:
    """Tell whether this is a usual name for a column of labels, such as `month`."""
    return len(label) < 100 and bool(_COLUMN_NAME.fullmatch(label))


def series_of(label: str) -> str | None:
    """What a label shares with the others of its series, such as Jan, Feb or run 1, run 2."""
    if dates.is_date(label):
        return "date"
    for name, pattern in _SERIES.items():
        if pattern.fullmatch(label):
            return name
    numbered = re.sub(r"\d+", "#", label)
    return numbered if numbered != label else None


def common_series(labels: Sequence[str]) -> str | None:
    """The series that all these labels belong to, if there is one."""
    found = set(map(series_of, labels))
    return found.pop() if len(found) == 1 else None


class _Clues:
    """Compares a table's first row with the rows below it."""

    def __init__(self, top: Top, wanted: Wanted) -> None:
        self._top, self._wanted = top, wanted
        self.first = trimmed(top.rows[0])
        self._rest = [top.rows[at] for at in lines.sample(len(top.rows))[1:]]
        in_numeric = [self.first[at] for at in top.numeric if at < len(self.first)]
        self._names = [cell for cell in in_numeric if cells.is_number(cell)]
        self._has_word = any(map(cells.is_words, in_numeric))
        # The names as integers, or nothing unless every one of them is an integer.
        self._whole = [*map(int, self._names)] if all(map(_WHOLE.fullmatch, self._names)) else []
        self._values = [cell for at in top.numeric for cell in self._below(at) if cell]
        filled = [at for at in range(len(self.first)) if all(self._below(at))]
        self._blank_corner = bool(filled) and filled[0] == 0 and self.first[0] == ""
        label_column = next((at for at in filled if at not in top.numeric), None)
        self._label = None if label_column is None else self.first[label_column]
        self._labels = [] if label_column is None else self._below(label_column)

    def _below(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self._rest]

    def is_certain(self) -> bool:
        """pandas writes `,0,1` or `,1949,1950` above an index, and no row of data looks so."""
        are_names = self._counts_from(0) or self._are_years()
        return self._blank_corner and are_names and len(self._names) == len(self.first) - 1

    def doubt(self) -> str | None:
        """What the row may be instead of data, if anything in the file suggests that."""
        if self._names and self._top.is_quoted:
            return "a header"
        if not self._names or self._label_fits():
            return None
        if self._top.has_header:
            # What stands above may be a title that happens to have a word for each column.
            are_several = len(self._whole) > 1 and self._counts_from(self._whole[0])
            stands_out = self._label_is_odd() or self._blank_corner or (self._label and are_several)
            return "a header" if self._are_years() and stands_out else None
        if self._blank_corner:
            return "a header"
        if self._wanted is not Wanted.PIECES and self._has_word and not self._is_too_long():
            return "a header"
        if self._label is not None:
            return "a header" if self._heads_labelled_rows() else None
        if not self._top.has_title and self._is_pandas_numbering():
            return "a pandas header"
        is_x_above_y = self._wanted is Wanted.POINTS and len(self._rest) == 1
        if self._wanted is Wanted.PIECES or is_x_above_y:
            return None
        return "a header" if self._heads_bare_numbers() else None

    def is_unproven(self) -> bool:
        """Whether the row could pass for a header, although nothing suggests that it is one."""
        if self._label is None or self._top.has_header or self._label_fits():
            return False
        return bool(self._whole) or self._label_is_odd()

    def _is_too_long(self) -> bool:
        return len(self._top.rows[0]) > len(self._rest[0])

    def _counts_from(self, start: int) -> bool:
        return bool(self._whole) and self._whole == [*range(start, start + len(self._whole))]

    def _are_years(self) -> bool:
        are_different = len(set(self._whole)) == len(self._whole) > 0
        return are_different and all(number in _YEARS for number in self._whole)

    def _are_floats_below(self) -> bool:
        return all(map(_FLOAT.search, self._values))

    def _label_fits(self) -> bool:
        """Whether the first label comes again below, or is of one series with those below."""
        if not self._label:
            return False
        return self._label in self._labels or bool(common_series([self._label, *self._labels]))

    def _label_is_odd(self) -> bool:
        if not self._label:
            return False
        breaks_series = len(self._labels) > 1 and common_series(self._labels) is not None
        return breaks_series or is_column_name(self._label)

    def _heads_labelled_rows(self) -> bool:
        if is_column_name(self._label or ""):
            return True
        is_numbering = len(self._whole) > 1 and self._counts_from(0)
        return is_numbering or self._are_years() or (bool(self._whole) and self._label_is_odd())

    def _is_pandas_numbering(self) -> bool:
        """pandas heads columns that have no names with 0, 1, 2 and so on."""
        if not self._counts_from(0) or len(self._whole) < len(self.first):
            return False
        if len(self._whole) > 1:
            return self._are_floats_below()
        # Vectors often start with 0, so the number of rows is a clue: it tends to be a power of 2.
        count = len(self._top.rows)
        values = [row[0] for row in self._top.rows[1:]]
        if all(map(_FLOAT.search, values)):
            return count.bit_count() > 1 or any(cell.endswith(".0") for cell in values)
        return count > 4 and (count - 1).bit_count() == 1 and "." not in "".join(values)

    def _heads_bare_numbers(self) -> bool:
        leading = [cells.parse(cell) for cell in self._below(self._top.numeric[0])]
        sizes = [abs(value) for value in leading if value is not None]
        if self._are_years() and not all(size in _YEARS for size in sizes):
            year = self._whole[0]
            stands_out = max(sizes) < year / 4 or min(sizes) > year * 4
            return len(self._whole) > 1 or stands_out or self._are_floats_below()
        if len(self._whole) < 3 or any(a >= b for a, b in itertools.pairwise(self._whole)):
            return False
        # In a table of 0, 1, 2, 3, … the first column rises too, and so does an index.
        first_column_rises = all(a < b for a, b in itertools.pairwise([self._whole[0], *sizes]))
        return self._are_floats_below() or (self._counts_from(0) and not first_column_rises)
