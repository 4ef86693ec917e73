"""The inverse of a tridiagonal matrix that varies, which has rank 1 on each of its triangles.

    A⁻¹[i, j] = a₀(i)·b₀(j) for i ≥ j,      A⁻¹[i, j] = a₁(i)·b₁(j) for i < j

Each entry is its neighbour towards the diagonal times a ratio that depends only on the row. The
ratios come from Gaussian elimination, started at each end (Meurant, SIAM J. Matrix Anal. Appl. 13).
They are held in long doubles where the platform has them, for the range as much as the digits.

A boundary row of A may have only its diagonal entry. The same row of A⁻¹ then has too, so a is 0
there on the triangle that ends in that row, and the diagonal entry must come from the other one.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Self

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.problems.base import Array

_ULP = float(np.finfo(np.longdouble).eps)
_LAST_DIGITS = 1e-15  # what rounding the factors to doubles adds to the error of an entry
_LEAST_ETA = 1e-7  # below this, the rounding of angles alone is past any usual epsilon
_UNEVEN = "the inverse fades at so uneven a rate that hardly any run would succeed"


@dataclass(frozen=True)
class Triangles:
    """Triangle 0 is the lower one, with the diagonal. A bidiagonal matrix has no triangle 1."""

    diagonal: Array  # of A⁻¹
    ratios: list[Array]  # for each triangle, in the order in which they lead away from the diagonal
    # If the entries' sizes have a norm of 1/scale, the error over ‖A⁻¹‖ is below rounding/scale.
    rounding: float
    gain: float  # ‖A⁻¹‖
    first: int = 0  # the basis state of the first row

    @classmethod
    def of(cls, below: Array, middle: Array, above: Array, gain: float) -> Self:
        """From A[i, i - 1], A[i, i] and A[i, i + 1] for every row i, and ‖A⁻¹‖."""
        below, middle, above = np.array([below, middle, above]) * np.longdouble(1)
        is_bidiagonal = not above.any()
        needed = below[1:] if is_bidiagonal else np.append(below[1:-1], above[1:-1])
        if not needed.all():
            raise NotApplicableError(
                "it needs no zero beside the main diagonal, except in the first and last rows"
            )
        bound = sum(np.abs(each).max() for each in (below, middle, above))
        down = _ratios(below[::-1], middle[::-1], above[::-1], _ULP * bound)[::-1]
        up = _ratios(above, middle, below, _ULP * bound)
        diagonal = 1 / (middle + below * np.roll(up, 1) + above * np.roll(down, -1))
        ratios = [down[1:]] if is_bidiagonal else [down[1:], up[-2::-1]]
        # Each entry of A·A⁻¹ - I is a few roundings of the terms that cancel in it.
        rounding = 16 * _ULP * bound + (4 * len(middle) * _ULP + _LAST_DIGITS) / gain
        return cls(diagonal, ratios, float(rounding), gain)

    def has_boundary_row(self, side: int) -> bool:
        """Whether this triangle is 0 on the whole row where it ends."""
        return side < len(self.ratios) and not self.ratios[side][-1]

    def factors(self, side: int, bits: int, step: complex = 1) -> tuple[Array, Array]:
        """a and b on 2^bits states, for which the triangle is a(i)·step^|i - j|·b(j)."""
        with np.errstate(all="ignore"):
            a = np.cumprod(np.append(1, self.ratios[side] / step))
            a = a[::-1] if side else a
            b = self.diagonal / a
            if self.has_boundary_row(side):
                b[0 if side else -1] = 0
            if not np.isfinite(np.vdot(a, a) * np.vdot(b, b)):
                raise NotApplicableError(_UNEVEN)
        padding = (self.first, 2**bits - self.first - len(a))
        return np.pad(a, padding), np.pad(b, padding)

    def require_scale(self, scale: float) -> None:
        if not scale * self.gain > _LEAST_ETA:
            raise NotApplicableError(_UNEVEN)


def in_doubles(values: Array) -> Array:
    return values.astype(complex if np.iscomplexobj(values) else float)


def _ratios(ahead: Array, middle: Array, behind: Array, tiny: float) -> Array:
    """x_i/x_(i+1), for the x that meets every row up to i. A pivot of 0 is moved to `tiny`."""
    ratios, ratio = np.zeros_like(middle), 0
    for i in range(len(middle)):
        ratio = ratios[i] = -ahead[i] / ((middle[i] + behind[i] * ratio) or tiny)
    return ratios
