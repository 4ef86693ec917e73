from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands import matrix, polyeval, stateprep, toeplitz
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common import summary
from qaa_cli.commands.common.generate import INSTEAD_OF_WRITING
from qaa_cli.commands.common.help import GroupedCommand
from qaa_cli.commands.common.options import FILE, NUMBER, chosen_form, reporting

_GENERATORS = {each.command.name: each.command for each in (stateprep, toeplitz, matrix, polyeval)}


@click.command(
    "sweep",
    short_help="Tabulate costs over sizes, errors and methods.",
    context_settings={"allow_interspersed_args": False},
)
@click.option("-n", metavar="N,N,...", help="The generator's -n. Write a grid's as 4x4,6x6.")
@click.option("--epsilon", metavar="E,E,...", help="The generator's --epsilon.")
@click.option("--method", metavar="M,M,...", help="These methods, or auto.  [default: all]")
@click.option("--clifford-t", is_flag=True, help="Synthesise each circuit, and count its T gates.")
@click.option("--plot", type=FILE, metavar="FILE", help="Draw the costs (.png, .svg or .pdf).")
@reporting()
@click.argument(
    "generator", type=click.Choice([str(name) for name in _GENERATORS]), metavar="-- GENERATOR"
)
@click.argument("arguments", nargs=-1, type=click.UNPROCESSED)
def command(
    n: str | None,
    epsilon: str | None,
    method: str | None,
    clifford_t: bool,
    plot: str | None,
    generator: str,
    arguments: tuple[str, ...],
    **options: Any,
) -> int:
    """Give a row of costs for each n, epsilon and method of one generator.

    After the generator's name come its own options.

    \b
    Examples:
      qaa sweep -n 8,16,32 --method gradient,paper -- stateprep --signed
      qaa sweep -n 4,6 --epsilon 1e-3,1e-6 --csv -- toeplitz -y 2
    """
    from qaa_cli.api.io import check_plot

    form, context = chosen_form(options), click.get_current_context()
    if plot:
        check_plot(plot)
    if n is not None and generator == "matrix":
        raise qaa.QaaError("a matrix has the size of its file, so sweep takes no -n for it")
    swept: dict[str, Any] = {}
    if n is not None:
        swept["n"] = [_size(each) for each in n.split(",")]
    if epsilon is not None:
        swept["epsilon"] = [NUMBER.convert(each, None, context) for each in epsilon.split(",")]
    if method is not None:
        swept["method"] = [each.strip() for each in method.split(",")]

    def run(build: Callable[..., qaa.Block], given: dict[str, Any], dialect: str) -> int:
        for name, flag in (("n", "-n"), ("epsilon", "--epsilon"), ("method", "--method")):
            value = given.pop(name, None)
            if any(each.partition("=")[0] == flag for each in arguments):
                if name in swept:
                    raise qaa.QaaError(f"{flag} is given both to sweep and to {generator}")
                swept[name] = [value]
        synthesise = clifford_t or dialect == "clifford-t"
        with out.working("Building circuits"):
            found = qaa.sweep(build, clifford_t=synthesise, **swept, **given)
        if plot:
            qaa.plot(found, plot)
        _print(found, form)
        return 0

    # The generator's own command reads its options and files. It needs some n to get that far.
    context.meta[INSTEAD_OF_WRITING] = run
    some_n = [] if n is None else ["-n", n.split(",")[0].replace("x", ",")]
    inner = GroupedCommand.of(_GENERATORS[generator])
    with inner.make_context(generator, [*some_n, *arguments], parent=context) as reading:
        return int(inner.invoke(reading))


def _size(text: str) -> int | list[int]:
    axes = [int(click.INT(each) or 0) for each in text.split("x")]
    return axes if len(axes) > 1 else axes[0]


def _print(found: qaa.Sweep, form: str) -> None:
    if form == "json":
        out.print_json(found.to_json())
        return
    rows = [row | {"n": _shown(row["n"])} for row in found.rows]
    if form == "text":
        keys = [key for key in summary.HEADS if any(row.get(key) is not None for row in rows)]
        if "t_count" in keys:
            keys.remove("t_estimate")
        cells = [[row[key] for key in keys] for row in rows]
        out.table([summary.HEADS[key] for key in keys], cells, digits=3)
        summary.print_other_epsilons(rows)
    else:
        out.print_reports(rows, form)
    # A method that is left out for the same reason at many points is named once.
    for method, reason in dict.fromkeys((each["method"], each["reason"]) for each in found.skipped):
        out.remark(f"Not {method}: {reason}")


def _shown(size: Any) -> Any:
    return "x".join(map(str, size)) if isinstance(size, list) else size
