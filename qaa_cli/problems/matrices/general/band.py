"""A band: A[i, i + k] is given for some offsets k, and is 0 for all others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError, shorten
from qaa_cli.functions.base import Expression
from qaa_cli.problems.base import Array, Column, Eigenvector, as_indices, check_count
from qaa_cli.problems.fields import Fields
from qaa_cli.problems.matrices.general import diagonals, long_taps
from qaa_cli.problems.matrices.general.circulant import Circulant
from qaa_cli.problems.matrices.general.diagonals import Entry
from qaa_cli.problems.matrices.general.linear_algebra import LinearMap
from qaa_cli.problems.matrices.general.polynomials import polynomial_of
from qaa_cli.problems.matrices.general.sparse_backed import SparseBacked
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.matrices.spectral import Applied, Inverse, SpectralFunction
from qaa_cli.problems.rows import Rows

_MOST_NAMED = 7  # diagonals whose entries a description lists
_MANY_TAPS = 48  # past this many diagonals, FFTs are quicker than the sparse form
_SECTIONS = (2**12, 2**16)  # rows that stand in for a long band; most columns fit in the first


@dataclass(frozen=True)
class BandMatrix(SparseBacked):
    """Rows count from 0. A diagonal is cut off at the edges, or wraps round if `periodic`.

    The offsets increase, and no two name the same diagonal; `of` sees to that. An expression has
    the spacing h already put in as a number.
    """

    size: int
    offsets: tuple[int, ...]
    entries: tuple[Entry, ...]
    periodic: bool = False

    kind = "band"

    @classmethod
    def of(
        cls, size: int, offsets: Iterable[int], entries: Iterable[Entry], periodic: bool = False
    ) -> Self:
        """Drop the diagonals that are 0 or outside, and add up those that meet on a ring."""
        check_count("the size", size, 2**limits.BITS)
        found: dict[int, Entry] = {}
        for offset, given in zip(offsets, entries, strict=True):
            if periodic:  # the shorter way round
                offset = (offset + (size - 1) // 2) % size - (size - 1) // 2
            if abs(offset) < size:
                entry = diagonals.tidied(given, offset, size, periodic)
                found[offset] = diagonals.added(found[offset], entry) if offset in found else entry
        kept = sorted(offset for offset, entry in found.items() if entry != 0)
        return cls(size, tuple(kept), tuple(found[offset] for offset in kept), periodic)

    @property
    def rows(self) -> Rows:
        return Rows.interval(max((self.size - 1).bit_length(), 1), 0, self.size - 1)

    @cached_property
    def is_toeplitz(self) -> bool:
        """Whether every diagonal is a constant."""
        return not any(isinstance(entry, Expression | tuple) for entry in self.entries)

    def diagonal(self, k: int) -> Array:
        """A[i, i + k] for every row i. It is 0 where the band is cut off."""
        limits.check("the number of rows", self.size, limits.MATRIX_ROWS)
        rows = np.arange(self.size)
        return self.along(k, rows, self.coordinates(rows))

    def along(self, k: int, rows: Array, point: Sequence[Array]) -> Array:
        """A[i, i + k] for these rows, whose places an expression takes from `point`."""
        same = (k, k % self.size, k % self.size - self.size) if self.periodic else (k,)
        entry = next((self.entries[self.offsets.index(j)] for j in same if j in self.offsets), 0.0)
        inside = self.periodic | np.asarray((rows >= -k) & (rows < self.size - k), bool)
        if isinstance(entry, Expression):
            found = entry(*(x[inside] for x in point))
            diagonals.check_sizes(found, f"the entry {shorten(entry.text)}")
        else:
            found = np.array(entry)[rows[inside]] if isinstance(entry, tuple) else np.array(entry)
        values = np.zeros(len(rows), np.result_type(found, float))
        values[inside] = found
        return values

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        limits.check("the number of entries", self.size * len(self.offsets), limits.MATRIX_ENTRIES)
        values = np.array([self.diagonal(k) for k in self.offsets]).T.ravel()
        columns = np.add.outer(np.arange(self.size), np.array(self.offsets, int)) % self.size
        starts = np.arange(self.size + 1) * len(self.offsets)
        sparse = csr_array((values, columns.ravel(), starts), shape=(self.size, self.size))
        sparse.eliminate_zeros()
        sparse.sort_indices()
        return sparse

    def adjoint(self) -> Matrix:
        if not self.is_toeplitz:
            return super().adjoint()
        entries = np.conj(np.array(self.entries)).tolist()
        return self.of(self.size, [-k for k in self.offsets], entries, self.periodic)

    def coordinates(self, indices: Array) -> list[Array]:
        places = indices / self.size if self.periodic else (indices + 1) / (self.size + 1)
        return [np.asarray(places, float)]

    def wall_factors(self) -> tuple[complex, complex]:
        if self.periodic or not set(self.offsets) <= {-1, 0, 1}:
            raise QaaError("--wall-values needs Dirichlet walls, and at most three diagonals")
        entries, factors = dict(zip(self.offsets, self.entries, strict=True)), []
        for k, row in ((-1, 0), (1, self.size - 1)):
            entry = entries.get(k, 0.0)
            if isinstance(entry, tuple):
                raise QaaError("listed diagonals have no entry for a wall; add its value to --rhs")
            if isinstance(entry, Expression):
                entry = entry(*self.coordinates(np.array([row]))).item()
            factors.append(-entry)
        return factors[0], factors[1]

    @cached_property
    def _ring(self) -> Circulant | None:
        if not (self.periodic and self.is_toeplitz and self.size > 1):
            return None
        return Circulant(self.size, self.offsets, tuple(np.array(self.entries).tolist()))

    @property
    def _has_long_taps(self) -> bool:
        return self.is_toeplitz and not self.periodic and len(self.offsets) > _MANY_TAPS

    @cached_property
    def _product(self) -> LinearMap:
        if self._has_long_taps:
            return long_taps.product(self.size, self.offsets, np.array(self.entries))
        return super()._product

    @cached_property
    def _inverse(self) -> LinearMap:
        found = long_taps.inverse(self.size, self._product) if self._has_long_taps else None
        return found or super()._inverse

    @cached_property
    def bound(self) -> float:
        return float(np.abs(np.array(self.entries)).sum()) if self.is_toeplitz else super().bound

    def solve(self, vectors: Array) -> Array:
        return self._ring.apply(Inverse(), vectors) if self._ring else super().solve(vectors)

    def apply(self, function: SpectralFunction, vectors: Array) -> Array:
        if isinstance(function, Applied) and self._is_varying_diagonal:
            return np.asarray(function(self.diagonal(0))[:, None] * vectors)
        return (
            self._ring.apply(function, vectors) if self._ring else super().apply(function, vectors)
        )

    def _norm(self, function: SpectralFunction) -> float:
        if self._ring:
            return abs(self._ring.value(function, self._ring.peak(function)))
        if self.size > limits.MATRIX_ROWS and (section := self._telling_section(function)):
            return section.norm(function)
        way_out = "more need a ring, a polynomial, or an inverse that fades off the diagonal"
        limits.check("the number of rows", self.size, limits.MATRIX_ROWS, way_out)
        if isinstance(function, Applied) and self._is_varying_diagonal:
            return float(np.abs(function.checked(self.diagonal(0))).max())
        return super()._norm(function)

    @property
    def _is_varying_diagonal(self) -> bool:
        return self.offsets == (0,) and not self.is_toeplitz

    def _telling_section(self, function: SpectralFunction) -> BandMatrix | None:
        """A part of a huge band, on which the norm of g is the whole's or a little less."""
        if isinstance(function, Inverse):
            return self.faded_section
        polynomial, count = polynomial_of(function, self.multiply), _SECTIONS[-1]
        if polynomial is None or polynomial.degree * self._reach > count / 4:
            return None
        return self._section(count) if self.is_toeplitz else None

    @cached_property
    def faded_section(self) -> BandMatrix | None:
        """A shorter Toeplitz band with the same inverse at both corners, if the inverse fades."""
        count = _SECTIONS[-1]
        if self.periodic or not self.is_toeplitz or self._reach > count / 4:
            return None
        section = self._section(count)
        section.norm(Inverse())  # It refuses an inverse that grows.
        first, last = (section.column(Inverse(), end).indices for end in (0, count - 1))
        return section if first.max() < count / 4 and last.min() > 3 * count / 4 else None

    @property
    def _reach(self) -> int:
        return max(map(abs, self.offsets), default=0)

    def _section(self, count: int) -> BandMatrix:
        """The same constant diagonals on fewer rows."""
        return self.of(count, self.offsets, self.entries, self.periodic)

    def column(self, function: SpectralFunction, index: int) -> Column:
        """That of a section around the index, if it fades well before the section's false walls."""
        for count in _SECTIONS:
            if not self.is_toeplitz or count >= self.size or self._reach > count / 4:
                continue
            start = index - count // 2
            start = start if self.periodic else min(max(start, 0), self.size - count)
            try:
                near, values, _ = self._section(count).column(function, index - start)
            except QaaError:  # A section can be singular where the whole is not.
                continue
            if len(near) and np.abs(near - (index - start)).max() < count / 4:
                rows = as_indices(((start + i) % self.size for i in near.tolist()), self.rows.bits)
                return Column(np.sort(rows), values[np.argsort(rows)], True)
        if self.size > limits.MATRIX_ROWS:
            return Column(as_indices([], self.rows.bits), np.zeros(0), False)
        return super().column(function, index)

    def eigenvectors(self, function: SpectralFunction, count: int, seed: int) -> list[int]:
        return self._ring.telling_modes(function, count, seed) if self._ring else []

    def eigenvector(self, function: SpectralFunction, label: int) -> Eigenvector:
        assert self._ring
        return self._ring.eigenvector(function, label)

    def describe(self) -> str:
        name = "periodic band" if self.periodic else "band"
        size = f"{self.size:,}" if self.size < 2**32 else f"about 2^{self.rows.bits}"
        if len(self.offsets) > _MOST_NAMED:
            first, last = self.offsets[0], self.offsets[-1]
            band = f"of {len(self.offsets):,} diagonals from offset {first} to {last}"
        else:
            entries = ", ".join(map(diagonals.describe, self.entries))
            band = f"({entries or 0}) at offsets {', '.join(map(str, self.offsets)) or 0}"
        return f"the {name} {band} on {size} rows"

    def to_json(self) -> dict[str, Any]:
        band = {"offsets": list(self.offsets), "entries": list(map(diagonals.encode, self.entries))}
        # Past 2^53 a size is no longer safe in every JSON reader, so n stands for it if it can.
        is_huge_power = self.size > 2**53 and self.rows.full
        extent = {"n": self.rows.bits} if is_huge_power else {"size": self.size}
        return {**extent, "periodic": self.periodic, **band}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        offsets, entries = fields.integers("offsets"), fields.get("entries", list)
        if len(entries) != len(offsets):
            fields.fail("entries", "one for each offset")
        if "n" in fields:
            check_count("n", fields.get("n", int), limits.BITS)
        size = 2 ** fields.get("n", int) if "n" in fields else fields.get("size", int)
        return cls.of(size, offsets, map(diagonals.decode, entries), fields.get("periodic", bool))
