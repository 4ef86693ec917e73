"""Turn the numbers in a result, which may be probabilities, into whole numbers of shots."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten, warn

MOST_SHOTS = 2**40
# Round probabilities, such as 0.5 and 0.25, say nothing about the number of shots.
_FEWEST_INFERRED_SHOTS = 50


def whole_counts(pairs: list[tuple[Any, Any]], shots: int | None) -> list[int]:
    """The shots of each (outcome, number) pair. Probabilities share out `shots`."""
    for key, number in pairs:
        is_number = isinstance(number, Real) and not isinstance(number, bool)
        if not (is_number and 0 <= number < MOST_SHOTS):
            raise _no_count(key, number)
    numbers = [number for _, number in pairs]
    total = sum(numbers)
    # A lone 1.0 is a share: every shot gave that outcome. So is a lone 1, out of several shots.
    is_share = total == 1 and (shots or not all(isinstance(n, Integral) for n in numbers))
    fractional = [(key, number) for key, number in pairs if number != int(number)]
    if not fractional and not is_share:
        return [int(number) for number in numbers]
    if abs(total - 1) > 1e-3:
        raise _no_count(*fractional[0])
    shares = [float(number) for number in numbers]
    # Rounding a running total gives the many rare outcomes their due between them.
    running = np.round(np.cumsum(shares) * (shots or _inferred_shots(shares)) / sum(shares))
    return [int(count) for count in np.diff(running, prepend=0)]


def _no_count(key: object, number: object) -> QaaError:
    return QaaError(
        f"the count for {shorten(key)} is {shorten(number)}; it must be a whole number of "
        "shots, and not a probability unless the probabilities add up to 1"
    )


def _inferred_shots(shares: list[float]) -> int:
    """The fewest shots that give exactly these shares."""
    shots = 1
    for share in set(shares):
        fraction = Fraction(share).limit_denominator(limits.SHOTS // 10)
        shots = math.lcm(shots, fraction.denominator)
        if abs(fraction - share) > 1e-15 or shots > limits.SHOTS // 10:
            shots = 0
            break
    if shots < _FEWEST_INFERRED_SHOTS:
        raise QaaError(
            "the counts are probabilities, and the test needs whole numbers of shots; "
            "give --shots with the number that were run"
        )
    warn(
        f"the counts are probabilities, and are read as {shots:,} shots, the fewest that give "
        "them; give --shots if that is not the number that were run"
    )
    return shots
