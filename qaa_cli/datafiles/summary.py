"""What was taken from a data file, so that the user can see a misreading at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from qaa_cli.datafiles.table import Table, listing
from qaa_cli.errors import shorten
from qaa_cli.files.text import name_of

Item = complex | Sequence[float]


@dataclass
class Summary:
    """How many items were read, from where, and the first and the last in the file's order."""

    table: Table = field(repr=False)
    item: str  # "value", "point" or "piece"
    count: int
    first: Item
    last: Item
    sources: dict[str, int] = field(default_factory=dict)  # the column of "x", "values" and so on
    axis: str = "column"  # or "row", if the sources are rows
    file: str = ""

    def to_json(self) -> dict[str, Any]:
        title = self.table.title if self.axis == "column" else lambda _: None
        columns = [
            {"holds": holds, self.axis: at + 1, "name": title(at) or None}
            for holds, at in self.sources.items()
        ]
        return {
            "file": self.file,
            "sheet": self.table.sheet,
            "count": self.count,
            "columns": columns,
            "extent": self.table.extent,
            "first": _to_json(self.first),
            "last": _to_json(self.last),
        }

    def __str__(self) -> str:
        sheet = [shorten(self.table.sheet)] if self.table.sheet else []
        where = [name_of(self.file), *sheet, self.table.extent]
        for source in self.to_json()["columns"]:
            holds = f"{source['holds']} in " if len(self.sources) > 1 else ""
            name = f" {shorten(source['name'], 24)}" if source["name"] else ""
            where.append(f"{holds}{self.axis} {source[self.axis]}{name}")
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
