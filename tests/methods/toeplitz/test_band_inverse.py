"""The inverse of a Toeplitz matrix, and of a tridiagonal one that varies, through the text."""

from fractions import Fraction

import numpy as np
import pytest
import reference
import scipy.sparse

import qaa_cli as qaa
from qaa_cli.circuit.cost import Cost
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.gohberg import method, weights
from qaa_cli.methods.matrices.gohberg.vectors import bases
from qaa_cli.methods.matrices.green import varying
from qaa_cli.methods.matrices.loading import Loading
from qaa_cli.problems.matrices import BandMatrix, Inverse, MatrixFunction

ADVECTION, FOURTH_ORDER = [-1.3, 2, -0.7], [1, -16, 30, -16, 1]
SMOOTH_ROD = ["-1-5*(x-h/2)^2", "2+5*(x-h/2)^2+5*(x+h/2)^2", "-1-5*(x+h/2)^2"]
LEFT, RIGHT = "where(x-h/2<0.3,1,10)", "where(x+h/2<0.3,1,10)"
TWO_MATERIALS = [f"-{LEFT}", f"{LEFT}+{RIGHT}", f"-{RIGHT}"]


def check(block, size, diagonals, offsets):
    """The spectral error on every basis state is within what the block says that it used."""
    matrix = scipy.sparse.diags(diagonals, offsets, (size, size), dtype=complex).toarray()
    inverse, held = np.linalg.inv(matrix), reference.block(qaa.to_qasm(block))
    held[:size, :size] -= inverse
    error = np.linalg.norm(held, 2) / np.linalg.norm(inverse, 2)
    assert error <= block.used_epsilon + 1e-11
    assert block.used_epsilon <= block.epsilon


def check_toeplitz(size, diagonals, offsets, **options):
    given = {"size": size, "diagonals": diagonals, "offsets": offsets}
    block = qaa.toeplitz(**given, method="gohberg", **options)
    check(block, size, diagonals, offsets)
    return block


def eta(block):
    return block.scale * block.problem.norm


@pytest.mark.parametrize("seed", range(24))
def test_any_toeplitz_matrix(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([3, 4, 4, 5, 7, 8]))
    others = rng.choice([k for k in range(1 - size, size) if k], rng.integers(1, 5), replace=False)
    offsets = [0, *others.tolist()]
    taps = rng.normal(size=len(offsets)) + 1j * rng.normal(size=len(offsets)) * (seed % 2)
    taps[0] *= rng.choice([1, 30])
    epsilon = float(rng.choice([1e-2, 1e-6]))
    check_toeplitz(size, (taps * 10.0 ** rng.integers(-30, 30)).tolist(), offsets, epsilon=epsilon)


@pytest.mark.parametrize(
    ("size", "diagonals", "offsets"),
    [
        (8, FOURTH_ORDER, [-2, -1, 0, 1, 2]),  # two chains, and a shift by all the rows
        (6, FOURTH_ORDER, [-2, -1, 0, 1, 2]),
        (8, [-1j, 0.5 + 2j, -1j], [-1, 0, 1]),  # symmetric, and not Hermitian
        (4, [1 - 1j, 3, 1 + 1j], [-1, 0, 1]),  # Hermitian, and not symmetric
        (4, [1, 2], [-1, 1]),  # the first entry of the inverse is 0
        (4, [1, 1], [-2, 2]),
        (8, [-1, 1], [-1, 0]),
        (7, [2, -1, 0.5], [0, 1, 3]),
        (8, [-0.001, 1, -0.9], [-1, 0, 1]),  # the shift down is the longer one
        (1, [-2j], [0]),
    ],
)
def test_special_toeplitz_matrices(size, diagonals, offsets):
    check_toeplitz(size, diagonals, offsets)


def test_vectors_that_fade_take_short_registers_and_fit_few_qubits():
    block = check_toeplitz(32, [-0.01, 1, 0.1], [-1, 0, 1], epsilon=1e-3, max_qubits=11)
    assert block.details == ("shifts of 1 and 2 bits",)
    assert block.num_qubits <= 11


