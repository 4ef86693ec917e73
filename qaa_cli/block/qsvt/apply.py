"""A function g of a Hermitian operator's block, by a polynomial P.

Where the eigenvalues are known, P is checked against g at every one. Otherwise the difference is
bounded on the whole interval that holds them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.polynomial.chebyshev import chebval

from qaa_cli import limits
from qaa_cli.block.encoding import Encoding
from qaa_cli.block.qsvt.sequence import (
    cost_of_runs,
    held_error,
    magnified,
    one_run,
    share_out,
    transformed,
)
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.qsp.bounded import Form, bounded_series
from qaa_cli.fitting.qsp.chebyshev import peak
from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.composites.applied import function_of
from qaa_cli.problems.composites.spectra import RealSpectrum
from qaa_cli.problems.matrices.spectral import Applied, SpectralFunction

B = TypeVar("B", bound=Encoding)

_SPLIT_CX = 6  # about what choosing between two parts' angles adds to a run
_FIT_SHARE = 0.5  # of epsilon, for the fit; the rest is for the operand's error and any gaps
_CELL_BITS = range(12, 23, 2)  # an interval is cut into ever more cells, until g is nearly straight


def apply(function: Applied, block: B, epsilon: float | None = None) -> B:
    """g of the block's operator, within epsilon of the result's norm."""
    problem = function_of(block.problem, function)
    return apply_within(function, block, epsilon, problem, problem.operand)


def apply_within(
    g: SpectralFunction,
    block: B,
    epsilon: float | None,
    target: Problem,
    spectrum: RealSpectrum,
    centre: float = 0.0,
) -> B:
    """g(H) as `target`, given the spectrum of H and a block of H - centre."""
    tolerance = _FIT_SHARE * share_out(epsilon, 0.0)[1] * target.peak
    whole, halved = (cost_of_runs(one_run(block, halved=each), 1) for each in (False, True))
    forms = [
        Form(0, whole),
        Form(1, whole),
        Form(None, whole + _SPLIT_CX, True),
        Form(None, 2 * halved),
    ]

    def in_block(places: Array) -> Array:  # Its own error may put an eigenvalue just outside.
        return (block.scale * (places - centre)).clip(-1, 1)

    is_listed = spectrum.values is not None
    places = (
        np.unique(np.asarray(spectrum.values))
        if is_listed
        else _cells(g, spectrum, tolerance / 4)[0]
    )
    found = bounded_series(
        lambda x: g(centre + x / block.scale), in_block(places), g(places), tolerance, forms
    )
    if found is None:
        raise NotApplicableError(
            f"the function needs a polynomial of a degree past the limit of {limits.QSVT_DEGREE:,}"
            f", which would take over {cost_of_runs(block, limits.QSVT_DEGREE):,} CX gates; "
            "smooth it, or raise --epsilon"
        )
    form, series = found
    between = 0.0
    if not is_listed:
        places, between = _cells(g, spectrum, tolerance / 2, lambda x: _bends(series, in_block(x)))
    misfit = between + float(np.abs(chebval(in_block(places), series) - g(places)).max())
    norm = block.scale * float(np.abs(places - centre).max())
    inherited = magnified(block.scale * held_error(block) + max(norm - 1, 0), series, norm)
    epsilon, _ = share_out(epsilon, inherited / target.peak)
    is_halved = form.parity is None and not form.is_split
    return transformed(
        block, series, target, epsilon * target.peak, inherited + misfit, halved=is_halved
    )


def _cells(
    g: SpectralFunction,
    spectrum: RealSpectrum,
    most_bend: float,
    other_bends: Callable[[Array], Array] = lambda ends: np.zeros(1),
) -> tuple[Array, float]:
    """The ends of cells over the spectrum, and a bound on how far g is from its chords on them."""
    assert isinstance(g, Applied)
    *_, lower, upper = spectrum
    for bits in _CELL_BITS:
        # They are shorter towards the ends, where a polynomial can turn faster.
        ends = lower + (upper - lower) * (1 - np.cos(np.linspace(0, np.pi, 2**bits))) / 2
        parts = g.expression.enclose([ends[:-1]], [ends[1:]])
        bends = other_bends(ends) + sum(np.ravel(part.slopes.width) for part in parts) / 4
        if bends.max() <= most_bend:
            return ends, float(bends.max())
    raise NotApplicableError(
        f"the function jumps or turns too sharply near x = {ends[np.argmax(bends)]:.6g}, and this "
        "operator is too large to tell whether it has an eigenvalue there"
    )


def _bends(series: Array, ends: Array) -> Array:
    """The same for a series, whose second derivative is bounded by Bernstein and by Markov."""
    squared = (len(series) - 1) ** 2
    room = 1 - np.maximum(ends[:-1] ** 2, ends[1:] ** 2)
    curvature = 2 * squared * peak(series) / np.maximum(room, 6 / max(squared, 1))
    return np.asarray(curvature * np.diff(ends) ** 2 / 8)
