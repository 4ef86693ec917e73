"""`qaa.matrix`: the dense circuit, and the structure that is found in the numbers."""

import numpy as np
import pytest
import reference
from scipy import linalg, sparse
from scipy.stats import ortho_group, unitary_group

import qaa_cli as qaa
from qaa_cli.problems.matrices.general.structure import structure_of


def random(rows, columns=None, *, is_complex=False, seed=0):
    real, imaginary = np.random.default_rng(seed).normal(size=(2, rows, columns or rows))
    return real + 1j * imaginary if is_complex else real


def band(size, *entries):
    first = -(len(entries) // 2)
    return sum(entry * np.eye(size, k=k) for k, entry in enumerate(entries, first))


def assert_holds(block, target, error=1e-11):
    """The emitted text holds the target, phase included, and zeros around it."""
    held = reference.block(qaa.to_qasm(block))
    padded = np.pad(target, [(0, len(held) - size) for size in np.shape(target)])
    assert np.linalg.norm(held - padded, 2) <= error * np.linalg.norm(target, 2)


REAL, COMPLEX = random(8), random(8, is_complex=True)
slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("a", "ancillas", "cx"),
    [
        (random(4), 1, 7),
        (REAL, 1, 33),
        (COMPLEX, 1, 39),
        (COMPLEX + COMPLEX.conj().T, 1, 33),
        (unitary_group.rvs(8, random_state=0), 0, 19),
        (np.diag(REAL[0]), 1, 7),
        (np.outer(REAL[0], REAL[1]), 1, 13),
        (random(16), 1, 131),
        pytest.param(random(16, is_complex=True), 1, 145, marks=slow),
        pytest.param(random(32), 1, 565, marks=slow),
        pytest.param(random(32, is_complex=True), 1, 619, marks=slow),
    ],
)
def test_the_cost_of_a_dense_matrix(a, ancillas, cx):
    block = qaa.matrix(a, method="dense")
    assert_holds(block, a)
    assert block.scale * np.linalg.norm(a, 2) == pytest.approx(1)
    assert block.num_qubits == len(a).bit_length() - 1 + ancillas
    # A fit that fails to converge is tried again with a few more CX.
    assert block.cost.cx == cx if len(a) <= 8 else block.cost.cx <= 1.04 * cx


@pytest.mark.parametrize(
    "a",
    [
        [[-3.0]],
        [[0, 1j], [0, 0]],
        -np.eye(4),
        np.eye(5),
        np.eye(8)[[3, 0, 7, 1, 2, 6, 5, 4]],
        np.eye(6)[::-1] * 1j,
        np.ones((7, 7)),
        np.triu(np.ones((6, 6))),
        np.diag([0, 2, 0, -1j, 0]),
        linalg.dft(8),
        linalg.hadamard(8) * 1e-30,
        np.kron(random(2), np.eye(4)) * 1e30,
        ortho_group.rvs(7, random_state=0),
        random(3, 6),
        random(5, 1, is_complex=True),
        pytest.param(np.eye(32)[np.random.default_rng(0).permutation(32)], marks=slow),
        pytest.param(np.kron(linalg.hadamard(4), band(5, 1, 0, 2)), marks=slow),
    ],
)
def test_degenerate_and_padded_matrices(a):
    assert_holds(qaa.matrix(a, method="dense"), np.array(a))


@pytest.mark.parametrize("seed", range(12))
def test_functions_of_random_matrices(seed):
    size = 2 + seed % 6
    a = random(size, is_complex=seed % 4 == 1, seed=seed)
    a = np.triu(a, 1) + 2 * np.eye(size) if seed % 3 == 0 else a
    assert_holds(qaa.matrix(a), a, 1e-6)
    assert_holds(qaa.matrix(a, apply="1/x"), np.linalg.inv(a), 1e-6)
    assert_holds(qaa.matrix(a, apply="exp(-i*x)"), linalg.expm(-1j * a), 1e-6)


def test_a_controlled_hermitian_matrix_is_right():
    a = random(4, is_complex=True)
    a = a + a.conj().T
    block = qaa.matrix(a, method="dense")
    assert_holds(block + qaa.matrix(a.imag), a + a.imag, 1e-6)


