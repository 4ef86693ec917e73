"""Whatever is generated, in any method and form, reads back and meets its epsilon.

Each target is worked out here, and judged both by `reference` and by `simulate`. A job may be
refused only in words that its `Case` has predicted, and every method must write every dialect.
"""

import random
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import grids
import numpy as np
import pytest
import reference
from hypothesis import settings

import qaa_cli as qaa
from qaa_cli.api.choices import DIALECTS, METHODS
from qaa_cli.qasm.document import parse
from qaa_cli.simulation.sparse import run_sparse
from qaa_cli.verification.checkers.vector import schedule_of
from qaa_cli.verification.subject import Subject

pytestmark = pytest.mark.filterwarnings("error:.*spare_epsilon")

ROUNDS = max(settings().max_examples // 100, 1)  # The long profile makes this 20.
EPSILONS = (0.5, 3e-2, 1e-3, 1e-6, 1e-10)
MAGNITUDES = (1.0, 1.0, -1.0, 1e-7, -3e5)
ROUNDING = 1e-12  # of the reference simulator, as a share of the largest entry
MOST_WORK = 1e6  # past this, only `simulate` judges a circuit


class Case(NamedTuple):
    options: dict
    error: Callable  # of the post-selected matrix or vector, in the units of epsilon
    epsilon: float  # the most that the file may promise
    refusal: str = ""  # words of the refusal that this job is expected to get


def number(rng):
    return rng.randint(-300, 300) / 100


def first_of(*predictions):
    return next((words for holds, words in predictions if holds), "")


def worst_entry(expected):
    def error(held):
        padded = np.pad(expected, (0, len(held) - len(expected)))
        difference = held - (padded if held.ndim == 1 else np.diag(padded))
        return np.abs(difference).max() - ROUNDING * np.abs(expected).max()

    return error


def numbers_case(rng, method, epsilon, turn):
    signed, is_complex = rng.random() < 0.5, rng.random() < 0.3
    n = rng.randint(1, 3 if is_complex else 6)
    part = (np.arange(2**n) - signed * 2**n * (np.arange(2**n) >> n - 1)) / 2 ** (n - signed)
    expected = (part + 1j * part[:, None]).ravel() if is_complex else part
    options = {"n": n, "signed": signed, "complex": is_complex}
    return Case(options, worst_entry(expected), 0.0)


def values_case(rng, method, epsilon, turn):
    imaginary = rng.choice([0, 0, 1j])
    values = [number(rng) + imaginary * number(rng) for _ in range(rng.randint(1, 9))]
    values = np.array(values) * rng.choice(MAGNITUDES) * (rng.random() < 0.95)
    n, peak = rng.randint(1, 6), np.abs(values).max()
    # The other methods take too many rounds to be quick.
    amplify = method in ("auto", "table", "mps") and rng.random() < 0.5
    options = {"n": n, "values": values, "amplify": amplify}
    return Case(options, worst_entry(values), peak / 2**n, first_of((not peak, "zero")))


def worst_length(expected):
    return lambda held: np.linalg.norm(held - np.pad(expected, (0, len(held) - len(expected))))


def density_case(rng, method, epsilon, turn):
    weights = np.array([max(number(rng), 0.0) for _ in range(rng.randint(1, 8))])
    weights *= abs(rng.choice(MAGNITUDES))
    epsilon = max(epsilon, 1e-6 if method in ("auto", "table", "mps") else 0.05)
    options = {"values": weights, "density": True, "epsilon": epsilon}
    roots = np.sqrt(weights / (weights.sum() or 1))
    return Case(options, worst_length(roots), epsilon, first_of((not weights.any(), "zero")))


def curve_density_case(rng, method, epsilon, turn):
    n, centre, width = (
        rng.randint(2, 3 if method == "paper" else 6),
        rng.random(),
        rng.uniform(0.1, 1),
    )
    weights = np.exp(-(((np.arange(2**n) / 2**n - centre) / width) ** 2))
    epsilon = max(epsilon, 1e-6)
    options = {"n": n, "function": f"exp(-((x - {centre}) / {width})^2)", "epsilon": epsilon}
    return Case(
        options | {"density": True}, worst_length(np.sqrt(weights / weights.sum())), epsilon
    )


def sparse_case(rng, method, epsilon, turn):
    length, imaginary = (
        rng.randint(20, 300 if method in ("auto", "table", "mps") else 32),
        rng.choice([0, 0, 1j]),
    )
    places = rng.sample(range(length), rng.randint(1, 5))
    values = {at: (number(rng) or 1) + imaginary * number(rng) for at in places}
    vector = np.array([values.get(at, 0) for at in range(length)])
    options = {"n": 4, "values": values, "length": length}
    return Case(options, worst_entry(vector), np.abs(vector).max() / 2**4)


def oracle_case(rng, method, epsilon, turn):
    """Each bit of the value is the XOR of one bit of the index and of the AND of two."""
    bits, n = rng.randint(2, 3), rng.randint(1, 3)
    text = f'OPENQASM 3.0; include "stdgates.inc"; qubit[{bits}] index; qubit[{n}] value;'
    index, values = np.arange(2**bits), np.zeros(2**bits)
    for bit in range(n):
        alone, (a, b) = rng.randrange(bits), rng.sample(range(bits), 2)
        text += f"cx index[{alone}], value[{bit}]; ccx index[{a}], index[{b}], value[{bit}];"
        values += 2**bit * (((index >> alone) ^ ((index >> a) & (index >> b))) & 1)
    return Case({"oracle": text}, worst_entry(values / 2**n), 0.0)


SIZES = (1, 2, 3, 3, 4, 4, 5, 6, 7, 7, 8, 11, 15)
APPLIED = {"exp(-x/{side})": lambda x: np.exp(-x), "x/{side}": lambda x: x}


def matrix_case(rng, method, epsilon, turn):
    axes = rng.choice([1, 1, 2])
    size = [rng.choice(SIZES if axes == 1 else SIZES[:6]) for _ in range(axes)]
    walls = [grids.WALLS[turn % len(grids.WALLS)], rng.choice(grids.WALLS)][:axes]
    if method in ("poisson", "paper") and rng.random() < 0.5:
        walls[0] = "dirichlet"  # Their transform is for no other wall.
    size = [max(count, 1 + (wall == "periodic")) for count, wall in zip(size, walls, strict=True)]
    y = rng.choice([1, 1, -1, 2, 1 + 1e-5, 40, 1e8, number(rng), number(rng)])
    side = rng.choice(MAGNITUDES)
    first_row = 0 if walls == ["dirichlet"] and rng.random() < 0.2 else None
    options = {"size": size, "diagonal": -2 * y * axes * side, "off_diagonal": side}
    options |= {"boundary": walls, "first_row": first_row}
    dense, rows = grids.matrix(**options), grids.rows(**options)
    eigenvalues = np.abs(np.linalg.eigvalsh(dense / side))
    singular = eigenvalues.min() < 1e-12

    job = rng.choice(["inverse", "inverse", "reciprocal", "solve", "amplify", "apply", "pseudo"])
    if job == "amplify" and (len(rows) > 7 or method == "paper" or abs(y) < 1.5):
        job = "solve"  # Otherwise it would take too many rounds to be quick.
    if job == "apply" and abs(y) > 3:
        job = "pseudo"
    if job == "reciprocal" and (axes > 1 or first_row == 0 or walls[0] not in grids.WALLS[:2]):
        job = "inverse"
    target = np.linalg.pinv(dense / side, 1e-13, hermitian=True) / side
    b = np.cos(np.arange(len(rows)) ** 2.0)
    if job == "apply":
        text, function = rng.choice(list(APPLIED.items()))
        options["apply"] = text.format(side=f"({side})")
        target = grids.function_of(dense / side, function)
    elif job == "reciprocal" and not singular:
        angles = np.pi * rows / (size[0] / 2 if walls == ["periodic"] else size[0] + 1)
        target = np.diag(1 / (2 * side * (np.cos(angles) - y)))
    elif job in ("solve", "amplify"):
        options |= {"rhs": b.reshape(size[::-1]), "amplify": job == "amplify"}
    options |= {"reciprocal": job == "reciprocal", "pseudo_inverse": job == "pseudo"}

    def error(held):
        if held.ndim == 1:
            held[rows] -= target @ b
            length = np.linalg.norm(held) / np.linalg.norm(b)
        else:
            held[np.ix_(rows, rows)] -= target
            length = np.linalg.norm(held[:, rows], 2)
        own_rounding = 1e-15 * eigenvalues.max() / eigenvalues[eigenvalues > 1e-12].min()
        return length / np.linalg.norm(target, 2) - own_rounding

    firsts = [int(wall == "dirichlet" and first_row is None) for wall in walls]
    fill = all(
        (count + first).bit_count() == 1 and count + first > 1
        for count, first in zip(size, firsts, strict=True)
    )
    plain = axes == 1 and job not in ("apply", "pseudo")
    in_line, on_grid = (
        method in ("kernel", "green", "poisson", "paper"),
        method in ("separable", "stencil", "bernstein"),
    )
    sine = method == "poisson" or (method == "paper" and job != "reciprocal")
    refusal = first_of(
        (singular and job not in ("apply", "pseudo"), "singular"),
        (eigenvalues.max() < 1e-12 and "exp" not in options.get("apply", ""), "zero|is 0"),
        (in_line and axes > 1, "one dimension"),
        (in_line and job == "apply", "for the inverse"),
        (in_line and singular and not (method == "green" and abs(y) == 1), "for the inverse"),
        (method == "kernel" and abs(y) <= 1, r"needs \|y\| > 1"),
        (method == "poisson" and abs(y) != 1, r"needs \|y\| = 1"),
        (
            method == "paper" and not firsts[0] and walls != ["periodic"],
            "stand for eigenvalue|dirichlet|y ≥ 2",
        ),
        (method == "paper" and y < 2, "y ≥ 2"),
        (sine and not firsts[0], "dirichlet boundary"),
        (sine and not fill, r"size of 2\^n - 1"),
        (
            job == "reciprocal" and (on_grid or method in ("green", "dense")),
            "reciprocal|eigenvalues alone",
        ),
        (on_grid and plain, "for grids"),
        (method == "bernstein" and len(rows) == 1, "only one eigenvalue"),
        (method == "separable" and options.get("apply", "").startswith("x"), "no short sum"),
        (method == "table" and not (plain or fill), r"needs 2\^n rows"),
    )
    return Case(options | {"epsilon": epsilon}, error, epsilon, refusal)


FUNCTIONS = {
    "{a}": lambda x, a: a + 0 * x,
    "sin({a} * 5 * x)": lambda x, a: np.sin(a * 5 * x),
    "abs(x - {a})": lambda x, a: abs(x - a),
    "x^2 - (x > {a})": lambda x, a: x**2 - (x > a),
    "sqrt(abs(x + {a}))": lambda x, a: abs(x + a) ** 0.5,
    "100 + exp({a} * x)": lambda x, a: 100 + np.exp(a * x),
    "1/(x - {a} - 0.0001234)": lambda x, a: 1 / (x - a - 0.0001234),
    "x * exp(i * {a} * x)": lambda x, a: x * np.exp(1j * a * x),
}
GRIDS = {"left": (0, 0), "closed": (0, 1), "midpoint": (0.5, 0)}


def function_case(rng, method, epsilon, turn):
    n, form = rng.randint(1, 3 if method == "paper" else 6), rng.choice(list(FUNCTIONS))
    a, lower, magnitude = number(rng) or 1.0, number(rng), rng.choice(MAGNITUDES)
    upper, grid = lower + rng.choice([1e-3, 1, 2.5]), rng.choice(list(GRIDS))
    x = lower + (upper - lower) * (np.arange(2**n) + GRIDS[grid][0]) / (2**n - GRIDS[grid][1])
    values = magnitude * FUNCTIONS[form](x, a)
    epsilon *= np.abs(values).max()
    options = {"n": n, "function": f"{magnitude} * ({form.format(a=f'({a})')})", "grid": grid}
    options |= {"domain": (lower, upper), "epsilon": epsilon, "state": rng.random() < 0.5}
    refusal = first_of(
        (form.startswith("1/") and lower < a + 0.0001234 < upper, "has a pole|not for this"),
        (method == "mps" and not options["state"], "not for this problem"),
    )
    return Case(options, worst_entry(values), epsilon, refusal)


def check(generator, case, dialect, rng):
    """Whether the job was done. If it was, the file is right."""
    try:
        text = qaa.to_qasm(generator(**case.options), dialect=dialect)
    except qaa.QaaError as refusal:
        assert case.refusal, f"no refusal was predicted: {refusal}"
        assert re.search(case.refusal, str(refusal))
        return False
    verdict = qaa.simulate(text, inputs=4)
    assert verdict.passed or "resolves only" in verdict.reason, verdict
    promised = reference.header_of(text)["epsilon"]
    # Clifford+T gates cannot be exact, so an exact job gets the default epsilon.
    assert promised <= (case.epsilon or 1e-6 * (dialect == "clifford-t")) * (1 + 1e-9)
    with suppress(reference.TooMuchWorkError):
        branch = reference.branch(text, lambda: rng.getrandbits(1))
        held = reference.block(text, branch, MOST_WORK)
        assert case.error(held) <= promised
    return True


# These take general bands, and have their property tests in test_band_properties.py.
FOR_BANDS = {"gohberg", "band", "symbol", "sparse"}
FOR_SEVERAL_VARIABLES = {"parts", "inner-sum", "lowrank"}  # These have test files of their own.


def jobs(*kinds):
    # The method `mps` makes only states, and only from their numbers.
    return [
        (job, make_case, method)
        for job, make_case in kinds
        for method in ("auto", *METHODS[job])
        if method not in FOR_BANDS | FOR_SEVERAL_VARIABLES
        if method != "mps" or make_case not in (numbers_case, oracle_case)
    ]


JOBS = jobs(
    ("stateprep", numbers_case),
    ("stateprep", values_case),
    ("toeplitz", matrix_case),
    ("polyeval", function_case),
)
STATES = jobs(
    ("stateprep", density_case),
    ("polyeval", curve_density_case),
    ("stateprep", sparse_case),
    ("stateprep", oracle_case),
)


@pytest.mark.parametrize(("job", "make_case", "method"), JOBS)
def test_every_method_writes_every_dialect_rightly(job, make_case, method):
    rng = random.Random(f"{job} {method}" if ROUNDS == 1 else None)
    for turn, dialect in enumerate(ROUNDS * list(DIALECTS)):
        # Synthesis takes long for a small epsilon, and makes a long file.
        epsilons = EPSILONS[1:3] if dialect == "clifford-t" else EPSILONS
        common = {"method": method, "uncompute": ("unitary", "measure")[(turn + len(method)) % 2]}
        common["minimize"] = rng.choice([None, None, "cx", "t", "depth"])
        if (job, method) == ("toeplitz", "bernstein"):  # It refuses any other objective.
            common["minimize"] = "t"
        for _ in range(300):
            case = make_case(rng, method, rng.choice(epsilons), turn)
            case = case._replace(options=case.options | common)
            print(dialect, case.options)  # pytest shows this on a failure.
            if check(getattr(qaa, job), case, dialect, rng):
                break
        else:
            pytest.fail("every job was refused")


def marked(job, make_case, method):
    is_quick = make_case is oracle_case or method in ("auto", "table", "mps", "fourier")
    return pytest.param(job, make_case, method, marks=() if is_quick else pytest.mark.slow)


@pytest.mark.parametrize(("job", "make_case", "method"), [marked(*each) for each in STATES])
def test_every_method_loads_densities_sparse_vectors_and_oracles(job, make_case, method):
    rng = random.Random(f"{make_case.__name__} {method}" if ROUNDS == 1 else None)
    for turn, uncompute in enumerate(ROUNDS * ["unitary", "measure"]):
        case = make_case(rng, method, rng.choice(EPSILONS), turn)
        while case.refusal:
            case = make_case(rng, method, rng.choice(EPSILONS), turn)
        case = case._replace(options=case.options | {"method": method, "uncompute": uncompute})
        print(case.options)
        assert check(getattr(qaa, job), case, "qasm3", rng)


# A method, its sizes, its walls, and y. On short axes most methods fall back on a table or on
# dense synthesis, so only such sizes reach their carry chains, transforms and kernels.
LONG_AXES = [
    ("auto", [300], "dirichlet", 1.0),
    ("dense", [27], "neumann", 0.4),
    ("kernel", [200], "dirichlet", 2.0),
    ("kernel", [128], "periodic", -1.5),
    ("kernel", [90], "dirichlet-cell", 3.0),
    ("green", [255], "dirichlet", 1.0),
    ("green", [150], "dirichlet", 0.3),
    ("green", [200], "neumann", 1.001),
    ("green", [100], "periodic", 0.7),
    ("green", [128], "dirichlet-cell", 1.0),
    ("green", [511], "dirichlet", 1.0),
    ("kernel", [255], "dirichlet", 2.0),
    ("dense", [32], "neumann", 2.0),
    ("separable", [64, 4], "periodic", 1.0),
    ("bernstein", [64, 2], "periodic", 1.0),
    ("poisson", [255], "dirichlet", 1.0),
    ("table", [127], "dirichlet", 0.3),
    ("table", [70], "neumann", 2.0),
    ("paper", [31], "dirichlet", 4.0),
    ("separable", [127, 3], "dirichlet", 1.0),
    ("separable", [70, 4], "neumann", 2.0),
    ("separable", [64, 4], "periodic", 1.1),
    ("stencil", [70, 5], "dirichlet", 6.0),
    ("stencil", [40, 4], "periodic", 6.0),
    ("qsvt", [100], "dirichlet", 3.0),
]


def test_every_solver_has_a_long_axis():
    assert {method for method, *_ in LONG_AXES} == {"auto", *METHODS["toeplitz"]} - FOR_BANDS


@pytest.mark.parametrize(("method", "size", "wall", "y"), LONG_AXES)
def test_every_solver_is_right_on_a_long_axis(method, size, wall, y):
    """These are too wide for `reference`, so the sparse engine runs an end row and another."""
    rng = random.Random(f"{method} {size}" if ROUNDS == 1 else None)
    side, epsilon, minimize = rng.choice(MAGNITUDES), rng.choice([1e-2, 1e-3]), None
    if method == "bernstein":
        minimize = "t"
    if size[0] > 500:  # these bring in coarse cells and the parabola
        epsilon, minimize = 0.05, "t"
    options = {"size": size, "diagonal": -2 * y * len(size) * side, "off_diagonal": side}
    options |= {"boundary": wall, "pseudo_inverse": wall == "periodic" and y == 1}
    rows, dense = grids.rows(**options), grids.matrix(**options)
    inverse = np.linalg.pinv(dense, 1e-13, hermitian=True)
    allowed = epsilon * np.abs(np.linalg.eigvalsh(inverse)).max()
    text = qaa.to_qasm(qaa.toeplitz(**options, method=method, epsilon=epsilon, minimize=minimize))
    vector = np.zeros((2 ** len(reference.header_of(text)["data"]), 1), complex)
    vector[rows[rng.choice([0, -1])]] = 0.6
    vector[rows[rng.randrange(1, len(rows) - 1)]] = 0.8j
    subject = Subject(parse(text))
    held = run_sparse(schedule_of(subject), vector, 1e-9) / subject.header.scale
    held[rows] -= inverse @ vector[rows]
    assert np.linalg.norm(held) <= allowed
