"""A band itself, polynomials in it, and functions on a ring, through the emitted text."""

import grids
import numpy as np
import pytest
import reference
import scipy.linalg
import scipy.sparse

import qaa_cli as qaa

ADVECTION, FOURTH_ORDER = [-1.3, 2, -0.7], [1, -16, 30, -16, 1]
TAPS = (0.2 * np.sinc(0.2 * np.arange(-50, 51)) * np.hamming(101)).tolist()


def band(size, diagonals, offsets=None, boundary="dirichlet"):
    """Each diagonal is a number, or a value for each row."""
    offsets = np.arange(len(diagonals)) - len(diagonals) // 2 if offsets is None else offsets
    matrix = np.zeros((size, size), complex)
    for k, entry in zip(offsets, diagonals, strict=True):
        step = np.roll(np.eye(size), k, 1) if boundary == "periodic" else np.eye(size, k=k)
        matrix += np.reshape(entry, (-1, 1)) * step
    return matrix


def check(block, target, states=None, inputs=None):
    """The error, with what leaks out of the rows, is within what the block says that it used."""
    states = np.arange(len(target)) if states is None else states
    inputs = states if inputs is None else np.array(inputs)
    columns = target[:, np.searchsorted(states, inputs)]
    error = grids.error(qaa.to_qasm(block), columns, states, inputs) * np.linalg.norm(columns, 2)
    assert error / block.problem.norm <= block.used_epsilon + 1e-11
    assert block.used_epsilon <= block.epsilon


def random_band(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([2, 3, 4, 5, 7, 8, 8, 11, 16]))
    count = int(rng.integers(1, min(size, 5) + 1))
    offsets = rng.choice(np.arange(1 - size, size), count, replace=False)
    diagonals = rng.normal(size=count) + 1j * rng.normal(size=count) * rng.integers(2)
    boundary = str(rng.choice(["dirichlet", "periodic"]))
    listed = {"diagonals": diagonals.tolist(), "offsets": offsets.tolist()}
    return {"size": size, **listed, "boundary": boundary}


@pytest.mark.parametrize("seed", range(30))
def test_any_band_itself(seed):
    given = random_band(seed)
    block = qaa.toeplitz(**given, apply="x", method="band")
    check(block, band(**given))
    # No other basis state enters the rows, or the adjoint would leak out of them.
    held = reference.block(qaa.to_qasm(block))
    assert np.allclose(held[: given["size"], given["size"] :], 0, atol=1e-12)


@pytest.mark.parametrize("seed", range(30, 40))
def test_any_band_by_lookups(seed):
    given = random_band(seed)
    block = qaa.toeplitz(**given, apply="x", method="sparse")
    padded = np.pad(band(**given), (0, 2**block.data_qubits - given["size"]))
    assert np.allclose(reference.block(qaa.to_qasm(block)), padded, atol=1e-12)


@pytest.mark.parametrize("seed", range(40, 52))
def test_a_polynomial_of_any_band(seed):
    given = random_band(seed)
    a, one = band(**given), np.eye(given["size"])
    text, target = [
        ("1 - x + x^2/2", one - a + a @ a / 2),
        ("-(2*i - x)^2*3", -3 * (2j * one - a) @ (2j * one - a)),
        ("x*(x - 1) + 2 - x^2", 2 * one - a),
    ][seed % 3]
    check(qaa.toeplitz(**given, apply=text, method="band"), target)


@pytest.mark.parametrize(
    "given, cx",
    [
        ({"diagonals": ADVECTION}, 69),
        ({"diagonals": FOURTH_ORDER}, 74),
        ({"diagonals": ADVECTION, "boundary": "periodic"}, 61),
        ({"diagonals": [-1, 1], "offsets": [-1, 0]}, 53),
        ({"diagonals": FOURTH_ORDER, "apply": "x^2"}, 148),
    ],
)
def test_the_cost_on_256_rows(given, cx):
    block = qaa.toeplitz(8, **{"apply": "x", **given})
    assert block.cost.cx == cx
    assert block.success_probability >= 0.99**2


def test_few_diagonals_far_apart_are_looked_up():
    offsets, diagonals = [-9000, 0, 1, 5001], [1j, 2, -1, 0.5]
    text = qaa.to_qasm(qaa.toeplitz(14, diagonals=diagonals, offsets=offsets, apply="x"))
    inputs = [0, 1, 5000, 5001, 7383, 7384, 2**14 - 1]
    for j, column in zip(inputs, reference.columns(text, inputs), strict=True):
        wanted = {j - k: d for k, d in zip(offsets, diagonals, strict=True) if 0 <= j - k < 2**14}
        assert {i: v for i, v in column.items() if abs(v) > 1e-9} == pytest.approx(wanted)


