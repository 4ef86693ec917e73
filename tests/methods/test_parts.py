"""Products and sums of several variables, judged by their text against NumPy."""

import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.expressions.evaluation import evaluate
from qaa_cli.expressions.parser import parse
from qaa_cli.expressions.structure import split, variables_of
from tests import reference

EIGHT = [f"x{i}" for i in range(1, 9)]


def on_grid(function, n, domain=(0, 1)):
    axes = [np.linspace(*domain, 2**bits, endpoint=False) for bits in n]
    values = function(*np.meshgrid(*axes, indexing="ij"))
    return np.broadcast_to(values, [2**bits for bits in n]).ravel(order="F")


def held(block):
    return reference.block(qaa.to_qasm(block))


@pytest.mark.parametrize(
    ("text", "terms", "factors"),
    [
        ("exp(x + y - 1)", 1, 3),
        ("-(x*y)/2", 1, 4),
        ("sqrt((x - 3)*(y - 4))", 1, 2),
        ("(x*y)^-2", 1, 2),
        ("2^(x - 2*y)", 1, 2),
        ("log((x - 3)/(y - 4))", 2, 1),
        ("(x + y + 1)^3", 6, 3),
        ("cos(x - 2*y)", 2, 1),
        ("sin(x + y)", 2, 1),
        ("x > 1 and y < 1.5", 1, 2),
        ("where(x > 1, y, 0)", 1, 2),
        ("(-2)^floor(x + y)", 1, 1),
        ("sqrt(-i*x*(i*y - 1))", 1, 1),
    ],
)
def test_a_split_is_an_identity(text, terms, factors):
    point = np.random.default_rng(0).uniform(0.5, 2, (2, 50))
    parts, whole = split(parse(text), multiply_out=True), evaluate(parse(text), point)
    assert (len(parts.terms), len(parts.factors)) == (terms, factors)
    assert np.allclose(sum(evaluate(term, point) for term in parts.terms), whole)
    product = np.prod(np.broadcast_arrays(*(evaluate(f, point) for f in parts.factors)), axis=0)
    assert np.allclose(product, whole)


@pytest.mark.parametrize(
    ("text", "domain", "function"),
    [
        ("where(x > 0, y*sin(x)/x, 0)", (0, 1), lambda x, y: (x > 0) * y * np.sinc(x / np.pi)),
        ("where(x != 0, x*y/x, 0)", (-1, 1), lambda x, y: (x != 0) * y),
        ("(x*y)^(0.5 + 0j)", (-1, 2), lambda x, y: np.sqrt(x * y + 0j)),
        ("(x*y)^i", (-1, 2), lambda x, y: (x * y + 0j) ** 1j),
    ],
)
def test_factors_keep_a_chosen_zero_and_a_complex_branch(text, domain, function):
    block = qaa.polyeval((2, 2), text, domain=domain)
    assert abs(held(block) - np.diag(on_grid(function, (2, 2), domain))).max() <= 1e-6


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("(x + y + 1e13) - 1e13", lambda x, y: (x + y + 1e13) - 1e13),
        ("exp(i*(1e13 + x + y))", lambda x, y: np.exp(1j * (1e13 + x + y))),
        ("exp(-900*x - 900*y) and 1", lambda x, y: np.exp(-900 * x - 900 * y) != 0),
    ],
)
def test_parts_that_round_unlike_the_whole_are_not_used(text, function):
    block = qaa.polyeval((3, 3), text, domain=(0, 0.7))
    assert abs(held(block) - np.diag(on_grid(function, (3, 3), (0, 0.7)))).max() <= 1e-6


def test_numbered_variables_start_with_x_y_and_z():
    assert parse("x1 + x2*x3") == parse("x + y*z")
    assert variables_of(parse("x8 - x4")) == {3, 7}
    with pytest.raises(qaa.QaaError, match="x1 to x8"):
        parse("x9")
    with pytest.raises(qaa.QaaError, match="needs 5 numbers"):
        qaa.polyeval((2, 2), "x5")


@pytest.mark.parametrize(
    ("n", "given", "function"),
    [
        ((2, 3), "-x*y/2", lambda x, y: -x * y / 2),
        ((2, 2), "exp((1 + 3i)*x - 2*y)", lambda x, y: np.exp((1 + 3j) * x - 2 * y)),
        ((2, 2), "(x + i*y)^2", lambda x, y: (x + 1j * y) ** 2),
        ((3, 2), "abs(x) - y + 0.3i", lambda x, y: abs(x) - y + 0.3j),
        ((2, 1, 1), "x*(x - y)^2*(y + z)", lambda x, y, z: x * (x - y) ** 2 * (y + z)),
        ((1, 3, 1), "sin(4*y)", lambda x, y, z: np.sin(4 * y)),
        ((1, 2, 2), "max(x, z)*y", lambda x, y, z: np.maximum(x, z) * y),
        ((1, 1, 1, 2), "x1*x4 - x2*x3", lambda a, b, c, d: a * d - b * c),
        ((2, 2), None, lambda x, y: np.cos(3 * x) * (y + 1j)),
        ((2, 2), None, lambda x, y: np.cos(3 * x) - y),
        ((2, 2), None, lambda x, y: x * y + x - 2),
    ],
)
def test_an_operator_is_its_function(n, given, function):
    block = qaa.polyeval(n, given or function, domain=(-1, 2), method="parts")
    assert abs(held(block) - np.diag(on_grid(function, n, (-1, 2)))).max() <= 1e-6


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 13))]
)
def test_random_products_and_sums_keep_their_promise(seed):
    rng = np.random.default_rng(seed)
    forms = {"{}": lambda t: t, "exp({})": np.exp, "cos(5*{})": lambda t: np.cos(5 * t)}
    forms |= {"({} - 0.3)^2": lambda t: (t - 0.3) ** 2, "exp(2i*{})": lambda t: np.exp(2j * t)}
    first, second = rng.choice(list(forms), 2)
    a, b, c = rng.normal(size=3).round(2).tolist()
    sign, epsilon = "*+"[seed % 2], 10.0 ** -rng.integers(2, 7)
    text = f"{a}*{first.format('x')} {sign} ({b}*{second.format('y')} + {c})"
    operation = np.multiply if sign == "*" else np.add
    target = on_grid(lambda x, y: operation(a * forms[first](x), b * forms[second](y) + c), (3, 2))
    operator = qaa.polyeval((3, 2), text, method="parts", epsilon=epsilon)
    assert abs(held(operator) - np.diag(target)).max() <= operator.used_epsilon + 1e-12
    assert operator.used_epsilon <= epsilon
    state = qaa.polyeval((3, 2), text, method="parts", epsilon=epsilon, state=True, amplify=True)
    assert abs(held(state) - target).max() <= epsilon
    assert state.success_probability > 0.99


