"""Amplified unitaries, and products that share their ancillas."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
import reference
from scipy.linalg import expm
from shell import ok
from shell import qaa as run

import qaa_cli as qaa
from qaa_cli.qasm.document import parse
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.amplified import rounds_of
from qaa_cli.verification.checkers.engines import SPARSE
from qaa_cli.verification.subject import Subject

WELL = "exp(-5i/sqrt(x^2+1))"
X = -2 + 4 * np.arange(8) / 8
PHASE = np.diag(np.exp(2j * np.sin(X)))


def phase(method="fourier", epsilon=1e-4, factor="", **options):
    function = f"{factor}exp(2i*sin(x))"
    return qaa.polyeval(3, function, domain=(-2, 2), method=method, epsilon=epsilon, **options)


def error(block, target, **options):
    return np.linalg.norm(reference.block(qaa.to_qasm(block, **options)) - target, 2)


@pytest.mark.parametrize(("factor", "size"), [("", 1), ("-300*", -300), ("0.02i*", 0.02j)])
def test_a_multiple_of_a_phase_always_succeeds(factor, size):
    epsilon = 1e-4 * abs(size)
    block = phase(epsilon=epsilon, factor=factor, amplify=True)
    assert "oblivious" in block.details[-1] and block.epsilon == pytest.approx(epsilon)
    assert block.scale == pytest.approx(1 / abs(size))
    assert error(block, size * PHASE) <= epsilon


def test_bernstein_takes_one_round_and_no_rotation():
    block = phase("bernstein", 2e-2, amplify=True)
    assert block.details[-1].startswith("1 round") and block.cost.rotations == 0
    assert error(block, PHASE) <= 2e-2


@pytest.mark.parametrize("weight", [0.2, 1, 2.5, 6])
def test_any_number_of_rounds_keeps_the_sign(weight):
    unitary = np.linalg.qr(np.random.default_rng(0).normal(size=(4, 4)))[0]
    one = qaa.matrix(unitary)
    block = qaa.amplify((1 + weight) * one - weight * one)
    assert block.scale == pytest.approx(1) and error(block, unitary) < 1e-9


def test_a_step_between_walls_is_unitary_on_its_rows():
    target = expm(1j * (2 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)))
    for method in ("auto", "qsvt"):
        block = qaa.toeplitz(2, y=1, apply="exp(i*x)", method=method, amplify=True)
        assert block.scale == pytest.approx(1)
        assert np.abs(reference.block(qaa.to_qasm(block))[1:, 1:] - target).max() < 1e-5
    assert "oblivious" in block.details[-1]
    with pytest.raises(qaa.QaaError, match="from 0 to"):
        qaa.toeplitz(2, y=1, apply="x > 1", amplify=True)


def test_a_block_that_always_succeeds_is_left_alone():
    block = phase("table")
    assert qaa.amplify(block) is block


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("polyeval -n 3 --function x+1 --amplify", "not unitary.*from 1 to 1.875.*--input"),
        ("toeplitz -n 3 -y 2 --amplify", "not unitary.*--input"),
        ("polyeval -n 3 --function exp(i*x) --min-success 0.1", "needs a state.*--input"),
    ],
)
def test_other_operators_are_refused(command, cause):
    result = run(command)
    assert result.status == 2 and re.search(cause, result.err)


@pytest.mark.parametrize("dialect", ["qasm3", "qasm2"])
def test_split_operator_steps_take_the_width_of_one(dialect):
    potential = phase(amplify=True)
    kinetic = qaa.toeplitz(3, diagonals=[1, -2, 1], boundary="periodic", apply="exp(0.7i*x)")
    step = expm(0.7j * reference.tridiagonal(8, -2, 1, periodic=True)) @ PHASE
    qaa.write(potential, "v.qasm", dialect=dialect)
    qaa.write(kinetic, "k.qasm", dialect=dialect)
    qaa.write(qaa.combine("K @ V", K="k.qasm", V="v.qasm"), "step.qasm", dialect=dialect)
    for one in (kinetic @ potential, qaa.read("step.qasm")):
        block = one**4
        assert block.num_qubits == one.num_qubits and block.success_probability > 0.999
        assert error(block, np.linalg.matrix_power(step, 4)) <= block.epsilon < 4.1e-4


def test_the_error_covers_what_leaks_back():
    """A rotation by θ is within 1 - cos θ of 1, but k of them on one flag turn by kθ."""
    text = qaa.to_qasm(qaa.polyeval(1, "1 + 0*x", epsilon=2e-3, method="table"))
    assert reference.header_of(text)["postselect"] == {"1": 0}
    nearly_one = qaa.read(reference.with_header(text, spare_epsilon=0) + "ry(0.1) flag[0];\n")
    block = nearly_one**6
    assert block.num_qubits == 2
    assert 6 * 2e-3 < error(block, np.eye(2)) <= block.epsilon


@pytest.mark.parametrize("count", [2, 3, 4, 5, 9])
def test_steps_share_their_flags_through_a_counter(count):
    matrix = np.random.default_rng(count).normal(size=(4, 4))
    one = qaa.matrix(matrix)
    block = qaa.combine(f"A**{count}", A=one, minimize="qubits")
    assert block.num_qubits <= one.num_qubits + (count - 1).bit_length() + 1
    target = np.linalg.matrix_power(matrix, count)
    assert error(block, target) <= block.epsilon + 1e-9 * np.linalg.norm(target)


def test_different_files_share_their_flags_under_a_limit():
    ok("polyeval -n 2 --function x+0.5 --method fourier -o a.qasm")
    ok("toeplitz -n 2 -y 2 -o b.qasm")
    qaa.write(qaa.stateprep(values=[0, 1, -2, 3]), "c.qasm")
    a, b = (
        np.diag(np.arange(4) / 4 + 0.5),
        np.pad(np.linalg.inv(reference.tridiagonal(3, 4)), (1, 0)),
    )
    command = "combine '(A@B@A + 1) @ B@A@B@A@B @ c' A=a.qasm B=b.qasm c=c.qasm"
    least = int(re.search(r"needs (\d+) qubits", run(f"{command} --max-qubits 3").err)[1])
    assert least < qaa.read(ok(command).out).num_qubits
    text = ok(f"{command} --max-qubits {least}").out
    expected = (a @ b @ a + np.eye(4)) @ b @ a @ b @ a @ b @ [0, 1, -2, 3]
    assert qaa.read(text).num_qubits == least
    assert reference.block(text) == pytest.approx(expected, abs=1e-6)
    assert qaa.simulate(text).passed


@pytest.mark.slow
@pytest.mark.parametrize("dialect", ["qasm3", "qasm2", "clifford-t"])
def test_no_harmful_change_passes_as_rounds(dialect, monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [SPARSE._replace(unamplified=True)])
    options = {"domain": (-2, 2), "method": "bernstein", "epsilon": 2e-2, "amplify": True}
    block = qaa.polyeval(2, "exp(2i*sin(x))", uncompute="measure", **options)
    text = qaa.to_qasm(block, dialect=dialect)
    verdict = qaa.simulate(text)
    assert verdict.passed and "only the circuit inside" in verdict.coverage
    lines, rng = text.splitlines(), random.Random(0)
    gates = [line for line in lines if re.match(r"(?!gate|q[ur])\w+(\(.*\))? \w+\[", line)]
    failed = 0
    for gate in rng.sample(gates, 24):  # Each goes from every copy of the inner circuit.
        mutant = "\n".join(line for line in lines if line != gate) + "\n"
        if rounds_of(Subject(parse(mutant))):
            passed = qaa.simulate(mutant).passed
            if passed:
                held = reference.block(mutant, reference.branch(mutant, lambda: 0))
                assert abs(held - PHASE[::2, ::2]).max() <= 2e-2
            failed += not passed
    assert failed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "cost", "count"),
    [("", "cx", 1545), ("--minimize t --uncompute measure --dialect clifford-t", "t", 1919)],
)
def test_the_cost_of_a_well(options, cost, count):
    ok(f"polyeval -n 14 --function {WELL} --domain -10 10 --amplify {options} -o v.qasm")
    text = Path("v.qasm").read_text()
    t_gates = len(re.findall(r"^t(dg)? ", text, re.MULTILINE))
    assert (t_gates if cost == "t" else qaa.read(text).cost.cx) == count
    verdict = qaa.simulate(text)
    assert verdict.passed and verdict.coverage.startswith("all 16,384 inputs")
