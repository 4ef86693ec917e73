"""The solver in one dimension: the default circuits, and those with the fewest T gates."""

import math
from collections.abc import Iterator
from typing import Any

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, Cost, t_count
from benchmarks.page import Table

SYSTEMS: tuple[tuple[str, dict[str, Any]], ...] = (
    ("2", {"size": 2, "y": 2, "first_row": 0}),
    ("3", {"size": 3, "y": 2}),
    ("7", {"size": 7, "y": 2}),
    ("8", {"size": 8, "y": 2, "first_row": 0}),
    ("1,024", {"size": 1024, "y": 2, "first_row": 0}),
    ("1,024", {"size": 1024, "y": 2}),
    ("4,095", {"n": 12, "y": 1}),
    ("1,024", {"size": 1024, "y": 1, "first_row": 0}),
    ("1,024", {"size": 1024, "y": 1}),
    ("1,000,000", {"size": 10**6, "y": 1}),
    ("2^64 - 1", {"n": 64, "y": 1}),
    ("4,096", {"n": 12, "y": 1, "boundary": "dirichlet-cell"}),
    ("4,096", {"n": 12, "y": 1, "boundary": "neumann", "pseudo_inverse": True}),
    ("65,535", {"n": 16, "y": 1.000000001}),
    ("65,535", {"n": 16, "y": 1.0001}),
    ("65,535", {"n": 16, "y": 0.3}),
    ("1,000,000", {"size": 10**6, "y": 0.3}),
)
FOR_T_GATES = (SYSTEMS[4], ("4,095", {"n": 12, "y": 2}), *SYSTEMS[6:10])


def tables() -> Iterator[Table]:
    rows = []
    for size, arguments in SYSTEMS:
        block = qaa.toeplitz(**arguments)
        cost = Cost.of_block(block)
        rows.append([size, *_named(arguments), f"`{block.method}`", *cost.cells()])
    yield Table("One dimension", ["Rows", "y", "Options", "Method", *COLUMNS], rows)

    rows = []
    for size, arguments in FOR_T_GATES:
        for uncompute in ("unitary", "measure"):
            block = qaa.toeplitz(**arguments, minimize="t", uncompute=uncompute)
            t, eta = t_count(block), _eta(block)
            figures = [str(block.num_qubits), f"{t:,}", f"{eta:.3f}", f"{t / eta:,.0f}"]
            rows.append([size, *_named(arguments), uncompute, f"`{block.method}`", *figures])
    columns = ["Rows", "y", "Options", "`--uncompute`", "Method", "Qubits", "T", "η", "T/η"]
    yield Table("T gates in one dimension", columns, rows)


def _eta(block: qaa.Block) -> float:
    probability = qaa.resources(block).success_probability
    assert probability is not None
    return math.sqrt(probability)


def _named(arguments: dict[str, Any]) -> list[str]:
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f" {value}")
        for name, value in arguments.items()
        if name not in ("n", "size", "y")
    ]
    return [str(arguments["y"]), f"`{' '.join(flags)}`" if flags else ""]
