"""What a boundary condition decides about one axis of a matrix."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array


@dataclass(frozen=True)
class Boundary(ABC):
    """How an axis ends.

    Each boundary extends a vector to a ring of points, on which the matrix is a convolution. So
    eigenvector j is the wave e^(2πi·j·p/ring) plus `image` times its mirror image, where p is the
    distance from the first wall. The number j is called the mode.
    """

    first_row: int = 0  # the basis state of the first row

    name: ClassVar[str]
    transform: ClassVar[str]  # the name of the transform to the eigenvectors; see gates/transforms
    image: ClassVar[int]  # the sign of a vector's mirror image in a wall, or 0 with no walls
    offset: ClassVar[float]  # the distance from a wall to the nearest row
    first_mode: ClassVar[int]
    first_rows: ClassVar[tuple[int, ...]] = (0,)  # the choices of `first_row`, the default first
    least_size: ClassVar[int] = 1

    @abstractmethod
    def length(self, size: int) -> int:
        """The distance from wall to wall, or round the ring, in steps of one row."""

    @abstractmethod
    def outside(self, size: int) -> tuple[int, float]:
        """The value one step before the first row, as a row (from 0) and a factor on it."""

    @abstractmethod
    def to_modes(self, values: Array, axis: int) -> Array:
        """The unitary transform from rows to eigenvectors, along one axis of an array."""

    @abstractmethod
    def to_rows(self, coefficients: Array, axis: int) -> Array:
        """The inverse of `to_modes`."""

    def ring(self, size: int) -> int:
        """The number of points of the vector together with its mirror image."""
        return self.length(size) * (2 if self.image else 1)

    @property
    def wall_weight(self) -> float:
        """The factor of a wall's value in the value beyond the last row; 0 if none can be set."""
        return 1 / self.offset if self.image < 0 else 0.0