@slow
def test_a_function_of_a_long_diagonal():
    diagonal = random(300, 1).ravel()
    block = qaa.matrix(sparse.diags_array(diagonal), apply="cos(3*x)")
    assert block.cost.cx <= 300 + 37  # one for each entry, and the comparison for the padding
    held = reference.block(qaa.to_qasm(block))
    np.testing.assert_allclose(held, np.diag(np.pad(np.cos(3 * diagonal), (0, 212))), atol=1e-11)


def test_small_singular_values_are_dropped_within_epsilon():
    a = np.outer(REAL[0], REAL[1]) + 1e-5 * REAL
    block = qaa.matrix(a, epsilon=1e-3)
    assert_holds(block, a, block.used_epsilon * 1.001)
    assert block.cost.cx == 13


@pytest.mark.parametrize("shape", [(5, 5), (6, 3), (3, 6)])
def test_solving_and_least_squares(shape):
    a, b = random(*shape), random(shape[0], 1, is_complex=True, seed=1).ravel()
    block = qaa.matrix(a, rhs=b, pseudo_inverse=shape != (5, 5))
    solution = reference.block(qaa.to_qasm(block)).ravel()
    np.testing.assert_allclose(
        solution, np.pad(np.linalg.pinv(a) @ b, (0, 8 - shape[1])), atol=1e-9
    )
    assert qaa.simulate(qaa.to_qasm(block)).passed


@pytest.mark.parametrize(
    ("a", "apply", "method"),
    [
        (band(19, -1, 4, -1), "1/x", "kernel"),
        (band(18, -1, 2, -1), "1/x", "green"),
        (band(19, -1, 4, -1), "x", "stencil"),
        (linalg.circulant([2, 1, *[0] * 16, 3]), "x", "band"),
        (np.diag(np.arange(1.0, 20)), "x", "band"),
        (2 * np.eye(19), "x", "auto"),
    ],
)
def test_the_padding_is_zero(a, apply, method):
    block = qaa.matrix(a, apply=apply, method=method, epsilon=1e-3)
    assert_holds(block, a if apply == "x" else np.linalg.inv(a), 1e-3)


def test_a_small_tridiagonal_matrix_needs_no_comparison():
    block = qaa.matrix(band(3, -1, 2, -1), apply="1/x")
    assert_holds(block, np.linalg.inv(band(3, -1, 2, -1)))
    assert (block.num_qubits, block.cost.cx) == (3, 7)


@pytest.mark.parametrize("dialect", ["portable", "braket", "qasm2"])
def test_a_unitary_with_no_ancilla_keeps_its_phase_in_flat_dialects(dialect):
    a = np.array([[4, 3j], [3j, 4]]) / 5
    text = qaa.to_qasm(qaa.matrix(a, method="dense"), dialect=dialect)
    np.testing.assert_allclose(reference.block(text), a, atol=1e-9)
    # Flattening this gate leaves a phase that only a new qubit can carry.
    head = qaa.to_qasm(qaa.matrix(np.eye(2))).partition("qubit[1] data;")[0]
    text = qaa.to_qasm(head + "qubit[1] data;\np(0.3) data[0];\n", dialect=dialect)
    np.testing.assert_allclose(reference.block(text), np.diag([1, np.exp(0.3j)]), atol=1e-9)


@pytest.mark.parametrize(("apply", "method"), [("x", "band"), ("1/x", "gohberg")])
def test_a_circuit_that_is_zero_on_the_padding_gets_no_comparison(apply, method):
    found = qaa.matrix(band(20, -0.1, 3, -0.2), apply=apply, method=method)
    given = {"apply": None if apply == "1/x" else apply, "method": method}
    assert found.cost == qaa.toeplitz(size=20, diagonals=[-0.1, 3, -0.2], **given).cost


@pytest.mark.parametrize("size", [21, pytest.param(2**30 - 5, marks=slow)])
def test_simulate_checks_the_padding(size):
    text = qaa.to_qasm(qaa.toeplitz(size=size, diagonals=[1, 3, 2], apply="x"))
    verdict = qaa.simulate(text, inputs=4)
    assert verdict.passed
    assert "inputs in the padding" in verdict.coverage
    ring = qaa.toeplitz(size=size, diagonals=[1, 3, 2], apply="x", boundary="periodic")
    verdict = qaa.simulate(reference.with_header(qaa.to_qasm(ring), padded=True), inputs=4)
    assert not verdict.passed
    assert "is in the padding" in verdict.reason


