"""Functions of several variables of low rank, through the emitted text against NumPy."""

import numpy as np
import pytest
from reference import columns

import qaa_cli as qaa

RADIAL = "1/sqrt(x^2+y^2+0.1)"


def radial(x, y):
    return 1 / np.sqrt(x**2 + y**2 + 0.1)


def on_square(function, n, epsilon, **options):
    domain = [(-1, 1)] * len(n)
    return qaa.polyeval(n, function, domain=domain, epsilon=epsilon, **options)


def worst_error(block, truth, n, shift=0.0, count=12):
    """On the first, the last, the middle and some random basis states."""
    rng = np.random.default_rng(0)
    points = [[0] * len(n), [2**b - 1 for b in n], [2 ** (b - 1) for b in n]]
    points += [[int(rng.integers(2**b)) for b in n] for _ in range(count - 3)]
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
        (RADIAL, radial, (8, 8)),
        ("sin(x*y)", lambda x, y: np.sin(x * y), (7, 9)),
        ("-exp(-x*y)/(3+x^2*y)", lambda x, y: -np.exp(-x * y) / (3 + x**2 * y), (8, 7)),
        ("exp(1i*x*y)/(3+y)", lambda x, y: np.exp(1j * x * y) / (3 + y), (7, 7)),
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
        ("exp(0.5i*x*y)", lambda x, y: np.exp(0.5j * x * y), (6, 6), 5e-2),
        ("exp(x*z/3)", lambda x, y, z: np.exp(x * z / 3), (6, 7, 6), 3e-2),
    ],
)
def test_coins_on_each_axis_hold_the_function(function, truth, n, epsilon):
    block = on_square(function, n, epsilon, method="bernstein", minimize="t")
    assert " by " in block.details[0]
    assert worst_error(block, truth, n, count=8) <= epsilon
