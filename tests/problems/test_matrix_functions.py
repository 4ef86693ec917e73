"""g(A) for matrices that are not Hermitian, against SciPy and against derivatives."""

import math

import numpy as np
import pytest
from scipy.linalg import expm, logm, sinm, sqrtm

from qaa_cli import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.problems.matrices import Applied


def band(size, *entries):
    return sum(entry * np.eye(size, k=k) for k, entry in enumerate(entries, -1))


def applied(text, matrix):
    return Applied(Expression(text)).of_array(np.array(matrix))


def assert_close(found, expected):
    assert np.linalg.norm(found - expected, 2) <= 1e-10 * np.linalg.norm(expected, 2)


MATRICES = {
    "drift": band(64, -1.3, 2, -0.7),
    "strong drift": band(32, -1.9, 2, -0.1),
    "defective": band(16, -1, 1, 0),
    "complex": band(7, 0.5j, 2 - 1j, -0.7),
    "random": np.random.default_rng(0).normal(size=(9, 9)) + 5 * np.eye(9),
}
FUNCTIONS = {
    "exp(-3*i*x)": lambda a: expm(-3j * a),
    "sqrt(x)": sqrtm,
    "x*log(x) + 1": lambda a: a @ logm(a) + np.eye(len(a)),
    "2^x/x^2": lambda a: expm(math.log(2) * a) @ np.linalg.inv(a @ a),
    "sinc(x)": lambda a: np.linalg.solve(a, sinm(a)),
}


@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("text", FUNCTIONS)
def test_it_is_the_matrix_function(name, text):
    matrix = MATRICES[name]
    expected = FUNCTIONS[text](matrix)
    assert_close(applied(text, matrix), expected)
    assert_close(Applied(Expression(text), True).of_array(matrix.conj().T), expected.conj().T)


@pytest.mark.parametrize(
    ("text", "at", "value", "slope"),
    [
        ("(exp(x) - 1)/x", 0.0, 1, 0.5),
        ("sin(x)", 0.0, 0, 1),
        ("erf(x)", 1.0, math.erf(1), 2 / math.e / math.sqrt(math.pi)),
        ("softplus(x)", 0.0, math.log(2), 0.5),
        ("cbrt(x)", -8.0, -2, 1 / 12),
        ("abs(x)", -2.0, 2, -1),
        ("max(x^2, 1)", 3.0, 9, 6),
        ("where(x > 1, x^2, 5)", 3.0, 9, 6),
    ],
)
def test_a_jordan_block_takes_the_derivative(text, at, value, slope):
    assert_close(applied(text, [[at, 1], [0, at]]), np.array([[value, slope], [0, value]]))


def test_poles_beside_the_spectrum_of_a_drift():
    a, one = MATRICES["drift"], np.eye(64)
    assert_close(applied("atan(x)", a), (logm(one + 1j * a) - logm(one - 1j * a)) / 2j)


def test_the_root_of_a_singular_covariance():
    assert_close(applied("sqrt(x)", np.ones((5, 5))), np.ones((5, 5)) / math.sqrt(5))


@pytest.mark.parametrize(
    ("text", "matrix", "cause"),
    [
        ("sqrt(x)", [[0.0, 1], [0, 0]], "cannot be worked out"),
        ("abs(x)", [[0.0, 1], [0, 0]], "cannot be worked out"),
        ("log(x)", [[-1.0, 1], [0, 2]], "undefined at x = -1"),
        ("relu(x)", [[0.0, 1], [-1, 0]], "'relu' takes only real numbers"),
        ("x^-2", np.arange(9.0).reshape(3, 3), "x = 0"),
        ("1/(x - 5)", np.ones((5, 5)), "pole"),
        ("1 + step(x - 5)", np.ones((5, 5)), "jump"),
    ],
)
def test_a_function_with_no_meaning_on_the_spectrum_is_refused(text, matrix, cause):
    with pytest.raises(QaaError, match=cause):
        applied(text, matrix)
