"""One T estimate and one T count, whichever command gives them and whatever the dialect."""

import re
import sys
from collections import Counter

import pytest
import reference
from shell import ok
from shell import qaa as run

import qaa_cli as qaa

TANH = "polyeval -n 3 --function tanh --domain -4 4 --epsilon 1e-2 --method fourier"
JOBS = [
    TANH,
    "toeplitz -n 4 -y 2 --method kernel --minimize t --uncompute measure",
    "stateprep -n 5 --signed --input 3 --method cascade",
    "stateprep -n 2 --method paper",
]


def t_gates_in(text):
    return sum(line.startswith(("t ", "tdg ")) for line in text.splitlines())


@pytest.mark.parametrize("job", JOBS)
def test_every_command_and_dialect_gives_the_same_figures(job):
    count = t_gates_in(ok(f"{job} --dialect clifford-t").out)
    (row,) = ok(f"sweep --clifford-t --json -- {job}").json["rows"]
    assert row["t_count"] == count
    assert row["t_estimate"] == pytest.approx(count, rel=0.15)
    for dialect in ("qasm3", "portable", "braket", "qasm2"):
        summary = ok(f"{job} --dialect {dialect} --json -o f.qasm").json
        counted = ok("resources f.qasm --clifford-t --json").json
        assert summary["t_estimate"] == counted["t_estimate"] == row["t_estimate"]
        assert counted["t_count"] == count
        assert counted["t_estimate_epsilon"] == counted["total_epsilon"]
    assert t_gates_in(ok("export f.qasm --dialect clifford-t").out) == count


def test_compare_and_a_block_give_that_estimate_too():
    arguments = {"n": 3, "y": 2, "uncompute": "measure"}
    rows = ok("toeplitz -n 3 -y 2 --uncompute measure --compare --json").json["methods"]
    shown = {row["method"]: row["t_estimate"] for row in rows if "reason" not in row}
    blocks = qaa.compare(qaa.toeplitz, **arguments)
    assert len(shown) > 3 and shown == {name: blocks[name].t_estimate for name in shown}


def test_a_file_keeps_its_epsilon_where_it_left_room_and_else_the_line_says_so():
    assert " T, depth" in ok(f"{TANH} -o f.qasm").err
    assert ok("resources f.qasm --json").json["t_estimate_epsilon"] == 1e-2
    full = reference.with_header(ok(TANH).out, spare_epsilon=0)
    assert qaa.resources(full).t_estimate_epsilon == 2e-2
    assert qaa.read(full).spare_epsilon == 0
    assert " T at epsilon 1e-06," in ok("stateprep -n 3 -o f.qasm").err
    assert "at epsilon" in ok("resources f.qasm").out
    for command in ("stateprep -n 3 --compare", "sweep -- stateprep -n 3"):
        assert "The T gates are at epsilon 1e-06 for gradient" in ok(command).err


def test_room_that_is_finer_than_the_angles_is_no_room():
    text = reference.with_header(ok(TANH).out, spare_epsilon=1e-15)
    counted = qaa.resources(text, clifford_t=True)
    assert counted.t_estimate_epsilon == counted.clifford_t.total_epsilon == 2e-2


def test_a_sweep_estimates_an_exact_circuit_at_each_epsilon():
    coarse, fine = qaa.sweep(qaa.stateprep, n=[4], epsilon=[1e-2, 1e-8], method="gradient").rows
    assert (coarse["t_estimate_epsilon"], fine["t_estimate_epsilon"]) == (1e-2, 1e-8)
    assert 2 * coarse["t_estimate"] < fine["t_estimate"]


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_t_when_amplified_is_near_what_amplifying_takes(uncompute):
    job = {"domain": (-4, 4), "state": True, "epsilon": 1e-3, "minimize": "t"}
    block = qaa.polyeval(8, "gaussian", **job, uncompute=uncompute)
    plain, amplified = (
        qaa.resources(each, clifford_t=True).to_json() for each in (block, qaa.amplify(block))
    )
    assert plain["t_amplified"] == pytest.approx(amplified["t_count"], rel=0.15)
    assert amplified["t_amplified"] == amplified["t_count"]


@pytest.mark.parametrize("job", JOBS)
def test_the_t_depth_is_that_of_the_longest_path_through_the_file(job):
    ok(f"{job} -o job.qasm")
    levels = Counter()
    for line in ok("export job.qasm --dialect clifford-t").out.splitlines():
        if not line.startswith(("//", "qubit", "bit")):
            wires = re.findall(r"q\[\d+\]|\bm\d*\b", line)
            level = max((levels[wire] for wire in wires), default=0) + t_gates_in(line)
            for wire in wires:
                levels[wire] = level
    ok("export job.qasm --dialect clifford-t -o t.qasm")
    assert ok("resources job.qasm --clifford-t --json").json["t_depth"] == max(levels.values())
    assert ok("resources t.qasm --json").json["t_depth"] == max(levels.values())
    assert "t_depth" not in ok("resources job.qasm --json").json


def test_max_t_bounds_the_count_and_not_the_estimate():
    ok(f"{JOBS[1]} -o job.qasm")
    count = t_gates_in(ok("export job.qasm --dialect clifford-t").out)
    report = ok(f"resources job.qasm --max-t {count} --json").json
    assert report["within_budget"] and report["t_estimate"] > count
    over = run(f"resources job.qasm --max-t {count - 1} --json")
    assert (over.status, over.json["exceeded"]) == (1, ["t_count"])
    assert ok(f"resources job.qasm --max-t {count - 1} --epsilon 1e-3").out


def test_physical_names_its_extra_and_its_models(monkeypatch):
    ok(f"{JOBS[1]} -o job.qasm")
    monkeypatch.setitem(sys.modules, "qdk.telemetry", None)
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")
    for options, phrase in [
        ("--physical", 'pip install ".[physical]"'),
        ("--physical --qubit-model fez", "qubit_gate_ns_e3"),
        ("--qubit-model qubit_gate_ns_e4", "goes with --physical"),
    ]:
        refused = run(f"resources job.qasm {options}")
        assert refused.status == 2 and phrase in refused.err
