"""Help that lists a command's options in groups."""

from __future__ import annotations

import re

import click

OUTER_COMMA = re.compile(r",(?![^()]*\))")  # A comma that is not inside a call, as in max(1,2).
_REPORT = "--json --csv --markdown --format --rows --plot --result --expected --compare --quiet"
_GENERATOR = {
    "Reading a data file": (
        "--column --decimal --header --no-header --index-column --flatten --sheet --variable "
        "--comments --skip-lines --date-format"
    ),
    "Choosing the circuit": "--method --minimize --max-qubits --degree --coefficient-bits",
    "Preparing a state": "--input --amplify --min-success",
    "Writing the file": "--output --dialect --uncompute --device --measure --verify",
}
# For each command, the title of the options that no group names, and then its groups.
GROUPS: dict[str, tuple[str, dict[str, str]]] = {
    **dict.fromkeys(
        ("stateprep", "toeplitz", "matrix", "polyeval", "combine"), ("The target", _GENERATOR)
    ),
    "simulate": (
        "Checking",
        {
            "Shots and devices": "--shots --device --counts --bit-order --noise",
            "Running in parallel": "--jobs --scheduler",
        },
    ),
    "resources": ("Counting", {"Budgets": "--max-qubits --max-toffoli --max-cx --max-depth"}),
    "export": ("Writing the file", {}),
    "estimate": (
        "The estimate",
        {"Running on a vendor's device": "--write --counts --dialect"},
    ),
}


class GroupedCommand(click.Command):
    """A command whose help puts related options under one title."""

    @classmethod
    def of(cls, command: click.Command) -> GroupedCommand:
        return cls(
            command.name,
            context_settings=dict(command.context_settings),
            callback=command.callback,
            params=command.params,
            help=command.help,
            short_help=command.short_help,
        )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Let an option of two numbers take them as one word too, as in `--domain -4,4`."""
        pairs = {flag for option in self.params if option.nargs == 2 for flag in option.opts}
        words: list[str] = []
        for word in args:
            flag, equals, value = word.partition("=")
            if equals and flag in pairs:
                words += [flag, *OUTER_COMMA.split(value, maxsplit=1)]
            elif words and words[-1] in pairs:
                words += OUTER_COMMA.split(word, maxsplit=1)
            else:
                words.append(word)
        return super().parse_args(ctx, words)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rest, groups = GROUPS.get(self.name or "", ("Options", {}))
        groups = {**groups, "The report": _REPORT, "Help": "--help"}
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (rest, *groups)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                titles = (t for t, flags in groups.items() if {*flags.split()} & {*parameter.opts})
                sections[next(titles, rest)].append(record)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=22)
