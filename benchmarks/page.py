"""Markdown tables, and their places in the manual."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


class Table(NamedTuple):
    name: str  # also names the pair of comments that mark its place in the page
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


class Listing(NamedTuple):
    """Lines that the page shows as they are, in a place that is marked as a table's is."""

    name: str
    text: str

    def markdown(self) -> str:
        return f"```text\n{self.text}\n```"


def write(tables: Iterable[Table | Listing]) -> None:
    text = PAGE.read_text("utf-8")
    for table in tables:
        before, start, rest = text.partition(f"<!-- table: {table.name} -->\n")
        _, end, after = rest.partition(f"<!-- end: {table.name} -->\n")
        if not end:
            raise SystemExit(f"{PAGE.name} has no marks for the table {table.name!r}")
        text = f"{before}{start}\n{table.markdown()}\n\n{end}{after}"
    PAGE.write_text(text, "utf-8")


def setup(name: str, packages: Iterable[str]) -> Table:
    """The hardware and the versions behind one part's figures."""
    versions = ", ".join(f"{package} {version(package)}" for package in packages)
    row = [_processor(), str(os.cpu_count()), platform.system(), platform.python_version()]
    return Table(name, ["Processor", "Cores", "System", "Python", "Packages"], [[*row, versions]])


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return model[1] if model else platform.processor() or platform.machine()
