"""Finding a product or a sum in a table of values, from the lines through its largest value."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from qaa_cli.expressions.parser import Floats
from qaa_cli.functions.base import Function
from qaa_cli.problems.base import Array
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.sampled import Part, Parts, SampledFunction


@dataclass(frozen=True, eq=False)
class _Tabulated(Function):
    values: Array

    @property
    def variables(self) -> int:
        return self.values.ndim

    @property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.values)

    def __call__(self, *point: Floats) -> Any:
        return self.values[tuple(x.astype(np.int64) for x in point)]

    def describe(self) -> str:
        return "a part of a larger problem"


def found_in_values(sampled: SampledFunction, operation: np.ufunc, allowed: float) -> Parts | None:
    """Factors for `np.multiply`, or terms for `np.add`, that are right to `allowed` everywhere."""
    if not sampled.is_small:
        return None
    values = _values(sampled)
    constant, arrays = _peel(values, operation, allowed)
    if any(array.shape == values.shape for array in arrays):
        return None
    misfit = np.abs(reduce(operation, arrays, constant) - values).max()
    return Parts([part_of(array) for array in arrays], constant, float(misfit))


def confirmed(
    parts: Parts | None, sampled: SampledFunction, operation: np.ufunc, allowed: float
) -> Parts | None:
    """An expression's parts, unless they miss it on a small grid. They round in another order."""
    if not parts or not sampled.is_small:
        return parts
    values, axes = _values(sampled), set(range(len(sampled.axes)))
    arrays = (np.expand_dims(_values(each), [*axes - {*used}]) for used, each in parts.parts)
    misfit = float(np.abs(reduce(operation, arrays, parts.constant) - values).max())
    return parts._replace(misfit=misfit) if misfit <= allowed else None


def constant_and_product(sampled: SampledFunction, allowed: float) -> Parts | None:
    """The two terms of c + f(x)·g(y, …), if the values are of that form."""
    if not sampled.is_small:
        return None
    values = _values(sampled)
    table = values.reshape(len(values), -1)
    mixed = table - table[:1] - table[:, :1] + table[0, 0]
    i, j = np.unravel_index(np.abs(mixed).argmax(), mixed.shape)
    if abs(mixed[i, j]) <= allowed:
        return None
    # With c taken away, the determinant of these four values is 0.
    constant = (table[0, 0] * table[i, j] - table[0, j] * table[i, 0]) / mixed[i, j]
    if abs(constant) <= allowed or len(_peel(values - constant, np.multiply, allowed)[1]) < 2:
        return None
    return Parts([part_of(values - constant)], constant)


def _values(sampled: SampledFunction) -> Array:
    values = sampled.entries(sampled.rows.indices()).reshape(sampled.rows.shape, order="F")
    return values if values.imag.any() else values.real


def part_of(values: Array) -> Part:
    """An array whose lengths are powers of two, as a function of the axes that it varies on."""
    used = tuple(axis for axis, length in enumerate(values.shape) if length > 1)
    lengths = [values.shape[axis] for axis in used]
    axes = tuple(Domain(length.bit_length() - 1, 0.0, length) for length in lengths)
    return Part(used, SampledFunction(axes, _Tabulated(values.squeeze())))


def _peel(values: Array, operation: np.ufunc, allowed: float) -> tuple[complex, list[Array]]:
    """The largest value, and arrays that make up `values` with it, to within `allowed`.

    Each axis that separates gets an array of its own, and the other axes share the last one. An
    array has length 1 along the axes that it does not vary on.
    """
    peak = np.unravel_index(np.abs(values).argmax(), values.shape)
    undo = np.divide if operation is np.multiply else np.subtract
    at_peak = [slice(at, at + 1) for at in peak]
    allowed /= 2 * values.ndim
    arrays, rest = [], values
    for axis in range(values.ndim):
        line = undo(values[(*at_peak[:axis], slice(None), *at_peak[axis + 1 :])], values[peak])
        across = rest.take([peak[axis]], axis)
        if np.abs(operation(line, across) - rest).max() <= allowed:
            arrays.append(line)
            rest = across
    arrays.append(undo(rest, values[peak]))
    unit = 1.0 if operation is np.add else abs(values[peak])
    changes = (unit * np.abs(array - operation.identity).max() for array in arrays)
    return values[peak], [a for a, change in zip(arrays, changes, strict=True) if change > allowed]
