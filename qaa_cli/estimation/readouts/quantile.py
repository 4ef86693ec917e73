"""The least x at which a density's sum reaches Q, by bisection, as in arXiv:1806.06893.

A comparison asks whether the rows below a bound hold more than Q, or less. It is a ladder of
estimates of that sum, each finer than the last, which stops once one rules Q out. The finest may
leave it undecided. The search then closes in on the undecided bounds from both sides, so it follows
at most two paths down the bits of the row. Each estimate on those may be wrong with an equal share
of the whole chance of error. This way of spending that chance is ours.

Simulated shots with no noise need no ladder, as the finest estimate can stop at any depth.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.errors import QaaError
from qaa_cli.estimation.plan import Estimate
from qaa_cli.estimation.quantities import Quantity, built_expectation, has_length_1, require_state
from qaa_cli.estimation.readouts.axes import axes_of
from qaa_cli.gates.arithmetic.comparators import at_least, chain_length
from qaa_cli.problems.base import DENSE_BITS, Array, Diagonal

# Given a quantity, its precision, its confidence and its number in the search, from 1.
Measure = Callable[[Quantity, float, float, int], Estimate]

_COARSEST = 0.1  # precision of a sum; the shortest schedule does about as well
_RUNG = 4  # between precisions; less wastes fewer queries on the last estimate, in more rounds
# The finest precision, as a share of the sum that the answer's rows would hold if the nearer tail
# were spread over the grid. Less decides more near ties, and makes an exact tie dearer.
_FINEST_SHARE = 1 / 16
_FINEST_ANGLE = 4e-9
_EDGE_SHARE = 1 / 8  # of the interval; its ends are found to this much when some are undecided


@dataclass(frozen=True)
class _Below(Diagonal):
    """1/2 where the lowest `width` qubits hold less than `border`, and else -1/2."""

    data_qubits: int
    width: int
    border: int

    @property
    def bits(self) -> int:
        return self.data_qubits

    @property
    def norm(self) -> float:
        return 0.5

    def entries(self, indices: Array) -> Array:
        return np.where(indices % 2**self.width < self.border, 0.5, -0.5)

    def adjoint(self) -> Diagonal:
        return self

    def describe(self) -> str:
        return f"sum below row {self.border}"

    def to_json(self) -> dict[str, Any]:
        raise TypeError("no file holds a comparison")


def sum_below(state: Block, width: int, bound: int) -> Quantity:
    circuit, data = start(state.data_qubits)
    with circuit.scratch(chain_length(width, bound)) as chain:
        with circuit.compute() as comparison:
            result = at_least(circuit, data[:width], bound, chain)
        circuit.add("z", result)
        circuit.uncompute(comparison)
    signs = _Below(state.data_qubits, width, bound)
    quantity = built_expectation(state, Block(circuit, signs, "comparator", 2.0), 0.5)
    return replace(quantity, question=signs.describe(), classical=lambda: None)


def quantile_row(weights: Array, share: float) -> int:
    """The first place where the sum of the weights reaches this share, up to rounding."""
    sums = np.cumsum(weights)
    return int(np.searchsorted(sums, share * sums[-1] * (1 - 1e-12)))


class QuantileSearch:
    """The answer's row is from `low` up to, but not, `high`. x is the first axis."""

    def __init__(
        self, state: Block, share: float, precision: float | None, confidence: float, batched: bool
    ) -> None:
        """Unless its circuits are `batched`, an estimate stops by itself once it rules Q out."""
        self.psi = require_state(state)
        if not 0 < share < 1:
            raise QaaError(f"--quantile must be between 0 and 1, such as 0.05, not {share}")
        if not has_length_1(state):
            raise QaaError(
                "--quantile needs a state of length 1; generate it with --density or --histogram"
            )
        self.state, self.share, self.confidence = state, share, confidence
        self.border = None if batched else share
        self.axis, *self.other_axes = axes_of(self.psi)
        span, (first, last) = self.axis.span, self.axis.ends
        self.precision = precision or 0.0
        self.enough_rows = 1 + 2 * self.precision * (span.size - 1) / (last - first or 1)
        self.low, self.high = span.first, span.last + 1
        self.sums = {self.low: 0.0, self.high: 1.0}  # roughly, below each bound so far
        self.undecided: dict[int, Estimate] = {}
        self.tests: list[Estimate] = []

        top_bit = sum_below(state, span.bits, 2 ** (span.bits - 1))
        finest = _FINEST_SHARE * min(share, 1 - share) * self.enough_rows / span.size
        self.is_limited_by_epsilon = 2 * top_bit.bias > finest
        finest = max(finest, 2 * top_bit.bias + _FINEST_ANGLE * top_bit.steepest)
        rungs = 1 + max(int(math.log(_COARSEST / finest, _RUNG)), 0) if batched else 1
        self.ladder = [float(f"{finest * _RUNG**rung:.2g}") for rung in reversed(range(rungs))]
        self.test_confidence = 1 - (1 - confidence) / (2 * span.bits * rungs)

    def run(self, measure: Measure) -> Estimate:
        """Search to the end, or up to a test that has no shots yet, or whose counts do not fit."""
        while (bound := self._next_bound()) is not None:
            if not self._compare(bound, measure):
                break
        return self._result()

    def _next_bound(self) -> int | None:
        """In the widest gap, the bound with the most trailing zeros, which is the cheapest."""
        inner = [bound for bound in self.undecided if self.low < bound < self.high]
        gaps = [
            (self.low, min(inner, default=self.high)),
            (max(inner, default=self.low), self.high),
        ]
        first, last = max(gaps, key=lambda gap: gap[1] - gap[0])
        rows = self.high - self.low
        if rows <= self.enough_rows or last - first <= max(_EDGE_SHARE * rows, 1):
            return None
        zeros = (first ^ (last - 1)).bit_length() - 1
        return (last - 1) >> zeros << zeros

    def _compare(self, bound: int, measure: Measure) -> bool:
        """Place the bound on one side of the answer, if it can. False if the search must stop."""
        quantity = replace(sum_below(self.state, self.axis.span.bits, bound), border=self.border)
        # An estimate that is as coarse as the sum that is left in the search would decide nothing.
        left = self.sums[self.high] - self.sums[self.low]
        width = math.inf
        for precision in [each for each in self.ladder[:-1] if each <= left / 2] + self.ladder[-1:]:
            test = measure(quantity, precision, self.test_confidence, len(self.tests) + 1)
            self.tests.append(test)
            if test.allowed is None or test.misfit:
                return False
            least, most = test.allowed
            self.sums[bound] = (least + most) / 2
            if most < self.share:
                self.low = bound
                return True
            if least > self.share:
                self.high = bound
                return True
            # Noise forbids this precision, or has stopped the gain from depth.
            if test.widened and (test.noise or most - least > width / 2):
                break
            width = most - least
        self.undecided[bound] = test
        return True

    def _result(self) -> Estimate:
        tests = self.tests
        first, last = self.axis.x([self.low, self.high - 1]).tolist()
        is_pending = bool(tests) and tests[-1].estimate is None
        notes = ["the sum is over every value of the other variables"] if self.other_axes else []
        if is_pending:
            notes.append(f"round {len(tests)} is next, and x is from {first:.9g} to {last:.9g}")
        engines = [engine for test in tests for engine in (test.engine or "").split("+") if engine]
        return Estimate(
            quantity="quantile",
            estimate=None if is_pending else (first + last) / 2,
            interval=None if is_pending else (first, last),
            precision=self.precision if is_pending else (last - first) / 2,
            confidence=self.confidence,
            circuit_error=0.0,
            expected=self._from_target(),
            queries=sum(test.queries for test in tests),
            cx_total=sum(test.cx_total for test in tests),
            cx_per_step=max((test.cx_per_step for test in tests), default=0),
            qubits=max((test.qubits for test in tests), default=0),
            engine="+".join(sorted(set(engines), reverse=True)) or None,
            circuits=[
                row | {"name": f"{round_name(number)}/{row['name']}"}
                for number, test in enumerate(tests, 1)
                for row in test.circuits
            ],
            misfit=next((f"{round_name(len(tests))}/{t.misfit}" for t in tests if t.misfit), None),
            requested_precision=self.precision,
            widened=None if is_pending else self._why_widened(),
            question=f"{self.share:.12g} quantile",
            notes=notes,
            t_total=sum(test.t_total for test in tests),
            noise=tests[0].noise if tests else None,
        )

    def _why_widened(self) -> str | None:
        inner = [bound for bound in self.undecided if self.low < bound < self.high]
        if not inner or self.high - self.low <= self.enough_rows:
            return None
        test, (x,) = self.undecided[min(inner)], self.axis.x([min(inner) - 1])
        why = (
            f"the sum up to x = {x:.9g} is within {2 * test.precision:.2g} of {self.share:.12g}, "
            "which is too near to decide"
        )
        if test.widened:
            return f"{why}; {test.widened}"
        return f"{why} at the state's epsilon" if self.is_limited_by_epsilon else why

    def _from_target(self) -> float | None:
        if self.psi.bits > DENSE_BITS:
            return None
        chances = abs(self.psi.vector()) ** 2
        weights = chances.reshape(-1, 2**self.axis.span.bits).sum(axis=0)
        return float(self.axis.x([quantile_row(weights, self.share)])[0])


def round_name(number: int) -> str:
    return f"round-{number:02}"
