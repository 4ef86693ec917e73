"""x/2^n by `bernstein`: a polynomial of degree 1, which takes one coin and a table of two ends."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.fitting.splines.spline import Piece, Spline, SplineLayout
from qaa_cli.gates.tables.signed_table import TableShape
from qaa_cli.methods.bernstein.circuit import Saving, multiply_by_spline
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.stateprep import StatePrep


def candidates(problem: StatePrep, request: Request) -> Iterator[Block]:
    """It is exact, with scale 1, or 1/2 for a complex number."""
    n = problem.n
    line = _line(StatePrep(n, problem.signed))
    if not problem.complex:
        yield line
        return
    circuit, data = start(problem.bits)
    (part,) = circuit.register("part", 1, "flag", "picks the real or the imaginary part")
    with circuit.compute() as either:
        circuit.add("h", part)
    circuit.add("s", part)
    for register in (data[n:], data[:n]):
        line.place(circuit, register, part)
        circuit.add("x", part, conjugating=True)
    circuit.uncompute(either)
    yield Block(circuit, problem, "bernstein", 0.5, error_used=0.0)


def _line(problem: StatePrep) -> Block:
    n = problem.n
    layout = SplineLayout(n, (Piece(0, 2**n, cell_bits=n),), coins=(n,))
    spline = Spline(layout, np.array([-float(problem.signed), 1.0]), bound=1.0, links=1)
    circuit, data = start(n)
    with circuit.compute() as from_least:  # Two's complement then counts up from -1.
        circuit.each("x", data[-1:] if problem.signed else [])
    multiply_by_spline(circuit, data, spline, saving=Saving.NONE, shape=TableShape())
    circuit.uncompute(from_least)
    return Block(circuit, problem, "bernstein", 1.0, error_used=0.0)
