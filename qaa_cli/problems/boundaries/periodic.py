"""The last row is next to the first, so the matrix is circulant."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qaa_cli.problems.boundaries.base import Boundary

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array


class Periodic(Boundary):
    name = "periodic"
    transform = "dft"
    image = 0
    offset = 0.0
    first_mode = 0
    least_size = 2

    def length(self, size: int) -> int:
        return size

    def outside(self, size: int) -> tuple[int, float]:
        return size - 1, 1.0

    def to_modes(self, values: Array, axis: int) -> Array:
        from numpy import fft

        return fft.fft(values, axis=axis, norm="ortho")

    def to_rows(self, coefficients: Array, axis: int) -> Array:
        from numpy import fft

        return fft.ifft(coefficients, axis=axis, norm="ortho")
