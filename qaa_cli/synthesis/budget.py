"""Sharing an error among rotations so that they take few T gates. The greedy search is ours."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Callable

from qaa_cli import progress
from qaa_cli.synthesis.words import ROUNDING, Approximation, t_gates

# Multiples of an equal share at which each angle is tried. Few angles get more tries.
_TRIES = (1.0, 2.0, 0.5, 1.4, 4.0, 0.7, 2.8, 0.25)
_MOST_TRIES = 240  # for all angles together; more would save a few T gates, and take longer
_COARSEST = 0.1  # the most error for one rotation, past which a word is hardly shorter


def share_error(
    angles: Counter[float], error: float, approximate: Callable[[float, float], Approximation]
) -> dict[float, Approximation]:
    """An approximation of each angle, with errors that add up to at most `error`.

    An angle counts as often as it occurs. Real errors are counted, and not allowed ones.
    """
    chosen: dict[float, Approximation] = {}
    left, spare = angles.total(), error
    # A rotation that is smaller than its share is left out, and the others get what it saves.
    for angle in sorted(angles):
        if angle / 2 + ROUNDING > spare / left:
            break
        chosen[angle] = approximate(angle, angle / 2 + 2 * ROUNDING)
        left, spare = left - angles[angle], spare - angles[angle] * chosen[angle].error
    if not left:
        return chosen

    share = min(spare / left - 2 * ROUNDING, _COARSEST)
    rest = [angle for angle in sorted(angles) if angle not in chosen]
    tries = _TRIES[: max(_MOST_TRIES // len(rest), 1)]
    options = {}
    for done, angle in enumerate(rest):
        progress.report("Synthesising rotations", done, len(rest))
        options[angle] = [approximate(angle, share * factor) for factor in tries]
        chosen[angle] = min(options[angle], key=lambda option: option.error)
        spare -= angles[angle] * chosen[angle].error

    # Spend what is spare where it saves the most T gates for each unit of error.
    queue = [move for angle in rest for move in _moves(angle, chosen[angle], options[angle])]
    heapq.heapify(queue)
    while queue:
        _, angle, start, end = heapq.heappop(queue)
        added = angles[angle] * (end.error - start.error)
        if chosen[angle] is start and added <= spare:
            chosen[angle], spare = end, spare - added
            for move in _moves(angle, end, options[angle]):
                heapq.heappush(queue, move)
    return chosen


def _moves(
    angle: float, start: Approximation, options: list[Approximation]
) -> list[tuple[float, float, Approximation, Approximation]]:
    """The changes that save T gates, each led by the error that it adds for one gate saved."""
    savings = ((t_gates(start.word) - t_gates(end.word), end) for end in options)
    return [((end.error - start.error) / t, angle, start, end) for t, end in savings if t > 0]
