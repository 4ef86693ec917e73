"""Choosing the cheapest of the finished circuits that the methods offer."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, no_method
from qaa_cli.methods.choice.error_budget import SYNTHESIS_SHARE
from qaa_cli.methods.choice.request import OutpricedError, Reduced, Request, TooWideError
from qaa_cli.methods.choice.routes import Route, routes, unreduced
from qaa_cli.problems.base import Problem

# A method's estimate of its own cost leaves out the gates that will cancel. So it may go on until
# that estimate is this many times the best price.
DEFAULT_SLACK = 1.15
# Blocks within this factor of the cheapest are counted again, as their files would be.
_CONTENDING = 2.0
# The same for a quick routing, which has taken up to 1.27 times the gates of a full one.
_CONTENDING_ROUTED = 1.3
# More routed gates are more noise, so better success must make up for them by this factor. It is
# about what the search for swaps gains over Sabre, so more would undo that gain in CX/η.
_WORTH_MORE_NOISE = 1.2


@dataclass(frozen=True)
class Selector:
    """Finds the cheapest circuit for a problem.

    Attributes:
        job: Whose entries of the registry to use: "stateprep", "toeplitz" or "polyeval".
        names: The methods to try. By default, all that `auto` would.
        wide: Whether `auto` also tries the methods that take many qubits.
        outer_steps: Reductions that the user's options ask for, such as amplification.
        count: The cost of a finished block, as its file will show it.
        slack: How far `count` may be from the estimates, as a factor.
        quick_count: A rough `count`, where that one routes the block and so is slow.
        minds_noise: Whether to pass over a block that is a little cheaper, if it has more routed
            gates than the one that would be chosen before routing.
    """

    job: str
    names: Collection[str] = ()
    wide: bool = False
    outer_steps: Callable[[Reduced], tuple[Reduced, ...]] = field(default=lambda start: (start,))
    count: Callable[[Block], Cost] = field(default=lambda block: block.cost)
    slack: float = DEFAULT_SLACK
    quick_count: Callable[[Block], Cost] | None = None
    minds_noise: bool = False

    def cheapest(self, problem: Problem, request: Request) -> Block:
        """The best block by the request's objective, or `NotApplicableError` with the reasons."""
        # Most problems have a circuit with at most one ancilla, so try those widths first.
        for qubits in (problem.bits, problem.bits + 1) if request.objective.narrowest_first else ():
            if qubits < request.max_qubits:
                with suppress(NotApplicableError):
                    return self._cheapest_within_limit(problem, replace(request, max_qubits=qubits))
        best = self._cheapest_within_limit(problem, request)
        while request.objective.narrowest_first and best.file_qubits > problem.bits:
            narrower = replace(request, max_qubits=best.file_qubits - 1)
            try:
                best = self._cheapest_within_limit(problem, narrower)
            except NotApplicableError:
                break
        return best

    def _cheapest_within_limit(self, problem: Problem, request: Request) -> Block:
        offers: list[tuple[float, Block]] = []
        reasons: dict[str, NotApplicableError] = {}
        ceiling = request.ceiling
        for index, route in enumerate(self._routes(problem, request)):
            if route.method.last_resort and not self.names:
                priced_out = (OutpricedError, TooWideError)
                if offers or any(isinstance(each, priced_out) for each in reasons.values()):
                    continue
            try:
                for block in self._blocks(problem, request, index, route, ceiling):
                    offers.append((_rough_price(block, request), block))
                    ceiling = min(ceiling, self.slack * (offers[-1][0] + 1 / block.scale))
            except NotApplicableError as reason:
                # A method's first reason is kept, unless a later route needs fewer qubits.
                known = reasons.setdefault(route.method.name, reason)
                if isinstance(reason, TooWideError) and reason.qubits < _width_needed(known):
                    reasons[route.method.name] = reason
        if not offers:
            raise self._refusal(reasons)
        cutoff = max(_CONTENDING, self.slack) * min(price + 1 / b.scale for price, b in offers)
        contenders = [block for price, block in offers if price <= cutoff]
        return self._best_as_counted(contenders, request)

    def _best_as_counted(self, blocks: list[Block], request: Request) -> Block:
        if len(blocks) == 1:  # Counting a long circuit takes longer than building it.
            return blocks[0]
        usual = min(blocks, key=lambda block: block.cost.cx / block.scale)
        if self.quick_count:
            prices = [_rank(block, self.quick_count(block), request)[0] for block in blocks]
            cutoff = _CONTENDING_ROUTED * min(prices)
            blocks = [b for b, at in zip(blocks, prices, strict=True) if at <= cutoff or b is usual]
            if len(blocks) == 1:
                return usual
        counted = [(block, self.count(block)) for block in blocks]
        most = next(cost.cx for block, cost in counted if block is usual)

        def rank(entry: tuple[Block, Cost]) -> tuple[float, ...]:
            price, *ties = _rank(*entry, request)
            is_noisier = self.minds_noise and entry[1].cx > most
            return price * _WORTH_MORE_NOISE if is_noisier else price, *ties

        return min(counted, key=rank)[0]

    def _routes(self, problem: Problem, request: Request) -> list[Route]:
        every = routes(self.job, self.outer_steps(unreduced(problem, request)))
        if self.names:
            return [route for route in every if route.method.name in self.names]
        distinct = (route for route in every if not route.method.alias)
        return [route for route in distinct if self.wide or not route.method.wide]

    def _blocks(
        self, problem: Problem, request: Request, index: int, route: Route, ceiling: float
    ) -> Iterator[Block]:
        """A route's blocks; and where it pays, those that leave more of epsilon for synthesis."""
        blocks = list(_within_limit(route, request, ceiling))
        yield from blocks
        may_gain = request.objective.counts_synthesis and request.epsilon > 0
        if may_gain and any(map(_is_short_of_spare_error, blocks)):
            finer = replace(request, epsilon=request.epsilon * (1 - SYNTHESIS_SHARE))
            with suppress(NotApplicableError):
                for block in _within_limit(self._routes(problem, finer)[index], finer, ceiling):
                    yield block.promising(blocks[0].epsilon)

    def _refusal(self, reasons: dict[str, NotApplicableError]) -> NotApplicableError:
        if reasons and all(isinstance(reason, OutpricedError) for reason in reasons.values()):
            return OutpricedError()
        if len(self.names) == 1:
            return next(iter(reasons.values()), NotApplicableError("it is not for this problem"))
        return no_method(reasons.items())


