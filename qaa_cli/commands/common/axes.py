"""Options that take one value for each axis of a grid."""

from __future__ import annotations

import re
from typing import Any

import click

from qaa_cli.commands.common.help import OUTER_COMMA
from qaa_cli.commands.common.options import as_typed
from qaa_cli.commands.common.output import plain


class AxisValues(list[Any]):
    """The values, which print as they are typed."""

    def __str__(self) -> str:
        return ",".join(map(as_typed, self))


class PerAxis(click.ParamType):  # type: ignore[type-arg]
    """Values of another type, with commas between them. One value alone stays as it is."""

    def __init__(self, each: click.ParamType) -> None:  # type: ignore[type-arg]
        self.each, self.name = each, each.name
        self.choices = getattr(each, "choices", ())

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, AxisValues):
            return value
        if re.search(r",0\d", str(value)):
            typed = plain(value)[:40]
            self.fail(f"in '{typed}' a comma separates axes; write numbers without one.")
        parts = OUTER_COMMA.split(str(value))
        values = AxisValues(self.each.convert(part.strip(), param, ctx) for part in parts)
        return values if len(values) > 1 else values[0]
