"""Options that take one value for each axis of a grid."""

from __future__ import annotations

import re
from typing import Any

import click

from qaa_cli.commands.common.output import plain


class AxisValues(list[Any]):
    """The values, which print as they are typed."""

    def __str__(self) -> str:
        return ",".join(str(value).removesuffix(".0") for value in self)


class PerAxis(click.ParamType):  # type: ignore[type-arg]
    """Values of another type, with commas between them. One value alone stays as it is."""

    def __init__(self, each: click.ParamType) -> None:  # type: ignore[type-arg]
        self.each, self.name = each, each.name
        self.choices = getattr(each, "choices", ())

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, AxisValues):
            return value
        if re.search(r",0\d", str(value)):
            self.fail(
                f"in '{plain(value)[:40]}' a comma separates axes; write numbers without one.",
                param,
                ctx,
            )
        # A comma inside parentheses belongs to an expression, such as max(1,2).
        parts = re.split(r",(?![^()]*\))", str(value))
        values = AxisValues(self.each.convert(part.strip(), param, ctx) for part in parts)
        return values if len(values) > 1 else values[0]
