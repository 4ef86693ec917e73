"""Points of a grid of several axes, held as one column each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]

_MIXER = 0x2545F4914F6CDD1D


def lattice(axes: Sequence[Any]) -> Any:
    """Every combination of one number from each axis, as columns. The first axis is fastest."""
    return np.array([grid.ravel(order="F") for grid in np.meshgrid(*axes, indexing="ij")])


def cell_names(points: Indices, sizes: Indices) -> Indices:
    """For each point, a hash of its cell, which has 2^sizes[a] points along axis a."""
    names = np.zeros(points.shape[1], np.int64)
    for numbers in points >> sizes[:, None]:
        names = names * _MIXER + numbers
    return names
