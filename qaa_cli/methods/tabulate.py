"""A diagonal as one multiplexed rotation, with as few terms as the error allows.

A flag is turned by arccos(value/height), which leaves value/height on its 0 state. So the scale is
1/height. The search over the height is ours.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import (
    Floats,
    WalshTerm,
    fewest_terms,
    hadamard,
    tour,
    tour_cx,
)
from qaa_cli.methods.choice.request import OutpricedError, Request

# arccos is steep at ±1, so a little room above the peak saves many terms.
_HEADROOM = (1.0, 1.03, 1.12, 1.3)
_PREVIEW = 2**12  # values in a first trial; more would rule out more tables, but later
_COUNTS_TRIED = 2**12  # numbers of terms to bisect; more would save a few terms, and take longer
TERM = Cost(cx=1, rotations=1, depth=2)  # the least that one term of a table costs


class RotationTable(NamedTuple):
    terms: list[WalshTerm]  # for `multiplexer.cosine`
    scale: float
    held: Floats  # the values that the terms give


def tabulate_for(request: Request, values: Floats, tolerance: Floats | float) -> RotationTable:
    """The table that is cheapest by the request's objective, and below its ceiling."""

    def length(terms: list[WalshTerm]) -> float:
        cx = tour_cx(terms)
        cost = Cost(cx=cx, rotations=len(terms), depth=cx + len(terms))
        return request.weigh(cost) / request.weigh(TERM)

    return tabulate(values, tolerance, request.ceiling / request.weigh(TERM), length)


def tabulate(
    values: Floats,
    tolerance: Floats | float,
    ceiling: float = math.inf,
    length: Callable[[list[WalshTerm]], float] = tour_cx,
    headrooms: Sequence[float] = _HEADROOM,
) -> RotationTable:
    """Approximate 2^k values, each within its tolerance, at the least length/scale.

    The length is a cost in units of `TERM`. The result's length/scale is below `ceiling`.
    """
    allowed = np.broadcast_to(tolerance, values.shape)
    step = len(values) // _PREVIEW
    if step > 1 and ceiling < math.inf and values[::step].any():
        # If a table of a few of the values is already too costly, give up without doing them all.
        tabulate(values[::step], allowed[::step], ceiling, length, headrooms)
    best = None
    for headroom in headrooms:
        height = headroom * float(np.abs(values).max())
        if height >= ceiling:  # Even a table with no terms costs its height.
            break
        most = int(min(ceiling / height, len(values), limits.TABLE_TERMS))
        table = _shortest(values, allowed, height, most)
        if table and (cost := (length(table.terms) + 1) * height) < ceiling:
            best, ceiling = table, cost
        elif best:
            break
    if best is None:
        too_many = f"it needs over {limits.TABLE_TERMS:,} terms; raise --epsilon or lower n"
        raise OutpricedError if ceiling < math.inf else NotApplicableError(too_many)
    return best


def _shortest(values: Floats, allowed: Floats, height: float, most: int) -> RotationTable | None:
    def are_close(angles: Floats) -> bool:
        return bool((np.abs(height * np.cos(angles) - values) <= allowed).all())

    counts = [*range(0, most, max(most // _COUNTS_TRIED, 1)), most]
    kept = fewest_terms(np.arccos(values / height), counts, are_close)
    if kept is None:
        return None
    return RotationTable(tour(kept), 1 / height, height * np.cos(hadamard(kept)))
