"""f = g(f₁(x) + f₂(y) + …), by a block for g alone. The method is ours.

    |x, y, …⟩ → |K⟩ → g(K)·|K⟩ → g(K)·|x, y, …⟩

K is the sum in units of one step. It lies in the data and in `sum`, with its carries.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.errors import NotApplicableError, QaaError
from qaa_cli.expressions.parser import Step
from qaa_cli.functions.base import Expression
from qaa_cli.functions.grid import EXHAUSTIVE_BITS
from qaa_cli.functions.square_root import SquareRoot
from qaa_cli.gates.arithmetic.columns import larger, monomials, narrow_sum_of, sum_of
from qaa_cli.methods.choice.error_budget import INNER_SUM_SHARE
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.inner_sum.form import find_form
from qaa_cli.methods.inner_sum.rounding import Rounded, coarsest
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.polyeval import FunctionDiagonal, operator_of
from qaa_cli.problems.functions.sampled import SampledFunction

# Past the values that K takes, g may rise to this many peaks before it pays to try cutting it off.
_HARMLESS_RISE = 1.2


def candidates(problem: FunctionDiagonal, request: Request) -> Iterator[Block]:
    sampled, function = problem.sampled, problem.sampled.function
    expression = function.density if isinstance(function, SquareRoot) else function
    if len(sampled.axes) == 1 or not isinstance(expression, Expression):
        raise NotApplicableError("it takes only an expression in several variables")
    request.must_fit(problem.bits + 1)
    form = find_form(expression, sampled.axes)
    if isinstance(function, SquareRoot):
        form += [Step("real"), Step("relu"), Step("sqrt")]
    rounded = coarsest(form, expression, sampled, INNER_SUM_SHARE * request.tolerance)
    ways = _outer_functions(rounded, problem.peak)
    yield from each_variant(*(partial(_block, problem, request, rounded, *way) for way in ways))


def _outer_functions(rounded: Rounded, peak: float) -> list[tuple[int, SampledFunction]]:
    """Offsets of K in its register, each with g on the whole register.

    The values that K never takes lie above it or below it. There g goes on as its formula does,
    which may lower the scale, or else stays constant, which adds a kink.
    """
    bits = rounded.top.bit_length()
    register = (Domain(bits, -0.5, 2**bits - 0.5, "midpoint"),)
    ways = []
    for offset in dict.fromkeys([0, 2**bits - 1 - rounded.top]):
        with suppress(QaaError):  # The formula may have no value there.
            moved = rounded.reading(Step("x"), Step("number", float(offset)), Step("-"))
            ways.append((offset, SampledFunction(register, moved)))
            if ways[-1][1].peak <= _HARMLESS_RISE * peak:
                return ways[-1:]
    cut_off = rounded.reading(Step("x"), Step("number", float(rounded.top)), Step("min"))
    try:
        constant = (0, SampledFunction(register, cut_off))
    except QaaError as error:
        raise NotApplicableError("the outer function is not finite between the sums") from error
    return [constant, *sorted(ways, key=lambda way: way[1].peak)[:1]]


def _block(
    problem: FunctionDiagonal, request: Request, rounded: Rounded, offset: int, g: SampledFunction
) -> Block:
    circuit, data = start(problem.bits, "the grid indices, x first and lowest bit first")
    tables = [
        (data[first:][: len(words).bit_length() - 1], words)
        for first, words in rounded.words.items()
    ]
    add_up, bits = narrow_sum_of if request.save_qubits else sum_of, g.rows.bits
    # A term has a gate or so for each bit of the sum, and a whole adder if qubits are short.
    terms = sum(int(np.count_nonzero(monomials(words))) for _, words in tables)
    gates = terms * bits * (12 if request.save_qubits else 1)
    limits.check("the number of gates", gates, limits.GATES, "raise --epsilon or lower -n")
    circuit.note("Work out the inner sum")
    with circuit.compute() as adding:
        if rounded.is_max:
            numbers = [add_up(circuit, [table], offset, bits) for table in tables]
            total = reduce(partial(larger, circuit), numbers)
        else:
            total = add_up(circuit, tables, offset, bits)
    request.must_fit(circuit.width)
    adders = 2 * request.cost(circuit)
    request.must_beat(adders, 1 / problem.peak)
    for_g = replace(
        request,
        epsilon=request.epsilon - rounded.error,
        ceiling=request.ceiling - request.weigh(adders) * problem.peak,
        max_qubits=request.max_qubits - (circuit.width - len(circuit.scratch_qubits) - bits),
    )
    # The adders are wide already, so the wide methods may serve g too.
    outer = Selector("polyeval", wide=True).cheapest(operator_of(g), for_g)
    ones = outer.place(circuit, total)
    circuit.uncompute(adding, "Undo the inner sum")

    def held_norm() -> float:
        assert outer.held_values
        values, counts = _histogram(rounded, problem.sampled)
        return math.sqrt(float((counts * abs(outer.held_values(values + offset)) ** 2).sum()))

    is_countable = problem.sampled.is_small or bits <= EXHAUSTIVE_BITS
    choices = [detail for detail in outer.details if not detail.startswith("error ")]
    coverage = "checked at every grid point" if problem.sampled.is_small else "bounded"
    return Block(
        circuit,
        problem,
        "inner-sum",
        outer.scale,
        request.epsilon,
        ones,
        details=(
            f"a {'maximum' if rounded.is_max else 'sum'} of {bits} bits, its rounding {coverage}",
            f"its function by {outer.method}",
            *choices,
            g.grid.coverage(request.epsilon).replace("grid points", "values of the register"),
        ),
        held_norm=held_norm if outer.held_values and is_countable else None,
        error_used=outer.used_epsilon + rounded.error,
    )


def _histogram(rounded: Rounded, sampled: SampledFunction) -> tuple[np.ndarray, np.ndarray]:
    """The values of K, and how many grid points have each."""
    if sampled.is_small:
        return np.unique(rounded.at(sampled.rows.indices()), return_counts=True)
    size = rounded.top + 1
    shares = [np.bincount(words, minlength=size) / len(words) for words in rounded.words.values()]
    if rounded.is_max:
        share = np.diff(np.cumsum(shares, axis=1).prod(axis=0), prepend=0)
    else:
        share = np.fft.irfft(np.fft.rfft(shares).prod(axis=0), size)
    return np.arange(size), share * 2.0**sampled.rows.bits
