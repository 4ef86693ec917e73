"""Splitting a grid into boxes, until nothing can hide between their corners. The scheme is ours.

On a box, a function differs from the multilinear interpolation of its corners by at most

    slack = min(the width of its values, Σ side × the width of its derivative / 4),

where the sum is over the axes. The boxes of largest slack are halved, down to neighbouring points.
So are those whose bounds reach further than their corners show, however little that is. A narrow
peak, dip or pulse keeps its box's slack up until a corner lands on it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaa_cli.expressions.bounds.enclosures import Enclosure
from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.lattice import Indices, cell_names, lattice

# Both take grid indices, as one array for each axis. `Enclose` takes the boxes' first and last.
Values = Callable[..., Any]
Enclose = Callable[[Indices, Indices], Sequence[Enclosure]]

# These three are shares of the largest |f|. A smaller one finds fainter features, more slowly.
SMOOTH_SLACK = 1e-8  # A smooth box is left whole below this slack,
_ROUGH_SLACK = 1e-13  # and one with a kink, a jump or an extreme below this.
_NOTABLE = 1e-6  # Past the usual work, only what may be hidden and is this tall is followed.
HINT_SLACK = 1e-3  # in place of the first, where only the features are wanted
# The two limits on work. Larger ones bound rougher functions, and keep the user waiting longer.
_USUAL_SPLITS, _MOST_SPLITS = 2**16, 2**19
_SPLITS_A_ROUND = 1024  # for each of the two reasons; more would leave too few rounds to go deep
_FIRST_BITS = 8  # The grid starts as about 2^8 boxes.
_BATCH = 2**16  # corners
_RANKED_LEVELS = (32, 20, 13, 9, 6, 4, 2, 1, 0)  # Cells at level k are 2^-k of each axis.
_SMOOTH_LEVEL = 4  # One smooth feature is kept in each cell of this level; more would slow fits.


@dataclass(frozen=True, eq=False)
class Survey:
    """Where a function on a grid must be looked at. Each column is a point, with a row an axis.

    Attributes:
        points: Between these, the function is within `slack` of their interpolation.
        features: Those at kinks, jumps and extremes. Any start of the list is a fair choice of the
            most prominent. With one axis, a kink or jump lies just before its point.
        narrow: Those of the features that an even sample of the grid could miss.
        slack: Infinite if the function has no bounds.
    """

    points: Indices
    features: Indices
    narrow: Indices
    slack: float

    @classmethod
    def blind(cls, axes: int = 1) -> Survey:
        """That of a function of which nothing is known."""
        nowhere = np.empty((axes, 0), np.int64)
        return cls(nowhere, nowhere, nowhere, math.inf)

    def moved(self, move: Callable[[Indices], Indices]) -> Survey:
        """For a function made of this one: which has its points where `move` takes them."""
        return Survey(move(self.points), move(self.features), move(self.narrow), self.slack)

    def part(self, start: int, count: int) -> Survey:
        """For `count` points of a grid of one axis, numbered from `start`."""
        return self.moved(lambda at: at[:, (start <= at[0]) & (at[0] < start + count)] - start)


class _Boxes(NamedTuple):
    """Each field has the boxes along its last axis. Neighbours share their corners."""

    first: Indices
    last: Indices
    slack: Floats
    unseen: Floats  # how far the bounds of a rough box reach beyond its corners' values
    is_rough: Any  # it may hold a kink, a jump or an extreme
    breaks: Any  # it may hold a kink or a jump
    axis: Indices  # the one to halve
    height: Floats  # the largest |f| at a corner


def survey(
    values: Values,
    enclose: Enclose,
    bits: Sequence[int],
    *,
    cuts: Sequence[Indices] = (),
    smooth_slack: float = SMOOTH_SLACK,
) -> Survey:
    """Survey a function of the indices below 2^bits[a] on each axis a.

    `cuts` has, for each axis, indices that no box may reach across.
    """
    ends = []
    for axis, count in enumerate(bits):
        even = np.arange(0, 1 << count, 1 << max(count - _FIRST_BITS // len(bits), 0))
        ends.append(np.unique(np.concatenate([even, [(1 << count) - 1], *cuts[axis : axis + 1]])))
    first, last = lattice([at[:-1] for at in ends]), lattice([at[1:] for at in ends])
    start = _measured(values, enclose, bits, first, last)
    boxes = _refined(values, enclose, bits, start, smooth_slack)
    points = _distinct(_corners(boxes.first, boxes.last).reshape(len(bits), -1))
    rough, breaks = boxes.last[:, boxes.is_rough], boxes.breaks[boxes.is_rough]
    if len(bits) > 1:  # With one axis, the point before a feature is always looked at too.
        rough, breaks = np.hstack([boxes.first[:, boxes.is_rough], rough]), np.tile(breaks, 2)
    return Survey(points, *ranked(values, bits, rough, breaks), float(boxes.slack.max()))


def _refined(
    values: Values, enclose: Enclose, bits: Sequence[int], start: _Boxes, smooth_slack: float
) -> _Boxes:
    count, peak = len(start.slack), start.height.max()
    # Each axis past the third doubles the corners of a box.
    usual = _USUAL_SPLITS >> max(len(bits) - 3, 0)
    most = max(_MOST_SPLITS >> 2 * max(len(bits) - 3, 0), usual)
    room = most + 2 * _SPLITS_A_ROUND
    # Pages that are never written take no memory.
    pool = _Boxes(*(np.empty((*each.shape[:-1], count + room), each.dtype) for each in start))
    _store(pool, np.arange(count), start)
    while (splits := count - len(start.slack)) < most:
        slack, unseen = pool.slack[:count], pool.unseen[:count]
        if splits < usual:
            allowed = peak * np.where(pool.is_rough[:count], _ROUGH_SLACK, smooth_slack)
            chosen = np.union1d(_largest(slack, allowed), _largest(unseen, _ROUGH_SLACK * peak))
        else:
            chosen = _largest(unseen, _NOTABLE * peak)
        if not len(chosen):
            break
        first, last = pool.first[:, chosen], pool.last[:, chosen]
        is_halved = np.arange(len(bits))[:, None] == pool.axis[chosen]
        middle = (first + last + 1) // 2
        firsts = np.hstack([first, np.where(is_halved, middle, first)])
        lasts = np.hstack([np.where(is_halved, middle, last), last])
        halves = _measured(values, enclose, bits, firsts, lasts)
        _store(pool, np.concatenate([chosen, count + np.arange(len(chosen))]), halves)
        count, peak = count + len(chosen), max(peak, halves.height.max())
    return _Boxes._make(each[..., :count] for each in pool)


def _store(pool: _Boxes, places: Indices, boxes: _Boxes) -> None:
    for field, new in zip(pool, boxes, strict=True):
        field[..., places] = new


def _largest(sizes: Floats, allowed: Any) -> Indices:
    """The positions of the largest sizes that are past what is allowed, for one round."""
    found = np.flatnonzero(sizes > allowed)
    if len(found) > _SPLITS_A_ROUND:
        found = found[np.argpartition(-sizes[found], _SPLITS_A_ROUND)[:_SPLITS_A_ROUND]]
    return found


def _corners(first: Indices, last: Indices) -> Indices:
    """The axes of the result are the grid's axis, the corner and the box."""
    is_last = lattice([[False, True]] * len(first))
    return np.where(is_last[:, :, None], last[:, None], first[:, None])


