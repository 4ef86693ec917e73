"""`resources --physical`, against the formulas of the estimator's paper (arXiv:2211.07629)."""

import math

import pytest
from pages import run_page
from shell import ROOT, bash, ok

import qaa_cli as qaa
from qaa_cli.api.choices import QUBIT_MODELS

SOLVER = "toeplitz -n 4 -y 2 --minimize t --uncompute measure -o solver.qasm"


def test_the_figures_follow_from_the_counts_and_the_code_distance():
    ok(SOLVER)
    report = ok("resources solver.qasm --physical --json").json
    qubits, distance = report["qubits"], report["code_distance"]
    tiles = 2 * qubits + math.ceil(math.sqrt(8 * qubits)) + 1
    assert report["physical_qubits"] - report["factory_qubits"] == tiles * (2 * distance**2 - 1)
    steps = report["t_count"] + report["measurements"] + qubits
    cycle = (5 * 50 + 100) * 1e-9  # one round of five gates and a measurement
    assert report["runtime_seconds"] == pytest.approx(steps * distance * cycle)
    logical_error = 0.03 * (1e-3 / 0.01) ** ((distance + 1) / 2)
    assert tiles * steps * logical_error <= report["error_budget"] == 1e-3
    seconds = report["runtime_seconds"] / report["success_probability"]
    assert report["seconds_per_success"] == pytest.approx(seconds)


def test_better_qubits_take_fewer_and_slower_ones_take_longer():
    block = qaa.toeplitz(4, y=2, minimize="t")
    cost = {
        name.removeprefix("qubit_"): qaa.resources(block, physical=True, qubit_model=name).physical
        for name in QUBIT_MODELS
    }
    for kind, worse, better in [("gate_ns", 3, 4), ("gate_us", 3, 4), ("maj_ns", 4, 6)]:
        assert cost[f"{kind}_e{better}"].physical_qubits < cost[f"{kind}_e{worse}"].physical_qubits
    assert cost["gate_us_e3"].runtime_seconds > 1000 * cost["gate_ns_e3"].runtime_seconds


def test_a_circuit_with_no_t_gate_needs_no_factory():
    bell = 'OPENQASM 3.0;\ninclude "stdgates.inc";\nqubit[2] q;\nh q[0];\ncx q[0], q[1];\n'
    cost = qaa.resources(bell, physical=True).physical
    assert cost.factory_qubits == 0 < cost.physical_qubits


def test_the_report_states_its_assumptions():
    ok(SOLVER)
    text = " ".join(
        ok("resources solver.qasm --physical --qubit-model qubit_gate_us_e4").out.split()
    )
    for phrase in ("qubit_gate_us_e4", "error rate of 0.0001", "at most 0.1% of runs"):
        assert phrase in text


def test_telemetry_is_off_and_nothing_is_cached_in_a_users_environment(tmp_path, monkeypatch):
    monkeypatch.delenv("QDK_PYTHON_TELEMETRY")
    monkeypatch.setenv("HOME", str(tmp_path))
    # If telemetry were on, the script would leave before the estimator could send anything.
    script = (
        "import os, sys, qaa_cli as qaa;"
        "from qaa_cli.costs.physical import import_estimator;"
        "import_estimator();"
        "hasattr(sys.modules['qdk.telemetry'], 'telemetry_thread') and os._exit(3);"
        "qaa.resources(qaa.stateprep(3), physical=True)"
    )
    assert bash(f'python -c "{script}"').status == 0
    assert not (tmp_path / ".cache" / "re3").exists()


def test_the_page_on_t_gates_runs():
    assert run_page(ROOT / "docs" / "fault-tolerance.md")