@pytest.mark.parametrize("size, boundary", [(8, "dirichlet"), (11, "dirichlet"), (6, "periodic")])
@pytest.mark.parametrize("method", ["band", "sparse"])
def test_entries_that_vary(size, boundary, method):
    x = np.arange(size) / size if boundary == "periodic" else np.arange(1, size + 1) / (size + 1)
    given = {"size": size, "offsets": [-2, 0, 1], "boundary": boundary}
    block = qaa.toeplitz(**given, diagonals=["x - 0.4", 2, "exp(3*i*x)"], apply="x", method=method)
    check(block, band(**given, diagonals=[x - 0.4, 2, np.exp(3j * x)]))


def test_long_smooth_diagonals_take_a_series():
    x = np.arange(1, 1001) / 1001
    block = qaa.toeplitz(size=1000, diagonals=["-1 - x^2", "3 + sin(x)", -0.5], apply="x")
    check(block, band(1000, [-1 - x**2, 3 + np.sin(x), -0.5]), inputs=[0, 1, 512, 998, 999])
    assert block.cost.cx < 500


def test_a_grid_is_the_sum_of_its_axes():
    x, y = np.arange(1, 4) / 4, np.arange(4) / 4
    diagonals = [["x", 2, "-y"], [1j, "x*y", 0.5]]
    given = {"size": (3, 4), "boundary": ("dirichlet", "periodic"), "apply": "x", "method": "band"}
    target = np.kron(np.eye(4), band(3, [x, 2, 0])) - np.kron(np.diag(y), np.eye(3, k=1))
    target += np.kron(band(4, [1j, 0, 0.5], boundary="periodic"), np.eye(3))
    target += np.diag(np.kron(y, x))
    states = np.add.outer(4 * np.arange(4), np.arange(3)).ravel()
    check(qaa.toeplitz(**given, diagonals=diagonals), target, states)


@pytest.mark.parametrize(
    "size, method", [(2, "band"), (7, "band"), (8, "band"), (12, "band"), (8, "symbol")]
)
@pytest.mark.parametrize("apply, g", [(None, np.linalg.inv), ("exp(-i*x)", None)])
def test_any_function_on_a_ring(size, method, apply, g):
    given = {"size": size, "diagonals": [-1.3, 2.5, 0.7j], "boundary": "periodic"}
    target = g(band(**given)) if g else scipy.linalg.expm(-1j * band(**given))
    check(qaa.toeplitz(**given, apply=apply, method=method), target)


@pytest.mark.parametrize("size", [5, 8])
def test_a_band_that_is_cut_off_by_its_symbol(size):
    given = {"size": size, "diagonals": [0.3, -1j, 2, 1, -0.4]}
    check(qaa.toeplitz(**given, apply="x", method="symbol"), band(**given))


@pytest.mark.slow
def test_a_filter_of_101_taps():
    block = qaa.toeplitz(8, diagonals=TAPS, apply="x")
    check(block, band(256, TAPS), inputs=[0, 49, 128, 255])
    assert block.cost.cx < 200


def test_a_polynomial_that_oscillates_is_multiplied_out():
    a = band(64, [0.55, 0, 0.45])
    square = a @ a
    block = qaa.toeplitz(6, diagonals=[0.55, 0, 0.45], apply="8*x^4 - 8*x^2 + 1", method="band")
    check(block, 8 * square @ square - 8 * square + np.eye(64), inputs=[0, 1, 2, 3, 30, 62, 63])
    assert block.success_probability > 0.1


@pytest.mark.parametrize("size", [13, 16])
@pytest.mark.parametrize("options", [{"minimize": "t"}, {"max_qubits": 9}])
def test_other_objectives_and_limits(size, options):
    block = qaa.toeplitz(size=size, diagonals=ADVECTION, apply="x", method="band", **options)
    check(block, band(size, ADVECTION))
    assert block.num_qubits <= options.get("max_qubits", 12)


@pytest.mark.parametrize("first_row, size", [(0, 16), (0, 13), (1, 13), (1, 15), (1, 16)])
def test_a_symmetric_tridiagonal_matrix_is_a_band_too(first_row, size):
    block = qaa.toeplitz(size=size, y=1, first_row=first_row, apply="x", method="band")
    check(block, reference.tridiagonal(size, 2), first_row + np.arange(size))