LINE = band(8, -1, 2, -1)
RING = linalg.circulant([2, -1, 0, 0, -1])
WALLS = LINE - np.diag([1, 0, 0, 0, 0, 0, 0, 1])
STRUCTURES = [
    (np.diag(REAL[0]), "diagonal"),
    (3j * np.eye(5), "diagonal"),
    (LINE, "symmetric tridiagonal"),
    (RING, "symmetric tridiagonal"),
    (WALLS, "symmetric tridiagonal"),
    (2 * LINE - WALLS, "symmetric tridiagonal"),
    (np.kron(np.eye(5), WALLS) + np.kron(3 * RING, np.eye(8)), "grid"),
    (band(9, -1.3, 2, -0.7), "Toeplitz"),
    (linalg.toeplitz(COMPLEX[0], COMPLEX[1]), "Toeplitz"),
    (linalg.circulant(REAL[0]), "circulant"),
    (LINE + np.diag(REAL[0]), "banded"),
    (linalg.circulant([2, 1, 0, 0, 0, 0, 0, 3]) * REAL[0], "banded"),
    (np.diag(REAL[0])[[3, 0, 7, 1, 2, 6, 5, 4]], "sparse"),
    (COMPLEX, "dense"),
]


@pytest.mark.parametrize(("a", "name"), STRUCTURES)
def test_the_structure_that_is_found_is_the_same_matrix(a, name):
    found = structure_of(sparse.coo_array(a * 1.0))
    assert (found.name, found.distance) == (name, 0)
    np.testing.assert_allclose(found.matrix.dense(), a, atol=1e-13)


@pytest.mark.parametrize("seed", range(20))
def test_one_changed_entry_is_never_lost(seed):
    rng = np.random.default_rng(seed)
    for a, _ in STRUCTURES:
        changed = a * 1.0
        changed[tuple(rng.integers(len(a), size=2))] += 1e-9
        found = structure_of(sparse.coo_array(changed), noise=1e-12)
        np.testing.assert_allclose(found.matrix.dense(), changed, rtol=0, atol=1e-13)


def test_structure_costs_what_the_structured_request_does():
    a = sparse.diags_array([-1.0, 4.0, -1.0], offsets=[-1, 0, 1], shape=(2**12, 2**12))
    structured = qaa.toeplitz(12, 2, first_row=0)
    assert qaa.matrix(a, apply="1/x").cost == structured.cost


def test_structure_up_to_rounding_is_counted_in_epsilon():
    noise = 1e-13 * REAL
    block = qaa.matrix(band(8, -1.3, 3, -0.7) + noise, apply="1/x")
    assert "structure: Toeplitz, up to rounding" in block.details
    assert 0.99e-6 < block.epsilon < 1e-6 - np.linalg.norm(noise, 2) / 5
    strict = qaa.matrix(band(8, -1.3, 3, -0.7) + noise, apply="1/x", epsilon=1e-11)
    assert "structure: dense" in strict.details


@pytest.mark.parametrize(
    ("a", "options", "cause"),
    [
        ([[1, 2], [3]], {}, "ragged"),
        ([1, 2], {}, "rows and columns"),
        ([[0, 0], [0, 0]], {}, "is 0"),
        ([[1, np.nan], [0, 1]], {}, "finite"),
        ([[1, 2], [2, 4]], {"apply": "1/x"}, "singular"),
        (np.arange(9).reshape(3, 3) / 10, {"rhs": [1, 2, 3]}, "singular"),
        ([[1, 2], [3, 4]], {"rhs": [1, 2, 3]}, "has 3 numbers"),
        (random(2, 3), {"apply": "exp(x)"}, "square"),
        ([[1, 2], [3, 4]], {"apply": "sin(1e9*x)"}, "known only to"),
    ],
)
def test_bad_matrices_are_refused(a, options, cause):
    with pytest.raises(qaa.QaaError, match=cause):
        qaa.matrix(a, **options)
