import numpy as np
import pytest
import reference

import qaa_cli as qaa

# method, diagonal, off-diagonal, size, periodic
SYSTEMS = [
    *[("kernel", 4, -1, size, False) for size in (1, 2, 3, 10, 31)],
    ("kernel", -4, -1, 15, False),
    ("kernel", 7, 2.5, 12, False),
    ("kernel", 2.02, -1, 15, False),
    ("kernel", 2e5, -1, 7, False),
    ("kernel", -3, 0, 5, False),
    *[("kernel", 4, e, size, True) for size in (2, 7, 8, 37) for e in (-1, 1)],
    *[("poisson", 2, -1, size, False) for size in (1, 3, 7, 15)],
    ("poisson", -2, -1, 15, False),
    ("poisson", 6, 3, 7, False),
    *[("table", d, -1, size, False) for d in (4, 0.6, -2) for size in (7, 15)],
    ("table", 1.5, 2.5, 4, False),
    ("table", 2, -1, 10, False),
    ("table", 0, 1, 6, False),
    *[("table", 0.6, -1, size, True) for size in (5, 8)],
    ("table", 2, 1, 5, True),
    ("paper", 4, -1, 1, False),
    ("paper", 4, -1, 7, False),
    ("paper", -10, 2, 3, False),
]


def options(method, diagonal, off_diagonal, size, periodic):
    boundary = "periodic" if periodic else "dirichlet"
    return {
        "method": method,
        "diagonal": diagonal,
        "off_diagonal": off_diagonal,
        "size": size,
        "boundary": boundary,
        "epsilon": 1e-6,
    }


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_the_block_is_the_inverse(system):
    _, diagonal, off_diagonal, size, periodic = system
    text = qaa.to_qasm(qaa.toeplitz(**options(*system)))
    matrix = reference.tridiagonal(size, diagonal, off_diagonal, periodic)
    assert reference.inverse_error(text, matrix, first=int(not periodic)) <= 1e-6


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_the_reciprocals(system):
    _, diagonal, off_diagonal, size, periodic = system
    held = reference.block(qaa.to_qasm(qaa.toeplitz(reciprocal=True, **options(*system))))
    j = np.arange(size) + (not periodic)
    eigenvalues = diagonal + 2 * off_diagonal * np.cos(
        np.pi * j / (size / 2 if periodic else size + 1)
    )
    error = np.abs(held[:, j] - np.eye(len(held))[:, j] / eigenvalues).max()
    assert error * np.abs(eigenvalues).min() <= 1e-6


@pytest.mark.parametrize(
    "n, qubits, scale", [(2, 36, 1 / 4), (3, 70, 1 / 8), (6, 73, 1 / 8), (7, 139, 1 / 16)]
)
def test_figure_4_at_the_papers_m(n, qubits, scale):
    block = qaa.toeplitz(n, 2, reciprocal=True, method="paper")
    assert (block.num_qubits, block.scale) == (qubits, scale)
    assert block.epsilon <= 2.0 ** (-4 * n - 4)


@pytest.mark.parametrize("y, epsilon", [(2, 1e-6), (-2, 1e-3), (30, 1e-3), (1.3, 1e-4)])
def test_a_wide_kernel_at_its_walls_and_carries(y, epsilon):
    n, reach = 24, 150
    inputs = [1, 2, 5, 16, 17, 2**12 - 1, 2**12, 2**23 - 1, 2**23, 2**n - 16, 2**n - 3, 2**n - 1]
    text = qaa.to_qasm(qaa.toeplitz(n, y, epsilon=epsilon))
    assert "leaves" in text  # the form that bounces
    *columns, outside = reference.columns(text, [*inputs, 0])
    assert all(row == 0 or abs(value) < 1e-12 for row, value in outside.items())
    for x, column in zip(inputs, columns, strict=True):
        rows = range(max(x - reach, 1), min(x + reach, 2**n))
        exact = np.linalg.inv(reference.tridiagonal(len(rows), 2 * y))[rows.index(x)]
        errors = [column.pop(row, 0) - value for row, value in zip(rows, exact, strict=True)]
        assert np.linalg.norm([*errors, *column.values()]) <= epsilon / (2 * abs(y) - 2)


@pytest.mark.parametrize("n", [*range(1, 14), 20, 64, 200])
def test_default_costs_at_y_2(n):
    block = qaa.toeplitz(n, 2)
    counted = qaa.resources(block)
    assert counted.cx <= min(23 * n + 5, 11 * n + 133)
    assert counted.toffoli <= min(6 * n, 3 * n + 30)
    assert block.scale >= 2
    assert n < 4 or block.scale == pytest.approx(2)


def test_poisson_costs():
    counted = qaa.resources(qaa.toeplitz(12, 1, method="poisson"))
    assert (counted.method, counted.cx) == ("poisson", 744)
    assert counted.success_probability**0.5 == pytest.approx(8 / np.pi**2, rel=1e-6)


def test_a_million_rows_cost_linearly_in_the_bits():
    assert qaa.resources(qaa.toeplitz(size=10**6, diagonal=5, off_diagonal=-2)).cx <= 75 * 20


@pytest.mark.parametrize("y", [1 + 1e-12, 1.0001, 0.999, -1.0001, 0.25, -1, 1e12])
def test_auto_takes_every_invertible_matrix(y):
    text = qaa.to_qasm(qaa.toeplitz(4, y))
    assert reference.inverse_error(text, reference.tridiagonal(15, 2 * y)) <= 1e-6


def test_a_limit_on_qubits_trades_gates_for_them():
    free, tight = qaa.toeplitz(5, 2), qaa.toeplitz(5, 2, max_qubits=7)
    assert tight.num_qubits == 7 < free.num_qubits
    assert reference.inverse_error(qaa.to_qasm(tight), reference.tridiagonal(31, 4)) <= 1e-6
    with pytest.raises(qaa.QaaError, match="needs 7 qubits"):
        qaa.toeplitz(5, 2, max_qubits=6, method="table")
    with pytest.raises(qaa.QaaError, match="needs 6 qubits"):
        qaa.toeplitz(5, 2, max_qubits=5)


@pytest.mark.parametrize(
    "arguments",
    [
        {"n": 3, "y": 0},
        {"size": 2, "y": 0.5},
        {"n": 2, "y": 0.5**0.5},
        {"n": 3, "y": 1, "boundary": "periodic"},
        {"size": 6, "y": -1, "boundary": "periodic"},
        {"size": 4, "diagonal": 0, "off_diagonal": 0},
        {"n": 100, "y": 0},
    ],
)
def test_a_singular_matrix_is_named(arguments):
    with pytest.raises(qaa.QaaError, match="singular"):
        qaa.toeplitz(**arguments)


def test_past_a_methods_limit_a_nearby_problem_is_named():
    with pytest.raises(qaa.QaaError, match="such as 524,287 or 1,048,575"):
        qaa.toeplitz(size=10**6, y=1, method="poisson")
