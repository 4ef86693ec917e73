"""What a pass means."""

import re
from pathlib import Path

import numpy as np
import pytest
import reference
from shell import ok, qaa

import qaa_cli
from qaa_cli import limits

KEYS = {"passed", "max_error", "tolerance", "engine", "inputs_checked", "success_probability"}
SIGN_AND_LEAK = ("z data[0];\nx data[0];\nz data[0];\nx data[0];\n", "ry(0.5) data[2];\n")


def test_the_papers_70_qubit_circuits_verify_at_the_full_m():
    ok("toeplitz -n 3 -y 2 --method paper --reciprocal -o r.qasm")
    ok("toeplitz -n 3 -y 2 --method paper -o t.qasm")
    for report in ok("simulate r.qasm t.qasm --json").json["files"]:
        assert set(report) >= KEYS
        assert (report["passed"], report["inputs_checked"]) == (True, 7)
        assert report["max_error"] < report["tolerance"] < 1e-9


@pytest.mark.parametrize(
    "command, covers",
    [
        ("stateprep -n 64", "8 edge and random inputs of 2^64"),
        ("toeplitz -n 32 -y 2", "4 eigenvectors"),
        ("toeplitz -n 17 -y 1", "8 eigenvectors"),
        ("toeplitz --size 100000 -y -2 --boundary periodic", "of 100,000"),
        ("polyeval -n 32 --function sigmoid --domain -8 8", "of 2^32"),
        ("polyeval -n 21 --function sin(9*x) --epsilon 1e-4", "8 edge and random inputs of 2,097"),
        ("toeplitz -n 30 -y 2 --input 3", "every amplitude"),
    ],
)
@pytest.mark.slow
def test_wide_circuits_pass_and_their_mutants_fail(command, covers):
    text = ok(command).out
    verdict = qaa_cli.simulate(text, inputs=8)
    assert (verdict.passed, verdict.engine) == (True, "matrix_product_state")
    assert covers in verdict.coverage
    assert 1e-8 <= verdict.resolution <= verdict.tolerance
    for extra in SIGN_AND_LEAK:
        assert not qaa_cli.simulate(text + extra, inputs=8).passed


@pytest.mark.slow
def test_every_input_of_a_wide_diagonal_runs_along_its_paths_and_one_alone_on_aer():
    text = ok("polyeval -n 20 --function sin(9*x) --epsilon 1e-4").out
    every, one = qaa_cli.simulate(text, inputs=8), qaa_cli.simulate(text, input=200_000)
    assert (every.passed, every.engine, every.inputs_checked) == (True, "sparse", 2**20)
    assert (one.passed, one.engine) == (True, "matrix_product_state")
    assert one.curve.simulated[0] == pytest.approx(every.curve.simulated[200_000], abs=1e-7)
    for extra in SIGN_AND_LEAK:
        assert not qaa_cli.simulate(text + extra, inputs=8).passed
        assert not qaa_cli.simulate(text + extra, input=200_000).passed


def test_a_fault_on_one_long_carry_is_found():
    text = ok("toeplitz -n 24 -y 2 --epsilon 1e-2").out
    line = re.search(r"sdg data\[21\];\nrccx .*;\ns data\[21\];\n", text)[0]
    assert not qaa_cli.simulate(text.replace(line, "")).passed


@pytest.mark.slow
def test_an_error_in_one_direction_is_found_without_the_whole_matrix():
    # A phase of 0.005 on one of 255 rows moves a random input by only 0.0002.
    fault = f"ctrl(7) @ p(0.005) {', '.join(f'data[{i}]' for i in range(8))};"
    verdict = qaa_cli.simulate(ok("toeplitz -n 8 -y 2 --epsilon 1e-3").out + fault)
    inverse = np.linalg.inv(reference.tridiagonal(255, 4))
    assert "Lanczos" in verdict.coverage
    assert not verdict.passed
    assert verdict.max_error == pytest.approx(0.005 * np.linalg.norm(inverse[-1]) * 2, rel=0.01)


@pytest.mark.parametrize(
    "change, reason",
    [
        ({"epsilon": 1e9}, "looser than"),
        ({"epsilon": 0.5}, "looser than"),
        ({"scale": 1e-300}, "past the tolerance"),
        ({"scale": 1e300}, "past the tolerance"),
    ],
)
@pytest.mark.parametrize("command", ["stateprep -n 3", "polyeval -n 3 --function x"])
def test_a_header_cannot_buy_a_pass(command, change, reason):
    Path("c.qasm").write_text(reference.with_header(ok(command).out, **change))
    result = qaa("simulate c.qasm --json")
    assert (result.status, result.json["passed"]) == (1, False)
    assert reason in result.json["reason"]


