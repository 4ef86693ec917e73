"""Constant diagonals on a ring. Mode j, the wave e^(2πi·j·row/size), is an eigenvector, and its
eigenvalue is Σ entry·e^(2πi·j·offset/size)."""

from __future__ import annotations

import random
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array, Eigenvector
from qaa_cli.problems.boundaries import BOUNDARIES
from qaa_cli.problems.matrices.axis import Axis
from qaa_cli.problems.matrices.general.linear_algebra import SINGULAR
from qaa_cli.problems.matrices.spectral import Applied, Inverse, SpectralFunction

_FIRST_MODES = 2**16  # where the search of a larger ring starts; more would find narrower peaks
_ZOOM = 16  # steps into which each round of that search divides the last one


@dataclass(frozen=True)
class Circulant:
    size: int
    offsets: tuple[int, ...]
    entries: tuple[complex, ...]

    @cached_property
    def _rounding(self) -> float:
        return 8e-16 * float(np.abs(self.entries).sum())

    def _settled(self, eigenvalues: Array) -> Array:
        """A part that is only rounding is 0, so a Hermitian matrix has real eigenvalues."""
        real, imaginary = (
            np.where(abs(part) > self._rounding, part, 0.0)
            for part in (eigenvalues.real, eigenvalues.imag)
        )
        return real + 1j * imaginary if imaginary.any() else real

    def _spaced(self, count: int) -> Array:
        """The eigenvalues of a ring of `count` rows with the same diagonals."""
        first_row = np.zeros(count, complex)
        np.add.at(first_row, [offset % count for offset in self.offsets], self.entries)
        return self._settled(np.fft.ifft(first_row, norm="forward"))

    @cached_property
    def _eigenvalues(self) -> Array:
        return self._spaced(self.size)

    def _at(self, modes: list[int]) -> Array:
        if self.size <= limits.MATRIX_ROWS:
            return self._eigenvalues[modes]
        turns = np.array([[j * k % self.size / self.size for k in self.offsets] for j in modes])
        return self._settled(np.exp(2j * np.pi * turns) @ np.array(self.entries))

    def apply(self, function: SpectralFunction, vectors: Array) -> Array:
        values = function(self._eigenvalues)
        result = np.fft.ifft(values[:, None] * np.fft.fft(vectors, axis=0), axis=0)
        is_real = np.abs(result.imag).max() <= 1e-14 * np.abs(result.real).max()
        return result.real if is_real else result

    def peak(self, function: SpectralFunction) -> int:
        """The mode on which |g| is largest. On a huge ring it is the best that a search finds."""

        def best(eigenvalues: Array) -> int:
            if isinstance(function, Inverse) and not eigenvalues.all():
                raise QaaError(SINGULAR)
            checked = function.checked if isinstance(function, Applied) else function
            return int(np.argmax(np.abs(checked(eigenvalues))))

        if self.size <= limits.MATRIX_ROWS:
            return best(self._eigenvalues)
        with np.errstate(all="ignore"):
            start = int(np.argmax(np.abs(function(self._spaced(_FIRST_MODES)))))
        mode, step = start * self.size // _FIRST_MODES, self.size // _FIRST_MODES
        while step > 1:
            step = -(-step // _ZOOM)
            modes = [
                (mode + i * step) % self.size for i in sorted(range(-_ZOOM, _ZOOM + 1), key=abs)
            ]
            mode = modes[best(self._at(modes))]
        return mode

    def value(self, function: SpectralFunction, mode: int) -> complex:
        return complex(function(self._at([mode]))[0])

    def telling_modes(self, function: SpectralFunction, count: int, seed: int) -> list[int]:
        """The peak and its neighbours, and then modes at random distances of every scale."""
        peak, rng = self.peak(function), random.Random(seed)
        chosen = dict.fromkeys(j % self.size for j in (peak, peak + 1, peak - 1, 0, self.size // 2))
        while len(chosen) < min(count, self.size):
            near = peak + rng.randrange(2 ** rng.randint(1, self.size.bit_length()))
            chosen[rng.choice([near % self.size, rng.randrange(self.size)])] = None
        return list(chosen)[:count]

    def eigenvector(self, function: SpectralFunction, mode: int) -> Eigenvector:
        ring = Axis(self.size, 0.0, 0.0, BOUNDARIES["periodic"])
        return Eigenvector(self.value(function, mode), ring.eigenvector(mode))
