"""Finding poles that lie between grid points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from qaa_cli.expressions.evaluation import evaluate, operate
from qaa_cli.expressions.operations import COMPARISONS
from qaa_cli.expressions.parser import Floats, Step
from qaa_cli.expressions.removable import Box, directions
from qaa_cli.functions.base import Expression

_DISTANCES = np.array([1e-4, 1e-6, 1e-8, 1e-10])  # As shares of the width of the box.
_PARTS, _ROUNDS = 16, 13  # Each axis is cut into 16 parts 13 times, which is a double's 52 bits.
_MOST_BOXES = 128  # More would find a weak pole among more false alarms, and take longer.


def unbounded_places(function: Expression, box: Box) -> Floats:
    """Points of `box`, one in each column, around which no box is small enough to bound f."""
    lows, highs = np.array(box, dtype=float).T[:, :, None]
    for axis in list(range(len(box))) * _ROUNDS:
        cuts = np.linspace(lows[axis], highs[axis], _PARTS + 1, axis=-1)
        lows, highs = np.repeat(lows, _PARTS, axis=1), np.repeat(highs, _PARTS, axis=1)
        lows[axis], highs[axis] = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        bounds = sum(part.value.largest for part in function.enclose(list(lows), list(highs)))
        kept = np.flatnonzero(np.isinf(bounds))
        if len(kept) > _MOST_BOXES:  # They lie along a curve, or the bounds are loose.
            sizes = abs(evaluate(function.steps, list((lows + highs)[:, kept] / 2)))
            kept = np.sort(kept[np.argsort(-sizes, kind="stable")[:_MOST_BOXES]])
        lows, highs = lows[:, kept], highs[:, kept]
        if not len(kept):
            break
    return np.asarray((lows + highs) / 2)


def find_pole(function: Expression, box: Box, centres: Floats) -> list[float] | None:
    """A column of `centres` towards which |f| grows without bound, or None.

    A pole does not count if `where` gives the function another value at that very point, as in
    where(x == 0, 0, 1/x).
    """
    points = _approach(box, centres)
    is_pole = _grows(np.broadcast_to(function(*points), points[0].shape))
    for centre in centres[:, is_pole].T:
        if not _is_guarded(function.steps, box, centre[:, None]):
            return [float(coordinate) for coordinate in centre]
    return None


def _approach(box: Box, centres: Floats, distances: Floats = _DISTANCES) -> Floats:
    """Points ever closer to each centre. The axes are variable, distance, direction and centre."""
    lower, upper = np.array(box).T[:, :, None, None, None]
    offsets = (upper - lower) * distances[:, None, None] * directions(len(box))
    return np.asarray(np.clip(centres[:, None, None, :] + offsets, lower, upper))


def _grows(values: Any) -> Any:
    """For each centre, whether the values on the approach to it grow without bound."""
    size = abs(values)
    with np.errstate(invalid="ignore"):
        growth = np.diff(size, axis=0)
    # Towards the centre, a logarithm grows by equal steps and a pole by growing steps. The steps
    # of a bounded function shrink.
    steady = (growth[1:] > 0.9 * growth[:-1]).all(axis=0) & (growth[0] > 1e-6 * size[0])
    return (steady | np.isinf(size).any(axis=0)).any(axis=0)


def _is_guarded(steps: Sequence[Step], box: Box, centre: Floats) -> bool:
    """Whether the branch that `where` takes exactly at the centre is bounded near it."""
    if Step("where") not in steps:
        return False
    points = _approach(box, centre, np.append(_DISTANCES, 0.0))

    def compared_as_at_centre(name: str, arguments: list[Any]) -> Any:
        if name not in COMPARISONS:
            return operate(name, arguments)
        gaps = np.broadcast_to(np.subtract(*arguments), points[0].shape)
        # The centre is known only to rounding, so two sides that nearly agree count as equal.
        is_tie = abs(gaps[-1]).max() <= 1e-3 * abs(gaps[1]).max()
        return operate(name, [0.0 if is_tie else gaps[-1], 0.0])

    values = np.broadcast_to(evaluate(steps, list(points), compared_as_at_centre), points[0].shape)
    return not _grows(values[:-1])[0]
