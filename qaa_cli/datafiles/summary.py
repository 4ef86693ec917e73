"""What was taken from a data file, so that the user can see a misreading at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from qaa_cli.datafiles.table import Table, listing
from qaa_cli.errors import shorten
from qaa_cli.files.text import name_of

Item = complex | Sequence[float]


class Origin(NamedTuple):
    """A column or a row that numbers were taken from."""

    holds: str  # "values", "x", "real parts" and so on
    axis: str  # "column" or "row"
    number: int  # counted from 1
    name: str | None = None

    @classmethod
    def column(cls, holds: str, table: Table, column: int) -> Origin:
        return cls(holds, "column", column + 1, table.title(column))

    def __str__(self) -> str:
        return f"{self.axis} {self.number}" + (f" {shorten(self.name, 24)}" if self.name else "")


@dataclass(frozen=True)
class Summary:
    """How many items were read, from where, and the first and the last in the file's order."""

    item: str  # "value", "point" or "piece"
    count: int
    first: Item
    last: Item
    sources: tuple[Origin, ...]  # empty if the whole table was taken
    extent: str  # such as "lines 2 to 13"
    sheet: str | None
    file: str = ""

    @classmethod
    def of(
        cls, table: Table, item: str, count: int, first: Item, last: Item, *sources: Origin
    ) -> Summary:
        start, end = table.places[0], table.places[-1]
        units = "entries" if table.unit == "entry" else f"{table.unit}s"
        extent = table.place(0) if start == end else f"{units} {start} to {end}"
        return cls(item, count, first, last, sources, extent, table.sheet)

    def to_json(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "sheet": self.sheet,
            "count": self.count,
            "columns": [{"holds": s.holds, s.axis: s.number, "name": s.name} for s in self.sources],
            "extent": self.extent,
            "first": _to_json(self.first),
            "last": _to_json(self.last),
        }

    def __str__(self) -> str:
        where = [name_of(self.file), *([shorten(self.sheet)] if self.sheet else []), self.extent]
        where += [
            f"{source.holds} in {source}" if len(self.sources) > 1 else str(source)
            for source in self.sources
        ]
        items = self.item if self.count == 1 else f"{self.item}s"
        return (
            f"{self.count:,} {items} from {', '.join(where)}: "
            f"first {_show(self.first)}, last {_show(self.last)}"
        )


def _to_json(item: Item) -> float | list[float]:
    if isinstance(item, Sequence):
        return list(item)
    return [item.real, item.imag] if item.imag else item.real


def _show(item: Item) -> str:
    if isinstance(item, Sequence):
        return f"({listing(map(_show, item), 5)})"
    return f"{item if item.imag else item.real:.10g}"
