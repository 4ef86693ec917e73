import numpy as np
import pytest
import reference

import qaa_cli as qaa

ORACLE = """OPENQASM 3.0; include "stdgates.inc"; qubit[2] index; qubit[3] value;
cx index[0], value[0]; cx index[1], value[2]; ccx index[0], index[1], value[1];
"""


def numbers(n, signed, is_complex):
    x = np.arange(2**n)
    part = np.where(x >= 2 ** (n - 1), x - 2**n, x) / 2 ** (n - 1) if signed else x / 2**n
    return (part + 1j * part[:, None]).ravel() if is_complex else part


@pytest.mark.parametrize("method", ["cascade", "bernstein"])
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("n", [1, 3])
def test_it_is_exact_alone_and_under_a_control(n, signed, is_complex, method):
    block = qaa.stateprep(n, signed=signed, complex=is_complex, method=method)
    expected = np.diag(numbers(n, signed, is_complex))
    assert block.scale == (0.5 if is_complex else 1)
    assert block.cost.rotations == 0 == block.circuit.phase
    assert reference.block(qaa.to_qasm(block)) == pytest.approx(expected, abs=1e-13)
    held = reference.block(qaa.to_qasm(1 - block.adjoint()))
    assert held == pytest.approx(np.eye(len(held)) - expected.conj(), abs=1e-12)


@pytest.mark.parametrize("method", ["cascade", "bernstein"])
@pytest.mark.parametrize("amplify", [False, True])
def test_an_oracle_is_read(method, amplify):
    oracle = qaa.stateprep(oracle=ORACLE, signed=True, method=method, amplify=amplify)
    assert reference.block(qaa.to_qasm(oracle)) == pytest.approx([0, 0.25, -1, -0.25], abs=1e-12)


@pytest.mark.parametrize("n", [8, 33, 64, 200])
def test_the_counts(n):
    for minimize in ("t", "cx"):
        block = qaa.stateprep(n, minimize=minimize)
        assert (block.method, block.num_qubits) == ("cascade", 2 * n + 1)
        assert (block.cost.t, block.cost.cx, block.cost.toffoli) == (4 * n, 4 * n - 1, 0)
    assert qaa.stateprep(n, signed=True, minimize="t").cost.t == 4 * n - 4


def test_auto_takes_it_only_when_asked_to_minimize_and_given_room():
    assert qaa.stateprep(64).method == "gradient"
    assert qaa.stateprep(64, minimize="t", max_qubits=100).method == "gradient"


def test_a_control_costs_two_controlled_hadamards():
    block = qaa.stateprep(16, method="cascade")
    assert (1 + block).cost.t == block.cost.t + 4


def test_a_wide_number_keeps_its_lowest_bits():
    inputs = [0, 1, 2**39, 2**40 - 1, 0x9E3779B97F]
    columns = reference.columns(qaa.to_qasm(qaa.stateprep(40, method="cascade")), inputs)
    for x, column in zip(inputs, columns, strict=True):
        assert column.get(x, 0) == pytest.approx(x / 2**40, abs=1e-13)
