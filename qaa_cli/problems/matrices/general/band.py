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
from qaa_cli.problems.base import Array, check_count
from qaa_cli.problems.fields import Fields, encode_number
from qaa_cli.problems.matrices.general.sparse_backed import SparseBacked
from qaa_cli.problems.matrices.matrix import Matrix
from qaa_cli.problems.rows import Rows

# One diagonal: a constant, an expression in the row's place, or A[i, i + k] for every row i.
Entry = complex | Expression | tuple[complex, ...]

_MOST_NAMED = 7  # diagonals whose entries a description lists
MOST_ROWS = 2**22  # of a matrix that is written out or factorised
MOST_ENTRIES = 2**25  # of its sparse form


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
                entry = _tidied(given, offset, size, periodic)
                found[offset] = _sum(found[offset], entry) if offset in found else entry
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
        limits.check("the number of rows", self.size, MOST_ROWS)
        rows = np.arange(self.size)
        return self.along(k, rows, self.coordinates(rows))

    def along(self, k: int, rows: Array, point: Sequence[Array]) -> Array:
        """A[i, i + k] for these rows, whose places an expression takes from `point`."""
        same = (k, k % self.size, k % self.size - self.size) if self.periodic else (k,)
        entry = next((self.entries[self.offsets.index(j)] for j in same if j in self.offsets), 0.0)
        inside = self.periodic | ((rows + k >= 0) & (rows + k < self.size))
        if isinstance(entry, Expression):
            found = entry(*(x[inside] for x in point))
            _check_sizes(found, f"the entry {shorten(entry.text)}")
        else:
            found = np.array(entry)[rows[inside]] if isinstance(entry, tuple) else np.array(entry)
        values = np.zeros(len(rows), np.result_type(found, float))
        values[inside] = found
        return values

    def sparse(self) -> Any:
        from scipy.sparse import csr_array

        limits.check("the number of entries", self.size * len(self.offsets), MOST_ENTRIES)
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
        return [indices / self.size if self.periodic else (indices + 1) / (self.size + 1)]

    def describe(self) -> str:
        name = "periodic band" if self.periodic else "band"
        size = f"{self.size:,}" if self.size < 2**32 else f"about 2^{self.rows.bits}"
        if len(self.offsets) > _MOST_NAMED:
            first, last = self.offsets[0], self.offsets[-1]
            diagonals = f"of {len(self.offsets):,} diagonals from offset {first} to {last}"
        else:
            entries = ", ".join(map(_describe, self.entries))
            diagonals = f"({entries or 0}) at offsets {', '.join(map(str, self.offsets)) or 0}"
        return f"the {name} {diagonals} on {size} rows"

    def to_json(self) -> dict[str, Any]:
        band = {"offsets": list(self.offsets), "entries": list(map(_encode, self.entries))}
        return {"size": self.size, "periodic": self.periodic, **band}

    @classmethod
    def from_json(cls, fields: Fields) -> Self:
        offsets, entries = fields.integers("offsets"), fields.get("entries", list)
        if len(entries) != len(offsets):
            fields.fail("entries", "one for each offset")
        size, periodic = fields.get("size", int), fields.get("periodic", bool)
        return cls.of(size, offsets, map(_decode, entries), periodic)


def _tidied(entry: Entry, offset: int, size: int, periodic: bool) -> Entry:
    """Numbers as real ones where they are, and a list as one for each row or as a constant."""
    if isinstance(entry, Expression):
        return entry
    values = np.array(entry)
    _check_sizes(values, "an entry of the matrix")
    values = values.astype(complex) if values.imag.any() else values.real.astype(float)
    if values.ndim == 0:
        return values.item()  # type: ignore[no-any-return]
    before, after = (0, 0) if periodic else (max(-offset, 0), max(offset, 0))
    if len(values) == size:
        values = values[before : size - after]
    if len(values) != size - before - after:
        raise QaaError(
            f"the diagonal at offset {offset} has {len(values):,} numbers, and needs "
            f"{size - before - after:,}"
        )
    if (values == values[0]).all():
        return values[0].item()  # type: ignore[no-any-return]
    return tuple(np.pad(values, (before, after)).tolist())


def _check_sizes(values: Array, what: str) -> None:
    if not (np.abs(values) < 1e100).all():
        raise QaaError(f"{what} must be finite, and below 1e100 in size, on every row")


def _sum(first: Entry, second: Entry) -> Entry:
    if not isinstance(first, Expression) and not isinstance(second, Expression):
        total = np.add(first, second)
        return tuple(total.tolist()) if total.ndim else total.item()
    terms = (each.text if isinstance(each, Expression) else each for each in (first, second))
    return Expression("({}) + ({})".format(*terms))


def _describe(entry: Entry) -> str:
    if isinstance(entry, Expression):
        return entry.describe()
    return "varying" if isinstance(entry, tuple) else f"{entry:.10g}"


def _encode(entry: Entry) -> Any:
    if isinstance(entry, tuple):
        return {"values": list(map(encode_number, entry))}
    return entry.text if isinstance(entry, Expression) else encode_number(entry)


def _decode(raw: Any) -> Entry:
    if isinstance(raw, dict):
        return Fields(raw, "a diagonal in the header").numbers("values")
    if isinstance(raw, str):
        return Expression(raw)
    return Fields({"entries": raw}, "the header's matrix").number("entries")
