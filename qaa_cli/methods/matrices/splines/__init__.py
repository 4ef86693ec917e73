"""The method `bernstein` for g(A) on a grid: a spline of the eigenvalues, between the transforms.

It is for `--minimize t`. The transforms add into one phase gradient, and the spline is read by
coins and a signed lookup, so that only the gradient's preparation has rotations.

- `circuit`: the circuit for a spline on boxes of steps.
- `method`: the blocks: one spline of all the axes, or a factor for each.
- `regions`: a spline of the steps of several axes, on boxes that double in size.
"""

from __future__ import annotations

from collections.abc import Iterator

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.spectral import (
    require_grid_or_other_function,
    require_known_eigenvalues,
    sharing_a_gradient,
)
from qaa_cli.problems.matrices import OfMatrix


@sharing_a_gradient
def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if not request.objective.counts_synthesis:
        raise NotApplicableError("it is for --minimize t")
    require_grid_or_other_function(problem)
    require_known_eigenvalues(problem, request)
    request.must_beat(Cost(t=4 * problem.bits), 1 / problem.gain)
    from qaa_cli.methods.matrices.splines.method import blocks

    yield from blocks(problem, request)
