from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.api.choices import ESTIMATE_DIALECTS
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common.axes import PerAxis
from qaa_cli.commands.common.options import FILE, NUMBER, needs

_FORMULAS = {"length": "|psi|", "expectation": "Re <psi|B|psi>", "overlap": "Re <phi|psi>"}


@click.command("estimate", short_help="Turn a state into a number with an error bar.")
@click.argument("state", type=FILE)
@click.option(
    "--at", type=PerAxis(click.INT), metavar="I[,J,K]", help="One entry, by its row on each axis."
)
@click.option("--mean", is_flag=True, help="The mean of the entries.")
@click.option("--expect", metavar="EXPR", help="The sum of |psi|^2 f, on the state's grid or bins.")
@click.option(
    "--quantile", type=NUMBER, metavar="Q", help="The least x at which a density's sum reaches Q."
)
@click.option("--observable", type=FILE, metavar="FILE", help="An operator B, for Re <psi|B|psi>.")
@click.option("--overlap", type=FILE, metavar="FILE", help="A state phi, for Re <phi|psi>.")
@click.option(
    "--magnitude",
    is_flag=True,
    help="The absolute value of --at, --mean or --overlap, for half of the queries.",
)
@click.option(
    "--precision",
    type=NUMBER,
    metavar="P",
    help="The half-width of the interval, in the targets' units.  "
    "[default: 0.1% of the largest value that the circuits can hold, or one grid point]",
)
@click.option(
    "--confidence", type=NUMBER, metavar="C", help="How often the interval holds.  [default: 0.95]"
)
@click.option(
    "--minimize",
    type=click.Choice(["cx", "t"]),
    help="What the observable of --expect makes least.  [default: t if ANDs are measured]",
)
@click.option("--device", metavar="NAME", help="Plan for an IBM device's noise, and route for it.")
@click.option(
    "--two-qubit-error", type=NUMBER, metavar="P", help="Plan for this depolarising error of a CX."
)
@click.option("--seed", type=int, default=0, metavar="S", help="For the simulated shots.")
@click.option("--cost-only", is_flag=True, help="Say what the run would cost, and take no shots.")
@click.option("--write", metavar="DIR", help="Write the circuits and a manifest, and run nothing.")
@click.option("--counts", metavar="DIR", help="Estimate from the counts of those circuits.")
@click.option(
    "--dialect",
    type=click.Choice(ESTIMATE_DIALECTS),
    default="qasm3",
    show_default=True,
    help="The form of OpenQASM that --write writes.",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    state: str, observable: str | None, overlap: str | None, as_json: bool, **options: Any
) -> int:
    """Estimate a number about a state's target psi by amplitude estimation. By default it is the
    length. Targets are not normalised.

    A device's noise may widen the interval past --precision, and the report then says why. The
    exit status is 1 if no one value explains the counts.

    \b
    Examples:
      qaa toeplitz -n 3 -y 2 --rhs-function "sin(pi*x)" -o u.qasm
      qaa estimate u.qasm --at 4 --precision 0.01
      qaa estimate u.qasm --precision 0.05 --two-qubit-error 1e-3
      qaa estimate u.qasm --precision 0.01 --write jobs --dialect braket
    """
    needs("--dialect", "--write")
    second = {"observable": observable, "overlap": overlap}
    options |= {key: Path(name) for key, name in second.items() if name is not None}
    with out.working("Estimating"):
        found = qaa.estimate(Path(state), **options)
    if as_json:
        out.print_json(found.to_json())
    else:
        _print(found, options["write"] or options["counts"])
    if not found:
        out.remark(
            f"FAIL no one value explains the counts, and those of {found.misfit} fit worst; they "
            "are from another circuit, or their noise is not the steady decay that the "
            "calibrations allow, and the interval does not hold"
        )
    elif found.widened and not found.requested_precision:
        out.remark(f"Warning: the interval holds more than one point, because {found.widened}")
    elif found.widened:
        out.remark(
            f"Warning: the interval is +/- {found.precision:g}, wider than the "
            f"{found.requested_precision:g} that was asked for, because {found.widened}"
        )
    return 0 if found else out.FAILED


