"""Inverses and functions of blocks, through the emitted text and against SciPy."""

import re

import numpy as np
import pytest
import reference
from numpy.polynomial.chebyshev import chebval
from scipy import linalg

import qaa_cli as qaa
from qaa_cli.fitting.qsp.phase_factors import phase_factors
from qaa_cli.fitting.qsp.reciprocal import reciprocal

HERMITIAN = np.array([[1.0, 0.5j, 0.2], [-0.5j, -0.4, 0.3], [0.2, 0.3, 0.6]])
X = np.diag(np.arange(4) / 4)


def band(size, diagonals):
    return sum(d * np.eye(size, k=k) for k, d in enumerate(diagonals, -(len(diagonals) // 2)))


def exactly(matrix):
    return qaa.matrix(matrix, epsilon=1e-11)


def check(block, target, epsilon=1e-6, first=0):
    """The text holds the target on its rows, leaks to no others, and promises no more than that."""
    text, norm = qaa.to_qasm(block), np.linalg.norm(target, 2)
    rows = slice(first, first + len(target))
    difference = reference.block(text)[:, rows]
    difference[rows] -= target
    assert np.linalg.norm(difference, 2) <= block.used_epsilon * block.problem.unit
    assert block.error <= epsilon * norm * (1 + 1e-9)
    assert block.scale * norm >= 0.5
    assert qaa.simulate(text)


@pytest.mark.parametrize("least", [0.9, 0.3, 0.01])
@pytest.mark.parametrize("error", [1e-2, 3e-7, 1e-10])
def test_the_reciprocal_keeps_its_bound_and_half_of_the_scale(least, error):
    polynomial = reciprocal(least, error / least)
    series, x = polynomial.coefficients(), np.linspace(least, 1, 2001)
    assert (
        np.abs(chebval(x, series) - 1 / x).max() <= 1.01 * polynomial.error <= 1.01 * error / least
    )
    assert np.abs(chebval(np.linspace(0, least, 201), series)).max() * least < 1.9


def test_wrong_phase_factors_are_noticed(monkeypatch):
    import nlft_qsp

    series = np.array([0, 0.5, 0, -0.2])
    assert phase_factors(series).error < 1e-12
    wrong = nlft_qsp.XQSPPhaseFactors([0.1, 0.2, 0.2, 0.1])
    monkeypatch.setattr(nlft_qsp.XQSPPhaseFactors, "solve", lambda _: wrong)
    assert phase_factors(series).error > 0.1


@pytest.mark.slow
def test_the_inverse_of_a_sum_and_of_a_product():
    a, x = np.array([[2, 1j, 0], [0.3, -1, 0.5], [0, 0.4, 1.5]]), qaa.stateprep(2)
    check(exactly(a) ** -1, np.linalg.inv(a))
    check(qaa.inverse(x - 1j), np.linalg.inv(X - 1j * np.eye(4)))
    product = exactly(a) @ (1 + x)
    check(qaa.inverse(product, epsilon=1e-2), np.linalg.inv(a @ (np.eye(4) + X)[:3, :3]), 1e-2)


def test_rows_that_start_at_one_stay_the_rows_of_a_sum():
    a, b = (qaa.toeplitz(2, y=y, epsilon=1e-9) for y in (2, 3))
    total = sum(np.linalg.inv(reference.tridiagonal(3, 2 * y)) for y in (2, 3))
    check(qaa.inverse(a + b, epsilon=1e-2), np.linalg.inv(total), 1e-2, first=1)


@pytest.mark.parametrize(
    ("g", "function"),
    [
        ("exp(-2*i*x)", lambda h: linalg.expm(-2j * h)),
        ("exp(x)", linalg.expm),
        ("(1+2*i)*sin(x)", lambda h: (1 + 2j) * linalg.sinm(h)),
        ("cos(x)", linalg.cosm),
        ("sign(x)", linalg.signm),
        ("-3", lambda h: -3 * np.eye(3)),
    ],
)
def test_functions_of_any_parity(g, function):
    check(qaa.apply(g, exactly(HERMITIAN)), function(HERMITIAN))


def test_a_narrow_peak_on_an_eigenvalue_is_kept():
    block = qaa.apply("1 + exp(-(1e6*(x-0.5))^2)", qaa.stateprep(2), epsilon=1e-3)
    check(block, np.diag([1.0, 1, 2, 1]), 1e-3)


@pytest.mark.slow
def test_a_narrow_peak_between_unknown_eigenvalues_is_refused():
    with pytest.raises(qaa.QaaError, match=r"near x = 0\.31"):
        qaa.apply("1 + exp(-(1e9*(x-0.3123))^2)", qaa.stateprep(24), epsilon=1e-3)


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 6))]
)
def test_random_matrices(seed):
    rng = np.random.default_rng(seed)
    size, unit = int(rng.integers(2, 5)), 10 ** rng.uniform(-3, 3)
    a = unit * (
        rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)) + 3 * np.eye(size)
    )
    check(qaa.inverse(exactly(a), epsilon=1e-3), np.linalg.inv(a), 1e-3)
    h, rate = a + a.conj().T, complex(*rng.normal(size=2)) / (4 * unit)
    block = qaa.apply(f"exp(({rate.real!r} + {rate.imag!r}*i)*x)", exactly(h), epsilon=1e-3)
    check(block, linalg.expm(rate * h), 1e-3)


