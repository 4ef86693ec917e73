"""The inner sum as a whole number K, and a bound on the error that this brings to g.

Each term is rounded to a multiple of one step. Where the terms lie on a lattice, as equal or
decimal weights do, the step may be the lattice's, and nothing is lost. On a small grid the error
is that of every point. On a large one it rests on interval bounds of g around each value of K.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.evaluation import ROUNDING
from qaa_cli.expressions.parser import Floats, Step
from qaa_cli.functions.base import Expression
from qaa_cli.functions.grid import Indices
from qaa_cli.gates.arithmetic.columns import monomials
from qaa_cli.methods.inner_sum.form import NO_FORM, Inner, grain
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.sampled import SampledFunction

_MOST_BITS = 44  # of K; past this, the rounding of doubles is as large as the step
_NOISE = 1e-12  # as a share of the sum's size; a smaller coefficient is put down to rounding
_DENOMINATOR = 10_000  # of a ratio of weights; a finer lattice saves nothing over rounding
_SAMPLES = 4096  # points that rule out most steps, before any bound is worked out
_MOST_BOXES = 2**16  # at once; more would prove slightly coarser steps, slowly


@dataclass(frozen=True)
class Rounded:
    """f as `outer`(K), where K runs from 0 to `top` and is made of one of each table's `words`.

    The true sum is within `reach` of K, in units of the step.
    """

    words: dict[int, Indices]
    is_max: bool
    top: int
    outer: Expression
    reach: float
    error: float = math.inf

    def at(self, states: Array) -> Indices:
        """K on these basis states."""
        terms = [
            words[(states >> first & len(words) - 1).astype(np.int64)]
            for first, words in self.words.items()
        ]
        return np.asarray(reduce(np.maximum if self.is_max else np.add, terms))

    def errors(self, sampled: SampledFunction, states: Array) -> Floats:
        return np.asarray(abs(self.outer(self.at(states).astype(float)) - sampled.entries(states)))

    def reading(self, *argument: Step) -> Expression:
        """`outer` of this expression in x."""
        steps = (argument if step.name == "x" else [step] for step in self.outer.steps)
        return self.outer.part([step for each in steps for step in each])


def coarsest(
    form: list[Step | Inner], expression: Expression, sampled: SampledFunction, allowed: float
) -> Rounded:
    """The rounding with the fewest bits whose error is at most `allowed`."""
    sums = [step for step in form if isinstance(step, Inner)]
    if not sums or sums[0].ends[0] == sums[0].ends[1]:
        raise NotApplicableError(NO_FORM)
    first, (low, high) = sums[0], sums[0].ends
    signs = [_sign_against(first, each) for each in sums]
    tables = {axis: table for axis, table in first.tables.items() if len(table) > 1}
    # Rounding a polynomial's coefficients, and not its values, keeps it one of as few terms.
    starts = {axis: table[0] - low if first.is_max else 0.0 for axis, table in tables.items()}
    terms = {axis: monomials(table - table[0] + starts[axis]) for axis, table in tables.items()}
    for coefficients in terms.values():
        coefficients[abs(coefficients) < _NOISE * first.size] = 0

    def rounded(step: float) -> Rounded:
        words = {}
        for axis, table in tables.items():
            if 2 * np.count_nonzero(terms[axis][1:]) <= len(table):
                words[axis] = monomials(np.rint(terms[axis] / step).astype(np.int64), sign=1)
            else:
                words[axis] = np.rint((table - table[0] + starts[axis]) / step).astype(np.int64)
        least = min(each.min() for each in words.values())
        words = {a: each - (least if first.is_max else each.min()) for a, each in words.items()}
        return _in_terms_of(words, form, signs, replace(expression, box=None))

    rng = np.random.default_rng(0)
    some = sampled.states_of(np.array([rng.integers(2**a.n, size=_SAMPLES) for a in sampled.axes]))
    for step in _steps(np.concatenate(list(terms.values())), high - low):
        for each in _nudged(rounded(step)):
            if not each.errors(sampled, some).max() <= allowed:
                continue
            if sampled.is_small:
                errors = each.errors(sampled, sampled.rows.indices())
                error, some = float(errors.max()), np.append(some, errors.argmax())
            else:
                error = _bound(each, allowed)
            if error <= allowed:
                return replace(each, error=error)
    raise NotApplicableError(
        "no rounding of the inner sum is sure to meet this epsilon; grid points may lie on a jump, "
        "where the last digit of the sum decides their value"
    )


def _sign_against(first: Inner, other: Inner) -> int:
    """1 if the other sum rises with the first and -1 if it falls, in proportion."""
    (low, high), (other_low, other_high) = first.ends, other.ends
    pairs = [
        (first.tables.get(axis, np.zeros(1)), other.tables.get(axis, np.zeros(1)))
        for axis in {*first.tables, *other.tables}
    ]
    is_unlike = first.is_max != other.is_max or other_low == other_high
    if is_unlike or (first.is_max and first.tables.keys() != other.tables.keys()):
        raise NotApplicableError(NO_FORM)
    for sign in (1,) if first.is_max else (1, -1):
        ratio = sign * (other_high - other_low) / (high - low)
        if all(np.ptp(theirs - ratio * ours) <= _NOISE * other.size for ours, theirs in pairs):
            return sign
    raise NotApplicableError(NO_FORM)


def _steps(coefficients: Floats, span: float) -> Iterator[float]:
    """Ever finer steps, each half the last. They make the lattice, or one weight, a power of 2."""
    sizes = np.unique(abs(np.extract(coefficients, coefficients)))
    if not len(sizes):
        return
    unit, ratios = sizes[-1], (sizes / sizes[0])[:: len(sizes) // 64 + 1]
    fractions = [Fraction(ratio).limit_denominator(_DENOMINATOR) for ratio in ratios]
    parts = math.lcm(*(each.denominator for each in fractions))
    if parts <= _DENOMINATOR and np.allclose(np.array(fractions, float), ratios, 1e-10, 0):
        unit = span / max(round(span * parts / sizes[0]), 1)
    coarse = math.floor(math.log2(span / unit))
    for halvings in range(_MOST_BITS):
        yield math.ldexp(unit, coarse - halvings)


def _in_terms_of(
    words: dict[int, Indices], form: list[Step | Inner], signs: list[int], expression: Expression
) -> Rounded:
    """Put start + slope·K in the place of each sum, so that K runs over just its values."""
    is_max = any(isinstance(step, Inner) and step.is_max for step in form)
    highest = [int(each.max()) for each in words.values()]
    top = max(max(highest) if is_max else sum(highest), 1)
    steps, reach, remaining = [], 0.0, iter(signs)
    for inner in form:
        if not isinstance(inner, Inner):
            steps.append(inner)
            continue
        start, stop = inner.ends[:: next(remaining)]
        slope = (stop - start) / top
        steps += [Step("x"), Step("number", slope), Step("*"), Step("number", start), Step("+")]
        axes = {*inner.tables, *words}
        misses = {
            a: np.atleast_1d(inner.tables.get(a, 0.0) - slope * words.get(a, 0)) for a in axes
        }
        miss = Inner(misses, min(inner.grain, grain(slope)), inner.noise, is_max)
        miss = miss.rounded(2 * len(axes) * inner.size)
        farthest = max(abs(end - start) for end in miss.ends)
        reach = max(reach, (farthest + miss.noise) / abs(slope))
    return Rounded(words, is_max, top, expression.part(steps), reach)


def _nudged(rounded: Rounded) -> Iterator[Rounded]:
    """On a lattice, the target's rounding may put all the points of a jump on either side."""
    yield rounded
    if 0 < rounded.reach < math.sqrt(ROUNDING):
        for nudge in (2 * rounded.reach, -2 * rounded.reach):
            outer = rounded.reading(Step("x"), Step("number", nudge), Step("+"))
            yield replace(rounded, outer=outer, reach=3 * rounded.reach)


def _bound(rounded: Rounded, allowed: float) -> float:
    """A bound on how far g moves within `reach` of any K. Runs of K are halved until it holds."""
    first, last, worst = np.zeros(1), np.array([float(rounded.top)]), 0.0
    while len(first) and rounded.reach:
        # An end that rounds inwards would lose a jump, so each is moved out by a digit more.
        low = np.nextafter(first - rounded.reach, -np.inf)
        high = np.nextafter(last + rounded.reach, np.inf)
        moves = np.zeros(len(first))
        for part in rounded.outer.enclose([low], [high]):
            by_slope = np.ravel(part.slopes.largest) * (rounded.reach / (high - low))
            moves = np.hypot(moves, np.minimum(by_slope, part.value.width))
        is_open = ~(moves <= allowed)
        worst = max(worst, float(moves[~is_open].max(initial=0.0)))
        first, last = first[is_open], last[is_open]
        if len(first) > _MOST_BOXES or (first == last).any():
            return math.inf
        middle = np.floor((first + last) / 2)
        first, last = np.concatenate([first, middle + 1]), np.concatenate([middle, last])
    return worst