def _distinct(points: Indices) -> Indices:
    points = points[:, np.lexsort(points)]
    return np.asarray(points[:, np.diff(points, prepend=-1).any(axis=0)])


def _measured(
    values: Values, enclose: Enclose, bits: Sequence[int], first: Indices, last: Indices
) -> _Boxes:
    if first.shape[1] > (step := _BATCH >> len(bits)):
        runs = [slice(at, at + step) for at in range(0, first.shape[1], step)]
        batches = [_measured(values, enclose, bits, first[:, run], last[:, run]) for run in runs]
        return _Boxes(*(np.concatenate(field, axis=-1) for field in zip(*batches, strict=True)))
    corners = _corners(first, last)
    found = np.nan_to_num(values(*corners.reshape(len(bits), -1))).reshape(corners.shape[1:])
    bends = np.zeros(first.shape)  # on each axis, the side times the width of the derivative
    width, unseen = np.zeros((2, first.shape[1]))
    breaks = np.zeros(first.shape[1], bool)
    with np.errstate(all="ignore"):
        for part, seen in zip(enclose(first, last), (found.real, found.imag), strict=False):
            bends += part.slopes.width
            width += part.value.width
            unseen += np.maximum(part.value.high - seen.max(0), seen.min(0) - part.value.low)
            breaks |= part.breaks
        bend = bends.sum(axis=0)
        may_break = breaks & (bend > 0)
        # Around a parabola's extreme, the slope changes by twice as much as the value, or more.
        may_turn = bend >= 1.5 * width
        is_rough = (width > 0) & (may_break | may_turn)
        has_inside = last - first > 1
        bends = np.where(has_inside, bends, 0.0)
        slack = np.minimum(width, bends.sum(axis=0) / 4)
    # Of the axes that add much to the slack, halve the one that has been halved least.
    shares = (last - first) / np.exp2(bits)[:, None]
    adds_much = has_inside & (bends >= bends.max(axis=0) / 4)
    axis = np.argmax(np.where(adds_much, shares, 0), axis=0)
    unseen = np.where(is_rough, np.minimum(unseen, slack), 0.0)
    return _Boxes(first, last, slack, unseen, is_rough, breaks, axis, abs(found).max(axis=0))


