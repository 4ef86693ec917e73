"""The limit of a function at points where its formula fails, such as sin(x)/x at 0.

The function is sampled at distances that halve, and extrapolated to distance 0 by Richardson's
rule. The tests of whether the limit exists are ours. Tighter ones would refuse slow limits, and
looser ones would give a value to a weak pole.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qaa_cli.expressions.evaluation import Point
from qaa_cli.expressions.parser import Floats

Box = Sequence[tuple[float, float]]  # The lower and upper end of each variable.
WithError = Callable[[Point], tuple[Any, Any]]  # A function's value and its rounding error.

# Directions of approach. They avoid the axes and diagonals, along which formulas often fail.
_DIRECTIONS = np.where(np.eye(8), 1.0, 0.7 * np.sin(np.arange(1, 65).reshape(8, 8) ** 2))
_DIRECTIONS[:3, :3] = [[1.0, 0.618, 0.414], [-0.732, 1.0, 0.302], [0.236, -0.449, 1.0]]
# The distances from the point are 2 to these powers, times the width of the domain. The wide ones
# escape cancellation, as in (1 - cos(x))/x^2. The narrow ones settle slow limits like x^0.1*log(x).
ALL_SCALES = np.array([*range(20, -61, -1), -80, -100, -150, -200, -300, -500, -700, -900])
# These are three times as quick, and do beside a 0/0 whose function varies on the domain's scale.
FEW_SCALES = np.array([*range(0, -12, -1), *range(-12, -61, -4)])
_ORDERS = 6  # The number of rounds of Richardson extrapolation.


def directions(variables: int) -> Floats:
    """Both ways along each direction. The axes are variable, distance, direction and point."""
    forwards = _DIRECTIONS[:variables, :variables]
    return np.concatenate([forwards, -forwards]).T[:, None, :, None]


def limits_at(
    function: WithError, points: Floats, box: Box | None, scales: Any = ALL_SCALES
) -> tuple[Any, Floats]:
    """The limit at each column of `points`, and an estimate of its error.

    The limit is NaN unless the function settles on one value from every direction in which it is
    defined. A point on the edge of `box` is approached only from inside.
    """
    centres, offsets = points[:, None, None, :], directions(len(points))
    if box is None:
        widths = np.maximum(abs(centres), 1.0)
    else:
        lower, upper = np.array(box).T[:, :, None, None, None]
        widths = upper - lower
        offsets = np.where(centres == upper, -abs(offsets), offsets)
        offsets = np.where(centres == lower, abs(offsets), offsets)
    near = centres + offsets * 2 ** np.floor(np.log2(widths)) * np.exp2(scales)[:, None, None]
    with np.errstate(all="ignore"):
        values, noise, _ = np.broadcast_arrays(*function(list(near)), near[0])
        # A step too short to change a coordinate says nothing.
        noise = np.where((near == centres).any(axis=0), np.inf, noise)
        return _common_limit(values, noise, scales)


def _common_limit(values: Any, noise: Floats, scales: Any) -> tuple[Any, Floats]:
    is_defined = ~np.isnan(_pick(values, _closest(noise)))
    noise = np.where(np.isfinite(values), noise, np.inf)
    values = np.where(np.isfinite(values), values, 0.0)
    limit, error = _extrapolate(values, noise)

    # Errors are judged against the size of the function a short way off.
    typical = (abs(values) - noise)[(scales <= -4) & (scales >= -12)].max(axis=(0, 1))
    size = np.maximum(np.maximum(abs(limit), typical), 1e-100)
    is_zero = abs(limit) <= 10 * error
    settles = error <= np.where(is_zero, 1e-4, 1e-7) * size
    # Extrapolation from afar can overlook a weak pole, so the closest sound values must agree.
    is_sound = noise <= 1e-6 * (abs(values) + size)
    last_two = is_sound & (np.cumsum(is_sound[::-1], axis=0)[::-1] <= 2)
    settles &= np.where(last_two, abs(values - limit), 0.0).max(axis=0) <= 1e-2 * size
    settles &= ~_keeps_moving(values, noise)

    limit = np.where(is_zero, 0.0, limit)
    best = np.argmin(np.where(is_defined, error, np.inf), axis=0)
    agrees = abs(limit - _pick(limit, best)) <= 1e-6 * size + 20 * error
    exists = (~is_defined | settles & agrees).all(axis=0) & is_defined.any(axis=0)
    return np.where(exists, _pick(limit, best), np.nan), _pick(error, best)


def _keeps_moving(values: Any, noise: Floats) -> Any:
    """Whether the last steps stand above the noise without shrinking, as a logarithm's do."""
    last = np.maximum(_closest(noise), 2)
    far, middle, near = (_pick(values, last - back) for back in (2, 1, 0))
    stands_out = abs(near - middle) > 100 * _pick(noise, last)
    return stands_out & (abs(near - middle) > 0.99 * abs(middle - far))


def _extrapolate(values: Any, noise: Floats) -> tuple[Any, Floats]:
    """The best estimate of the limit along the first axis, and its error."""
    estimates, errors = np.zeros_like(values), np.full(values.shape, np.inf)
    for order in range(1, _ORDERS + 1):
        change = np.diff(values, axis=0)
        error = abs(change) + noise[1:] + noise[:-1]
        better = error < errors[order:]
        np.copyto(estimates[order:], values[1:], where=better)
        np.copyto(errors[order:], error, where=better)
        values = values[1:] + change / (2**order - 1)
        noise = noise[1:] + (noise[1:] + noise[:-1]) / (2**order - 1)
    # Far away a function may be flat at some other value. So an estimate also counts as wrong by
    # as much as it lies outside the range that closer estimates allow.
    total = errors.copy()
    for part in (estimates.real, estimates.imag) if np.iscomplexobj(values) else (estimates,):
        floor = np.maximum.accumulate((part - 10 * errors)[::-1])[::-1]
        ceiling = np.minimum.accumulate((part + 10 * errors)[::-1])[::-1]
        total += np.maximum(np.maximum(floor - part, part - ceiling), 0.0)
    best = np.argmin(total, axis=0)
    return _pick(estimates, best), _pick(total, best)


def _closest(noise: Floats) -> Any:
    """The position of the shortest distance at which rounding has not destroyed the value."""
    return len(noise) - 1 - np.argmax(np.isfinite(noise)[::-1], axis=0)


def _pick(array: Any, positions: Any) -> Any:
    return np.take_along_axis(array, positions[None], axis=0)[0]
