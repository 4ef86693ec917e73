"""A right-hand side b, and the state g(A)·b."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.functions.base import Expression
from qaa_cli.functions.grid import EXHAUSTIVE_BITS
from qaa_cli.functions.survey import HINT_SLACK, SMOOTH_SLACK, Survey, survey
from qaa_cli.problems.base import Array, State
from qaa_cli.problems.fields import Fields, encode_number
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.matrices.operators import MatrixFunction, OfMatrix
from qaa_cli.problems.matrices.spectral import Applied, Inverse
from qaa_cli.problems.rows import Rows
from qaa_cli.problems.stateprep import as_vector

ROUNDING = 1e-13  # a vector below this share of what it was worked out from is 0
_BENDS = 16  # features on each axis; each is a point that a fit of b must also be tried on
_CHUNK = 2**18  # rows; an expression is sampled in parts, as each of its steps holds an array


def _positions(rows: Rows, indices: Array) -> Array:
    """Where these basis states come in the list of all rows."""
    position = np.zeros(len(indices), np.int64)
    for span, numbers in zip(rows.spans[::-1], rows.coordinates(indices)[::-1], strict=True):
        position = position * span.size + (numbers - span.first)
    return position


@dataclass(frozen=True)
class RightHandSide(State):
    """b on the matrix's rows: the source, plus what the values on the walls add to the end rows."""

    matrix: Matrix
    source: tuple[complex, ...] | Expression | None  # one number a row, the first axis fastest
    wall_values: tuple[float, ...] | None = None
    # Release 0.1 sampled a ring at row/(size + 1), and its files keep that meaning.
    first_format: bool = False

    kind = "right-hand-side"

    def __post_init__(self) -> None:
        count, is_table = self.rows.count, isinstance(self.source, tuple)
        limits.check(
            "the size of a system with a right-hand side",
            count,
            limits.TABLE_ROWS if is_table else limits.SAMPLED_ROWS,
            "-n counts qubits, and --size rows",
        )
        axes = len(self.rows.spans)
        if isinstance(self.source, tuple) and len(self.source) != count:
            shape = " x ".join(f"{size:,}" for size in self.rows.shape)
            advice = "; leave out -n and --size to take the size from it" if axes == 1 else ""
            raise QaaError(
                f"the right-hand side has {len(self.source):,} numbers and the matrix {shape} "
                f"rows{advice}"
            )
        if isinstance(self.source, Expression) and self.source.variables > axes:
            raise QaaError(
                f"the right-hand side uses {'xyz'[self.source.variables - 1]}, and the matrix "
                f"has {'1 axis' if axes == 1 else f'{axes} axes'}; give a size for each axis"
            )
        walls = self.wall_values
        if walls is not None and (len(walls) != 2 or not np.isfinite(walls).all()):
            raise QaaError("--wall-values takes two finite numbers, L and R")
        if not self.values.any():
            raise QaaError("the right-hand side is all zero, so there is no state to prepare")
        if not 1e-100 < np.abs(self.values).max() < 1e100:
            raise QaaError(
                "the largest entry of the right-hand side must be between 1e-100 and 1e100; "
                "rescale it"
            )

    def _point(self, indices: Array) -> list[Array]:
        if self.first_format:
            return [indices / (self.rows.count + 1)]
        return self.matrix.coordinates(indices)

    def sample(self, indices: Array) -> Array:
        """An expression's values on these basis states, which need not be rows."""
        assert isinstance(self.source, Expression)
        return self.source(*self._point(indices))

    def survey(self) -> Survey:
        """That of an expression in one variable, with the first and last rows held beyond them."""
        source, ends = self.source, (self.rows.first, self.rows.last)
        assert isinstance(source, Expression)
        return survey(
            lambda at: self.entries(at.clip(*ends)),
            lambda *corners: source.enclose(*(self._point(at.clip(*ends)) for (at,) in corners)),
            [self.bits],
            cuts=[np.array(ends)],
            smooth_slack=HINT_SLACK if self.bits <= EXHAUSTIVE_BITS else SMOOTH_SLACK,
        )

    @cached_property
    def values(self) -> Array:
        """b, one entry a row."""
        values = self.from_source()
        return values if self.wall_values is None else values + self.from_walls()

    def from_source(self) -> Array:
        if isinstance(self.source, Expression):
            return self._sample_all()
        if self.source is None or not any(self.source):
            return np.zeros(self.rows.count)
        return as_vector(self.source, "the right-hand side")

    def from_walls(self) -> Array:
        left, right = np.multiply(self.matrix.wall_factors(), self.wall_values or 0)
        values = np.zeros(self.rows.count, np.result_type(left, float))
        values[0] += left
        values[-1] += right
        return values

    def _sample_all(self) -> Array:
        indices = self.rows.indices()
        parts = [self.sample(indices[at : at + _CHUNK]) for at in range(0, len(indices), _CHUNK)]
        values = np.concatenate(parts)
        if not (finite := np.isfinite(values)).all():
            point = self.matrix.coordinates(indices[[np.argmin(finite)]])
            where = ", ".join(f"{name} = {x[0]:.6g}" for name, x in zip("xyz", point, strict=False))
            raise QaaError(f"the right-hand side is not finite at {where}")
        return values

    @property
    def bits(self) -> int:
        return self.rows.bits

    @property
    def rows(self) -> Rows:
        return self.matrix.rows

    @cached_property
    def norm(self) -> float:
        return float(np.linalg.norm(self.values))

    @property
    def unit(self) -> float:
        return self.norm

    def entries(self, indices: Array) -> Array:
        return np.asarray(self.values[_positions(self.rows, indices)])

    def features(self) -> list[int]:
        """The largest entry, and the rows where b bends most along each axis."""
        grid = self.values.reshape(self.rows.shape[::-1])
        positions = [int(np.argmax(np.abs(self.values)))]
        peak: Any = np.unravel_index(positions[0], grid.shape)
        for i, size in enumerate(grid.shape):
            bends = np.abs(np.diff(grid[(*peak[:i], slice(None), *peak[i + 1 :])], 2))
            sharpest: Any = (
                np.argpartition(-bends, min(_BENDS, size - 3))[:_BENDS] if size > 2 else []
            )
            stride = math.prod(grid.shape[i + 1 :])
            positions += [positions[0] + int(at + 1 - peak[i]) * stride for at in sharpest]
        return [self.rows.nth(position) for position in positions]

    def describe(self) -> str:
        return f"b = {self.source.describe()}" if isinstance(self.source, Expression) else "b"

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        if isinstance(self.source, Expression):
            fields["rhs_function"] = self.source.text
        elif self.source is not None:
            fields["rhs"] = [encode_number(value) for value in self.source]
        return fields | ({} if self.wall_values is None else {"wall_values": [*self.wall_values]})

    @classmethod
    def from_json(
        cls,
        fields: Fields,
        matrix: Matrix,
        walls: tuple[float, ...] | None,
        first_format: bool = False,
    ) -> Self:
        source: tuple[complex, ...] | Expression | None = None
        if "rhs_function" in fields:
            source = Expression(fields.get("rhs_function", str))
        elif "rhs" in fields or walls is None:
            source = fields.numbers("rhs")
        return cls(matrix, source, walls, first_format)


