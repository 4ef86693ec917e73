import math
import re

import numpy as np
import pytest
import reference
from scipy import special, stats
from shell import ok
from shell import qaa as run

import qaa_cli as qaa

POINTS = {
    "left": lambda a, b, size: np.linspace(a, b, size, endpoint=False),
    "closed": np.linspace,
    "midpoint": lambda a, b, size: np.linspace(a, b, 2 * size + 1)[1::2],
}


def values_on(f, bits, domains, grid="left"):
    """f on every basis state, with the first variable fastest."""
    axes = [POINTS[grid](*ends, 2**n) for n, ends in zip(bits, domains, strict=True)]
    return f(*np.meshgrid(*axes, indexing="ij")).ravel(order="F")


def error(text, expected):
    held = reference.block(text)
    return abs(held - (expected if held.ndim == 1 else np.diag(expected))).max()


def check(block, expected, epsilon):
    text = qaa.to_qasm(block)
    assert block.epsilon == pytest.approx(epsilon)
    assert error(text, expected) <= epsilon
    assert qaa.simulate(text).passed


@pytest.mark.parametrize(
    "grid, method",
    [("closed", "paper"), *((grid, method) for grid in POINTS for method in ("fourier", "table"))],
)
def test_grids(grid, method):
    block = qaa.polyeval(4, "exp(x)", domain=(-1, 0.3), grid=grid, method=method, epsilon=1e-2)
    check(block, values_on(np.exp, [4], [(-1, 0.3)], grid), 1e-2)


@pytest.mark.parametrize(
    "text, domain, grid, f",
    [
        ("sin(x)/x", (-8, 8), "left", lambda x: np.sinc(x / np.pi)),
        ("x*log(x)", (0, 2), "left", lambda x: special.xlogy(x, x)),
        ("lognormal(x, 0.1, 0.5)", (0, 4), "left", stats.lognorm(0.5, scale=math.exp(0.1)).pdf),
        ("exp(-log(x)^2/2)/(x*sqrt(tau))", (0, 4), "left", stats.lognorm(1).pdf),
        ("where(x == 0, 0, 1/x)", (-4, 4), "left", lambda x: x / np.maximum(x * x, 1e-9)),
        ("np.i0(8*math.sqrt(1 - x**2))/i0(8)", (-1, 1), "closed", lambda x: np.kaiser(32, 8)),
        ("ndtri(x)", (0, 1), "midpoint", stats.norm.ppf),
    ],
)
@pytest.mark.parametrize("state", [False, True])
def test_functions_that_need_care_at_a_point(text, domain, grid, f, state):
    block = qaa.polyeval(5, text, domain=domain, grid=grid, state=state, epsilon=1e-4)
    check(block, values_on(f, [5], [domain], grid), 1e-4)


