import numpy as np
import pytest

from qaa_cli.problems.matrices import GridMatrix, Inverse, boundary_named
from qaa_cli.problems.matrices.columns import column_of


@pytest.mark.parametrize("wall, end", [("dirichlet", 0), ("neumann", 1), ("dirichlet-cell", -1)])
def test_a_column_of_a_long_indefinite_inverse_solves_the_system(wall, end):
    matrix = GridMatrix.of(0.6, [8000], [-1.0], [boundary_named(wall)])
    column = column_of(matrix, Inverse(), 7990)
    u = np.concatenate([end * column.values[:1], column.values, end * column.values[-1:]])
    assert np.allclose(0.6 * u[1:-1] - u[:-2] - u[2:], column.indices == 7990, atol=1e-12)
