"""A system with values on its walls: u = w + A⁻¹b, or w + g(A)(b - w) for a step in time.

w is the steady state, which solves the system for those walls with no b. As a part of b, the walls
are a spike that Poisson's A⁻¹ shrinks by N^-1.5. So the error counts against ‖u‖, not ‖A⁻¹‖·‖b‖.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.matrix import matrix_from_json, matrix_to_json
from qaa_cli.problems.matrices.solve import ROUNDING, RightHandSide, Solution
from qaa_cli.problems.matrices.spectral import Applied, Inverse, function_from_json
from qaa_cli.problems.rows import Rows, Span

# w + g(A)(b - w) gives way to the other split once its terms are this many times longer. A larger
# number keeps the simple w more often, and allows a lower rate of success.
_MOST_CANCELLATION = 2.0


class LiftAndRest(NamedTuple):
    """u = lift + g(A)·rest. The rest is None if it adds nothing."""

    lift: Array
    rest: Array | None


@dataclass(frozen=True, eq=False)
class Stack(RightHandSide):
    """Two vectors on the matrix's rows, as one state whose top bit chooses between them."""

    layers: tuple[Array, Array] = field(kw_only=True)

    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __post_init__(self) -> None:
        """They come from a right-hand side that has been checked."""

    @property
    def rows(self) -> Rows:
        return Rows((*self.matrix.rows.spans, Span(1, 0, 1)))

    def from_source(self) -> Array:
        return np.concatenate(self.layers)


@dataclass(frozen=True)
class BetweenWalls(Solution):
    """The state u. Its error is the length of the difference, over ‖u‖."""

    kind = "wall-solve"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.norm > ROUNDING * np.linalg.norm(self.steady):
            raise QaaError("the solution is 0, so there is no state to prepare")

    @cached_property
    def steady(self) -> Array:
        """w, one entry a row."""
        inverse = Inverse() if isinstance(self.function, Applied) else self.function
        try:
            self.matrix.norm(inverse)
        except QaaError as error:
            raise QaaError(
                "--wall-values with --apply needs a steady state, and this matrix is singular"
            ) from error
        return self.matrix.apply(inverse, self.right_hand_side.from_walls()[:, None])[:, 0]

    @cached_property
    def solution(self) -> Array:
        return np.asarray(self.steady + self._applied(self._departure()))

    @property
    def unit(self) -> float:
        return self.norm

    @cached_property
    def split(self) -> LiftAndRest:
        """Two terms that are not much longer than u and ‖g(A)‖·‖b‖, so that little cancels."""
        lift, rest = self.steady, self._departure()
        if isinstance(self.function, Applied):
            # A short step feels the walls only near them, and elsewhere g(A)·w would cancel w.
            response, b = lift - self._applied(lift), self.right_hand_side.from_source()
            is_shorter = _MOST_CANCELLATION * self._length(response, b) < self._length(lift, rest)
            if is_shorter and response.any():
                lift, rest = response, b
        is_tiny = self.gain * np.linalg.norm(rest) <= ROUNDING * self.norm
        return LiftAndRest(lift, None if is_tiny else rest)

    def _departure(self) -> Array:
        """What g(A) acts on: b, or b - w for a step."""
        b = self.right_hand_side.from_source()
        return b - self.steady if isinstance(self.function, Applied) else b

    def _applied(self, vector: Array) -> Array:
        return self.matrix.apply(self.function, vector[:, None])[:, 0] if vector.any() else vector

    def _length(self, lift: Array, rest: Array) -> float:
        return float(np.linalg.norm(lift) + self.gain * np.linalg.norm(rest))

    def to_json(self) -> dict[str, Any]:
        matrix = matrix_to_json(self.matrix)
        return {"matrix": matrix, **self.function.to_json(), **self.right_hand_side.to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        matrix = matrix_from_json(fields)
        b = RightHandSide.from_json(fields, matrix, fields.reals("wall_values"))
        return cls(matrix, function_from_json(fields), b)
