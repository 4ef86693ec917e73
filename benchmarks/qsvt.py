"""Functions of a band by the quantum singular value transformation."""

from collections.abc import Iterator

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, Cost
from benchmarks.page import Table

JOBS = (
    ("Inverse of (-1.3, 2, -0.7), 16 rows", 4, (-1.3, 2, -0.7), None),
    ("Inverse of (-1.3, 2, -0.7), 64 rows", 6, (-1.3, 2, -0.7), None),
    ("Inverse of (-1.3, 3, -0.7), 4,096 rows", 12, (-1.3, 3, -0.7), None),
    ("`exp(-2*x)` of (-1, 2, -1), 4,096 rows", 12, (-1, 2, -1), "exp(-2*x)"),
    ("`exp(-2*i*x)` of (-1, 2, -1), 4,096 rows", 12, (-1, 2, -1), "exp(-2*i*x)"),
)


def tables() -> Iterator[Table]:
    rows = []
    for name, n, diagonals, g in JOBS:
        block = qaa.toeplitz(n, diagonals=diagonals, apply=g, method="qsvt", epsilon=1e-3)
        rows.append([name, "qaa `qsvt`", *Cost.of_block(block).cells()])
    yield Table("Functions by qsvt", ["Job, at ε = 1e-3", "Tool", *COLUMNS], rows)
