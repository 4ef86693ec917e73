"""Piecewise polynomials whose value is the mean of a randomly chosen table entry.

The grid is cut into pieces, and each piece into cells of 2^k points. A point lies in some cell, at
a fraction t of the way across it. Two bases give the entries positive weights that add up to 1:

- Bernstein's. Toss d coins of bias t, and take entry number `heads` of the cell's d + 1 entries.
- B-splines. Add d uniform fractions to t, and take the entry of the cell that the sum is in.
  Neighbouring cells then share entries. A fraction with few bits leaves an error like that of a
  spline of lower degree on finer cells, so each fraction can be shorter than the one before.

Both readings of the bases as chances are classical (Goldman, Urn Models, Approximations, and
Splines, 1988). The short fractions are ours.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from qaa_cli.functions.grid import Indices

Floats = NDArray[np.float64]
Numbers = NDArray[Any]  # real or complex

_EIGHTH_TURN = (1 + 1j) / math.sqrt(2)
_CHUNK = 2**15  # points at a time, which keeps the arrays in the cache


class Piece(NamedTuple):
    start: int
    stop: int
    cell_bits: int | None  # None where the function is constant


class Mirror(NamedTuple):
    """f - offset is even (`sign` 1) or odd (-1) about the middle of the grid."""

    sign: int
    offset: float
    on_point: bool  # the middle is the first point of the upper half, and not the gap before it


class Weights(NamedTuple):
    """On each point, the weights of consecutive entries, with the sign that a mirror gives."""

    first: Indices
    weights: Floats  # one row for each entry, and one column for each point

    def __call__(self, entries: Numbers) -> Numbers:
        # A constant piece has one entry, and the weights of those after it are 0.
        padded = np.concatenate([entries, np.zeros(len(self.weights))])
        return np.asarray(sum(row * padded[k:][self.first] for k, row in enumerate(self.weights)))


@dataclass(frozen=True)
class SplineLayout:
    """Everything about a spline but its entries.

    Attributes:
        bits: The grid has 2^bits points.
        pieces: They cover the grid; with a mirror, the distances from its middle. They leave gaps
            only where the input cannot be.
        coins: How many bits each coin or uniform fraction has, longest first. Bits of t below the
            longest are ignored. Bernstein's coins all have the same number.
        bernstein: Whether the basis is Bernstein's, and not B-splines.
        mirror: The symmetry, if the table holds only the upper half of the grid.
    """

    bits: int
    pieces: tuple[Piece, ...]
    coins: tuple[int, ...] = ()
    bernstein: bool = False
    mirror: Mirror | None = None

    @property
    def offset(self) -> float:
        return self.mirror.offset if self.mirror else 0.0

    @property
    def fraction_bits(self) -> int:
        return max(self.coins, default=0)

    @cached_property
    def cell_bits(self) -> list[int]:
        """Those of the pieces that are not constant."""
        return [piece.cell_bits for piece in self.pieces if piece.cell_bits is not None]

    @cached_property
    def negates(self) -> bool:
        """Whether the lower half's index is negated, and not just complemented.

        They differ by one point, which matters only if single points are told apart.
        """
        is_fine = any(bits <= self.fraction_bits for bits in self.cell_bits)
        return bool(self.mirror and self.mirror.on_point and is_fine)

    @cached_property
    def reach(self) -> int:
        """The most heads, or carries out of t, that there can be."""
        if self.bernstein:
            return len(self.coins)
        carries = int(self.negates)
        for fair_bits in self._columns:
            carries = (1 + carries + fair_bits) // 2
        return carries

    @property
    def stride(self) -> int:
        """From the first entry of one cell to that of the next."""
        return self.reach + 1 if self.bernstein else 1

    @cached_property
    def _columns(self) -> list[int]:
        """The number of random bits that are added to each bit of t, from the lowest."""
        return [sum(w >= depth for w in self.coins) for depth in range(self.fraction_bits, 0, -1)]

    def cells(self, piece: Piece) -> range:
        bits = self.bits if piece.cell_bits is None else piece.cell_bits
        return range(piece.start >> bits, ((piece.stop - 1) >> bits) + 1)

    @cached_property
    def sizes(self) -> list[int]:
        """The number of entries of each piece."""
        return [self.size(piece) for piece in self.pieces]

    def size(self, piece: Piece) -> int:
        if piece.cell_bits is None:
            return 1
        return (len(self.cells(piece)) - 1) * self.stride + self.reach + 1

    @property
    def borders(self) -> list[int]:
        """The grid indices at which a piece or a gap starts."""
        ends = {end for piece in self.pieces for end in (piece.start, piece.stop)}
        if self.mirror:
            ends = {2 ** (self.bits - 1) + sign * end for end in ends for sign in (-1, 1)}
        return sorted(ends - {0, 2**self.bits})

    @property
    def flat_run(self) -> int:
        """The length of the runs of points that no piece tells apart."""
        return int(2 ** max(min(self.cell_bits, default=0) - self.fraction_bits, 0))

    def positions(self, indices: Indices) -> Indices:
        """Grid indices as pieces count them, which with a mirror is from the middle."""
        middle = 2 ** (self.bits - 1)
        return np.maximum(indices - middle, middle - 1 - indices) if self.mirror else indices

    def weights(self, indices: Indices) -> Weights:
        is_lower = indices < (2 ** (self.bits - 1) if self.mirror else 0)
        indices = self.positions(indices)
        piece = np.searchsorted([piece.start for piece in self.pieces], indices, "right") - 1
        bits = np.array([self.bits if p.cell_bits is None else p.cell_bits for p in self.pieces])
        bits, width = bits[piece], self.fraction_bits
        cell = indices >> bits
        # t is the place in the cell, cut or padded to `width` bits. The circuit pads with zeros,
        # and then complements the lower half's index, so there the padding is ones.
        padding = np.maximum(width - bits, 0)
        t = (indices - (cell << bits)) << padding >> np.maximum(bits - width, 0)
        t[is_lower] += (1 << padding[is_lower]) - 1
        weights = self._weights_at(t, carry=is_lower & self.negates)

        origins = np.cumsum([0, *self.sizes[:-1]])
        origins -= [self.stride * self.cells(piece).start for piece in self.pieces]
        if len(self.cell_bits) < len(self.pieces):
            is_constant = np.array([piece.cell_bits is None for piece in self.pieces])[piece]
            weights[:, is_constant] = np.eye(len(weights), 1)
        if self.mirror and self.mirror.sign < 0:
            weights *= np.where(is_lower, -1.0, 1.0)
        return Weights(origins[piece] + self.stride * cell, weights)

    def _weights_at(self, t: Indices, carry: NDArray[np.bool_]) -> Floats:
        """The probability of each number of heads, or of carries."""
        if self.bernstein:
            plain, degree = self.fraction_bits, len(self.coins)
        else:  # The low bits of t that only one fraction reaches act as a single coin.
            plain = self._columns.count(1)
            degree = 1 if plain or self.negates else 0
        bias = (t % 2**plain + carry) / 2**plain
        weights = np.ones((1, len(t)))
        for _ in range(degree):
            heads = weights * bias
            weights = np.concatenate([weights - heads, np.zeros((1, len(t)))])
            weights[1:] += heads
        for column, fair_bits in enumerate(self._columns[plain:], plain):
            if_clear, if_set = _column_odds(fair_bits, len(weights) - 1) @ weights
            weights = np.where(t >> column & 1, if_set, if_clear)
        return weights


@cache
def _column_odds(fair_bits: int, most_carries: int) -> Floats:
    """The probability of each number of carries out, by the bit of t and the carries in."""
    odds = np.zeros((2, (1 + most_carries + fair_bits) // 2 + 1, most_carries + 1))
    for bit, carries, heads in np.ndindex(2, most_carries + 1, fair_bits + 1):
        odds[bit, (bit + carries + heads) // 2, carries] += math.comb(fair_bits, heads)
    return np.asarray(odds / 2**fair_bits)


@dataclass(frozen=True)
class Spline:
    """A layout with its entries. Their real and imaginary parts are at most `bound` in size."""

    layout: SplineLayout
    entries: Numbers
    bound: float
    links: int = 0  # once rounded, the entries are multiples of bound/2^(links - 1)
    error: float = math.inf  # the largest on the grid, once that has been checked
    unrounded: Numbers = field(default_factory=lambda: np.zeros(0))  # what the entries were

    @property
    def layouts(self) -> tuple[SplineLayout, ...]:
        """One for each variable."""
        return (self.layout,)

    @property
    def scale(self) -> float:
        """Of the circuit, which halves the amplitude to add an offset or an imaginary part."""
        return (0.5 if self.layout.offset or np.iscomplexobj(self.entries) else 1.0) / self.bound

    def __call__(self, indices: Indices) -> Numbers:
        chunks = np.array_split(indices, len(indices) // _CHUNK + 1)
        values = np.concatenate([self.layout.weights(chunk)(self.entries) for chunk in chunks])
        return np.asarray(values + self.layout.offset)

    def rounded(self, links: int) -> Self:
        step = math.ldexp(self.bound, 1 - links)
        parts = np.clip(self.entries.view(float), -self.bound, self.bound)
        entries = (np.rint(parts / step) * step).view(self.entries.dtype)
        return replace(self, entries=entries, links=links, unrounded=self.entries)

    @property
    def words(self) -> Indices:
        """The rounded entries as whole numbers, with a second column for imaginary parts."""
        parts = self.entries.view(float).reshape(len(self.entries), -1)
        return np.asarray(np.rint(parts / math.ldexp(self.bound, 1 - self.links)), np.int64)


@dataclass(frozen=True)
class RoundSpline(Spline):
    """A complex spline whose entries may pass `bound` by 6% in modulus, at the same scale.

    An entry is 3/4 of an ordinary one, plus `bound`·e^(iπ/4)·(±1 ± i)/4. So a phase, whose
    entries lie just outside the unit circle, keeps a scale of 1/2. The form is ours.
    """

    @property
    def _signs(self) -> Numbers:
        turned = self.entries * _EIGHTH_TURN.conjugate()
        return np.where(turned.real < 0, -1, 1) + 1j * np.where(turned.imag < 0, -1, 1)

    @property
    def _offsets(self) -> Numbers:
        return self.bound * _EIGHTH_TURN * self._signs / 4

    @property
    def _ordinary(self) -> Spline:
        return Spline(self.layout, self.entries - self._offsets, 0.75 * self.bound, self.links)

    def __call__(self, indices: Indices) -> Numbers:
        held = self._offsets + self._ordinary.rounded(self.links).entries
        return Spline(self.layout, held, self.bound)(indices)

    @property
    def words(self) -> Indices:
        """The ordinary entry's two columns, and then the two signs."""
        signs = self._signs.view(float).reshape(-1, 2).astype(np.int64)
        return np.hstack([self._ordinary.rounded(self.links).words, signs])


