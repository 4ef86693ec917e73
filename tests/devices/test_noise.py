"""Choosing for a device, and judging counts by its noise."""

import json
import re
from pathlib import Path

import pytest
import reference
from shell import ok, qaa

import qaa_cli
from qaa_cli.errors import QaaWarning

STATE = "toeplitz -n 2 -y 2 --method table --input 1"


@pytest.mark.slow
def test_a_generator_takes_the_method_that_is_cheapest_after_routing():
    command = "toeplitz -n 3 -y 2 --device guadalupe --epsilon 1e-3"
    summary = ok(command, "--json", "--verify", "-o", "c.qasm").json
    text = Path("c.qasm").read_text()
    assert reference.header_of(text)["device"] == summary["device"] == "fake_guadalupe"
    assert summary["routed_two_qubit_gates"] == text.count("\ncx $")
    methods = [m for m in ok(command, "--compare", "--json").json["methods"] if "reason" not in m]
    prices = [each["routed_two_qubit_gates"] / each["scale"] for each in methods]
    assert summary["routed_two_qubit_gates"] / summary["scale"] == min(prices) < max(prices)


@pytest.mark.slow
def test_a_generator_keeps_within_the_device():
    block = qaa_cli.toeplitz(4, 2, device="nairobi")
    assert qaa_cli.resources(block).routed.routed_qubits <= 7 < qaa_cli.toeplitz(4, 2).num_qubits
    assert "qubits, and manila has 5" in qaa("stateprep -n 9 --device manila").err
    assert "try fez" in qaa("stateprep -n 2 --device kyoto").err


def test_a_routed_file_keeps_its_layout():
    text = ok(STATE, "--device", "sherbrooke", "--measure").out
    again = qaa_cli.to_qasm(text)
    assert re.findall(r"\n(?:ecr|c\[).*", again) == re.findall(r"\n(?:ecr|c\[).*", text)
    assert qaa_cli.simulate(again)


def test_the_allowance_comes_from_the_model():
    ok(STATE, "--device", "manila", "--measure", "-o", "c.qasm")
    counts = qaa_cli.sample(Path("c.qasm"), 20_000, device="manila", seed=5).counts
    Path("counts.json").write_text(json.dumps(counts))
    judge = "simulate c.qasm --counts counts.json --bit-order little --json"
    assert qaa(judge).status == 1
    report = ok(judge, "--device", "manila", "--plot", "counts.png").json
    assert report["device"] == "fake_manila"
    assert report["noise"] == pytest.approx(1.5 * report["distance"], rel=0.25)
    assert Path("counts.png").stat().st_size > 5000

    ok(STATE.replace("--input 1", "--input 3"), "--device", "manila", "--measure", "-o", "c.qasm")
    assert qaa(judge, "--device", "manila").status == 1


@pytest.mark.slow
def test_noise_that_drowns_the_circuit_is_pointed_out():
    text = ok(
        "toeplitz -n 2 -y 2 --method table --input 1 --min-success 0.01 --device manila --measure"
    ).out
    counts = qaa_cli.sample(text, 4000, device="manila", seed=1).counts
    with pytest.warns(QaaWarning, match="a pass shows little"):
        qaa_cli.judge_counts(text, counts, bit_order="little", device="manila")


def test_a_measuring_file_runs_under_noise():
    header = reference.with_header(
        ok("stateprep -n 2").out.partition("qubit[")[0], postselect={"2": 0}
    )
    text = header + "qubit[3] q; ccx q[0], q[1], q[2]; s q[2]; ccx q[0], q[1], q[2];"
    text = qaa_cli.to_qasm(text, uncompute="measure", measure=True)
    counts = qaa_cli.sample(text, 200, input=2, device="manila").counts
    assert min(counts["0010"], counts["1010"]) > 50


def test_the_table_accounts_for_every_successful_shot():
    ok(STATE, "--measure", "-o", "c.qasm")
    counts = qaa_cli.sample(Path("c.qasm"), 5000, device="manila").counts
    Path("counts.json").write_text(json.dumps(counts))
    judge = "simulate c.qasm --counts counts.json --bit-order little"
    report = qaa(judge, "--json").json
    assert report["estimates"][0]["expected"] == 0 < report["estimates"][0]["shots"]
    assert sum(each["shots"] for each in report["estimates"]) == report["successes"]
    shown = re.findall(r"^ +(?:\d+|others) +([\d,]+) ", qaa(judge, "--rows", 2).out, re.MULTILINE)
    assert len(shown) == 3
    assert sum(int(count.replace(",", "")) for count in shown) == report["successes"]


def test_noisy_shots_are_drawn_beside_the_ideal():
    ok(STATE, "-o", "c.qasm")
    ok("simulate c.qasm --device manila --plot shots.svg")
    assert "shots under the noise of manila" in Path("shots.svg").read_text()
