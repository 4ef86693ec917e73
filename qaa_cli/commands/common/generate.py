"""What the generators do once their own options are read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common import summary
from qaa_cli.commands.common.options import command_line, keep_inputs, needs
from qaa_cli.errors import warn

# Under this key of Click's context, `sweep` leaves a function that takes the job over.
INSTEAD_OF_WRITING = "qaa.instead_of_writing"
_COARSE = 0.01  # an error that is a larger share of the target than this deserves a warning


def generate(
    generator: Callable[..., qaa.Block],
    *,
    output: str | None,
    dialect: str,
    measure: bool,
    verify: bool,
    compare: bool,
    form: str | None,
    quiet: bool,
    notes: Sequence[str] = (),
    facts: out.Report | None = None,
    **arguments: Any,
) -> int:
    """`notes` and `facts` say what was taken from the user's files, in words and for JSON."""
    if take_over := click.get_current_context().meta.get(INSTEAD_OF_WRITING):
        if output or measure or verify or compare or form:
            raise qaa.QaaError("a sweep writes no circuit; give its own options before the --")
        return int(take_over(generator, arguments, dialect))
    needs("--json", "-o", "--compare")
    if verify and compare and not output:
        raise qaa.QaaError("--compare alone writes no circuit to verify; add -o")
    keep_inputs("output")
    if output == "-" and (form or compare):
        raise qaa.QaaError("standard output takes the report here; give -o a file")
    report: out.Report = dict(facts or {})
    if compare:
        with out.working("Building every method"):
            report["methods"] = summary.comparison(qaa.compare(generator, **arguments))
        if not form:
            for note in () if output or quiet else notes:  # With -o, the summary gives them.
                out.remark(f"Read {out.plain(note)}")
            summary.print_comparison(report["methods"], arguments.get("minimize"))
    status = 0
    if output or not compare:
        with out.working("Building the circuit"):
            block = generator(**arguments)
            # An exact block has no epsilon of its own in which to synthesise its rotations.
            needs_epsilon = dialect == "clifford-t" and not block.epsilon
            epsilon = arguments.get("epsilon") if needs_epsilon else None
            text = qaa.to_qasm(
                block, dialect=dialect, measure=measure, epsilon=epsilon, command=command_line()
            )
            if generator.__name__ == "polyeval" and arguments.get("epsilon") is None:
                _warn_if_coarse(block)
            if form or not quiet:
                # Other files show no Toffolis, so then the block is written once more to count.
                shows_toffolis = dialect == "qasm3" and not block.device
                report |= summary.summarise(block, text if shows_toffolis else None)
                if dialect == "clifford-t":
                    report |= summary.after_synthesis(text)
                if block.device:
                    build, fidelity = partial(generator, **arguments), report["expected_fidelity"]
                    report["looser_epsilon"] = summary.looser_epsilon(block, fidelity, build)
        status = verify_and_deliver(text, output, verify=verify, quiet=quiet)
        if not (quiet or form or status):
            summary.print_summary(report, notes)
    if form:
        out.print_json(report | ({"passed": not status} if verify else {}))
    return status


def _warn_if_coarse(block: qaa.Block) -> None:
    """The default epsilon is absolute, so it allows a target in tiny units to be far off."""
    peak = block.problem.peak
    share = block.epsilon * block.problem.unit / peak if peak and block.problem.entrywise else 0.0
    if share > _COARSE:
        warn(
            f"the default epsilon allows an error of {share:.0%} of the largest value; give "
            "--epsilon in your units, or add --relative"
        )


def verify_and_deliver(text: str, output: str | None, *, verify: bool, quiet: bool = False) -> int:
    if verify:
        with out.working("Simulating") as progress:
            (verdict,) = qaa.simulate_many([text], progress=progress)
        if isinstance(verdict, qaa.QaaError):
            raise verdict
        figures = f"error {verdict.max_error:.2g}, tolerance {verdict.tolerance:.2g}"
        if not verdict:
            out.remark(f"FAIL {verdict.reason} ({figures}); nothing was written")
            return out.FAILED
        if not quiet:
            out.remark(f"PASS {verdict.coverage} ({verdict.engine}): {figures}")
    out.deliver(text, output)
    return 0
