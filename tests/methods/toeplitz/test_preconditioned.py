"""A constant matrix plus a potential, by `qsvt`, through the text and against SciPy."""

import inspect

import numpy as np
import pytest
import reference
import scipy.linalg

import qaa_cli as qaa
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices import preconditioned
from qaa_cli.problems.matrices import BandGrid, BandMatrix, Inverse, MatrixFunction

LAPLACIAN = ["-1/h^2", "2/h^2", "-1/h^2"]
WELL = "50*exp(-8*((x-0.4)^2 + (y-0.6)^2))"

pytestmark = pytest.mark.slow


def with_potential(sizes, potential):
    first = ["-1/h^2", f"2/h^2 + {potential}", "-1/h^2"]
    diagonals = [first] + [LAPLACIAN] * (len(sizes) - 1)
    return {"size": sizes, "diagonals": diagonals, "epsilon": 1e-3}


def check(matrix, dense, epsilon):
    """The error on the rows, and all that leaks off them, is within what the block has used."""
    (block,) = preconditioned.candidates(MatrixFunction(matrix, Inverse()), Request(epsilon))
    rows, inverse = matrix.rows.indices(), scipy.linalg.inv(dense)
    held = reference.block(qaa.to_qasm(block))[:, rows]
    held[rows] -= inverse
    assert np.linalg.norm(held, 2) / np.linalg.norm(inverse, 2) <= block.used_epsilon <= epsilon


@pytest.mark.parametrize("seed", range(8))
def test_random_potentials_on_a_line(seed):
    rng = np.random.default_rng(seed)
    size, periodic = (4, 5, 3)[seed % 3], seed % 4 == 3
    below, above = rng.uniform(-1.2, -0.8, 2)
    middle = rng.choice([2.6, -3, 2 + 1j]) + rng.uniform(-0.3, 0.3, size)
    step = np.roll(np.eye(size), 1, axis=1) if periodic else np.eye(size, k=1)
    dense = np.diag(middle) + below * step.T + above * step
    band = BandMatrix.of(size, (-1, 0, 1), (below, tuple(middle), above), periodic)
    check(band, dense, rng.choice([1e-2, 1e-5]))


def test_an_unsymmetric_grid():
    x = np.array([0.1, 0.5, 0.2])
    first = BandMatrix.of(3, (-1, 0, 1), (-1.1, tuple(2 + x), -0.9))
    along_x = np.diag(2 + x) - 1.1 * np.eye(3, k=-1) - 0.9 * np.eye(3, k=1)
    dense = np.kron(np.eye(2), along_x) + np.kron(reference.tridiagonal(2, 2), np.eye(3))
    check(BandGrid((first, BandMatrix.of(2, (-1, 0, 1), (-1, 2, -1)))), dense, 1e-3)


def test_a_constant_part_that_is_singular_is_moved():
    middle, step = np.array([3, 1.5, 1, 2.5]), np.roll(np.eye(4), 1, axis=1)
    ring = BandMatrix.of(4, (-1, 0, 1), (-1.5, tuple(middle), -0.5), periodic=True)
    check(ring, np.diag(middle) - 0.5 * step - 1.5 * step.T, 1e-2)


def test_a_small_grid_verifies_in_full():
    problem = inspect.unwrap(qaa.toeplitz)(**with_potential((4, 4), WELL)).problem
    (block,) = preconditioned.candidates(problem, Request(1e-3))
    x, line = np.arange(1, 5) / 5, 25 * reference.tridiagonal(4, 2)
    well = 50 * np.exp(-8 * np.add.outer((x - 0.6) ** 2, (x - 0.4) ** 2))
    dense = np.kron(np.eye(4), line) + np.kron(line, np.eye(4)) + np.diag(well.ravel())
    assert reference.inverse_error(qaa.to_qasm(block), dense, first=0) < 1e-3
    assert qaa.simulate(block).passed


@pytest.mark.parametrize(
    ("sizes", "potential", "degree", "cx"),
    [((63, 63), WELL, 21, 56792), ((31, 31), "1e4*(1 + x*y)", 19, 46680)],
)
def test_auto_finds_it_at_a_degree_that_does_not_grow(sizes, potential, degree, cx):
    block = qaa.toeplitz(**with_potential(sizes, potential))
    assert (block.method, block.details[0], block.cost.cx) == ("qsvt", f"degree {degree}", cx)
    assert block.success_probability > 0.25
