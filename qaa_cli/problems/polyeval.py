"""A function on a grid of 2^n points, as a diagonal operator or as a state."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.fitting.edges import find_edges
from qaa_cli.fitting.expression import Floats
from qaa_cli.fitting.functions import Chebyshev, Expression, Function, Pieces, Polynomial, Samples
from qaa_cli.fitting.grid import FINEST_BITS, Grid, Indices, OnGrid
from qaa_cli.fitting.poles import find_pole
from qaa_cli.problems.base import Array, Diagonal, HasEntries, State, check_count
from qaa_cli.problems.fields import Fields


@dataclass(frozen=True)
class Domain:
    """The points x_k = lower + (upper - lower)·k/2^n."""

    n: int
    lower: float
    upper: float

    def __post_init__(self) -> None:
        check_count("n", self.n, limits.FUNCTION_BITS)
        if not -1e100 < self.lower < self.upper < 1e100:
            raise QaaError(
                f"the domain must be finite with A < B, not {self.lower:g} to {self.upper:g}"
            )

    @property
    def bits(self) -> int:
        """The top bits of k that x_k depends on."""
        return min(self.n, FINEST_BITS)

    def x(self, indices: Indices) -> Floats:
        return np.asarray(self.lower + (self.upper - self.lower) * (indices / 2**self.bits))

    def first_above(self, marks: list[float]) -> Indices:
        """For each mark, the first index whose x is larger."""
        low, high = np.zeros(len(marks), np.int64), np.full(len(marks), 2**self.bits)
        for _ in range(self.bits + 1):
            middle = (low + high) // 2
            above = (self.x(middle) > marks) | (low == high)
            low, high = np.where(above, low, middle + 1), np.where(above, middle, high)
        return low

    def grid(self, function: Callable[[Floats], Floats], marks: list[float]) -> Grid:
        """The function on these points. It must be finite on them, and not all zero."""

        def values(indices: Indices) -> Floats:
            x = self.x(indices)
            y = function(x)
            if not (bounded := np.abs(y) < 1e100).all():
                bad = int(np.argmin(bounded))
                cause = "is undefined" if math.isnan(y[bad]) else "has a pole or overflows"
                raise QaaError(
                    f"the function {cause} at x = {x[bad]:.6g}; choose a domain where it is finite"
                )
            return y

        inner = {at for at in self.first_above(marks).tolist() if 0 < at < 2**self.bits}
        grid = Grid(values, self.bits, tuple(sorted(inner)))
        if grid.peak.error < 1e-100:
            raise QaaError("the function is 0 on the whole grid, so no run would ever succeed")
        return grid


@dataclass(frozen=True)
class OnDomain(HasEntries):
    """The values f(x_k) of a function on a domain's points."""

    domain: Domain
    function: Function

    kind = "polyeval"

    def __post_init__(self) -> None:
        span, domain = self.function.span, self.domain
        first, last = domain.x(np.array([0, 2**domain.bits - 1])).tolist()
        if span and not span[0] <= first <= last <= span[1]:
            raise QaaError(
                f"the function is given from {span[0]:g} to {span[1]:g}, which does not cover "
                f"the domain {domain.lower:g} to {domain.upper:g}"
            )
        self.grid  # noqa: B018 (it validates)
        if isinstance(self.function, Expression):
            pole = find_pole(self.function, first, last, self._marks)
            if pole is not None:
                raise QaaError(
                    f"the function has a pole at x = {round(pole, 9) + 0:.6g}; "
                    "choose a domain where it is finite"
                )

    @cached_property
    def _marks(self) -> list[float]:
        return self.function.landmarks(self.domain.lower, self.domain.upper)

    @cached_property
    def grid(self) -> Grid:
        return self.domain.grid(self.function, self._marks)

    @property
    def bits(self) -> int:
        return self.domain.n

    @property
    def entrywise(self) -> bool:
        return True

    @property
    def peak(self) -> float:
        return self.grid.peak.error

    def entries(self, indices: Array) -> Array:
        return self.grid.function((indices >> (self.bits - self.grid.bits)).astype(np.int64))

    def landmarks(self) -> list[int]:
        grid = self.grid
        edges = find_edges(grid, 1e-9 * self.peak)
        marks = [int(grid.peak.points[0]), *edges[:32], *grid.landmarks[:32]]
        return [at << (self.bits - grid.bits) for at in marks]

    def describe(self) -> str:
        domain = self.domain
        where = f"2^{domain.n} points of [{domain.lower:.15g}, {domain.upper:.15g})"
        return f"{self.function.describe()} on {where}"

    def to_json(self) -> dict[str, Any]:
        domain = [self.domain.lower, self.domain.upper]
        is_state = self.acts_as == "state"
        return {"n": self.bits, "domain": domain, **self.function.to_json(), "state": is_state}


class PolyEval(OnDomain, Diagonal):
    """The diagonal operator that multiplies basis state k by f(x_k)."""

    @property
    def norm(self) -> float:
        return self.peak

    def adjoint(self) -> Diagonal:
        return self


class PolyEvalState(OnDomain, State):
    """The state with the amplitude f(x_k) on each basis state k."""

    @cached_property
    def norm(self) -> float:
        return self.grid.rms(self.grid.function, self.grid.landmarks) * math.sqrt(2**self.bits)

    @cached_property
    def operator(self) -> PolyEval:
        """The same function as a diagonal. It shares the grid, which is slow to validate."""
        operator = object.__new__(PolyEval)
        vars(operator).update(domain=self.domain, function=self.function, grid=self.grid)
        return operator

    def describe(self) -> str:
        return f"a state of {super().describe()}"


def polyeval_from_json(fields: Fields) -> OnDomain:
    ends = fields.reals("domain")
    if len(ends) != 2:
        fields.fail("domain", "two numbers")
    domain = Domain(fields.get("n", int), *ends)
    kind = PolyEvalState if fields.get("state", bool, False) else PolyEval
    return kind(domain, _function(fields))


@dataclass(frozen=True)
class _ByIndex(Function):
    values: OnGrid
    marks: Sequence[int]

    def __call__(self, x: Floats) -> Floats:
        return self.values(x.astype(np.int64))

    def landmarks(self, lower: float, upper: float) -> list[float]:
        return [at - 0.5 for at in self.marks if lower < at < upper]

    def describe(self) -> str:
        return "a part of a larger problem"

    def to_json(self) -> dict[str, Any]:
        raise AssertionError("only the larger problem is written")


def on_indices(bits: int, values: OnGrid, marks: Sequence[int] = ()) -> PolyEval:
    """A function of the grid index, as a step towards another problem's circuit."""
    return PolyEval(Domain(bits, 0.0, 2.0**bits), _ByIndex(values, marks))


def _function(fields: Fields) -> Function:
    if "coeffs" in fields:
        return Polynomial(fields.reals("coeffs"))
    if "pieces" in fields:
        return Pieces(fields.table("pieces"))
    if "chebyshev" in fields:
        return Chebyshev(fields.table("chebyshev"))
    if "samples" in fields:
        points = fields.table("samples", width=2)
        x, y = (tuple(point[i] for point in points) for i in (0, 1))
        return Samples(x, y, fields.get("interpolation", str))
    return Expression(fields.get("function", str))
