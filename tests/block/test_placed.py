"""A block run many times on the same ancillas, judged by the text."""

import numpy as np
import pytest
import reference
from numpy.polynomial.chebyshev import Chebyshev

import qaa_cli as qaa
from qaa_cli.block import Block, start

X = np.diag(np.arange(4) / 4)
SHIFT = np.roll(np.eye(4), 1, axis=0)
RING = 3 * np.eye(4) - SHIFT - SHIFT.T
# Each block with its target. Between them they have flags that succeed on 1, work and scratch.
OPERATORS = {
    "paper": lambda: (np.exp(0.4j) * qaa.stateprep(2, method="paper"), np.exp(0.4j) * X),
    "cascade": lambda: (qaa.stateprep(2, method="cascade"), X),
    "product": lambda: (
        (qaa.stateprep(2) + 0.5j) @ qaa.toeplitz(2, 1.5, boundary="periodic", method="kernel"),
        (X + 0.5j * np.eye(4)) @ np.linalg.inv(RING),
    ),
}


def text_of(circuit, bits, ones=frozenset()):
    return qaa.to_qasm(Block(circuit, qaa.identity(bits).problem, "table", 1.0, ones=ones))


@pytest.mark.parametrize("name", OPERATORS)
def test_grover_steps_give_a_chebyshev_polynomial_of_the_singular_values(name):
    block, target = OPERATORS[name]()
    circuit, data = start(2)
    placed = block.lay_out(circuit, data)
    placed.run()
    for _ in range(4):
        placed.grover_step()
    left, values, right = np.linalg.svd(block.scale * target)
    expected = left * Chebyshev.basis(9)(values) @ right
    assert np.abs(reference.block(text_of(circuit, 2, placed.ones)) - expected).max() < 1e-9
    assert circuit.width <= block.num_qubits + 1


@pytest.mark.parametrize("name", OPERATORS)
@pytest.mark.parametrize("off_on_zeros", [False, True])
def test_every_step_takes_a_control_and_any_phase(name, off_on_zeros):
    block, target = OPERATORS[name]()
    circuit, (*data, control) = start(3)
    placed = block.lay_out(circuit, data)
    placed.run(control, off_on_zeros=off_on_zeros)
    placed.reflect_about_success(0.7, control)
    placed.undo(control, off_on_zeros=off_on_zeros)
    placed.reflect_about_start(-1.9, control)
    expected = np.eye(8, dtype=complex)
    expected[4:, 4:] += (np.exp(0.7j) - 1) * block.scale**2 * target.conj().T @ target
    expected[4:, 4:] *= np.exp(-1.9j)
    assert np.abs(reference.block(text_of(circuit, 3)) - expected).max() < 1e-9


def test_a_control_that_is_off_leaves_flags_in_use_alone():
    """After a first run the flags are set, and the block's conjugating gates would disturb them."""
    block, _ = OPERATORS["cascade"]()
    circuit, (*data, control) = start(3)
    placed = block.lay_out(circuit, data)
    placed.run()
    placed.undo(control)
    expected = np.block([[X, np.zeros((4, 4))], [np.zeros((4, 4)), np.eye(4)]])
    assert np.abs(reference.block(text_of(circuit, 3)) - expected).max() < 1e-9


def test_a_run_keeps_clear_of_scratch_that_the_caller_has_taken_since():
    block = qaa.weighted_sum([qaa.cosine(1, offset=k) for k in range(7)])
    circuit, data = start(1)
    placed = block.lay_out(circuit, data)
    placed.run()
    with circuit.scratch(1) as held:
        circuit.each("x", held)
        placed.undo()
        circuit.each("x", held)
    assert block.circuit.scratch_qubits
    assert np.abs(reference.block(text_of(circuit, 1)) - np.eye(2)).max() < 1e-9


def test_a_product_with_a_sparse_table_is_amplified():
    """Undoing the table from another state leaves its counter set, so the start must test that."""
    from qaa_cli.methods.choice.request import Request
    from qaa_cli.methods.states.sparse import candidates

    values = {1: 1, 6: 2j, 11: -1, 13: 3}
    (table,) = candidates(qaa.stateprep(values=values).problem, Request())
    expected = [values.get(k, 0) * k / 16 for k in range(16)]
    amplified = qaa.amplify(qaa.stateprep(4) @ table)
    assert np.abs(reference.block(qaa.to_qasm(amplified)) - expected).max() < 1e-9
