import math
import re

import numpy as np
import pytest
import reference
from scipy.interpolate import CubicSpline, PchipInterpolator
from scipy.special import erf

import qaa_cli as qaa

NAMED = {
    "sigmoid": lambda x: 1 / (1 + np.exp(-x)),
    "tanh": np.tanh,
    "relu": lambda x: x * (x > 0),
    "leaky relu": lambda x: np.where(x > 0, x, x / 100),
    "gelu": lambda x: x * (1 + erf(x / 2**0.5)) / 2,
    "softplus": lambda x: np.log(1 + np.exp(x)),
    "gaussian": lambda x: np.exp(-(x**2) / 2),
}
PIECES = [[-1, -0.25, 0.5, 1], [-0.25, 0.3, -0.75], [0.3, 1, 0, 0, 2]]


def pieces(x):
    return np.select([x <= -0.25, x <= 0.3], [0.5 + x, -0.75 + 0 * x], 2 * x**2)


def error(block, f, domain, points=None):
    """The largest error at these grid points, or at all; with what leaks to other points."""
    n = block.data_qubits
    points = range(2**n) if points is None else sorted({int(k) % 2**n for k in points})
    x = domain[0] + (domain[1] - domain[0]) * (np.array(points, float) / 2**n)
    columns = reference.columns(qaa.to_qasm(block), points)
    errors = [c.pop(k, 0) - want for k, want, c in zip(points, f(x), columns, strict=True)]
    return np.abs([*errors, *(leak for column in columns for leak in column.values())]).max()


@pytest.mark.parametrize("method", ["paper", "fourier", "table"])
@pytest.mark.parametrize("name", NAMED)
def test_named_functions(name, method):
    block = qaa.polyeval(5, name, domain=(-3, 4), epsilon=1e-3, method=method)
    assert error(block, NAMED[name], (-3, 4)) <= 1e-3


@pytest.mark.parametrize("method", ["paper", "fourier", "table"])
def test_pieces_are_closed_on_the_right(method):
    block = qaa.polyeval(6, pieces=PIECES, epsilon=1e-4, method=method)
    assert error(block, pieces, (-1, 1)) <= 1e-4


@pytest.mark.parametrize(
    "coeffs", [[-3], [0, 1], [100, -250, 30], [1, 0, -0.5, 0, 0.04], [0] * 6 + [1]]
)
def test_figure_5_for_any_degree_sign_and_size(coeffs):
    block = qaa.polyeval(4, coeffs=coeffs, domain=(-2, 1), epsilon=1e-3, method="paper")
    assert f"1 piece of degree {len(coeffs) - 1}" in block.details[0]
    assert error(block, np.polynomial.Polynomial(coeffs), (-2, 1)) <= 1e-3


def test_figure_5_with_a_chosen_degree_and_length():
    block = qaa.polyeval(6, "tanh", domain=(-2, 2), epsilon=1e-2, degree=1, coefficient_bits=9)
    assert block.method == "paper"
    assert "of degree 1, 9-bit" in block.details[0]
    assert error(block, np.tanh, (-2, 2)) <= 1e-2
    with pytest.raises(qaa.QaaError, match=r"3-bit coefficients do not meet.* \d+ bits do"):
        qaa.polyeval(6, "tanh", domain=(-2, 2), epsilon=1e-3, coefficient_bits=3)


@pytest.mark.parametrize("epsilon, most", [(1e-3, 100), (1e-6, 180)])
@pytest.mark.parametrize("name, half", [("sigmoid", 8), ("tanh", 4), ("gaussian", 4), ("relu", 1)])
def test_default_costs_and_error_at_every_one_of_65536_points(name, half, epsilon, most):
    block = qaa.polyeval(16, name, domain=(-half, half), epsilon=epsilon)
    counted = qaa.resources(block)
    assert counted.cx / counted.success_probability**0.5 <= most
    assert error(block, NAMED[name], (-half, half), range(0, 2**16, 61)) <= epsilon
    verdict = qaa.simulate(block)
    assert verdict.passed
    assert verdict.inputs_checked == 2**16


@pytest.mark.parametrize(
    "text, f, domain, feature",
    [
        ("abs(x - 0.2)", lambda x: abs(x - 0.2), (-1, 1), 0.2),
        ("relu", NAMED["relu"], (-1, 2), 0),
        ("x + (x > 0.3)", lambda x: x + (x > 0.3), (0, 1), 0.3),
        ("floor(5*x)", lambda x: np.floor(5 * x), (0, 1), 0.6),
        ("1000 + sin(x)", lambda x: 1000 + np.sin(x), (0, 6), 0),
        ("-2.5", lambda x: -2.5 + 0 * x, (0, 1), 0),
        ("1e4 * x^3", lambda x: 1e4 * x**3, (-1, 1), 0),
        ("sin(50*x)", lambda x: np.sin(50 * x), (0, 1), 0),
        ("exp(x - 1000)", lambda x: np.exp(x - 1000), (999, 1001), 1000),
        ("(x > 0.3) * (x < 0.30002)", lambda x: (x > 0.3) * (x < 0.30002), (0, 1), 0.3),
    ],
)
def test_awkward_functions_stay_cheap(text, f, domain, feature):
    block = qaa.polyeval(18, text, domain=domain, epsilon=1e-4)
    assert qaa.resources(block).cx <= 500
    near = round((feature - domain[0]) / (domain[1] - domain[0]) * 2**18) + np.arange(-9, 9)
    assert error(block, f, domain, [*near, *range(0, 2**18, 4099)]) <= 1e-4


