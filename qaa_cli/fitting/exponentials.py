"""Short sums of decaying exponentials, Σ w_k·e^(-r_k·x).

The rates are found by variable projection (Golub and Pereyra, 1973), with Kaufman's Jacobian.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_MOST_TERMS = 64
_REWEIGHTINGS = 3  # Each lowers the worst error a little, for the time of one more fit.


class Exponentials(NamedTuple):
    """Σ weights[k]·e^(-rates[k]·x), with the fastest rate first."""

    weights: Floats
    rates: Floats

    def __call__(self, x: Floats) -> Floats:
        return np.asarray(sum(w * np.exp(-t * x) for w, t in zip(*self, strict=True)))


def fits(x: Floats, values: Floats, useful: float) -> Iterator[Exponentials]:
    """Sums of 1, 2, 3, … terms through the points, while they keep getting better.

    The points `x` rise from 0. Only sums whose error is below about `useful` are given, and those
    are tuned towards the least worst error.
    """
    if len(x) == 1:
        yield Exponentials(values[:1], np.zeros(1))
        return
    # A function that rises, or changes sign, is a constant less one that falls.
    rises = bool(abs(values[-1]) > abs(values[0]) or values[0] * values[-1] < -(useful**2))
    falling = np.abs(values - values[-1] if rises else values)
    fallen = np.flatnonzero(falling[1:] < falling[0] / np.e)
    lifetime = x[fallen[0] + 1] if len(fallen) else x[-1]
    logs = -np.log([lifetime])
    # A faster rate is 0 at all points but the first, and a slower one is nearly constant.
    bounds = np.log((0.2 if rises else 1e-16) / x[-1]), np.log(50 / x[1])
    refine = partial(_refine, x, values, bounds=bounds, constant=rises)
    errors = [np.inf] * 3
    for count in range(1, min(_MOST_TERMS, len(x)) + 1):
        emphasis = np.ones(len(x))
        logs, best = refine(logs, emphasis)
        residual = np.abs(best(x) - values)
        errors.append(float(residual.max()))
        if errors[-1] < 2 * useful:
            tuned, least = logs, errors[-1]
            for _ in range(_REWEIGHTINGS if least > 1e-15 else 0):  # Lawson's iteration
                emphasis *= np.sqrt(residual / residual.max() + 0.1)
                tuned, fit = refine(tuned, emphasis)
                residual = np.abs(fit(x) - values)
                if residual.max() < least:
                    best, least = fit, residual.max()
            yield best
        if errors[-1] > errors[-4] / 1.5:  # The last three terms have gained little.
            return
        # The next sum starts from these rates, spread a little wider.
        if count == 1:
            logs = logs[0] + np.array([0.7, -1.3])
        else:
            logs = np.interp(np.linspace(0, count - 1, count + 1), np.arange(count), logs)
            logs += np.linspace(0.15, -0.8, count + 1)


def _refine(
    x: Floats,
    values: Floats,
    logs: Floats,
    emphasis: Floats,
    *,
    bounds: tuple[float, float],
    constant: bool,
) -> tuple[Floats, Exponentials]:
    """Least squares in the logarithms of the rates, with the weights projected out."""
    from scipy.optimize import least_squares

    target = values * emphasis

    def rates(logs: Floats) -> Floats:
        decaying = np.exp(np.clip(logs, *bounds))
        return np.asarray(np.append(decaying, 0.0) if constant else decaying)

    def solve(logs: Floats) -> tuple[Floats, Floats, Floats]:
        exponents = -np.outer(x, rates(logs))
        basis = np.exp(exponents) * emphasis[:, None]
        return exponents, basis, np.asarray(np.linalg.lstsq(basis, target, rcond=1e-14)[0], float)

    def residual(logs: Floats) -> Floats:
        _, basis, weights = solve(logs)
        return np.asarray(basis @ weights - target)

    def jacobian(logs: Floats) -> Floats:
        exponents, basis, weights = solve(logs)
        slopes = (basis * exponents * weights)[:, : len(logs)]
        return np.asarray(slopes - basis @ np.linalg.lstsq(basis, slopes, rcond=1e-14)[0])

    found = least_squares(
        residual, logs, jacobian, method="lm", x_scale=1.0, ftol=1e-3, xtol=1e-15, gtol=1e-15,
        max_nfev=60,
    )  # fmt: skip
    logs = np.sort(np.clip(found.x, *bounds))[::-1]
    return logs, Exponentials(solve(logs)[2], rates(logs))
