"""The targets of bands, against dense arrays that NumPy builds."""

import numpy as np
import pytest
from scipy.linalg import expm, toeplitz

from qaa_cli import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.problems.matrices import Applied, BandMatrix, Inverse, MatrixFunction
from qaa_cli.tensors.mps import MPS

ITSELF = Applied(Expression("x"))
TAPS = np.exp(-np.abs(np.arange(-60, 61)) / 9 + 0.2j * np.arange(121))


def array(size, offsets, entries, periodic):
    x = np.arange(size) / size if periodic else np.arange(1, size + 1) / (size + 1)
    total = 0
    for k, entry in zip(offsets, entries, strict=True):
        shift = np.roll(np.eye(size), k, axis=1) if periodic else np.eye(size, k=k)
        total = total + (entry(x)[:, None] if callable(entry) else entry) * shift
    return total


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize(
    ("size", "offsets", "entries"),
    [
        (300, (-1, 0, 1), (-1.3, 2.1, -0.7)),
        (3, (-4, -1, 0, 2), (1.0, 0.5j, 3.0, Expression("x"))),
        (270, (-7, 0, 1), (Expression("sin(9*x)"), Expression("3 + i*x"), 1.0)),
        (280, range(-60, 61), TAPS.tolist()),
        (
            260,
            range(-60, 61),
            (TAPS * (np.arange(121) != 60) + 3 * (np.arange(121) % 59 == 2)).real,
        ),
    ],
)
def test_functions_norms_columns_and_adjoints(size, offsets, entries, periodic):
    band = BandMatrix.of(size, offsets, entries, periodic)
    a, one = array(size, offsets, entries, periodic), np.eye(size)
    cubic = Applied(Expression("(1 - x/4)^3 - i*x"))
    targets = [(Inverse(), np.linalg.inv(a)), (ITSELF, a)]
    targets += [(cubic, np.linalg.matrix_power(one - a / 4, 3) - 1j * a)]
    vectors = np.exp(1j * np.arange(2 * size).reshape(size, 2) ** 2)
    for function, target in targets:
        problem, norm = MatrixFunction(band, function), np.linalg.norm(target, 2)
        assert norm * (1 - 1e-6) < problem.norm < norm * (1 + 1e-9)
        back = problem.adjoint()
        found = band.apply(function, vectors), back.matrix.apply(back.function, vectors)
        expected = target @ vectors, target.conj().T @ vectors
        np.testing.assert_allclose(found, expected, atol=1e-9 * norm)
        rows, values, _ = problem.column(1)
        np.testing.assert_allclose(one[:, rows] @ values, target[:, 1], atol=1e-9 * norm)


def test_a_ring_has_eigenvectors_for_any_function():
    offsets, entries = (-1, 0, 2), (1j, 0.5, -0.7)
    problem = MatrixFunction(
        BandMatrix.of(11, offsets, entries, True), Applied(Expression("exp(x)"))
    )
    target, labels = expm(array(11, offsets, entries, True)), problem.eigenvectors(20, 0)
    assert sorted(labels) == list(range(11))
    for label in labels:
        value, tensors = problem.eigenvector(label)
        vector = MPS(tensors, [0, 1, 2, 3]).dense()[:11]
        assert np.linalg.norm(vector) == pytest.approx(1)
        np.testing.assert_allclose(target @ vector, value * vector, atol=1e-12)


@pytest.mark.parametrize("periodic", [False, True])
def test_a_band_of_any_size_has_a_norm_and_columns(periodic):
    size = 2**70
    problem = MatrixFunction(BandMatrix.of(size, (-1, 0, 1), (-1.3, 2, -0.7), periodic), ITSELF)
    assert 4 - 1e-3 < problem.norm <= 4
    rows, values, _ = problem.column(size - 1)
    wrapped = {0: -1.3} if periodic else {}
    expected = {size - 2: -0.7, size - 1: 2, **wrapped}
    assert dict(zip(rows, values, strict=True)) == pytest.approx(expected)


def test_an_ill_conditioned_band_is_solved_to_full_precision():
    size = 2000  # The condition number is 5e11, and plain elimination is off by 1e-7 or more.
    band = BandMatrix.of(size, range(-2, 3), (1, -4, 6, -4, 1))
    i = np.arange(size, dtype=float)
    quartic = (i + 1) * (i + 2) * (size - i) * (size + 1 - i) / 24
    found = band.solve(np.ones((size, 1)))[:, 0]
    assert np.abs(found - quartic).max() < 1e-9 * quartic.max()


@pytest.mark.slow
def test_a_covariance_on_thousands_of_rows():
    column = np.exp(-np.arange(4096) / 300) + 0.1 * np.eye(4096, 1)[:, 0]
    band = BandMatrix.of(4096, range(-4095, 4096), np.append(column[:0:-1], column))
    assert band.norm(Inverse()) == pytest.approx(1 / (0.1 + np.tanh(1 / 600)), rel=1e-5)
    b = np.cos(np.arange(4096.0))[:, None]
    np.testing.assert_allclose(toeplitz(column) @ band.solve(b), b, atol=1e-10)


@pytest.mark.parametrize(
    "band",
    [
        BandMatrix.of(301, (-1, 1), (1, -1)),
        BandMatrix.of(5000, (0, 1), (1, -2)),  # Its inverse grows as 2^size.
        BandMatrix.of(300, (-1, 0, 1), (-1.3, 2, -0.7), True),
        BandMatrix.of(2**40, (-1, 0, 1), (-1.3, 2, -0.7), True),
        BandMatrix.of(300, range(-299, 300), [1] * 599),
        BandMatrix.of(7, (0,), (Expression("x - 0.5"),)),
        BandMatrix.of(4, (0,), (0,)),
    ],
)
def test_a_singular_band_is_refused(band):
    with pytest.raises(QaaError, match="singular"):
        MatrixFunction(band, Inverse())
