import grids
import numpy as np
import pytest
import reference
from scipy.sparse.linalg import eigsh

import qaa_cli as qaa
from qaa_cli.methods.matrices.green.coarse import Cells

SYSTEMS = [
    *[("dirichlet", first, size, 1) for first in (0, 1) for size in (255, 256, 259, 290)],
    ("dirichlet", 1, 255, -1),
    ("dirichlet-cell", 0, 257, 1),
    ("dirichlet-cell", 0, 256, -1),
    ("neumann", 0, 260, 1),
    ("neumann", 0, 259, -1),
    ("periodic", 0, 256, -1),
]


def arguments_of(wall, first, size, y):
    matrix = {"size": size, "diagonal": 3.0 * y, "off_diagonal": -1.5, "boundary": wall}
    return matrix | {"first_row": first, "pseudo_inverse": True}


def pseudo_inverse(arguments):
    return np.linalg.pinv(grids.matrix(**arguments), 1e-10, hermitian=True)


@pytest.mark.parametrize("system", SYSTEMS, ids=str)
def test_the_bound_on_the_error_holds_and_is_close(system):
    arguments, (_, first, size, y) = arguments_of(*system), system
    axis = qaa.toeplitz(**arguments, method="green").problem.grid.axes[0]
    target = np.pad(pseudo_inverse(arguments), (first, 300 - first - size))
    signs = y ** np.arange(300)
    for count in {64, axis.last // 4 + 1} if axis.last < 260 else {axis.last // 4 + 1}:
        cells = Cells(axis, 2, count)
        if cells.error < np.inf:
            coarse = np.linalg.pinv(cells.problem.grid.axes[0].dense(), 1e-10, hermitian=True)
            held = np.pad(np.kron(coarse, np.ones((4, 4)) / 4), (0, 300 - 4 * count))
            held *= y * np.outer(signs, signs) / cells.scale_ratio
            error, norm = (abs(eigsh(each, 1)[0][0]) for each in (held - target, target))
            assert cells.error / 3 < error / norm <= cells.error


@pytest.mark.parametrize("system", [SYSTEMS[5], SYSTEMS[-1]], ids=str)
def test_the_circuit_keeps_the_bound(system):
    arguments, first = arguments_of(*system), system[1]
    block = qaa.toeplitz(**arguments, epsilon=0.06, method="green")
    assert block.details == ("64 cells",)
    target, inputs = pseudo_inverse(arguments), [1, 100, 255 + first]
    for x, column in zip(inputs, reference.columns(qaa.to_qasm(block), inputs), strict=True):
        difference = np.zeros(512, complex)
        difference[first : first + 256] = target[x - first]
        difference[list(column)] -= list(column.values())
        # An error that is spread over all the columns is smaller on each one.
        assert np.linalg.norm(difference) <= block.error_used * block.problem.norm / 4


def test_the_low_bits_of_a_long_axis_take_one_cx_each():
    assert [qaa.resources(qaa.toeplitz(n, 1)).cx for n in (32, 64)] == [352, 384]
