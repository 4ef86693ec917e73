"""The sum of |f|² over a grid that is too large to visit, by adaptive quadrature.

The grid is cut into cells. A rule of 8 points on each axis gives the exact sum of a polynomial
over a cell. A cell is halved on every axis until its halves agree with it. The scheme
is ours.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.lattice import Indices, cell_names, lattice

_RULE_BITS = 3  # A cell of up to 2^3 points on an axis is summed point by point on that axis.
_FIRST_CELL_BITS = {1: 12, 2: 5, 3: 2, 4: 1, 5: 0}  # The grid starts as 2^bits cells an axis.
_ACCURACY = 1e-13  # A cell is finished when it is right to this share of the whole sum.
_MOST_VALUES = 2**24  # The halving stops before it takes more values of f than this.
_BATCH = 2**18
_DRAWS = 2**20  # for a sum over more axes than the rule can take


class Total(NamedTuple):
    """A sum, an estimate of its error, and the largest |f| that was seen, with its indices."""

    value: float
    error: float
    largest: float
    where: Indices


def sum_of_squares(function: Callable[..., Any], bits: Sequence[int], seeds: Indices) -> Total:
    """Σ|f|² over the indices below 2^bits[a] on each axis a, for at most 62 bits an axis.

    `function` takes one array of indices for each axis. The cells around each column of `seeds`
    are halved down to single points, so that a narrow peak there is not missed.
    """
    if len(bits) > 3 and 2 ** sum(bits) <= _MOST_VALUES:
        return _visited(function, bits)
    if len(bits) not in _FIRST_CELL_BITS:
        return _sampled(function, bits)
    sizes = np.maximum(np.array(bits) - _FIRST_CELL_BITS[len(bits)], 0)  # log2 of a cell's sides
    corners = lattice([np.arange(0, 1 << n, 1 << s) for n, s in zip(bits, sizes, strict=True)])
    summer = _CellSummer(function, np.zeros(len(bits), np.int64))
    sums = summer.sums(corners, sizes)
    around = lattice([[-1, 0, 1]] * len(bits))
    finished = error = 0.0
    changes = np.zeros(len(sums))
    while len(sums) and sizes.max() > _RULE_BITS:
        halved = np.where(sizes > _RULE_BITS, sizes - 1, sizes)
        starts = [np.arange(0, 1 << s, 1 << h) for s, h in zip(sizes, halved, strict=True)]
        offsets = lattice(starts)
        halves = _each_moved(corners, offsets)
        if summer.count + halves.shape[1] * 2 ** (_RULE_BITS * len(bits)) > _MOST_VALUES:
            # Each seed may be a peak or a dip that the rule has not yet met.
            tallest = float(abs(function(*seeds)).max(initial=summer.largest))
            error += float(changes.sum()) + seeds.shape[1] * tallest**2
            break
        parts = summer.sums(halves, halved)
        changes = abs(parts.reshape(len(sums), -1).sum(axis=1) - sums)
        changes = np.repeat(changes / offsets.shape[1], offsets.shape[1])
        # A peak on a cell's border spills over, so the cells next to a seed stay open as well.
        beside = _each_moved(seeds, (around << halved[:, None]) // 2)
        is_open = changes > _ACCURACY * (finished + parts.sum())
        is_open |= np.isin(cell_names(halves, halved), cell_names(beside, halved))
        finished += float(parts[~is_open].sum())
        error += float(changes[~is_open].sum())
        corners, sums, changes, sizes = halves[:, is_open], parts[is_open], changes[is_open], halved
    return Total(finished + float(sums.sum()), error, summer.largest, summer.where)


def _visited(function: Callable[..., Any], bits: Sequence[int]) -> Total:
    sizes = np.minimum(bits, _BATCH.bit_length() // len(bits) - 1)
    corners = lattice([np.arange(0, 1 << n, 1 << s) for n, s in zip(bits, sizes, strict=True)])
    summer = _CellSummer(function, np.zeros(len(bits), np.int64))
    return Total(float(summer.sums(corners, sizes).sum()), 0.0, summer.largest, summer.where)


def _sampled(function: Callable[..., Any], bits: Sequence[int]) -> Total:
    """An estimate from random points, with five standard deviations as its error."""
    points = np.random.default_rng(0).integers(1 << np.array(bits), size=(_DRAWS, len(bits))).T
    moduli, count = abs(function(*points)), 2.0 ** sum(bits)
    error = 5 * count * float(np.std(moduli**2)) / math.sqrt(_DRAWS)
    value = count * float(np.mean(moduli**2))
    return Total(value, error, float(moduli.max()), points[:, moduli.argmax()])


def _each_moved(points: Indices, offsets: Indices) -> Indices:
    """Each point plus each offset, with the offsets changing fastest."""
    return (points[:, :, None] + offsets[:, None, :]).reshape(len(points), -1)


class _CellSummer:
    """Applies the rule to cells, and keeps count of the values of f and of the largest one."""

    def __init__(self, function: Callable[..., Any], where: Indices) -> None:
        self.function = function
        self.count = 0
        self.largest = 0.0
        self.where = where

    def sums(self, corners: Indices, sizes: Indices) -> Floats:
        rules = [_rule(size) for size in sizes.tolist()]
        nodes = lattice([rule[0] for rule in rules])
        weights = lattice([rule[1] for rule in rules]).prod(axis=0)
        step = max(_BATCH // len(weights), 1)
        sums = []
        for start in range(0, corners.shape[1], step):
            points = _each_moved(corners[:, start : start + step], nodes)
            moduli = abs(self.function(*points))
            self.count += len(moduli)
            if moduli.max() > self.largest:
                self.largest, self.where = float(moduli.max()), points[:, moduli.argmax()]
            sums.append((moduli**2).reshape(-1, len(weights)) @ weights)
        return np.concatenate(sums)


@cache
def _rule(bits: int) -> tuple[Indices, Floats]:
    """Nodes and weights that sum a polynomial of degree 7 over 0…2^bits - 1 exactly."""
    size, count = 2**bits, 2**_RULE_BITS
    if size <= count:
        return np.arange(size), np.ones(size)
    # The nodes include both ends, so a jump anywhere in the cell is seen.
    shares = (1 - np.cos(math.pi * np.arange(count) / (count - 1))) / 2
    nodes = np.minimum(np.rint(shares * (size - 1)).astype(np.int64), size - 1)
    if bits <= 16:
        means = chebyshev.chebvander((2 * np.arange(size) + 1) / size - 1, count - 1).mean(axis=0)
    else:
        # The mean of a Chebyshev polynomial over many midpoints, by the Euler-Maclaurin formula.
        means = np.zeros(count)
        even = np.arange(0.0, count, 2)
        means[::2] = 1 / (1 - even**2) - even**2 / (6 * float(size) ** 2)
    basis = chebyshev.chebvander((2.0 * nodes + 1) / size - 1, count - 1)
    return nodes, size * np.linalg.solve(basis.T, means)
