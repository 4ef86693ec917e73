"""Rounding a polynomial's coefficients to integers with few set bits. The scheme is ours."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.polynomial import polyval

from qaa_cli.expressions.parser import Floats
from qaa_cli.fitting.minimax import minimax


def round_sparse(
    t: Floats, y: Floats, coefficients: Floats, tolerance: float, bits: int
) -> list[int] | None:
    """Round from the top power down, refitting the lower ones to make up for it each time.

    Each set bit costs a CX in the lookup, so a coefficient takes the fewest that stay within its
    share of the spare error. Returns None when `bits` bits are too few.
    """
    words: list[int] = []
    error = float(np.abs(polyval(t, coefficients) - y).max())
    for power in reversed(range(len(coefficients))):
        allowed = error + max(tolerance - error, 0) / (power + 1)
        tried = []
        for word in _approximations(float(coefficients[power]), 2**bits - 1):
            rest = y - word * t**power
            # A refit is clipped to the range of a word, so the old coefficients may be better.
            options = [coefficients[:power]]
            if power and word != coefficients[power]:
                options.append(np.clip(minimax(t, rest, power - 1), 1 - 2**bits, 2**bits - 1))
            for lower in options:
                left = float(np.abs((polyval(t, lower) if power else 0) - rest).max())
                tried.append((left, word, lower, rest))
            if min(entry[0] for entry in tried) <= allowed:
                break
        error, word, coefficients, y = min(tried, key=lambda entry: entry[0])
        words.append(word)
    return words[::-1] if error <= tolerance else None


def _approximations(value: float, most: int) -> list[int]:
    """Integers ever closer to `value`, with ever more set bits."""
    size = min(round(abs(value)), most)
    cuts = [size >> shift << shift for shift in range(size.bit_length() + 1)]
    ups = [cut + (1 << shift) for shift, cut in enumerate(cuts) if cut + (1 << shift) <= most]
    nearest: dict[int, int] = {}
    for word in sorted({*cuts, *ups}, key=lambda word: (-abs(word - abs(value)), word)):
        nearest[word.bit_count()] = word
    return [word if value >= 0 else -word for _, word in sorted(nearest.items())]
