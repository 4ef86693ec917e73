"""A command's data file: the options that say how to read it, and the report of what was read."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import click

from qaa_cli.commands.common.options import FILE_OPTIONS, F, needs, stack
from qaa_cli.errors import flag_of

if TYPE_CHECKING:
    from qaa_cli.api.io import Summary

T = TypeVar("T")


def data_file(*, dates: bool = False) -> Callable[[F], F]:
    """The options that settle how a data file is read. With `dates`, it may have dates as x."""
    date_format = click.option(
        "--date-format", metavar="FORMAT", help="How the dates are written, such as %d/%m/%Y."
    )
    return stack(
        click.option(
            "--column", metavar="NAME", help="The data file's column, by name or by number from 1."
        ),
        click.option(
            "--decimal",
            type=click.Choice(["point", "comma"]),
            help="The data file's decimal mark, where that is ambiguous.",
        ),
        click.option(
            "--header/--no-header",
            default=None,
            help="Whether the table's first line names the columns.",
        ),
        click.option(
            "--comments/--no-comments", default=None, help="Whether #, % and // start comments."
        ),
        click.option(
            "--skip-lines", type=int, metavar="N", help="Pass over the first N lines of the file."
        ),
        click.option(
            "--sheet",
            "--variable",
            metavar="NAME",
            help="The sheet of a workbook, or the variable of a .mat or .npz file.",
        ),
        *([date_format] if dates else []),
    )


class DataFile:
    """Reads a command's data file, and keeps what was taken for `generate` to report."""

    def __init__(self, options: dict[str, Any], *file_flags: str) -> None:
        """Take the options of `data_file` out of `options`. They need one of any `file_flags`."""
        self._options = {name: options.pop(name) for name in FILE_OPTIONS if name in options}
        for name in self._options if file_flags else ():
            needs(flag_of(name), *file_flags)
        self.notes: list[str] = []
        self.facts: dict[str, Any] = {}

    def read(self, reader: Callable[..., T], path: str, **more: Any) -> T:
        """Call one of the readers of `api.io` with the user's options."""
        return reader(path, report=self._record, **self._options, **more)

    def _record(self, summary: Summary) -> None:
        self.notes.append(str(summary))
        self.facts["data_file"] = summary.to_json()
