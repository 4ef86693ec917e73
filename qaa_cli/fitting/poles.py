"""Finding poles that lie between grid points."""

from __future__ import annotations

import numpy as np

from qaa_cli.fitting.functions import Function


def find_pole(function: Function, first: float, last: float, marks: list[float]) -> float | None:
    """A place in [first, last] where |f| grows without bound, if one of the likely places does."""
    if last <= first:
        return None
    left, right = first, last
    for _ in range(7):  # Zoom in on the largest |f|.
        x = np.linspace(left, right, 1025)
        top = int(np.argmax(np.nan_to_num(np.abs(function(x)))))
        left, right = x[max(top - 1, 0)], x[min(top + 1, len(x) - 1)]
    distances = (last - first) * np.array([1e-4, 1e-6, 1e-8, 1e-10])
    for centre in [*marks, float(left)]:
        if first <= centre <= last:
            for side in (centre - distances, centre + distances):
                size = np.abs(function(np.clip(side, first, last)))
                with np.errstate(invalid="ignore"):
                    growth = np.diff(size)
                # Towards the centre, a logarithm grows by equal steps and a pole by growing
                # steps. The steps of a bounded function shrink.
                steady = (growth[1:] > 0.9 * growth[:-1]).all() and growth[0] > 1e-6 * size[0]
                if steady or np.isinf(size).any():
                    return centre
    return None
