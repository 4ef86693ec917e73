"""Sharing a spline's tolerance out among the lengths of its coins and of its entries."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from qaa_cli.fitting.splines.pieces import FitPoints
from qaa_cli.fitting.splines.spline import Spline, SplineLayout, Weights

MOST_LINKS = 50  # A double has few more bits.

# The cost of the circuit for a layout with this many links, before it is divided by the scale.
Weigh = Callable[[SplineLayout, int], float]


def price(spline: Spline | None, weigh: Weigh) -> float:
    return (weigh(spline.layout, spline.links) + 1) / spline.scale if spline else math.inf


def with_likely_coins(layout: SplineLayout, precision: float) -> SplineLayout:
    """The layout with coins about as long as an error of 2^-precision needs.

    The k-th fraction has to reach down to cells on which degree k - 1 would do. If f changes by its
    own size over a length L, those have a length of about L·2^(-precision/k).
    """
    own = precision / (len(layout.coins) + 1)
    coins = []
    for k, longest in enumerate(layout.coins, 1):
        depth = precision if layout.bernstein else precision / k
        coins.append(min(longest, max(math.floor(depth - own), 1)))
    return replace(layout, coins=tuple(coins))


def with_fewest_links(
    sample: FitPoints, spline: Spline, basis: Weights, tolerance: float
) -> Spline | None:
    """The spline rounded as far as the tolerance allows, if it meets the tolerance at all."""

    def is_enough(links: int) -> bool:
        return sample.error(spline.rounded(links), basis) <= tolerance

    links = bisect_left(range(MOST_LINKS + 1), True, lo=1, key=is_enough)
    return spline.rounded(links) if links <= MOST_LINKS else None


def shortened(
    sample: FitPoints, layout: SplineLayout, tolerance: float, weigh: Weigh
) -> Spline | None:
    """The layout's spline, with coins and entries as short as the tolerance allows."""

    @cache
    def fit(coins: tuple[int, ...]) -> tuple[Spline, Weights]:
        return sample.fit(replace(layout, coins=coins))

    def error(coins: tuple[int, ...]) -> float:
        return sample.error(*fit(coins))

    def cut(k: int, width: int) -> tuple[int, ...]:
        """The coins with the k-th, and all after it, no longer than `width`."""
        return coins[:k] + tuple(min(width, each) for each in coins[k:])

    coins = layout.coins
    if (least := error(coins)) > tolerance:
        return None
    # Each length gets an equal share of what is left, and passes on what it does not use.
    free = range(1 if layout.bernstein else len(coins))[::-1]
    for done, k in enumerate(free, 1):
        allowed = least + (tolerance - least) * done / (len(free) + 1)
        shortest = 1 if layout.bernstein else max(coins[k + 1 :], default=1)
        widths = range(coins[k])
        width = bisect_left(widths, True, shortest, key=lambda w: error(cut(k, w)) <= allowed)
        coins = cut(k, width)

    # The errors peak in different places, so there is often room for one more cut.
    best = with_fewest_links(sample, *fit(coins), tolerance)
    for k in free:
        while coins[k] > 1 and error(shorter := cut(k, coins[k] - 1)) < tolerance:
            spline = with_fewest_links(sample, *fit(shorter), tolerance)
            if price(spline, weigh) >= price(best, weigh):
                break
            coins, best = shorter, spline
    return best
