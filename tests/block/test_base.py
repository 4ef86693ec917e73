"""What a block says of itself."""

import numpy as np
import pytest
import reference
from qiskit.quantum_info import Operator

import qaa_cli as qaa

BLOCKS = {
    "number": lambda: qaa.stateprep(3, signed=True, method="paper"),
    "inverse": lambda: qaa.toeplitz(3, -2, method="kernel"),
    "state": lambda: 1j * qaa.stateprep(values=[1, -2j, 3], method="gradient", n=3),
    "function": lambda: qaa.polyeval(5, "abs(x - 0.3)", method="fourier", epsilon=1e-3),
}


@pytest.mark.parametrize("name", BLOCKS)
def test_the_matrix_and_the_costs_are_those_of_the_file(name):
    block = BLOCKS[name]()
    counted = qaa.resources(block)
    assert np.abs(block.to_matrix() - reference.block(qaa.to_qasm(block))).max() < 1e-12
    assert (block.cost.cx, block.cost.toffoli) == (counted.cx, counted.toffoli)
    assert block.file_qubits == counted.qubits
    assert block.success_probability == pytest.approx(counted.success_probability)
    assert len(repr(block)) <= 80


def test_a_large_matrix_is_refused():
    with pytest.raises(qaa.QaaError, match="simulate"):
        qaa.stateprep(40).to_matrix()


@pytest.mark.parametrize("controlled", [False, True])
def test_a_state_has_an_inverse_circuit(controlled):
    state = np.exp(0.3j) * qaa.stateprep(2, method="paper-basic", input=3)
    forward, backward = (state.to_circuit(controlled=controlled, inverse=i) for i in (False, True))
    product = Operator(forward.compose(backward)).data
    assert np.allclose(product[:, :2], np.eye(len(product))[:, :2])


@pytest.mark.parametrize("seed", range(40))
def test_a_cosine_succeeds_as_often_as_its_largest_entry_allows(seed):
    rng = np.random.default_rng(seed)
    n, period, offset = (
        rng.integers(1, 7),
        rng.integers(0, 2 ** rng.integers(1, 11)),
        rng.normal() * 5,
    )
    entries = np.cos(offset + (2 * np.pi * np.arange(2**n) / period if period else 0))
    block = qaa.cosine(n, period=period, offset=offset)
    assert qaa.resources(block).success_probability == pytest.approx(np.max(entries**2))


def test_a_slow_cosine_seldom_succeeds():
    block = qaa.cosine(2, period=1000, offset=1.5)
    assert qaa.resources(block).success_probability == pytest.approx(0.005, abs=1e-5)
