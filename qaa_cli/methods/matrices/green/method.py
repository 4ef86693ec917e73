"""A⁻¹ in one dimension as a sum of shifts, weighted by the Green's function, for any y.

There are four ways to make the weights. For |y| well above 1 they fall as r^|d| (`kernel`), and
for |y| < 1 they are phases (`images`). Near |y| = 1 they are a product of two sinusoids
(`sinusoid`), and at |y| = 1 they need no rotations (`parabola`). At |y| = 1 a long axis can also
be solved on fewer bits (`coarse`).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.request import OutpricedError, Request
from qaa_cli.methods.matrices.green import kernel
from qaa_cli.methods.matrices.green.coarse import coarsest_cells
from qaa_cli.methods.matrices.green.images import Images
from qaa_cli.methods.matrices.green.sinusoid import (
    Sinusoids,
    longest_shift,
    smooth_image,
    wavenumber,
)
from qaa_cli.methods.matrices.shifts.reflecting import count_of, rows_of
from qaa_cli.methods.matrices.spectral import inverted_axis, start_rows
from qaa_cli.problems.matrices import Axis, OfMatrix, Spectrum

# Past this κ·L/2 the constant that sinusoids can drop from the weights gains little.
_MOST_PHASE = 8.0
# The cheaper layouts are offered only while they keep about the η of the plain one.
_LEAST_ETA, _LEAST_ETA_OF_WAVES = 0.6, 0.3
_MOST_EXACT_BITS = 6  # of the number of distances; to prepare more of them exactly gains under 2%


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    inverted_axis(problem, singular_poisson=True)
    if isinstance(problem, Spectrum):
        raise NotApplicableError("it shifts the rows, so it has no form for --reciprocal")
    found = False
    for block in _variants(problem, request):
        found = True
        yield block
    if not found:
        raise OutpricedError


def _variants(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = problem.matrix.axes[0]
    if not axis.gap and (cells := coarsest_cells(axis, request.tolerance)):
        inner = replace(request, ceiling=request.ceiling * cells.scale_ratio)
        for block in _exact_variants(cells.problem, inner):
            yield cells.refine(block, problem, request)
    yield from _exact_variants(problem, request)
    # A finite ceiling means that `auto` is choosing, and it has already tried `kernel`.
    if axis.gap > 0 and request.ceiling == math.inf:
        yield from (replace(each, method="green") for each in kernel.candidates(problem, request))


def _exact_variants(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = problem.matrix.axes[0]
    exact = partial(Block, epsilon=request.epsilon, details=("exact",), error_used=0.0)
    sums = [*_waves(axis), *(_sinusoids(axis) if _has_sinusoids(problem, request) else [])]
    least_scale = (_LEAST_ETA if axis.gap >= 0 else _LEAST_ETA_OF_WAVES) / problem.norm
    least_scale = min(least_scale, max((each.scale for each in sums), default=0.0))
    for each in sums:
        cx_a_bit = 11 if count_of(each.states).bit_count() == 1 else 30
        least_price = request.price(Cost(cx=cx_a_bit * (axis.bits - 1)), each.scale)
        if each.scale >= least_scale and least_price < request.ceiling:
            circuit, data = start_rows(problem, request)
            each.append(circuit, data)
            yield exact(circuit, problem, "green", each.scale)
    if not axis.gap and axis.boundary.image and request.objective.counts_synthesis:
        from qaa_cli.methods.matrices.green.parabola import append_parabola

        circuit, data = start_rows(problem, request)
        yield exact(circuit, problem, "green", append_parabola(circuit, axis, data))


def _layouts(axis: Axis) -> list[range]:
    """The basis states to shift: the rows, or the whole register, which takes fewer gates."""
    return list(dict.fromkeys([rows_of(axis), range(2**axis.bits)]))


def _waves(axis: Axis) -> Iterator[Images | Sinusoids]:
    if axis.gap < 0:
        for states in _layouts(axis) if axis.boundary.image else [rows_of(axis)]:
            yield Images(axis, states, count_of(states))


def _has_sinusoids(problem: OfMatrix, request: Request) -> bool:
    axis = problem.matrix.axes[0]
    if not axis.gap:
        return True
    if smooth_image(axis) > 0 or axis.ring > _MOST_PHASE * 2 / wavenumber(axis):
        return False
    # Near a singular matrix, the rounding of κ changes the weights.
    return 100 * problem.matrix.rounding * problem.norm * wavenumber(axis) ** 2 <= request.epsilon


def _sinusoids(axis: Axis) -> Iterator[Images | Sinusoids]:
    """For each layout, the number of distances rounded up to more and more leading bits."""
    for states in _layouts(axis):
        needed = longest_shift(axis, states)
        width = (needed - 1).bit_length()
        spacings = (2 ** max(width - exact, 0) for exact in range(_MOST_EXACT_BITS + 1))
        for count in dict.fromkeys(-(-needed // spacing) * spacing for spacing in spacings):
            yield Sinusoids(axis, states, count)
