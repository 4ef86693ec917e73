"""A rough envelope of a spline, from which its state can start in place of equal amplitudes.

The envelope is flat on each of a few steps, and 0 between them. A step is an aligned run of 2^k
points, and has a probability of 2^-d, so fair coins choose it exactly. The spline is cut at the
steps, and each entry is divided by its step's height. That changes no value, so nothing is fitted
again. Starting rejection sampling from such a bound is known (Lemieux et al., arXiv:2405.11436).
The steps of coin tosses, and the search for them, are ours.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from qaa_cli.fitting.splines.spline import Floats, Numbers, Piece, Spline, SplineLayout
from qaa_cli.functions.grid import Grid, Indices, merged

_ENTRIES_A_STEP = 2.5  # A step's coin and flag cost about as much as this many entries.
# What an entry is worth, as shares of the state's squared length. More would find few more steps.
_WORTHS = tuple(2.0**-k for k in range(-1, 12))


class EnvelopeStep(NamedTuple):
    """The 2^bits positions from `start`, which are chosen when fair coins fall as in `path`."""

    start: int
    bits: int
    path: tuple[int, ...] = ()

    @property
    def stop(self) -> int:
        return self.start + (1 << self.bits)


@dataclass(frozen=True)
class EnvelopedSpline(Spline):
    """Its value is that of `entries` times `heights`, and 0 where the layout has no piece."""

    steps: tuple[EnvelopeStep, ...] = ()
    heights: Floats = field(default_factory=lambda: np.ones(1))  # the amplitude, for each entry

    @property
    def scale(self) -> float:
        """Its circuit spends qubits to keep more of a complex entry."""
        return (math.sqrt(0.5) if np.iscomplexobj(self.entries) else 1.0) / self.bound

    def __call__(self, indices: Indices) -> Numbers:
        at = self.layout.positions(indices)
        ends = [end for step in self.steps for end in (step.start, step.stop)]
        inside = np.searchsorted(ends, at, "right") % 2 == 1
        values = np.zeros(len(indices), self.entries.dtype)
        values[inside] = Spline(self.layout, self.entries * self.heights, 1.0)(indices[inside])
        return values


class Support:
    """The runs of positions outside which a function is at most `floor` in size."""

    def __init__(self, grid: Grid, floor: float, layout: SplineLayout) -> None:
        positions = layout.positions(grid.points)
        every = merged(positions, [-1, layout.pieces[-1].stop])
        places = np.searchsorted(every, merged(positions[np.abs(grid.values) > floor]))
        # On a sampled grid, a large value speaks for all the points up to the next samples.
        self._firsts, self._lasts = every[places - 1] + 1, every[places + 1] - 1

    def within(self, start: int, bits: int) -> EnvelopeStep | None:
        """The shortest step that holds the support's part of this one."""
        last = start + 2**bits - 1
        low, high = np.searchsorted(self._lasts, start), np.searchsorted(self._firsts, last + 1)
        if low >= high:
            return None
        first, last = max(int(self._firsts[low]), start), min(int(self._lasts[high - 1]), last)
        bits = (first ^ last).bit_length()
        return EnvelopeStep(first >> bits << bits, bits)


class _Cut(NamedTuple):
    """A spline's part on one step."""

    step: EnvelopeStep
    pieces: list[Piece]
    entries: Numbers
    mass: float  # the squared length of a flat bound on it


def envelopes(spline: Spline, support: Support, norm: float) -> Iterator[EnvelopedSpline]:
    """The unrounded spline under each envelope that may be the best, from few steps to many.

    The steps minimise their mass plus the worth of their entries, for one worth after another.
    """
    layout = spline.layout
    # A long table shares its ANDs among several cascades, so its entries are cheaper.
    an_entry = min(math.sqrt(spline.links / max(int(np.count_nonzero(spline.entries)), 1)), 1.0)

    @cache
    def cut(start: int, bits: int) -> _Cut | None:
        step = support.within(start, bits)
        return _cut(spline, step) if step else None

    def best(start: int, bits: int, worth: float, unit: float) -> tuple[float, list[_Cut]]:
        whole = cut(start, bits)
        if not whole or not whole.mass:
            return 0.0, []
        mass = unit * 2 ** math.ceil(math.log2(whole.mass / unit))
        price = mass + worth * (an_entry * len(whole.entries) + _ENTRIES_A_STEP)
        least_for_two = 2 * worth * (an_entry * (layout.reach + 1) + _ENTRIES_A_STEP)
        start, bits, _ = whole.step
        if not bits or price <= least_for_two:
            return price, [whole]
        low, high = (best(at, bits - 1, worth, unit) for at in (start, start + 2 ** (bits - 1)))
        return (
            (low[0] + high[0], low[1] + high[1]) if low[0] + high[0] < price else (price, [whole])
        )

    seen: set[tuple[EnvelopeStep, ...]] = set()
    for worth in _WORTHS:
        for third in range(3):  # Probabilities are powers of two, in a unit that is not yet known.
            _, cuts = best(0, layout.bits - bool(layout.mirror), worth * norm**2, 2 ** (third / 3))
            steps = tuple(each.step for each in cuts)
            if cuts and steps not in seen and (divided := _divided(layout, cuts)):
                yield divided
            seen.add(steps)


def _cut(spline: Spline, step: EnvelopeStep) -> _Cut:
    layout, pieces, parts = spline.layout, [], []
    origins = np.cumsum([0, *layout.sizes])
    for piece, origin in zip(layout.pieces, origins, strict=False):
        part = piece._replace(start=max(piece.start, step.start), stop=min(piece.stop, step.stop))
        if part.start < part.stop:
            first = origin + (layout.cells(part).start - layout.cells(piece).start) * layout.stride
            pieces.append(part)
            parts.append(spline.entries[first : first + layout.size(part)])
    entries = np.concatenate(parts)
    mass = math.ldexp(np.abs(entries.view(float)).max() ** 2, step.bits + bool(layout.mirror))
    return _Cut(step, pieces, entries, mass)


def _divided(whole: SplineLayout, cuts: Sequence[_Cut]) -> EnvelopedSpline | None:
    layout = replace(whole, pieces=tuple(piece for each in cuts for piece in each.pieces))
    if layout.negates != whole.negates:  # The entries were fitted for the other way to mirror.
        return None
    paths = _paths([each.mass for each in cuts])
    steps = tuple(each.step._replace(path=path) for each, path in zip(cuts, paths, strict=True))
    halvings = np.array([len(step.path) + step.bits + bool(layout.mirror) for step in steps])
    heights = np.repeat(2.0 ** (-halvings / 2), [len(each.entries) for each in cuts])
    entries = np.concatenate([each.entries for each in cuts]) / heights
    bound = float(np.abs(entries.view(float)).max())
    return EnvelopedSpline(layout, entries, bound, steps=steps, heights=heights)


def _paths(masses: Sequence[float]) -> list[tuple[int, ...]]:
    """The prefix code with the least largest mass·2^length (Golumbic, IEEE Trans. C-25, 1164)."""
    paths: list[tuple[int, ...]] = [()] * len(masses)
    trees = sorted((mass, [leaf]) for leaf, mass in enumerate(masses))
    while len(trees) > 1:
        (_, lighter), (mass, heavier) = heapq.heappop(trees), heapq.heappop(trees)
        for side, leaves in enumerate(sorted((lighter, heavier), key=len)):
            for leaf in leaves:
                paths[leaf] = (side, *paths[leaf])
        heapq.heappush(trees, (2 * mass, lighter + heavier))
    return paths
