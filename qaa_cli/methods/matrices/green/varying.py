"""The method `green` for a tridiagonal matrix that varies, or is not real and symmetric.

An end row is isolated if it and its column hold only the diagonal entry. The inverse is then the
sum of two blocks: that of the other rows, and the reciprocals of the isolated entries.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.base import Expression
from qaa_cli.methods.choice.request import Request, TooWideError
from qaa_cli.methods.matrices.band import sparse
from qaa_cli.methods.matrices.green.exchange import by_exchange
from qaa_cli.methods.matrices.green.tilted import by_tilted_shift
from qaa_cli.methods.matrices.green.triangles import Triangles
from qaa_cli.methods.matrices.spectral import inverted_band
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Applied, MatrixFunction, OfMatrix, SparseMatrix

_FEWEST_ROWS_TO_SPLIT = 4  # two ends, and two rows between them


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    band = inverted_band(problem)
    if max(map(abs, band.offsets)) != 1:
        raise NotApplicableError("it needs a tridiagonal matrix")
    below, middle, above = map(band.diagonal, (-1, 0, 1))
    isolated = _isolated_ends(below, above)
    first, stop = int(0 in isolated), band.size - (band.size - 1 in isolated)
    corners = {row: 1 / middle[row].item() for row in isolated}
    below, middle, above = below[first:stop], middle[first:stop], above[first:stop]
    # Triangles take the adjoint of an upper bidiagonal matrix, and of one with boundary columns.
    by_adjoint = not below[1] or (above.any() and not above[-2])
    if by_adjoint:
        below, middle, above = np.conj([np.roll(above, 1), middle, np.roll(below, -1)])
    triangles = replace(Triangles.of(below, middle, above, problem.gain), first=first)
    if stop < band.size and triangles.has_boundary_row(0):
        raise NotApplicableError("it takes only one boundary row at each end")
    # The usual winner goes first, so that the other can give up early.
    builders = [by_exchange, by_tilted_shift]
    if isolated or triangles.has_boundary_row(0) or triangles.has_boundary_row(1):
        builders = [by_exchange]  # No geometric weight follows a ratio of 0.
    refusals: list[NotApplicableError] = []
    for build in reversed(builders) if request.objective.counts_synthesis else builders:
        try:
            block = build(problem, request, triangles)
        except NotApplicableError as refusal:
            refusals.append(refusal)
            continue
        if by_adjoint:
            undone = block.succeeding_on_zeros().circuit.inverse()
            block = replace(block, circuit=undone, ones=frozenset())
        block = replace(block, padded=True)  # The factors are 0 past the last row.
        block = _with_corners(block, corners, problem) if corners else block
        yield block
        if block.file_qubits <= request.max_qubits:
            price = request.price_of(block)
            request = replace(request, ceiling=min(request.ceiling, price))
    if len(refusals) == len(builders):
        raise min(refusals, key=lambda each: not isinstance(each, TooWideError))


def _isolated_ends(below: Array, above: Array) -> list[int]:
    if len(below) < _FEWEST_ROWS_TO_SPLIT:
        return []
    couplings = {0: (above[0], below[1]), len(below) - 1: (below[-1], above[-2])}
    return [row for row, entries in couplings.items() if not any(entries)]


def _with_corners(inner: Block, entries: dict[int, complex], problem: OfMatrix) -> Block:
    """The block of the inner rows, plus these entries on the diagonal, which add no error."""
    size = problem.rows.count
    matrix = SparseMatrix(size, tuple(entries.values()), tuple(row * (size + 1) for row in entries))
    (corners,) = sparse.candidates(MatrixFunction(matrix, Applied(Expression("x"))), Request())
    total = inner + corners
    return replace(inner, circuit=total.circuit, scale=total.scale, ones=total.ones)
