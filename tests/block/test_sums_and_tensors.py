import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.block import arithmetic
from qaa_cli.gates.tables.select import unary_select


def held(block):
    return reference.block(qaa.to_qasm(block))


def wave(period):
    return qaa.cosine(2, period=period), np.diag(np.cos(2 * np.pi * np.arange(4) / period))


def inverse():
    matrix = np.pad(np.linalg.inv(reference.tridiagonal(3, 4)), ((1, 0), (1, 0)))
    return qaa.toeplitz(2, 2, method="table"), matrix


@pytest.mark.parametrize("count", [1, 2, 3, 6, 7, 8, 11, 17])
def test_a_weighted_sum_of_operators(count):
    rng = np.random.default_rng(count)
    blocks, matrices = zip(inverse(), *map(wave, range(3, count + 2)), strict=True)
    weights = rng.normal(size=count) + 1j * rng.normal(size=count)
    total = qaa.weighted_sum(blocks, weights)
    expected = np.tensordot(weights, matrices, 1)
    np.testing.assert_allclose(held(total)[:, 1:], expected[:, 1:], atol=1e-6)
    assert 1 / total.scale == pytest.approx(abs(weights) @ [1 / block.scale for block in blocks])
    own = sum(block.num_qubits - 2 for block in blocks) + 2  # and two to keep the solver's rows
    assert total.num_qubits - 2 - own <= max(2 * (count - 1).bit_length() - 1, 0)


def test_a_sum_inside_a_sum_and_its_adjoint():
    blocks, matrices = zip(*map(wave, range(3, 11)), strict=True)
    inner = qaa.weighted_sum(blocks, 1j ** np.arange(8)) @ blocks[0]
    expected = np.tensordot(1j ** np.arange(8), matrices, 1) @ matrices[0] - 2 * matrices[1]
    np.testing.assert_allclose(held((inner - 2 * blocks[1]).adjoint()), expected.conj(), atol=1e-12)


def test_a_weighted_sum_of_states_can_be_amplified():
    vectors = np.random.default_rng(1).normal(size=(7, 4))
    total = qaa.weighted_sum([qaa.stateprep(values=each) for each in vectors], range(7))
    np.testing.assert_allclose(held(qaa.amplify(total)), np.arange(7) @ vectors, atol=1e-8)


def test_a_chain_of_additions_shares_its_register():
    (a, ma), (b, mb), (c, mc), (d, md) = map(wave, (3, 5, 7, 9))
    total, nested = 2 * (a + b) - (c + 1j * d), a
    for term in (b, c, d):
        nested = arithmetic._sum([nested, term], unary_select)
    np.testing.assert_allclose(held(total), 2 * (ma + mb) - mc - 1j * md, atol=1e-12)
    assert total.num_qubits == nested.num_qubits
    assert 1.5 * total.cost.cx < nested.cost.cx


def test_a_tensor_product_of_operators():
    (a, ma), (b, mb) = inverse(), wave(5)
    product = qaa.tensor(a, 1j * b, qaa.stateprep(1))
    expected = np.kron(np.diag([0, 0.5]), np.kron(1j * mb, ma))
    rows = np.flatnonzero(np.arange(32) % 4)
    np.testing.assert_allclose(held(product)[:, rows], expected[:, rows], atol=1e-6)
    np.testing.assert_allclose(product.problem.adjoint().apply(np.eye(32)), -expected, atol=1e-14)
    assert product.problem.norm == pytest.approx(np.linalg.norm(expected, 2))
    assert qaa.simulate(product).passed


def test_a_sum_of_tensor_products_is_the_matrix_of_a_grid():
    side, one = qaa.toeplitz(1, 1, boundary="neumann", apply="x", method="table"), qaa.identity(1)
    grid = qaa.tensor(side, one) + qaa.tensor(one, side)
    expected = [[2, -1, -1, 0], [-1, 2, 0, -1], [-1, 0, 2, -1], [0, -1, -1, 2]]
    np.testing.assert_allclose(held(grid), expected, atol=1e-5)
    assert qaa.simulate(grid).passed


def test_a_tensor_product_of_states():
    product = qaa.tensor(qaa.stateprep(values=[1, 2j, 3]), qaa.stateprep(values=[1, -1]))
    np.testing.assert_allclose(held(product), np.kron([1, -1], [1, 2j, 3, 0]), atol=1e-12)
    assert qaa.simulate(product).passed


@pytest.mark.slow
def test_a_wide_tensor_product_verifies_and_a_wrong_order_fails():
    a, b = qaa.toeplitz(12, 2), qaa.stateprep(12)
    text, swapped = qaa.to_qasm(qaa.tensor(a, b)), qaa.to_qasm(qaa.tensor(b, a))
    assert qaa.simulate(text, inputs=6).passed
    wrong = reference.with_header(text, problem=reference.header_of(swapped)["problem"])
    assert not qaa.simulate(wrong, inputs=6).passed


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: qaa.tensor(), "at least one"),
        (lambda x: qaa.tensor(x, 2), "takes blocks"),
        (lambda x: qaa.tensor(x, qaa.stateprep(values=[1, 2])), "all states or all operators"),
        (lambda x: qaa.weighted_sum([x, x], [1]), "2 numbers"),
        (lambda x: qaa.weighted_sum([x, x], {0: 1, 1: 2}), "2 numbers"),
        (lambda x: qaa.weighted_sum([x, x], [0, 0]), "all 0"),
        (lambda x: qaa.weighted_sum([x, qaa.stateprep(3)]), "equally many"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(qaa.QaaError, match=message):
        call(qaa.stateprep(2))