def test_a_block_is_right_under_a_control():
    given = {"size": 8, "diagonals": [1j, "x", -0.7], "apply": "x"}
    x = np.arange(1, 9) / 9
    for method in ("band", "sparse"):
        held = reference.block(qaa.to_qasm(2 - qaa.toeplitz(**given, method=method)))
        assert np.allclose(held, 2 * np.eye(8) - band(8, [1j, x, -0.7]), atol=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_a_matrix_with_scattered_entries(seed):
    rng = np.random.default_rng(seed)
    size, count = int(rng.integers(9, 33)), [1, 2, 7, 30][seed % 4]
    matrix = np.zeros((size, size), complex)
    places = rng.integers(size, size=(2, count))
    matrix[*places] = rng.normal(size=count) + 1j * rng.normal(size=count) * (seed > 3)
    held = reference.block(qaa.to_qasm(qaa.matrix(scipy.sparse.csr_array(matrix), method="sparse")))
    assert np.allclose(held, np.pad(matrix, (0, len(held) - size)), atol=1e-12)


def test_scattered_entries_cost_in_proportion_to_their_number():
    rows = np.arange(256)
    block = qaa.matrix(scipy.sparse.csr_array((1 + rows % 3, (rows, (37 * rows + 5) % 256))))
    assert block.method == "sparse"
    assert block.cost.cx <= (8 + 16) * 256
    assert block.success_probability == pytest.approx(1)


@pytest.mark.slow
def test_long_rough_diagonals():
    diagonals = list(np.random.default_rng(0).normal(size=(3, 300)))
    block = qaa.toeplitz(size=300, diagonals=diagonals, apply="x", method="band")
    check(block, band(300, diagonals), inputs=[0, 1, 256, 299])
    assert block.cost.cx < 3 * 512 + 250


@pytest.mark.slow
@pytest.mark.parametrize("size", [2**24, 10**7])
def test_the_inverse_on_a_huge_ring_has_the_kernel_of_a_short_one(size):
    given = {"diagonals": [-1.3, 9, 0.7j], "boundary": "periodic"}
    (column,) = reference.columns(qaa.to_qasm(qaa.toeplitz(size=size, **given)), [0])
    found = [column.get(i % size, 0) for i in range(-32, 32)]
    kernel = np.linalg.inv(band(64, **given))[:, 32]
    assert np.linalg.norm(found - kernel) < 1e-6 / 7


def test_a_function_on_a_grid_of_rings():
    first, second = [-1.3, 2.5, 0.7j], [1, 3, -0.5]
    block = qaa.toeplitz(size=(4, 3), diagonals=[first, second], boundary="periodic", method="band")
    target = np.kron(np.eye(3), band(4, first, boundary="periodic"))
    target += np.kron(band(3, second, boundary="periodic"), np.eye(4))
    check(block, np.linalg.inv(target))


@pytest.mark.parametrize("diagonals", [[2j], ["x"], ADVECTION])
@pytest.mark.parametrize("text, powers", [("-3", [-3]), ("x^2 - x^2 - x/2", [0, -0.5])])
def test_polynomials_of_low_degree(diagonals, text, powers):
    a = band(4, [np.arange(1, 5) / 5] if diagonals == ["x"] else diagonals)
    target = sum(c * np.linalg.matrix_power(a, k) for k, c in enumerate(powers))
    check(qaa.toeplitz(2, diagonals=diagonals, apply=text, method="band"), target)


def test_a_symbol_that_is_only_sampled(monkeypatch):
    monkeypatch.setattr("qaa_cli.methods.matrices.band.convolution.EXHAUSTIVE_BITS", 2)
    given = {"size": 8, "diagonals": [-1.3, 2.5, 0.7j], "boundary": "periodic"}
    check(qaa.toeplitz(**given, method="symbol"), np.linalg.inv(band(**given)))


@pytest.mark.slow
def test_entries_that_vary_by_a_table_in_clifford_t():
    x = np.arange(1, 65) / 65
    options = {"apply": "x", "method": "band", "minimize": "t", "epsilon": 0.05}
    block = qaa.toeplitz(6, diagonals=["-1 - x^2", "3 + sin(x)", -0.5], **options)
    assert "link" in [register.name for register in block.circuit.registers]
    check(block, band(64, [-1 - x**2, 3 + np.sin(x), -0.5]), inputs=[0, 31, 63])
