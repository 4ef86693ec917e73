"""The matrix of a grid: D on the diagonal, and each axis's E on the neighbours along it."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Column, Eigenvector, check_count
from qaa_cli.problems.boundaries import Boundary, boundary_named
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.columns import column_of
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.matrices.modes import GridModes, Modes
from qaa_cli.problems.matrices.recurrence import solve_between_walls
from qaa_cli.problems.matrices.spectral import Applied, Inverse, PseudoInverse, SpectralFunction


def size_of_bits(n: int, boundary: Boundary) -> int:
    """The most rows that n qubits hold."""
    check_count("n", n, limits.BITS)
    return int(2**n) - boundary.first_row


class GridMatrix(GridModes, Matrix):
    """The sum of the axes' matrices, each acting on its own qubits. Make one with `of`."""

    kind = "grid"

    @classmethod
    def of(
        cls,
        diagonal: float,
        sizes: Sequence[int],
        off_diagonals: Sequence[float],
        boundaries: Sequence[Boundary],
    ) -> Self:
        """Share the diagonal out: ±2|E| to each axis, and what is left over to the first."""
        check_count("the number of axes", len(sizes), limits.AXES)
        for value in (diagonal, *off_diagonals):
            if value and not 1e-100 < abs(value) < 1e100:
                raise QaaError(
                    f"the matrix entries must be finite, and 0 or between 1e-100 and 1e100 in "
                    f"size, not {value}"
                )
        shares = [math.copysign(2 * entry, diagonal) for entry in off_diagonals]
        # A sum such as 2(0.1 + 0.2) is rounded, but is meant to leave nothing over.
        if len(sizes) == 1 or abs(diagonal - math.fsum(shares)) > 2 * math.ulp(diagonal):
            shares[0] = math.fsum([diagonal, *(-share for share in shares[1:])])
        matrix = cls(diagonal, tuple(map(Axis, sizes, shares, off_diagonals, boundaries)))
        limits.check("the number of data qubits", matrix.rows.bits, limits.BITS + 1)
        return matrix

    def adjoint(self) -> Matrix:
        return self

    def multiply(self, vectors: Array) -> Array:
        return self.through_modes(lambda eigenvalues: eigenvalues, vectors)

    def solve(self, vectors: Array) -> Array:
        axis = self.axes[0]
        is_long_line = len(self.axes) == 1 and axis.size > limits.TABLE_ROWS
        if is_long_line and axis.has_walls and axis.off_diagonal and self.dominant:
            return solve_between_walls(axis, vectors.T).T
        return self.through_modes(Inverse(), vectors)

    def apply(self, function: SpectralFunction, vectors: Array) -> Array:
        if isinstance(function, Inverse):
            return self.solve(vectors)
        return self.through_modes(function, vectors)

    def norm(self, function: SpectralFunction) -> float:
        return abs(self._value(function, _peak_modes(self, function)))

    def column(self, function: SpectralFunction, index: int) -> Column:
        return column_of(self, function, index)

    def eigenvectors(self, function: SpectralFunction, count: int, seed: int) -> list[int]:
        """The one that g(A) stretches most, its neighbours, powers of two, and random ones."""
        if self.rows.count <= count:
            return [self.rows.nth(i) for i in range(self.rows.count)]
        axes, peak, rng = self.axes, _peak_modes(self, function), random.Random(seed)

        def moved(steps: list[int]) -> int:
            """Each axis's mode goes that far from the peak's, to whichever side has room."""
            modes = []
            for axis, j, step in zip(axes, peak, steps, strict=True):
                low, high = axis.modes
                modes.append(min(max(j + step if low <= j + step <= high else j - step, low), high))
            return self._label(modes)

        widest = max(axis.bits for axis in axes)
        # Multiples of high powers of two come first, so that a short list spans all scales.
        scales = sorted(range(widest), key=lambda bit: -(bit & -bit))
        along = [
            [step if each is axis else 0 for each in axes] for step in (1, -1) for axis in axes
        ]
        telling = [moved([0] * len(axes)), *map(moved, along), self.rows.first, self.rows.last]
        telling += [moved([2**bit + rng.randrange(2**bit) for _ in axes]) for bit in scales]
        telling += [moved([2**bit - less] * len(axes)) for bit in scales for less in (0, 1)]
        chosen = dict.fromkeys(islice(dict.fromkeys(telling), count - count // 4))
        while len(chosen) < count:
            # Half are drawn evenly, and half evenly in the logarithm of their distance.
            steps = [rng.randrange(2 ** rng.randint(1, axis.bits)) for axis in axes]
            anywhere = self.rows.nth(rng.randrange(self.rows.count))
            chosen[rng.choice([moved(steps), anywhere])] = None
        return list(chosen)

    def eigenvector(self, function: SpectralFunction, label: int) -> Eigenvector:
        modes = tuple(self.modes_of(label))
        tensors = [t for axis, j in zip(self.axes, modes, strict=True) for t in axis.eigenvector(j)]
        return Eigenvector(self._value(function, modes), tensors)

    def _value(self, function: SpectralFunction, modes: Modes) -> complex:
        return complex(function(np.array([self.eigenvalue(modes)]))[0])

    def _label(self, modes: Sequence[int]) -> int:
        """The basis state of an eigenvector: each axis numbers its modes as it does its rows."""
        places = zip(self.axes, modes, self.rows.axes(), strict=True)
        return sum((j - axis.modes[0] + axis.first) << offset for axis, j, (offset, _) in places)

    def modes_of(self, labels: Any) -> list[Any]:
        """The inverse of `_label`, for one label or an array of them."""
        numbers = zip(self.axes, self.rows.coordinates(labels), strict=True)
        return [number - axis.first + axis.modes[0] for axis, number in numbers]

    def coordinates(self, indices: Array) -> list[Array]:
        return [
            (numbers - axis.first + axis.boundary.offset) / axis.boundary.length(axis.size)
            for axis, numbers in zip(self.axes, self.rows.coordinates(indices), strict=True)
        ]

    def wall_factors(self) -> tuple[complex, complex]:
        if len(self.axes) > 1:
            raise QaaError(
                "--wall-values is for one dimension; on a grid, multiply a wall's value by minus "
                "the off-diagonal (twice that for dirichlet-cell), and add it to --rhs at the "
                "points next to that wall"
            )
        boundary = self.axes[0].boundary
        if boundary.image >= 0:
            raise QaaError(f"--wall-values needs Dirichlet walls, and these are {boundary.name}")
        factor = -self.axes[0].off_diagonal / boundary.offset
        return factor, factor

    def describe(self) -> str:
        sizes = " x ".join(map(_describe_size, self.axes))
        sides = _one_or_each([f"{axis.off_diagonal:.10g}" for axis in self.axes])
        walls = _one_or_each([axis.boundary.name for axis in self.axes])
        if len(self.axes) > 1:
            return (
                f"the {sizes} {walls} grid of diagonal {self.diagonal:.10g}, off-diagonal {sides}"
            )
        prefix = "" if self.axes[0].first else f"{walls} "
        return f"{prefix}tridiag({sides}, {self.diagonal:.10g}, {sides}) of size {sizes}"

    @property
    def in_first_format(self) -> bool:
        """Whether release 0.1 knows this matrix, so that its header can be written as there."""
        walls = [(axis.boundary.name, axis.first) for axis in self.axes]
        return walls in ([("dirichlet", 1)], [("periodic", 0)])

    def to_first_json(self) -> dict[str, Any]:
        (axis,) = self.axes
        entries = {"diagonal": self.diagonal, "off_diagonal": axis.off_diagonal}
        return {**_extent(axis), **entries, "boundary": axis.boundary.name}

    def to_json(self) -> dict[str, Any]:
        axes = [
            _extent(axis)
            | {"off_diagonal": axis.off_diagonal}
            | {"boundary": axis.boundary.name, "first_row": axis.first}
            for axis in self.axes
        ]
        return {"diagonal": self.diagonal, "axes": axes}

    @classmethod
    def from_first_json(cls, fields: Fields) -> Self:
        return cls._read(fields, [fields], [boundary_named(fields.get("boundary", str))])

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        axes = [Fields(raw, "an axis in the header") for raw in fields.get("axes", list)]
        ends = [boundary_named(a.get("boundary", str), a.get("first_row", int)) for a in axes]
        return cls._read(fields, axes, ends)

    @classmethod
    def _read(cls, fields: Fields, axes: list[Fields], boundaries: list[Boundary]) -> Self:
        sizes = [
            axis.get("size", int) if "size" in axis else size_of_bits(axis.get("n", int), boundary)
            for axis, boundary in zip(axes, boundaries, strict=True)
        ]
        off_diagonals = [axis.real("off_diagonal") for axis in axes]
        return cls.of(fields.real("diagonal"), sizes, off_diagonals, boundaries)


@lru_cache(maxsize=8)
def _peak_modes(grid: GridMatrix, function: SpectralFunction) -> Modes:
    """The eigenvector on which |g| is largest, or a QaaError if g is infinite there."""
    if isinstance(function, Applied):
        sample = grid.sampled_modes(function)
        modes = grid.best_modes(sample, lambda eigenvalues: np.abs(function(eigenvalues)))
        function.checked(np.array([grid.eigenvalue(modes)]))
        return modes
    modes = grid.weakest_modes(nonzero=isinstance(function, PseudoInverse))
    vanishes = abs(grid.eigenvalue(modes)) <= 1e-150
    if isinstance(function, PseudoInverse) and (vanishes or max(grid.rows.shape) > 2**480):
        raise QaaError(f"{grid.describe()} is 0, or has eigenvalues too small for double precision")
    if not vanishes:
        return modes
    name = f"eigenvalue {modes[0] if len(modes) == 1 else modes} of {grid.describe()}"
    at_ends = (2 * j % axis.ring == 0 for axis, j in zip(grid.axes, modes, strict=True))
    if grid.dominant and not all(at_ends):
        raise QaaError(
            f"the matrix is too near singular: {name} is 0 to double precision; change the "
            "diagonal or the size"
        )
    raise QaaError(
        f"the matrix is singular: {name} is 0; change the diagonal or the size, or use "
        "--pseudo-inverse"
    )


def _extent(axis: Axis) -> dict[str, Any]:
    # Past 2^53 a size is no longer safe in every JSON reader, so n stands for it if it can.
    return {"n": axis.bits} if axis.full else {"size": axis.size}


def _describe_size(axis: Axis) -> str:
    if axis.bits <= 32:
        return f"{axis.size:,}"
    if not axis.full:
        return str(axis.size)
    return f"2^{axis.bits} - 1" if axis.first else f"2^{axis.bits}"


def _one_or_each(words: list[str]) -> str:
    return words[0] if len(set(words)) == 1 else "/".join(words)
