"""The method `green` for a tridiagonal matrix that varies, or is not real and symmetric."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.request import Request, TooWideError
from qaa_cli.methods.matrices.green.exchange import by_exchange
from qaa_cli.methods.matrices.green.tilted import by_tilted_shift
from qaa_cli.methods.matrices.green.triangles import Triangles
from qaa_cli.methods.matrices.spectral import inverted_band
from qaa_cli.problems.matrices import OfMatrix


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    band = inverted_band(problem)
    if max(map(abs, band.offsets)) != 1:
        raise NotApplicableError("it needs a tridiagonal matrix")
    below, middle, above = map(band.diagonal, (-1, 0, 1))
    # Triangles take the adjoint of an upper bidiagonal matrix, and of one with boundary columns.
    by_adjoint = not below[1] or (above.any() and not above[-2])
    if by_adjoint:
        below, middle, above = np.conj([np.roll(above, 1), middle, np.roll(below, -1)])
    triangles = Triangles.of(below, middle, above, problem.gain)
    # The usual winner goes first, so that the other can give up early.
    builders = [by_exchange, by_tilted_shift]
    if triangles.has_boundary_row(0) or triangles.has_boundary_row(1):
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
        yield replace(block, padded=True)  # The factors are 0 past the last row.
        if block.file_qubits <= request.max_qubits:
            price = request.price(request.cost(block.circuit), block.scale)
            request = replace(request, ceiling=min(request.ceiling, price))
    if len(refusals) == len(builders):
        raise min(refusals, key=lambda each: not isinstance(each, TooWideError))
