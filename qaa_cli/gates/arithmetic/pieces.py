"""Which piece of the grid an index is in, and the index shifted by an amount for each piece.

The circuits are ours, and take few ANDs. They write to new work qubits and only read the index, so
everything here belongs inside `compute`.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from qaa_cli.circuit import Circuit
from qaa_cli.gates.amplitudes.coins import Parity, and_into, xor_into
from qaa_cli.gates.arithmetic.comparators import trailing_zeros


class _Stretch(NamedTuple):
    """The 2^bits indices from `start`, and a qubit that is set when the index is one of them."""

    inside: int
    start: int
    bits: int


def piece_flags(
    circuit: Circuit,
    index: Sequence[Parity],
    borders: Sequence[int],
    *,
    narrow: bool,
    gaps: Sequence[range] = (),
) -> list[int]:
    """A qubit for each piece, set when the index is in it. A border is a piece's first index.

    The grid is halved, and halved again wherever borders lie inside, at one AND a halving. If
    `narrow`, each AND is undone at once, which takes twice the gates and a qubit a bit at most.
    Otherwise the stretches that are left with one border each may share one comparator. The index
    is in none of the `gaps`, so it takes no halving to rule one out.
    """
    flags = {piece: _new(circuit) for piece in range(len(borders) + 1)} if narrow else {}
    single: dict[int, _Stretch] = {}  # by their borders
    halved = False

    def settle(inside: int, piece: int) -> None:
        if flags.setdefault(piece, inside) != inside:
            circuit.add("cx", inside, flags[piece])

    def halve(stretch: _Stretch, *, may_wait: bool) -> None:
        nonlocal halved
        inside, start, bits = stretch
        first, last = (bisect_right(borders, at) for at in (start, start + 2**bits - 1))
        if first == last:
            settle(inside, first)
            return
        middle = start + 2 ** (bits - 1)
        for half, other in ((start, middle), (middle, start)):
            if any(half in gap and half + 2 ** (bits - 1) <= gap.stop for gap in gaps):
                halve(_Stretch(inside, other, bits - 1), may_wait=may_wait)
                return
        if may_wait and last == first + 1 and bits - trailing_zeros(borders[first]) > 1:
            single[borders[first]] = stretch
            return
        with circuit.scratch(1 if narrow else 0) as spare:
            upper = spare[0] if narrow else _new(circuit)
            mark = len(circuit.gates)
            if not halved:
                xor_into(circuit, index[bits - 1], upper)
            else:
                and_into(circuit, inside, index[bits - 1], upper)
            circuit.add("cx", upper, inside)
            halving, halved = circuit.gates[mark:], True
            halve(_Stretch(inside, start, bits - 1), may_wait=may_wait)
            halve(_Stretch(upper, middle, bits - 1), may_wait=may_wait)
            if narrow:
                circuit.uncompute(halving)

    everywhere = _new(circuit)
    circuit.add("x", everywhere)
    halve(_Stretch(everywhere, 0, len(index)), may_wait=not narrow)
    lowest = min(map(trailing_zeros, single), default=0)
    columns = range(lowest, max((stretch.bits for stretch in single.values()), default=0))
    halvings = sum(each.bits - trailing_zeros(border) for border, each in single.items())
    if len(columns) + len(single) < halvings:
        is_past = _at_least_own_border(circuit, index, single, columns)
        for border, (inside, _, _) in single.items():
            upper = _new(circuit)
            circuit.add("and", inside, is_past, upper)
            circuit.add("cx", upper, inside)
            settle(inside, bisect_right(borders, border) - 1)
            settle(upper, bisect_right(borders, border))
    else:
        for stretch in single.values():
            halve(stretch, may_wait=False)
    return [flags[piece] for piece in range(len(borders) + 1)]


def _at_least_own_border(
    circuit: Circuit, index: Sequence[Parity], stretches: dict[int, _Stretch], columns: range
) -> int:
    """A qubit that is set if the index has reached the border in its stretch.

    That is the carry out of index + ~border + 1. Each bit of ~border is a sum of stretches' qubits.
    """
    carry = _new(circuit)
    circuit.add("x", carry)
    for column in columns:
        bit = index[column]
        inverted = [each.inside for border, each in stretches.items() if not border >> column & 1]
        # The majority of a, b and c is a + (a + b)(a + c), modulo 2.
        xor_into(circuit, bit, carry)
        majority = _new(circuit)
        and_into(circuit, carry, (*bit, *inverted), majority)
        xor_into(circuit, bit, majority)
        carry = majority
    return carry


def shifted(
    circuit: Circuit,
    bit_at: Callable[[int], Parity],
    shifts: Sequence[tuple[int | None, int]],
    *,
    size: int,
    in_place: bool,
) -> list[Parity]:
    """The bits `shift` to `shift` + `size` - 1 of a number, by a barrel shifter.

    Args:
        circuit: The circuit to add to.
        bit_at: The number's bit at each position, which may be negative.
        shifts: Each piece's flag and its shift. Where no flag is set the shift is the least one.
        size: How many bits are wanted.
        in_place: Whether to save qubits by controlled swaps, which measuring cannot undo.
    """
    least = min(shift for _, shift in shifts)
    stride = math.gcd(*(shift - least for _, shift in shifts))
    if not stride:
        return [bit_at(least + i) for i in range(size)]
    steps = {flag: (shift - least) // stride for flag, shift in shifts if flag is not None}
    stages = range(max(steps.values()).bit_length())

    def new(bit: Parity = ()) -> int:
        (qubit,) = circuit.register("shifted", 1, "work", "the input in units of its piece's cells")
        xor_into(circuit, bit, qubit)
        return qubit

    # The longest shift comes first, so that the later stages have fewer bits to move.
    needed = [list(range(size))]
    for stage in stages:
        needed.append(sorted({i + move for i in needed[-1] for move in (0, stride << stage)}))
    held = {i: new(bit_at(least + i)) for i in needed.pop() if bit_at(least + i)}
    for stage in reversed(stages):
        control = new(tuple(flag for flag, step in steps.items() if step >> stage & 1))
        for i in needed.pop():
            stays, arrives = held.get(i), held.get(i + (stride << stage))
            if stays is not None and arrives is not None:
                # The result is stays + control·(stays + arrives), modulo 2.
                circuit.add("cx", stays, arrives)
                if in_place:
                    circuit.add("rccx", control, arrives, stays)
                else:
                    held[i] = new()
                    circuit.add("and", control, arrives, held[i])
                    circuit.add("cx", stays, held[i])
                circuit.add("cx", stays, arrives)
            elif arrives is not None:
                held[i] = new()
                circuit.add("and", control, arrives, held[i])
            elif stays is not None:
                held[i] = new()
                circuit.add("and", control, stays, held[i])
                circuit.add("cx", stays, held[i])
    return [(held[i],) if i in held else () for i in range(size)]


def _new(circuit: Circuit) -> int:
    return circuit.register("piece", 1, "work", "which piece the input is in")[0]
