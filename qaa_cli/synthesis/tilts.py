"""Choosing which Ry gates to approximate only up to an Rz on either side.

That takes a third of the T gates, and the two Rz must then be made up for. They cost nothing on a
fresh qubit, before post-selection, or beside an Rz that is synthesised anyway. They also cancel
between a rotation and its inverse, if the qubit's value is only read in between. Choosing
among the variants for that is ours.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.synthesis.folding import Phase, Tilt
from qaa_cli.synthesis.words import Approximation, Euler, Word, inverted

_DIGITS = 15  # Angles that agree to this many places share one approximation.


class Variant(NamedTuple):
    """One word serves in four ways, which leave different Rz before and after it."""

    inverse: bool
    flipped: bool  # between two X gates

    def of(self, found: Approximation, sign: float) -> tuple[Word, Euler]:
        """The word in this variant, with a tilt of the given sign."""
        word, (phase, after, tilt, before) = found.word, found.euler
        direction = 1
        if self.inverse:
            word, phase, after, before, direction = inverted(word), -phase, -before, -after, -1
        if self.flipped:
            word, after, before, direction = ("x", *word, "x"), -after, -before, -direction
        if direction * sign < 0:
            word, direction = ("z", *word, "z"), -direction
        return word, Euler(phase, after, direction * tilt, before)

    def leftovers(self) -> tuple[tuple[str, int], tuple[str, int]]:
        """Which of the word's two Rz angles comes before and which after, with their signs."""
        sign = -1 if self.inverse != self.flipped else 1
        first, last = ("after", "before") if self.inverse else ("before", "after")
        return (first, sign), (last, sign)


_VARIANTS = [Variant(inverse, flipped) for flipped in (False, True) for inverse in (False, True)]


def key_of(angle: float) -> float:
    """The size of an angle, with only the digits that survive writing -θ as 2π - θ."""
    return round(math.tau - (math.tau - abs(angle)), _DIGITS)


def _cancelling(pending: Counter[tuple[float, str]], key: float, site_sign: int) -> Variant:
    """A variant whose first Rz cancels one that earlier tilts have left, if there is any."""
    for variant in _VARIANTS:
        (side, sign), _ = variant.leftovers()
        if pending[key, side] * sign * site_sign < 0:
            return variant
    return _VARIANTS[0]


def choose_variants(tilts: Sequence[Tilt]) -> list[Variant | None]:
    """For each tilt its variant, or None if approximating it in full is cheaper."""
    left: defaultdict[Phase, Counter[tuple[float, str]]] = defaultdict(Counter)
    users: defaultdict[Phase, list[int]] = defaultdict(list)
    variants: list[Variant | None] = []
    for index, tilt in enumerate(tilts):
        key, pending = key_of(tilt.angle), left[tilt.before.phase]
        variant = _cancelling(pending, key, tilt.before.sign)
        variants.append(variant)
        for site, (side, sign) in zip((tilt.before, tilt.after), variant.leftovers(), strict=True):
            if site.phase.fixed is None and site.phase.eighths is not None:
                left[site.phase][key, side] += sign * site.sign
                users[site.phase].append(index)

    # Tilts that share a phase gate must all get a variant, or all be approximated in full.
    seen: set[int] = set()
    for start in range(len(tilts)):
        if start in seen:
            continue
        seen.add(start)
        group = [start]
        phases: set[Phase] = set()
        for index in group:
            for phase in {tilts[index].before.phase, tilts[index].after.phase} - phases:
                phases.add(phase)
                group += [other for other in users[phase] if other not in seen]
                seen.update(users[phase])
        new_rotations = sum(any(left[phase].values()) for phase in phases)
        # In thirds of a full rotation: each tilt takes 1 as a variant, and 3 in full.
        if len(group) + 3 * new_rotations >= 3 * len(group):
            for index in group:
                variants[index] = None
    return variants
