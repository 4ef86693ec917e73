"""The method `band` for A and for polynomials in it. Ours.

    p(A) = c·Π (A - r), over the roots r of p

Each factor is a band with another main diagonal, so this is right at the walls and at any size.
The factors' scales multiply, which is poor where p oscillates. So p(A) is also multiplied out into
one wider band, whose diagonals vary near the walls.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial as series

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.expressions.evaluation import operate
from qaa_cli.expressions.parser import Step, fold
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.band.shift_sum import band_block
from qaa_cli.methods.matrices.band.terms import band_of, band_of_sparse, degree_of, entries_of
from qaa_cli.methods.matrices.spectral import start_rows
from qaa_cli.problems.matrices import Applied, OfMatrix


class _Factored(NamedTuple):
    """lead·Π (t - root), where x = centre + radius·t."""

    lead: Any
    roots: tuple[complex, ...] = ()


def by_factors(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if degree_of(problem) == math.inf:
        return
    centre, rest = band_of(problem).about_centre()
    lead, roots, misfit = _factored(problem, centre, rest.norm)
    # The factor of a root is rest/radius - root. Its norm is at most 1 + |root|.
    bound = abs(lead) * math.prod(1 + abs(root) for root in roots)
    tolerance = request.tolerance * problem.gain
    if not misfit <= tolerance / 2:
        raise NotApplicableError("the polynomial's factors are lost in rounding")
    share = math.expm1(math.log1p((tolerance - misfit) / bound) / max(len(roots), 1))

    @cache
    def factor(root: complex) -> Block:
        band = rest.plus(-root * rest.norm)
        own = replace(request, ceiling=request.ceiling * band.norm / bound)
        return band_block(problem, own, band, share * band.norm)

    circuit, data = start_rows(problem, request)
    circuit.phase = float(np.angle(lead))
    scale, growth, ones = 1 / abs(lead), 1.0, frozenset[int]()
    for root in roots:
        block = factor(root)
        request.must_beat(request.cost(circuit), 1 / bound)
        ones |= block.place(circuit, data)
        scale *= block.scale * rest.norm
        growth *= 1 + block.used_epsilon * problem.gain / (rest.norm * (1 + abs(root)))
    details = factor(roots[0]).details if len(roots) == 1 else (f"{len(roots)} factors",)
    used = (misfit + bound * (growth - 1)) / problem.gain
    block = Block(circuit, problem, "band", scale, request.epsilon, ones, details, error_used=used)
    yield replace(block, padded=any(factor(root).padded for root in roots))


def multiplied_out(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if 1 < degree_of(problem) < math.inf:
        request.must_beat(Cost(cx=7 * (problem.bits - 1)), 1 / problem.gain)  # a bare increment
        band = band_of_sparse(problem.matrix, entries_of(problem))
        yield band_block(problem, request, band, request.tolerance * problem.gain)


def _factored(
    problem: OfMatrix, centre: complex, radius: float
) -> tuple[complex, tuple[complex, ...], float]:
    """The lead and the roots, and a bound on how far their product of matrices is from p(A)."""
    assert isinstance(problem.function, Applied)

    def operand(step: Step) -> _Factored:
        if step.name != "x":
            return _Factored(step.number)
        return _Factored(radius, (-centre / radius,)) if radius else _Factored(centre)

    lead, roots = fold(problem.function.expression.steps, operand, _combined)
    # No polynomial of a matrix of norm 1 is larger than on the unit circle (von Neumann). Between
    # these points it is at most twice as large as on them (Bernstein).
    count = 8 * int(degree_of(problem)) + 1
    circle = np.exp(2j * np.pi * np.arange(count) / count)
    product = lead * np.prod(np.subtract.outer(circle, roots), axis=1)
    misfit = 2 * np.abs(product - problem.function(centre + radius * circle)).max()
    return lead, roots, float(misfit)


def _combined(name: str, arguments: list[_Factored]) -> _Factored:
    """Products and powers stay factored, since a repeated root is hard to find again."""
    left, right = arguments[0], arguments[-1]
    if not any(each.roots for each in arguments):
        return _Factored(operate(name, [np.array(each.lead) for each in arguments]))
    if name == "negate":
        return _Factored(-left.lead, left.roots)
    if name == "*":
        return _Factored(left.lead * right.lead, left.roots + right.roots)
    if name == "/":
        return _Factored(left.lead / right.lead, left.roots)
    if name == "pow":
        count = int(np.real(right.lead))
        return _Factored(np.power(left.lead, count), left.roots * count)
    first, second = (each.lead * series.polyfromroots(each.roots) for each in arguments)
    total = series.polyadd(first, second if name == "+" else -second)
    return _Factored(total[-1], tuple(series.polyroots(total).tolist()))
