"""Poisson's matrix on grids: the sum of products, beside one table in the eigenbasis."""

from collections.abc import Iterator

import qaa_cli as qaa
from benchmarks.cost import COLUMNS, Cost
from benchmarks.page import Table

POISSON = (
    ((15, 15), 1e-6),
    ((63, 63), 1e-6),
    ((255, 255), 1e-3),
    ((255, 255), 1e-6),
    ((4095, 4095), 1e-6),
    ((63, 63, 63), 1e-6),
)
OTHERS = (
    ("Poisson, 100 × 100", {"size": (100, 100), "y": 1}),
    ("Poisson, 256 × 256, `--first-row 0`", {"n": (8, 8), "y": 1, "first_row": 0}),
    ("Poisson, 256 × 256, `dirichlet-cell`", {"n": (8, 8), "y": 1, "boundary": "dirichlet-cell"}),
    (
        "Pseudo-inverse, 256 × 256, `neumann`",
        {"n": (8, 8), "y": 1, "boundary": "neumann", "pseudo_inverse": True},
    ),
    ("Indefinite, y = 0.9998, 255 × 255", {"n": (8, 8), "y": 0.9998}),
    ("y = 2, 4,095 × 4,095", {"n": (12, 12), "y": 2}),
    ("A itself, 4,095 × 4,095", {"n": (12, 12), "y": 1, "apply": "x"}),
    ("`exp(-0.5*x)`, 4,095 × 4,095", {"n": (12, 12), "y": 1, "apply": "exp(-0.5*x)"}),
    ("`exp(-500*x)`, 255 × 255 × 255", {"n": (8, 8, 8), "y": 1, "apply": "exp(-500*x)"}),
)
FOR_T = (
    ("Poisson, 31 × 31", {"n": (5, 5)}),
    ("Poisson, 255 × 255", {"n": (8, 8)}),
    ("Poisson, 255 × 255, `--max-qubits 150`", {"n": (8, 8), "max_qubits": 150}),
    ("Poisson, 4,095 × 4,095", {"n": (12, 12)}),
    ("Poisson, 255 × 255 × 255", {"n": (8, 8, 8)}),
    ("Poisson, 100 × 100", {"size": (100, 100)}),
    ("`exp(-500*x)`, 255 × 255", {"n": (8, 8), "apply": "exp(-500*x)"}),
    ("`exp(-3j*x)`, 255 × 255", {"n": (8, 8), "apply": "exp(-3j*x)"}),
)


def tables() -> Iterator[Table]:
    rows = [
        [" × ".join(f"{side:,}" for side in sides), f"{epsilon:.0e}".replace("e-0", "e-"), *row]
        for sides, epsilon in POISSON
        for row in (
            _row(size=sides, y=1, epsilon=epsilon, method=m) for m in ("separable", "table")
        )
    ]
    yield Table("Poisson on grids", ["Grid", "ε", "Method", *COLUMNS], rows)
    rows = [[name, *_row(**arguments, method="auto")] for name, arguments in OTHERS]
    yield Table("Other grids", ["Job", "Method", *COLUMNS], rows)
    rows = [[name, *_t_row(**arguments)] for name, arguments in FOR_T]
    columns = ["Job", "Qubits", "T", "η", "T/η", "T/η, unitary"]
    yield Table("Grids with the fewest T gates", columns, rows)


def _t_row(**arguments: object) -> list[str]:
    """The T gates of the Clifford+T file, with ANDs undone by measurement and then without."""
    figures = []
    for uncompute in ("measure", "unitary"):
        block = qaa.toeplitz(**arguments, y=1, minimize="t", uncompute=uncompute)
        lines = qaa.to_qasm(block, dialect="clifford-t").splitlines()
        t = sum(line.startswith(("t ", "tdg ")) for line in lines)
        eta = block.success_probability**0.5
        figures.append([f"{block.num_qubits}", f"{t:,}", f"{eta:.3f}", f"{t / eta:,.0f}"])
    return [*figures[0], figures[1][-1]]


def _row(*, method: str, **arguments: object) -> list[str]:
    try:
        block = qaa.toeplitz(**arguments, method=method)
    except qaa.QaaError:
        return [f"`{method}`: too many rows", *["–"] * len(COLUMNS)]
    return [f"`{block.method}`", *Cost.of_block(block).cells()]