def test_a_root_is_right_by_table():
    block = qaa.polyeval(8, "sqrt(x)")
    assert block.method == "table"
    assert error(block, np.sqrt, (0, 1)) <= 1e-6


@pytest.mark.parametrize(
    "text, f, root",
    [
        ("sqrt(abs(x))", lambda x: abs(x) ** 0.5, 0),
        ("cbrt(x - 0.3)", lambda x: np.cbrt(x - 0.3), 0.3),
    ],
)
@pytest.mark.slow
def test_a_root_on_a_large_grid_takes_ever_finer_series(text, f, root):
    block = qaa.polyeval(15, text, epsilon=1e-4)
    assert "finer cells" in block.details[0]
    assert qaa.resources(block).cx < 1500
    near = round(root * 2**15) + np.array([s * 3**k for k in range(9) for s in (-1, 0, 1)])
    assert error(block, f, (0, 1), near) <= 1e-4
    assert error(block - 1, lambda x: f(x) - 1, (0, 1), near[:6]) <= 1e-4


@pytest.mark.slow
def test_a_narrow_feature_between_the_samples_of_a_large_grid_is_kept():
    block = qaa.polyeval(40, "x + (x > 0.3) * (x < 0.3 + 1e-9)", epsilon=1e-3)
    assert "bounded between them" in block.details[1]
    points = round(0.3 * 2**40) + np.array([-2, -1, 0, 1, 2, 500, 1099, 1100, 1101, 5000])
    assert error(block, lambda x: x + (x > 0.3) * (x < 0.3 + 1e-9), (0, 1), points) <= 1e-3


def test_more_bits_than_a_double_has():
    block = qaa.polyeval(70, "cos(3*x)", epsilon=1e-4)
    assert error(block, lambda x: np.cos(3 * x), (0, 1), [0, 2**69 + 1, 2**70 // 3, -1]) <= 1e-4


@pytest.mark.parametrize(
    "interpolation, curve",
    [
        ("linear", lambda x, y: lambda at: np.interp(at, x, y)),
        ("cubic", CubicSpline),
        ("pchip", PchipInterpolator),
    ],
)
def test_samples(interpolation, curve):
    x, y = [1, 1.5, 3, 3.2, 5], [0, 2, -1, 0.5, 0.4]
    block = qaa.polyeval(7, samples=(x, y), interpolation=interpolation, epsilon=1e-4)
    assert error(block, curve(x, y), (1, 5)) <= 1e-4
    with pytest.raises(qaa.QaaError, match="does not cover"):
        qaa.polyeval(7, samples=(x, y), domain=(0, 5))


@pytest.mark.parametrize("f", [np.cos, math.erf, lambda x: x if x < 0.7 else -1.0, lambda x: 2])
def test_a_callable_is_copied_into_the_file(f):
    block = qaa.polyeval(9, f, domain=(-1, 2))
    assert error(block, np.vectorize(f, otypes=[float]), (-1, 2)) <= 1e-6
    assert qaa.simulate(qaa.to_qasm(block)).passed


def test_an_epsilon_as_large_as_the_function_is_tightened():
    block = qaa.polyeval(6, "1e-9 * sin(3*x)")
    assert block.epsilon <= 1e-10
    assert error(block, lambda x: 1e-9 * np.sin(3 * x), (0, 1)) <= block.epsilon


@pytest.mark.parametrize(
    "function, domain, message",
    [
        ("1/x", (-1, 1), "pole or overflows at x = 0"),
        ("1/(x - 0.3)", (0, 1), "pole at x = 0.3"),
        ("1/(x^2 - 0.6*x + 0.09)", (0, 1), "pole at x = 0.3"),
        ("x + 1e-9/(x - 0.3)", (0, 1), "pole at x = 0.3"),
        ("log(abs(x - 0.3))", (0, 1), "pole at x = 0.3"),
        ("tan(x)", (0, 3), "pole at x = 1.5708"),
        ("sqrt(x)", (-1, 1), "undefined at x = -1"),
        ("x - x", (0, 1), "0 on the whole grid"),
        ("x", (1, 1), "A < B"),
        ("x", (0, math.nan), "finite"),
        ("1e9 + x", (0, 1), "out of reach"),
    ],
)
def test_refusals(function, domain, message):
    with pytest.raises(qaa.QaaError, match=re.escape(message)):
        qaa.polyeval(6, function, domain=domain)


@pytest.mark.parametrize(
    "text",
    [
        "sin(x - 0.3)/(x - 0.3)",
        "1/(1 - x)",
        "1/(1e-4 + (x - 0.3)^2)",
        "1/(1 + exp(-2000*(x - 0.3)))",
    ],
)
def test_what_only_looks_like_a_pole_is_taken(text):
    assert qaa.simulate(qaa.polyeval(5, text, epsilon=1e-3)).passed
