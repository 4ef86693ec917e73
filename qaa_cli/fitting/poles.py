"""Finding poles that lie between grid points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qaa_cli.fitting.evaluation import evaluate, run, switch_of
from qaa_cli.fitting.expression import Floats, Step
from qaa_cli.fitting.functions import Expression
from qaa_cli.fitting.landmarks import minimise
from qaa_cli.fitting.operations import COMPARISONS
from qaa_cli.fitting.removable import DIRECTIONS, Box

_DISTANCES = np.array([1e-4, 1e-6, 1e-8, 1e-10])  # As shares of the width of the box.


def find_pole(function: Expression, box: Box, suspects: Floats) -> list[float] | None:
    """A point of `box` where |f| grows without bound, or None.

    It looks at the columns of `suspects` and where |f| is largest. A pole does not count if
    `where` gives the function another value at that very point, as in where(x == 0, 0, 1/x).
    """
    tallest = minimise(lambda point: iter([-abs(function(*point))]), box)
    centres = np.hstack([suspects, tallest])
    lower, upper = np.array(box).T[:, :, None]
    centres = centres[:, ((lower <= centres) & (centres <= upper)).all(axis=0)]
    for centre in centres[:, _is_unbounded(function, box, centres)].T:
        if not _is_guarded(function.steps, box, centre[:, None]):
            return [float(coordinate) for coordinate in centre]
    return None


def _approach(box: Box, centres: Floats) -> Floats:
    """Points ever closer to each centre. The axes are variable, distance, direction and centre."""
    lower, upper = np.array(box).T[:, :, None, None, None]
    directions = DIRECTIONS[: len(box), : len(box)]
    both_ways = np.concatenate([directions, -directions]).T[:, None, :, None]
    offsets = (upper - lower) * _DISTANCES[:, None, None] * both_ways
    return np.asarray(np.clip(centres[:, None, None, :] + offsets, lower, upper))


def _is_unbounded(function: Callable[..., Any], box: Box, centres: Floats) -> Any:
    points = _approach(box, centres)
    size = abs(np.broadcast_to(function(*points), points[0].shape))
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
    nearby = _approach(box, centre)[:, 1]
    frozen: list[Step] = []
    for step, here, near in zip(steps, run(steps, [*centre]), run(steps, [*nearby]), strict=True):
        frozen.append(step)
        if step.name in COMPARISONS:
            # The centre is known only to rounding, so two sides that nearly agree count as equal.
            is_tie = np.max(abs(switch_of(here))) <= 1e-3 * np.max(abs(switch_of(near)))
            outcome = COMPARISONS[step.name].function(0.0, 0.0) if is_tie else here.value
            # These steps multiply the comparison by 0, and add its outcome at the centre.
            frozen += [Step("number"), Step("*"), Step("number", np.max(outcome)), Step("+")]
    return not _is_unbounded(lambda *point: evaluate(frozen, point), box, centre)[0]
