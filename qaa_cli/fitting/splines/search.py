"""The search for the cheapest spline: over symmetry, pieces, basis, degree and size of cell."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple

from qaa_cli import limits, progress
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.splines.pieces import Planner, find_mirror
from qaa_cli.fitting.splines.precision import (
    Weigh,
    price,
    shortened,
    with_fewest_links,
    with_likely_coins,
)
from qaa_cli.fitting.splines.spline import Piece, Spline, SplineLayout
from qaa_cli.functions.edges import MOST_EDGES, find_edges, round_edges
from qaa_cli.functions.grid import Grid, Indices, merged

# The usual winners come first, since they rule the others out.
_DEGREES = (4, 3, 2, 1, 5, 6, 0)
_UNEQUAL_DEGREES = (4, 5, 3, 2, 1)
_FEW_PIECES = 32  # With more, unequal cells are tried only at the best degree so far.
_ROUND_ENTRIES = 16  # A table this short may well hold round numbers, which need few links.
_FEW_ENTRIES = 40  # A table this short costs less than a shifter would.
_QUICK_ENTRIES = 256  # Longer tables are slow to fit, so they are tried after the others.
_SHORTLIST = 8  # layouts that are finished; more would take time, and seldom change the winner
_MARGIN = 1.15  # A layout is finished if its estimated price is under this times the best price.
_SAMPLE_POINTS = 768  # to finish a layout on; with fewer it is more often redone
_ATTEMPTS = 8  # Each takes in the points that the last fit missed.
_PRICE = attrgetter("price")


def cheapest_spline(
    grid: Grid,
    tolerance: float,
    *,
    weigh: Weigh,
    ceiling: float = math.inf,
    zero_from: int | None = None,
) -> Spline | None:
    """The spline of least cost over scale, or None if none can be under `ceiling`.

    If `zero_from` is given, the function is 0 from that index on, and so will the spline be.
    """
    extra = merged(grid.beside_features(4096), grid.peak.points)
    mirror = find_mirror(grid, tolerance) if zero_from is None else None
    edge_choices = _edge_choices(grid, tolerance, zero_from)
    for _ in range(_ATTEMPTS):
        planners = [Planner(grid, tolerance, each, extra) for each in dict.fromkeys([mirror, None])]
        search = _LayoutSearch(weigh, ceiling)
        search.explore(planners, edge_choices)
        best = None
        for candidate in search.shortlist():
            if candidate.price >= price(best, weigh):
                break
            spline, extra = _checked(candidate, extra, weigh)
            best = min(best, spline, key=lambda each: price(each, weigh))
        if best:
            return best
        if len(extra) == len(planners[0].extra):  # Searching again would find nothing new.
            if search.was_outpriced:
                return None
            break
    raise NotApplicableError(
        f"no table of up to {limits.SPLINE_ENTRIES:,} entries meets this epsilon at every point; "
        "raise --epsilon or lower n"
    )


def _checked(candidate: _Candidate, extra: Indices, weigh: Weigh) -> tuple[Spline | None, Indices]:
    """The candidate's spline, made right on the whole grid, and the points that this took.

    A fit sees only a sample of the points. Where it misses, it is redone with those points too.
    """
    _, planner, layout, _ = candidate
    grid, tolerance = planner.grid, planner.tolerance
    # Where the check is a sample as well, it may just miss the worst point.
    allowed = tolerance * (1 if grid.exhaustive else 0.98)
    spline: Spline | None = candidate.spline
    for attempt in range(1, _ATTEMPTS):
        if spline is None:
            break
        worst = grid.worst(spline, layout.borders, spline.layout.flat_run)
        if worst.error <= allowed:
            return replace(spline, error=worst.error if grid.exhaustive else tolerance), extra
        extra = merged(extra, worst.points)
        sample = replace(planner, extra=extra).sample(layout, _SAMPLE_POINTS)
        spline = shortened(sample, layout, allowed * 0.99**attempt, weigh)
    return None, extra


def _edge_choices(grid: Grid, tolerance: float, zero_from: int | None) -> list[tuple[int, ...]]:
    """The sets of kinks and jumps to try cutting the grid at, largest first."""
    choices = [[], find_edges(grid, tolerance)]
    if MOST_EDGES <= len(grid.features) <= limits.SPLINE_PIECES:
        choices.append(sorted(grid.features.tolist()))
    choices = [round_edges(grid, edges, tolerance) for edges in choices]
    if zero_from is not None:
        choices = [[*(at for at in edges if at < zero_from), zero_from] for edges in choices]
    return sorted(set(map(tuple, choices)), key=lambda edges: (-len(edges), edges))


class _Candidate(NamedTuple):
    price: float
    planner: Planner
    layout: SplineLayout  # with long coins
    spline: Spline


@dataclass
class _LayoutSearch:
    """Collects layouts that fit, each with an estimate of its price, and finishes the best few."""

    weigh: Weigh
    ceiling: float
    was_outpriced: bool = False
    _candidates: dict[SplineLayout, _Candidate] = field(default_factory=dict)

    def explore(self, planners: Sequence[Planner], edge_choices: Sequence[Sequence[int]]) -> None:
        plain = planners[-1]
        self._add_cheapest(plain, [plain.layout([Piece(0, plain.size, cell_bits=0)], 0)])
        cuts = [(each, each.between(edges)) for each in planners for edges in edge_choices]
        for planner, pieces in cuts:
            self._add_equal_cells(planner, pieces, most=_QUICK_ENTRIES + 8 * len(pieces))
        for planner, pieces in cuts:
            self._add_unequal_cells(planner, pieces)
        for planner, pieces in cuts:
            self._add_equal_cells(planner, pieces, most=limits.SPLINE_ENTRIES)

    def shortlist(self) -> list[_Candidate]:
        """The best few candidates with their coins shortened, cheapest first."""
        done: list[_Candidate] = []
        for each in sorted(self._candidates.values(), key=_PRICE)[:_SHORTLIST]:
            if each.price > 3 * self.ceiling:
                self.was_outpriced = True
                break
            if done and each.price > _MARGIN * min(map(_PRICE, done)):
                break
            sample = each.planner.sample(each.layout, _SAMPLE_POINTS)
            if spline := shortened(sample, each.layout, each.planner.tolerance, self.weigh):
                done.append(each._replace(price=price(spline, self.weigh), spline=spline))
        return sorted(done, key=_PRICE)

    @property
    def _leader(self) -> _Candidate | None:
        return min(self._candidates.values(), key=_PRICE, default=None)

    def _add_equal_cells(self, planner: Planner, pieces: list[Piece], *, most: int) -> None:
        def is_too_costly(layout: SplineLayout) -> bool:
            return sum(layout.sizes) > most or self._is_too_costly(planner, layout)

        if all(piece.cell_bits is None for piece in pieces):
            self._add_cheapest(planner, [planner.layout(pieces, 0)])
            return
        for done, degree in enumerate(_DEGREES):
            progress.report("Fitting splines", done, len(_DEGREES))
            for bernstein in (False, True) if degree > 1 else (False,):
                last = math.inf
                for layout in planner.with_equal_cells(
                    pieces, degree, bernstein=bernstein, is_too_costly=is_too_costly
                ):
                    if (estimate := self._add(planner, layout)) >= last:
                        break
                    last = estimate

    def _add_unequal_cells(self, planner: Planner, pieces: list[Piece]) -> None:
        leader, degrees = self._leader, list(_UNEQUAL_DEGREES)
        if leader and len(pieces) > _FEW_PIECES:
            degrees = [len(leader.layout.coins) or 1]
        for degree in degrees:
            if leader := self._leader:
                is_short = sum(leader.layout.sizes) <= _FEW_ENTRIES + 3 * len(leader.layout.pieces)
                if is_short and leader.spline.bound < 1.25 * planner.grid.peak.height:
                    return
            if not (layouts := list(planner.with_unequal_cells(pieces, degree))):
                return
            self._add_cheapest(planner, layouts)

    def _add_cheapest(self, planner: Planner, layouts: list[SplineLayout]) -> None:
        """Add the cheapest of these layouts that fits."""
        usable = [each for each in layouts if sum(each.sizes) <= limits.SPLINE_ENTRIES]
        links = planner.precision
        usable.sort(key=lambda layout: self.weigh(with_likely_coins(layout, links), links))
        for layout in usable:
            if self._is_too_costly(planner, layout):
                return
            if planner.fits(layout):
                self._add(planner, layout)
                return

    def _is_too_costly(self, planner: Planner, layout: SplineLayout) -> bool:
        """Whether the layout would lose even if it fitted, and had the best possible scale."""
        peak, likely = planner.grid.peak.height, with_likely_coins(layout, planner.precision)
        links = 1 if sum(layout.sizes) <= _ROUND_ENTRIES else max(planner.precision - 2, 1)
        if (leader := self._leader) and self.weigh(likely, links) * peak >= leader.price:
            return True
        # Another method's price rules a layout out only by a wide margin, since that must be sure.
        is_outpriced = self.ceiling < math.inf and self.weigh(likely, 1) * peak >= 2 * self.ceiling
        self.was_outpriced |= is_outpriced
        return is_outpriced

    def _add(self, planner: Planner, layout: SplineLayout) -> float:
        """Add a layout that fits, and return its estimated price."""
        if layout not in self._candidates:
            sample = planner.sample(layout)
            exact, basis = sample.fit(layout)
            if not (spline := with_fewest_links(sample, exact, basis, planner.tolerance)):
                return math.inf
            spare = max(1 - sample.error(exact, basis) / planner.tolerance, 0.1)
            likely = with_likely_coins(layout, planner.precision - 2 * math.log2(spare))
            estimate = price(replace(spline, layout=likely), self.weigh)
            self._candidates[layout] = _Candidate(estimate, planner, layout, spline)
        return self._candidates[layout].price
