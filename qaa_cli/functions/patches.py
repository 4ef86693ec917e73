"""A copy of a Python callable that a file can hold: a Chebyshev series on each of some patches.

The grid is halved until a series fits each patch, as Chebfun does with splitting on (Pachón, Platte
and Trefethen, 2010).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.expressions.parser import Floats
from qaa_cli.expressions.removable import Box
from qaa_cli.functions.base import Function, to_json_numbers
from qaa_cli.functions.grid import Indices, merged
from qaa_cli.functions.lattice import lattice

# On each axis of a patch, by the number of variables. More terms make fewer, slower patches.
_TERMS = {1: 13, 2: 16, 3: 12, 4: 8, 5: 6, 6: 4, 7: 3, 8: 3}


class Cut(NamedTuple):
    """A split of a box in two. The lower part holds the points at or below `at` on this axis."""

    axis: int
    at: float


class Patch(NamedTuple):
    """Σ coefficients[j, k, …]·T_j(s)·T_k(t)…, where s, t, … run from -1 to 1 across `box`."""

    box: Box
    coefficients: Any

    def evaluate(self, points: Floats) -> Any:
        values = np.empty(points.shape[1], self.coefficients.dtype)
        for start in range(0, len(values), 2**13):  # Short runs keep the sums' memory small.
            run = slice(start, start + 2**13)
            bases = list(map(_basis, points[:, run], self.box, self.coefficients.shape))
            total = np.tensordot(bases[0], self.coefficients, 1)
            for basis in bases[1:]:
                total = np.einsum("pj,pj...->p...", basis, total)
            values[run] = total
        return values


def _basis(x: Floats, ends: tuple[float, float], terms: int) -> Floats:
    lower, upper = ends
    across = (2 * x - lower - upper) / (upper - lower or 1)
    return np.asarray(chebyshev.chebvander(across, terms - 1))


@dataclass(frozen=True, eq=False)
class Patches(Function):
    """A binary tree of cuts with patches as its leaves, listed in pre-order."""

    nodes: tuple[Cut | Patch, ...]

    def __post_init__(self) -> None:
        self._upper_parts  # noqa: B018 (It refuses a list that is not a tree.)
        axes = {cut.axis for cut in self.nodes if isinstance(cut, Cut)}
        counts = {len(patch.box) for patch in self._patches}
        if len(counts) > 1 or not axes <= set(range(self.variables)):
            raise QaaError("the patches of the function differ in their number of variables")

    @cached_property
    def _upper_parts(self) -> dict[int, int]:
        """For the position of each cut, that of its upper part. The lower part follows the cut."""
        upper_parts, open_cuts = {}, []
        for position, node in enumerate(self.nodes):
            if isinstance(node, Cut):
                open_cuts.append(position)
            elif open_cuts:
                upper_parts[open_cuts.pop()] = position + 1
            elif position == len(self.nodes) - 1:
                return upper_parts
            else:
                break
        raise QaaError("the patches of the function do not form a tree")

    @cached_property
    def _patches(self) -> list[Patch]:
        return [node for node in self.nodes if isinstance(node, Patch)]

    @property
    def variables(self) -> int:
        return len(self._patches[0].box)

    @cached_property
    def is_complex(self) -> bool:
        return any(np.iscomplexobj(patch.coefficients) for patch in self._patches)

    def __call__(self, *point: Floats) -> Any:
        points = np.array(point)
        values = np.empty(points.shape[1], complex if self.is_complex else float)
        pending = [(0, np.arange(len(values)))]
        while pending:
            position, chosen = pending.pop()
            node = self.nodes[position]
            if isinstance(node, Patch):
                with np.errstate(all="ignore"):
                    values[chosen] = node.evaluate(points[:, chosen])
            elif len(chosen):
                is_lower = points[node.axis, chosen] <= node.at
                pending.append((position + 1, chosen[is_lower]))
                pending.append((self._upper_parts[position], chosen[~is_lower]))
        return values

    @cached_property
    def knots(self) -> Floats:
        """The last corner of each patch. They crowd where the function changes fastest."""
        return np.array([[upper for _, upper in patch.box] for patch in self._patches]).T

    def describe(self) -> str:
        return "a function given in Python"

    def to_json(self) -> dict[str, Any]:
        def entry(node: Cut | Patch) -> dict[str, Any]:
            if isinstance(node, Cut):
                return {"axis": node.axis, "cut": node.at}
            return {
                "box": [list(ends) for ends in node.box],
                "shape": list(node.coefficients.shape),
                "coefficients": to_json_numbers(node.coefficients.ravel().tolist()),
            }

        return {"patches": [entry(node) for node in self.nodes]}


def copy_in_patches(
    function: Callable[..., Any],
    coordinates: Sequence[Callable[[Indices], Floats]],
    *,
    sizes: Sequence[int],
    checked: Indices,
    tolerance: float,
) -> Patches:
    """Halve a grid of these `sizes` until a series fits each patch within `tolerance`.

    `function` takes an array of indices for each axis, and `coordinates` turn indices into the
    variables. The error is measured on the fitted points, and on the columns of `checked`.
    """

    def points_of(indices: Any) -> Any:
        return [x_of(at) for x_of, at in zip(coordinates, indices, strict=True)]

    terms = _TERMS[len(sizes)]
    nodes: list[Cut | Patch] = []
    stored = 0
    pending = [([(0, size) for size in sizes], checked)]
    while pending:
        ranges, inside = pending.pop()
        samples = [_sample_indices(start, stop, 2 * terms) for start, stop in ranges]
        values = function(*lattice(samples)).reshape([len(at) for at in samples], order="F")
        patch, error = _fit(points_of(samples), values, terms)
        long_axes = [axis for axis, (start, stop) in enumerate(ranges) if stop - start > terms]
        trimmed = _trimmed(patch, tolerance / 4)
        if long_axes and error <= tolerance / 2 and inside.size:
            found = trimmed.evaluate(np.array(points_of(inside)))
            error = float(abs(found - function(*inside)).max()) / 2
        if error <= tolerance / 2 or not long_axes:  # A series interpolates a small patch exactly.
            nodes.append(trimmed)
            stored += trimmed.coefficients.size + terms
            limits.check(
                "the size of the function's copy", stored, 2 * limits.TABLE_ROWS, "lower -n"
            )
            continue
        # Cut the axis on which the series converges worst, or the longest if that is not clear.
        tails = {a: abs(patch.coefficients.take([-2, -1], axis=a)).sum() for a in long_axes}
        axis = max(tails, key=lambda a: (max(tails[a], tolerance / 8), np.ptp(ranges[a])))
        start, stop = ranges[axis]
        middle = (start + stop) // 2
        nodes.append(Cut(axis, float(coordinates[axis](np.array(middle - 1)))))
        is_lower = inside[axis] < middle
        for half, kept in (((middle, stop), ~is_lower), ((start, middle), is_lower)):
            pending.append(([*ranges[:axis], half, *ranges[axis + 1 :]], inside[:, kept]))
    return Patches(tuple(nodes))


def _sample_indices(start: int, stop: int, count: int) -> Indices:
    if stop - start <= count:
        return np.arange(start, stop)
    shares = (1 - np.cos(np.linspace(0, math.pi, count))) / 2
    return merged(start + np.rint(shares * (stop - start - 1)).astype(np.int64))


def _fit(axes: Sequence[Floats], values: Any, terms: int) -> tuple[Patch, float]:
    """The least-squares series for values on a lattice, and its largest error there."""
    box = [(float(x[0]), float(x[-1])) for x in axes]
    bases = [_basis(x, ends, min(terms, len(x))) for x, ends in zip(axes, box, strict=True)]
    coefficients = values if values.imag.any() else values.real
    for basis in bases:  # Each product consumes the first axis, and appends its result as the last.
        coefficients = np.tensordot(coefficients, np.linalg.pinv(basis), (0, 1))
    fitted = coefficients
    for basis in bases:
        fitted = np.tensordot(fitted, basis, (0, 1))
    return Patch(box, coefficients), float(abs(fitted - values).max())


def _trimmed(patch: Patch, allowed: float) -> Patch:
    """Drop the highest terms on each axis while their sizes add up to less than `allowed`."""
    coefficients = patch.coefficients
    for axis in range(coefficients.ndim):
        sizes = np.moveaxis(abs(coefficients), axis, 0).reshape(coefficients.shape[axis], -1)
        tails = np.cumsum(sizes.sum(axis=1)[::-1])
        kept = max(int((tails > allowed / coefficients.ndim).sum()), 1)
        coefficients = coefficients.take(range(kept), axis=axis)
    return Patch(patch.box, coefficients)
