import grids
import numpy as np
import pytest
import reference

import qaa_cli as qaa

SYSTEMS = [
    *[{"size": 8, "diagonal": 2.5, "boundary": wall} for wall in grids.WALLS[1:]],
    {"size": 7, "diagonal": 0.6, "first_row": 0},
    {"size": [7, 3], "diagonal": 4},
    {
        "size": [4, 3],
        "diagonal": 1.1,
        "off_diagonal": [1, -2],
        "boundary": ["neumann", "dirichlet"],
    },
    {"size": [2, 4, 2], "diagonal": -6, "boundary": ["dirichlet-cell", "periodic", "neumann"]},
]


def text_of(system, **more):
    return qaa.to_qasm(qaa.toeplitz(**{"off_diagonal": -1, **system}, method="table", **more))


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
@pytest.mark.parametrize(
    ("apply", "function"), [(None, np.reciprocal), ("cos(3*x)", lambda x: np.cos(3 * x))]
)
def test_the_table_is_the_function_of_the_matrix(system, apply, function):
    target = grids.function_of(grids.matrix(**system), function)
    assert grids.error(text_of(system, apply=apply), target, grids.rows(**system)) <= 1e-6


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_the_reciprocals_are_those_of_the_eigenvalues(system):
    held = np.diag(reference.block(text_of(system, reciprocal=True)))[grids.rows(**system)]
    expected = 1 / np.linalg.eigvalsh(grids.matrix(**system))
    np.testing.assert_allclose(
        np.sort(held.real), np.sort(expected), atol=1e-6 * max(abs(expected))
    )
