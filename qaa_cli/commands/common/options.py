"""Options that several commands share."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

import click
from click.core import ParameterSource
from click.types import FuncParamType

from qaa_cli import QaaError
from qaa_cli.api.choices import DECLARED, DIALECTS, METHODS
from qaa_cli.commands.common.output import plain
from qaa_cli.errors import flag_of

F = TypeVar("F", bound=Callable[..., Any])

# Files are checked as they are opened, by the one reader, so that every message has one form.
FILE = click.Path(readable=False, allow_dash=True)
# The options that say how to read a data file.
FILE_OPTIONS = ("column", "decimal", "header", "comments", "skip_lines", "sheet", "date_format")
# These change no byte of the circuit.
_NOT_REPEATED = frozenset({"output", "verify", "compare", "form", "quiet", *FILE_OPTIONS})
_ALSO_ON_EXPORT = ("input", "uncompute", "device")


def number(text: str) -> float:
    """A float, or a constant expression such as 2*pi."""
    with suppress(ValueError):
        return float(text)
    from qaa_cli.api.io import constant

    with suppress(QaaError):
        return constant(text)
    raise click.BadParameter(f"'{plain(text)[:40]}' is not a number.")


@dataclass(frozen=True)
class NamedFile:
    """An argument NAME=FILE. It prints without its path, as any file does in `command_line`."""

    name: str
    path: str

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return f"{self.name}=FILE"


def _named_file(text: str) -> NamedFile:
    name, _, path = text.partition("=")
    if not (name.isidentifier() and path):
        raise click.BadParameter(f"'{plain(text)[:40]}' is not of the form A=circuit.qasm.")
    return NamedFile(name, path)


NUMBER, NAMED_FILE = FuncParamType(number), FuncParamType(_named_file)


def stack(*options: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(function: F) -> F:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def _circuit_path(context: click.Context, parameter: click.Parameter, path: str | None) -> Any:
    """Refuse a misleading name before the work, and not after it."""
    if path:
        from qaa_cli.api.sources import check_circuit_path

        check_circuit_path(path)
    return path


def writing() -> Callable[[F], F]:
    return stack(
        click.option(
            "-o",
            "--output",
            type=FILE,
            metavar="FILE",
            callback=_circuit_path,
            help="Write here, and not to standard output.",
        ),
        click.option(
            "--dialect",
            type=click.Choice(list(DIALECTS)),
            default="qasm3",
            show_default=True,
            help="The form of OpenQASM; portable, braket and qasm2 are for vendors, and "
            "clifford-t approximates every rotation in Clifford+T gates.",
        ),
        click.option("--measure", is_flag=True, help="Measure every qubit at the end."),
        *map(shared_option, _ALSO_ON_EXPORT),
        click.option(
            "--verify",
            is_flag=True,
            help="Check the circuit on Aer, and write it only if it passes.",
        ),
    )


def shared_option(name: str, job: str = "") -> Callable[[F], F]:
    """The flag for one of the options that `methods/choice/options.py` declares."""
    option, flag = DECLARED[name], flag_of(name)
    if option.kind is bool:
        return click.option(flag, is_flag=True, help=option.help)
    choices, text = option.choices, option.help
    if name == "method":
        choices = ("auto", *METHODS[job])
        text += f" The others are {', '.join(METHODS[job])}."
    kind = NUMBER if option.kind is float else option.kind
    return click.option(
        flag,
        type=click.Choice(choices) if choices else kind,
        default=option.default,
        show_default=option.default is not None,
        metavar=option.metavar,
        help=text,
    )


def generating(job: str) -> Callable[[F], F]:
    return stack(
        *(shared_option(name, job) for name in DECLARED if name not in _ALSO_ON_EXPORT),
        writing(),
        click.option(
            "--compare",
            is_flag=True,
            help="Print every method's costs; write a circuit only with -o.",
        ),
        summarising(),
    )


def summarising() -> Callable[[F], F]:
    return stack(
        click.option(
            "--json",
            "form",
            flag_value="json",
            help="Print the summary as JSON; needs -o or --compare.",
        ),
        click.option("-q", "--quiet", is_flag=True, help="Print no summary."),
    )


def reporting() -> Callable[[F], F]:
    forms = ["text", "json", "csv", "markdown"]
    return stack(
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--csv", "as_csv", is_flag=True, help="Print CSV."),
        click.option("--markdown", "as_markdown", is_flag=True, help="Print a Markdown table."),
        click.option("--format", "form", type=click.Choice(forms), help="The same, by name."),
    )


def chosen_form(options: dict[str, Any]) -> str:
    """Take the options of `reporting` out of `options`, and give the form that they ask for."""
    forms = {name for name in ("json", "csv", "markdown") if options.pop(f"as_{name}")}
    if named := options.pop("form"):
        forms.add(named)
    if len(forms) > 1:
        raise QaaError(f"choose one format, not {' and '.join(sorted(forms))}")
    return forms.pop() if forms else "text"


def needs(option: str, *others: str) -> None:
    """Refuse an option that was given without any of those it belongs to."""
    context = click.get_current_context()
    given = {
        flag
        for parameter in context.command.params
        if context.get_parameter_source(parameter.name or "") is not ParameterSource.DEFAULT
        for flag in parameter.opts
    }
    if option in given and not given.intersection(others):
        raise QaaError(f"{option} goes with {' or '.join(others)}")


def keep_inputs(*outputs: str) -> None:
    """Refuse to write the file of one of the options `outputs` over a file that is read."""
    context = click.get_current_context()
    written: list[str] = []
    read: list[str] = []
    for parameter in context.command.params:
        value = context.params[parameter.name or ""]
        if parameter.type in (FILE, NAMED_FILE) and value:
            paths = value if isinstance(value, tuple) else [value]
            files = written if parameter.name in outputs else read
            files.extend(filter(os.path.isfile, paths))
    for path in written:
        if any(os.path.samefile(path, other) for other in read):
            raise QaaError(
                f"'{plain(os.fspath(path))}' is read by this command; write to another file"
            )


def as_typed(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def command_line() -> str:
    """The command that makes this circuit again. Paths stay out, so that they change no byte."""
    context = click.get_current_context()
    words = ["qaa", context.command.name or ""]
    for parameter in context.command.params:
        value = context.params[parameter.name or ""]
        is_default = context.get_parameter_source(parameter.name or "") is ParameterSource.DEFAULT
        if is_default or parameter.name in _NOT_REPEATED or value == parameter.default:
            continue
        for given in value if parameter.multiple else [value]:
            words += parameter.opts[:1] if isinstance(parameter, click.Option) else []
            if parameter.type is FILE:
                words.append("FILE")
            elif given is not True:
                values = given if isinstance(given, tuple) else [given]
                words += map(as_typed, values)
    return shlex.join(words)
