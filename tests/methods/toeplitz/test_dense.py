import grids
import numpy as np
import pytest

import qaa_cli as qaa

WALLS = [("dirichlet", 1), ("dirichlet", 0), ("periodic", 0), ("neumann", 0), ("dirichlet-cell", 0)]


def assert_holds(function, arguments, **more):
    arguments = {"off_diagonal": -1.0, **arguments}
    block = qaa.toeplitz(method="dense", **arguments, **more)
    target = grids.function_of(grids.matrix(**arguments), function)
    assert grids.error(qaa.to_qasm(block), target, grids.rows(**arguments)) <= 1e-12
    assert block.num_qubits <= block.data_qubits + 1
    assert block.scale * np.linalg.norm(target, 2) == pytest.approx(1)


@pytest.mark.parametrize("wall, first", WALLS)
def test_the_inverse_of_every_small_size(wall, first):
    for size in range(1 + (wall == "periodic"), 10):
        arguments = {"size": size, "diagonal": 0.7, "boundary": wall, "first_row": first}
        assert_holds(np.reciprocal, arguments)


def test_sixteen_rows_are_folded_about_their_middle():
    arguments = {"size": 16, "diagonal": 0.7, "boundary": "neumann"}
    assert_holds(np.reciprocal, arguments)
    assert qaa.resources(qaa.toeplitz(4, 2, boundary="neumann", method="dense")).cx <= 90


def test_a_complex_function_on_a_grid():
    walls = ["dirichlet", "neumann", "periodic"]
    arguments = {
        "size": [4, 3, 2],
        "diagonal": 1.0,
        "off_diagonal": [-1, 2, 0.5],
        "boundary": walls,
    }
    assert_holds(lambda x: np.exp(-1j * x) * x, arguments, apply="exp(-1j*x)*x")


def test_the_pseudo_inverse():
    def inverse(x):
        return 1 / np.where(np.abs(x) < 1e-9, np.inf, x)

    arguments = {"size": [6, 2], "diagonal": 4.0, "boundary": "neumann"}
    assert_holds(inverse, arguments, pseudo_inverse=True)


@pytest.mark.parametrize(
    "size, first, cx",
    [
        (2, 0, 1),
        (2, 1, 3),
        (3, 1, 7),
        (4, 0, 7),
        (4, 1, 13),
        (6, 1, 22),
        (7, 1, 30),
        (8, 0, 23),
        (8, 1, 47),
    ],
)
def test_small_matrices_take_few_cx_on_one_extra_qubit(size, first, cx):
    for y in (2, 1, 0.3):
        block = qaa.toeplitz(size=size, y=y, first_row=first)
        assert qaa.resources(block).cx <= cx
        assert block.num_qubits == block.data_qubits + 1


def test_a_long_axis_is_refused():
    with pytest.raises(qaa.QaaError, match="up to 6 qubits an axis"):
        qaa.toeplitz(7, 2, method="dense")
