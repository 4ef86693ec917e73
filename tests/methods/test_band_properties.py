"""Any band, with any function and options, gives a file that holds what NumPy works out."""

import random

import numpy as np
import pytest
import reference
from hypothesis import settings
from scipy.linalg import expm

import qaa_cli as qaa
from qaa_cli.api.choices import DIALECTS

ROUNDS = max(settings().max_examples // 100, 1)  # The long profile makes this 20.
MOST_WORK = 3e5  # past this, `simulate` alone runs the circuit
FUNCTIONS = {
    None: np.linalg.inv,
    "x": lambda a: a,
    "(1 - x/3)^2 + i*x": lambda a: np.linalg.matrix_power(np.eye(len(a)) - a / 3, 2) + 1j * a,
    "exp(-x/2)": lambda a: expm(-a / 2),
}

EITHER, POLYNOMIALS = (False, True), list(FUNCTIONS)[1:3]
# What each method must take: its functions, whether on a ring, and whether the entries vary.
METHODS = [
    ("gohberg", [None], [False], [False]),
    ("green", [None], [False], [True]),
    ("band", POLYNOMIALS, EITHER, EITHER),
    ("symbol", ["x"], [False], [False]),
    ("symbol", list(FUNCTIONS), [True], [False]),
    ("sparse", ["x"], EITHER, EITHER),
]
CASES = [
    *(("auto", [apply], EITHER, EITHER) for apply in FUNCTIONS),
    *(pytest.param(*case, marks=pytest.mark.slow) for case in METHODS),
]


def random_band(rng, size, periodic, varying, offsets):
    """Its keywords, and its array. The main diagonal keeps it away from singular."""
    x = np.arange(size) / size if periodic else np.arange(1, size + 1) / (size + 1)
    entries, a = [], 0
    for k in offsets:
        value = rng.choice([1, -1, 1j, 0.6 - 0.8j]) * (4.5 if k == 0 else rng.uniform(0.1, 0.9))
        varies = varying and rng.random() < 0.6
        entries.append(f"{value} * (1 + sin(3*x + h)/2)" if varies else value)
        profile = 1 + np.sin(3 * x + 1 / (size + 1 - periodic)) / 2 * varies
        shift = np.roll(np.eye(size), k, axis=1) if periodic else np.eye(size, k=k)
        a = a + value * profile[:, None] * shift
    boundary = "periodic" if periodic else "dirichlet"
    return {"size": size, "diagonals": entries, "offsets": offsets, "boundary": boundary}, a


@pytest.mark.parametrize(
    "dialect", [pytest.param(d, marks=() if d == "qasm3" else pytest.mark.slow) for d in DIALECTS]
)
@pytest.mark.parametrize(("method", "functions", "periodic", "varying"), CASES)
def test_any_band_is_right_in_every_dialect(method, functions, periodic, varying, dialect):
    rng = random.Random(f"{method} {functions} {dialect}" if ROUNDS == 1 else None)
    for _ in range(ROUNDS):
        is_slow, apply = dialect == "clifford-t", rng.choice(functions)
        sizes = [1, 2, 3, 4] if is_slow else [1, 2, 5, 8, 11, 16]
        offsets = [0, *rng.sample([-5, -2, -1, 1, 2, 3], rng.randint(0, 3))]
        if method != "auto":  # Some leave a symmetric tridiagonal matrix to other methods.
            sizes = [3, 4] if is_slow or method == "sparse" else [3, 4, 5, 8]
            offsets = [0, 1, -1 if method == "green" else -2]
        if method == "symbol" and all(periodic):
            sizes = [size for size in sizes if size.bit_count() == 1]
        size = rng.choice(sizes)
        options, a = random_band(rng, size, rng.choice(periodic), rng.choice(varying), offsets)
        options["method"] = method
        target, epsilon = FUNCTIONS[apply](a), 1e-2 if is_slow else rng.choice([1e-2, 1e-6])
        options |= {"apply": apply, "epsilon": epsilon, "minimize": rng.choice([None, None, "t"])}
        options["uncompute"] = rng.choice(["unitary", "measure"])
        unit, job = np.linalg.norm(target, 2), rng.choice(["operator", "operator", "rhs", "input"])
        if job == "rhs":
            b = np.exp(1j * np.arange(size) ** 2)
            options |= {"rhs": b, "amplify": not is_slow and rng.random() < 0.5}
            target, unit = target @ b[:, None], unit * np.linalg.norm(b)
        elif job == "input":
            options["input"] = rng.randrange(size)
            target = target[:, [options["input"]]]
        print(options)  # pytest shows this on a failure.
        text = qaa.to_qasm(qaa.toeplitz(**options), dialect=dialect)
        assert qaa.simulate(text, inputs=4).passed
        try:
            held = reference.block(
                text, reference.branch(text, lambda: rng.getrandbits(1)), MOST_WORK
            )
        except reference.TooMuchWorkError:
            continue
        held = held.reshape(len(held), -1)
        held = held if reference.header_of(text).get("padded") else held[:, :size]
        held[:size, :size] -= target
        assert np.linalg.norm(held, 2) <= epsilon * unit


@pytest.mark.parametrize(
    "options",
    [
        {"n": 5, "apply": "x"},
        {"n": 5},
        pytest.param({"n": 30, "apply": "x"}, marks=pytest.mark.slow),
        pytest.param({"n": 24, "boundary": "periodic"}, marks=pytest.mark.slow),
    ],
)
def test_the_circuit_of_a_transpose_or_conjugate_fails(options):
    text = qaa.to_qasm(qaa.toeplitz(diagonals=[-0.3j, 3, -0.7], **options))
    problem = reference.header_of(text)["problem"]
    for entries in ([-0.7, 3, [0, -0.3]], [[0, 0.3], 3, -0.7]):
        problem["matrix"]["entries"] = entries
        verdict = qaa.simulate(reference.with_header(text, problem=problem), inputs=4)
        assert not verdict.passed
        assert verdict.max_error > 0.01


@pytest.mark.slow
def test_a_sine_wave_shows_an_error_that_no_column_does():
    text = qaa.to_qasm(qaa.toeplitz(12, diagonals=[-1.3, 2, -0.7]))
    # Each column is off by under 3e-7 of the norm, and the whole matrix by 1e-5.
    wrong = reference.with_header(text, scale=reference.header_of(text)["scale"] * (1 - 1e-5))
    verdict = qaa.simulate(wrong, inputs=4)
    assert not verdict.passed
    assert verdict.curve.about == "a sine wave"
