"""Arithmetic on blocks."""

import numpy as np
import pytest
import reference
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Statevector

import qaa_cli as qaa

K = np.arange(8)


def embedded(matrix):
    return np.pad(np.linalg.inv(matrix), (1, 7 - len(matrix)))


OPERANDS = {
    "gradient": (lambda: qaa.stateprep(3, signed=True), np.diag(np.where(K < 4, K, K - 8) / 4)),
    "figure 3": (lambda: qaa.stateprep(3, method="paper"), np.diag(K / 8)),
    "fourier": (
        lambda: qaa.polyeval(3, "abs(x - 0.3)", method="fourier"),
        np.diag(abs(K / 8 - 0.3)),
    ),
    "figure 5": (
        lambda: qaa.polyeval(3, coeffs=[1, -2], method="paper", epsilon=1e-2),
        np.diag(1 - K / 4),
    ),
    "kernel": (
        lambda: qaa.toeplitz(3, -2, method="kernel"),
        embedded(reference.tridiagonal(7, -4)),
    ),
    "modular": (
        lambda: qaa.toeplitz(size=5, y=2, method="kernel"),
        embedded(reference.tridiagonal(5, 4)),
    ),
    "shifts": (lambda: qaa.toeplitz(size=4, y=0.2), embedded(reference.tridiagonal(4, 0.4))),
    "poisson": (
        lambda: qaa.toeplitz(3, 1, method="poisson"),
        embedded(reference.tridiagonal(7, 2)),
    ),
    "cosine": (lambda: qaa.cosine(3, period=12, offset=0.3), np.diag(np.cos(0.3 + np.pi * K / 6))),
}


def assert_holds(block, expected):
    text = qaa.to_qasm(block)
    assert np.linalg.norm(reference.block(text) - expected, 2) <= block.error + 1e-11
    assert qaa.simulate(text).passed


@pytest.mark.parametrize("name", OPERANDS)
def test_every_method_adds_multiplies_and_has_an_adjoint(name):
    make, a = OPERANDS[name]
    block, other, b = make(), qaa.polyeval(3, "exp(x)"), np.diag(np.exp(K / 8))
    assert_holds(2.5 * block - other, 2.5 * a - b)
    assert_holds((1j * block @ other).adjoint(), (1j * a @ b).conj().T)


def test_figure_1():
    a, b = qaa.cosine(1, offset=0.4), qaa.cosine(1, offset=1.1)
    assert ((a @ b).scale, (a + b).scale) == (1, 0.5)
    assert_holds(a @ b, np.eye(2) * np.cos(0.4) * np.cos(1.1))
    assert_holds(a + b, np.eye(2) * (np.cos(0.4) + np.cos(1.1)))


def test_a_polynomial_of_a_block():
    x, values = qaa.stateprep(3), K / 8
    assert_holds(
        1 - x**2 / 2 + np.float64(0.25) * x + x**0, np.diag(2 - values**2 / 2 + values / 4)
    )
    assert_holds(sum([x, x, -x]), np.diag(values))


def test_the_adjoint_of_a_complex_number_is_its_conjugate():
    k = np.arange(16)
    assert_holds(
        qaa.stateprep(2, complex=True, method="paper").adjoint(), np.diag(k % 4 - 1j * (k // 4)) / 4
    )


def test_the_solver_on_a_loaded_function():
    load = qaa.polyeval(3, "cos(3*x)", state=True)
    solution = qaa.toeplitz(3, 1.5) @ load
    expected = embedded(reference.tridiagonal(7, 3)) @ np.cos(3 * K / 8)
    assert_holds(solution, expected)
    assert_holds(qaa.amplify(solution), expected)
    assert_holds(solution + 2 * qaa.stateprep(values=K), expected + 2 * K)


def test_a_wide_composition_verifies():
    block = qaa.toeplitz(24, 2, epsilon=1e-3) @ qaa.polyeval(24, "exp(x)", epsilon=1e-3)
    assert qaa.simulate(block, inputs=6).passed


def test_errors_add_up_by_rule():
    a, b = qaa.polyeval(4, "2", epsilon=1e-2), qaa.polyeval(4, "3", epsilon=1e-3)
    assert (a + 5 * b).error == pytest.approx(1e-2 + 5e-3)
    assert (a @ b).error == pytest.approx(3e-2 + 2e-3 + 1e-5)


@pytest.mark.parametrize(
    "operation, message",
    [
        (lambda a, s: a + qaa.stateprep(3), "equally many data qubits"),
        (lambda a, s: a + s, "a state and an operator"),
        (lambda a, s: s @ a, "right-hand factor"),
        (lambda a, s: qaa.toeplitz(2, 2) @ s, "pass them as rhs="),
        (lambda a, s: s.adjoint(), "no adjoint"),
        (lambda a, s: 0 * a, "factor must be"),
        (lambda a, s: a / 0, "factor must be"),
        (lambda a, s: a**0.5, "whole number"),
    ],
)
def test_refusals(operation, message):
    with pytest.raises(qaa.QaaError, match=message):
        operation(qaa.stateprep(2), qaa.stateprep(values=[1, 2, 3]))


@pytest.mark.parametrize("own_control", [False, True])
def test_a_gate_works_controlled_inside_a_larger_circuit(own_control):
    block = -qaa.stateprep(2, method="paper-basic")
    gate = block.to_gate(controlled=True) if own_control else block.to_gate().control()
    circuit = QuantumCircuit(1 + block.num_qubits)
    circuit.h([0, 1, 2])
    circuit.append(gate, circuit.qubits)
    off, on = (Statevector(circuit).data[:8] * 8**0.5).reshape(4, 2).T
    assert np.allclose(off, 1)
    assert np.allclose(on, -block.scale * np.arange(4) / 4)


def test_a_circuit_has_its_block_in_the_corner():
    block = qaa.toeplitz(2, -3)
    corner = Operator(block.to_circuit()).data[1:4, 1:4] / block.scale
    assert np.allclose(corner, np.linalg.inv(reference.tridiagonal(3, -6)))


def test_operands_are_left_as_they_were():
    a = qaa.stateprep(values=[1, 2, 3], method="paper")
    before = qaa.to_qasm(a)
    _ = qaa.amplify(-a), a + a, qaa.stateprep(2) @ a
    assert qaa.to_qasm(a) == before


def test_an_unknown_keyword_is_named():
    with pytest.raises(TypeError, match="amplified"):
        qaa.stateprep(3, amplified=True)
