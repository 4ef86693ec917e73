"""The value is fixed on walls half a step beyond the end rows, whose diagonal is then D - E."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qaa_cli.problems.boundaries.base import Boundary

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array


class DirichletCell(Boundary):
    name = "dirichlet-cell"
    transform = "dst2"
    image = -1
    offset = 0.5
    first_mode = 1

    def length(self, size: int) -> int:
        return size

    def outside(self, size: int) -> tuple[int, float]:
        return 0, -1.0

    def to_modes(self, values: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.dst(values, type=2, axis=axis, norm="ortho"))

    def to_rows(self, coefficients: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.idst(coefficients, type=2, axis=axis, norm="ortho"))
