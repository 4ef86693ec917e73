import itertools

import grids
import numpy as np
import pytest

from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.problems.base import to_json
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices import (
    Applied,
    GridMatrix,
    Inverse,
    MatrixFunction,
    PseudoInverse,
    RightHandSide,
    Solve,
    Spectrum,
    boundary_named,
)
from qaa_cli.problems.matrices.recurrence import solve_between_walls


def make(size, diagonal, off_diagonal=-1.0, boundary="dirichlet", first_row=None):
    sizes = grids.each(size, 1)
    walls = [
        boundary_named(name, first_row if name == "dirichlet" else None)
        for name in grids.each(boundary, len(sizes))
    ]
    return GridMatrix.of(diagonal, sizes, grids.each(off_diagonal, len(sizes)), walls)


def random_system(seed):
    rng = np.random.default_rng(seed)
    count = seed % 3 + 1
    walls = [str(wall) for wall in rng.choice(grids.WALLS, count)]
    return {
        "size": [int(rng.integers(1 + (wall == "periodic"), 12 - 2 * count)) for wall in walls],
        "diagonal": float(rng.uniform(-4, 4) * count),
        "off_diagonal": rng.uniform(-1.5, 1.5, count).tolist(),
        "boundary": walls,
        "first_row": [None, 0][seed % 2],
    }


def contract(tensors):
    vector = np.ones((1, 1))
    for tensor in tensors:
        vector = np.einsum("il,lbr->bir", vector, tensor).reshape(-1, tensor.shape[2])
    return vector[:, 0]


@pytest.mark.parametrize("seed", range(48))
def test_the_inverse_of_a_random_grid(seed):
    system = random_system(seed)
    dense, rows = grids.matrix(**system), grids.rows(**system)
    problem = MatrixFunction(make(**system), Inverse())
    expected = np.zeros((2**problem.bits,) * 2)
    expected[np.ix_(rows, rows)] = np.linalg.inv(dense)
    close = {"atol": 1e-10 * problem.norm, "rtol": 0}

    assert problem.norm == pytest.approx(np.linalg.norm(expected, 2), rel=1e-9)
    np.testing.assert_allclose(problem.apply(np.eye(len(expected))), expected, **close)
    for index in rows[:: len(rows) // 3 + 1].tolist():
        column, held = problem.column(index), np.zeros(len(expected))
        held[column.indices] = column.values
        np.testing.assert_allclose(held, expected[:, index], **close)
    spectrum = Spectrum(problem.matrix, Inverse()).vector()
    for label in problem.eigenvectors(8, seed):
        value, tensors = problem.eigenvector(label)
        vector = contract(tensors)
        assert np.linalg.norm(vector[rows]) == pytest.approx(np.linalg.norm(vector)) == 1
        np.testing.assert_allclose(expected @ vector, value * vector, **close)
        assert spectrum[label] == pytest.approx(value)
    assert MatrixFunction.from_json(Fields(to_json(problem), "a test")) == problem


@pytest.mark.parametrize(
    ("wall", "size", "diagonal"), list(itertools.product(grids.WALLS, (5, 6), (2, -2, 2.5, -3)))
)
def test_the_closed_form_of_the_inverse(wall, size, diagonal):
    dense, rows = grids.matrix(size, diagonal, -1, wall), grids.rows(size, wall).tolist()
    if np.linalg.cond(dense) > 1e9:
        with pytest.raises(QaaError, match=r"is singular.*pseudo.inverse"):
            MatrixFunction(make(size, diagonal, -1, wall), Inverse())
        problem = MatrixFunction(make(size, diagonal, -1, wall), PseudoInverse())
        expected = np.linalg.pinv(dense, rcond=1e-9)
        held = problem.apply(np.eye(8))[np.ix_(rows, rows)]
        assert problem.norm == pytest.approx(np.linalg.norm(expected, 2))
    else:
        (axis,) = make(size, diagonal, -1, wall).axes
        held = [[axis.inverse_entry(i, j) for j in rows] for i in rows]
        expected = np.linalg.inv(dense)
        np.testing.assert_array_equal(axis.dense(), dense)
        if wall != "periodic":
            b = np.exp(1j * np.arange(size))
            np.testing.assert_allclose(solve_between_walls(axis, b), expected @ b, atol=1e-12)
    np.testing.assert_allclose(held, expected, atol=1e-12)


def test_a_rounded_diagonal_is_still_singular():
    with pytest.raises(QaaError, match="is singular"):
        MatrixFunction(make([4, 5], 0.6, [-0.1, -0.2], "neumann"), Inverse())


def test_a_column_of_a_huge_grid_is_the_stencil():
    matrix = make([2**40, 2**30], 5, [-1, -2], ["neumann", "periodic"])
    column = MatrixFunction(matrix, Applied(Expression("x"))).column(0)
    held = dict(zip(column.indices.tolist(), column.values.tolist(), strict=True))
    assert column.complete
    assert held == pytest.approx({0: 4, 1: -1, 1 << 40: -2, (2**30 - 1) << 40: -2})


def test_a_column_that_does_not_fade_is_not_complete():
    assert not MatrixFunction(make([4095, 4095], 4), Inverse()).column(1 + 4096).complete


def test_the_norm_of_a_narrow_filter_on_a_huge_matrix():
    function = Applied(Expression("exp(-1e14*(x-1.3)^2)"))
    assert MatrixFunction(make(2**80 - 1, 2), function).norm == pytest.approx(1)


def test_poisson_on_millions_of_rows_keeps_its_digits():
    size = 2**21 + 8
    matrix = make(size, 2)
    solution = Solve(matrix, Inverse(), RightHandSide(matrix, Expression("1"))).solution
    rows = np.arange(1, size + 1)
    np.testing.assert_allclose(solution, rows * (size + 1 - rows) / 2, rtol=1e-9)
