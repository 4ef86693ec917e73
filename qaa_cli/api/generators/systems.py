"""The arguments of `toeplitz` as a matrix and a right-hand side."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.api import arguments
from qaa_cli.api.generators.bands import Diagonals, items
from qaa_cli.errors import QaaError, shorten
from qaa_cli.functions.base import Expression
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import (
    Boundary,
    GridMatrix,
    Matrix,
    boundary_named,
    simplest_kind,
    size_of_bits,
)
from qaa_cli.problems.rows import Rows

_RHS = "the right-hand side"


def listed(rhs: Any) -> Array | None:
    """A right-hand side that is given number by number, as an array in its own shape."""
    if rhs is None or isinstance(rhs, str | Mapping) or callable(rhs):
        return None
    table = arguments.table(rhs, _RHS, complex)
    return arguments.vector(rhs, _RHS) if hasattr(rhs, "to_numpy") and table.ndim == 1 else table


def matrix(
    *,
    n: Any,
    size: Any,
    y: Any,
    diagonal: Any,
    off_diagonal: Any,
    diagonals: Diagonals | None,
    boundary: Any,
    first_row: Any,
    rhs: Array | None,
) -> Matrix:
    if n is not None and size is not None:
        raise QaaError("-n and --size each give the size; use only one")
    if diagonals is not None:
        if any(each is not None for each in (y, diagonal, off_diagonal)):
            raise QaaError("--diagonals gives the matrix; drop -y, --diagonal and --off-diagonal")
        first_row = 0 if first_row is None else first_row
        if diagonals.symmetric and n is None and size is None and rhs is None:
            size = len(items(diagonals.entries, "--diagonals"))
    if n is None and size is None:
        if rhs is None:
            raise QaaError("give the size with -n or --size, or a right-hand side with --rhs")
        size = [rhs.size] if rhs.ndim < 2 or rhs.size in rhs.shape else rhs.shape[::-1]
    extents = [arguments.whole(each) for each in _several(size if n is None else n, "the size")]
    if not 1 <= len(extents) <= limits.AXES:
        raise QaaError(f"a grid has 1 to {limits.AXES} axes, not {len(extents)}")
    boundaries = _boundaries(_per_axis(boundary, len(extents), "--boundary"), first_row)
    sizes = extents if n is None else list(map(size_of_bits, extents, boundaries))
    if diagonals is not None:
        sizes = [arguments.count(each, "the size") for each in sizes]
        periodic = [each.name == "periodic" for each in boundaries]
        return simplest_kind(diagonals.bands(sizes, periodic), boundaries)
    if y is not None and diagonal is None and off_diagonal is None:
        diagonal, off_diagonal = 2 * arguments.real(y, "-y") * len(sizes), -1.0
    elif y is not None or diagonal is None or off_diagonal is None:
        raise QaaError(
            "give the matrix either by -y, or by both --diagonal and --off-diagonal, or by "
            "--diagonals"
        )
    entries = _per_axis(off_diagonal, len(sizes), "--off-diagonal")
    off_diagonals = [arguments.real(entry, "--off-diagonal") for entry in entries]
    return GridMatrix.of(arguments.real(diagonal, "--diagonal"), sizes, off_diagonals, boundaries)


def _several(value: Any, what: str) -> list[Any]:
    is_one = isinstance(value, str) or not np.iterable(value)
    return [value] if is_one else list(arguments.ordered(value, what))


def _per_axis(value: Any, count: int, flag: str) -> list[Any]:
    values = _several(value, flag)
    if len(values) not in (1, count):
        axes = "1 axis" if count == 1 else f"{count} axes"
        raise QaaError(
            f"{flag} has {len(values)} values and the size has {axes}; give one value for each "
            "axis, or one for all"
        )
    return values * (count // len(values))


def _boundaries(names: Sequence[Any], first_row: Any) -> list[Boundary]:
    """`first_row` is for the axes that have a choice, unless none has."""
    defaults = [boundary_named(name) for name in names]
    choosing = [each for each in defaults if len(each.first_rows) > 1] or defaults
    first = arguments.whole(first_row)
    return [boundary_named(each.name, first) if each in choosing else each for each in defaults]


def source(rhs: Any, matrix: Matrix) -> tuple[complex, ...] | Expression | None:
    """An expression, or one number for each row, from anything that gives a right-hand side."""
    if rhs is None or isinstance(rhs, str):
        return None if rhs is None else Expression(rhs)
    rows = matrix.rows
    if isinstance(rhs, np.ndarray):
        values = _flat(rhs, rows.shape)
    else:
        limits.check("the number of rows", rows.count, limits.TABLE_ROWS, "give an expression")
        values = _from_mapping(rhs, rows) if isinstance(rhs, Mapping) else _sampled(rhs, matrix)
    return tuple((values if values.imag.any() else values.real).tolist())


def _flat(table: Array, sizes: tuple[int, ...]) -> Array:
    """A table runs along the first axis in each of its rows. Its planes may be stacked."""
    shape = [size for size in table.shape if size > 1]
    wanted = [size for size in reversed(sizes) if size > 1]
    stacked = [math.prod(wanted[:-1]), *wanted[-1:]]
    if len(shape) > 1 and shape not in (wanted, stacked):
        found, grid, needed = (" x ".join(map(str, s)) for s in (table.shape, sizes, sizes[::-1]))
        if len(sizes) == 1:
            raise QaaError(f"{_RHS} is a {found} table, and the matrix has one axis of {grid} rows")
        advice = "; transpose it" if shape == wanted[::-1] else ""
        raise QaaError(
            f"{_RHS} is a {found} table, and the {grid} grid needs {needed}, with the first axis "
            f"along each line{advice}"
        )
    return table.ravel()


def _from_mapping(entries: Mapping[Any, Any], rows: Rows) -> Array:
    """Each key is a row as the matrix numbers it, or on a grid one such number for each axis."""
    values = np.zeros(rows.shape[::-1], complex)
    for key, value in zip(entries, arguments.numbers(entries.values(), _RHS, complex), strict=True):
        point = [arguments.whole(each) for each in (key if isinstance(key, tuple) else [key])]
        places = list(zip(point, rows.spans, strict=False))
        inside = all(type(i) is int and span.first <= i <= span.last for i, span in places)
        if len(point) != len(rows.spans) or not inside:
            ranges = " by ".join(f"{span.first} to {span.last}" for span in rows.spans)
            raise QaaError(f"the keys of {_RHS} are its rows, {ranges}; {shorten(key)} is none")
        values[tuple(i - span.first for i, span in reversed(places))] = value
    return values.ravel()


def _sampled(function: Callable[..., Any], matrix: Matrix) -> Array:
    """A callable of one coordinate for each axis, called on each point in turn."""
    points = zip(*(x.tolist() for x in matrix.coordinates(matrix.rows.indices())), strict=True)
    try:
        values = [function(*point) for point in points]
    except (TypeError, ValueError, ArithmeticError) as error:
        names = ", ".join("xyz"[: len(matrix.rows.spans)])
        raise QaaError(f"{_RHS} failed as a function of {names}: {error}") from error
    return arguments.numbers(values, _RHS, complex)
