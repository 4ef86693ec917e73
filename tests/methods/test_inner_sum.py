import random

import numpy as np
import pytest

import qaa_cli as qaa
from qaa_cli.api.choices import DIALECTS
from qaa_cli.problems.functions.sampled import SampledFunction
from tests import reference

GRIDS = {"left": (0, 0), "closed": (0, 1), "midpoint": (0.5, 0)}


def build(n, text, **options):
    return qaa.polyeval(n, text, method="inner-sum", **options)


def points(n, domain=None, grid="left"):
    """Each variable at each basis state."""
    shift, fewer = GRIDS[grid]
    axes = [
        lower + (upper - lower) * ((np.arange(2**bits) + shift) / (2**bits - fewer))
        for bits, (lower, upper) in zip(n, domain or [(0, 1)] * len(n), strict=True)
    ]
    return [each.ravel(order="F") for each in np.meshgrid(*axes, indexing="ij")]


def assert_holds(block, target, dialect="qasm3"):
    text, rng = qaa.to_qasm(block, dialect=dialect), random.Random(0)
    held = reference.block(text, reference.branch(text, lambda: rng.getrandbits(1)))
    expected = np.diag(target) if held.ndim == 2 else target
    assert abs(held - expected).max() <= reference.header_of(text)["epsilon"]


@pytest.fixture(params=[pytest.param("every point", marks=pytest.mark.slow), "bounds"])
def proof(request, monkeypatch):
    """Small grids can be made to take the way of large ones, so that all points can be checked."""
    if request.param == "bounds":
        monkeypatch.setattr(SampledFunction, "is_small", False)
    return request.param


WRITTEN = {
    "max(x + y - 1, 0)": lambda x, y: np.maximum(x + y - 1, 0),
    "(x - y)^2": lambda x, y: (x - y) ** 2,
    "abs(x - y)": lambda x, y: abs(x - y),
    "x > y": lambda x, y: x > y,
    "x >= y": lambda x, y: x >= y,
    "x == y": lambda x, y: x == y,
    "(x + y)/3 > 0.25": lambda x, y: (x + y) / 3 > 0.25,
    "x^2 < 1 - y^2": lambda x, y: x**2 < 1 - y**2,
    "max(x, y)": np.maximum,
    "max(min(x, 2*y) - 0.3, 0)": lambda x, y: np.maximum(np.minimum(x, 2 * y) - 0.3, 0),
    "where(x + y > 1, x + y, 0)": lambda x, y: np.where(x + y > 1, x + y, 0),
    "where(x < y, 2*y - 2*x, -1)": lambda x, y: np.where(x < y, 2 * y - 2 * x, -1),
    "sin(2*x - 3*y)": lambda x, y: np.sin(2 * x - 3 * y),
    "sin(x + y) + x + y": lambda x, y: np.sin(x + y) + x + y,
    "hypot(x, y)": np.hypot,
    "normal(x, y, 0.5)": lambda x, y: np.exp(-2 * (x - y) ** 2) / np.sqrt(np.pi / 2),
    "exp(i*(x - y)^2)": lambda x, y: np.exp(1j * (x - y) ** 2),
    "1/(x + y + i)": lambda x, y: 1 / (x + y + 1j),
}


@pytest.mark.parametrize("text", WRITTEN)
def test_the_sum_is_found_however_it_is_written(text, proof):
    domain = [(0, 1), (-0.5, 1.5)]
    assert_holds(build((2, 3), text, domain=domain), WRITTEN[text](*points((2, 3), domain)))


TERMS = {"{}": lambda x: x, "{}^2": np.square, "exp({})": np.exp, "abs({})": abs}
OUTER = {
    "max({} - 0.2, 0) + 1": lambda s: np.maximum(s - 0.2, 0) + 1,
    "cos({})": np.cos,
    "2 - ({} > 0.31234)": lambda s: 2 - (s > 0.31234),
    "exp(i*({}))": lambda s: np.exp(1j * s),
    "1/(1 + ({})^2)": lambda s: 1 / (1 + s**2),
}


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_random_sums_are_right_in_every_dialect(dialect, proof):
    rng = random.Random(dialect + proof)
    for turn in range(3):
        n = rng.choice([(2, 3), (3, 1), (1, 2, 2)])
        domain = [(low := rng.choice([0, -1, 0.3]), low + rng.choice([1, 2, 0.7])) for _ in n]
        grid, terms = rng.choice(list(GRIDS)), rng.choices(list(TERMS), k=len(n))
        weights = rng.choices([1, -2, 0.35, -0.1, np.pi / 3, -(0.5**0.5)], k=len(n))
        outer = rng.choice([g for g in OUTER if proof != "bounds" or ">" not in g])
        parts = list(zip(weights, terms, "xyz", points(n, domain, grid), strict=False))
        text = outer.format(" + ".join(f"{w}*{term.format(x)}" for w, term, x, _ in parts))
        options = {"domain": domain, "grid": grid, "epsilon": 1e-2, "state": turn == 2}
        options |= {"uncompute": "measure", "minimize": "t"} if turn == 1 and ">" in outer else {}
        print(text, n, options)
        target = OUTER[outer](sum(w * TERMS[term](x) for w, term, _, x in parts))
        assert_holds(build(n, text, **options), target, dialect)


