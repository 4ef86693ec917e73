"""From the arguments that give a function and its grid to a sampled function."""

from __future__ import annotations

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from qaa_cli.api import arguments
from qaa_cli.errors import QaaError, counted, shorten
from qaa_cli.functions.base import Function
from qaa_cli.functions.curves import Pieces, Polynomial, Samples
from qaa_cli.functions.patches import copy_in_patches
from qaa_cli.functions.surrogate import PythonFunction
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.domain import GRIDS, Domain
from qaa_cli.problems.functions.sampled import SampledFunction

Given = Function | str | Callable[..., Any]

_CHECKED_POINTS = 2**18  # The copy of a callable on a large grid is checked at this many points.


def given_function(
    function: Any, coeffs: Any, pieces: Any, samples: Any, interpolation: str
) -> Given:
    arguments.at_most_one(
        "the function", function=function, coeffs=coeffs, pieces=pieces, samples=samples
    )
    if coeffs is not None:
        return Polynomial(_real_if_possible(arguments.vector(coeffs, "the coefficients")))
    if pieces is not None:
        rows = arguments.ordered(pieces, "the pieces")
        return Pieces(tuple(sorted(_reals(row, "each piece") for row in rows)))
    if samples is not None:
        return _samples(samples, interpolation)
    if isinstance(function, str) or callable(function):
        return function  # type: ignore[no-any-return]
    found = "" if function is None else f", not {shorten(function)}"
    raise QaaError(f"give f by --function, --coeffs, --pieces or --samples{found}")


def sample(given: Given, *, n: Any, domain: Any, grid: Any) -> SampledFunction:
    if domain is None:
        domain = (isinstance(given, Function) and given.span) or (0, 1)
    axes = _axes(n, domain, arguments.choice(grid, GRIDS, "grid"))
    if isinstance(given, str):
        return SampledFunction.of_expression(axes, given)
    if isinstance(given, Function):
        return SampledFunction(axes, given)
    return SampledFunction(axes, PythonFunction(given, [axis.ends for axis in axes]))


def copied(sampled: SampledFunction, tolerance: float) -> SampledFunction:
    """Replace a callable by a copy within `tolerance` that a file can hold."""
    axes, tolerance = sampled.axes, max(tolerance, 1e-14 * sampled.peak)
    sizes = [2**axis.bits for axis in axes]
    if len(axes) == 1:
        checked = sampled.grid.points[None]
    elif sampled.is_small:
        checked = np.array(sampled.indices_of(sampled.rows.indices()))
    else:
        scattered = np.random.default_rng(0).integers(sizes, size=(_CHECKED_POINTS, len(axes)))
        checked = np.vstack([scattered, sampled.squares.where]).T
    copy = copy_in_patches(
        sampled.at, [axis.x for axis in axes], sizes=sizes, checked=checked, tolerance=tolerance
    )
    return SampledFunction(axes, copy)


def _axes(n: Any, domain: Any, grid: str) -> tuple[Domain, ...]:
    is_list = isinstance(n, list | tuple) or (isinstance(n, np.ndarray) and n.ndim == 1)
    bits = [arguments.whole(each) for each in (n if is_list else [n])]
    ends = arguments.table(domain, "the domain")
    if ends.ndim not in (1, 2) or ends.shape[-1] != 2:
        raise QaaError("the domain is two numbers, A and B, or two for each variable")
    pairs = ends.reshape(-1, 2).tolist()
    if len(pairs) not in (1, len(bits)):
        raise QaaError(
            f"there are {len(pairs)} domains, and -n gives {counted(len(bits), 'variable')}; "
            "give one --domain for all, or one for each"
        )
    return tuple(Domain(count, a, b, grid) for count, (a, b) in zip(bits, cycle(pairs)))


def _reals(values: Any, what: str) -> tuple[float, ...]:
    return tuple(arguments.numbers(values, what).tolist())


def _real_if_possible(values: Array) -> tuple[complex, ...]:
    return tuple((values if values.imag.any() else values.real).tolist())


def _samples(samples: Any, interpolation: str) -> Samples:
    pair = arguments.ordered(samples, "the samples")
    # A table of two rows and two columns could as well be two points as a pair of lists.
    if len(pair) != 2 or hasattr(samples, "columns"):
        raise QaaError("the samples must be a pair: the list of x, and the list of y")
    y = _real_if_possible(arguments.numbers(pair[1], "the samples' y", complex))
    return Samples(_reals(pair[0], "the samples' x"), y, interpolation)
