"""Looked-up phases, the gradient that a product shares, and a source that is a product."""

import grids
import numpy as np
import pytest
import reference
from scipy.linalg import expm

import qaa_cli as qaa
from qaa_cli.block import Block, identity, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.fourier.gradient import with_one_gradient
from qaa_cli.gates.tables.phase_lookup import look_up_phases, rounded_phases


def as_text(circuit, bits):
    return qaa.to_qasm(Block(circuit, identity(bits).problem, "table", 1.0))


@pytest.mark.parametrize("bits, count", [(1, 2), (2, 3), (4, 9), (5, 32), (6, 64)])
def test_a_lookup_gives_each_address_its_phase(bits, count):
    angles = np.random.default_rng(count).normal(0, 9, count)
    phases = rounded_phases(angles, 0.03)
    circuit, data = start(bits)
    look_up_phases(circuit, data, phases)
    held = reference.columns(as_text(circuit, bits), range(count))
    errors = [abs(column[k] - np.exp(1j * angles[k])) for k, column in enumerate(held)]
    assert max(errors) <= phases.error <= 0.03
    assert Cost.of(circuit.gates).rotations <= phases.bits - 3


@pytest.mark.parametrize("measures_ands", [False, True])
def test_ladders_of_either_sign_and_order_become_additions(measures_ands):
    circuit, data = start(3)
    for name, sign, order in [("p", -1, 1), ("rz", 1, 1), ("rz", -1, -1), ("p", 1, -1)]:
        for place in range(3)[::order]:
            circuit.add(name, data[place], angle=sign * np.pi / 8 / 2**place)
        circuit.each("h", data[:2])
    circuit.add("p", 0, angle=np.pi / 16)  # These two are no ladder from π/8.
    circuit.add("p", 1, angle=np.pi / 32)
    shared = with_one_gradient(circuit, measures_ands=measures_ands)
    assert Cost.of(shared.gates).rotations == 2 * 3 + 2
    before, after = (reference.block(as_text(each, 3)) for each in (circuit, shared))
    assert np.abs(after - before).max() < 1e-12


@pytest.mark.parametrize("off_diagonal", [1, -1])
def test_a_step_on_a_short_ring_is_not_folded(off_diagonal):
    ring = {"diagonal": 0.5, "off_diagonal": off_diagonal, "boundary": "periodic"}
    step = qaa.toeplitz(5, **ring, apply="exp(3i*x)", epsilon=1e-5, method="separable")
    exact = expm(3j * reference.tridiagonal(32, 0.5, off_diagonal, periodic=True))
    assert step.num_qubits == 6
    assert np.linalg.norm(reference.block(qaa.to_qasm(step)) - exact, 2) <= 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("boundary", ["periodic", "neumann", "dirichlet-cell"])
def test_a_step_for_few_t_gates_looks_its_phases_up(boundary):
    options = {"method": "separable", "minimize": "t", "amplify": True, "epsilon": 0.02}
    step = qaa.toeplitz(5, y=1, boundary=boundary, apply="exp(-7i*x)", **options)
    system = {"size": step.problem.rows.count, "diagonal": 2, "off_diagonal": -1}
    matrix, rows = (each(**system, boundary=boundary) for each in (grids.matrix, grids.rows))
    text = qaa.to_qasm(step)
    assert "phase up" in text and reference.header_of(text)["leak"] == 0
    assert grids.error(text, expm(-7j * matrix)[:, ::9], rows, rows[::9]) <= 0.02


@pytest.mark.slow
def test_steps_in_turn_share_a_gradient_also_under_a_control():
    options = {"method": "table", "minimize": "t", "amplify": True, "epsilon": 0.02}
    well = qaa.to_qasm(qaa.polyeval(4, "exp(3i*sin(9*x))", **options))
    files = {"V": well, "S": qaa.matrix(np.roll(np.eye(16), 1, axis=0))}
    steps = qaa.combine("(S @ V)**6", files, minimize="t")
    assert steps.t_estimate < 0.9 * qaa.combine("(S @ V)**6", files).t_estimate
    one = np.array([column[k] for k, column in enumerate(reference.columns(well, range(16)))])
    assert np.abs(one - np.exp(3j * np.sin(9 * np.arange(16) / 16))).max() <= 0.02
    for block, added in [(steps, 0), (steps + 1, 1)]:
        (held,) = reference.columns(qaa.to_qasm(block), [3])
        assert [held[9], held.get(3, 0)] == pytest.approx([one[3:9].prod(), added], abs=1e-9)


@pytest.mark.slow
def test_a_source_that_is_a_product_is_loaded_axis_by_axis():
    from qaa_cli.methods.choice.objectives import objective_named
    from qaa_cli.methods.choice.request import Request
    from qaa_cli.methods.matrices.solve import _axis_by_axis

    def loaders(text):
        solution = qaa.toeplitz(size=(6, 3), y=1, rhs_function=text)
        request = Request(0.05, objective_named("t"))
        return _axis_by_axis(solution.problem.right_hand_side, request)

    assert not loaders("x - y")
    (block,) = loaders("-30*(x - 0.3)*exp(2*y)")
    exact = np.zeros((4, 8))
    exact[1:, 1:7] = -30 * np.outer(np.exp(np.arange(1, 4) / 2), np.arange(1, 7) / 7 - 0.3)
    error = np.linalg.norm(block.to_matrix() - exact.ravel()) / np.linalg.norm(exact)
    assert error <= block.used_epsilon + 1e-12 <= 0.05


@pytest.mark.slow
def test_amplified_steps_by_splines_add_up_only_their_own_errors():
    options = {"method": "bernstein", "minimize": "t", "amplify": True, "epsilon": 1e-2}
    step = qaa.toeplitz(4, y=1, boundary="periodic", apply="exp(-2i*x)", **options)
    assert qaa.combine("K**10", K=qaa.to_qasm(step)).error < 0.15
