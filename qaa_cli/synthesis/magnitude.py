"""Approximating Ry up to an Rz on either side, for a third of the T gates.

Only the sizes of the matrix entries must then be right, which takes about log₂(1/ε) T gates
(Kliuchnikov, Lauter, Minko, Paetznick and Petit, arXiv:2203.10064).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count

from qaa_cli.synthesis.ring import (
    INVERSE_UNIT,
    OMEGA,
    ONE,
    UNIT,
    ZOmega,
    real,
    root_twos,
    solve_norm_equation,
)
from qaa_cli.synthesis.words import (
    EIGHTHS,
    ROUNDING,
    Approximation,
    Word,
    euler_angles,
    inverted,
    matrix_of,
)

_ROOT_TWO = Fraction(math.isqrt(2 << 400), 1 << 200)


@lru_cache(maxsize=4096)
def approximate_tilt(angle: float, error: float) -> Approximation:
    """The shortest word found whose tilt is `angle`, from 0 to π, within the operator `error`."""
    # The smaller entry is the one that doubles give precisely.
    half = min(angle, math.pi - angle) / 2
    low, high = (Fraction(math.sin(max(half + side * error, 0))) ** 2 for side in (-1, 1))
    for twos in count():
        whole = ZOmega(2**twos)
        candidates = sorted(
            _grid_points(low * 2**twos, high * 2**twos, 2**twos),
            key=lambda square: -root_twos(square or whole),
        )
        for square in candidates:
            small = solve_norm_equation(square)
            large = None if small is None else solve_norm_equation(whole - square)
            if small is not None and large is not None:
                word = _word(large, small) if angle <= math.pi / 2 else _word(small, large)
                euler = euler_angles(matrix_of(word))
                return Approximation(word, abs(euler.tilt - angle) / 2 + ROUNDING, euler)
    raise AssertionError("an endless search has ended")


def _grid_points(low: Fraction, high: Fraction, most: int) -> Iterator[ZOmega]:
    """Each a + b√2 from `low` to `high` for which a - b√2 is from 0 to `most`."""
    # A power of the unit stretches the narrow interval and shrinks the wide one alike.
    powers = max(round(math.log(most / (high - low)) / (4 * math.asinh(1))), 0)
    stretch, back = ONE, ONE
    for _ in range(2 * powers):
        stretch, back = stretch * UNIT, back * INVERSE_UNIT
    factor = stretch.a + stretch.b * _ROOT_TWO
    low, high, top = low * factor, high * factor, most / factor
    for b in range(math.ceil((low - top) / 2 / _ROOT_TWO), math.floor(high / 2 / _ROOT_TWO) + 1):
        shift = b * _ROOT_TWO
        for a in range(
            math.ceil(max(low - shift, shift)), math.floor(min(high - shift, top + shift)) + 1
        ):
            yield real(a, b) * back


def _word(top: ZOmega, bottom: ZOmega) -> Word:
    """A word whose first column has entries of the same sizes as this one, once it is normalised.

    Some T^k and then H always make the column simpler (Kliuchnikov, Maslov and Mosca,
    arXiv:1206.5236). The word undoes those steps.
    """
    steps: list[Word] = []
    while top and bottom:
        turned = [bottom]
        for _ in range(3):
            turned.append(turned[-1] * OMEGA)
        k = max(range(4), key=lambda k: _simplicity(top + turned[k], top - turned[k]))
        top, bottom = top + turned[k], top - turned[k]
        steps.append((*(EIGHTHS[k] if steps else ()), "h"))  # The outermost T^k is only an Rz.
    word = inverted(tuple(name for step in steps for name in step))
    return word if top else ("x", *word)


def _simplicity(top: ZOmega, bottom: ZOmega) -> float:
    return root_twos(top.abs_squared()) if top and bottom else math.inf
