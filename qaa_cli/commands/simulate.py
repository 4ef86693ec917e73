from __future__ import annotations

import json
from typing import Any, TypeGuard

import click

import qaa_cli as qaa
from qaa_cli.commands.common import output as out
from qaa_cli.commands.common import verdicts
from qaa_cli.commands.common.options import FILE, NUMBER, chosen_form, keep_inputs, needs, reporting

_NOISY_SHOTS = 2000


def _count_or_all(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    try:
        return text if text in (None, "all") else int(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is neither a whole number nor 'all'") from None


@click.command("simulate", short_help="Check circuit files on Aer against their targets.")
@click.argument("files", nargs=-1, required=True, type=FILE)
@click.option("--input", type=int, metavar="K", help="Run an operator on basis state K only.")
@click.option(
    "--inputs",
    callback=_count_or_all,
    metavar="N|all",
    help="How many inputs to run where all are too many; all runs every one, however long.",
)
@click.option(
    "--tolerance", type=NUMBER, help="Accept no more error than this, whatever the header says."
)
@click.option(
    "--reader",
    type=click.Choice(["qaa", "qiskit"]),
    default="qaa",
    show_default=True,
    help="Whose reading of the file's gates to run. Qiskit's is a slow second opinion.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="For random inputs and shots.")
@click.option(
    "--shots",
    type=int,
    metavar="S",
    help="Also sample the circuit; this needs no header. With --counts that are probabilities, "
    "the number of shots that were run.",
)
@click.option(
    "--device",
    metavar="NAME",
    help="Also sample it under an IBM model's noise. With --counts, allow for that noise.",
)
@click.option(
    "--counts",
    type=FILE,
    metavar="FILE",
    help="Judge these counts from a device, and do not simulate.",
)
@click.option(
    "--bit-order",
    type=click.Choice(["little", "big"]),
    help="little: qubit 0 is rightmost (Qiskit). big: leftmost (Braket, QDK).",
)
@click.option(
    "--noise",
    type=NUMBER,
    default=0.0,
    metavar="D",
    help="With --counts, allow this distance beyond sampling error.",
)
@click.option("--expected", type=FILE, metavar="FILE", help="Write the ideal distribution as JSON.")
@click.option(
    "--plot",
    type=FILE,
    metavar="FILE",
    help="Draw target, result and error, and any shots or counts (.png, .svg or .pdf).",
)
@click.option("--result", type=FILE, metavar="FILE", help="Write every row's values as CSV.")
@click.option("--rows", type=click.IntRange(min=0), metavar="N", help="How many values to print.")
@click.option(
    "-j", "--jobs", type=int, default=1, metavar="N", help="Run files and inputs in N processes."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run them on this Dask cluster.")
@reporting()
def command(
    files: tuple[str, ...],
    input: int | None,
    counts: str | None,
    bit_order: str | None,
    noise: float,
    expected: str | None,
    rows: int | None,
    **options: Any,
) -> int:
    """Run each file's own gates on Aer, and compare with the target worked out classically.

    A file may be - for standard input. The exit status is 1 if any file fails.

    \b
    Examples:
      qaa simulate solver.qasm
      qaa simulate solver.qasm --input 3 --shots 1000 --seed 7
      qaa simulate solver.qasm --json
    """
    from qaa_cli.api import io

    form = chosen_form(options)
    keep_inputs("expected", "result", "plot")
    if counts and not bit_order:
        raise qaa.QaaError("--counts needs --bit-order: little for Qiskit, big for Braket or QDK")
    needs("--bit-order", "--counts", "--expected")
    needs("--noise", "--counts")
    if (counts or expected or options["result"]) and len(files) > 1:
        raise qaa.QaaError("--counts, --expected and --result take one circuit file")
    for option, default in {"result": None, "tolerance": None, "reader": "qaa"}.items():
        if counts and options[option] != default:
            raise qaa.QaaError(f"--counts runs nothing, so it takes no --{option}")
    if options["plot"]:
        io.check_plot(options["plot"])
    texts = [io.read_qasm(name) for name in files]
    if expected:
        with out.about(files[0]):
            ideal = qaa.distribution(
                texts[0], input=input, bit_order=bit_order or "little", reader=options["reader"]
            )
    if "-" in (expected, options["result"]):
        form = "none"  # standard output is taken, so only the exit status tells the verdict
    if counts:
        judged = qaa.judge_counts(
            texts[0],
            counts,
            bit_order=bit_order or "",
            input=input,
            noise=noise,
            device=options["device"],
            shots=options["shots"],
        )
        if options["plot"]:
            qaa.plot(judged, options["plot"])
        status = 0 if judged else out.FAILED
        if form == "text":
            verdicts.print_counts_verdict(files[0], judged, rows)
        else:
            out.print_reports([{"file": files[0], **judged.to_json()}], form)
    else:
        status = _simulate(files, texts, form, rows, input=input, **options)
    if expected and status != out.BAD_INPUT:
        out.deliver(json.dumps(ideal, indent=2) + "\n", expected)
    return status


def _has_ideal(sample: qaa.Sample | None) -> TypeGuard[qaa.Sample]:
    """Whether the ideal distribution is known, and small enough to plot beside the shots."""
    try:
        return sample is not None and bool(sample.histogram())
    except qaa.QaaError:
        return False


def _simulate(
    files: tuple[str, ...],
    texts: list[str],
    form: str,
    rows: int | None,
    *,
    shots: int | None,
    device: str | None,
    plot: str | None,
    result: str | None,
    **settings: Any,
) -> int:
    shots = _NOISY_SHOTS if device and shots is None else shots
    samples: list[qaa.Sample | None] = [None] * len(files)
    if shots is not None:
        shared = {key: settings[key] for key in ("input", "seed", "reader")}
        for i, name in enumerate(files):
            with out.working(f"Sampling {name}"), out.about(name):
                samples[i] = qaa.sample(texts[i], shots, device=device, **shared)
    with out.working("Simulating") as progress:
        results = qaa.simulate_many(texts, progress=progress, **settings)
    judged = [each for each in results if isinstance(each, qaa.Verdict)]
    if plot and judged:
        shown: list[qaa.Verdict | qaa.Sample] = [*judged, *filter(_has_ideal, samples)]
        qaa.plot(shown, plot)
    if result and judged:
        out.deliver(verdicts.as_csv(judged[0]), result)

    status, reports = 0, []
    for name, verdict, sample in zip(files, results, samples, strict=True):
        report: out.Report = {"file": name}
        if sample and device and form == "text":
            out.emit(f"{out.plain(name)} under noise\n")
            verdicts.print_sample(sample, rows)
            out.emit("\nThe file itself, without noise\n")
        if isinstance(verdict, qaa.Verdict):
            status = max(status, 0 if verdict else out.FAILED)
            if form == "text":
                verdicts.print_verdict(name, verdict, rows)
            else:
                report |= verdict.to_json()
        elif sample and sample.postselected is None:
            report |= {"passed": None, "reason": "the file has no header, so there is no target"}
            if form == "text":
                out.emit(f"{out.plain(name)}: no header, so there is no target and no verdict\n")
        else:
            status = out.BAD_INPUT
            report |= {"passed": False, "error": str(verdict)}
            out.complain(f"{out.plain(name)}: {verdict}")
        if sample and not device and form == "text":
            verdicts.print_sample(sample, rows)
        reports.append(report | (sample.to_json() if sample else {}))
    if form != "text" and (len(files) > 1 or status != out.BAD_INPUT):
        out.print_reports(reports, form)
    return status