def test_the_error_of_a_rough_operand_is_carried_or_refused():
    rough = qaa.polyeval(5, function="2 + tanh(x)", epsilon=1e-3, method="fourier")
    target = np.diag(1 / (2 + np.tanh(np.arange(32) / 32)))
    check(qaa.inverse(rough), target, 1e-2)
    with pytest.raises(qaa.QaaError, match="operand's own error grows"):
        qaa.inverse(rough, epsilon=1e-6)


@pytest.mark.parametrize("g", ["exp(2*x)", "exp(3*i*x)", "1/(x+2)"])
def test_results_are_right_under_the_control_of_a_sum(g):
    h = np.array([[0.5, 0.4j], [-0.4j, -0.7]])
    block = qaa.apply(g, exactly(h), epsilon=1e-3)
    total = reference.block(qaa.to_qasm(block.adjoint() + 1j))
    assert np.allclose(total, block.to_matrix().conj().T + 1j * np.eye(2), atol=1e-10)


@pytest.mark.parametrize("dialect", ["qasm3", "qasm2", "portable", "braket", "clifford-t"])
def test_files_combine_in_every_dialect(dialect):
    h = qaa.to_qasm(exactly(np.array([[1, 0.5], [0.5, -2]])))
    block = qaa.combine('apply("exp(x)", H) @ H**-1', H=h, epsilon=1e-4, input=1, amplify=True)
    assert qaa.simulate(qaa.to_qasm(block, dialect=dialect))


@pytest.mark.parametrize(
    ("expression", "options", "message"),
    [
        ("inverse(X)", {}, "singular"),
        ('apply("exp(x)", i*X)', {}, "not Hermitian"),
        ('apply("log(x)", X)', {}, "at x = 0"),
        ("apply(exp, X)", {}, "in quotes"),
        ("inverse(X + 1e-5)", {}, r"degree is [\d,]+, and the limit is 20,000; .* CX gates"),
        ("inverse(X + 1)", {"condition": 0.5}, "at least 1"),
    ],
)
def test_refusals_name_the_cause(expression, options, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.combine(expression, X=qaa.stateprep(2), **options)


@pytest.mark.slow
def test_operators_too_large_to_write_out():
    h = qaa.toeplitz(12, diagonals=[-1, 4, -1], apply="x", epsilon=1e-11) + qaa.stateprep(12)
    with pytest.raises(qaa.QaaError, match="condition"):
        qaa.inverse(h)
    with pytest.raises(qaa.QaaError, match="is at least"):
        qaa.inverse(h, condition=2)
    # A column near the wall is that of a small corner of the matrix.
    corner = band(64, [-1, 4, -1]) + np.diag(np.arange(64) / 4096)
    for block, target in (
        (qaa.inverse(h, condition=4, epsilon=1e-3), np.linalg.inv(corner)),
        (qaa.apply("exp(-x/2)", h, epsilon=1e-3), linalg.expm(-corner / 2)),
    ):
        (column,) = reference.columns(qaa.to_qasm(block), [3])
        held = [column.get(row, 0) for row in range(64)]
        assert np.linalg.norm(held - target[:, 3]) <= block.error
        assert np.allclose(block.problem.column(3).values[:64], target[:, 3], atol=1e-11)


@pytest.mark.slow
def test_a_degree_of_five_thousand():
    block = qaa.inverse(qaa.stateprep(10) + 0.0027)
    assert int(re.sub(r"\D", "", block.details[0])) > 5000
    assert block.success_probability >= 0.25


@pytest.mark.parametrize(
    ("diagonals", "g", "function", "cx"),
    [
        ([-1.3, 2, -0.7], None, np.linalg.inv, 2699),
        ([-1, 2, -1], None, np.linalg.inv, 798),
        ([-1, 2, -1], "exp(-2*x)", lambda a: linalg.expm(-2 * a), 388),
    ],
)
def test_the_method(diagonals, g, function, cx):
    block = qaa.toeplitz(4, diagonals=diagonals, apply=g, method="qsvt", epsilon=1e-3)
    held, target = block.to_matrix(), function(band(16, diagonals))
    assert np.linalg.norm(held - target, 2) <= 1e-3 * np.linalg.norm(target, 2)
    assert block.cost.cx == cx


@pytest.mark.slow
def test_auto_falls_back_on_the_method():
    block = qaa.toeplitz(size=300, diagonals=["-1", "2 + x", "-1"], apply="exp(-x)", epsilon=1e-3)
    target = linalg.expm(-band(300, [-1, 2, -1]) - np.diag(np.arange(1, 301) / 301))
    (column,) = reference.columns(qaa.to_qasm(block), [298])
    assert block.method == "qsvt"
    assert np.linalg.norm([column.get(row, 0) for row in range(300)] - target[:, 298]) <= 1e-3


@pytest.mark.slow
def test_the_inverse_of_a_wide_diagonal():
    block = qaa.inverse(1 + qaa.stateprep(24), condition=2, epsilon=1e-3)
    (column,) = reference.columns(qaa.to_qasm(block), [2**23])
    assert abs(column[2**23] - 1 / 1.5) <= block.error <= 1e-3
