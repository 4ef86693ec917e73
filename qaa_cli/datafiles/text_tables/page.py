"""The rows of a text file or a sheet, and what most of its rows of data look like."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from qaa_cli.datafiles import cells, dates
from qaa_cli.datafiles.request import ReadRequest
from qaa_cli.datafiles.text_tables.lines import Line, sample
from qaa_cli.errors import shorten, warn

# Words that head a column of labels far more often than they are a label.
_COLUMN_NAME = re.compile(
    r"(?:.*[ _])?(?:name|label|id|index|key|code|item|class|category|group|type|kind|target|date"
    r"|time|datetime|year|quarter|month|week|day|period|country|region|state|city|station"
    r"|product|series|sample|site|ticker|symbol)s?",
    re.IGNORECASE,
)
_SERIES = re.compile(
    rf"(?P<month>{dates.MONTH})|(?P<letter>[a-z])"
    r"|(?P<weekday>(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)",
    re.IGNORECASE,
)


@dataclass
class Page:
    """The rows that are not blank and not comments, before any has a meaning."""

    rows: list[list[str]]
    lines: list[Line]
    request: ReadRequest
    separator: str
    comments: Sequence[Line] = ()
    unit: str = "line"

    def __post_init__(self) -> None:
        alike = _typical_rows(self.rows)
        self.width = len(alike[0])
        counts = Counter(at for row in alike for at, c in enumerate(row) if cells.is_number(c))
        # The columns that hold numbers, and the first other one that is always filled.
        self.numeric = sorted(at for at, count in counts.items() if 2 * count >= len(alike)) or [0]
        filled = (at for at in range(self.width) if all(row[at] for row in alike[1:] or alike))
        self.label_column = next((at for at in filled if at not in self.numeric), None)
        self.starts_with_label = self.numeric[0] > 0
        # What the first cells have in common. Single letters name columns as often as rows.
        series = common_series([row[0] for row in alike]) if self.starts_with_label else None
        self.series = None if series == "letter" else series

    @classmethod
    def of(cls, rows: dict[int, list[str]], request: ReadRequest, unit: str) -> Page:
        """The page for rows that are split already, by their numbers."""
        lines = [Line(at, ";".join(row), at - 1 not in rows) for at, row in rows.items()]
        return cls(list(rows.values()), lines, request, ";", unit=unit)

    def values(self, row: Sequence[str]) -> list[str]:
        """The cells that a row has in the numeric columns."""
        return [row[at] for at in self.numeric[: len(row)] if at < len(row)]

    def label(self, row: int) -> str | None:
        """The cell that a row has in the column of labels, if any. A dash is an empty one."""
        if self.label_column is None or self.label_column >= len(self.rows[row]):
            return None
        return re.sub(r"^-(?: .*)?$", "", self.rows[row][self.label_column])

    def has_numbers(self, row: Sequence[str]) -> bool:
        return all(map(cells.is_number, self.values(row)))

    def in_series(self, label: str) -> bool:
        return self.series is not None and series_of(label) == self.series

    def is_full(self, row: Sequence[str]) -> bool:
        """Tell whether a row fills the numeric columns, as a header does, but for its corner."""
        return len(row) >= self.width and all(row[at] for at in self.numeric if at)

    def warn(self, row: int, remark: str) -> None:
        line = self.lines[row]
        warn(f"{self.unit} {line.number}, {shorten(line.text.strip())}, {remark}")


def _typical_rows(rows: list[list[str]]) -> list[list[str]]:
    """Some rows that hold numbers, and have the commonest width among those."""
    sampled = [rows[at] for at in sample(len(rows))] or [[""]]
    data = [row for row in sampled if any(map(cells.is_number, row))]
    data = data or [row for row in sampled if not any(map(cells.is_words, row))] or sampled[-1:]
    # A tie goes to the later row, because titles come first.
    width, count = Counter(len(row) for row in reversed(data)).most_common(1)[0]
    # A long description with numbers in it can outnumber a short table at the end of the file.
    if 2 * count < len(data) and all(map(cells.is_number, data[-1] + data[-2])):
        width = len(data[-1])
    return [row for row in data if len(row) == width]


def is_column_name(label: str) -> bool:
    """Tell whether this is a usual name for a column of labels, such as `month`."""
    return len(label) < 100 and bool(_COLUMN_NAME.fullmatch(label))


def series_of(label: str) -> str | None:
    """What a label shares with the others of its series, such as Jan, Feb or run 1, run 2."""
    if dates.is_date(label):
        return "date"
    if named := _SERIES.fullmatch(label):
        return named.lastgroup
    numbered = re.sub(r"\d+", "#", label)
    return numbered if numbered != label else None


def common_series(labels: Sequence[str]) -> str | None:
    """The series that all these labels belong to, if there is one."""
    found = set(map(series_of, labels))
    return found.pop() if len(found) == 1 else None