@pytest.mark.parametrize("minimize", ["t", "qubits", "depth"])
def test_other_objectives(minimize):
    check_toeplitz(8, ADVECTION, [-1, 0, 1], minimize=minimize)


@pytest.mark.parametrize("way", range(3))
def test_each_envelope_on_a_covariance_with_noise(way, monkeypatch):
    ways = method.ways_to_load
    monkeypatch.setattr(method, "ways_to_load", lambda *given: [list(ways(*given))[way]])
    monkeypatch.setattr(weights, "_GOOD_NORM", 0)
    offsets = np.arange(-6, 7)
    taps = np.exp(-((offsets / 2) ** 2) / 2 + 0.3j * offsets) * np.cos(offsets) + 0.01 * (
        offsets == 0
    )
    check_toeplitz(7, taps.tolist(), offsets.tolist())


@pytest.mark.slow
def test_weights_by_a_function(monkeypatch):
    ways = method.ways_to_load

    def by_function(*arguments):
        return [way for way in ways(*arguments) if way.function]

    monkeypatch.setattr(method, "ways_to_load", by_function)
    monkeypatch.setattr(Loading, "cost", Cost(t=10_000))
    check_toeplitz(7, [-1, 2.5, 0.8], [-1, 0, 1], minimize="t", epsilon=1e-3)


def test_the_bound_on_the_classical_solve_holds_for_a_badly_conditioned_band():
    size = 4096
    band = BandMatrix.of(size, range(-2, 3), [1, -4, 6, -4, 1])
    vectors = next(bases(band, band.norm(Inverse())))
    # The first column of the inverse is a cubic with roots at -1, N and N + 1.
    exact = [(p + 1) * (size - p) * (size + 1 - p) for p in range(size + 1)]
    total = sum(exact)
    error = sum(
        abs(Fraction(u) - Fraction(x, total)) for u, x in zip(vectors.u, exact, strict=True)
    )
    assert 2 * error <= vectors.error < 1e-7


def test_a_solve_that_cannot_be_trusted_is_refused():
    with pytest.raises(qaa.QaaError, match="classical solve is known only to within"):
        qaa.toeplitz(12, diagonals=[1, -4, 6, -4, 1], method="gohberg", epsilon=1e-11)


@pytest.fixture(params=["by_exchange", "by_tilted_shift"])
def check_tridiagonal(request, monkeypatch):
    """Checks one of the two constructions, whether or not it is the cheaper."""
    build = getattr(varying, request.param)
    monkeypatch.setattr(varying, "by_exchange", build)
    monkeypatch.setattr(varying, "by_tilted_shift", build)

    def run(diagonals, epsilon=1e-6):
        size = len(diagonals[0])
        problem = MatrixFunction(BandMatrix.of(size, diagonals, diagonals.values()), Inverse())
        block = next(varying.candidates(problem, Request(epsilon)))
        check(block, size, list(diagonals.values()), list(diagonals))
        return block

    return run