@dataclass(frozen=True)
class Solution(OfMatrix, State):
    """A state that g(A) makes from a right-hand side."""

    right_hand_side: RightHandSide

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unit and not 1e-100 < self.unit < 1e100:
            raise QaaError("the solution would be outside 1e-100 to 1e100; rescale the system")

    @cached_property
    def operator(self) -> MatrixFunction:
        return MatrixFunction(self.matrix, self.function)

    @property
    @abstractmethod
    def solution(self) -> Array:
        """One entry a row."""

    @cached_property
    def norm(self) -> float:
        size = self.gain * self.right_hand_side.norm  # It keeps the squares within range.
        return size * float(np.linalg.norm(self.solution / size))

    def entries(self, indices: Array) -> Array:
        return np.asarray(self.solution[_positions(self.rows, indices)])

    def describe(self) -> str:
        b = self.right_hand_side
        walls = ", with {:g} and {:g} on the walls".format(*b.wall_values) if b.wall_values else ""
        if not isinstance(self.function, Inverse):
            return f"{self.operator.describe()}, applied to {b.describe()}{walls}"
        given = f" and {b.describe()}" if isinstance(b.source, Expression) else ""
        return f"the solution of Ax = b, for A = {self.matrix.describe()}{given}{walls}"


@dataclass(frozen=True)
class Solve(Solution):
    """The state g(A)·b. Its error is the length of the difference, over ‖g(A)‖·‖b‖."""

    kind = "matrix-solve"
    first_kind = "solve"
    general_kind = "general-matrix-solve"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.right_hand_side.wall_values is not None and isinstance(self.function, Applied):
            raise QaaError('wall values with a function of the matrix need the kind "wall-solve"')

    @cached_property
    def solution(self) -> Array:
        return self.matrix.apply(self.function, self.right_hand_side.values[:, None])[:, 0]

    @property
    def unit(self) -> float:
        return self.gain * self.right_hand_side.norm

    @property
    def _in_first_format(self) -> bool:
        rhs = self.right_hand_side
        if not super()._in_first_format or rhs.wall_values is not None:
            return False
        is_sampled_anew = isinstance(rhs.source, Expression) and not rhs.first_format
        return self.grid.axes[0].has_walls or not is_sampled_anew

    def to_json(self) -> dict[str, Any]:
        return {**super().to_json(), **self.right_hand_side.to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        matrix, function = cls._read(fields)
        first_format = fields.get("kind", str) == cls.first_kind
        walls = None if first_format or "wall_values" not in fields else fields.reals("wall_values")
        return cls(matrix, function, RightHandSide.from_json(fields, matrix, walls, first_format))