@pytest.mark.parametrize("function", [lambda x: np.sin(x) / x, lambda x: math.sin(x) / x])
def test_a_callable_takes_its_limit_too(function):
    block = qaa.polyeval(4, function, domain=(-4, 4))
    check(block, values_on(lambda x: np.sinc(x / np.pi), [4], [(-4, 4)]), 1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_random_functions_of_several_variables(seed):
    rng = np.random.default_rng(seed)
    bits = rng.integers(1, 4, size=2 + seed % 2).tolist()
    domains = [(-rng.uniform(0, 2), rng.uniform(0.5, 2)) for _ in bits]
    a, b = rng.uniform(-2, 2, size=2).tolist()
    unit, grid = [1, 1j][seed % 3 == 0], list(POINTS)[seed // 2]

    def f(x, y, z=0.0):
        return np.exp(unit * a * x * y) - b * abs(x - y) + z

    text = f"exp({unit}*{a}*x*y) - {b}*abs(x - y)" + " + z" * (len(bits) == 3)
    options = {"domain": domains, "grid": grid, "state": seed % 5 < 2, "epsilon": 1e-4}
    for function in (text, f):
        check(qaa.polyeval(bits, function, **options), values_on(f, bits, domains, grid), 1e-4)


def test_the_copy_of_a_callable_follows_kinks_and_narrow_peaks():
    def f(x, y):
        return np.maximum(x, y * y) + np.exp(-((x - 0.25) ** 2 + (y - 0.5) ** 2) / 1e-6)

    problem = qaa.polyeval.__wrapped__((8, 7), f, state=True).problem
    assert abs(problem.vector() - values_on(f, [8, 7], [(0, 1)] * 2)).max() < 1e-8


COMPLEX = {
    "exp(-x^2 + 40j*x)": lambda x: np.exp(-(x**2) + 40j * x),
    "x*exp(-x^2/2) * exp(i*(1 - 3*x + 2*x^2))": lambda x: (
        x * np.exp(-(x**2) / 2 + 1j * (1 - 3 * x + 2 * x**2))
    ),
    "(2 - i)*tanh(x)": lambda x: (2 - 1j) * np.tanh(x),
    "1/(x + 2i)": lambda x: 1 / (x + 2j),
    "exp(25*i*x)/(x - 3 + i)": lambda x: np.exp(25j * x) / (x - 3 + 1j),
}


@pytest.mark.parametrize("text", COMPLEX)
@pytest.mark.parametrize("method", ["fourier", "table"])
def test_complex_operators(text, method):
    block = qaa.polyeval(6, text, domain=(-2, 2), method=method, epsilon=1e-4)
    expected = values_on(COMPLEX[text], [6], [(-2, 2)])
    check(block, expected, 1e-4)
    check(block.adjoint(), expected.conj(), 1e-4)


@pytest.mark.parametrize("text, most", list(zip(COMPLEX, [130, 400, 130, 300, 300], strict=True)))
def test_a_wide_complex_operator_is_cheap_and_right(text, most):
    block = qaa.polyeval(15, text, domain=(-2, 2), epsilon=1e-3)
    assert block.cost.cx / math.sqrt(block.success_probability) <= most
    inputs = np.random.default_rng(0).integers(2**15, size=4).tolist()
    for k, column in zip(inputs, reference.columns(qaa.to_qasm(block), inputs), strict=True):
        assert column[k] == pytest.approx(COMPLEX[text](4 * k / 2**15 - 2), abs=1e-3)


@pytest.mark.parametrize("text", ["exp(-x^2 + 40j*x)", "1/(x + 2i)"])
def test_a_complex_state_can_be_amplified(text):
    options = {"domain": (-2, 2), "state": True, "amplify": True, "epsilon": 1e-3}
    block = qaa.polyeval(4, text, method="fourier", **options)
    assert block.success_probability > 0.99
    check(block, values_on(COMPLEX[text], [4], [(-2, 2)]), 1e-3)


def test_complex_coefficients_and_samples():
    x = POINTS["left"](0, 1, 8)
    check(qaa.polyeval(3, coeffs=[1, 2j]), 1 + 2j * x, 1e-6)
    check(qaa.polyeval(3, samples=([0, 1], [1, 1 + 2j]), interpolation="pchip"), 1 + 2j * x, 1e-6)


@pytest.mark.parametrize("method", ["auto", "fourier", "table"])
@pytest.mark.parametrize("amplify", [False, True])
@pytest.mark.parametrize("function", ["700*normal(x, 1, 0.7)", stats.norm(1, 0.7).pdf])
def test_a_density_is_the_state_of_its_normalised_roots(method, amplify, function):
    options = {"domain": (-3, 4), "method": method, "amplify": amplify, "epsilon": 1e-3}
    text = qaa.to_qasm(qaa.polyeval(5, function, density=True, **options))
    p = values_on(stats.norm(1, 0.7).pdf, [5], [(-3, 4)])
    length = np.linalg.norm(reference.block(text) - np.sqrt(p / p.sum()))
    assert length <= reference.header_of(text)["epsilon"] <= 1e-3
    assert reference.header_of(text)["problem"]["kind"] == "density"
    assert qaa.simulate(text).passed


@pytest.mark.parametrize("size", [1e-20, 1e12])
@pytest.mark.parametrize("as_text", [False, True])
def test_a_relative_epsilon_follows_the_largest_value(size, as_text):
    function = f"{size}*cos(x)" if as_text else lambda x: size * np.cos(x)
    block = qaa.polyeval(4, function, epsilon=1e-3, relative=True)
    assert block.epsilon == pytest.approx(1e-3 * size, abs=0)
    assert error(qaa.to_qasm(block), size * values_on(np.cos, [4], [(0, 1)])) <= 1e-3 * size


@pytest.mark.parametrize(
    "flags, second",
    [
        ("--domain -4,4", (-4, 4)),
        ("--domain=-4,max(1,4)", (-4, 4)),
        ("--domain -4 4 --domain 1,2", (1, 2)),
    ],
)
def test_domains_in_the_shell(flags, second):
    text = ok(f"polyeval -n 2,3 --function x+10*y {flags} --grid closed").out
    assert (
        error(text, values_on(lambda x, y: x + 10 * y, [2, 3], [(-4, 4), second], "closed")) < 1e-6
    )
    assert ok(re.search("Made by: qaa (.*)", text)[1]).out == text


@pytest.mark.parametrize(
    "line, message",
    [
        ("-n 3,x --function x", "one for each variable as in 8,6"),
        ("-n 3 --function x --domain 0 1 --domain 0 2", "2 domains, and -n gives 1 variable;"),
        ("-n 3,3 --coeffs 1,2", "a function of x alone"),
        ("-n 3 --function x-0.2 --density", "is -0.2 at x = 0"),
        ("-n 3 --function exp(i*x) --density", "must be real"),
        ("-n 12,12 --function x*y --method table", "the limit is 1,048,576"),
    ],
)
def test_refusals(line, message):
    result = run(f"polyeval {line}")
    assert result.status == 2
    assert message in result.err


@pytest.mark.parametrize(
    "function, message",
    [(lambda x: x, "one argument for each axis"), (lambda x, y: 1 / (x - y), "x = 0, y = 0")],
)
def test_bad_callables(function, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.polyeval((2, 2), function)
