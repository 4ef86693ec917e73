"""Splines of several variables: each axis tosses its own coins, and all share one table.

An entry's weight is the product of its weights on the axes, so the weights stay positive and add up
to 1. The number of entries depends on the function and the tolerance, and not on the grid.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, product
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.fitting.lowrank.mesh import Mesh
from qaa_cli.fitting.lowrank.tucker import MOST_RANK, Tucker, along
from qaa_cli.fitting.splines.pieces import FitPoints, long_coins
from qaa_cli.fitting.splines.precision import MOST_LINKS, shortened, with_likely_coins
from qaa_cli.fitting.splines.spline import Floats, Piece, Spline, SplineLayout, Weights
from qaa_cli.functions.lattice import Indices
from qaa_cli.tensors.mps import Array

# The cost of the circuit for these axes with this many links, before it is divided by the scale.
WeighAxes = Callable[[tuple[SplineLayout, ...], int], float]

_MOST_DEGREE = 6
_MOST_ENTRIES = 136  # of one axis; longer ones are slow to fit, and a list then does about as well
_MOST_COMBINATIONS, _MOST_FITS = (
    300,
    24,
)  # that are priced, and fitted; more seldom change the winner
_GUESS_SLACK = 1.4  # A guess at the price may be this many times too high.
_DAMPINGS = (256, 32, 4)  # times the least
_FIT_SHARE = 0.8  # of the tolerance, over all axes. The rest is for short coins and entries.
_COIN_SHARES = (1.6, 1.2, 0.9, 0.6)  # The errors of the axes seldom peak together.
_NODES_AN_ENTRY = 2.5  # With fewer, a fit could go wrong between the nodes.


@dataclass(frozen=True)
class ProductSpline(Spline):
    """`layout` is that of x, which changes fastest in the entries."""

    others: tuple[SplineLayout, ...] = ()

    @property
    def layouts(self) -> tuple[SplineLayout, ...]:
        return self.layout, *self.others

    @property
    def model(self) -> Tucker:
        core = self.entries.reshape([each.sizes[0] for each in self.layouts], order="F")
        return Tucker(core, [partial(_basis, each) for each in self.layouts])


def _matrix(basis: Weights, size: int) -> Floats:
    """The weights, with a row for each point and a column for each entry."""
    out = np.zeros((len(basis.first), size))
    for k, row in enumerate(basis.weights):
        out[np.arange(len(out)), basis.first + k] = row
    return out


def _basis(layout: SplineLayout, indices: Indices) -> Floats:
    return _matrix(layout.weights(indices), layout.sizes[0])


class _Fibres(FitPoints):
    """The values have a column for each fibre, and so have the entries of a fit."""

    def solver(self, layout: SplineLayout) -> Floats:
        """The matrix that does to a fibre what `least_squares` does."""
        basis = _basis(layout, self.indices)
        means = (basis / np.maximum(np.abs(basis).sum(axis=0), 1e-300)).T
        damped = np.vstack([basis, self.damping * np.eye(len(means))])
        inverse = np.linalg.pinv(damped)
        return np.asarray(
            inverse[:, : len(basis)] + self.damping * inverse[:, len(basis) :] @ means
        )

    def fit(self, layout: SplineLayout) -> tuple[Spline, Weights]:
        entries = self.solver(layout) @ self.values
        return Spline(layout, entries, _bound(entries)), layout.weights(self.indices)

    def errors(self, spline: Spline, basis: Weights) -> Floats:
        return np.asarray(
            np.abs(_matrix(basis, len(spline.entries)) @ spline.entries - self.values)
        )


def _bound(entries: Array) -> float:
    return float(max(np.abs(entries.real).max(), np.abs(entries.imag).max())) or 1.0


class _Option(NamedTuple):
    sample: _Fibres
    layout: SplineLayout  # with long coins
    growth: float  # of the fibres' largest entry over their largest value


def cheapest_product_spline(
    mesh: Mesh, tolerance: float, *, peak: float, weigh: WeighAxes, ceiling: float
) -> ProductSpline | None:
    """The spline of least cost over scale that was found, if one may be under `ceiling`."""
    count, links = len(mesh.bits), math.ceil(math.log2(peak / tolerance))
    ranks = [mesh.least_rank(axis, tolerance) for axis in range(count)]
    if max(ranks) > MOST_RANK or math.prod(ranks) > limits.SPLINE_ENTRIES:
        return None
    options = []
    for axis, fibres in enumerate(mesh.fibres(tolerance)):
        sample = _Fibres(mesh.nodes[axis], fibres, damping=tolerance / peak)
        options.append(list(_options(mesh, axis, sample, _FIT_SHARE * tolerance / count, links)))
        if not options[-1]:
            return None
    picks = _best_picks(mesh, options, tolerance, partial(_likely_cost, weigh, links), ceiling)
    if picks is None:
        return None

    def finished(share: float) -> Iterator[ProductSpline]:
        """The spline with coins as short as this share allows, at a few lengths of entry."""
        short = list(picks)

        def weigh_one(axis: int, own: SplineLayout, links: int) -> float:
            layouts = [with_likely_coins(each.layout, links) for each in picks]
            return weigh((*layouts[:axis], own, *layouts[axis + 1 :]), links)

        for axis, (sample, layout, _) in enumerate(picks):
            if cut := shortened(
                sample, layout, share * tolerance / count, partial(weigh_one, axis)
            ):
                short[axis] = picks[axis]._replace(layout=cut.layout)
        exact = _fitted(mesh, short)

        def is_enough(links: int) -> bool:
            return mesh.lattice_error(exact.rounded(links).model) * mesh.margin <= tolerance

        if is_enough(MOST_LINKS):
            fewest = bisect_left(range(MOST_LINKS), True, lo=1, key=is_enough)
            yield from map(exact.rounded, (fewest, fewest + 2))

    def price(spline: ProductSpline) -> float:
        return (weigh(spline.layouts, spline.links) + 1) / spline.scale

    for spline in sorted(chain(*map(finished, _COIN_SHARES)), key=price):
        if (error := mesh.error(spline.model)) <= tolerance:
            return replace(spline, error=error)
        if error > 4 * tolerance:  # The lattice has missed a narrow feature.
            break
    return None


def _likely_cost(weigh: WeighAxes, links: int, picks: Sequence[_Option]) -> float:
    if math.prod(each.layout.sizes[0] for each in picks) > limits.SPLINE_ENTRIES:
        return math.inf
    return weigh(tuple(with_likely_coins(each.layout, links) for each in picks), links) + 1


def _best_picks(
    mesh: Mesh,
    options: list[list[_Option]],
    tolerance: float,
    cost: Callable[[Sequence[_Option]], float],
    ceiling: float,
) -> Sequence[_Option] | None:
    """An option for each axis. Only a fit of the whole shows how large the corners' entries get."""
    shortest = [
        sorted(own, key=lambda each: each.layout.sizes[0] * each.growth**2) for own in options
    ]
    few = round(_MOST_COMBINATIONS ** (1 / len(options)))
    every = product(*(own[:few] for own in shortest))
    guesses = [(cost(picks) * math.prod(each.growth for each in picks), picks) for picks in every]
    peak, best, least = _bound(mesh.values), None, _GUESS_SLACK * ceiling
    for guess, picks in sorted(guesses, key=itemgetter(0))[:_MOST_FITS]:
        if guess * peak >= least:
            break
        spline, price = _fitted(mesh, picks), cost(picks)
        if (
            price * spline.bound < least
            and mesh.lattice_error(spline.model) <= _FIT_SHARE * tolerance
        ):
            best, least = picks, price * spline.bound
    return best


