"""Operators of several variables, at the cost of their structure."""

from collections.abc import Iterator
from typing import Any

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, Cost
from benchmarks.page import Table

BASKET = "max(0.3*x1 + 0.25*x2 + 0.2*x3 + 0.15*x4 + 0.1*x5 - 0.5, 0)"
SOFTENED = "1/sqrt(x^2 + y^2 + 0.1)"
CENTRED: dict[str, Any] = {"domain": (-1, 1)}
SMOOTH = {**CENTRED, "epsilon": 1e-4}
FEWEST_T = {"minimize": "t", "uncompute": "measure", "max_qubits": 250}
JOBS: tuple[tuple[str, tuple[int, ...], dict[str, Any]], ...] = (
    ("x*y", (8, 8), {}),
    ("x + y + z", (8, 8, 8), {}),
    ("exp(-x^2 - y^2 - z^2)", (16, 16, 16), CENTRED),
    ("(x - y)^2", (8, 8), {}),
    ("max(x + y - 1, 0)", (7, 7), {}),
    (BASKET, (4,) * 5, {}),
    ("x^2 + y^2 < 1", (7, 7), {}),
    ("1/sqrt(x^2 + y^2 + z^2)", (8, 8, 8), {**SMOOTH, "grid": "midpoint"}),
    (SOFTENED, (8, 8), SMOOTH),
    (SOFTENED, (16, 16), SMOOTH),
    (SOFTENED, (8, 8), SMOOTH | FEWEST_T),
    (SOFTENED, (16, 16), SMOOTH | FEWEST_T),
)


def tables() -> Iterator[Table]:
    columns = ["f", "Bits", "Options", "Method", *COLUMNS]
    yield Table("Several variables", columns, [_row(*job) for job in JOBS])


def _row(function: str, n: tuple[int, ...], options: dict[str, Any]) -> list[str]:
    block = qaa.polyeval(n, function, **options)
    given = ", ".join(f"{name} {value}" for name, value in options.items()) or "–"
    bits = " + ".join(map(str, n))
    return [f"`{function}`", bits, given, block.method, *Cost.of_block(block).cells()]
