"""A⁻¹b on a long axis with walls, in time and memory that are linear in its size.

A transform of millions of points takes gigabytes when their number has a large prime factor.
Elimination is no use either, as it loses most of its digits on Poisson's matrix. But entry (i, j)
of the inverse, for j ≤ i, is r^(i-j) times a factor for each wall, so two running sums give A⁻¹b.
"""

from __future__ import annotations

import math

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices.axis import Axis


def solve_between_walls(axis: Axis, b: Array) -> Array:
    """A⁻¹b along the last index. Needs an axis with walls, gap ≥ 0 and E ≠ 0."""
    from scipy.signal import lfilter

    decay, sign = max(axis.decay, 1e-100), -1 if axis.alternating else 1
    ratio, beyond = sign * math.exp(-decay), axis.half_steps_to_wall
    # 1 ± r^steps, where a row's mirror image in the first wall is that many steps away from it.
    wall = np.expm1(-decay * np.arange(beyond, beyond + 2 * axis.size, 2))
    wall = wall + 2 if axis.wall_sign * sign**beyond > 0 else -wall
    solution = lfilter([1], [1, -ratio], wall * b)
    solution *= wall[::-1]
    solution += wall * lfilter([0, ratio], [1, -ratio], wall * b[..., ::-1])[..., ::-1]
    # The first entry of the inverse settles the constant factor.
    solution *= axis.inverse_entry(axis.first, axis.first) / wall[0] / wall[-1]
    return np.asarray(solution)