@pytest.mark.parametrize("epsilon", [1e-1, 1e-2])
def test_the_rounding_of_irrational_weights_counts(epsilon, proof):
    x, y = points((3, 2))
    block = build((3, 2), "abs(pi*x - sqrt(2)*y - 1)", epsilon=epsilon)
    assert_holds(block, abs(np.pi * x - np.sqrt(2) * y - 1))
    assert block.error_used <= epsilon


def test_a_jump_that_the_last_digit_decides_is_refused(proof):
    x, y = points((4, 4))
    on_jump = np.isclose(0.1 * x + 0.3 * y, 0.15)
    assert len(set((0.1 * x + 0.3 * y > 0.15)[on_jump])) == 2
    with pytest.raises(qaa.QaaError, match="may lie on a jump"):
        build((4, 4), "0.1*x + 0.3*y > 0.15")


def test_a_narrow_pulse_on_a_large_grid_is_not_rounded_away():
    text = qaa.to_qasm(build((11, 11), "1 + (x + y == 1001/2048)", epsilon=1e-2))
    inputs = [500 + (y << 11) for y in (500, 501, 502)]
    held = [column[k] for k, column in zip(inputs, reference.columns(text, inputs), strict=True)]
    assert held == pytest.approx([1, 2, 1], abs=1e-2)


@pytest.mark.parametrize("text", ["abs(x*y - 0.5)", "abs(x + y) * abs(x - y)", "sin(x + y) * x"])
def test_other_functions_are_refused(text):
    with pytest.raises(qaa.QaaError, match="not written as one of a sum"):
        build((3, 3), text)


def test_a_density_is_amplified(proof):
    x, y = points((2, 2))
    block = build((2, 2), "abs(x - 2*y)", density=True, amplify=True, epsilon=1e-3)
    assert block.success_probability > 0.999
    assert_holds(block, np.sqrt(abs(x - 2 * y) / abs(x - 2 * y).sum()))


def test_a_limit_on_qubits_takes_one_register():
    x, y = points((3, 3))
    narrow = build((3, 3), "x^2 + y^2 < 0.7", max_qubits=22)
    assert narrow.num_qubits <= 22 < build((3, 3), "x^2 + y^2 < 0.7").num_qubits
    assert_holds(narrow, x**2 + y**2 < 0.7)


def test_measuring_halves_the_t_gates():
    x, y = points((3, 3))
    measuring = build((3, 3), "x > y", minimize="t", uncompute="measure")
    assert_holds(measuring, x > y)
    assert 2 * measuring.t_estimate == build((3, 3), "x > y", minimize="t").t_estimate


def on_inputs(block, n, indices):
    """The diagonal entries at these rows of indices."""
    inputs = [sum(int(k) << sum(n[:axis]) for axis, k in enumerate(row)) for row in indices]
    found = reference.columns(qaa.to_qasm(block), inputs)
    return [column.get(k, 0) for k, column in zip(inputs, found, strict=True)]


@pytest.mark.slow
@pytest.mark.parametrize(("n", "grid"), [((30, 30), "midpoint"), ((11, 11), "closed")])
def test_ties_on_a_large_grid_are_exact(n, grid):
    xs = np.random.default_rng(0).integers(1, 2 ** n[0] - 1, 8)
    indices = [(x, x + step) for x in xs for step in (-1, 0, 1)]
    assert on_inputs(build(n, "y >= x", grid=grid), n, indices) == pytest.approx([0, 1, 1] * 8)


@pytest.mark.slow
def test_the_coulomb_potential_on_24_bits():
    n, rng = (8, 8, 8), np.random.default_rng(0)
    block = qaa.polyeval(n, "1/sqrt(x^2 + y^2 + z^2)", domain=(-1, 1), grid="midpoint")
    indices = np.vstack([128 + rng.integers(-far, far, (3, 3)) for far in (1, 4, 16, 128)])
    distances = np.linalg.norm((indices + 0.5) / 128 - 1, axis=1)
    assert on_inputs(block, n, indices) == pytest.approx(1 / distances, abs=1e-6, rel=0)
    assert block.cost.cx <= 2790


def basket(assets):
    weights = [0.3, 0.25, 0.2, 0.15, 0.1, 0.35, 0.05, 0.4][:assets]
    prices = " + ".join(f"{weight}*x{i}" for i, weight in enumerate(weights, 1))
    return f"max({prices} - {sum(weights) / 2}, 0)"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "text", "cx", "over_eta"),
    [
        ((7, 7), "max(x + y - 1, 0)", 146, 150),
        ((7, 7), "x^2 + y^2 < 1", 855, 855),
        ((4,) * 5, basket(5), 506, 620),
        ((4,) * 8, basket(8), 771, 980),
    ],
)
def test_auto_takes_it_at_these_costs(n, text, cx, over_eta):
    block = qaa.polyeval(n, text)
    assert (block.method, block.cost.cx) == ("inner-sum", cx)
    assert cx / (block.scale * block.problem.norm) <= over_eta * (1 + 1e-9)


@pytest.mark.slow
def test_the_mean_of_a_basket_over_a_million_scenarios():
    n, x = (4,) * 5, points((4,) * 5)
    prices = qaa.polyeval(n, "exp(x1 - x2 + 2*x5)", density=True)
    found = qaa.estimate(prices, observable=build(n, basket(5)), precision=1e-4, confidence=0.999)
    payoff = np.maximum(np.dot([0.3, 0.25, 0.2, 0.15, 0.1], x) - 0.5, 0)
    mean = np.average(payoff, weights=np.exp(x[0] - x[1] + 2 * x[4]))
    assert found.estimate == pytest.approx(mean, abs=1e-4)
