"""How an axis of a grid ends.

Each boundary extends a vector to a ring of points, on which the matrix is a convolution. So
eigenvector j is the wave e^(2πi·j·p/ring) plus `image` times its mirror image, where p is the
distance from the first wall. The number j is called the mode.

The help text lists the boundaries, so nothing here imports NumPy until it is called.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, cast

from qaa_cli.errors import QaaError, shorten

if TYPE_CHECKING:
    from qaa_cli.problems.base import Array

_FEW_VALUES = 2**16  # NumPy transforms this many in far less time than importing SciPy takes


@dataclass(frozen=True)
class Boundary:
    name: str
    transform: str  # the transform to the eigenvectors; see gates/fourier/transforms.py
    image: int  # the sign of a vector's mirror image in a wall, or 0 with no walls
    offset: float  # the distance from a wall to the nearest row
    first_row: int = 0  # the basis state of the first row

    @property
    def first_mode(self) -> int:
        """A constant is no eigenvector where the mirror image has the other sign."""
        return 1 if self.image < 0 else 0

    @property
    def first_rows(self) -> tuple[int, ...]:
        """The choices of `first_row`. Basis state 0 can stand for a wall a whole step away."""
        return (0, 1) if self.offset == 1 else (0,)

    def length(self, size: int) -> int:
        """The distance from wall to wall, or round the ring, in steps of one row."""
        return size + 1 if self.offset == 1 else size

    def to_modes(self, values: Array, axis: int, *, inverse: bool = False) -> Array:
        """The unitary transform from rows to eigenvectors, along one axis of an array."""
        import numpy as np

        if self.transform == "dft":
            return (np.fft.ifft if inverse else np.fft.fft)(values, axis=axis, norm="ortho")
        if self.transform == "dst1" and values.size <= _FEW_VALUES:
            return _sine_transform(values, axis)  # It is its own inverse.
        from scipy import fft

        forward, back = (fft.dst, fft.idst) if self.image < 0 else (fft.dct, fft.idct)
        transform, kind = back if inverse else forward, 1 if self.offset == 1 else 2
        return cast("Array", transform(values, type=kind, axis=axis, norm="ortho"))


BOUNDARIES = {
    boundary.name: boundary
    for boundary in (
        # The value is fixed on the walls. The diagonal of the end rows stays D.
        Boundary("dirichlet", "dst1", image=-1, offset=1.0, first_row=1),
        # The last row is next to the first, so the matrix is circulant.
        Boundary("periodic", "dft", image=0, offset=0.0),
        # The slope is 0 on the walls. The diagonal of the end rows is D + E.
        Boundary("neumann", "dct2", image=1, offset=0.5),
        # The value is fixed on the walls. The diagonal of the end rows is D - E.
        Boundary("dirichlet-cell", "dst2", image=-1, offset=0.5),
    )
}


def boundary_named(name: object, first_row: int | None = None) -> Boundary:
    """The boundary of this name. Its rows count from `first_row`, or as they do by default."""
    if not isinstance(name, str) or name not in BOUNDARIES:
        raise QaaError(f"the boundary must be one of {', '.join(BOUNDARIES)}, not {shorten(name)}")
    boundary = BOUNDARIES[name]
    if first_row is None:
        return boundary
    if type(first_row) is not int or first_row not in boundary.first_rows:
        choices = " or ".join(map(str, boundary.first_rows))
        raise QaaError(
            f"--first-row must be {choices} for the {name} boundary, not {shorten(first_row)}"
        )
    return replace(boundary, first_row=first_row)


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
