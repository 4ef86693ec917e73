"""The cost tables: each job by qaa and by its peers."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, JUDGED, Cost
from benchmarks.page import Table, setup
from benchmarks.peers import chebyshev, comparators, dense_solver, multiplexer, qsp, sine_solver
from benchmarks.peers.encoding import EXACT, Reals, checked_cost, measure

Entry = tuple[str, Cost | str]  # who, and the cost or why there is none
Generator = Callable[..., qaa.Block]


class Contest(NamedTuple):
    case: str
    ours: list[Entry]  # the default first
    peers: list[Entry]


class Function(NamedTuple):
    name: str
    numpy: Callable[[Reals], Reals]
    reach: int  # the domain is [-reach, reach)

    def at(self, position: Reals) -> Reals:
        return self.numpy(self.reach * (2 * position - 1))

    def grid(self, n: int) -> Reals:
        return self.at(np.arange(2**n) / 2**n)


FUNCTIONS = (
    Function("sigmoid", lambda x: 1 / (1 + np.exp(-x)), 8),
    Function("tanh", np.tanh, 4),
    Function("gaussian", lambda x: np.exp(-(x**2) / 2), 4),
    Function("relu", lambda x: np.maximum(x, 0), 1),
)
AWKWARD = (
    ("abs(x - 0.2)", 0, 1),
    ("relu", -1, 2),
    ("sign(x - 0.3)", 0, 1),
    ("1000 + sin(x)", 0, 1),
    ("0.7", 0, 1),
    ("sin(50*x)", 0, 1),
    ("abs(sin(10*x))", 0, 3),
    ("sqrt(x)", 0, 1),
)
MOST_TABLE_BITS = 16


def tables() -> Iterator[Table]:
    jobs = {
        "x/2^n": (_number(n) for n in (8, 16, 64)),
        "Toeplitz solver": (
            _solver(n, y, epsilon)
            for y, epsilon in (("2", "1e-3"), ("2", "1e-6"), ("1", "1e-6"))
            for n in (2, 3, 5, 8, 12)
        ),
        "Functions at n = 16": (_function(f, e) for e in ("1e-3", "1e-6") for f in FUNCTIONS),
        "Functions at n = 8": (_small_function(f) for f in FUNCTIONS),
    }
    wins = []
    for job, pending in jobs.items():
        contests = list(pending)
        rows = [row for contest in contests for row in _rows(contest)]
        yield Table(job, ["Case", "Circuit", *COLUMNS], rows)
        wins.append([job, *(_wins(contests, column) for column in JUDGED)])
    yield Table("Where a peer wins", ["Job", *JUDGED], wins)
    yield _awkward()
    yield _million_rows()
    packages = ("qaa-cli", "qiskit", "qiskit-aer", "qualtran", "pyqsp", "numpy", "scipy")
    yield setup("Setup for costs", packages)


def _number(n: int) -> Contest:
    qualtran = comparators.qualtran_comparator
    peers: list[Entry] = [
        ("Qiskit `adder_ripple_c04`", measure(n, comparators.qiskit_adder)),
        ("Qualtran, unitary", measure(n, partial(qualtran, measured=False))),
        ("Qualtran, measuring", measure(n, partial(qualtran, measured=True))),
    ]
    if n <= MOST_TABLE_BITS:
        cost = measure(n, lambda m: multiplexer.table(np.arange(2**m) / 2**m, EXACT, 1.0))
        peers.append(("Qiskit `UCRYGate`", cost))
    return Contest(f"n = {n}", _default_and_paper(partial(qaa.stateprep, n)), peers)


def _solver(n: int, y: str, epsilon: str) -> Contest:
    def peer(carries: bool) -> Cost:
        build = partial(sine_solver.solver, y=float(y), epsilon=float(epsilon), carries=carries)
        return measure(n, partial(build, fold=False), partial(build, fold=True))

    narrow, wide = peer(carries=False), peer(carries=True)
    generate = partial(qaa.toeplitz, n, float(y), epsilon=float(epsilon))
    capped = _ours(f"qaa, at most {narrow.qubits} qubits", generate, max_qubits=narrow.qubits)
    peers: list[Entry] = [("Qiskit, narrow", narrow), ("Qiskit, with carries", wide)]
    if n <= dense_solver.MOST_BITS:
        dense = checked_cost(dense_solver.solver(n, float(y), float(epsilon)))
        peers.append(("Qiskit, dense", dense))
    ours = [*_default_and_paper(generate), capped]
    return Contest(f"y = {y}, ε = {epsilon}, n = {n}", ours, peers)


def _function(f: Function, epsilon: str, n: int = 16) -> Contest:
    error = float(epsilon)
    fit = qsp.best_fit(f.grid(n), error)
    processed: Cost | str = f"no fit up to degree {qsp.MOST_DEGREE}"
    if fit:
        processed = checked_cost(qsp.processor(f.grid(n), error, fit))
    return Contest(
        f"{f.name}, ε = {epsilon}",
        _default_and_paper(_polyeval(f, n, error)),
        [_table(f, n, error), ("pyqsp", processed)],
    )


def _small_function(f: Function, n: int = 8, error: float = 1e-3) -> Contest:
    build = partial(chebyshev.piecewise, f.at, tolerance=error)
    best = measure(n, *(partial(build, degree=degree) for degree in chebyshev.DEGREES))
    peers = [_table(f, n, error), ("Qiskit `PiecewiseChebyshevGate`", best)]
    return Contest(f.name, _default_and_paper(_polyeval(f, n, error)), peers)


def _table(f: Function, n: int, error: float) -> Entry:
    eta = multiplexer.best_eta(f.grid(n), error)
    return "Qiskit `UCRYGate`", measure(n, lambda m: multiplexer.table(f.grid(m), error, eta))


def _polyeval(f: Function, n: int, error: float) -> Generator:
    return partial(qaa.polyeval, n, f.name, domain=(-f.reach, f.reach), epsilon=error)


def _awkward() -> Table:
    rows = []
    for function, low, high in AWKWARD:
        block = qaa.polyeval(18, function, domain=(low, high), epsilon=1e-4)
        rows.append(
            [f"`{function}`", f"[{low}, {high})", block.method, *Cost.of_block(block).cells()]
        )
    return Table("Awkward functions", ["f", "Domain", "Method", *COLUMNS], rows)


def _million_rows() -> Table:
    rows = []
    for size in (10**6, 2**20 - 1):
        block = qaa.toeplitz(size=size, y=2)
        cost = Cost.of_block(block)
        rows.append(
            [f"{size:,}", block.method, *cost.cells(), f"{cost.cx / block.data_qubits:.1f}"]
        )
    return Table("A million rows", ["Rows", "Method", *COLUMNS, "CX a bit"], rows)


def _default_and_paper(generate: Generator) -> list[Entry]:
    default = generate()
    paper = _ours("qaa `paper`", generate, method="paper")
    return [(f"qaa default (`{default.method}`)", Cost.of_block(default)), paper]


def _ours(who: str, generate: Generator, **options: Any) -> Entry:
    try:
        return who, Cost.of_block(generate(**options))
    except qaa.QaaError:
        return who, "does not apply"


def _rows(contest: Contest) -> Iterator[list[str]]:
    for index, (who, cost) in enumerate(contest.ours + contest.peers):
        case = "" if index else contest.case
        if isinstance(cost, str):
            yield [case, f"{who}: {cost}", *[""] * len(COLUMNS)]
        else:
            yield [case, who, *cost.cells()]


def _wins(contests: list[Contest], column: str) -> str:
    """In how many cases some peer has less in this column than qaa's default."""

    def figures(entries: list[Entry]) -> list[int]:
        found = (cost.figures()[column] for _, cost in entries if isinstance(cost, Cost))
        return [figure for figure in found if figure is not None]

    won = sum(min(figures(contest.peers)) < figures(contest.ours)[0] for contest in contests)
    return f"{won} of {len(contests)}"
