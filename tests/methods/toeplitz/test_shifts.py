import grids
import numpy as np
import pytest
import reference
from unitaries import cx_count

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.methods.matrices.shifts.weighted import weighted_shifts
from qaa_cli.problems.matrices import Axis, boundary_named

WALLS = [("dirichlet", 1), ("dirichlet", 0), ("periodic", 0), ("neumann", 0), ("dirichlet-cell", 0)]


def held(circuit):
    bits = len(circuit.qubits("data"))
    return reference.block(qaa.to_qasm(Block(circuit, identity(bits).problem, "table", 1.0)))


def chebyshev_sum(axis, weights):
    """The mean of the shifts by ±d is the Chebyshev polynomial T_d of the mean for d = 1."""
    step = grids.matrix(axis.size, 0.0, 0.5, axis.boundary.name)
    return grids.function_of(step, lambda x: np.polynomial.chebyshev.chebval(x, weights))


@pytest.mark.parametrize("size", [2, 3, 4, 5, 7])
@pytest.mark.parametrize("wall, first", WALLS)
def test_any_weights_on_any_axis(wall, first, size):
    axis = Axis(size, 0.0, 1.0, boundary_named(wall, first))
    for count in (2, axis.ring // 2 + 1):
        weights = np.random.default_rng(size).normal(size=count)
        circuit, data = start(axis.bits)
        norm = weighted_shifts(circuit, axis, data, weights)
        found, rows = held(circuit) * norm, slice(first, first + size)
        assert np.allclose(found[rows, rows], chebyshev_sum(axis, weights), atol=1e-12, rtol=0)
        found[rows, rows] = 0
        assert np.allclose(found[rows], 0, atol=1e-12)
        assert np.allclose(found[:, rows], 0, atol=1e-12)


def test_a_selector_picks_the_row_of_weights():
    axis, weights = Axis(4, 0.0, 1.0, boundary_named("dirichlet", 0)), [[3, 2, 1], [1, -1, 0.5]]
    circuit, qubits = start(3)
    norms = weighted_shifts(circuit, axis, qubits[:2], weights, qubits[2:])
    found = held(circuit).reshape(2, 4, 2, 4)
    assert norms[0] == 6
    for row in (0, 1):
        assert np.allclose(found[row, :, row] * norms[row], chebyshev_sum(axis, weights[row]))


def test_a_short_kernel_bounces_off_the_walls_of_a_full_register():
    axis = Axis(31, 0.0, 1.0, boundary_named("dirichlet"))
    circuit, data = start(5)
    norm = weighted_shifts(circuit, axis, data, [2, -2])
    assert "leaves" in [register.name for register in circuit.registers]
    assert np.allclose(held(circuit)[1:, 1:] * norm, reference.tridiagonal(31, 2))


@pytest.mark.parametrize(
    "first, size, cx_a_bit", [(0, 2**40, 9), (1, 2**40 - 1, 12), (1, 2**40, 23), (1, 10**12, 39)]
)
def test_the_matrix_itself_takes_few_cx_a_bit(first, size, cx_a_bit):
    axis = Axis(size, 0.0, 1.0, boundary_named("dirichlet", first))
    circuit, data = start(axis.bits)
    weighted_shifts(circuit, axis, data, [2, -2])
    assert cx_count(circuit.gates) <= cx_a_bit * 40 + 10