def least_squares(
    layout: SplineLayout, basis: Weights, values: Numbers, *, damping: float
) -> Spline:
    """The entries that fit `values` best.

    A piece that only touches a cell leaves that cell's entries nearly free, and large entries cost
    scale. So `damping` holds each entry near the mean of the values that it has weight on.
    """
    from scipy.linalg import cho_solve_banded, cholesky_banded

    first, weights = basis
    values = values - layout.offset
    count = sum(layout.sizes)

    def gathered(rows: Numbers) -> Numbers:
        """For each entry, the sum of its terms over all points."""
        total = np.zeros(count + len(weights), rows.dtype)
        for k, row in enumerate(rows):
            np.add.at(total[k:], first, row)
        return total[:count]

    mass = np.maximum(gathered(np.abs(weights)), 1e-300)
    entries = gathered(weights * values) / mass
    if layout.reach:
        products = (weights[k:] * weights[: len(weights) - k] for k in range(len(weights)))
        bands = np.array([gathered(product) for product in products])
        bands[0] += 1e-13 * bands[0] + damping**2
        factor = cholesky_banded(bands, lower=True, check_finite=False)
        # The normal equations lose half of the digits, and a second step wins them back.
        for _ in range(2):
            slope = gathered(weights * (values - basis(entries)))
            entries += cho_solve_banded((factor, True), slope, check_finite=False)
    bound = abs(layout.offset) or float(np.abs(entries.view(float)).max()) or 1.0
    return Spline(layout, entries, bound)
