"""Growth claims, tested on circuits that are built, written and read back."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple

from qaa_cli.block.documents import from_block
from qaa_cli.circuit.basis import to_basis
from qaa_cli.costs.counting import count, toffolis
from qaa_cli.methods.choice.job import Job
from qaa_cli.problems.decode import from_json
from qaa_cli.qasm.document import Document, parse
from qaa_cli.qasm.t_gates import t_count
from qaa_cli.qasm.writer import dumps

GROWTH: dict[str, Callable[[int], float]] = {
    "log n": math.log2,
    "n": float,
    "n log n": lambda n: n * math.log2(n),
    "n^2": lambda n: float(n * n),
}
# A claim holds if measured/claimed, at its largest, is no more than this much higher in the upper
# half of the range than in the lower. One more factor of log n would make it 4/3.
DRIFT = 1.2
_AROUND = 1.25  # A measured factor is "around" a claimed one if it is within this ratio of it.

_MEASURES: dict[str, Callable[[Document], int]] = {
    "extra qubits": lambda document: len(document.require_header().postselect),
    "qubits": lambda document: document.circuit.width,
    "Toffolis": toffolis,
    "gates": lambda document: sum(bool(g.qubits) for g in to_basis(document.circuit.gates)[0]),
    "CX": lambda document: count(document).cx,
    "T gates": lambda document: t_count(document).t_count,
}
_MATRIX = {"kind": "toeplitz", "off_diagonal": -1.0, "boundary": "dirichlet"}
_GAUSSIAN = {"kind": "polyeval", "function": "exp(-x^2/2)", "domain": [-4.0, 4.0]}
# Each problem as a file's header gives it, but for n. The kinds are also the generators' names.
_PROBLEMS: dict[str, dict[str, Any]] = {
    "x/2^n": {"kind": "stateprep", "signed": False, "complex": False},
    "y = 2": _MATRIX | {"diagonal": 4.0},
    "Poisson": _MATRIX | {"diagonal": 2.0},
    "Gaussian": _GAUSSIAN | {"state": False},
    "Gaussian state": _GAUSSIAN | {"state": True},
}
_POWERS = (16, 24, 32, 48, 64, 96, 128, 192, 256)
# The solver's m steps up after n = 6, 14 and 30, so these are its best and its worst cases.
_STEPS = (6, 7, 14, 15, 22, 30, 31)
_FEW = (8, 12, 16, 24, 32)  # for the methods that fit a function or a state


class Claim(NamedTuple):
    source: str
    circuit: str
    problem: str
    method: str
    measure: str
    growth: str
    sizes: Sequence[int] = _POWERS
    factor: float | None = None  # the constant, where the claim names one
    epsilon: float | None = None


CLAIMS = (
    Claim("paper", "Fig. 3", "x/2^n", "paper", "extra qubits", "log n"),
    Claim("paper", "Fig. 3", "x/2^n", "paper", "Toffolis", "n log n"),
    Claim("paper", "Fig. 7", "x/2^n", "paper-unary", "extra qubits", "n", _POWERS[::2]),
    Claim("paper", "Fig. 7", "x/2^n", "paper-unary", "Toffolis", "n^2", _POWERS[::2]),
    Claim("paper", "Toeplitz solver", "y = 2", "paper", "qubits", "n", _STEPS, factor=10),
    Claim("paper", "Toeplitz solver", "y = 2", "paper", "gates", "n^2", _STEPS),
    Claim("qaa", "gradient", "x/2^n", "gradient", "extra qubits", "log n"),
    Claim("qaa", "gradient", "x/2^n", "gradient", "Toffolis", "n"),
    Claim("qaa", "kernel", "y = 2", "kernel", "qubits", "n"),
    Claim("qaa", "kernel", "y = 2", "kernel", "Toffolis", "n"),
    Claim("qaa", "kernel", "y = 2", "kernel", "T gates", "n", _POWERS[::2]),
    Claim("qaa", "green", "Poisson", "green", "CX", "n", _FEW),
    Claim("qaa", "cascade", "x/2^n", "cascade", "T gates", "n", _POWERS[::2]),
    Claim("qaa", "cascade", "x/2^n", "cascade", "CX", "n", _POWERS[::2]),
    Claim("qaa", "bernstein", "Gaussian", "bernstein", "T gates", "n", _FEW, epsilon=1e-4),
    Claim("qaa", "mps", "Gaussian state", "mps", "CX", "n", _FEW, epsilon=1e-3),
)


class Point(NamedTuple):
    n: int
    value: int
    ratio: float  # to the claimed growth


@dataclass(frozen=True)
class Finding:
    """A growth claim, the points measured, and whether it holds on them.

    Attributes:
        name: The circuit, the growth and what is counted.
        source: Whose claim it is: "paper" or "qaa".
        growth: The function of n that the count is claimed to grow no faster than.
        holds: Whether the growth holds. A claimed constant factor is judged apart.
        constant: The largest ratio of count to growth, so value ≤ constant × growth everywhere.
        least_constant: The smallest such ratio.
        points: The n, the count and that ratio for each circuit.
        claimed_factor: The constant factor, if the claim names one.
        factor_holds: Whether every ratio is within a quarter of that factor.
        note: Where the factor holds and where it does not, in words.
    """

    name: str
    source: str
    growth: str
    holds: bool
    constant: float
    least_constant: float
    points: list[Point]
    claimed_factor: float | None = None
    factor_holds: bool | None = None
    note: str | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"points": [point._asdict() for point in self.points]}


@lru_cache(maxsize=len(_POWERS))
def _document(problem: str, method: str, n: int, epsilon: float | None) -> Document:
    header = _PROBLEMS[problem]
    job = Job(header["kind"], from_json(header | {"n": n}), {"method": method}, epsilon)
    return parse(dumps(from_block(job.build())))


@cache
def _measured(claim: Claim, n: int) -> int:
    return _MEASURES[claim.measure](_document(claim.problem, claim.method, n, claim.epsilon))


def examine(claim: Claim) -> Finding:
    points = []
    for n in claim.sizes:
        value = _measured(claim, n)
        points.append(Point(n, value, value / GROWTH[claim.growth](n)))
    ratios = [point.ratio for point in points]
    half = (len(ratios) + 1) // 2
    holds = max(ratios[half:]) <= DRIFT * max(ratios[:half])
    name = f"{claim.circuit}: O({claim.growth}) {claim.measure}"
    factor = _judge_factor(claim.factor, points) if claim.factor else ()
    return Finding(
        name, claim.source, claim.growth, holds, max(ratios), min(ratios), points, *factor
    )


def _judge_factor(factor: float, points: list[Point]) -> tuple[float, bool, str]:
    near = [point.n for point in points if 1 / _AROUND <= point.ratio / factor <= _AROUND]
    worst = max(points, key=lambda point: abs(math.log(point.ratio / factor)))
    where = f"only at n = {', '.join(map(str, near))}" if near else "nowhere"
    if len(near) == len(points):
        return factor, True, f"the claimed factor of around {factor:g} holds at every n"
    times = worst.ratio / factor
    how_much = "twice" if abs(times - 2) < 0.25 else f"{times:.2g} times"
    note = (
        f"the claimed factor of around {factor:g} holds {where}. At n = {worst.n} the factor is "
        f"{worst.ratio:.3g}, about {how_much} the paper's"
    )
    return factor, False, note
