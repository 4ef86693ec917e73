"""A⁻¹ in one dimension as a sum of shifts, weighted by the Green's function, for any y. Ours.

With y = cos κ, on a ring of L points, a shift by d has a weight in proportion to cos κ(d - L/2).
For |y| < 1 the weights are made from phases (`images`). Near |y| = 1 they are a product of two
sinusoids (`sinusoid`), and at |y| = 1 they need no rotations (`parabola`). At |y| = 1 a long axis
can also be solved on fewer bits (`coarse`). For |y| > 1 they fall as r^|d|, which is `kernel`.
Other tridiagonal matrices go to `varying`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from qaa_cli.block import Block
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.green import kernel
from qaa_cli.methods.matrices.green.coarse import coarsest_cells
from qaa_cli.methods.matrices.green.images import Images
from qaa_cli.methods.matrices.green.parabola import append_parabola
from qaa_cli.methods.matrices.green.sinusoid import (
    Sinusoids,
    longest_shift,
    smooth_image,
    wavenumber,
)
from qaa_cli.methods.matrices.shifts.line import count_of, rows_of
from qaa_cli.methods.matrices.spectral import inverted_axis, start_rows
from qaa_cli.problems.matrices import Axis, GridMatrix, OfMatrix, Spectrum

# Past this κ·L/2 the constant that sinusoids can drop from the weights gains little.
_MOST_PHASE = 8.0
# The cheaper layouts are offered only while they keep about the η of the plain one. Lower bounds
# would allow fewer gates a run, and more runs.
_LEAST_ETA, _LEAST_ETA_OF_WAVES = 0.6, 0.3
_MOST_EXACT_BITS = 6  # of the number of distances; to prepare more of them exactly gains under 2%


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if not isinstance(problem.matrix, GridMatrix):
        from qaa_cli.methods.matrices.green import varying  # It imports the fitting of states.

        yield from varying.candidates(problem, request)
        return
    axis = _shifted_axis(problem)
    if not axis.gap and (cells := coarsest_cells(axis, request.tolerance)):
        inner = replace(request, ceiling=request.ceiling * cells.scale_ratio)
        for block in _exact_blocks(cells.problem, inner):
            yield cells.refine(block, problem, request)
    yield from _exact_blocks(problem, request)


def by_kernel(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """The blocks of `kernel`, so that `--method green` takes every y."""
    _shifted_axis(problem)
    return (replace(block, method="green") for block in kernel.candidates(problem, request))


def _shifted_axis(problem: OfMatrix) -> Axis:
    axis = inverted_axis(problem, singular_poisson=True)
    if isinstance(problem, Spectrum):
        raise NotApplicableError("it shifts the rows, so it has no form for --reciprocal")
    return axis


def _exact_blocks(problem: OfMatrix, request: Request) -> Iterator[Block]:
    axis = _shifted_axis(problem)
    exact = partial(Block, epsilon=request.epsilon, details=("exact",), error_used=0.0)
    sums = list(_sums(problem, request))
    least_scale = (_LEAST_ETA if axis.gap >= 0 else _LEAST_ETA_OF_WAVES) / problem.norm
    least_scale = min(least_scale, max((each.scale for each in sums), default=0.0))
    for each in sums:
        least_cx_a_bit = 11 if count_of(each.states).bit_count() == 1 else 30  # see `line.shift`
        least_price = request.price(Cost(cx=least_cx_a_bit * (axis.bits - 1)), each.scale)
        if each.scale >= least_scale and least_price < request.ceiling:
            circuit, data = start_rows(problem, request)
            each.append(circuit, data)
            padded = not axis.first and each.states != rows_of(axis)  # see `drop_other_states`
            yield exact(circuit, problem, "green", each.scale, padded=padded)
    if not axis.gap and axis.has_walls and request.objective.counts_synthesis:
        for narrow in (True, False) if request.max_qubits < math.inf else (False,):
            circuit, data = start_rows(problem, request)
            scale = append_parabola(circuit, axis, data, narrow=narrow)
            yield exact(circuit, problem, "green", scale)


def _sums(problem: OfMatrix, request: Request) -> Iterator[Images | Sinusoids]:
    """The sums that shift the rows, and those that shift the whole register with fewer gates."""
    axis = _shifted_axis(problem)
    layouts = dict.fromkeys([rows_of(axis), range(2**axis.bits)])
    for states in layouts:
        if axis.gap < 0 and (axis.has_walls or states == rows_of(axis)):
            yield Images(axis, states, count_of(states))
    if _has_sinusoids(problem, request):
        for states in layouts:
            for count in _rounded_up(longest_shift(axis, states)):
                yield Sinusoids(axis, states, count)


def _has_sinusoids(problem: OfMatrix, request: Request) -> bool:
    axis = _shifted_axis(problem)
    if not axis.gap:
        return True
    if smooth_image(axis) > 0 or axis.ring > _MOST_PHASE * 2 / wavenumber(axis):
        return False
    # Near a singular matrix the rounding of κ changes the weights, so leave it a wide margin.
    return 100 * problem.grid.rounding * problem.norm * wavenumber(axis) ** 2 <= request.epsilon


def _rounded_up(count: int) -> list[int]:
    """The count rounded up to a power of two, and then to more and more leading bits."""
    width = (count - 1).bit_length()
    spacings = (2 ** max(width - exact, 0) for exact in range(_MOST_EXACT_BITS + 1))
    return list(dict.fromkeys(count + -count % spacing for spacing in spacings))
