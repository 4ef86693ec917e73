"""Places where an expression may have a kink, a jump, a pole or a narrow peak.

Samples of the function can miss these. Its subexpressions show them: the argument of a narrow
Gaussian, for example, is a wide parabola.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from qaa_cli.fitting.evaluation import Point, divisor_of, run, switch_of
from qaa_cli.fitting.expression import Floats, Step
from qaa_cli.fitting.operations import FUNCTIONS
from qaa_cli.fitting.removable import Box

MOST_LANDMARKS = 256
_MOST_SEARCHED_PARTS = 48
_COARSE_POINTS = {1: 1025, 2: 65, 3: 17}  # On each axis, by the number of variables.
_STENCIL_POINTS = {1: 33, 2: 9, 3: 5}


def _real_parts(steps: Sequence[Step], point: Point) -> Iterator[Floats]:
    shape = np.broadcast(*point).shape
    for result in run(steps, point):
        for part in (switch_of(result), result.value):
            if part is not None and not np.iscomplexobj(part):
                yield np.broadcast_to(part, shape)


def sign_changes(
    steps: Sequence[Step], line: Callable[[Floats], Point], lower: float, upper: float
) -> list[float]:
    """The t between `lower` and `upper` at which some part changes sign on the points `line(t)`."""
    t = np.linspace(lower, upper, 2049)
    signs = [np.sign(part) for part in _real_parts(steps, line(t))]
    changes = [np.flatnonzero(abs(sign[:-1] - sign[1:]) > 0) for sign in signs]
    # A part that oscillates must not crowd out the others, so those with few changes come first.
    parts = sorted(range(len(signs)), key=lambda part: len(changes[part]))
    found = [(part, i) for part in parts for i in changes[part][:MOST_LANDMARKS]][:MOST_LANDMARKS]
    if not found:
        return []
    which, at = np.array(found).T
    left, right, start = t[at], t[at + 1], np.array([signs[part][i] for part, i in found])
    for _ in range(44):
        middle = left + (right - left) / 2
        values = np.array(list(_real_parts(steps, line(middle))))
        same = np.sign(values[which, np.arange(len(found))]) == start
        left, right = np.where(same, middle, left), np.where(same, right, middle)
    return sorted(set(left.tolist()))


def crossings(steps: Sequence[Step], box: Box) -> Floats:
    """Points, one in each column, whose every coordinate is a sign change along that axis."""
    inner = [lower + 0.4142 * (upper - lower) for lower, upper in box]
    most = round(2 ** (14 / len(box)))

    def along(axis: int) -> list[float]:
        def line(t: Floats) -> Point:
            return [t if other == axis else np.array(at) for other, at in enumerate(inner)]

        found = sign_changes(steps, line, *box[axis])
        return [*found[:: len(found) // most + 1], inner[axis]]

    return np.asarray(lattice([along(axis) for axis in range(len(box))]))


def extremes(steps: Sequence[Step], box: Box) -> Floats:
    """Points, one in each column, where a divisor or an argument is largest, or is nearest 0."""

    def objectives(point: Point) -> Iterator[Any]:
        count = 0
        for result in run(steps, point):
            parts = [switch_of(result), divisor_of(result.name, result.arguments)]
            parts += result.arguments[:1] if result.name in FUNCTIONS else []
            for part in parts:
                if np.ndim(part) and count < _MOST_SEARCHED_PARTS:
                    count += 1
                    yield from (abs(part), -np.real(part))

    return minimise(objectives, box)


def minimise(objectives: Callable[[Point], Iterator[Any]], box: Box) -> Floats:
    """For each objective, a column with the point of `box` where it is least, by pattern search."""
    lower, upper = np.array(box, dtype=float).T[:, :, None, None]
    coarse, fine = _COARSE_POINTS[len(box)], _STENCIL_POINTS[len(box)]
    start = lattice([np.linspace(*ends, coarse) for ends in box])
    centres = start[:, [np.argmin(_nan_last(values)) for values in objectives(list(start))]]
    searches = np.arange(centres.shape[1])
    stencil = lattice([np.linspace(-1, 1, fine)] * len(box))
    # A tie goes to the first point, so put the centre first. A flat objective then stays put.
    stencil = stencil[:, np.argsort(abs(stencil).sum(axis=0), kind="stable")]
    reach = np.full(len(searches), 1 / (coarse - 1))
    for _ in range(150):
        if not (reach > 1e-17).any():
            break
        offsets = (upper - lower) * reach[:, None] * stencil[:, None, :]
        points = np.clip(centres[:, :, None] + offsets, lower, upper)
        own = zip(searches, objectives(list(points)), strict=False)
        best = np.argmin(_nan_last(np.array([values[i] for i, values in own])), axis=1)
        centres = points[:, searches, best]
        # On the stencil's rim the minimum may lie further on, so the search speeds up.
        reach *= np.where(abs(stencil[:, best]).max(axis=0) == 1, 1.5, 2 / (fine - 1))
    return np.asarray(centres)


def _nan_last(values: Floats) -> Floats:
    return np.where(np.isnan(values), np.inf, values)


def lattice(axes: Sequence[Any]) -> Any:
    """Every combination of one number from each axis, as columns. The first axis is fastest."""
    return np.array([grid.ravel(order="F") for grid in np.meshgrid(*axes, indexing="ij")])
