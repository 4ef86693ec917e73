"""One axis: a tridiagonal Toeplitz matrix with a boundary, in closed form at any size.

Its eigenvalues are D + 2E·cos(2πj/ring), and y is -D/2E. See boundaries.py for the ring.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qaa_cli import limits
from qaa_cli.problems.base import Array, as_indices, check_count
from qaa_cli.problems.boundaries import Boundary
from qaa_cli.problems.rows import Span


@dataclass(frozen=True)
class Axis:
    """tridiag(E, D, E) on `size` rows, with its ends closed by `boundary`."""

    size: int
    diagonal: float
    off_diagonal: float
    boundary: Boundary

    def __post_init__(self) -> None:
        check_count("the size", self.size, 2**limits.BITS, least=1 if self.has_walls else 2)

    @property
    def first(self) -> int:
        """The basis state of the first row."""
        return self.boundary.first_row

    @property
    def last(self) -> int:
        return self.first + self.size - 1

    @property
    def bits(self) -> int:
        return max(self.last.bit_length(), 1)

    @property
    def span(self) -> Span:
        return Span(self.bits, self.first, self.last)

    @property
    def full(self) -> bool:
        """Whether the rows reach the top of their register."""
        return self.last + 1 == 1 << self.bits

    @property
    def has_walls(self) -> bool:
        return self.boundary.image != 0

    @property
    def wall_sign(self) -> int:
        """The sign that a vector's mirror image in a wall has, or 0 with no walls."""
        return self.boundary.image

    @property
    def half_steps_to_wall(self) -> int:
        """Twice the distance from an end row to its wall."""
        return round(2 * self.boundary.offset)

    @property
    def walls_on_grid(self) -> bool:
        """Whether each wall is where one more row would be."""
        return self.half_steps_to_wall == 2

    @property
    def ring(self) -> int:
        """The number of points of the ring on which the matrix is a convolution."""
        return self.boundary.length(self.size) * (2 if self.has_walls else 1)

    @property
    def has_fast_transform(self) -> bool:
        """Whether the ring is that of the rows' qubits, and of one more for a mirror image."""
        return self.ring == 1 << (self.bits + 1 if self.has_walls else self.bits)

    @property
    def modes(self) -> tuple[int, int]:
        """The lowest and the highest number j of an eigenvalue."""
        return self.boundary.first_mode, self.boundary.first_mode + self.size - 1

    @property
    def distinct_modes(self) -> tuple[int, int]:
        """The same without those above ring/2, as j and ring - j have the same eigenvalue."""
        return self.modes[0], min(self.modes[1], self.ring // 2)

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
        if self.bits > 58:  # twice the ring would overflow 64 bits
            modes = modes.astype(object)
        turns = 2 * np.minimum(modes, self.ring - modes)
        turns = self.ring - turns if self.alternating else turns
        sine = np.sin(np.pi * np.asarray(turns / (2 * self.ring), dtype=float))
        sign = math.copysign(1.0, self.diagonal or -self.off_diagonal)
        return np.asarray(sign * (self.gap + 4 * abs(self.off_diagonal) * sine**2))

    def all_modes(self) -> Array:
        return np.arange(self.modes[0], self.modes[1] + 1)

    def modes_near(self, values: Array) -> Array:
        """For each value, a row of four neighbouring modes whose eigenvalues are nearest to it."""
        low, high = self.distinct_modes
        cosine = np.clip((values - self.diagonal) / (2 * self.off_diagonal or 1), -1, 1)
        share = np.arccos(cosine) / math.tau
        if self.bits > 50:  # a double cannot count so many modes, so round the share instead
            below = (np.ldexp(share, 60).astype(np.int64).astype(object) * self.ring) >> 60
        else:
            below = (share * self.ring).astype(np.int64)
        return np.asarray(np.clip(np.clip(below, low, high - 1)[:, None] + range(-1, 3), low, high))

    def end_modes(self, count: int) -> Array:
        """The `count` modes at each end of the spectrum."""
        low, high = self.distinct_modes
        steps = range(min(count, high - low + 1))
        return as_indices(sorted({j for i in steps for j in (low + i, high - i)}), self.bits + 3)

    @cached_property
    def weakest_mode(self) -> int:
        """The j of the eigenvalue nearest 0."""
        modes = self.modes_near(np.zeros(1))[0] if self.gap < 0 else self.end_modes(1)
        return int(modes[np.argmin(np.abs(self.eigenvalues(modes)))])

    @cached_property
    def smallest(self) -> float:
        """The least |eigenvalue|, which is 1/‖A⁻¹‖."""
        return abs(float(self.eigenvalues(as_indices([self.weakest_mode], self.bits + 3))[0]))

    def dense(self) -> Array:
        """The matrix, with its rows counted from 0."""
        before = np.eye(self.size, k=-1)
        if not self.has_walls:
            before[0, -1] = 1
        elif not self.walls_on_grid:  # the point before the first row is that row's image
            before[0, 0] = self.wall_sign
        neighbours = before + before[::-1, ::-1]
        return np.asarray(self.diagonal * np.eye(self.size) + self.off_diagonal * neighbours)

    def inverse_entry(self, i: int, j: int) -> float:
        """The entry of A⁻¹ at basis states i and j, by the method of images. Needs gap ≥ 0."""
        apart, image = abs(i - j), self.wall_sign
        sign = -1 if self.alternating else 1
        if not self.off_diagonal:
            return (apart == 0) / self.diagonal
        decay = max(self.decay, 1e-200)  # Poisson's matrix is the limit of no decay

        def with_image(factor: int, steps: int) -> float:
            """1 + factor·r^steps, where r = ±e^-decay."""
            fall = math.expm1(-decay * min(steps, 10**300))
            return 2 + fall if factor * sign ** (steps % 2) > 0 else -fall

        if image:
            before = 2 * (min(i, j) - self.first) + self.half_steps_to_wall
            near, far = with_image(image, before), with_image(image, self.ring - before - 2 * apart)
        else:
            apart = min(apart, self.ring - apart)
            near, far = with_image(1, self.ring - 2 * apart), 1.0
        direct = (sign if apart % 2 else 1) * math.exp(-decay * min(apart, 10**300))
        images = near / (2 * math.sinh(decay)) * (far / with_image(-1, self.ring))
        return math.copysign(1 / self.off_diagonal, self.diagonal) * direct * images

    def eigenvector(self, mode: int) -> list[Array]:
        """The normalised eigenvector as a matrix product state, the lowest bit first.

        One bond says which of the two plane waves this is. Another says whether the bits so far
        exceed those of the last row, so that the basis states beyond it can be left out.
        """
        ring, image = self.ring, self.wall_sign
        signs = np.array([1, -1] if image else [1])
        states = 1 if self.full else 2
        tensors = []
        for bit in range(self.bits):
            exceeds = np.zeros((states, 2, states))
            for before, value in np.ndindex(states, 2):
                limit = self.last >> bit & 1
                exceeds[before, value, int(value + before > limit)] = 1
            waves = np.exp(1j * math.tau * ((mode << bit) % ring / ring) * np.outer(signs, [0, 1]))
            tensor = np.einsum("wb,wv,lbr->wlbvr", waves / 2**0.5, np.eye(len(signs)), exceeds)
            tensors.append(tensor.reshape(len(signs) * states, 2, -1))
        # Basis state 0 is offset - first steps from the wall.
        half_steps = self.half_steps_to_wall - 2 * self.first
        phase = cmath.rect(1, math.tau * (mode * half_steps % (2 * ring) / (2 * ring)))
        waves_coincide = self.has_walls and 2 * mode % ring == 0
        weights = np.array([phase, image / phase][: len(signs)])
        weights = weights * math.sqrt(2**self.bits / (2 * ring if waves_coincide else ring))
        start, end = (np.kron(each, np.eye(states)[0]) for each in (weights, np.ones(len(signs))))
        tensors[0] = np.tensordot(start, tensors[0], 1)[None]
        tensors[-1] = (tensors[-1] @ end)[..., None]
        return tensors
