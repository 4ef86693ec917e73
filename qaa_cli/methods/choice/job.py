"""From what a user asked for to a block, or to every method's block."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from qaa_cli.block import Block
from qaa_cli.block.basis_input import on_basis_state
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.methods import METHODS, oblivious
from qaa_cli.methods.amplify import amplify_for, before_whole_rounds, require_state
from qaa_cli.methods.choice import error_budget
from qaa_cli.methods.choice.objectives import Objective, objective_named
from qaa_cli.methods.choice.options import Options
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.methods.choice.selection import DEFAULT_SLACK, Selector
from qaa_cli.problems.base import Problem
from qaa_cli.problems.on_input import OnInput, on_input

Count = Callable[[Block], Cost]

# Routing adds gates and synthesis saves them, each by a factor that differs this much between
# circuits. So the selector must then keep more candidates.
_WIDE_SLACK = 2.5
# On a basis state most of a table needs no T gates, which no estimate foresees. So every method's
# circuit is counted in full, up to this many bits. Beyond, building a whole table takes too long.
_MOST_BITS_COUNTED_IN_FULL = 10


@dataclass(frozen=True)
class Job:
    """A problem, and everything else that the user chose."""

    name: str  # "stateprep", "toeplitz" or "polyeval"
    problem: Problem
    options: Options = field(default_factory=lambda: Options())
    epsilon: float | None = None  # None for the default, and 0 for an exact circuit
    settings: Mapping[str, Any] = field(default_factory=dict)  # passed on in the `Request`
    dress: Callable[[Block], Block] = lambda block: block  # the generator's last touch to a block
    quick_count: Count | None = None  # as for `Selector`

    def build(self, count: Count = lambda block: block.cost) -> Block:
        """The cheapest block of the chosen method, or of all methods for "auto"."""
        method = self.options.get("method", "auto")
        if method == "auto":
            return self._cheapest((), count, self.settings)
        try:
            # The paper's solver has an accuracy of its own, which it takes if it runs alone.
            settings = {**self.settings, "default_epsilon": self.epsilon is None}
            return self._cheapest([method], count, settings)
        except NotApplicableError as reason:
            raise QaaError(f"method {method} cannot do this: {reason}") from reason

    def compare(self, count: Count) -> dict[str, Block | str]:
        """Every method's block at the same epsilon, or its reason for having none."""
        outcomes: dict[str, Block | str] = {}
        for method in METHODS[self.name]:
            try:
                outcomes[method] = self._cheapest([method], count, self.settings)
            except NotApplicableError as reason:
                outcomes[method] = str(reason)
        return outcomes

    def _cheapest(self, names: Collection[str], count: Count, settings: Mapping[str, Any]) -> Block:
        problem, minimize = self.problem, self.options.get("minimize")
        epsilon = error_budget.promised(problem, self.epsilon)
        request = Request(
            epsilon,
            objective=objective_named(minimize),
            max_qubits=self.options.get("max_qubits") or math.inf,
            synthesis_error=error_budget.most_for_synthesis(problem, epsilon),
            settings=settings,
            uncompute=self.options.get("uncompute") or "unitary",
        )
        selector = Selector(
            self.name,
            names,
            wide=minimize is not None,
            outer_steps=self._outer_steps,
            count=count,
            slack=self._slack(request.objective),
            quick_count=self.quick_count,
            minds_noise=minimize is None and "device" in self.options,
        )
        block = selector.cheapest(problem, request)
        block = replace(block, uncompute=request.uncompute, device=self.options.get("device"))
        if self.epsilon is not None and epsilon < self.epsilon:
            return replace(block, details=(*block.details, "epsilon lowered to suit the target"))
        return block

    def _slack(self, objective: Objective) -> float:
        """The factor by which a circuit's final count may differ from its method's estimate."""
        if objective.counts_synthesis:
            has_input = self.options.get("input") is not None
            is_small = self.problem.bits <= _MOST_BITS_COUNTED_IN_FULL
            return math.inf if has_input and is_small else _WIDE_SLACK
        return _WIDE_SLACK if self.options.get("device") else DEFAULT_SLACK

    def _outer_steps(self, start: Reduced) -> tuple[Reduced, ...]:
        """Preparing an input and amplifying, which every method's circuit goes through."""
        index, min_success = self.options.get("input"), self.options.get("min_success")
        is_amplified = self.options.get("amplify") or min_success is not None
        if index is None and not is_amplified:
            return (start._replace(finish=lambda block: [self.dress(block)]),)
        if index is None and min_success is None and start.problem.acts_as == "operator":
            return (self._amplifying_unitary(start),)
        state = require_state(start.problem if index is None else on_input(start.problem, index))
        request = start.request
        epsilon, for_t = request.epsilon, request.objective.counts_synthesis
        # A limit on qubits may leave no room for the damping that whole rounds need.
        if is_amplified and for_t and min_success is None and request.max_qubits == math.inf:
            epsilon = before_whole_rounds(state, epsilon)
        elif is_amplified:
            epsilon = error_budget.before_amplifying(state, epsilon)
        elif isinstance(state, OnInput):
            epsilon = error_budget.before_input(state, epsilon)

        def finish(block: Block) -> list[Block]:
            block = self.dress(block)
            block = block if index is None else on_basis_state(block, index)
            if is_amplified:
                block = amplify_for(block, min_success, for_t=for_t, max_qubits=request.max_qubits)
            if is_amplified and for_t and block.epsilon:
                block = block.promising(request.epsilon)
            return [block]

        settings = {**request.settings, "amplified": is_amplified and for_t}
        inner = replace(request, epsilon=epsilon, settings=settings)
        return (start._replace(request=inner, finish=finish),)

    def _amplifying_unitary(self, start: Reduced) -> Reduced:
        request = start.request
        known = oblivious.require_unitary(start.problem, request.epsilon)
        epsilon = oblivious.epsilon_before(known, request.epsilon, start.problem.unit)

        def finish(block: Block) -> list[Block]:
            room = request.max_qubits if request.uncompute == "measure" else 0
            sure = oblivious.amplify_unitary(self.dress(block), room)
            return [sure.promising(request.epsilon) if sure.epsilon else sure]

        # One round is enough from half of the full scale up, so methods may aim for just that.
        settings = {**request.settings, "enough_scale": 0.5 / known.middle}
        inner = replace(request, epsilon=epsilon, settings=settings)
        return start._replace(request=inner, finish=finish)
