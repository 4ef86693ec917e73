from __future__ import annotations

import textwrap
from pathlib import Path
from typing import Any

import click

import qaa_cli as qaa
from qaa_cli.api.choices import QUBIT_MODELS
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common.options import FILE, NUMBER, chosen_form, needs, reporting

_BUDGET = click.IntRange(min=0)
# The key of the report that each `--max-` option bounds.
_BOUNDED = {"qubits": "qubits", "toffoli": "toffoli", "cx": "cx", "depth": "depth", "t": "t_count"}
_LABELS = {
    "method": "method",
    "qubits": "qubits",
    "extra_qubits": "extra qubits",
    "toffoli": "Toffolis",
    "cx": "CX",
    "rotations": "rotations",
    "measurements": "measurements midway",
    "t_estimate": "T gates, estimated",
    "t_estimate_epsilon": "  at epsilon",
    "depth": "depth",
    "success_probability": "success, at best",
    "amplification_rounds": "amplification rounds",
    "cx_per_success": "CX per success",
    "t_count": "T gates",
    "t_synthesised": "  of them for rotations",
    "t_depth": "T depth",
    "synthesis_epsilon": "synthesis error",
    "total_epsilon": "total error, as epsilon",
    "t_per_success": "T per success",
    "t_amplified": "T when amplified",
    "physical_qubits": "physical qubits",
    "factory_qubits": "  of them for T states",
    "code_distance": "code distance",
    "runtime_seconds": "seconds for a run",
    "seconds_per_success": "seconds per success",
    "qubit_model": "qubit model",
    "device": "device",
    "routed_qubits": "routed qubits",
    "routed_two_qubit_gates": "routed two-qubit gates",
    "routed_depth": "routed depth",
    "expected_fidelity": "expected fidelity",
}


@click.command("resources", short_help="Count qubits and gates; test growth claims.")
@click.argument("files", nargs=-1, type=FILE)
@click.option("--max-qubits", type=_BUDGET, metavar="N", help="Exit with 1 past this many qubits.")
@click.option("--max-toffoli", type=_BUDGET, metavar="N", help="The same for Toffolis.")
@click.option("--max-cx", type=_BUDGET, metavar="N", help="The same for CX.")
@click.option("--max-depth", type=_BUDGET, metavar="N", help="The same for depth.")
@click.option(
    "--max-t", type=_BUDGET, metavar="N", help="The same for T gates, as --clifford-t counts them."
)
@click.option("--clifford-t", is_flag=True, help="Add the T count, with rotations synthesised.")
@click.option(
    "--epsilon",
    type=NUMBER,
    help="The error of that synthesis, in the operator norm. By default the file keeps its "
    "own epsilon, if it leaves room for that.",
)
@click.option(
    "--physical", is_flag=True, help="Add physical qubits and running time under error correction."
)
@click.option(
    "--qubit-model",
    type=click.Choice(list(QUBIT_MODELS)),
    metavar="NAME",
    help=f"The qubits for --physical: {', '.join(QUBIT_MODELS)}. The first is the default.",
)
@click.option("--device", metavar="NAME", help="Add the counts after routing for an IBM model.")
@click.option(
    "--claims", is_flag=True, help="Build circuits over a range of n and test the growth claims."
)
@click.option("--plot", type=FILE, metavar="FILE", help="Draw the claims (.png, .svg or .pdf).")
@reporting()
def command(
    files: tuple[str, ...],
    clifford_t: bool,
    epsilon: float | None,
    physical: bool,
    qubit_model: str | None,
    device: str | None,
    claims: bool,
    plot: str | None,
    **options: Any,
) -> int:
    """Count the gates in OpenQASM files, ours or not. A file may be - for standard input.

    \b
    Examples:
      qaa resources solver.qasm --max-qubits 20 --max-cx 500
      qaa resources solver.qasm --clifford-t --epsilon 1e-4 --json
      qaa resources solver.qasm --max-t 600
      qaa resources --claims
    """
    budgets = {key: options.pop(f"max_{key}") for key in _BOUNDED}
    budgets = {key: most for key, most in budgets.items() if most is not None}
    form = chosen_form(options)
    needs("--epsilon", "--clifford-t", "--max-t", "--physical")
    needs("--qubit-model", "--physical")
    needs("--plot", "--claims")
    if claims and (files or budgets or clifford_t or physical or device):
        raise qaa.QaaError("--claims builds its own circuits, and takes no files or budgets")
    if claims:
        return _claims(form, plot)
    if not files:
        raise qaa.QaaError("give a circuit file, or --claims")

    synthesis = (clifford_t or "t" in budgets) if epsilon is None else epsilon
    reports = []
    for name in files:
        with out.working(f"Counting {name}"), out.about(name):
            counted = qaa.resources(
                Path(name),
                clifford_t=synthesis,
                device=device,
                physical=physical,
                qubit_model=qubit_model,
            )
        reports.append(_against(budgets, {"file": name, **counted.to_json()}))
    if form == "text":
        keys = [key for key in _LABELS if any(report.get(key) is not None for report in reports)]
        if not any(report["measurements"] for report in reports):
            keys.remove("measurements")
        if not any(report["rotations"] for report in reports):
            keys.remove("t_estimate_epsilon")
        rows = [[_LABELS[key], *(report.get(key) for report in reports)] for key in keys]
        out.table(["", *files], rows)
        if physical:
            out.emit(f"\n{textwrap.fill(str(reports[0]['physical_assumptions']), 80)}\n")
    else:
        out.print_reports(reports, form)
    return out.FAILED if any(report.get("exceeded") for report in reports) else 0


def _against(budgets: dict[str, int], report: out.Report) -> out.Report:
    if not budgets:
        return report
    name = out.plain(report["file"])
    if "toffoli" in budgets and report["cx"] and not report["toffoli"]:
        out.remark(f"Note: {name} shows no Toffolis; in a flat dialect they are among the CX")
    exceeded = []
    for option, most in budgets.items():
        key = _BOUNDED[option]
        if report[key] > most:
            exceeded.append(key)
            out.remark(f"FAIL {name}: {key} is {report[key]:,}, and --max-{option} is {most:,}")
    return report | {"within_budget": not exceeded, "exceeded": exceeded}


def _claims(form: str, plot: str | None) -> int:
    from qaa_cli.api.io import check_plot

    if plot:
        check_plot(plot)
    with out.working("Building circuits up to n = 256"):
        findings = qaa.claims()
    if plot:
        qaa.plot(findings, plot)
    if form == "json":
        out.print_json({"claims": [finding.to_json() for finding in findings]})
    elif form == "text":
        rows = []
        for f in findings:
            verdict, first, last = "holds" if f.holds else "FAILS", f.points[0], f.points[-1]
            constants = f"{f.least_constant:.3g}-{f.constant:.3g}"
            rows.append([f.name, f.source, verdict, constants, f"{first.n}-{last.n}", last.value])
        out.table(["claim", "by", "verdict", "constant", "n", "last"], rows)
        for finding in findings:
            if finding.note:
                out.emit(f"\n{textwrap.fill(f'{finding.name}: {finding.note}.', 80)}\n")
    else:
        out.print_reports([finding.to_json() for finding in findings], form)
    return 0 if all(finding.holds for finding in findings) else out.FAILED
