"""A function of a matrix as an operator, and its eigenvalues as a diagonal."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar, Self

import numpy as np

from qaa_cli.problems.base import (
    Array,
    Column,
    Diagonal,
    Eigenvector,
    Operator,
    Problem,
    as_indices,
)
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.columns import column_of
from qaa_cli.problems.matrices.matrix import Matrix, Modes
from qaa_cli.problems.matrices.spectral import Inverse, SpectralFunction, function_from_json
from qaa_cli.problems.rows import Rows


@dataclass(frozen=True)
class OfMatrix(Problem):
    """A target made from g(A), whose error counts against ‖g(A)‖.

    Release 0.1 knows only the inverse of two of our matrices, and ignores keys that it does not
    know. Those problems keep its header, of kind `first_kind`. All others get the kind `kind`,
    which it refuses.
    """

    matrix: Matrix
    function: SpectralFunction

    first_kind: ClassVar[str]

    def __post_init__(self) -> None:
        self.peak_modes  # noqa: B018 (it refuses a singular matrix)

    @cached_property
    def peak_modes(self) -> Modes:
        """The eigenvector on which |g| is largest."""
        return self.function.peak_modes(self.matrix)

    @cached_property
    def gain(self) -> float:
        """‖g(A)‖."""
        return abs(self.value(self.peak_modes))

    def value(self, modes: Modes) -> complex:
        """g on one eigenvector."""
        return complex(self.function(np.array([self.matrix.eigenvalue(modes)]))[0])

    @property
    def bits(self) -> int:
        return self.matrix.rows.bits

    @property
    def rows(self) -> Rows:
        return self.matrix.rows

    @property
    def norm(self) -> float:
        return self.gain

    @property
    def unit(self) -> float:
        return self.gain

    def features(self) -> list[int]:
        return [self._label(self.peak_modes)]

    def _label(self, modes: Modes) -> int:
        """The basis state of an eigenvector: each axis numbers its modes as it does its rows."""
        places = zip(self.matrix.axes, modes, self.rows.axes(), strict=True)
        return sum((j - axis.modes[0] + axis.first) << offset for axis, j, (offset, _) in places)

    def _modes(self, labels: Any) -> list[Any]:
        numbers = zip(self.matrix.axes, self.rows.coordinates(labels), strict=True)
        return [number - axis.first + axis.modes[0] for axis, number in numbers]

    @property
    def _in_first_format(self) -> bool:
        return self.matrix.in_first_format and isinstance(self.function, Inverse)

    def to_json(self) -> dict[str, Any]:
        if self._in_first_format:
            return {"kind": self.first_kind, **self.matrix.to_json(first_format=True)}
        return {**self.matrix.to_json(first_format=False), **self.function.to_json()}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        return cls(*cls._read(fields))

    @classmethod
    def _read(cls, fields: Fields) -> tuple[Matrix, SpectralFunction]:
        first_format = fields.get("kind", str) == cls.first_kind
        function = Inverse() if first_format else function_from_json(fields)
        return Matrix.from_json(fields, first_format=first_format), function


class OperatorOfMatrix(OfMatrix):
    """g(A), in the basis of its rows or in that of its eigenvectors."""


class Spectrum(OperatorOfMatrix, Diagonal):
    """g(λ) on the basis state that numbers λ as the rows are numbered."""

    kind = "matrix-spectrum"
    first_kind = "reciprocal"

    def adjoint(self) -> Diagonal:
        return replace(self, function=self.function.conjugate())

    def entries(self, indices: Array) -> Array:
        labels = as_indices(indices.tolist(), self.bits + 3)
        return self.function(self.matrix.eigenvalues(self._modes(labels)))

    def describe(self) -> str:
        if self._in_first_format:
            return f"1/lambda_j on basis state j, for {self.matrix.describe()}"
        return f"the eigenvalues of {self.function.describe()} of {self.matrix.describe()}"


class MatrixFunction(OperatorOfMatrix, Operator):
    """g(A), which by default is A⁻¹."""

    kind = "matrix-function"
    first_kind = "toeplitz"

    def adjoint(self) -> Operator:
        return replace(self, function=self.function.conjugate())

    def apply(self, vectors: Array) -> Array:
        rows = self.rows.indices()
        inside = self.matrix.multiply(self.function, vectors[rows])
        result = np.zeros(vectors.shape, inside.dtype)
        result[rows] = inside
        return result

    def column(self, index: int) -> Column:
        return column_of(self.matrix, self.function, index)

    def eigenvectors(self, count: int, seed: int) -> list[int]:
        """The one that g(A) stretches most, its neighbours, powers of two, and random ones."""
        if self.rows.count <= count:
            return [self.rows.nth(i) for i in range(self.rows.count)]
        axes, peak, rng = self.matrix.axes, self.peak_modes, random.Random(seed)

        def moved(steps: list[int]) -> int:
            """Each axis's mode goes that far from the peak's, to whichever side has room."""
            modes = []
            for axis, j, step in zip(axes, peak, steps, strict=True):
                low, high = axis.modes
                modes.append(min(max(j + step if low <= j + step <= high else j - step, low), high))
            return self._label(tuple(modes))

        widest = max(axis.bits for axis in axes)
        # Coarse scales come early, so that a short list still spans them all.
        scales = sorted(range(widest), key=lambda bit: -(bit & -bit))
        along = [[step * (axis is each) for each in axes] for step in (1, -1) for axis in axes]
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

    def eigenvector(self, label: int) -> Eigenvector:
        modes = tuple(self._modes(label))
        axes = zip(self.matrix.axes, modes, strict=True)
        return Eigenvector(self.value(modes), [t for axis, j in axes for t in axis.eigenvector(j)])

    def describe(self) -> str:
        return f"{self.function.describe()} of {self.matrix.describe()}"
