"""Where a spline's pieces lie and how large its cells are."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qaa_cli.fitting.splines.spline import (
    Floats,
    Mirror,
    Numbers,
    Piece,
    Spline,
    SplineLayout,
    Weights,
    least_squares,
)
from qaa_cli.functions.edges import roundest
from qaa_cli.functions.grid import Grid, Indices, merged

_FIT_SHARE = 0.8  # of the tolerance. The rest is for short coins and rounded entries.
_ADAPTIVE_SHARE = 0.4  # Pieces that fit alone need some room to fit when they are joined.
_CELL_BITS_A_PIECE = 3  # A piece that needs more than 2^3 cells is halved.
_MOST_ROUGH_PLACES = 16  # A function that needs small cells in more places gets equal cells.
_OVERSHOOT = 1.05  # Larger cells may make entries this many times the function's peak.
_WINDOW = 8  # cells on each side of the place where a long table is tried first
_POINTS_AN_ENTRY = 24  # to fit on; with fewer a fit is quicker, and more often has to be redone


class _Trial(NamedTuple):
    error: float
    worst: int  # where that error is
    bound: float


@dataclass(frozen=True)
class FitPoints:
    """Points to fit on, and the function's values there."""

    indices: Indices
    values: Numbers
    damping: float

    def fit(self, layout: SplineLayout) -> tuple[Spline, Weights]:
        basis = layout.weights(self.indices)
        return least_squares(layout, basis, self.values, damping=self.damping), basis

    def errors(self, spline: Spline, basis: Weights) -> Floats:
        return np.asarray(np.abs(basis(spline.entries) + spline.layout.offset - self.values))

    def error(self, spline: Spline, basis: Weights) -> float:
        return float(self.errors(spline, basis).max())