def _fitted(mesh: Mesh, picks: Sequence[_Option]) -> ProductSpline:
    solvers = (each.sample.solver(each.layout) for each in picks)
    entries = along(mesh.values, solvers).flatten(order="F")
    first, *others = (each.layout for each in picks)
    return ProductSpline(first, entries, _bound(entries), others=tuple(others))


def _options(
    mesh: Mesh, axis: int, sample: _Fibres, tolerance: float, precision: int
) -> Iterator[_Option]:
    """For each degree, the largest cells that fit; and half of those, for their smaller entries."""
    mirror, bits = mesh.mirror(axis, tolerance), mesh.bits[axis]
    span, nodes = bits - bool(mirror), len(sample.indices)
    most_entries = min(nodes / (1 if mesh.is_whole(axis) else _NODES_AN_ENTRY), _MOST_ENTRIES)
    for degree in range(_MOST_DEGREE + 1):
        found = 0
        for cell_bits in range(span, 0 if degree else -1, -1):
            coins = long_coins(range(1, degree + 1), cell_bits, precision)
            layout = SplineLayout(bits, (Piece(0, 2**span, cell_bits),), coins, mirror=mirror)
            if layout.sizes[0] > most_entries or found == 2:
                break
            if (error := sample.error(*sample.fit(layout))) <= tolerance:
                found += 1
                # Outer entries have little weight, so they grow unless they are damped hard.
                harder = (replace(sample, damping=sample.damping * k) for k in _DAMPINGS)
                free = max(1.1 * error, tolerance / 2)
                held = (each for each in harder if each.error(*each.fit(layout)) <= free)
                best = next(held, sample)
                yield _Option(best, layout, best.fit(layout)[0].bound / _bound(sample.values))
