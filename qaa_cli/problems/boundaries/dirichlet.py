"""The value is fixed on walls one step beyond the end rows, whose diagonal stays D."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qaa_cli.problems.boundaries.base import Boundary

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array


class Dirichlet(Boundary):
    name = "dirichlet"
    transform = "dst1"
    image = -1
    offset = 1.0
    first_mode = 1
    first_rows = (1, 0)

    def length(self, size: int) -> int:
        return size + 1

    def outside(self, size: int) -> tuple[int, float]:
        return 0, 0.0

    def to_modes(self, values: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.dst(values, type=1, axis=axis, norm="ortho"))

    def to_rows(self, coefficients: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.idst(coefficients, type=1, axis=axis, norm="ortho"))
