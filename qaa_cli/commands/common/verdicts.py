"""Verdicts and samples, for a person to read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qaa_cli.commands.common import output as out

if TYPE_CHECKING:
    from qaa_cli import CountsVerdict, Sample, Verdict

_OPERATOR_ROWS = 8
_STATE_ROWS = 32  # a state is the answer itself, so more of it is shown
_ENGINES = {
    "statevector": "Aer state vector",
    "matrix_product_state": "Aer matrix product state",
    "sparse": "qaa's own engine, as Aer cannot hold it all",
}


def _omitted(shown: int, total: int) -> None:
    if 0 < shown < total:
        out.emit(f"  ({shown:,} of {total:,} rows; --rows prints more)\n")


def _axes(verdict: Verdict) -> list[str]:
    """The names of a grid's axes. Rows that are not a grid have none."""
    count = len(verdict.header.problem.rows.spans)
    if count == 1:
        return []
    return list("xyz"[:count]) if count <= 3 else [f"x{i + 1}" for i in range(count)]


def _coordinates(verdict: Verdict, row: int) -> list[int]:
    rows = verdict.header.problem.rows
    return rows.coordinates(row) if len(rows.spans) > 1 else []


def print_verdict(name: str, verdict: Verdict, rows: int | None) -> None:
    report = verdict.summary()
    is_state = "norm" in report
    out.status_line(name, verdict.passed, verdict.reason)
    relative = "" if verdict.header.problem.unit == 1 else " (relative)"
    mean = "" if verdict.inputs_checked == 1 else ", the mean over those inputs"
    reader = ", on the gates as Qiskit reads them" if verdict.reader == "qiskit" else ""
    tolerance = f"tolerance {verdict.tolerance:.3g}, of which resolution {verdict.resolution:.2g}"
    facts = {
        "target": f"{report['target']}; method {report['method']}",
        "checked": f"{verdict.coverage} ({_ENGINES[verdict.engine]}{reader})",
        "max error": f"{verdict.max_error:.3g}{relative}; {tolerance}",
        "success": f"{verdict.success_probability:.4g}{mean}",
    }
    if is_state:
        facts["norm"] = f"{report['norm']:.8g}"
        if report["expected_norm"] is not None:
            facts["norm"] += f"; expected {report['expected_norm']:.8g}"
    out.facts(facts)
    if rows is None:
        rows = _STATE_ROWS if is_state else _OPERATOR_ROWS
    if values := verdict.values(rows):
        about = verdict.curve.about
        heads = _axes(verdict) or ["row"]
        heads[-1] += f" ({about})" if about else ""
        shown = [
            [*(_coordinates(verdict, row) or [row]), want, got, float(f"{abs(got - want):.1e}")]
            for row, want, got in values
        ]
        out.emit("\n")
        digits = 5 if isinstance(values[0][1], complex) else 8
        out.table([*heads, "expected", "simulated", "difference"], shown, indent=2, digits=digits)
        _omitted(len(values), len(verdict.curve.indices))
        out.emit("\n")


def as_csv(verdict: Verdict) -> str:
    values = verdict.values(len(verdict.curve.indices))
    table: list[tuple[object, ...]] = [("row", *_axes(verdict), "expected", "simulated")]
    table += [(row, *_coordinates(verdict, row), want, got) for row, want, got in values]
    return "".join(",".join(str(cell).strip("()") for cell in row) + "\n" for row in table)


def print_sample(sample: Sample, rows: int | None) -> None:
    where = f"with the noise of {sample.device}" if sample.device else "on Aer"
    start = "" if sample.input is None else f", from basis state {out.number(sample.input)}"
    facts = {"shots": f"{sample.shots:,} {where}{start}"}
    if sample.postselected is None:
        head, counts = "bits", [*sample.counts.items()]
    else:
        successes = sum(sample.postselected.values())
        facts["successes"] = f"{successes:,} ({successes / sample.shots:.4g})"
        if sample.device and sample.ideal_success_probability is not None:
            facts["successes"] += f"; {sample.ideal_success_probability:.4g} without noise"
        head, counts = "row", [(out.number(row), n) for row, n in sample.postselected.items()]
    if sample.fidelity is not None:
        facts["fidelity"] = f"{sample.fidelity:.4f} of the post-selected counts"
    if sample.state_fidelity is not None:
        facts["state fidelity"] = f"{sample.state_fidelity:.4f}, signs included, before readout"
    if sample.expected_fidelity is not None:
        facts["no error"] = f"in {sample.expected_fidelity:.2g} of the runs, by the error rates"
    out.facts(facts)
    by_count = sorted(counts, key=lambda pair: -pair[1])
    commonest = set(by_count[: _STATE_ROWS if rows is None else rows])
    if commonest:
        out.emit("\n")
        cells = [pair for pair in counts if pair in commonest]
        if len(cells) < len(counts):
            cells.append(("others", sum(n for row, n in counts if (row, n) not in commonest)))
        out.table([head, "count"], cells, indent=2)
        _omitted(len(commonest), len(counts))


def print_counts_verdict(name: str, verdict: CountsVerdict, rows: int | None) -> None:
    out.status_line(name, verdict.passed, verdict.reason)
    low, high = verdict.success_range
    facts = {"hint": verdict.hint} if verdict.hint else {}
    facts |= {
        "shots": f"{verdict.shots:,}, of which {verdict.successes:,} succeeded",
        "success": f"{verdict.success_probability:.4g}; accepted from {low:.4g} to {high:.4g}",
        "distance": f"{verdict.distance:.3g} (total variation); threshold {verdict.threshold:.3g}",
    }
    if verdict.device:
        facts["noise"] = f"{verdict.noise:.3g} of that threshold, from the model {verdict.device}"
    facts["fidelity"] = f"{verdict.fidelity:.4f}"
    chance = verdict.significance
    facts["test"] = f"a perfect device fails with chance {chance}; signs are not tested"
    out.facts(facts)
    largest = sorted(verdict.estimates, key=lambda each: -max(each.expected, each.magnitude))
    if shown := sorted(largest[: _STATE_ROWS if rows is None else rows]):
        out.emit("\n")
        cells: list[list[object]] = [
            [e.row, e.shots, e.expected, e.magnitude, f"+/- {e.standard_error:.2g}"] for e in shown
        ]
        if len(shown) < len(verdict.estimates):
            others = verdict.successes - sum(e.shots for e in shown)
            cells.append(["others", others, None, None, ""])
        out.table(["row", "count", "expected size", "measured", ""], cells, indent=2)
        _omitted(len(shown), len(verdict.estimates))
