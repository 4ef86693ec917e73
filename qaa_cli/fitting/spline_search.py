"""The search for the cheapest spline: its pieces, then the lengths of its coins and entries."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.edges import MOST_EDGES, find_edges
from qaa_cli.fitting.grid import Grid, merged
from qaa_cli.fitting.spline_pieces import Planner, Sample, find_mirror, round_edges
from qaa_cli.fitting.splines import Layout, Piece, Spline, Weights

MOST_LINKS = 50  # a double has few more bits
# The usual winners come first, since they rule the others out.
_DEGREES = (4, 3, 2, 1, 5, 6, 0)
_UNEQUAL_DEGREES = (4, 5, 3, 2, 1)
_SHORTLIST = 6
_MARGIN = 1.08  # a layout is tried if its estimated price is below this times the best
_FEW_ENTRIES = 40  # a table this short costs less than a shifter
_ROUND_ENTRIES = 16
_SHORT_TABLE = 256
_FEW_PIECES = 32
_ATTEMPTS = 8

# The cost of the circuit for a layout with this many links, before it is divided by the scale.
Weigh = Callable[[Layout, int], float]


def cheapest_spline(
    grid: Grid,
    tolerance: float,
    *,
    weigh: Weigh,
    ceiling: float = math.inf,
    zero_from: int | None = None,
) -> Spline | None:
    """The spline of least cost over scale, or None if none can be under `ceiling`.

    From the index `zero_from` on, the function is 0 and the spline must be exactly 0.
    """
    near_marks = np.add.outer(grid.landmarks[:4096], [-1, 0])
    extra = merged(near_marks, grid.peak.points)
    mirror = find_mirror(grid, tolerance)
    choices = {(), tuple(round_edges(grid, find_edges(grid, tolerance), tolerance))}
    if MOST_EDGES <= len(grid.landmarks) <= limits.SPLINE_PIECES:
        choices.add(tuple(round_edges(grid, grid.landmarks, tolerance)))
    is_padded = zero_from is not None and zero_from < grid.size
    if zero_from is not None and is_padded:
        choices = {(*(edge for edge in edges if edge < zero_from), zero_from) for edges in choices}
        mirror = None
    for _ in range(_ATTEMPTS):
        search = _Search(weigh, ceiling)
        planners = [Planner(grid, tolerance, each, extra) for each in dict.fromkeys([mirror, None])]
        if grid.size <= limits.SPLINE_ENTRIES:
            search.add_cheapest(planners[-1], [planners[-1].layout([Piece(0, grid.size, 0)], 0)])
        cuts = [
            (each, each.between(edges))
            for each in planners
            for edges in sorted(choices, key=len, reverse=True)
        ]
        # Long tables are slow to fit, so they wait until the short ones have set a price.
        for planner, whole in cuts:
            search.add_equal_cells(planner, whole, most=_SHORT_TABLE)
        for planner, whole in cuts:
            search.add_unequal_cells(planner, whole)
        for planner, whole in cuts:
            search.add_equal_cells(planner, whole, most=limits.SPLINE_ENTRIES)
        if not (found := search.best()):
            if search.was_outpriced:
                return None
            break
        # The fit has seen only a sample of the points. Where it misses, it gets to see those too.
        planner, layout, spline = found
        for attempt in range(1, _ATTEMPTS):
            worst = grid.worst(spline, layout.borders, _flat_run(spline.layout))
            if worst.error <= tolerance * (1 if grid.exhaustive else 0.98):
                return replace(spline, error=worst.error if grid.exhaustive else tolerance)
            extra = merged(extra, worst.points)
            planner = replace(planner, extra=extra, tolerance=tolerance * 0.985**attempt)
            if not (again := _shortened(planner, layout, weigh)):
                break
            spline = again
        if layout.mirror and worst.error > 2 * tolerance:
            mirror = None
    raise NotApplicableError(
        f"no table of up to {limits.SPLINE_ENTRIES:,} entries meets this epsilon at every point; "
        "raise --epsilon or lower n"
    )


def _flat_run(layout: Layout) -> int:
    """The length of the runs of points that no piece tells apart."""
    return int(2 ** max(min(layout.cell_bits, default=0) - layout.fraction_bits, 0))


@dataclass
class _Search:
    """Collects layouts that fit, each with an estimate of its price."""

    weigh: Weigh
    ceiling: float
    was_outpriced: bool = False
    estimates: dict[Layout, tuple[float, Planner]] = field(default_factory=dict)

    @property
    def least(self) -> float:
        return min((price for price, _ in self.estimates.values()), default=math.inf)

    @property
    def _leader(self) -> Layout | None:
        return min(self.estimates, key=lambda each: self.estimates[each][0], default=None)

    def add_equal_cells(self, planner: Planner, whole: list[Piece], *, most: int) -> None:
        def is_dear(layout: Layout) -> bool:
            return sum(layout.sizes) > most + 8 * len(whole) or self._is_dear(planner, layout)

        if all(piece.cell_bits is None for piece in whole):
            self.add_cheapest(planner, [planner.layout(whole, 0)])
            return
        for degree in _DEGREES:
            for bernstein in (False, True) if degree > 1 else (False,):
                last = math.inf
                for layout in planner.with_equal_cells(
                    whole, degree, bernstein=bernstein, is_dear=is_dear
                ):
                    if (price := self._add(planner, layout)) >= last:
                        break
                    last = price

    def add_unequal_cells(self, planner: Planner, whole: list[Piece]) -> None:
        best = self._leader
        is_many = len(whole) > _FEW_PIECES
        for degree in [len(best.coins) or 1] if best and is_many else _UNEQUAL_DEGREES:
            if (best := self._leader) and sum(best.sizes) <= _FEW_ENTRIES + 3 * len(best.pieces):
                return
            if not (layouts := list(planner.with_unequal_cells(whole, degree))):
                return
            self.add_cheapest(planner, layouts)

    def add_cheapest(self, planner: Planner, layouts: list[Layout]) -> None:
        """Add the cheapest of these layouts that fits."""
        usable = [each for each in layouts if sum(each.sizes) <= limits.SPLINE_ENTRIES]
        usable.sort(key=lambda each: self.weigh(_guess(planner, each), planner.precision))
        for layout in usable:
            if self._is_dear(planner, layout):
                return
            if planner.fits(layout):
                self._add(planner, layout)
                return

    def _is_dear(self, planner: Planner, layout: Layout) -> bool:
        """Whether the layout would lose even if it fitted, and had the best possible scale."""
        if sum(layout.sizes) > limits.SPLINE_ENTRIES:
            return True
        peak, guess = planner.grid.peak.error, _guess(planner, layout)
        # A short table may well hold round numbers, which need hardly any links.
        links = 1 if sum(layout.sizes) <= _ROUND_ENTRIES else planner.precision - 2
        if self.weigh(guess, max(links, 1)) * peak >= self.least:
            return True
        # Another method's price rules a layout out only by a wide margin, since that must be sure.
        is_outpriced = self.ceiling < math.inf and self.weigh(guess, 1) * peak >= 2 * self.ceiling
        self.was_outpriced |= is_outpriced
        return is_outpriced

    def _add(self, planner: Planner, layout: Layout) -> float:
        if layout not in self.estimates:
            sample = planner.sample(layout)
            spline = _rounded(sample, *sample.fit(layout), planner.tolerance)
            guess = spline and replace(spline, layout=_guess(planner, layout))
            self.estimates[layout] = _price(guess, self.weigh), planner
        return self.estimates[layout][0]

    def best(self) -> tuple[Planner, Layout, Spline] | None:
        found, least = None, math.inf
        ranked = sorted(self.estimates.items(), key=lambda item: item[1][0])
        for layout, (estimate, planner) in ranked[:_SHORTLIST]:
            if estimate > _MARGIN * least:
                break
            if estimate > 3 * self.ceiling:
                self.was_outpriced = True
                break
            if (spline := _shortened(planner, layout, self.weigh)) and (
                price := _price(spline, self.weigh)
            ) < least:
                found, least = (planner, layout, spline), price
        return found


def _price(spline: Spline | None, weigh: Weigh) -> float:
    return (weigh(spline.layout, spline.links) + 1) / spline.scale if spline else math.inf


def _guess(planner: Planner, layout: Layout) -> Layout:
    """The layout with coins about as long as they will have to be.

    The k-th fraction has to reach down to cells on which degree k - 1 would do. If f changes by its
    own size over a length L, those have a length of about L·ε^(1/k).
    """
    precision = planner.precision
    own = precision / (len(layout.coins) + 1)
    coins = [
        min(width, max(math.floor(precision / (1 if layout.bernstein else k) - own), 1))
        for k, width in enumerate(layout.coins, 1)
    ]
    return replace(layout, coins=tuple(coins))


def _rounded(sample: Sample, spline: Spline, basis: Weights, tolerance: float) -> Spline | None:
    """The spline with as few links as keep it within the tolerance."""

    def is_enough(links: int) -> bool:
        return sample.error(spline.rounded(links), basis) <= tolerance

    links = bisect_left(range(MOST_LINKS + 1), True, lo=1, key=is_enough)
    return spline.rounded(links) if links <= MOST_LINKS else None


def _shortened(planner: Planner, layout: Layout, weigh: Weigh) -> Spline | None:
    """The layout's spline, with the tolerance shared out among its coins and its links."""
    sample, tolerance = planner.sample(layout, least=768), planner.tolerance

    @cache
    def fit(coins: tuple[int, ...]) -> tuple[Spline, Weights]:
        return sample.fit(replace(layout, coins=coins))

    def cut(coins: tuple[int, ...], k: int, width: int) -> tuple[int, ...]:
        """`coins` with the k-th, and all after it, no longer than `width`."""
        return coins[:k] + tuple(min(width, each) for each in coins[k:])

    coins = layout.coins
    free = range(1 if layout.bernstein else len(coins))
    base = sample.error(*fit(coins))
    if base > tolerance:
        return None
    for done, k in enumerate(reversed(free), 1):
        allowed = base + (tolerance - base) * done / (len(free) + 1)
        least = 1 if layout.bernstein else max(coins[k + 1 :], default=1)
        width = bisect_left(
            range(coins[k]),
            True,
            lo=least,
            key=lambda width: sample.error(*fit(cut(coins, k, width))) <= allowed,
        )
        coins = cut(coins, k, width)

    # The errors peak in different places, so there is often room for one more cut.
    best = _rounded(sample, *fit(coins), tolerance)
    for k in reversed(free):
        while (
            coins[k] > 1 and sample.error(*fit(shorter := cut(coins, k, coins[k] - 1))) < tolerance
        ):
            spline = _rounded(sample, *fit(shorter), tolerance)
            if _price(spline, weigh) >= _price(best, weigh):
                break
            coins, best = shorter, spline
    return best
