"""The flags that choose a diagonal, and the one chain of carries on each axis that shifts by it.

The diagonal at offset k takes row j to j - k. Each axis reads |k| from a distance register, and the
sign of k from a qubit that complements the data before and after the adder. Where the band is cut
off, the adder's overflow is post-selected. That takes 9 CX a bit, and 7 if all k have one sign.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import add
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.tables.lookup import lookup
from qaa_cli.methods.matrices.band.terms import Band
from qaa_cli.methods.matrices.shifts.line import shift
from qaa_cli.problems.base import Array
from qaa_cli.problems.rows import Span

# Constant diagonals are named by their offsets in up to this many flags, however few they are.
# More would spare more lookups, and make the weights slower to fit.
_SPARSE_WORD_BITS = 12
_LONG_PROFILE = 256  # entries; a shorter table saves less by a lookup than the lookup costs
_ROUGH = 1e-2  # a mean eighth difference above this is noise; a mistake costs only one lookup


class _AxisMoves(NamedTuple):
    """The offsets of the terms along one axis. A word is a distance, below any direction bit."""

    span: Span
    periodic: bool
    offsets: Array
    reach: int
    has_direction: bool

    @property
    def width(self) -> int:
        return self.reach.bit_length() + self.has_direction

    @property
    def words(self) -> Array:
        words = np.abs(self.offsets).astype(object)
        if self.has_direction:
            words[self.offsets > 0] += 1 << self.reach.bit_length()
        return np.asarray(words)


class Moves:
    """What each basis state of the flags stands for.

    The flags hold the axes' words themselves. If the offsets are few and far apart, they hold the
    number of a term instead, and a lookup writes its word.

    Attributes:
        bits: The number of flags.
        weights: The weight of each basis state.
        terms: The band's term for each basis state, or -1.
    """

    def __init__(self, band: Band, *, save_qubits: bool) -> None:
        described = zip(band.rows.spans, band.periodic, band.offsets.T, strict=True)
        self._axes = [_axis_moves(*each, save_qubits=save_qubits) for each in described]
        self._words, self._width = np.zeros(len(band.weights), object), 0
        for axis in self._axes:
            self._words += axis.words << self._width
            self._width += axis.width
        count = len(band.weights)
        numbering = (count - 1).bit_length()
        # Each flag more doubles the table of entries that vary.
        most_bits = numbering if band.profiles else max(numbering + 2, _SPARSE_WORD_BITS)
        if any(map(_is_long_and_rough, band.profiles.values())):
            most_bits = 0
        self._looks_up = self._width > most_bits or len(set(self._words)) < count
        self.bits = numbering if self._looks_up else self._width
        self.terms = np.full(2**self.bits, -1)
        self.terms[np.arange(count) if self._looks_up else self._words.astype(int)] = range(count)
        self.weights = np.append(band.weights, 0)[self.terms]
        if not self._looks_up:
            self._share_standing_terms()

    def _share_standing_terms(self) -> None:
        """A distance of 0 may go either way. If it leans as the others do, fewer CX load it."""
        states, low = np.arange(2**self.bits), 0
        for axis in self._axes:
            direction = 1 << (low + axis.reach.bit_length())
            stands = states & (direction - (1 << low)) == 0
            low += axis.width
            if axis.has_direction:
                is_down, sizes = states & direction > 0, np.abs(self.weights)
                share = sizes[is_down].sum() / sizes[~stands].sum()
                self.terms[stands & is_down] = self.terms[stands & ~is_down]
                self.weights[stands & is_down] = share * self.weights[stands & ~is_down]
                self.weights[stands & ~is_down] *= 1 - share

    def keeps_rows(self, *, save_qubits: bool) -> bool:
        """Whether `append` fails on every basis state that is no row."""
        return all(
            axis.reach and not _stays_on_rows(axis.span, axis.periodic, save_qubits)
            for axis in self._axes
            if not axis.span.full
        )

    def append(self, circuit: Circuit, axes: list[list[int]], flags: Qubits) -> None:
        """Shift the data of each axis by the offset that the flags name."""
        with circuit.scratch(self._width if self._looks_up else 0) as written:
            with circuit.compute() as writing:
                if written:
                    lookup(circuit, flags, written, self._words.tolist())
            word = written if self._looks_up else flags
            for axis, data in zip(self._axes, axes, strict=True):
                if axis.reach:
                    _move(circuit, axis, data, word[: axis.width])
                word = word[axis.width :]
            circuit.uncompute(writing)


def _is_long_and_rough(profile: Array) -> bool:
    """Such entries take a gate each, so their table must have no gaps and no repeats."""
    is_long = profile.size >= _LONG_PROFILE
    return is_long and float(np.abs(np.diff(profile.ravel("F"), 8)).mean()) > _ROUGH


def _axis_moves(span: Span, periodic: bool, offsets: Array, *, save_qubits: bool) -> _AxisMoves:
    if _stays_on_rows(span, periodic, save_qubits):
        has_direction = bool(offsets.any())
    else:
        if periodic and 4 * np.abs(offsets).max() >= span.size:  # Going one way round is as short.
            offsets = -(-offsets % span.size)
        has_direction = bool(offsets.min() < 0 < offsets.max())
    return _AxisMoves(span, periodic, offsets, int(np.abs(offsets).max()), has_direction)


def _stays_on_rows(span: Span, periodic: bool, save_qubits: bool) -> bool:
    """Whether the shift is among the rows alone, where they do not fill their register."""
    return span.size < 2**span.bits and (periodic or save_qubits)


def _move(circuit: Circuit, axis: _AxisMoves, data: Qubits, word: Qubits) -> None:
    span, distance = axis.span, word[: axis.reach.bit_length()]
    on_rows = _stays_on_rows(span, axis.periodic, circuit.save_qubits)
    # A row that wraps round the register needs no flag if it lands on a state that is no row.
    is_cut = not axis.periodic and (on_rows or span.size + axis.reach > 2**span.bits)
    cut = circuit.register("cut", int(is_cut), "flag", "the shift has left the rows")
    if on_rows:
        rows = range(span.first, span.last + 1)
        shift(circuit, data, rows, distance, word[-1], cut[0] if cut else None)
        return
    moved = [*data, *cut]
    keep_rows(circuit, data, span.first, span.last)
    circuit.note("Shift")
    with circuit.compute() as complement:  # The top qubit is only flipped, whichever way it counts.
        if axis.has_direction:
            circuit.each("cx", moved[:-1], word[-1])
        elif axis.offsets.max() > 0:
            circuit.each("x", moved[:-1])
    start = len(circuit.gates)
    add(circuit, moved, distance)
    # A run that sets the flag has failed, so the phase that a cheaper Toffoli gives it is harmless.
    for i, gate in enumerate(circuit.gates[start:], start):
        if gate.name == "ccx" and gate.qubits[-1] in cut:
            circuit.gates[i] = gate._replace(name="rccx")
    circuit.uncompute(complement)
    keep_rows(circuit, data, span.first, span.last)
