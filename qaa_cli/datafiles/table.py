"""The table that every format is read into, and the choice of its columns."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from qaa_cli import limits
from qaa_cli.datafiles import cells
from qaa_cli.datafiles.cells import Cell
from qaa_cli.errors import QaaError, shorten

COMPLEX_PARTS = (("re", "im"), ("real", "imag"), ("real", "imaginary"))

_CellT = TypeVar("_CellT", bound=Cell)
_CELLS_PER_ROW = 8  # on average, in a table with as many rows as the limit allows
_UNNAMED = ("", "unnamed: 0")
_INDEX_NAMES = ("index", "idx", "id", "row", "#")
_IF_HEADER = ", or see --header and --skip-lines if it names the column"
_COLUMN_NUMBER = re.compile(r"#?([0-9]{1,9})")
_UNIT = re.compile(r"\([^()]*+\)|\[[^\[\]]*+\]")


def check_cells(count: int) -> None:
    """Refuse a table with too many cells."""
    limits.check("the number of cells", count, _CELLS_PER_ROW * limits.TABLE_ROWS)


def check_size(rows: int, columns: int) -> None:
    """Refuse a table that is too long, too wide or too large."""
    limits.check("the number of rows", rows, limits.TABLE_ROWS)
    limits.check("the number of columns", columns, limits.TABLE_ROWS)
    check_cells(rows * columns)


def refuse_repeats(keys: Iterable[object], place: Callable[[int], str], what: str) -> None:
    """Refuse a key that comes twice. `place` names a position among the keys."""
    seen: dict[object, int] = {}
    for at, key in enumerate(keys):
        if seen.setdefault(key, at) != at:
            shown = str(key).removesuffix(".0")
            raise QaaError(f"{place(at)}: {what} {shown} repeats {place(seen[key])}; keep one")


def listing(items: Iterable[str], most: int) -> str:
    """The first few items, for a message."""
    shown = list(itertools.islice(items, most + 1))
    return ", ".join(shown if len(shown) <= most else [*shown[:most], "…"])


def trimmed(row: Sequence[_CellT]) -> list[_CellT]:
    """A row without the empty cells that pad its end."""
    end = len(row)
    while end and row[end - 1] == "":
        end -= 1
    return list(row[:end])


def without_units(text: str) -> str:
    """Names without what follows them in brackets: `y (V)` becomes `y`."""
    return _UNIT.sub("", text).strip()


def _words(name: str) -> set[str]:
    return set(name.casefold().replace(",", " ").split())


@dataclass
class Table:
    """Cells as the file has them. Only those that are asked for have to be numbers."""

    rows: Sequence[Sequence[Cell]]
    places: Sequence[int]  # of each row in the file, counted from 1
    unit: str  # what `places` counts: lines, rows or entries
    headers: list[list[str]] = field(default_factory=list)  # names, then units or more names
    mark: str = "."  # the decimal mark
    sheet: str | None = None  # the sheet or variable that was read, in a file that names them
    index: Sequence[str] = ()  # a key for each row, where that is not one of the columns
    is_sparse: bool = False  # `index` gives the basis state of each row, and the rest are zero
    shape: tuple[int, ...] | None = None  # of the array that the cells come from
    letters: Sequence[str] = ()  # of the columns, in a sheet
    matrix: Any = None  # a SciPy sparse matrix, of which `rows` has only the first and last entry

    @cached_property
    def width(self) -> int:
        """The number of columns, up to the last that has a value or a name."""
        longest = max(map(len, self.rows), default=0)
        if any(len(row) == longest and row[-1] != "" for row in self.rows if row):
            return longest
        return min(longest, max((len(trimmed(r)) for r in (*self.rows, *self.headers)), default=0))

    def place(self, row: int) -> str:
        """Name a row in a message."""
        return f"{self.unit} {self.places[row]}"

    @property
    def extent(self) -> str:
        """Name all the rows in a message."""
        units = "entries" if self.unit == "entry" else f"{self.unit}s"
        first, last = self.places[0], self.places[-1]
        return self.place(0) if first == last else f"{units} {first} to {last}"

    def name(self, column: int) -> str:
        """The header of a column in lower case, or "" if it has none."""
        return next(filter(None, reversed(self._names(column))), "").casefold()

    def is_named(self, column: int, name: str) -> bool:
        """Tell whether a header gives a column this name, in any case and with any unit."""
        return any(without_units(each).casefold() == name for each in self._names(column))

    def title(self, column: int) -> str:
        """The header of a column. A name that others share is given in full, as `Close AAPL`."""
        names = [*filter(None, self._names(column))]
        is_shared = names and self.headers[0].count(names[0]) > 1
        return " ".join(names if is_shared else names[:1])

    def in_named_order(self, columns: list[int], names: tuple[str, str]) -> list[int]:
        """Two columns in the order of their `names`, or nothing if they are not named so."""
        for order in (columns, columns[::-1]) if len(columns) == 2 else ():
            if all(map(self.is_named, order, names)):
                return order
        return []

    def _names(self, column: int) -> list[str]:
        return [header[column] for header in self.headers if column < len(header)]

    def column(self, column: int) -> Iterator[Cell]:
        """The cells of a column, where a short row gives an empty one."""
        return (row[column] if column < len(row) else "" for row in self.rows)

    def down(self, column: int, *, real: bool = False) -> NDArray[Any]:
        """The numbers of a column."""
        return self.numbers(range(len(self.rows)), [column], real=real)

    def across(self, row: int, *, real: bool = False) -> NDArray[Any]:
        """The numbers of a row, after its index or label."""
        return self.numbers([row], range(self.first_data_column(), self.width), real=real)

    def numbers(self, rows: Iterable[int], columns: Iterable[int], *, real: bool) -> NDArray[Any]:
        """The finite numbers of these cells, row by row. Any other cell is an error."""
        values, currencies = [], set()
        for row, column in itertools.product(rows, columns):
            cell = self.rows[row][column] if column < len(self.rows[row]) else ""
            try:
                value = cells.to_number(cell, self.mark)
                if real and value.imag:
                    raise QaaError(f"{shorten(cell)} is complex, and a real number is needed")
                currencies.add(cells.currency(cell))
                if len(currencies) > 1:
                    raise QaaError(f"{shorten(cell)} differs in currency from the cells before it")
            except QaaError as error:
                hint = _IF_HEADER if row == 0 and cells.is_name(cell) else ""
                place = self.place(row) + (f", column {column + 1}" if self.width > 1 else "")
                if self.letters:
                    place = f"cell {self.letters[column]}{self.places[row]} in {self.place(row)}"
                raise QaaError(f"{place}: {error}{hint}") from None
            values.append(value + 0.0)
        array = np.array(values, np.complex128)
        return array if array.imag.any() else array.real.copy()

    def counts_from(self, start: int) -> bool:
        """Tell whether the first column is start, start + 1, and so on."""
        return all(cell in (at, str(at)) for at, cell in enumerate(self.column(0), start))

    @property
    def first_is_unnamed(self) -> bool:
        """Whether a header leaves the first column blank, as pandas and R do for row names."""
        return bool(self.headers) and self.width > 1 and self.name(0) in _UNNAMED

    @cached_property
    def has_index(self) -> bool:
        """Whether the header and the cells agree that the first column numbers the rows."""
        if self.first_is_unnamed:
            return all(str(cell).isdigit() for cell in self.column(0))
        named = self.width > 1 and self.name(0) in _INDEX_NAMES
        return named and (self.counts_from(0) or self.counts_from(1))

    def is_labels(self, column: int) -> bool:
        """Tell whether a column holds names and no number, or is an empty gap in the table."""
        if any(map(cells.is_number, self.column(column))):
            return False
        if not any(self.column(column)):
            return len(self.rows) > 1 and not self.name(column)
        return any(map(cells.is_name, self.column(column)))

    def data_columns(self) -> list[int]:
        """The columns other than the index and labels."""
        return [at for at in range(self.has_index, self.width) if not self.is_labels(at)]

    def first_data_column(self) -> int:
        """Where the numbers of a row start: after its index or its label, if it has one."""
        return int(self.has_index or (self.width > 1 and self.is_labels(0)))

    def describe(self, columns: Sequence[int]) -> str:
        """List some columns in a message."""
        names = ((at + 1, self.title(at)) for at in columns)
        return listing((f"{at} {shorten(name, 20)}" if name else str(at) for at, name in names), 6)

    def find(self, text: str) -> list[int]:
        """The one or two columns that the text of --column names."""
        parts = [text] if self._named(text) else text.split(",")
        found = [self._find_one(part.strip()) for part in parts]
        if len(found) > 2 or len(set(found)) < len(found):
            raise QaaError(f"--column {shorten(text)} must name one column, or two different ones")
        return found

    def _named(self, name: str) -> list[int]:
        named = range(self.width if self.headers and name.strip(", ") else 0)
        folded = name.casefold()
        # A header such as "% change" looks like a comment, and so has lost its first sign.
        bare = folded.lstrip("#% ")
        return (
            [at for at in named if name in self._names(at)]
            or [at for at in named if folded in map(str.casefold, self._names(at))]
            or [at for at in named if bare and not bare.isdigit() and self.is_named(at, bare)]
            or [at for at in named if _words(" ".join(self._names(at))) == _words(name)]
        )

    def _find_one(self, text: str) -> int:
        named = self._named(text) or self._named(text.removeprefix("="))
        if len(named) > 1:
            raise QaaError(f"{len(named)} columns are named so; choose from {self.describe(named)}")
        number = _COLUMN_NUMBER.fullmatch(text)
        at = int(number[1]) - 1 if number else -1
        in_range = 0 <= at < self.width
        if named and in_range and at != named[0] and not (at == 0 and self.has_index):
            raise QaaError(
                f"--column {text} is both a name and a position; "
                f"write '={text}' for the name or '#{at + 1}' for the position"
            )
        if not named and not in_range:
            choices = self.describe(range(self.width))
            raise QaaError(f"no column {shorten(text)}; the columns are {choices}")
        return named[0] if named else at