def _rank(block: Block, cost: Cost, request: Request) -> tuple[float, ...]:
    price = request.objective.weigh(cost, block.synthesis_error) / block.scale
    # Prices and scales that differ only by rounding are equal.
    return _rounded(price), _rounded(-block.scale), block.file_qubits, cost.cx


def _within_limit(route: Route, request: Request, ceiling: float) -> Iterable[Block]:
    """The route's blocks that fit. If one does not, those that trade gates for qubits as well."""
    fitting: list[Block] = []
    too_wide: list[int] = []
    for save_qubits in (False, True):
        try:
            for block in route.blocks(ceiling=ceiling, save_qubits=save_qubits):
                if block.file_qubits <= request.max_qubits:
                    fitting.append(block)
                else:
                    too_wide.append(block.file_qubits)
        except TooWideError as refusal:
            too_wide.append(refusal.qubits)
        except NotApplicableError:
            if not (fitting or too_wide):
                raise
        if not too_wide:
            break
    if too_wide and not fitting:
        raise TooWideError(min(too_wide), request.max_qubits)
    return fitting


def _rough_price(block: Block, request: Request) -> float:
    """The price before any gates cancel, which is quick to work out."""
    cost = request.cost(block.circuit)
    return request.objective.weigh(cost, block.synthesis_error) / block.scale


def _is_short_of_spare_error(block: Block) -> bool:
    is_short = block.spare_epsilon < SYNTHESIS_SHARE * block.epsilon
    return is_short and Cost.of(block.circuit.gates).rotations > 0


def _width_needed(reason: NotApplicableError) -> float:
    return reason.qubits if isinstance(reason, TooWideError) else math.inf


def _rounded(value: float) -> float:
    return float(f"{value:.11e}")
