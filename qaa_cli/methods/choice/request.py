"""What a method is asked for beside the problem, and what a reduction gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.methods.choice.error_budget import DEFAULT_EPSILON, ROUNDING_SHARE
from qaa_cli.methods.choice.objectives import DEFAULT_OBJECTIVE, Objective
from qaa_cli.problems.base import Problem

T = TypeVar("T")


class OutpricedError(NotApplicableError):
    """A method gives up, since it cannot beat a circuit that has already been found."""

    def __init__(self, message: str = "another method is cheaper") -> None:
        super().__init__(message)


class TooWideError(NotApplicableError):
    """A method's circuit is past the limit on qubits."""

    def __init__(self, qubits: int, limit: float) -> None:
        super().__init__(f"it needs {qubits} qubits, and --max-qubits is {limit}")
        self.qubits = qubits


@dataclass(frozen=True)
class Request:
    """The accuracy to reach, the cost to minimise, and the limits to keep."""

    epsilon: float = DEFAULT_EPSILON  # 0 asks for a circuit that is exact, up to rounding
    objective: Objective = DEFAULT_OBJECTIVE
    max_qubits: float = math.inf
    save_qubits: bool = False  # the first try was too wide, so trade gates for qubits
    uncompute: str = "unitary"  # with "measure", undoing an AND takes no T gate
    ceiling: float = math.inf  # the price to beat, as `price` gives it
    # The most error in amplitude that can be left for synthesis, for pricing rotations.
    synthesis_error: float = DEFAULT_EPSILON
    # What only one method or reduction reads, such as the `degree` of the paper's polynomials.
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def tolerance(self) -> float:
        """The part of epsilon that an approximation may use."""
        return self.epsilon * (1 - ROUNDING_SHARE)

    def cost(self, circuit: Circuit) -> Cost:
        return Cost.of(circuit.gates, uncompute=self.uncompute)

    def weigh(self, cost: Cost) -> float:
        """The one number of a cost that the objective counts."""
        return self.objective.weigh(cost, self.synthesis_error)

    def price(self, cost: Cost, scale: float) -> float:
        """What a search minimises. The 1 lets the scale decide among circuits of no cost."""
        return (self.weigh(cost) + 1) / scale

    def price_of(self, block: Block) -> float:
        """That of a block, before any of its gates cancel."""
        return self.price(self.cost(block.circuit), block.scale)

    def must_beat(self, least_cost: Cost, greatest_scale: float) -> None:
        """Give up, before building, on a circuit that cannot be the cheapest."""
        if self.price(least_cost, greatest_scale) >= self.ceiling:
            raise OutpricedError

    def must_fit(self, qubits: int) -> None:
        """Give up, before building, on a circuit that needs at least these many qubits."""
        if qubits > self.max_qubits:
            raise TooWideError(qubits, self.max_qubits)


class Reduced(NamedTuple):
    """A simpler problem, and the way from its block to blocks of the original problem."""

    problem: Problem
    request: Request  # its ceiling is left to the selector
    finish: Callable[[Block], Iterable[Block]]
    # These two let the simpler problem's methods give up early. They must be optimistic.
    scale_ratio: float  # the finished block's scale is at most this times the simpler block's
    overhead: Cost = Cost()  # `finish` adds at least this


def each_variant(
    *builders: Callable[[], T], refusal: type[QaaError] = NotApplicableError
) -> Iterable[T]:
    """The results of those builders that apply. If none does, the first one's reason is raised."""
    refusals = []
    for build in builders:
        try:
            yield build()
        except refusal as reason:
            refusals.append(reason)
    if refusals and len(refusals) == len(builders):
        raise refusals[0]