@dataclass(frozen=True)
class Planner:
    """Finds pieces on which a function fits.

    Attributes:
        grid: The function.
        tolerance: The error that the finished spline may have.
        mirror: The symmetry to use, if any.
        extra: Points that every fit takes in, such as narrow peaks.
    """

    grid: Grid
    tolerance: float
    mirror: Mirror | None
    extra: Indices
    _trials: dict[SplineLayout, _Trial] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.grid.size // 2 if self.mirror else self.grid.size

    @property
    def precision(self) -> int:
        """The bits that a value needs."""
        return math.ceil(math.log2(self.grid.peak.height / self.tolerance))

    def layout(
        self, pieces: Sequence[Piece], degree: int, *, bernstein: bool = False
    ) -> SplineLayout:
        """The layout with coins so long that their length adds nothing to the error."""
        plain = SplineLayout(self.grid.bits, tuple(pieces), mirror=self.mirror)
        if not (longest := max(plain.cell_bits, default=0)):
            return plain
        orders = [1] * degree if bernstein else range(1, degree + 1)
        coins = long_coins(orders, longest, self.precision)
        return replace(plain, coins=coins, bernstein=bernstein)

    def sample(self, layout: SplineLayout, least: int = 0) -> FitPoints:
        """Points all over the layout's pieces: about `least` of them, or more for a long table."""
        grid, total = self.grid, sum(layout.sizes)
        each = max(least // total, _POINTS_AN_ENTRY if total < 1024 else _POINTS_AN_ENTRY // 3)
        spreads = [
            grid.spread(start, stop, min(each * (size + 1), stop - start))
            for (start, stop, _), size in zip(layout.pieces, layout.sizes, strict=True)
        ]
        at = np.concatenate(spreads)
        if self.mirror:
            at = np.concatenate([self.size + at, self.size - 1 - at])
        extra = layout.positions(self.extra)
        is_covered = (layout.pieces[0].start <= extra) & (extra < layout.pieces[-1].stop)
        at = merged(at, self.extra[is_covered])
        return FitPoints(at, grid.function(at), damping=2 * self.tolerance / grid.peak.height)

    def _try(self, layout: SplineLayout) -> _Trial:
        if layout not in self._trials:
            sample = self.sample(layout)
            spline, basis = sample.fit(layout)
            errors = sample.errors(spline, basis)
            worst = int(layout.positions(sample.indices)[np.argmax(errors)])
            self._trials[layout] = _Trial(float(errors.max()), worst, spline.bound)
        return self._trials[layout]

    def fits(self, layout: SplineLayout, share: float = _FIT_SHARE) -> bool:
        return self._try(layout).error <= share * self.tolerance

    def is_constant(self, start: int, stop: int) -> bool:
        return self.fits(self.layout([Piece(start, stop, None)], 0))

    def between(self, edges: Sequence[int]) -> list[Piece]:
        """The pieces between the function's kinks and jumps, each in one cell or constant."""
        if self.mirror:
            edges = [edge - self.size for edge in edges if edge > self.size]
        bits = self.size.bit_length() - 1
        return [
            Piece(start, stop, None if self.is_constant(start, stop) else bits)
            for start, stop in pairwise([0, *edges, self.size])
        ]

    def with_equal_cells(
        self,
        between_edges: Sequence[Piece],
        degree: int,
        *,
        bernstein: bool,
        is_too_costly: Callable[[SplineLayout], bool],
    ) -> Iterator[SplineLayout]:
        """Layouts that fit with one size of cell, largest first. Smaller cells can gain scale."""
        bits, trial = max(piece.cell_bits or 0 for piece in between_edges), None
        while bits >= 0:
            pieces = [
                p if p.cell_bits is None else p._replace(cell_bits=bits) for p in between_edges
            ]
            layout = self.layout(pieces, degree, bernstein=bernstein)
            if len(layout.coins) < degree or is_too_costly(layout):
                return
            may_fit = True
            if trial and sum(layout.sizes) > 8 * _WINDOW:
                # A long table is slow to fit, so first try the place where the last one was worst.
                trial = self._try(replace(layout, pieces=(_around(trial.worst, pieces, bits),)))
                may_fit = trial.error <= self.tolerance
            if may_fit or not trial:
                trial = self._try(layout)
                if self.fits(layout):
                    yield layout
            # Halving the cells divides the error by about 2^(degree + 1). Allow for twice that.
            excess_bits = math.log2(max(trial.error / self.tolerance, 1))
            halvings = min(int(excess_bits / (degree + 1) / 2), bits)
            bits -= max(halvings, 1)

    def with_unequal_cells(
        self, between_edges: Sequence[Piece], degree: int
    ) -> Iterator[SplineLayout]:
        """Layouts whose cells shrink towards a root or a narrow peak, with few sizes or many."""
        pieces: list[Piece] = []
        pending = [(start, stop) for start, stop, _ in between_edges]
        while pending:
            found = {span: self._coarsest(*span, degree) for span in pending}
            pieces += filter(None, found.values())
            rough = [span for span, piece in found.items() if piece is None]
            if len(rough) > _MOST_ROUGH_PLACES:
                return
            cuts = ((start, roundest(start + 1, stop - 1), stop) for start, stop in rough)
            pending = [half for cut in cuts for half in pairwise(cut)]
        pieces.sort()
        yield self.layout(pieces, degree)
        sizes = [piece.cell_bits for piece in pieces if piece.cell_bits is not None]
        finest, span = min(sizes, default=0), max(sizes, default=0) - min(sizes, default=0)
        edges = {piece.start for piece in between_edges}
        # A shifter of k stages gives 2^k sizes of cell, in equal steps.
        for stages in range(span.bit_length() + 1):
            longest_stride = span >> (stages - 1) if stages else 1
            for stride in range(1, longest_stride + 1):
                allowed = range(finest, finest + stride * 2**stages, stride)
                yield self.layout(self._joined(pieces, allowed, edges), degree)

    def _coarsest(self, start: int, stop: int, degree: int) -> Piece | None:
        """The piece with the largest cells that fit, if only a few of them are needed."""
        if self.is_constant(start, stop):
            return Piece(start, stop, None)
        found, bits = None, (stop - start - 1).bit_length()
        for cell_bits in range(max(bits - _CELL_BITS_A_PIECE, 0), bits + 1):
            piece = Piece(start, stop, cell_bits)
            layout = self.layout([piece], degree)
            if cell_bits and not self.fits(layout, _ADAPTIVE_SHARE):
                break
            # Cells that reach far beyond a steep piece get large entries, which cost scale.
            if found and self._try(layout).bound > _OVERSHOOT * self.grid.peak.height:
                break
            found = piece
        return found

    def _joined(self, pieces: Sequence[Piece], allowed: range, edges: set[int]) -> list[Piece]:
        """The pieces with the next smaller cells that are allowed, and equal neighbours joined."""
        out: list[Piece] = []
        for start, stop, bits in pieces:
            bits = None if bits is None else max(size for size in allowed if size <= bits)
            is_alike = out and out[-1].cell_bits == bits and start not in edges
            if is_alike and (bits is not None or self.is_constant(out[-1].start, stop)):
                start = out.pop().start
            out.append(Piece(start, stop, bits))
        return out


def long_coins(orders: Sequence[int], cell_bits: int, precision: int) -> tuple[int, ...]:
    """Coins so long that their length adds nothing to an error of 2^-precision."""
    return tuple(min(cell_bits, math.ceil((precision + 8) / order)) for order in orders)


def _around(position: int, pieces: Sequence[Piece], cell_bits: int) -> Piece:
    """The few cells around a position, within its piece."""
    (piece,) = (each for each in pieces if each.start <= position < each.stop)
    reach = _WINDOW << cell_bits
    return Piece(max(position - reach, piece.start), min(position + reach, piece.stop), cell_bits)


def find_mirror(grid: Grid, tolerance: float) -> Mirror | None:
    """The function's symmetry about the middle of the grid, if the circuit can use it."""
    if grid.bits < 3:
        return None
    middle = grid.size // 2
    distance = grid.spread(1, middle, min(512, middle - 1))
    upper = grid.function(middle + distance)
    for on_point, opposite in ((False, middle - 1 - distance), (True, middle - distance)):
        lower = grid.function(opposite)
        if np.abs(upper - lower).max() <= tolerance / 4:
            return Mirror(1, 0.0, on_point)
        if np.abs(upper + lower).max() <= tolerance / 4:
            return Mirror(-1, 0.0, on_point)
        # The circuit gives the offset half of the amplitude, so the rest must be no larger.
        offset = float(np.mean(upper + lower).real) / 2
        is_odd = np.abs(upper + lower - 2 * offset).max() <= tolerance / 4
        if is_odd and np.isrealobj(upper) and grid.peak.height <= 2 * abs(offset) + tolerance / 4:
            return Mirror(-1, offset, on_point)
    return None