def ranked(
    values: Values, bits: Sequence[int], points: Indices, breaks: Any
) -> tuple[Indices, Indices]:
    """The points as a survey's `features`, and those that are `narrow`.

    Loose bounds make many smooth boxes look rough. So of the points that are not narrow, and are
    not marked in `breaks` as a kink or a jump, only the most prominent few are kept.
    """
    if not points.size:
        return points, points
    sizes = np.array(bits)[:, None]

    def prominence(at: Indices, level: int) -> Any:
        """How far f stands out from its values 2^-level of the grid away, on the worst axis."""
        steps = np.diag(1 << np.maximum(sizes[:, 0] - level, 0))[:, :, None]
        here, found = values(*at), np.zeros(at.shape[1])
        for step in steps:
            below, above = (values(*np.clip(at + s, 0, (1 << sizes) - 1)) for s in (-step, step))
            with np.errstate(all="ignore"):
                found = np.fmax(found, abs(here - (below + above) / 2))
        return found

    far, near = prominence(points, 7), prominence(points, 8)
    if len(bits) == 1:  # A jump lies just before its point, and either side may stand out.
        before = np.maximum(points[:, breaks] - 1, 0)
        far[breaks] = np.maximum(far[breaks], prominence(before, 7))
        near[breaks] = np.maximum(near[breaks], prominence(before, 8))
    order = np.argsort(-far, kind="stable")
    points, far, near, breaks = points[:, order], far[order], near[order], breaks[order]
    # One long edge must not crowd out the rest. So a point counts by the largest cell that it is
    # the most prominent of.
    levels = np.full(len(far), max(_RANKED_LEVELS) + 1)
    leaders = np.arange(len(far))
    for level in _RANKED_LEVELS:
        names = cell_names(points[:, leaders], np.maximum(sizes[:, 0] - level, 0))
        leaders = np.sort(leaders[np.unique(names, return_index=True)[1]])
        levels[leaders] = level
    order = np.argsort(-far / (1 + levels) ** 3, kind="stable")
    # At half the distance, a smooth function stands out a quarter as far.
    is_narrow = (near > 0.3 * far) & (far > _ROUGH_SLACK * abs(values(*points)))
    is_kept = is_narrow | breaks | (levels <= _SMOOTH_LEVEL)
    return points[:, order[is_kept[order]]], points[:, order[is_narrow[order]]]


def coverage(checked: int, warning: str) -> str:
    """A phrase for the summary of a circuit whose error was found at only some grid points.

    `warning` is what `blind_spot` gave.
    """
    if warning:
        return f"error only sampled, at {checked:,} grid points: {warning}"
    return f"error checked at {checked:,} grid points, with the function bounded between them"


def blind_spot(slack: float, tolerance: float) -> str:
    """What a check at a survey's points can miss, or nothing if that is too small to matter."""
    if math.isinf(slack):
        return "the function has no bounds between the samples, so a narrow feature may be missed"
    if slack <= tolerance / 2:
        return ""
    return f"the limit on work leaves room between the samples for a feature of up to {slack:.1g}"
