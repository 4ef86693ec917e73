"""The README's figures are exactly those that its commands print."""

import re

import pytest
from shell import ROOT, ok

README = (ROOT / "README.md").read_text("utf-8")
HEAD, _, *BODY = (
    [cell.strip() for cell in line.split("|")[1:-1]]
    for line in README.partition("## Headline figures")[2].partition("\n## ")[0].splitlines()
    if line.startswith("|")
)
ROWS = [dict(zip(HEAD, cells, strict=True)) for cells in BODY]


def printed(row, options=""):
    return ok(f"{row['`qaa …`'].strip('`')} {options} --json -o f.qasm").json


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["Job"])
def test_the_default_circuit(row):
    report = printed(row)
    assert (row["Qubits"], row["CX"]) == (f"{report['qubits']:,}", f"{report['cx']:,}")
    assert report["epsilon"] <= 1e-6


@pytest.mark.slow
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["Job"])
def test_the_circuit_with_the_fewest_t_gates(row):
    report = printed(row, "--minimize t --dialect clifford-t")
    assert row["T"].split()[0] == f"{report['t_count']:,}"
    assert row["Qubits for T"] == f"{report['qubits']:,}"
    assert report["epsilon"] <= 1e-6


@pytest.mark.slow
def test_the_gaussian_state():
    report = ok("polyeval -n 16 --function gaussian --domain -4 4 --state --json -o f.qasm").json
    assert report["extra_qubits"] == 0
    assert f"takes {report['cx']} CX and no ancilla" in README


def test_the_peers_figures_are_in_the_benchmark():
    page = (ROOT / "docs/benchmarks.md").read_text("utf-8")
    figures = re.findall(r"([\d,]+) \((\w+)", " ".join(row["Best peer's CX"] for row in ROWS))
    figures += [(t, who) for who, t in re.findall(r"\((\w+) ([\d,]+)\)", README)]
    assert len(figures) >= len(ROWS)
    for figure, who in figures:
        assert re.search(rf"\| {who}.*\| {figure} \|", page), (who, figure)
