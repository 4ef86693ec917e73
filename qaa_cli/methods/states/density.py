"""A density as a rescaled state of square roots, which any method for that state can prepare."""

from __future__ import annotations

import math
from dataclasses import replace

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.stateprep import GivenValues


def through_roots(problem: Density, request: Request) -> Reduced:
    """Prepare √p with the error shared evenly among the entries, and rescale it to length 1."""
    roots, length = problem.roots, problem.roots.norm
    # An error of e in every entry of √p is an error of `gain` × e in the normalised state.
    support = roots.support()
    is_short = roots.rows.count <= limits.TABLE_ROWS
    count = roots.rows.count if is_short or not support else len(support.values)
    gain = math.sqrt(count) / length
    settings = {**request.settings, "mean_of": count}  # Only the mean square of the errors counts.
    inner = replace(request, epsilon=request.epsilon / gain, settings=settings)
    if isinstance(roots, GivenValues) and inner.epsilon:
        roots = roots.within(inner.epsilon)

    def finish(block: Block) -> list[Block]:
        promised = request.epsilon or gain * block.epsilon
        if promised > problem.max_epsilon:
            raise NotApplicableError("the values have too few bits for a density; raise -n")
        held_norm = block.held_norm
        rescaled = replace(
            block,
            problem=problem,
            scale=block.scale * length,
            epsilon=promised,
            error_used=gain * block.used_epsilon,
            held_norm=held_norm and (lambda: held_norm() / length),
            held_values=None,
        )
        return [rescaled]

    return Reduced(roots, inner, finish, scale_ratio=length)