def test_a_circuit_that_never_succeeds_resolves_nothing():
    text = ok("stateprep -n 2 --method paper").out
    empty = reference.with_header(text[: text.index("// Put the controls")], scale=1e-30)
    verdict = qaa_cli.simulate(empty)
    assert not verdict.passed
    assert "shows nothing" in verdict.reason


def without_gates(text):
    return "\n".join(
        line for line in text.splitlines() if not re.match(r"(?!qubit|gate)[a-z]+[ (].*\];", line)
    )


@pytest.mark.parametrize(
    "make",
    [
        lambda: 2 * qaa_cli.stateprep(24, input=12345678),
        lambda: qaa_cli.toeplitz(24, 9) @ qaa_cli.polyeval(24, "sigmoid", input=77),
        lambda: 2 * qaa_cli.polyeval(24, "cos(x)", state=True, epsilon=1e-3),
        lambda: qaa_cli.toeplitz(14, 1, input=1, epsilon=1e-3),
        lambda: qaa_cli.toeplitz(9, 2) - qaa_cli.toeplitz(9, 2.01),
        lambda: 2 * qaa_cli.stateprep(8, values=[0] * 1023 + [1]),
        lambda: qaa_cli.toeplitz(size=5, diagonal=3e-45, off_diagonal=1e-45, rhs="1e45"),
    ],
)
@pytest.mark.slow
def test_the_right_circuit_passes_and_an_empty_one_does_not(make):
    text = qaa_cli.to_qasm(make())
    assert qaa_cli.simulate(text, inputs=8).passed
    assert not qaa_cli.simulate(without_gates(text), inputs=8).passed


def test_a_check_that_an_empty_circuit_would_pass_is_no_pass():
    text = ok("toeplitz -n 6 -y 1 --epsilon 0.1 --method poisson").out
    flag = re.findall(r"qubit\[\d+\] (\w+);", text)[-1]
    never_succeeds = f"{without_gates(text)}\nx {flag}[0];\n"
    assert "empty circuit" in qaa_cli.simulate(never_succeeds, input=1).reason
    verdict = qaa_cli.simulate(text, input=1)
    assert verdict.passed
    assert "below the tolerance, so also all 63 inputs" in verdict.coverage
    assert qaa_cli.simulate(text, input=1, tolerance=1e-9).passed
    assert qaa_cli.simulate(qaa_cli.stateprep(30), input=0).passed


def test_the_name_of_the_method_buys_nothing():
    fault = f"ctrl(23) @ z {', '.join(f'data[{i}]' for i in range(24))};"
    text = reference.with_header(ok("toeplitz -n 24 -y 2").out, method="table") + fault
    assert not qaa_cli.simulate(text, inputs=4).passed


def test_the_exit_status_holds_when_standard_output_takes_a_file():
    Path("wrong.qasm").write_text(ok("stateprep -n 2 --input 1").out + "z data[0];\n")
    assert qaa("simulate wrong.qasm --expected -").status == 1
    assert qaa("simulate wrong.qasm --result -").out.startswith("row,expected,simulated\n0,")
    assert qaa("simulate wrong.qasm --expected e.json --shots 0").status == 2
    assert not Path("e.json").exists()
    assert qaa("stateprep -n 2 --compare --verify --json").status == 2


def test_the_callers_tolerance_overrides_the_headers():
    ok("polyeval -n 10 --function tanh --epsilon 1e-2 -o f.qasm")
    ok("simulate f.qasm --tolerance 0.5")
    assert qaa("simulate f.qasm --tolerance 1e-6").status == 1


def test_a_state_too_entangled_is_refused_and_never_truncated(monkeypatch):
    monkeypatch.setattr(limits, "BOND", 4)
    with pytest.raises(qaa_cli.QaaError, match="too entangled"):
        qaa_cli.simulate(qaa_cli.toeplitz(25, 2))


@pytest.mark.parametrize("dialect", ["qasm3", "braket"])
def test_rough_data_through_a_wide_solver_falls_back_on_the_sparse_vector(dialect, monkeypatch):
    monkeypatch.setattr(limits, "BOND", 16)  # only to give up on the MPS sooner
    b = np.random.default_rng(0).normal(size=700)
    text = qaa_cli.to_qasm(qaa_cli.toeplitz(y=2, rhs=b), dialect=dialect)
    verdict = qaa_cli.simulate(text)
    assert (verdict.passed, verdict.engine) == (True, "sparse")
    assert np.allclose(verdict.result, np.linalg.solve(reference.tridiagonal(700, 4), b), atol=1e-6)
    successes = sum(qaa_cli.sample(text, 2000).postselected.values())
    assert successes / 2000 == pytest.approx(verdict.success_probability, abs=0.05)


def test_one_input():
    ok("stateprep -n 4 --signed -o s.qasm")
    report = ok("simulate s.qasm --input 12 --json").json
    assert report["inputs_checked"] == 1
    assert report["success_probability"] == pytest.approx(0.25)
    assert report["values"] == [{"row": 12, "expected": -0.5, "simulated": pytest.approx(-0.5)}]
    assert "from 0 to 15" in qaa("simulate s.qasm --input 16").err