def test_a_density_is_a_product_of_densities():
    block = qaa.polyeval((3, 1, 2), "5*(x - 2)*(z - 3)", density=True, method="parts")
    p = on_grid(lambda x, y, z: (x - 2) * (z - 3), (3, 1, 2))
    assert np.linalg.norm(held(block) - np.sqrt(p / p.sum())) <= 1e-6
    with pytest.raises(qaa.QaaError, match="not negative"):
        qaa.polyeval((12, 12), "(x + 1)*(y - 0.001)", density=True)


def test_a_controlled_sum_is_the_identity_when_off():
    from qiskit.quantum_info import Operator

    block = qaa.polyeval((1, 2), "x - 2*y + 0.4", method="parts")
    matrix = Operator(block.to_circuit(controlled=True)).data[:16, :16]
    assert np.allclose(matrix[::2, ::2], np.eye(8))
    target = on_grid(lambda x, y: x - 2 * y + 0.4, (1, 2))
    assert np.allclose(matrix[1::2, 1::2], block.scale * np.diag(target))


@pytest.mark.parametrize(
    ("n", "text", "cx"),
    [((8, 8), "x*y", 58), ((8, 8, 8), "x + y + z", 103), ((8, 8), "exp(x + y)", 16)],
)
def test_counts(n, text, cx):
    block = qaa.polyeval(n, text, method="parts")
    assert (block.cost.cx, block.success_probability) == (cx, pytest.approx(1))


@pytest.mark.slow
def test_the_length_of_a_wide_state_is_exact():
    x = np.arange(64) / 64
    product = qaa.polyeval((6,) * 8, "*".join(EIGHT), state=True, epsilon=1e-3)
    assert product.problem.norm == pytest.approx(np.linalg.norm(x) ** 8, rel=1e-12)
    total = qaa.polyeval((6,) * 8, "+".join(EIGHT), state=True, method="parts")
    squares = 2.0**48 * ((8 * x.mean()) ** 2 + 8 * x.var())
    assert total.problem.norm**2 == pytest.approx(squares, rel=1e-12)


@pytest.mark.slow
def test_a_phase_is_amplified_factor_by_factor():
    block = qaa.polyeval((3, 3), "2*exp(i*(sin(3*x) + y^3))", amplify=True, method="parts")
    target = on_grid(lambda x, y: 2 * np.exp(1j * (np.sin(3 * x) + y**3)), (3, 3))
    assert abs(held(block) - np.diag(target)).max() <= 1e-6
    assert block.scale == pytest.approx(0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "text", "mutant"),
    [
        ((8, 8, 8), "x + y + z", "x + y + z*(1 - 1e-4)"),
        ((12, 12), "x*y", "x*y*(1 - 0.01*(abs(x - 0.3) < 2e-4))"),
        ((6,) * 4, "x*y*z*x4", "x*y*z*x4*(1 - 0.01*(abs(x4 - 0.3) < 5e-3))"),
    ],
)
def test_a_wide_file_passes_and_fails_for_another_function(n, text, mutant):
    written = qaa.to_qasm(qaa.polyeval(n, text, method="parts"))
    assert qaa.simulate(written).passed
    problem = {**reference.header_of(written)["problem"], "function": mutant}
    assert not qaa.simulate(reference.with_header(written, problem=problem)).passed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "function"),
    [("2 + x*y", lambda x, y: 2 + x * y), ("exp(-x - 3*y)", lambda x, y: np.exp(-x - 3 * y))],
)
def test_a_diagonal_on_a_grid_costs_what_its_parts_do(text, function):
    block = qaa.toeplitz(n=(4, 4), diagonals=[[-1, 2, 0], [0, text, -0.5]], apply="x")
    assert block.cost.cx < 400
    places = np.arange(1, 17) / 17
    target = np.diag(2 + function(*np.meshgrid(places, places)).ravel())
    target -= np.kron(np.eye(16), np.eye(16, k=-1)) + np.kron(np.eye(16, k=1), np.eye(16)) / 2
    written, inputs = qaa.to_qasm(block), [0, 37, 142, 255]
    for index, column in zip(inputs, reference.columns(written, inputs), strict=True):
        assert abs([column.get(row, 0) for row in range(256)] - target[:, index]).max() <= 1e-5
