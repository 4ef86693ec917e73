"""Printing. Users' text stays text: it is never markup, and never holds a control character."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import sys
import textwrap
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any

from qaa_cli.errors import QaaError, QaaWarning, naming
from qaa_cli.progress import listening

FAILED, BAD_INPUT = 1, 2
WIDTH = 80
_PROGRESS_SECONDS = 15
_GAP = 2  # between the columns of a table
_NARROWEST_TEXT = 24  # a column of text is not wrapped to less than this
_MARKDOWN = re.compile(r"[|\\<>\[\]*`]")  # what a cell must escape
Report = dict[str, Any]


def plain(text: object) -> str:
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def emit(text: str) -> None:
    """Write to standard output. If the reader has gone, carry on to the real exit status."""
    try:
        encoding = sys.stdout.encoding or "utf-8"
        sys.stdout.buffer.write(text.encode(encoding, "backslashreplace"))
        sys.stdout.buffer.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise QaaError(f"cannot write to standard output: {error.strerror}") from error


def wrapped(text: str, indent: int = 4) -> str:
    """Each line of `text` within the terminal's width. Lines that run on are indented."""
    lines = (
        textwrap.fill(line, WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)
        for line in text.split("\n")
    )
    return "\n".join(lines)


def remark(text: str, indent: int = 4) -> None:
    """Write to standard error."""
    with suppress(OSError):
        print(wrapped(text, indent), file=sys.stderr, flush=True)


def complain(message: str) -> None:
    remark("Error: " + "\n  ".join(map(plain, message.split("\n  "))))


@contextmanager
def printing_warnings() -> Iterator[None]:
    """Print each of our warnings once, as a plain line. Other warnings print as usual."""
    seen: set[str] = set()
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, QaaWarning):
            usual(message, category, *where, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            remark(f"Warning: {plain(message)}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", QaaWarning)
        warnings.showwarning = show
        yield


def deliver(text: str, path: str | None) -> None:
    if path in (None, "-"):
        emit(text)
    else:
        from qaa_cli.api.sources import write_atomically

        write_atomically(str(path), text.encode())


def number(value: object, digits: int = 6) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        text = str(value)
        return f"{value:,}" if len(text) < 22 else f"{text[:8]}...{text[-8:]}"
    if isinstance(value, float | complex):
        return f"{value + 0:.{digits}g}"
    return "-" if value is None else plain(value)


def _render(thing: Any, width: int = WIDTH) -> str:
    from rich.console import Console

    styled = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    console = Console(
        file=io.StringIO(),
        force_terminal=styled,
        color_system="standard" if styled else None,
        width=width,
    )
    with console.capture() as capture:
        console.print(thing)
    return "".join(line.rstrip() + "\n" for line in capture.get().splitlines())


def status_line(name: str, passed: bool, reason: str | None) -> None:
    from rich.text import Text

    word, colour = ("PASS", "bold green") if passed else ("FAIL", "bold red")
    text = plain(f"{name}: {reason}" if reason else name)
    rest = wrapped(f"{word} {text}").removeprefix(word)
    emit(_render(Text.assemble((word, colour), rest)))


def facts(texts: Mapping[str, str]) -> None:
    """A label and its text on each line."""
    table(["", ""], list(texts.items()), indent=2)


def table(
    heads: Sequence[str], rows: Sequence[Sequence[object]], indent: int = 0, digits: int = 6
) -> None:
    """Columns of text to the left and of numbers to the right.

    Text wraps to fit the terminal. Numbers never do: columns that do not fit go on in a further
    table, which repeats the first column.
    """
    from rich.table import Table
    from rich.text import Text

    cells = [[number(cell, digits) for cell in row] for row in rows]
    is_text = [all(isinstance(row[i], str) for row in rows) for i in range(len(heads))]
    widths = []
    for i, head in enumerate(heads):
        longest = max((len(row[i]) for row in cells), default=0)
        wrappable = max(len(plain(head)), longest if is_text[i] else 0)
        widths.append(max(min(wrappable, _NARROWEST_TEXT), 0 if is_text[i] else longest))
    for count, columns in enumerate(_pages(widths, WIDTH - indent)):
        grid = Table(box=None, pad_edge=False, header_style="bold", show_header=any(heads))
        for i in columns:
            justify: Any = "left" if is_text[i] else "right"
            grid.add_column(
                Text(plain(heads[i])), justify=justify, overflow="fold", min_width=widths[i]
            )
        for row in cells:
            grid.add_row(*(Text(row[i]) for i in columns))
        lines = _render(grid, WIDTH - indent).splitlines(keepends=True)
        if count:
            emit("\n")
        emit("".join(" " * indent + line for line in lines))


def _pages(widths: Sequence[int], room: int) -> list[list[int]]:
    """The columns of each table, so that each fits in `room`."""
    pages = [[0]]
    for i in range(1, len(widths)):
        if len(pages[-1]) > 1 and sum(widths[j] + _GAP for j in pages[-1]) + widths[i] > room:
            pages.append([0])
        pages[-1].append(i)
    return pages


def print_json(report: Mapping[str, Any]) -> None:
    emit(json.dumps(report, indent=2, allow_nan=False) + "\n")


def print_reports(reports: Sequence[Report], form: str) -> None:
    """One report a file, as JSON, CSV or Markdown. The last two leave out lists and objects."""
    if form == "json":
        print_json(reports[0] if len(reports) == 1 else {"files": list(reports)})
    if form not in ("csv", "markdown"):
        return
    pairs = [pair for report in reports for pair in report.items()]
    nested = {key for key, value in pairs if isinstance(value, list | tuple | dict)}
    heads = list(dict.fromkeys(key for key, _ in pairs if key not in nested))
    rows = [[report.get(head) for head in heads] for report in reports]
    if form == "csv":
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(heads)
        for row in rows:
            writer.writerow(str(cell).lower() if isinstance(cell, bool) else cell for cell in row)
        emit(text.getvalue())
    else:
        shown = [[_MARKDOWN.sub(r"\\\g<0>", number(cell)) for cell in row] for row in rows]
        lines = [heads, ["---"] * len(heads), *shown]
        emit("".join(f"| {' | '.join(line)} |\n" for line in lines))


def about(name: str) -> AbstractContextManager[None]:
    """Name the file in any error."""
    return naming(plain(name))


class _ProgressLog:
    """Progress where no bar can be drawn: nothing for short work, and then a line now and then."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _PROGRESS_SECONDS

    def __call__(self, stage: str, done: int, total: int) -> None:
        if total < 0:
            remark(plain(stage))
        elif total > 1 and time.monotonic() >= self._due:
            remark(f"{plain(stage)}: {done:,} of {total:,}")
            self._due = time.monotonic() + _PROGRESS_SECONDS


@contextmanager
def working(task: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress. Yields a function to call with the steps done and in all."""
    if not sys.stderr.isatty() or os.environ.get("NO_COLOR"):
        log = _ProgressLog()
        with listening(log):
            yield lambda done, total: log(task, done, total)
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        line = bar.add_task(plain(task), total=None)

        def show(stage: str, done: int, total: int) -> None:
            if total < 0:
                bar.console.print(plain(stage), markup=False, highlight=False)
            else:
                known = total if total > 1 else None
                bar.update(line, description=plain(stage), completed=done, total=known)

        with listening(show):
            yield lambda done, total: show(task, done, total)