@pytest.mark.parametrize(
    "command", ["stateprep -n 4 --method paper", "toeplitz -n 2 -y 2 --method paper"]
)
def test_shots_are_seeded_and_follow_the_success_probability(command):
    ok(command, "-o", "c.qasm")
    first, again, other = (
        ok(f"simulate c.qasm --input 3 --shots 4000 --seed {seed} --json").json
        for seed in (1, 1, 2)
    )
    assert first == again
    assert first["counts"] != other["counts"]
    assert sum(first["counts"].values()) == 4000
    rate = first["success_probability"]
    assert abs(first["sampled_success_probability"] - rate) < 4 * np.sqrt(rate / 4000)


@pytest.mark.slow
def test_shots_of_a_circuit_whose_failed_branches_are_out_of_reach(monkeypatch):
    monkeypatch.setattr(limits, "BOND", 4)  # only to give up on them sooner
    block = qaa_cli.toeplitz(4, 2, method="paper")
    drawn = qaa_cli.sample(block, 400_000, input=5)
    expected = 400_000 * (block.scale * np.linalg.inv(reference.tridiagonal(15, 4))[4]) ** 2
    assert sum(drawn.counts.values()) == sum(drawn.postselected.values())
    for row in (4, 5, 6):
        assert abs(drawn.postselected[row] - expected[row - 1]) < 4 * expected[row - 1] ** 0.5


def test_a_file_with_no_header_is_sampled_but_never_passes():
    Path("bell.qasm").write_text(
        'OPENQASM 2.0; include "qelib1.inc"; qreg q[40]; creg c[3]; h q[0]; cx q[0], q[39];'
        "x q[5]; measure q[0] -> c[0]; measure q[39] -> c[1]; measure q[5] -> c[2];"
    )
    refused = qaa("simulate bell.qasm")
    assert refused.status == 2
    assert "no target" in refused.err
    report = ok("simulate bell.qasm --shots 100 --json").json
    assert (report["passed"], set(report["counts"])) == (None, {"100", "111"})
    assert "PASS" not in ok("simulate bell.qasm --shots 100").out


def test_one_bad_file_among_several_does_not_hide_the_others():
    good = ok("stateprep -n 2").out
    Path("good.qasm").write_text(good)
    Path("wrong.qasm").write_text(good + "z data[0];\n")
    Path("broken.qasm").write_text(good + "z nothing[0];\n")
    assert qaa("simulate good.qasm wrong.qasm").status == 1
    result = qaa("simulate good.qasm broken.qasm wrong.qasm --json")
    assert result.status == 2
    assert [report["passed"] for report in result.json["files"]] == [True, False, False]


def test_verify_writes_nothing_when_the_circuit_is_wrong():
    Path("wrong.qasm").write_text(ok("stateprep -n 2").out + "z data[0];\n")
    assert qaa("export wrong.qasm --verify -o out.qasm").status == 1
    assert not Path("out.qasm").exists()
    assert "PASS" in ok("stateprep -n 2 --verify -o out.qasm").err


@pytest.mark.parametrize(
    "command, name, start",
    [
        ("polyeval -n 13 --function tanh --domain -2 2", "p.png", b"\x89PNG"),
        ("stateprep -n 2 --complex", "p.svg", b"<?xml"),
        ("toeplitz -n 70 -y 9 --input 1000000000000000000000", "p.pdf", b"%PDF"),
    ],
)
def test_plots(command, name, start):
    ok(command, "-o", "c.qasm")
    ok("simulate c.qasm --plot", name)
    assert Path(name).read_bytes().startswith(start)


def test_a_fallback_after_a_long_attempt_says_that_it_may_be_slow(monkeypatch):
    monkeypatch.setattr(limits, "BOND", 1)
    monkeypatch.setattr("qaa_cli.verification.verify._LONG_SECONDS", 0)
    qaa_cli.write(qaa_cli.stateprep(values={1: 1, 2**40 - 2: 2, 77: 3}, length=2**40), "c.qasm")
    assert "may take a few minutes" in ok("simulate c.qasm").err


def test_a_long_run_gives_an_estimate_and_its_progress_off_a_terminal(monkeypatch):
    ok("stateprep -n 30 -o c.qasm")
    assert ok("simulate c.qasm --inputs 16").err == ""
    monkeypatch.setattr("qaa_cli.verification.verify._LONG_SECONDS", 0)
    monkeypatch.setattr("qaa_cli.commands.common.output._PROGRESS_SECONDS", 0)
    lines = ok("simulate c.qasm --inputs 16").err.splitlines()
    assert lines[-3:] == [
        "Simulating may take about 5 seconds",
        "Simulating: 0 of 16",
        "Simulating: 8 of 16",
    ]
