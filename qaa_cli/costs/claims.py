"""Growth claims, tested on circuits that are built, written and read back."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from qaa_cli.costs.counting import toffolis
from qaa_cli.gates.basis import to_basis
from qaa_cli.methods.job import Job
from qaa_cli.problems.matrices import Inverse, Matrix, MatrixFunction, boundary_named
from qaa_cli.problems.stateprep import StatePrep
from qaa_cli.qasm.document import Document, from_block, parse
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

_MEASURES: dict[str, Callable[[Document], int]] = {
    "extra qubits": lambda document: len(document.require_header().postselect),
    "qubits": lambda document: document.circuit.width,
    "Toffolis": toffolis,
    "gates": lambda document: sum(bool(g.qubits) for g in to_basis(document.circuit.gates)[0]),
}
_POWERS = (16, 24, 32, 48, 64, 96, 128, 192, 256)
# The solver's m steps up after n = 6, 14 and 30, so these are its best and its worst cases.
_STEPS = (6, 7, 14, 15, 22, 30, 31)


class Claim(NamedTuple):
    source: str
    circuit: str
    job: str
    method: str
    measure: str
    growth: str
    sizes: Sequence[int] = _POWERS
    factor: float | None = None  # the constant, where the claim names one


CLAIMS = (
    Claim("paper", "Fig. 3", "stateprep", "paper", "extra qubits", "log n"),
    Claim("paper", "Fig. 3", "stateprep", "paper", "Toffolis", "n log n"),
    Claim("paper", "Fig. 7", "stateprep", "paper-unary", "extra qubits", "n", _POWERS[::2]),
    Claim("paper", "Fig. 7", "stateprep", "paper-unary", "Toffolis", "n^2", _POWERS[::2]),
    Claim("paper", "Toeplitz solver", "toeplitz", "paper", "qubits", "n", _STEPS, factor=10),
    Claim("paper", "Toeplitz solver", "toeplitz", "paper", "gates", "n^2", _STEPS),
    Claim("qaa", "gradient", "stateprep", "gradient", "extra qubits", "log n"),
    Claim("qaa", "gradient", "stateprep", "gradient", "Toffolis", "n"),
    Claim("qaa", "kernel", "toeplitz", "kernel", "qubits", "n"),
    Claim("qaa", "kernel", "toeplitz", "kernel", "Toffolis", "n"),
)


class Point(NamedTuple):
    n: int
    value: int
    ratio: float  # to the claimed growth


@dataclass(frozen=True)
class Finding:
    """A growth claim, the points measured, and whether it holds on them."""

    name: str
    source: str
    growth: str
    holds: bool
    constant: float  # the largest ratio, so that value ≤ constant × growth at every point
    least_constant: float
    points: list[Point]

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"points": [point._asdict() for point in self.points]}


@lru_cache(maxsize=128)
def _measure(job: str, method: str, n: int) -> dict[str, int]:
    matrix = Matrix.of(4.0, [2**n - 1], [-1.0], [boundary_named("dirichlet")])
    problem = StatePrep(n) if job == "stateprep" else MatrixFunction(matrix, Inverse())
    document = parse(dumps(from_block(Job(job, problem, {"method": method}).build())))
    # Writing out Fig. 7's Toffolis as gates would be slow, and no claim needs it.
    wanted = [name for name in _MEASURES if name != "gates" or job == "toeplitz"]
    return {name: _MEASURES[name](document) for name in wanted}


def examine(claim: Claim) -> Finding:
    points = []
    for n in claim.sizes:
        value = _measure(claim.job, claim.method, n)[claim.measure]
        points.append(Point(n, value, value / GROWTH[claim.growth](n)))
    ratios = [point.ratio for point in points]
    half = (len(ratios) + 1) // 2
    holds = max(ratios[half:]) <= DRIFT * max(ratios[:half])
    name = f"{claim.circuit}: O({claim.growth}) {claim.measure}"
    if claim.factor:
        name += f", factor around {claim.factor:g}"
        holds = holds and claim.factor / 2 <= min(ratios) and max(ratios) <= 2.5 * claim.factor
    return Finding(name, claim.source, claim.growth, holds, max(ratios), min(ratios), points)
