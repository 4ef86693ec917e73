"""The circuit for a spline: toss the coins, read the entry that they choose, and undo the coins.

    |k⟩ → (offset + Σ_j w_j(k)·entries[j])·scale·|k⟩

Here w_j(k) is the chance that the coins choose entry j. The paper's Fig. 5 adds up powers of x in
this way; to use positive weights, so that no scale is lost, is ours. The registers are `lower` for
a mirror, a flag for each piece, the coins, the entry's address, the cascades that read the table,
and `offset` for a constant.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.fitting.splines.envelope import EnvelopedSpline
from qaa_cli.fitting.splines.spline import Piece, Spline, SplineLayout
from qaa_cli.functions.edges import roundest
from qaa_cli.functions.grid import Indices
from qaa_cli.functions.lattice import lattice
from qaa_cli.gates.amplitudes.coins import Parity, add_bits, add_uniform
from qaa_cli.gates.arithmetic.pieces import piece_flags, shifted
from qaa_cli.gates.tables.signed_table import (
    SignedTable,
    TableShape,
    multiply_by_complex_entry,
    multiply_by_entry,
)

Flags = Sequence[int | None]  # for each piece a qubit that is set on it, or None for the only piece


class Saving(IntEnum):
    """How far a circuit goes to save qubits. Each level includes the one before."""

    NONE = 0
    SHIFTER = 1  # The shifter swaps bits in place, which a measurement cannot undo.
    PIECES = 2  # The search for the piece undoes each of its ANDs at once.


def multiply_by_spline(
    circuit: Circuit,
    axes: Sequence[Qubits],
    spline: Spline,
    *,
    saving: Saving,
    shape: TableShape,
    marks: Mapping[int, Sequence[int]] | None = None,
) -> None:
    """Multiply the amplitude by the spline's `scale` times its value at the index on each axis.

    Each qubit of `marks` is flipped on the pieces that are given for it.
    """
    layout, addresses = spline.layout, []
    with circuit.compute() as choosing:
        for index, own in zip(axes, spline.layouts, strict=True):
            position = Position.of(circuit, index, own)
            flags = find_piece(circuit, position, own, saving)
            addresses.append(choose_entry(circuit, position, own, flags=flags, saving=saving))
    for qubit, pieces in (marks or {}).items():
        for piece in pieces:
            circuit.flip([flag for flag in [flags[piece]] if flag is not None], qubit)
    address = [qubit for each in addresses for qubit in each]
    circuit.note("Give a cascade's outcomes the signs that add up to the table's entry")
    words, root = spline.words, None
    if layout.offset:
        (root,) = circuit.register("offset", 1, "flag", "its 0 state adds a constant")
        circuit.add("h", root)
        if layout.offset < 0:
            circuit.add("x", root, conjugating=True)
            circuit.add("z", root)
            circuit.add("x", root, conjugating=True)
        # The table's half changes sign where the top bit is 0.
        circuit.add("z", root, conjugating=True)
        circuit.add("cz", index[-1], root, conjugating=True)
    for index, own in zip(axes, spline.layouts, strict=True):
        if own.mirror and own.mirror.sign < 0 and not own.offset:
            circuit.add("z", index[-1])
            words = -words
    if len(axes) == 1:
        each = zip(layout.pieces, flags, np.split(words, np.cumsum(layout.sizes)), strict=False)
        tables = [_table(layout, piece, flag, part, len(address)) for piece, flag, part in each]
    else:  # Each axis is one piece, whose entries have the addresses from 0 up.
        places = lattice([np.arange(own.sizes[0]) for own in spline.layouts])
        sizes = [2 ** len(each) for each in addresses]
        tables = [SignedTable(None, np.ravel_multi_index(places, sizes, order="F"), words)]
    if isinstance(spline, EnvelopedSpline) and np.iscomplexobj(spline.entries):
        multiply_by_complex_entry(circuit, address, tables, links=spline.links, split=shape.split)
    else:
        multiply_by_entry(circuit, address, tables, links=spline.links, shape=shape, root=root)
    if root is not None:
        circuit.add("h", root)
    circuit.uncompute(choosing, "Forget the entry, which takes the mean over the coins")


class Position(NamedTuple):
    """Where the input is: the index, or with a mirror the distance from the middle of the grid."""

    qubits: Qubits
    lower: Parity  # with a mirror, set in the lower half, where it complements all the bits

    @classmethod
    def of(cls, circuit: Circuit, index: Qubits, layout: SplineLayout) -> Position:
        if not layout.mirror:
            return cls(index, ())
        circuit.note("Use the symmetry: measure the distance from the middle of the grid")
        (lower,) = circuit.register("lower", 1, "work", "the input is in the lower half")
        circuit.add("x", lower)
        circuit.add("cx", index[-1], lower)
        return cls(index[:-1], (lower,))

    def bit(self, place: int) -> Parity:
        if place >= len(self.qubits):
            return ()
        return (self.qubits[place], *self.lower) if place >= 0 else self.lower


def find_piece(circuit: Circuit, position: Position, layout: SplineLayout, saving: Saving) -> Flags:
    borders = [roundest(before.stop, after.start) for before, after in pairwise(layout.pieces)]
    if not borders:
        return [None]
    circuit.note("Find the piece that the input is in")
    bits = [position.bit(place) for place in range(len(position.qubits))]
    ends = [0, *(end for piece in layout.pieces for end in piece[:2]), 2 ** len(bits)]
    gaps = list(filter(None, map(range, ends[::2], ends[1::2])))
    return piece_flags(circuit, bits, borders, narrow=saving >= Saving.PIECES, gaps=gaps)


def choose_entry(
    circuit: Circuit,
    position: Position,
    layout: SplineLayout,
    *,
    flags: Flags,
    saving: Saving,
) -> list[int]:
    """The address of a random entry of the piece's table."""
    if not layout.cell_bits:
        return []
    width = layout.fraction_bits
    shifts = [
        (flag, piece.cell_bits - width)
        for flag, piece in zip(flags, layout.pieces, strict=True)
        if piece.cell_bits is not None
    ]
    size = width + _cell_address_bits(layout)
    bits = shifted(circuit, position.bit, shifts, size=size, in_place=saving >= Saving.SHIFTER)
    fraction, cell = bits[:width], bits[width:]
    carry = position.lower if layout.negates else ()

    if not layout.bernstein:
        if layout.coins:
            circuit.note("Add uniform random fractions of a cell to the input")
        return add_bits(circuit, cell, add_uniform(circuit, fraction, layout.coins, carry))
    circuit.note("Toss coins whose bias is the position in the cell, and count the heads")
    heads = [add_uniform(circuit, fraction, [width], carry)[0] for _ in layout.coins]
    count = add_bits(circuit, [()] * layout.reach.bit_length(), heads)
    return [*add_bits(circuit, cell, []), *count]


def _cell_address_bits(layout: SplineLayout) -> int:
    """How many low bits of a cell's number it takes to tell the entries of any one piece apart."""
    return (max(layout.sizes) // layout.stride - 1).bit_length()


def _table(
    layout: SplineLayout, piece: Piece, flag: int | None, words: Indices, bits: int
) -> SignedTable:
    if piece.cell_bits is None:
        return SignedTable(flag, np.arange(2**bits), words.repeat(2**bits, axis=0))
    cell, heads = np.divmod(np.arange(len(words)), layout.stride)
    cells = 2 ** _cell_address_bits(layout)
    return SignedTable(flag, (layout.cells(piece).start + cell) % cells + heads * cells, words)
