"""Functions of several variables of low rank, through the emitted text against NumPy."""

import numpy as np
import pytest
from reference import block as matrix_of
from reference import columns
from scipy.sparse import diags_array

import qaa_cli as qaa

RADIAL = "1/sqrt(x^2+y^2+0.1)"


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def radial(x, y):
    return 1 / np.sqrt(x**2 + y**2 + 0.1)


def on_square(function, n, epsilon, **options):
    domain = [(-1, 1)] * len(n)
    return qaa.polyeval(n, function, domain=domain, epsilon=epsilon, **options)


def worst_error(block, truth, n, shift=0.0, count=12):
    """On the first, the last, the middle and some random basis states."""
    rng = np.random.default_rng(0)
    points = [[0] * len(n), [2**b - 1 for b in n], [2 ** (b - 1) for b in n]]
    points += [[int(rng.integers(2**b, dtype=np.uint64)) for b in n] for _ in range(count - 3)]
    offsets = np.cumsum([0, *n[:-1]]).tolist()
    states = [
        sum(k << offset for k, offset in zip(point, offsets, strict=True)) for point in points
    ]
    errors = []
    for point, state, column in zip(
        points, states, columns(qaa.to_qasm(block), states), strict=True
    ):
        value = truth(*(2 * (k + shift) / 2**b - 1 for k, b in zip(point, n, strict=True)))
        errors += [abs(column.pop(state, 0) - value), *map(abs, column.values())]
    return max(errors)


@pytest.mark.parametrize(
    ("function", "truth", "n"),
    [
        ("sin(x*y)", lambda x, y: np.sin(x * y), (7, 9)),
        slow("-exp(-x*y)/(3+x^2*y)", lambda x, y: -np.exp(-x * y) / (3 + x**2 * y), (8, 7)),
        slow("sin(x*y)", lambda x, y: np.sin(x * y), (40, 60)),
        slow("exp(1i*x*y)/(3+y)", lambda x, y: np.exp(1j * x * y) / (3 + y), (7, 7)),
        ("abs(x-0.3)*y+cos(x*y)", lambda x, y: abs(x - 0.3) * y + np.cos(x * y), (3, 10)),
        ("cos(x*y)+z*x", lambda x, y, z: np.cos(x * y) + z * x, (6, 2, 6)),
        ("cos(x*z)", lambda x, y, z: np.cos(x * z), (6, 4, 1)),
        (None, lambda x, y: np.cos(x * y + x), (7, 7)),
    ],
)
def test_series_hold_the_function(function, truth, n):
    block = on_square(function or truth, n, 1e-4, method="lowrank")
    assert worst_error(block, truth, n) <= 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_random_functions_on_either_grid(seed):
    rng = np.random.default_rng(seed)
    a, b, c = rng.normal(size=3)
    n = rng.integers(1, 8, size=2).tolist()
    size = 10.0 ** rng.integers(-3, 3) * (1j if seed % 3 else -1)

    def truth(x, y):
        return size * (np.sin(a * x * y + b * y * (seed % 2)) + c * x * y)

    grid, shift = [("left", 0.0), ("midpoint", 0.5)][seed // 3]
    block = on_square(truth, n, 1e-4 * abs(size), method="lowrank", grid=grid)
    assert worst_error(block, truth, n, shift) <= 1e-4 * abs(size)


@pytest.mark.parametrize(
    ("function", "truth", "n", "epsilon"),
    [
        ("sin(x*y)", lambda x, y: np.sin(x * y), (5, 6), 2e-2),
        ("y*cos(x*y)-x*y^3", lambda x, y: y * np.cos(x * y) - x * y**3, (10, 9), 5e-2),
        slow("exp(0.5i*x*y)", lambda x, y: np.exp(0.5j * x * y), (6, 6), 5e-2),
        slow("exp(x*z/3)", lambda x, y, z: np.exp(x * z / 3), (6, 7, 6), 3e-2),
    ],
)
def test_coins_on_each_axis_hold_the_function(function, truth, n, epsilon):
    block = on_square(function, n, epsilon, method="bernstein", minimize="t")
    assert " by " in block.details[0]
    assert worst_error(block, truth, n, count=8) <= epsilon


@pytest.mark.slow
@pytest.mark.parametrize(("bits", "cx", "t", "qubits"), [(8, 217, 894, 135), (16, 295, 1148, 243)])
def test_the_cost_hardly_grows_with_the_grid(bits, cx, t, qubits):
    n = (bits, bits)
    series = on_square(RADIAL, n, 1e-4)
    assert (series.method, series.cost.cx) == ("lowrank", cx)
    assert series.success_probability > 0.85
    assert worst_error(series, radial, n, count=6) <= 1e-4
    coins = on_square(RADIAL, n, 1e-4, minimize="t")
    assert (coins.method, coins.t_estimate, coins.num_qubits) == ("bernstein", t, qubits)
    assert coins.success_probability > 0.8
    assert qaa.simulate(coins)


@pytest.mark.parametrize("unit", [1, 1j])
def test_a_rough_table_costs_its_rank_times_its_sides(unit):
    rng = np.random.default_rng(1)
    table = (rng.normal(size=(64, 3)) + unit * rng.normal(size=(64, 3))) @ rng.normal(size=(3, 32))

    def entry(x, y):
        return table[np.rint((x + 1) * 32).astype(int), np.rint((y + 1) * 16).astype(int)]

    block = on_square(entry, (6, 5), 1e-6, method="lowrank")
    assert block.details[0] == "ranks 3 by 3, in 3 columns by 3 columns"
    assert worst_error(block, entry, (6, 5), count=6) <= 1e-6


@pytest.mark.parametrize("method", ["lowrank", slow("bernstein")])
def test_a_narrow_peak_on_a_large_grid_is_not_lost(method):
    peak = "exp(-1e7*((x-0.3137)^2+(y-0.21)^2))"
    with pytest.raises(qaa.QaaError, match="meets this epsilon"):
        on_square(f"sin(x*y)+0.01*{peak}", (16, 16), 1e-3, method=method)


def test_the_summary_says_where_a_callable_is_only_sampled():
    block = on_square(lambda x, y: np.cos(x * y), (12, 12), 1e-3, method="lowrank")
    assert "only sampled" in block.details[-1]


def test_a_density_is_amplified_to_length_one():
    block = on_square("2+sin(x*y)", (3, 3), 1e-3, method="lowrank", density=True, amplify=True)
    x = np.arange(-4, 4) / 4
    weights = 2 + np.sin(np.outer(x, x)).ravel()
    assert block.success_probability > 0.999
    assert np.linalg.norm(matrix_of(qaa.to_qasm(block)) - np.sqrt(weights / weights.sum())) <= 1e-3


def test_it_works_under_a_control():
    block = on_square("sin(x*y)", (6, 6), 1e-3, method="lowrank")
    assert "waves by" in block.details[0]
    assert worst_error(2 - 1j * block, lambda x, y: 2 - 1j * np.sin(x * y), (6, 6)) <= 1e-3


@pytest.mark.slow
def test_a_diagonal_of_numbers_is_folded_into_a_table():
    rng = np.random.default_rng(0)
    entries = (rng.normal(size=(64, 2)) @ rng.normal(size=(2, 64))).ravel()
    block = qaa.matrix(diags_array(entries).tocsr(), epsilon=1e-4)
    assert block.cost.cx < 300
    rows = [0, 77, 2048, 4095]
    for row, column in zip(rows, columns(qaa.to_qasm(block), rows), strict=True):
        assert abs(column[row] - entries[row]) <= 1e-4 * abs(entries).max()
