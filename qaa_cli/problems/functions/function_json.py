"""A sampled function in a file's header."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from qaa_cli.expressions.operations import VARIABLES
from qaa_cli.functions.base import Expression, Function
from qaa_cli.functions.curves import Pieces, Polynomial, Samples
from qaa_cli.functions.patches import Cut, Patch, Patches
from qaa_cli.functions.square_root import SquareRoot
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.sampled import SampledFunction


def is_basic(sampled: SampledFunction) -> bool:
    """Whether the kind "polyeval" can hold this: a real function of x on a "left" grid."""
    function = sampled.function
    is_mended = isinstance(function, Expression) and function.mends_cancellation
    is_other = is_mended or function.is_complex or isinstance(function, SquareRoot)
    return len(sampled.axes) == 1 and sampled.axes[0].grid == "left" and not is_other


def to_json(sampled: SampledFunction) -> dict[str, Any]:
    bits, domains = [axis.n for axis in sampled.axes], [list(axis.ends) for axis in sampled.axes]
    if is_basic(sampled):
        return {"n": bits[0], "domain": domains[0], **sampled.function.to_json()}
    grid = sampled.axes[0].grid
    return {"n": bits, "domain": domains, "grid": grid, **sampled.function.to_json()}


def from_json(fields: Fields, *, basic: bool) -> SampledFunction:
    if basic:
        ends = fields.reals("domain")
        if len(ends) != 2:
            fields.fail("domain", "two numbers")
        axes: tuple[Domain, ...] = (Domain(fields.get("n", int), ends[0], ends[1]),)
    else:
        bits, domains = fields.integers("n"), fields.table("domain", width=2)
        if len(bits) != len(domains):
            fields.fail("domain", "one pair of numbers for each entry of 'n'")
        grid = fields.get("grid", str)
        axes = tuple(Domain(n, a, b, grid) for n, (a, b) in zip(bits, domains, strict=True))
    sampled = SampledFunction(axes, _function(fields, axes, mended=not basic))
    return sampled.square_root() if not basic and fields.get("root", bool, False) else sampled


def _function(fields: Fields, axes: tuple[Domain, ...], *, mended: bool) -> Function:
    if "coeffs" in fields:
        return Polynomial(fields.numbers("coeffs"))
    if "pieces" in fields:
        return Pieces(fields.table("pieces"))
    if "chebyshev" in fields:
        rows = fields.table("chebyshev")
        if min(map(len, rows), default=0) < 3:
            fields.fail("chebyshev", "rows of lower, upper and at least one coefficient")
        return Patches(_tree(rows))
    if "patches" in fields:
        nodes = (Fields(node, "a patch in the header") for node in fields.get("patches", list))
        return Patches(tuple(map(_node, nodes)))
    if "samples" in fields:
        points = fields.get("samples", list)
        if any(type(point) is not list or len(point) != 2 for point in points):
            fields.fail("samples", "a list of rows of numbers")
        x, y = (Fields({"samples": [p[i] for p in points]}, fields.where) for i in (0, 1))
        return Samples(x.reals("samples"), y.numbers("samples"), fields.get("interpolation", str))
    return Expression(fields.get("function", str), tuple(axis.ends for axis in axes), mended)


def _tree(rows: tuple[tuple[float, ...], ...]) -> tuple[Cut | Patch, ...]:
    """The patches for rows (lower, upper, c0, c1, …), which is how older files hold a copy."""
    if len(rows) == 1:
        lower, upper, *coefficients = rows[0]
        return (Patch([(lower, upper)], np.array(coefficients)),)
    below, above = rows[: len(rows) // 2], rows[len(rows) // 2 :]
    return (Cut(axis=0, at=below[-1][1]), *_tree(below), *_tree(above))


def _node(fields: Fields) -> Cut | Patch:
    if "cut" in fields:
        return Cut(fields.get("axis", int), fields.real("cut"))
    box = [(lower, upper) for lower, upper in fields.table("box", width=2)]
    shape, coefficients = fields.integers("shape"), fields.numbers("coefficients")
    if not 1 <= len(shape) == len(box) <= len(VARIABLES) or not all(1 <= n <= 64 for n in shape):
        fields.fail("shape", "a count from 1 to 64 for each row of 'box'")
    if math.prod(shape) != len(coefficients):
        fields.fail("coefficients", "as many numbers as 'shape' says")
    return Patch(box, np.array(coefficients).reshape(shape))
