"""A function as one multiplexed rotation. It needs no smoothness, only few enough points.

    |k⟩|0⟩ → |k⟩(cos θ_k·|0⟩ + sin θ_k·|1⟩), with cos θ_k = scale·f(x_k)

The one ancilla is `flag`. The rotation is that of Möttönen et al. (quant-ph/0407010), less its
smallest Walsh terms, as in Welch et al. (arXiv:1306.3991).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.grid import EXHAUSTIVE_BITS, Indices
from qaa_cli.gates.tables.multiplexer import Floats, cosine
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.polyeval.scaffold import finish, start_grid
from qaa_cli.methods.tabulate import tabulate_for
from qaa_cli.problems.functions.polyeval import PolyEval


def candidates(problem: PolyEval, request: Request) -> Iterator[Block]:
    request.must_fit(problem.bits + 1)
    yield build(problem, request)


def build(problem: PolyEval, request: Request) -> Block:
    grid = problem.grid
    # Past 2^20 points the table ignores low bits, and so is constant on cells of the grid.
    dropped = max(grid.bits - EXHAUSTIVE_BITS, 0)
    too_many = NotApplicableError(
        f"it holds {limits.TABLE_ROWS:,} values, and the function moves by more than epsilon "
        "between two of them; raise --epsilon or lower n"
    )
    cells = np.arange(grid.size >> dropped, dtype=np.int64) << dropped
    first = grid.function(cells) if dropped else grid.values
    last = grid.function(cells + 2**dropped - 1) if dropped else first
    # Hold a little back, since f may bulge between the two ends of a cell.
    tolerance = request.tolerance * (0.98 if dropped else 1) - np.abs(last - first) / 2
    if tolerance.min() <= 0 or not (first + last).any():
        raise too_many
    table = tabulate_for(request, (first + last) / 2, tolerance)

    def model(indices: Indices) -> Floats:
        return np.asarray(table.held[indices >> dropped])

    if dropped and grid.worst(model, cell=2**dropped).error > request.tolerance:
        raise too_many
    circuit, register = start_grid(problem)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the function")
    circuit.note("Rotate the flag by a tabulated angle")
    cosine(circuit, register[dropped:], flag, table.terms)
    block = Block(circuit, problem, "table", table.scale, request.epsilon)
    error = float(np.abs(table.held - first).max())
    return finish(block, problem, model, (), f"{len(table.terms):,} terms", error=error)
