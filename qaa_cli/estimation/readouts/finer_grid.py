"""How far a value moves when its functions are sampled more finely, worked out classically.

A plain sum over more points is rescaled to as many points as the state has, as a Riemann sum is.
A wave that fits the grid twice as fine also fits the state's own, and the two then agree on a wrong
value. So a third grid is tried too, whose odd number of points has no such relation to them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from qaa_cli.errors import QaaError, respell, warn
from qaa_cli.estimation.plan import Estimate
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.readouts.quantile import quantile_row
from qaa_cli.functions.base import Function
from qaa_cli.problems.base import Array, Problem, State
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.polyeval import OnDomain

_MOST_POINTS = 2**20  # of a finer grid, which then takes a few tenths of a second
_ODD_FACTOR = (3 + math.sqrt(5)) / 2  # the square of the golden ratio, far from every fraction

Value = Callable[["_Mesh"], float]


class _Mesh:
    """The state's domains, with about `factor` times the points on each axis."""

    def __init__(self, domains: Sequence[Domain], factor: float) -> None:
        sizes = [round(2**domain.n * factor) for domain in domains]
        if factor % 1:
            sizes = [size | 1 for size in sizes]
        self.gain = math.prod(sizes) / 2 ** sum(domain.n for domain in domains)
        if math.prod(sizes) > _MOST_POINTS:
            raise QaaError(f"it has over {_MOST_POINTS:,} points")
        self.axes = [_points(domain, size) for domain, size in zip(domains, sizes, strict=True)]

    def of(self, function: Function) -> Array:
        first, last = function.span or (-math.inf, math.inf)
        if not function.has_bounds or not first <= self.axes[0][0] <= self.axes[0][-1] <= last:
            raise QaaError("the function is not known at all of its points")
        values = function(*(x.ravel() for x in np.meshgrid(*self.axes, indexing="ij")))
        if not (abs(values) < 1e100).all():
            raise QaaError("the function is not finite at all of its points")
        return values

    def amplitudes(self, problem: Problem) -> Array:
        values = self.of(_on_domain(problem).sampled.function)
        if isinstance(problem, Density):
            return np.asarray(values / (np.linalg.norm(values) or 1))
        return values / math.sqrt(self.gain) if isinstance(problem, State) else values


def _points(domain: Domain, size: int) -> Array:
    if domain.grid == "closed":
        return np.linspace(*domain.ends, size)
    steps = np.arange(size) + (0.5 if domain.grid == "midpoint" else 0)
    return domain.lower + (domain.upper - domain.lower) * (steps / size)


def _roots(problem: Problem) -> Problem:
    return problem.roots if isinstance(problem, Density) else problem


def _on_domain(problem: Problem) -> OnDomain:
    found = _roots(problem)
    assert isinstance(found, OnDomain)
    return found


def _domains(*problems: Problem) -> tuple[Domain, ...] | None:
    """The grid, if all the targets are functions on the same one."""
    grids = {p.sampled.axes if isinstance(p, OnDomain) else None for p in map(_roots, problems)}
    return grids.pop() if len(grids) == 1 else None


def with_shift(found: Estimate, quantity: Quantity) -> Estimate:
    """The estimate with its `grid_shift`, if the quantity is a sum over a function's grid."""
    given = quantity.blocks[:1] if quantity.question else quantity.blocks
    psi, *others = problems = [block.problem for block in given]
    domains = _domains(*problems)
    if domains is None or quantity.name == "entry":
        return found

    def total(mesh: _Mesh) -> complex:
        amplitudes = mesh.amplitudes(psi)
        if quantity.name == "length":
            return float(np.linalg.norm(amplitudes))
        if quantity.name == "mean":
            return complex(amplitudes.mean()) * math.sqrt(mesh.gain)
        other = mesh.of(quantity.function) if quantity.function else mesh.amplitudes(others[0])
        left = other if quantity.name == "overlap" else other.conj() * amplitudes
        return complex(np.vdot(left, amplitudes))

    def value(mesh: _Mesh) -> float:
        return abs(total(mesh)) if quantity.is_magnitude else total(mesh).real

    return _judged(found, domains, value, found.precision)


def with_quantile_shift(found: Estimate, psi: Problem, share: float) -> Estimate:
    if (domains := _domains(psi)) is None:
        return found

    def value(mesh: _Mesh) -> float:
        weights = (abs(mesh.amplitudes(psi)) ** 2).reshape(len(mesh.axes[0]), -1).sum(axis=1)
        return float(mesh.axes[0][quantile_row(weights, share)])

    # A quantile is a grid point, so it may move to a new point beside it on any grid.
    spacing = (domains[0].upper - domains[0].lower) / (2 ** domains[0].n - 1)
    return _judged(found, domains, value, found.precision + spacing)


def _judged(found: Estimate, domains: Sequence[Domain], value: Value, allowed: float) -> Estimate:
    try:
        finer = value(_Mesh(domains, 2))
        own = value(_Mesh(domains, 1))
    except QaaError as reason:
        note = f"the value on a grid twice as fine is not worked out, as {reason}"
        return replace(found, notes=[*found.notes, note])
    try:
        odd = value(_Mesh(domains, _ODD_FACTOR))
    except QaaError:
        odd = finer
    shift, warning = finer - own, None
    if abs(shift) > allowed:
        warning = f"on a grid twice as fine the value moves by {shift:+.2g}"
    # An error that falls with the spacing moves at most 1.24 times as far on the third grid.
    if abs(odd - own) > max(allowed, 2 * abs(shift)):
        warning = f"on a grid {_ODD_FACTOR:.1f} times as fine the value moves by {odd - own:+.2g}"
    if warning:
        warning += ", which is more than the interval; it is a sum over too few points, so raise -n"
        warn(warning)
    return replace(found, grid_shift=shift, grid_warning=warning and respell(warning))
