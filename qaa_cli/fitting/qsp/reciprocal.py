"""An odd polynomial that is near to 1/x from a to 1, as a Chebyshev series.

The one of least error has a closed form (Sünderhauf et al., arXiv:2507.15537). At degree 2n - 1,

    P(x) = (1 - L(x)/L(0))/x,   L(x) = cos 2nφ - q·cos 2(n - 1)φ,
    sin²φ = (x² - a²)/(1 - a²),   q = (1 - a)/(1 + a),

and its error is (1 + a)·qⁿ/a. Below a it overshoots 1/a, by more as the error falls. The mixture
(1 + w)·P_a - w·P_b, with b a little below a, is flatter there. That is ours.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from qaa_cli.fitting.qsp.chebyshev import coefficients_of, nodes

_FLATTEN_BELOW = 2e-7  # at a smaller error the best polynomial rises to about 1.85/a, and beyond


class Reciprocal(NamedTuple):
    terms: int  # n
    mixture: tuple[tuple[float, float], ...]  # the weight and the a of each polynomial

    @property
    def degree(self) -> int:
        return 2 * self.terms - 1

    @property
    def error(self) -> float:
        return sum(abs(w) * (1 + a) / a * _ratio(a) ** self.terms for w, a in self.mixture)

    def coefficients(self) -> NDArray[Any]:
        x = nodes(2 * self.terms)
        series = coefficients_of(sum(w * _best(x, a, self.terms) for w, a in self.mixture))
        series[::2] = 0
        return series


def reciprocal(least: float, tolerance: float) -> Reciprocal:
    """Within `tolerance` of 1/x from `least` to 1. Its degree is known before any work is done."""
    a = min(least, 1 - 1e-12)
    mixture: tuple[tuple[float, float], ...] = ((1.0, a),)
    if tolerance * a < _FLATTEN_BELOW and a < 0.9:
        weight = -math.log(tolerance * a)
        mixture = ((1 + weight, a), (-weight, a * (1 - 1 / weight)))
    at_no_terms = Reciprocal(0, mixture).error
    terms = math.log(at_no_terms / tolerance) / (2 * math.atanh(mixture[-1][1]))
    return Reciprocal(max(math.ceil(terms), 1), mixture)


def _ratio(a: float) -> float:
    return (1 - a) / (1 + a)


def _best(x: NDArray[Any], a: float, terms: int) -> NDArray[Any]:
    points = np.append(x, 0.0)
    angle = np.arcsin(np.sqrt((points**2 - a**2) / (1 - a**2) + 0j))
    wave = (np.cos(2 * terms * angle) - _ratio(a) * np.cos(2 * (terms - 1) * angle)).real
    return np.asarray((1 - wave[:-1] / wave[-1]) / x)
