"""The slope is 0 on walls half a step beyond the end rows, whose diagonal is then D + E."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qaa_cli.problems.boundaries.base import Boundary

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array


class Neumann(Boundary):
    name = "neumann"
    transform = "dct2"
    image = 1
    offset = 0.5
    first_mode = 0

    def length(self, size: int) -> int:
        return size

    def outside(self, size: int) -> tuple[int, float]:
        return 0, 1.0

    def to_modes(self, values: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.dct(values, type=2, axis=axis, norm="ortho"))

    def to_rows(self, coefficients: Array, axis: int) -> Array:
        from scipy import fft

        return cast("Array", fft.idct(coefficients, type=2, axis=axis, norm="ortho"))
