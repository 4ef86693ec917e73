"""The ways from a problem to its circuits: a method, reached through any reductions."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from qaa_cli.block import Block
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods import REGISTRY, Method
from qaa_cli.methods.choice import error_budget
from qaa_cli.methods.choice.request import OutpricedError, Reduced, Request
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Problem


class Route(NamedTuple):
    method: Method
    steps: tuple[Reduced, ...]  # from the user's problem inward; the method does the last one

    def blocks(self, *, ceiling: float, save_qubits: bool) -> Iterator[Block]:
        """The finished blocks. The method may leave out any whose price is past `ceiling`."""
        for step in self.steps:
            ceiling *= step.scale_ratio
            if overhead := step.request.weigh(step.overhead):
                # No block has a larger scale than the one at which it always succeeds.
                ceiling -= overhead * step.problem.norm * (1 - MAX_EPSILON_SHARE)
        if ceiling <= 0:
            raise OutpricedError
        innermost = self.steps[-1]
        request = replace(innermost.request, ceiling=ceiling, save_qubits=save_qubits)
        blocks = _load(self.method.function)(innermost.problem, request)
        blocks = map(_checked, blocks)
        for step in reversed(self.steps):
            blocks = _finished(blocks, step.finish)
        yield from blocks


def routes(job: str, steps: tuple[Reduced, ...]) -> Iterator[Route]:
    """Every registered way to do the problem of the last step, in the registry's order."""
    problem, request = steps[-1].problem, steps[-1].request
    outer = [step.problem for step in steps if step.problem is not problem]
    for entry in REGISTRY[job]:
        if _is_of_type(problem, entry.problem):
            if not isinstance(entry, Method):
                if reduced := _load(entry.function)(problem, request):
                    yield from routes(job, (*steps, reduced))
            # A method that takes an outer problem as it is need not be run on a simpler one too.
            elif not any(_is_of_type(each, entry.problem) for each in outer):
                yield Route(entry, steps)


def unreduced(problem: Problem, request: Request) -> Reduced:
    """The step that changes nothing, with which every route starts."""
    return Reduced(problem, request, lambda block: [block], scale_ratio=1.0)


def _checked(block: Block) -> Block:
    error_budget.check_rounding(block)
    return block


def _finished(
    blocks: Iterable[Block], finish: Callable[[Block], Iterable[Block]]
) -> Iterator[Block]:
    """Each block finished. One that cannot be is skipped, and is an error only if all are."""
    refusal, found = None, False
    for block in blocks:
        try:
            for finished in finish(block):
                found = True
                yield finished
        except NotApplicableError as error:
            refusal = error
    if refusal and not found:
        raise refusal


def _is_of_type(problem: Problem, path: str) -> bool:
    """A type whose module has not been imported has no instances, so a job need not import it."""
    module, _, name = path.partition(":")
    imported = sys.modules.get(f"qaa_cli.problems.{module}")
    return imported is not None and isinstance(problem, getattr(imported, name))


def _load(path: str) -> Any:
    module, _, name = path.partition(":")
    return getattr(importlib.import_module(f"qaa_cli.methods.{module}"), name)
