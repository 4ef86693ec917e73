"""What a caller wants from a data file, and what the user has said about that file."""

from __future__ import annotations

import enum
import re
from dataclasses import dataclass

from qaa_cli.errors import QaaError, shorten

_DECIMAL_MARKS = {None: None, "point": ".", "comma": ","}


class Wanted(enum.Enum):
    """What the caller makes of the table. Each rules out some readings of a file."""

    VECTOR = enum.auto()
    POINTS = enum.auto()
    PIECES = enum.auto()
    ARRAY = enum.auto()


@dataclass(frozen=True)
class ReadRequest:
    """One reading of a file. An option that is None is worked out from the file, or asked for."""

    wanted: Wanted
    allow_sparse: bool = False
    index_column: str | None = None  # the column that gives each value's basis state
    column: str | None = None  # one or two columns, by name or by number from 1
    decimal: str | None = None  # "point" or "comma"
    header: bool | None = None  # whether the table's first line names the columns
    comments: bool | None = None  # whether #, % and // start comments
    skip_lines: int | None = None  # how many lines to pass over at the top
    sheet: str | None = None  # a workbook's sheet, or a variable of a .mat or .npz file
    date_format: str | None = None  # as for `datetime.strptime`

    def __post_init__(self) -> None:
        if self.decimal not in _DECIMAL_MARKS:
            raise QaaError(f"--decimal is point or comma, not {shorten(self.decimal)}")
        if self.skip_lines is not None and self.skip_lines < 0:
            raise QaaError(f"--skip-lines must be 0 or more, not {self.skip_lines}")
        if self.wanted is Wanted.ARRAY and self.column is not None:
            raise QaaError("the whole table is read here, so --column does not apply")

    @property
    def decimal_mark(self) -> str | None:
        return _DECIMAL_MARKS[self.decimal]

    @property
    def column_names(self) -> list[str]:
        """Each column that the user has asked for, as it was typed."""
        given = filter(None, (self.column, self.index_column))
        return [name.strip() for text in given for name in text.split(",")]

    @property
    def needs_two_columns(self) -> bool:
        """Whether a table of one column would not do, so that `1,5` cannot be 1.5."""
        if self.wanted in (Wanted.POINTS, Wanted.PIECES) or self.index_column:
            return True
        return any(re.fullmatch(r"#?(?:[2-9]|\d\d+)", name) for name in self.column_names)