def _print(found: qaa.Estimate, folder: str | None) -> None:
    what = found.question or f"{found.quantity} {_FORMULAS[found.quantity]}"
    shown: Callable[[float], str] = partial(_to_precision, precision=found.precision)
    is_search = found.quantity == "quantile"
    if is_search:  # Its values are grid points, and its interval may be one of them.
        shown = "{:.12g}".format
    facts = {}
    if found.estimate is None or found.interval is None:
        if is_search:
            folder = str(Path(folder or "", found.circuits[-1]["name"]).parent)
        title = f"The cost of the {what}, to +/- {found.precision:g}"
        if folder:
            title = f"Wrote the circuits for the {what} to {folder}"
            facts["next"] = "run each as manifest.json says, then repeat this with --counts"
    else:
        title = f"The {what} is {shown(found.estimate)}"
        if found.precision:
            title += f" +/- {found.precision:g}"
        low, high = map(shown, found.interval)
        holds = f"with confidence {found.confidence:g}" if found else "which does not hold"
        facts["interval"] = f"{low} to {high}, {holds}"
        if found.widened and found.requested_precision:
            facts["widened"] = f"from +/- {found.requested_precision:g}"
    if error := found.circuit_error:
        facts["epsilon"] = f"the interval includes +/- {error:.2g} for the files' own error"
    if found.expected is not None:
        facts["expected"] = f"{shown(found.expected)}, worked out classically"
    if found.grid_shift is not None:
        shift = found.grid_shift if abs(found.grid_shift) > 1e-6 * found.precision else 0
        facts["grid"] = f"twice as fine, it moves the value by {shift:.2g}"
    if found.notes:
        facts["note"] = "; ".join(found.notes)
    out.emit(out.wrapped(out.plain(title)) + "\n")
    out.facts(facts | _costs(found) if found.circuits else facts)


def _costs(found: qaa.Estimate) -> dict[str, str]:
    facts = {}
    if found.quantity == "quantile":
        rounds = len({Path(each["name"]).parent for each in found.circuits})
        so_far = " so far" if found.estimate is None else ""
        facts["rounds"] = f"{rounds}{so_far}; the figures below cover all of them"
    shots = sum(each["shots"] for each in found.circuits)
    deepest = max(each["rounds"] for each in found.circuits)
    steps = f"up to {deepest:,} Grover steps of {found.cx_per_step:,} CX"
    if not deepest:
        steps = "no Grover steps"
    if found.noise:
        facts["noise"] = f"planned for {found.noise}"
    facts["circuits"] = f"{len(found.circuits)} on {found.qubits:,} qubits, with {steps}"
    if calibrations := sum(each["known"] is not None for each in found.circuits):
        facts["circuits"] += f"; {calibrations} of them measure the noise"
    if folded := sum(each["known"] is None and each["folds"] > 1 for each in found.circuits):
        facts["circuits"] += f", and {folded} {'is' if folded == 1 else 'are'} folded"
    facts["cost"] = f"{shots:,} shots, {found.queries:,} queries, {found.cx_total:,} CX in all"
    if not found.noise:
        facts["T gates"] = f"about {found.t_total:,} in all, in Clifford+T"
    if found.engine:
        facts["shots"] = _source_of_shots(found)
    return facts


def _to_precision(value: float, precision: float) -> str:
    """A value, down to the second digit of the precision."""
    last = math.floor(math.log10(precision)) - 1
    if -7 <= last <= 7:
        return f"{value:z.{max(-last, 0)}f}"
    first = math.floor(math.log10(max(abs(value), precision)))
    return f"{value:.{first - last}e}"


def _source_of_shots(found: qaa.Estimate) -> str:
    run = sum(each["engine"] in ("statevector", "density_matrix") for each in found.circuits)
    model = "a decay at the model's error rates" if found.noise else "one simulated amplitude"
    drawn = f"drawn from {model}, as the circuits are too large to run"
    if found.engine == "counts":
        return "from the counts given"
    if run == len(found.circuits):
        return "from running every circuit on Aer" + (", under that noise" if found.noise else "")
    return f"from Aer for the shortest {run}; for the rest, {drawn}" if run else drawn
