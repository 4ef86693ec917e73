"""g(A) on a grid as a short sum of products, with one factor for each axis.

A one-hot register selects the term. Each axis in turn then applies that term's factor, so the cost
adds over the axes and grows with the sides, not with their product.
"""

from __future__ import annotations

from collections.abc import Iterator

from qaa_cli.block import Block
from qaa_cli.cost import Cost
from qaa_cli.methods.request import Request
from qaa_cli.methods.toeplitz.spectral import (
    require_grid_or_other_function,
    require_known_eigenvalues,
)
from qaa_cli.problems.matrices import OfMatrix


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    require_grid_or_other_function(problem)
    require_known_eigenvalues(problem, request)
    request.must_beat(Cost(cx=problem.bits), 1 / problem.gain)
    # Most jobs have been refused by now, and need not wait for the rest of this package.
    from qaa_cli.methods.toeplitz.separable.blocks import blocks

    yield from blocks(problem, request)
