"""Bases for the functions of one axis: a cosine series, or a table.

One series serves all the fibres of the axis. As in `fitting.series`, its period is longer than the
axis, and it is chosen for a small sum of coefficients.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from qaa_cli.fitting.lowrank.mesh import MOST_NODES, Mesh
from qaa_cli.fitting.series import RIDGES, SeriesLayout
from qaa_cli.fitting.splines.spline import Mirror
from qaa_cli.functions.grid import Grid, merged
from qaa_cli.functions.lattice import Indices
from qaa_cli.tensors.mps import Array

_TERMS = (1, 2, 4, 8, 16, 32, 64)
_PERIODS = (1.0, 1.06, 1.14, 1.25, 1.4, 1.6, 2.0, 2.5, 3.2, 4.0, 6.0, 12.0)  # times the axis
_DROPPING_SHARE = 0.15  # of the tolerance, for the low bits that a series does not read
# A longer series has a smaller Σ|c|. These many are offered, or fewer once Σ|c| is within this
# factor of the least possible, since twice the terms would then cost more than they gain.
_MOST_FITS, _GOOD_NORM = 3, 1.3
_NORM = attrgetter("norm")


@dataclass(frozen=True)
class Waves:
    """The cosines and then the sines of step·(k + offset)·t. A mirror leaves only one kind."""

    layout: SeriesLayout
    mirror: Mirror | None
    step: float = 0.0
    offset: float = 0.0

    @property
    def centre(self) -> float:
        """Where t is 0, from the middle of the range of the bits that are read."""
        return 0.5 / 2**self.layout.dropped if self.mirror and self.mirror.on_point else 0.0

    @property
    def size(self) -> int:
        return self.layout.terms * (1 if self.mirror else 2)

    @property
    def index_bits(self) -> int:
        return self.layout.terms.bit_length() - 1

    def __call__(self, indices: Indices) -> Array:
        frequencies = self.step * (np.arange(self.layout.terms) + self.offset)
        angles = np.outer(self.layout.t(indices) - self.centre, frequencies)
        if not self.mirror:
            return np.hstack([np.cos(angles), np.sin(angles)])
        return np.cos(angles) if self.mirror.sign > 0 else np.sin(angles)


@dataclass(frozen=True)
class Columns:
    """Functions that are given at every index, each with a peak of 1."""

    table: Array

    @property
    def size(self) -> int:
        return int(self.table.shape[1])

    @property
    def index_bits(self) -> int:
        return (self.size - 1).bit_length()

    def __call__(self, indices: Indices) -> Array:
        return self.table[indices]


@dataclass(frozen=True)
class AxisFit:
    """The functions of one axis, as a column of coefficients in `basis` for each."""

    basis: Waves | Columns
    factor: Array

    def __call__(self, indices: Indices) -> Array:
        return self.basis(indices) @ self.factor


class _Solved(NamedTuple):
    norm: float  # Σ|c|, infinite if there is no fit
    waves: Waves
    solver: Array  # takes a function's values to its coefficients


def good_fits(
    mesh: Mesh,
    axis: int,
    fibres: Array,
    factor: Array,
    *,
    sizes: Array,
    tolerance: float,
    is_affordable: Callable[[Waves | Columns], bool],
) -> list[AxisFit]:
    """The columns of `factor`, in a few bases that hold `fibres` within `tolerance`.

    `sizes` says how much each column's coefficients count towards the scale.
    """
    bits, heights = mesh.bits[axis], np.abs(factor).max(axis=0)
    table = AxisFit(Columns(factor / heights), np.diag(heights))
    slope = (np.abs(np.diff(fibres, axis=0)).max(axis=1) / np.diff(mesh.nodes[axis])).max()
    run = 1 + 2 * _DROPPING_SHARE * tolerance / slope if slope else math.inf
    dropped, mirror = int(min(math.log2(run), bits)), mesh.mirror(axis, tolerance)
    rows = merged(Grid.spread(0, len(fibres), min(len(fibres), MOST_NODES)))
    at, fibres, sized = mesh.nodes[axis][rows], fibres[rows] / tolerance, factor[rows] * sizes
    found: list[_Solved] = []
    for terms in _TERMS:
        layout = SeriesLayout(bits, (), dropped, terms, equal=True)
        waves = Waves(layout, mirror)
        if not is_affordable(waves) or 1.5 * waves.size > len(rows):
            break
        steps = math.tau / 2**layout.phase_bits / np.array(_PERIODS)
        tried = (Waves(layout, mirror, step, offset) for step in steps for offset in (0.0, 0.5))
        screened = sorted((_solved(each, at, fibres, sized, rounds=1) for each in tried), key=_NORM)
        if screened[0].norm < math.inf:
            finished = (_solved(each.waves, at, fibres, sized, rounds=6) for each in screened[:3])
            found.append(min(finished, key=_NORM))
            least_norm = np.linalg.norm(sized, axis=1).max()
            if len(found) == _MOST_FITS or found[-1].norm < _GOOD_NORM * least_norm:
                break
    fits = [AxisFit(each.waves, each.solver @ factor[rows]) for each in found]
    return [*fits, table] if mesh.is_whole(axis) and is_affordable(table.basis) else fits


def _solved(waves: Waves, at: Indices, fibres: Array, sized: Array, *, rounds: int) -> _Solved:
    """A fit that holds each of `fibres` within 1, and has small coefficients for `sized`.

    Each round is the strongest ridge regression that fits, with terms weighted by their last size.
    """
    basis = waves(at)
    weights, best = np.ones(waves.size), _Solved(math.inf, waves, basis.T)
    for _ in range(rounds):
        u, singular, vt = np.linalg.svd(basis * weights, full_matrices=False)
        is_close = partial(_is_close, u * singular, u.T @ fibres, fibres)
        gains = singular / (singular**2 + RIDGES[:, None] * singular[0] ** 2 + 1e-300)
        if not is_close(gains[-1]):
            break
        gain = gains[bisect_left(gains, True, hi=len(gains) - 1, key=is_close)]
        solver = (weights[:, None] * vt.T * gain) @ u.T
        # A frequency's cosine and sine share one term of the circuit.
        by_kind = (solver @ sized).reshape(-1, waves.layout.terms, sized.shape[1])
        sizes = np.linalg.norm(by_kind, axis=(0, 2))
        best = min(best, _Solved(float(sizes.sum()), waves, solver), key=_NORM)
        weights = np.resize(np.sqrt(sizes / (sizes.max() or 1.0) + 1e-9), waves.size)
    return best


def _is_close(left: Array, right: Array, fibres: Array, gain: Array) -> bool:
    return bool(np.abs((left * gain) @ right - fibres).max() <= 1)
