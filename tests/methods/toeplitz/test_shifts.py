import grids
import numpy as np
import pytest
import reference
from unitaries import cx_count

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.methods.matrices.shifts.line import shift
from qaa_cli.methods.matrices.shifts.pairs import sum_of_shifts
from qaa_cli.methods.matrices.shifts.weighted import weighted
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
        norm = sum_of_shifts(circuit, [(axis, data)], weights)
        found, rows = held(circuit) * norm, slice(first, first + size)
        assert np.allclose(found[rows, rows], chebyshev_sum(axis, weights), atol=1e-12, rtol=0)
        found[rows, rows] = 0
        assert np.allclose(found[rows], 0, atol=1e-12)
        assert np.allclose(found[:, rows], 0, atol=1e-12)


def load_with_a_phase(circuit, qubits, vector):
    """Another circuit for the same state, which leaves part of its phase to the global one."""
    prepare(circuit, qubits, vector * np.exp(-0.7j))
    circuit.phase += 0.7


@pytest.mark.parametrize("load", [prepare, load_with_a_phase])
@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize("first, size", [(0, 8), (0, 5), (1, 4), (1, 7)])
def test_complex_weights_at_any_offsets_wrap_or_are_cut_off(first, size, wraps, load):
    band = {-3: 0.5j, -1: -1.3, 0: 2, 1: -0.7 + 0.2j, 2: 0.1}
    weights, expected = np.zeros(8, complex), np.zeros((size, size), complex)
    for offset, entry in band.items():
        weights[abs(offset) + (4 if offset > 0 else 0)] = entry
        expected += entry * (np.roll(np.eye(size), offset, 1) if wraps else np.eye(size, k=offset))
    circuit, data = start(3)
    *distance, down = circuit.register("shift", 3, "flag", "")
    overflow = None if wraps else circuit.register("cut", 1, "flag", "")[0]
    with weighted(circuit, [*distance, down], weights, load):
        shift(circuit, data, range(first, first + size), distance, down, overflow)
    rows = slice(first, first + size)
    found = held(circuit)[:, rows] * np.abs(weights).sum()
    assert np.allclose(found, np.pad(expected, [(first, 8 - first - size), (0, 0)]), atol=1e-12)


def test_a_short_kernel_bounces_off_the_walls_of_a_full_register():
    axis = Axis(31, 0.0, 1.0, boundary_named("dirichlet"))
    circuit, data = start(5)
    norm = sum_of_shifts(circuit, [(axis, data)], np.array([2.0, -2.0]))
    assert "leaves" in [register.name for register in circuit.registers]
    assert np.allclose(held(circuit)[1:, 1:] * norm, reference.tridiagonal(31, 2))


@pytest.mark.parametrize(
    "first, size, cx_a_bit", [(0, 2**40, 9), (1, 2**40 - 1, 12), (1, 2**40, 23), (1, 10**12, 39)]
)
def test_the_matrix_itself_takes_few_cx_a_bit(first, size, cx_a_bit):
    axis = Axis(size, 0.0, 1.0, boundary_named("dirichlet", first))
    circuit, data = start(axis.bits)
    sum_of_shifts(circuit, [(axis, data)], np.array([2.0, -2.0]))
    assert cx_count(circuit.gates) <= cx_a_bit * 40 + 10
