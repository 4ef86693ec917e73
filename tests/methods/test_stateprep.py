import math

import numpy as np
import pytest
import reference

import qaa_cli as qaa

METHODS = ["gradient", "table", "paper", "paper-basic", "paper-unary"]


def target(n, signed=False, is_complex=False):
    x = np.arange(2**n)
    part = np.where(x < 2 ** (n - 1), x, x - 2**n) / 2 ** (n - 1) if signed else x / 2**n
    return (part + 1j * part[:, None]).ravel() if is_complex else part


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("n, is_complex", [(1, 0), (2, 0), (3, 0), (6, 0), (1, 1), (3, 1)])
def test_the_block_is_the_number(method, n, signed, is_complex):
    text = qaa.to_qasm(qaa.stateprep(n, signed=signed, complex=is_complex, method=method))
    expected = np.diag(target(n, signed, is_complex))
    assert np.abs(reference.block(text) - expected).max() < 1e-13


@pytest.mark.parametrize("n", [1, 2, 3, 5, 8, 9, 33])
def test_the_papers_qubits_and_scales(n):
    m = math.ceil(math.log2(n))
    claims = {"paper": (m + 2, 0.5), "paper-basic": (m + 1, 2.0**-m), "paper-unary": (n + 1, 1.0)}
    for method, (extra, scale) in claims.items():
        block = qaa.stateprep(n, method=method)
        assert (qaa.resources(block).extra_qubits, block.scale) == (extra, scale)
    assert qaa.resources(qaa.stateprep(n, method="paper", complex=True)).extra_qubits == m + 3


@pytest.mark.parametrize("n", [*range(6, 70), 127, 255, 511, 767, 1023, 1024, 1535, 2047, 2048])
def test_default_costs(n):
    block = qaa.stateprep(n)
    counted = qaa.resources(block)
    assert block.method == "gradient"
    assert counted.extra_qubits <= math.ceil(math.log2(n)) + 1
    assert counted.toffoli <= 2 * n - 6
    assert counted.cx <= 8 * n - 5
    assert block.scale >= 1


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("n", [7, 9, 11, 14, 15, 23, 29, 31, 47])
def test_every_bit_has_its_weight_when_the_tree_is_ragged(n, signed):
    inputs = [1 << i for i in range(n)] + [2**n - 1, 2**n // 3]
    columns = reference.columns(qaa.to_qasm(qaa.stateprep(n, signed=signed)), inputs)
    for x, column in zip(inputs, columns, strict=True):
        expected = (x - (x >> (n - 1) << n)) / 2 ** (n - 1) if signed else x / 2**n
        assert column.pop(x, 0) == pytest.approx(expected, rel=1e-12, abs=2e-15)
        assert max(map(abs, column.values()), default=0) < 2e-15


def test_complex_gradient_beyond_the_direct_bits():
    inputs = np.random.default_rng(0).integers(2**22, size=20).tolist()
    text = qaa.to_qasm(qaa.stateprep(11, signed=True, complex=True))
    held = [column[x] for x, column in zip(inputs, reference.columns(text, inputs), strict=True)]
    part = target(11, signed=True)
    assert np.allclose(held, [part[x % 2**11] + 1j * part[x >> 11] for x in inputs], atol=1e-13)
