"""The tridiagonal Toeplitz matrix and its inverse, in closed form at any size."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.problems.base import Array, as_indices, check_count
from qaa_cli.problems.fields import Fields

BOUNDARIES = ("dirichlet", "periodic")


@dataclass(frozen=True)
class Matrix:
    """tridiag(E, D, E) with rows 1…size, or the circulant matrix with rows 0…size-1.

    Both act as a convolution on a ring: the circulant on its own rows, and the other on the
    odd extension of a vector, which has 2(size + 1) points.
    """

    size: int
    diagonal: float
    off_diagonal: float = -1.0
    boundary: str = "dirichlet"

    def __post_init__(self) -> None:
        if self.boundary not in BOUNDARIES:
            raise QaaError(f"the boundary is dirichlet or periodic, not {shorten(self.boundary)}")
        check_count("the size", self.size, 2**limits.BITS, least=1 + self.periodic)
        for value in (self.diagonal, self.off_diagonal):
            if value and not 1e-100 < abs(value) < 1e100:
                raise QaaError(
                    f"the matrix entries must be finite, and 0 or between 1e-100 and 1e100 in "
                    f"size, not {value}"
                )
        # Where eigenvalues change sign, one within rounding of 0 cannot be told from 0.
        noise = 8e-16 * abs(self.off_diagonal) if self.gap < 0 else 0.0
        if self.gap < 0 and self.bits > 40:
            raise QaaError(
                "with |diagonal| < 2|off-diagonal|, a matrix this large is singular to double "
                f"precision; sizes up to {limits.TABLE_MATRIX:,} can be solved"
            )
        if self.smallest <= max(noise, 1e-150):
            how = (
                "is singular"
                if self.gap or self.periodic or not self.diagonal
                else "is too near singular"
            )
            raise QaaError(
                f"the matrix {how}: eigenvalue {self.weakest_mode} of {self.describe()} is 0 to "
                "double precision; change the diagonal or the size"
            )

    @classmethod
    def of_bits(cls, n: int, diagonal: float, off_diagonal: float, boundary: str) -> Matrix:
        """The largest matrix that n qubits hold."""
        check_count("n", n, limits.BITS)
        return cls(2**n - (boundary != "periodic"), diagonal, off_diagonal, boundary)

    @property
    def periodic(self) -> bool:
        return self.boundary == "periodic"

    @property
    def rows(self) -> tuple[int, int]:
        return (0, self.size - 1) if self.periodic else (1, self.size)

    @property
    def bits(self) -> int:
        return self.rows[1].bit_length()

    @property
    def full(self) -> bool:
        """Whether the rows reach the top of their register."""
        return self.rows[1] + 1 == 1 << self.bits

    @property
    def ring(self) -> int:
        return self.size if self.periodic else 2 * (self.size + 1)

    @property
    def gap(self) -> float:
        """|D| - 2|E|: positive when the inverse decays away from the diagonal."""
        return abs(self.diagonal) - 2 * abs(self.off_diagonal)

    @property
    def alternating(self) -> bool:
        """Whether neighbouring entries of the inverse have opposite signs (y < 0)."""
        return self.diagonal * self.off_diagonal > 0

    @property
    def decay(self) -> float:
        """arcosh|y|: entries of the inverse fall by e^-decay a row. Needs gap ≥ 0."""
        if not self.off_diagonal:
            return math.inf
        return 2 * math.asinh(math.sqrt(self.gap / abs(self.off_diagonal)) / 2)

    def eigenvalues(self, modes: Array) -> Array:
        """D + 2E·cos(2πj/ring), in a form that does not cancel when |D| is near 2|E|."""
        turns = 2 * np.minimum(modes, self.ring - modes)
        turns = self.ring - turns if self.alternating else turns
        sine = np.sin(np.pi * np.asarray(turns / (2 * self.ring), dtype=float))
        sign = math.copysign(1.0, self.diagonal or -self.off_diagonal)
        return np.asarray(sign * (self.gap + 4 * abs(self.off_diagonal) * sine**2))

    @cached_property
    def weakest_mode(self) -> int:
        """The j of the eigenvalue nearest 0."""
        first, last = self.rows
        modes = [first, min(self.ring // 2, last)]
        if self.gap < 0:
            root = math.acos(-self.diagonal / self.off_diagonal / 2) / math.tau * self.ring
            modes += [min(max(int(root) + step, first), last) for step in (0, 1)]
        return modes[int(np.argmin(np.abs(self.eigenvalues(as_indices(modes, self.bits + 3)))))]

    @cached_property
    def smallest(self) -> float:
        """The least |eigenvalue|, which is 1/‖A⁻¹‖."""
        return abs(float(self.eigenvalues(as_indices([self.weakest_mode], self.bits + 3))[0]))

    def ring_reciprocals(self) -> Array:
        """1/λ for every frequency of the ring; 0 for the two that no odd vector has."""
        modes = np.arange(self.ring)
        used = np.ones(self.ring, bool) if self.periodic else modes % (self.size + 1) != 0
        out = np.zeros(self.ring)
        out[used] = 1 / self.eigenvalues(modes[used])
        return out

    def solve(self, vectors: Array) -> Array:
        """A⁻¹ times each column of a `size`-row array."""
        if not self.periodic:
            wall = np.zeros((1, vectors.shape[1]))
            vectors = np.concatenate([wall, vectors, wall, -vectors[::-1]])
        spectrum = np.fft.fft(vectors, axis=0) * self.ring_reciprocals()[:, None]
        out = np.fft.ifft(spectrum, axis=0)[self.rows[0] : self.rows[1] + 1]
        return out if np.iscomplexobj(vectors) else out.real

    def inverse_entry(self, i: int, j: int) -> float:
        """Entry (i, j) of A⁻¹ by the method of images. Needs gap ≥ 0."""
        decay, apart, sign = self.decay, abs(i - j), -1 if self.alternating else 1
        if not self.off_diagonal:
            return (apart == 0) / self.diagonal
        factor = math.copysign(1 / self.off_diagonal, self.diagonal)

        def power(steps: int) -> float:
            return (sign if steps % 2 else 1) * math.exp(-decay * min(steps, 10**300))

        def rise(steps: int) -> float:
            """(1 - e^(-2·decay·steps)) / (2·decay), which is `steps` for Poisson's matrix."""
            return -math.expm1(-2 * decay * min(steps, 10**300)) / (2 * decay) if decay else steps

        if self.periodic:
            if not decay:  # invertible only with alternating signs on an odd ring
                return factor * power(apart) * (self.size - 2 * apart) / 4
            images = power(apart) + power(self.size - apart)
            wraps = 1 - power(self.size)
            if power(self.size) > 0:
                wraps = -math.expm1(-decay * self.size)
            return factor * images / (2 * math.sinh(decay) * wraps)
        walls = rise(min(i, j)) * rise(self.size + 1 - max(i, j)) / rise(self.size + 1)
        return factor * power(apart) * walls * (decay / math.sinh(decay) if decay else 1.0)

    def describe(self) -> str:
        side, middle = f"{self.off_diagonal:.10g}", f"{self.diagonal:.10g}"
        size = f"{self.size:,}"
        if self.bits > 32:
            size = (
                f"2^{self.bits}{'' if self.periodic else ' - 1'}" if self.full else f"{self.size}"
            )
        return f"{'periodic ' * self.periodic}tridiag({side}, {middle}, {side}) of size {size}"

    def to_json(self) -> dict[str, Any]:
        # Past 2^53 a size is no longer safe in every JSON reader, so n stands for it if it can.
        extent = {"n": self.bits} if self.full else {"size": self.size}
        entries = {"diagonal": self.diagonal, "off_diagonal": self.off_diagonal}
        return {**extent, **entries, "boundary": self.boundary}

    @classmethod
    def from_json(cls, fields: Fields) -> Matrix:
        rest = fields.real("diagonal"), fields.real("off_diagonal"), fields.get("boundary", str)
        if "size" in fields:
            return cls(fields.get("size", int), *rest)
        return cls.of_bits(fields.get("n", int), *rest)
