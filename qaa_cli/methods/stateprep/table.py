"""x/2^n as one multiplexed rotation: one extra qubit and 2^n - 1 CX.

The flag is turned by the arccos of each value over the largest (see `gates.tables.multiplexer`).
"""

from __future__ import annotations

from collections.abc import Iterator

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.gates.tables.multiplexer import amplitudes
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.stateprep import StatePrep


def candidates(problem: StatePrep, request: Request) -> Iterator[Block]:
    rows = 2**problem.bits
    limits.check("the size of the table", rows, limits.TABLE_MATRIX, "use --method gradient")
    request.must_fit(problem.bits + 1)
    least_terms = rows // 2 - 1 if rows > 16 else 0  # In a tiny table more of them may be 0.
    request.must_beat(least_terms * TERM, 1 / problem.norm)
    circuit, data = start(problem.bits)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the amplitude")
    circuit.note("Rotate the flag by a tabulated angle")
    amplitudes(circuit, data, flag, problem.vector() / problem.norm)
    yield Block(circuit, problem, "table", 1 / problem.norm)
