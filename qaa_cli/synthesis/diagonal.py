"""Approximating Rz, which takes about 3·log₂(1/ε) T gates (Ross and Selinger, arXiv:1403.2975)."""

from __future__ import annotations

import cmath
import math
from functools import lru_cache

from qaa_cli.synthesis.words import ROUNDING, Approximation, Euler, Word, matrix_of

_COARSEST = 0.25  # the most error to ask Qiskit for; a coarser word would be hardly shorter


@lru_cache(maxsize=4096)
def approximate_rz(angle: float, error: float) -> Approximation:
    """A short word that is Rz(angle) up to a phase, for an angle from 0 to π/4."""
    for word in ((), ("t",)):
        if (found := _measured(word, angle)).error <= error:
            return found
    from qiskit.synthesis import gridsynth_rz

    # Qiskit's words err by at most about half of what they are allowed.
    allowed = min(2 * error, _COARSEST)
    while True:
        found = _measured(tuple(step.name for step in gridsynth_rz(angle, allowed).data), angle)
        if found.error <= error + ROUNDING:
            return found
        allowed /= 2


def _measured(word: Word, angle: float) -> Approximation:
    """The word's real error, once it has the best global phase."""
    (a, b), (c, d) = matrix_of(word).tolist()
    a, d = a * cmath.exp(0.5j * angle), d * cmath.exp(-0.5j * angle)
    turn = math.atan2(math.hypot(abs(a - d), abs(b) + abs(c)), abs(a + d))
    return Approximation(word, turn + ROUNDING, Euler(cmath.phase(a + d), angle, 0.0, 0.0))
