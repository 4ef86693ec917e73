"""The rows that a state speaks of, and the place x of each."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Diagonal, Problem, as_indices
from qaa_cli.problems.composites.base import Composite
from qaa_cli.problems.composites.sums import Sum
from qaa_cli.problems.composites.tensor_products import TensorProduct
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.domain import Domain
from qaa_cli.problems.functions.polyeval import OnDomain
from qaa_cli.problems.matrices.operators import OfMatrix
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.rows import Rows, Span
from qaa_cli.problems.stateprep import Histogram


@dataclass(frozen=True)
class StateAxis:
    """Rows that lie evenly along a line. With no `place`, x is the row's own number."""

    span: Span
    place: Callable[[Array], Array] | None = None
    own_domain: Domain | None = None  # a function's grid
    is_disputed: bool = False  # the terms of a sum put the rows in different places

    def x(self, rows: Array | list[int]) -> Array:
        if self.is_disputed:
            raise QaaError("the state is a sum of terms on different grids, so its rows have no x")
        numbers = rows if isinstance(rows, np.ndarray) else as_indices(rows, self.span.bits)
        return np.asarray(self.place(numbers) if self.place else numbers, dtype=float)

    @property
    def ends(self) -> tuple[float, float]:
        first, last = self.x([self.span.first, self.span.last]).tolist()
        return first, last

    @property
    def domain(self) -> Domain:
        """The same points up to rounding, continued over the basis states that are no rows."""
        zero, one = self.x([0, 1]).tolist()
        bits = self.span.bits
        return self.own_domain or Domain(bits, zero, zero + (one - zero) * 2**bits)


def rows_on(axes: list[StateAxis]) -> Rows:
    return Rows(tuple(axis.span for axis in axes))


def axes_of(problem: Problem) -> list[StateAxis]:
    """The axes, lowest qubits first. Those of a composed target come from its parts."""
    spans = problem.rows.spans
    if isinstance(problem, Density):
        return axes_of(problem.roots)
    if isinstance(problem, OnInput):
        return axes_of(problem.operator)
    if isinstance(problem, OnDomain):
        return [_of_function(*pair) for pair in zip(spans, problem.sampled.axes, strict=True)]
    if isinstance(problem, Histogram):
        return [StateAxis(spans[0], problem.midpoints)]
    if isinstance(problem, OfMatrix):
        return [_of_matrix(problem, number) for number in range(len(spans))]
    if isinstance(problem, TensorProduct):
        return [axis for factor in problem.factors for axis in axes_of(factor)]
    if isinstance(problem, Composite):
        return _of_parts(problem)
    return [StateAxis(span) for span in spans]


def _of_function(span: Span, domain: Domain) -> StateAxis:
    unused = domain.n - domain.bits
    return StateAxis(span, lambda rows: domain.x((rows >> unused).astype(np.int64)), domain)


def _of_matrix(problem: OfMatrix, number: int) -> StateAxis:
    offset, span = list(problem.rows.axes())[number]
    return StateAxis(span, lambda rows: problem.matrix.coordinates(rows << offset)[number])


def _of_parts(problem: Composite) -> list[StateAxis]:
    """The rows that any part can fill, at the places of the rightmost part that has places."""
    # A diagonal moves no entry to another row.
    parts = [part for part in problem.parts if not isinstance(part, Diagonal)] or problem.parts
    layouts = [axes_of(part) for part in reversed(parts)]
    chosen = max(layouts, key=lambda axes: (any(axis.place for axis in axes), len(axes)))
    sizes = [axis.span.bits for axis in chosen]
    alike = [axes for axes in layouts if [axis.span.bits for axis in axes] == sizes]
    limits = Rows.whole(*sizes)
    if [span.bits for span in problem.rows.spans] == sizes:
        limits = problem.rows
    merged = []
    for axis, limit, *others in zip(chosen, limits.spans, *alike, strict=True):
        span = limit
        if len(alike) == len(layouts):
            first = max(limit.first, min(other.span.first for other in others))
            last = min(limit.last, max(other.span.last for other in others))
            span = Span(limit.bits, first, last)
        is_disputed = isinstance(problem, Sum) and not all(_agree(axis, each) for each in others)
        merged.append(replace(axis, span=span, is_disputed=axis.is_disputed or is_disputed))
    return merged


def _agree(axis: StateAxis, other: StateAxis) -> bool:
    if axis.is_disputed or other.is_disputed:
        return False
    rows = [0, 2**axis.span.bits - 1]
    return other.place is None or np.allclose(axis.x(rows), other.x(rows), rtol=1e-13, atol=0)