@pytest.mark.parametrize("seed", range(12))
def test_any_tridiagonal_matrix(seed, check_tridiagonal):
    rng = np.random.default_rng(seed)
    size = int(rng.choice([2, 3, 4, 6, 8]))
    below, middle, above = rng.normal(size=(3, size)) + 1j * rng.normal(size=(3, size)) * (seed % 2)
    diagonals = {-1: below[1:], 0: middle + rng.choice([0, 3]), 1: above[1:]}
    diagonals.pop([None, None, None, None, -1, 1][seed // 2], None)
    check_tridiagonal(diagonals, float(rng.choice([1e-2, 1e-6])))


@pytest.mark.parametrize("sign", [1, -1])
def test_advection_in_a_rod_that_varies(sign, check_tridiagonal):
    k = np.linspace(1, 2, 28)
    diagonals = {-1: sign * (k[1:-1] + 0.1), 0: k[:-1] + k[1:], 1: sign * (k[1:-1] - 0.1)}
    assert eta(check_tridiagonal(diagonals, 1e-3)) > 0.3


def test_a_pivot_of_zero(check_tridiagonal):
    check_tridiagonal({-1: np.ones(3), 0: np.array([0.0, 1, 0, 2]), 1: np.arange(1.0, 4)})


@pytest.mark.parametrize(
    ("size", "ends", "factor", "transposed"),
    [(3, [0, -1], 1, False), (8, [0, -1], 49, False), (6, [0], 1j, False), (5, [-1], 1, True)],
)
def test_boundary_rows_of_the_identity(size, ends, factor, transposed):
    matrix = factor * scipy.sparse.diags(ADVECTION, [-1, 0, 1], (size, size)).toarray()
    matrix[ends] = np.eye(size)[ends]
    diagonals = [np.diagonal(matrix.T if transposed else matrix, k) for k in (-1, 0, 1)]
    block = qaa.toeplitz(size=size, diagonals=diagonals, method="green")
    check(block, size, diagonals, [-1, 0, 1])
    assert eta(block) > 0.25


@pytest.mark.parametrize(
    ("size", "columns"), [(6, [0, -1]), pytest.param(5, [0], marks=pytest.mark.slow)]
)
def test_boundary_rows_whose_columns_are_cleared_too(size, columns):
    matrix = scipy.sparse.diags(ADVECTION, [-1, 0, 1], (size, size), dtype=complex).toarray()
    matrix[[0, -1]], matrix[:, columns] = 0, 0
    matrix[0, 0], matrix[-1, -1] = -2, 1j
    diagonals = [np.diagonal(matrix, k) for k in (-1, 0, 1)]
    block = qaa.toeplitz(size=size, diagonals=diagonals, method="green")
    check(block, size, diagonals, [-1, 0, 1])


def test_an_inverse_that_fades_takes_a_short_shift():
    diagonals = [np.linspace(1, 1.1, 31), np.full(32, 30.0), np.full(31, -2.0)]
    block = qaa.toeplitz(5, diagonals=diagonals, method="green", epsilon=1e-3, max_qubits=13)
    assert [len(each.qubits) for each in block.circuit.registers if each.name == "shift"] == [2]
    check(block, 32, diagonals, [-1, 0, 1])


@pytest.mark.slow
@pytest.mark.parametrize("most", [18, 19, 20, 21])
def test_more_qubits_never_make_a_rod_impossible(most):
    block = qaa.toeplitz(7, diagonals=SMOOTH_ROD, method="green", max_qubits=most, epsilon=1e-3)
    assert block.num_qubits <= most


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"diagonals": SMOOTH_ROD, "method": "gohberg"}, "constant diagonals"),
        ({"diagonals": FOURTH_ORDER, "method": "green"}, "tridiagonal"),
        ({"diagonals": [-1, 3, -0.5], "method": "gohberg", "boundary": "periodic"}, "periodic"),
        ({"diagonals": [-1, "3+9*x", -1], "method": "green"}, "uneven"),
        ({"diagonals": [-1, 3, "where(x<0.5,0,1)"], "method": "green"}, "no zero"),
    ],
)
def test_refusals(given, reason):
    with pytest.raises(qaa.QaaError, match=reason):
        qaa.toeplitz(11, **given)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "diagonals", "cx", "least_eta"),
    [
        (8, ADVECTION, 217, 0.63),
        (12, ADVECTION, 317, 0.63),
        (12, [-1.3, 3, -0.7], 265, 0.99),
    ],
)
def test_exact_counts(n, diagonals, cx, least_eta):
    block = qaa.toeplitz(n, diagonals=diagonals)
    assert (block.method, block.cost.cx) == ("gohberg", cx)
    assert eta(block) >= least_eta


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "diagonals", "most"),
    [
        (12, FOURTH_ORDER, 900),
        (10, SMOOTH_ROD, 850),
        (10, TWO_MATERIALS, 850),
        (15, SMOOTH_ROD, 1200),
    ],
)
def test_the_cost_where_gates_are_fitted(n, diagonals, most):
    block = qaa.toeplitz(n, diagonals=diagonals)
    assert block.cost.cx / eta(block) <= most
