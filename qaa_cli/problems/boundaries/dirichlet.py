"""The value is fixed on walls one step beyond the end rows, whose diagonal stays D."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qaa_cli.problems.boundaries.base import Boundary

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array

_FEW_VALUES = 2**16  # NumPy transforms this many in far less time than importing SciPy takes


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
        if values.size <= _FEW_VALUES:
            return _sine_transform(values, axis)
        from scipy import fft

        return cast("Array", fft.dst(values, type=1, axis=axis, norm="ortho"))

    def to_rows(self, coefficients: Array, axis: int) -> Array:
        return self.to_modes(coefficients, axis)  # This transform is its own inverse.


def _sine_transform(values: Array, axis: int) -> Array:
    """SciPy's orthonormal DST-I, as the Fourier transform of the values and their mirror image."""
    import numpy as np

    if np.iscomplexobj(values):
        return _sine_transform(values.real, axis) + 1j * _sine_transform(values.imag, axis)
    rows = np.moveaxis(values, axis, 0)
    wall = np.zeros((1, *rows.shape[1:]))
    ring = np.concatenate([wall, rows, wall, -rows[::-1]])
    factor = float(1 / np.sqrt(np.longdouble(len(ring))))
    return np.moveaxis(-factor * np.fft.rfft(ring, axis=0).imag[1:-1], 0, axis)
