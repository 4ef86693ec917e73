"""T gates in the `clifford-t` file, beside Qualtran's comparator and its QROAM lookup."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import qaa_cli as qaa
from benchmarks.cost import t_count
from benchmarks.page import Table
from benchmarks.peers import comparators, qroam
from benchmarks.peers.encoding import measure

COLUMNS = ("Case", "Circuit", "Qubits", "T", "η", "T/η")
EPSILON = 1e-6
BITS = 16
# The expression, the domain, and whether the function changes sign there.
FUNCTIONS = (
    ("gaussian", (-4, 4), False),
    ("tanh", (-4, 4), True),
    ("sigmoid", (-8, 8), False),
    ("sin(3*x) + x/3", (0, 4), True),
    ("abs(x - 0.2)*exp(x)", (0, 1), False),
    ("sqrt(x)", (0, 1), False),
)
PHASES = (
    ("exp(-5i/sqrt(x^2+1))", (14, 20, 28)),
    ("exp(3i*tanh(x))", (14,)),
    ("exp(-2i*cos(x))", (14,)),
)
PEAK = "exp(-(90*(x-1.1))^2)"
SOURCE = "exp(-50*(x-0.3)^2)"
STATES = (
    ("gaussian", 16),
    (PEAK, 16),
    (PEAK, 40),
    (f"{PEAK} - 0.6*exp(-(60*(x+2.3))^2)", 16),
    (f"{PEAK}*exp(100i*x)", 16),
    ("1/(1+(90*(x-1.1))^2)", 16),
)
QUBIT_LIMITS = (80, 72, 68, 40)

Generator = Callable[..., qaa.Block]
Row = list[str]


def tables() -> Iterator[Table]:
    cases = {f"x/2^{n}": _number(n) for n in (16, 64)}
    for function, domain, signed in FUNCTIONS:
        generate = partial(qaa.polyeval, BITS, function, domain=domain, epsilon=EPSILON)
        rows, peak = _both_ways(generate)
        cases[f"`{function}`"] = [*rows, _qroam(BITS, EPSILON / peak, signed=signed)]
    cases["1,024 random values"] = _values()
    rows = [[case * (not i), *row] for case, own in cases.items() for i, row in enumerate(own)]
    yield Table("T gates", COLUMNS, rows)

    gaussian = partial(qaa.polyeval, BITS, "gaussian", domain=(-4, 4), epsilon=EPSILON)
    rows = [[str(most), *_ours(gaussian(minimize="t", max_qubits=most))] for most in QUBIT_LIMITS]
    yield Table("T gates on fewer qubits", ["`--max-qubits`", *COLUMNS[1:]], rows)

    rows = [_phase(function, n) for function, sizes in PHASES for n in sizes]
    yield Table("Amplified phases", ["Phase", "n", "CX", "Qubits", "T, measuring", "Qubits"], rows)

    columns = ["State", "T a success", "Amplified T", "Qubits", "Amplified T, unitary"]
    yield Table("T gates of states", columns, [_state(*each) for each in _states().items()])


def _states() -> dict[str, Generator]:
    cases: dict[str, Generator] = {
        f"`{function}`, n = {n}": partial(qaa.polyeval, n, function, domain=(-4, 4), state=True)
        for function, n in STATES
    }
    rng, ranks = np.random.default_rng(0), np.arange(1.0, 1001)
    weights = {
        "uniform": rng.random(1000),
        "log-normal with σ = 2": rng.lognormal(0, 2, 1000),
        "1/k": 1 / ranks,
        "1/k, shuffled": rng.permutation(1 / ranks),
        "exp(-k/50), shuffled": rng.permutation(np.exp(-ranks / 50)),
    }
    for name, values in weights.items():
        density = partial(qaa.stateprep, values=values, density=True, epsilon=1e-3)
        cases[f"1,000 weights to 1e-3, {name}"] = density
    for name, y in (("Poisson", 1), ("tridiag(-1, 4, -1)", 2)):
        solve = partial(qaa.toeplitz, 12, y, rhs_function=SOURCE)
        cases[f"{name} on 4,095 rows, solved for `{SOURCE}`"] = solve
    return cases


def _state(name: str, generate: Generator) -> Row:
    measuring = partial(generate, minimize="t", uncompute="measure")
    once, sure, unitary = measuring(), measuring(amplify=True), generate(minimize="t", amplify=True)
    assert once.success_probability
    each = round(t_count(once) / once.success_probability)
    return [name, *(f"{n:,}" for n in (each, t_count(sure), sure.file_qubits, t_count(unitary)))]


def _phase(function: str, n: int) -> Row:
    generate = partial(qaa.polyeval, n, function, domain=(-10, 10), amplify=True)
    by_cx, by_t = generate(), generate(minimize="t", uncompute="measure")
    counts = n, int(by_cx.cost.cx), by_cx.file_qubits, t_count(by_t), by_t.file_qubits
    return [f"`{function}`", *(f"{count:,}" for count in counts)]


def _number(n: int) -> list[Row]:
    rows = [_ours(qaa.stateprep(n, minimize="t"))]
    for measured, way in ((False, "unitary"), (True, "measuring")):
        cost = measure(n, partial(comparators.qualtran_comparator, measured=measured))
        assert not cost.rotations  # So the estimate is the count.
        rows.append(_row(f"Qualtran comparator, {way}", cost.qubits, cost.t, cost.eta))
    return rows


def _values() -> list[Row]:
    """The state's η is the root mean square of the values over the largest, for every circuit."""
    values = np.random.default_rng(0).uniform(-1, 1, 1024)
    rows, _ = _both_ways(partial(qaa.stateprep, BITS, values=values))
    eta = math.sqrt(np.mean(values**2)) / np.abs(values).max()
    return [*rows, _qroam(10, 2.0**-BITS, signed=True, eta=eta)]


def _both_ways(generate: Generator) -> tuple[list[Row], float]:
    """The rows for both ways to undo ANDs, and the target's largest entry."""
    blocks = {way: generate(minimize="t", uncompute=way) for way in ("unitary", "measure")}
    rows = [_ours(blocks["unitary"], ", unitary"), _ours(blocks["measure"], ", measuring")]
    return rows, blocks["unitary"].problem.peak


def _ours(block: qaa.Block, way: str = "") -> Row:
    assert block.success_probability is not None
    eta = math.sqrt(block.success_probability)
    return _row(f"qaa `{block.method}`{way}", block.file_qubits, t_count(block), eta)


def _qroam(address_bits: int, precision: float, *, signed: bool, eta: float = 1.0) -> Row:
    qubits, t = qroam.lookup(address_bits, precision, signed=signed)
    who, least, *rest = _row("Qualtran QROAM, measuring", qubits, t, eta)
    return [who, f"over {least}", *rest]


def _row(who: str, qubits: int, t: int, eta: float) -> Row:
    return [who, f"{qubits:,}", f"{t:,}", f"{eta:.3f}", f"{t / eta:,.0f}"]
