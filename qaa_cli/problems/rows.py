"""The basis states that a problem speaks of: an interval, or a grid of intervals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


def as_indices(values: Iterable[int], bits: int) -> NDArray[Any]:
    """Basis states as an array, of Python integers where 64 bits are too few."""
    return np.array(list(values), dtype=np.int64 if bits < 62 else object)


class Span(NamedTuple):
    """One axis: the numbers `first` to `last`, held in `bits` qubits."""

    bits: int
    first: int
    last: int

    @property
    def size(self) -> int:
        return self.last - self.first + 1

    @property
    def full(self) -> bool:
        return self.size == 1 << self.bits


@dataclass(frozen=True)
class Rows:
    """The basis states whose number on every axis is in that axis's span.

    The first axis has the lowest qubits, so it changes fastest as the basis state grows.
    """

    spans: tuple[Span, ...]

    @classmethod
    def whole(cls, *bits: int) -> Rows:
        """Every basis state, on axes of these many qubits."""
        return cls(tuple(Span(count, 0, (1 << count) - 1) for count in bits))

    @classmethod
    def interval(cls, bits: int, first: int, last: int) -> Rows:
        return cls((Span(bits, first, last),))

    @property
    def bits(self) -> int:
        return sum(span.bits for span in self.spans)

    @property
    def shape(self) -> tuple[int, ...]:
        """The size of each axis, the first axis first. NumPy's order is the reverse."""
        return tuple(span.size for span in self.spans)

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def full(self) -> bool:
        return all(span.full for span in self.spans)

    @property
    def first(self) -> int:
        return self.nth(0)

    @property
    def last(self) -> int:
        return self.nth(self.count - 1)

    def axes(self) -> Iterator[tuple[int, Span]]:
        """Each span, with the position of its lowest qubit."""
        offset = 0
        for span in self.spans:
            yield offset, span
            offset += span.bits

    def nth(self, position: int) -> int:
        """The basis state at this position, counted from 0 in increasing order."""
        index = 0
        for offset, span in self.axes():
            position, step = divmod(position, span.size)
            index |= (span.first + step) << offset
        return index

    def indices(self) -> NDArray[np.int64]:
        """All the basis states, in increasing order."""
        indices = np.zeros(1, np.int64)
        for offset, span in self.axes():
            numbers = np.arange(span.first, span.last + 1, dtype=np.int64) << offset
            indices = np.add.outer(numbers, indices).ravel()
        return indices

    def coordinates(self, indices: Any) -> list[Any]:
        """For basis states, one or an array of them, their numbers on each axis."""
        return [indices >> offset & ((1 << span.bits) - 1) for offset, span in self.axes()]

    def contains(self, indices: Any) -> Any:
        """Whether a basis state is a row; for an array of them, an array of answers."""
        inside = (indices >= 0) & (indices <= self.last)
        for numbers, span in zip(self.coordinates(indices), self.spans, strict=True):
            inside = inside & (numbers >= span.first) & (numbers <= span.last)
        return np.asarray(inside, dtype=bool) if isinstance(indices, np.ndarray) else bool(inside)
