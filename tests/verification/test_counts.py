"""The way back from a device."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import reference
from qiskit.quantum_info import Statevector
from shell import ok, qaa

import qaa_cli
from qaa_cli.qasm.document import parse
from qaa_cli.verification.counts.statistics import judge_counts

SOLVE = "toeplitz -n 3 -y 1.5 --rhs-function 1-3*x --measure --dialect portable -o c.qasm"


def ideal_counts(shots, seed=0):
    state = Statevector(reference.load(Path("c.qasm").read_text()))
    state.seed(seed)
    return {str(key): int(count) for key, count in state.sample_counts(shots).items()}


def judge(counts, options="--bit-order little"):
    Path("counts.json").write_text(counts if isinstance(counts, str) else json.dumps(counts))
    return qaa(f"simulate c.qasm --counts counts.json --json {options}")


def test_magnitudes_come_back_within_their_error_bars():
    ok(SOLVE)
    result = judge(ideal_counts(20_000))
    exact = np.linalg.solve(reference.tridiagonal(7, 3), 1 - 3 * np.arange(1, 8) / 8)
    assert (result.status, result.json["passed"]) == (0, True)
    for estimate, value in zip(result.json["estimates"], exact, strict=True):
        assert abs(estimate["magnitude"] - abs(value)) < 4 * estimate["standard_error"] < 0.1


def test_the_forms_that_sdks_write():
    ok(SOLVE)
    counts = ideal_counts(3000)
    expected = judge(counts).json
    big = {key[::-1]: n for key, n in counts.items()}
    for form, order in [
        ({hex(int(key, 2)): n for key, n in counts.items()}, "little"),
        ({"counts": {f"{key[:2]} {key[2:]}": n for key, n in counts.items()}}, "little"),
        (repr(Counter(big)), "big"),
        ({"measurementCounts": big}, "big"),
        ({"measurements": [[int(b) for b in key] for key in Counter(big).elements()]}, "big"),
    ]:
        assert judge(form, f"--bit-order {order}").json == expected


def test_the_wrong_bit_order_fails_with_a_hint():
    ok(SOLVE)
    result = judge(ideal_counts(5000), "--bit-order big")
    assert result.status == 1
    assert "--bit-order little" in result.json["hint"]


def test_counts_of_another_circuit_fail():
    ok(SOLVE.replace("1-3*x", "1-3.4*x"))
    counts = ideal_counts(20_000)
    ok(SOLVE)
    assert judge(counts).status == 1
    assert judge(counts, "--bit-order little --noise 0.2").status == 0


def test_too_few_shots_never_pass():
    ok(SOLVE)
    result = judge(ideal_counts(20))
    assert (result.status, result.json["too_few_shots"]) == (1, True)
    assert "too few shots" in result.json["reason"]


def test_an_epsilon_that_allows_any_counts_gives_no_pass():
    spike = qaa_cli.polyeval(12, "exp(-1e6*(x-.5)^2)", state=True, epsilon=0.05, method="table")
    verdict = qaa_cli.judge_counts(spike, {"1" * spike.num_qubits: 10_000}, bit_order="little")
    assert "almost any counts" in verdict.reason


def test_a_perfect_device_hardly_ever_fails():
    ok(SOLVE)
    text = Path("c.qasm").read_text()
    assert all(
        qaa_cli.judge_counts(text, ideal_counts(1000, s), bit_order="little") for s in range(25)
    )


@pytest.mark.parametrize("x", [0, 5, 15])
def test_for_a_diagonal_operator_the_success_rate_is_the_test(x):
    ok(f"stateprep -n 4 --input {x} -o c.qasm")
    counts = ideal_counts(4000)
    assert judge(counts).status == 0
    ok("stateprep -n 4 -o c.qasm")
    assert judge(counts, f"--bit-order little --input {x}").status == 0
    assert judge(counts, "--bit-order little --input 6").status == 1
    assert "--input K" in judge(counts).err


@pytest.mark.parametrize(
    "counts, message",
    [
        ({"01": 5}, "2 bits"),
        ({"abc": 5}, "no bit string"),
        ({"0" * 4: 0.5}, "not a probability"),
        ({"0" * 4: 0}, "no shots"),
        ([1, 2], "must be an object"),
        ("{", "not valid JSON"),
    ],
)
def test_bad_counts(counts, message):
    ok(SOLVE)
    result = judge(counts)
    assert result.status == 2
    assert message in result.err


def test_the_ideal_distribution():
    ok(SOLVE)
    ok("simulate c.qasm --expected ideal.json")
    ideal = json.loads(Path("ideal.json").read_text())
    exact = Statevector(reference.load(Path("c.qasm").read_text())).probabilities_dict()
    assert ideal["probabilities"] == pytest.approx({k: p for k, p in exact.items() if p > 1e-20})
    assert sum(ideal["postselected"].values()) == pytest.approx(1)


def test_braket_says_which_qubit_each_bit_is():
    ok(SOLVE)
    counts = ideal_counts(3000)
    width = len(next(iter(counts)))
    order = np.random.default_rng(1).permutation(width).tolist()
    shares = {"".join(key[~q] for q in order): n / 3000 for key, n in counts.items()}
    result = {"measurementProbabilities": shares, "measuredQubits": order}
    assert judge(result, "--bit-order big --shots 3000").json == judge(counts).json
    result["measuredQubits"][0] = 99
    assert "qubit 99" in judge(result, "--bit-order big --shots 3000").err


@pytest.mark.parametrize("shots, stray", [(1000, 0), (1000, 0.2), (100_000, 0.2)])
def test_the_fidelity_is_not_lowered_by_shot_noise(shots, stray):
    """A share `stray` of the shots lands on rows that should be empty, which leaves 1 - stray."""
    target = np.r_[np.ones(1536), np.zeros(512)] / 1536
    block = qaa_cli.stateprep(values=target, method="mps")
    header = parse(qaa_cli.to_qasm(block)).header
    device = np.where(target, (1 - stray) * target, stray / 512)
    counts = np.random.default_rng(0).multinomial(shots, device)
    verdict = judge_counts(header, dict(enumerate(counts.tolist())))
    assert verdict.fidelity == pytest.approx(1 - stray, abs=1.5 / shots**0.5)
