"""Arithmetic on circuit files."""

from pathlib import Path

import numpy as np
import pytest
import reference
from shell import ROOT, ok
from shell import qaa as run

import qaa_cli as qaa

K = np.arange(4)
A = np.pad(np.linalg.inv(reference.tridiagonal(3, -5)), (1, 0))
X = np.diag(K / 4)
B = np.array([1, -2j, 0.5, 3])
FORMULAS = {
    "A**2 @ b": A @ A @ B,
    "(1 - 0.5*X + A^2/pi)": np.eye(4) - X / 2 + A @ A / np.pi,
    "adjoint(i * A @ X) - X": (1j * A @ X).conj().T - X,
    "(-X) @ b + 2e-1j * b": 0.2j * B - X @ B,
    "tensor(X, A @ X)": np.kron(A @ X, X),
}


def files(formula="AXb", **options):
    blocks = {
        "A": qaa.toeplitz(2, -2.5, method="kernel"),
        "X": qaa.stateprep(2, method="paper"),
        "b": qaa.stateprep(values=B),
    }
    for name, block in blocks.items():
        qaa.write(block, f"{name}.qasm", **options)
    return [f"{name}={name}.qasm" for name in blocks if name in formula]


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize(
    "options", [{}, {"dialect": "braket", "measure": True}, {"uncompute": "measure"}], ids=str
)
def test_a_formula_of_files(formula, options):
    ok(f'combine "{formula}" --verify -o c.qasm', *files(formula, **options))
    text = Path("c.qasm").read_text()
    error = np.linalg.norm(reference.block(text) - FORMULAS[formula], 2)
    assert error <= reference.header_of(text)["epsilon"] + 1e-12
    assert "A.qasm" not in text


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/format1").glob("*.qasm")), ids=lambda p: p.stem
)
def test_every_kept_file_reads_as_a_block(path):
    block = qaa.read(path)
    assert qaa.simulate(-1j * block, inputs=4).passed


@pytest.mark.parametrize(
    "make",
    [
        lambda: qaa.polyeval(8, "tanh", domain=(-4, 4), method="fourier"),
        lambda: qaa.polyeval(5, "sqrt(x)", method="table"),
        lambda: qaa.stateprep(12),
        lambda: qaa.toeplitz(6, 2, method="kernel"),
    ],
)
def test_a_file_costs_little_more_under_a_control_than_its_block(make):
    block = make()
    from_file = qaa.read(qaa.to_qasm(block)) + 1
    assert from_file.cost.cx <= 1.5 * (block + 1).cost.cx
    assert qaa.simulate(from_file, inputs=8).passed


def test_an_input_and_amplification():
    ok('combine "X @ A" --input 3 --amplify -o c.qasm', *files("XA"))
    verdict = qaa.simulate("c.qasm")
    assert verdict.passed and verdict.success_probability > 0.999
    assert np.allclose(verdict.result, (X @ A)[:, 3], atol=1e-6)


@pytest.mark.parametrize(
    "formula, message",
    [
        ("__import__('os').system('touch ran')", "may hold only"),
        ("A.circuit", "may hold only"),
        ("[A][0]", "may hold only"),
        ("A +", "cannot read"),
        ("A @ C", "'C'"),
        ("A * A", "multiply with @"),
        ("A / A", "divided by a number"),
        ("2 @ A", "two blocks"),
        ("A ** 0.5", "whole number"),
        ("A * 9**9**9", "overflows"),
        ("A * (1/0)", "divided by 0"),
        ("adjoint(A, A)", "2 blocks"),
        ("adjoint(2) + A", "not numbers"),
        ("2", "does not use"),
        ("(" * 300 + "A" + ")" * 300, "cannot read"),
        ("A" + " + A" * 200, "nesting"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_formula_is_named_and_never_run(formula, message):
    result = run("combine -o c.qasm", formula, *files("A"))
    assert result.status == 2 and message in result.err
    assert not Path("ran").exists() and not Path("c.qasm").exists()


@pytest.mark.parametrize(
    "operands, message",
    [
        ("A.qasm", "A=circuit.qasm"),
        ("A=A.qasm A=X.qasm", "twice"),
        ("A=missing.qasm", "no such file"),
        ("A=bare.qasm", "header"),
        ("A=reset.qasm", "reset"),
        ("A=A.qasm -o A.qasm", "is read by this command"),
    ],
)
def test_bad_operands(operands, message):
    files()
    Path("bare.qasm").write_text("OPENQASM 3.0; qubit q;")
    Path("reset.qasm").write_text(Path("A.qasm").read_text() + "reset data[0];\n")
    result = run(f"combine 2*A {operands}")
    assert result.status == 2 and message in result.err


def test_an_option_that_nothing_takes_is_refused():
    with pytest.raises(qaa.QaaError, match="nothing in the expression takes `epsilon`"):
        qaa.combine("X @ X", X=qaa.stateprep(2), epsilon=1e-3)


def test_repeated_factors_are_described_once():
    x, f = qaa.stateprep(2), qaa.polyeval(2, "tanh")
    described = ((x @ f) ** 10 @ qaa.stateprep(values=[1, 2, 3, 4])).problem.describe()
    assert described.count("tanh") == 1
    assert ")^10 applied to" in described
