"""Values on the walls, through the text, against SciPy."""

import numpy as np
import pytest
import reference
import scipy.linalg

import qaa_cli as qaa


def expected(matrix, factors, walls, b, time=None):
    spike = np.zeros(len(matrix), complex)
    spike[0] += factors[0] * walls[0]
    spike[-1] += factors[1] * walls[1]
    w = scipy.linalg.solve(matrix, spike)
    if time is None:
        return w + scipy.linalg.solve(matrix, b)
    return w + scipy.linalg.expm(-time * matrix) @ (b - w)


def check(block, u, first=0):
    """The error, on every basis state, is within what the block says that it used."""
    text = qaa.to_qasm(block)
    assert reference.header_of(text)["problem"]["kind"] == "wall-solve"
    held = reference.block(text)
    held[first : first + len(u)] -= u
    assert np.linalg.norm(held) / np.linalg.norm(u) <= block.used_epsilon + 1e-10
    assert block.used_epsilon <= block.epsilon


@pytest.mark.parametrize(
    "seed", [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 36))]
)
def test_random_systems_and_steps(seed):
    rng = np.random.default_rng(seed)
    size, walls = int(rng.integers(2, 14)), rng.normal(size=2) * 10.0 ** rng.integers(-2, 3)
    b = rng.normal(size=size) * rng.choice([0, 1e-3, 1, 1j], p=[0.1, 0.2, 0.5, 0.2])
    time = [None, rng.choice([0.05, 2, 1j])][seed % 2]
    side, middle = rng.choice([-1, 0.7]), rng.choice([2, 2.6, 0.9, -3])
    matrix, first = reference.tridiagonal(size, middle, side), 0
    if seed % 3 == 0:
        given, factors, first = {"diagonal": middle, "off_diagonal": side}, (-side, -side), 1
    elif seed % 3 == 1:
        given = {"diagonal": middle, "off_diagonal": side, "boundary": "dirichlet-cell"}
        factors = (-2 * side, -2 * side)
        matrix[0, 0] -= side
        matrix[-1, -1] -= side
    else:
        x = np.arange(1, size + 1) / (size + 1)
        given, factors = {"diagonals": [-1.3, "3 + x", "-x"]}, (1.3, x[-1])
        matrix = np.diag(3 + x) - 1.3 * np.eye(size, k=-1) - np.diag(x[:-1], 1)
    apply = None if time is None else f"exp(-{time}*x)"
    epsilon = rng.choice([1e-2, 1e-6])
    block = qaa.toeplitz(size=size, **given, apply=apply, rhs=b, wall_values=walls, epsilon=epsilon)
    check(block, expected(matrix, factors, walls, b, time), first)


@pytest.mark.parametrize("options", [{}, {"method": "green"}, {"amplify": True}])
def test_the_steady_state_is_added_to_the_solution(options):
    block = qaa.toeplitz(5, 1, rhs_function="x/1000", wall_values=(1, -2), **options)
    b = np.arange(1, 32) / 32000
    check(block, expected(reference.tridiagonal(31, 2), (1, 1), (1, -2), b), first=1)
    assert block.success_probability > (0.999 if "amplify" in options else 0.3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "cx", "success"),
    [
        ({}, 54, 0.999),
        ({"rhs_function": "1e-7*sin(3*x)"}, 1137, 0.9),
        ({"apply": "exp(-x)"}, 18, 0.999),
        ({"apply": "exp(-x)", "rhs_function": "sin(3*x)"}, 2014, 0.3),
    ],
)
def test_walls_cost_little_success_on_4095_rows(given, cx, success):
    block = qaa.toeplitz(12, 1, wall_values=(1, 2), **given)
    assert (block.cost.cx, block.success_probability > success) == (cx, True)
    assert qaa.simulate(block).passed


@pytest.mark.slow
@pytest.mark.parametrize("given", [{}, {"rhs_function": "1e-4*x"}])
def test_walls_in_few_t_gates(given):
    block = qaa.toeplitz(7, 1, wall_values=(1, 2), minimize="t", epsilon=1e-3, **given)
    assert "B-splines" in " ".join(block.details)
    b = np.arange(1, 128) / 128 * (1e-4 if given else 0)
    u = expected(reference.tridiagonal(127, 2), (1, 1), (1, 2), b)
    verdict = qaa.simulate(block)
    assert verdict.passed
    assert np.linalg.norm(verdict.result - u) < 1e-3 * np.linalg.norm(u)


def test_a_steady_start_stays_and_walls_of_0_are_no_walls():
    block = qaa.toeplitz(3, 1, apply="exp(-x)", rhs_function="1 + x", wall_values=(1, 2))
    check(block, 1 + np.arange(1, 8) / 8, first=1)
    step = {"n": 2, "y": 1, "apply": "exp(-x)", "rhs_function": "x"}
    assert qaa.toeplitz(**step, wall_values=(0, 0)).problem == qaa.toeplitz(**step).problem


def test_a_wrong_wall_fails_the_check():
    text = qaa.to_qasm(qaa.toeplitz(6, 1, wall_values=(1, 2)))
    problem = reference.header_of(text)["problem"] | {"wall_values": [1, 2.00002]}
    assert qaa.simulate(text).passed
    assert not qaa.simulate(reference.with_header(text, problem=problem)).passed


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"y": 0, "apply": "exp(-x)"}, "needs a steady state"),
        ({"y": 1, "apply": "1 + 0*x"}, "solution is 0"),
        ({"n": None, "size": 1, "diagonals": [1, 3, 2]}, "at least two rows"),
        ({"y": 1, "apply": "x", "boundary": "periodic"}, "needs Dirichlet walls"),
    ],
)
def test_refusals_name_their_cause(given, cause):
    with pytest.raises(qaa.QaaError, match=cause):
        qaa.toeplitz(**{"n": 2, **given}, wall_values=(1, 2))
