"""A function by cosine series: one for the whole grid, or finer and finer ones towards a root.

All pieces of a series share one period, so no short series follows a function down to a point
where it is rough at every scale. Instead the series is made constant on the rough eighth of the
grid, and a second series, which acts only there, multiplies that constant into f. And so on:

    f(x) = Π g_cell(x), over the nested cells that hold x.

Each factor has the registers of `series`, under a control on the top bits. The scheme is ours.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.edges import find_edges, misfit
from qaa_cli.functions.grid import Grid, Indices
from qaa_cli.gates.arithmetic.adders import all_ones
from qaa_cli.methods.choice.objectives import DEFAULT_OBJECTIVE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.polyeval import series, table
from qaa_cli.methods.polyeval.scaffold import finish, start_grid
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.functions.polyeval import PolyEval, on_indices

_STEP_BITS = 3  # Each cell is cut into eight parts.
_TABLE_BITS = 6  # A cell of this few bits gets a table in place of a series.
_MOST_CELLS = 48  # Each takes a search for its series, so more would be slow.
_SMOOTH_DEGREE = 24  # of a polynomial that must fit a smooth part; higher gives fewer, dearer cells
# By default, a single series below this many CX/η is taken without trying finer ones. The other
# objectives try both kinds from half of this up.
_CHEAP_CX = 1200


class _Cell(NamedTuple):
    """The 2^bits grid points from `start`, and those of its parts that are rough."""

    start: int
    bits: int
    parts: list[_Cell]

    @property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self.parts), default=0)


def candidates(problem: PolyEval, request: Request) -> Iterator[Block]:
    request.must_fit(problem.bits + 1)
    yield build(problem, request)


def build(problem: PolyEval, request: Request) -> Block:
    whole = _rough_cells(problem.grid, request.tolerance / 8)
    if not (whole and whole.parts):
        return series.build(problem, request)
    # One series for a rough function is slow to search for, so at first look only for a cheap one.
    cheap = _CHEAP_CX if request.objective is DEFAULT_OBJECTIVE else _CHEAP_CX / 2
    ceiling = min(request.ceiling, request.price(cheap * TERM, 1 / problem.peak))
    with suppress(NotApplicableError):
        return series.build(problem, replace(request, ceiling=ceiling))
    try:
        request.must_fit(problem.bits + whole.depth)  # Each level needs an ancilla.
        request.must_beat(_CHEAP_CX / 2 * TERM, 1 / problem.peak)
        nested = _nested(problem, request, whole)
        request.must_fit(nested.num_qubits)
    except NotApplicableError:
        return series.build(problem, request)
    if cheap < _CHEAP_CX:
        ceiling = min(request.ceiling, request.price_of(nested))
        with suppress(NotApplicableError):
            return series.build(problem, replace(request, ceiling=ceiling))
    return nested


def _rough_cells(grid: Grid, tolerance: float) -> _Cell | None:
    """The tree of rough cells; None if the function is rough in too many places."""
    # A root such as sqrt(x) shows up as a cluster of edges, so count only isolated ones.
    marks = [0, *find_edges(grid, tolerance), grid.size]
    triples = zip(marks, marks[1:], marks[2:], strict=False)
    edges = [edge for before, edge, after in triples if min(edge - before, after - edge) > 32]
    found = 0

    def is_rough(start: int, stop: int) -> bool:
        cuts = [start, *(edge for edge in edges if start < edge < stop), stop]
        return any(misfit(grid, a, b, _SMOOTH_DEGREE) > tolerance for a, b in pairwise(cuts))

    def explore(start: int, bits: int) -> _Cell:
        nonlocal found
        found += 1
        if bits <= _TABLE_BITS or found > _MOST_CELLS:
            return _Cell(start, bits, [])
        size = 2 ** (bits - _STEP_BITS)
        rough = [at for at in range(start, start + 2**bits, size) if is_rough(at, at + size)]
        return _Cell(start, bits, [explore(at, bits - _STEP_BITS) for at in rough])

    whole = explore(0, grid.bits)
    return whole if found <= _MOST_CELLS else None


def _nested(problem: PolyEval, request: Request, whole: _Cell) -> Block:
    grid = problem.grid
    # At one point, the errors of all the cells that hold it add up.
    epsilon = request.tolerance / whole.depth
    each = replace(request, epsilon=epsilon, ceiling=math.inf, max_qubits=math.inf)
    factors: list[tuple[_Cell, Block]] = []

    def factor(cell: _Cell) -> Block:
        """The block for f on this cell. On a rough part it holds 1/scale of that part's block."""
        inner = {part.start - cell.start: 1 / factor(part).scale for part in cell.parts}

        def values(indices: Indices) -> Floats:
            out = grid.function(indices + cell.start)
            starts = indices & -(2 ** max(cell.bits - _STEP_BITS, 0))
            for start, constant in inner.items():
                out[starts == start] = constant
            return out

        part = on_indices(cell.bits, values, grid.survey.part(cell.start, 2**cell.bits))
        block = (table.build if cell.bits <= _TABLE_BITS else series.build)(part, each)
        factors.append((cell, block))
        return block

    scale = factor(whole).scale
    circuit, register = start_grid(problem)
    for cell, block in reversed(factors):
        prefix = register[cell.bits :]
        if not prefix:
            block.place(circuit, register)
            continue
        circuit.note(f"A finer factor for the {2**cell.bits:,} points from {cell.start:,}")
        zeros = [qubit for i, qubit in enumerate(prefix, cell.bits) if not cell.start >> i & 1]
        circuit.each("x", zeros)
        with all_ones(circuit, prefix) as inside:
            block.place(circuit, register[: cell.bits], inside)
        circuit.each("x", zeros)

    def model(indices: Indices) -> Floats:
        out = np.full(len(indices), 1 / scale)
        for cell, block in factors:
            assert block.held_values is not None
            inside = indices >> cell.bits == cell.start >> cell.bits
            out[inside] *= block.scale * block.held_values(indices[inside] - cell.start)
        return out

    ends = {cell.start + end for cell, _ in factors for end in (0, 2**cell.bits)}
    borders = sorted(ends - {0, grid.size})
    if grid.worst(model, borders).error > request.tolerance:
        raise NotApplicableError("the finer series do not meet this epsilon together")
    block = Block(circuit, problem, "fourier", scale, request.epsilon)
    return finish(block, problem, model, borders, f"{len(factors)} series, on ever finer cells")
