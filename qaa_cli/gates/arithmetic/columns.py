"""Sums and maxima of whole numbers that are tabulated against registers.

A table is a polynomial in the bits of its address, so a linear one takes no AND, and a square one
for each pair of bits. Each product of bits goes into the columns of its coefficient's digits. Full
adders then reduce every column to one qubit, as in Dadda's multiplier (1965), at one AND and 7 CX
each. The addresses are overwritten and every carry is kept, so all of this belongs in `compute`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import add_constant, all_ones
from qaa_cli.gates.arithmetic.comparators import trailing_zeros
from qaa_cli.gates.tables.lookup import lookup

Table = tuple[Qubits, NDArray[np.int64]]  # an address, and a number for each of its values


def monomials(table: NDArray[Any], sign: int = -1) -> NDArray[Any]:
    """The coefficient of each product of address bits, by its mask. `sign` = 1 is the inverse."""
    out = table.copy()
    for bit in range(len(table).bit_length() - 1):
        halves = out.reshape(-1, 2, 1 << bit)
        halves[:, 1] += sign * halves[:, 0]
    return out


def sum_of(circuit: Circuit, tables: Sequence[Table], constant: int, width: int) -> list[int]:
    """Return `width` qubits that hold the constant plus each table's entry, modulo 2^width."""
    columns: list[list[int]] = [[] for _ in range(width)]
    for address, words in tables:
        address, words = _folded(circuit, address, words)
        constant += int(words[0])
        for qubit, weight in _weighted_qubits(circuit, address, words - words[0], width):
            digits = [(place, sign) for place, sign in _digits(weight) if place < width]
            copies = _new(circuit, max(len(digits) - 1, 0))
            circuit.each("cx", copies, qubit)
            for copy, (place, sign) in zip([qubit, *copies], digits, strict=False):
                columns[place].append(copy)
                if sign < 0:  # -b = (1 - b) - 1
                    circuit.add("x", copy)
                    constant -= 1 << place
    total: list[int] = []
    for place, column in enumerate(columns):
        carries = columns[place + 1] if place + 1 < width else None
        total.append(_reduce(circuit, column, bool(constant >> place & 1), carries))
    return total


def narrow_sum_of(
    circuit: Circuit, tables: Sequence[Table], constant: int, width: int
) -> list[int]:
    """The same in one register, to which each product of bits adds its coefficient."""
    total = _new(circuit, width)
    constant += sum(int(words[0]) for _, words in tables)
    circuit.each("x", [qubit for place, qubit in enumerate(total) if constant >> place & 1])
    for address, words in tables:
        coefficients = monomials(words - words[0])
        for mask in np.flatnonzero(coefficients).tolist():
            with all_ones(circuit, [q for i, q in enumerate(address) if mask >> i & 1]) as product:
                add_constant(circuit, total, int(coefficients[mask]), product)
    return total


def larger(circuit: Circuit, first: Qubits, second: Qubits) -> list[int]:
    """Return qubits that hold the larger of two numbers."""
    (is_first,) = _new(circuit, 1)
    for a, b in zip(first, second, strict=True):  # The highest bit that differs has the last word.
        circuit.add("cx", a, b)
        circuit.add("cx", a, is_first)
        (following,) = _new(circuit, 1)
        circuit.add("and", is_first, b, following)
        circuit.add("cx", a, is_first)
        circuit.add("cx", following, is_first)
    circuit.add("x", is_first)
    for a, differs, change in zip(first, second, _new(circuit, len(first)), strict=True):
        circuit.add("and", is_first, differs, change)
        circuit.add("cx", change, a)
    return list(first)


def _folded(circuit: Circuit, address: Qubits, words: NDArray[np.int64]) -> Table:
    """The table with its address counted outwards from the middle, if that takes fewer digits."""
    lower, upper = np.split(words, 2)
    is_symmetric = len(address) > 1 and (lower[::-1] == upper).all()
    folded = np.concatenate([upper, lower[::-1]])
    if not is_symmetric and _digit_count(folded) >= _digit_count(words):
        return address, words
    circuit.add("x", address[-1])
    circuit.each("cx", address[:-1], address[-1])
    return (address[:-1], upper) if is_symmetric else (address, folded)


def _digit_count(words: NDArray[np.int64]) -> int:
    """How many `_digits` all the coefficients have, but for the constant."""
    sizes = abs(monomials(words)[1:])
    return int(np.bitwise_count(sizes ^ 3 * sizes).sum())


def _weighted_qubits(
    circuit: Circuit, address: Qubits, words: NDArray[np.int64], width: int
) -> list[tuple[int, int]]:
    """Qubits and weights that add up to the table: products of bits, or else a looked-up word."""
    coefficients = monomials(words)
    masks = np.flatnonzero(coefficients).tolist()
    zeros = trailing_zeros(int(np.bitwise_or.reduce(words)) | 1 << width)
    size = min(int(np.ptp(words)).bit_length() + int(words.min() < 0), width) - zeros
    # A digit takes an adder and a copy. A row of a lookup takes an AND, and half a CX for each bit.
    if size > 0 and 8 * _digit_count(words) > len(words) * (7 + size / 2) + 7 * size:
        word = _new(circuit, size)
        lookup(circuit, address, word, ((words >> zeros) % 2**size).tolist())
        weights = [1 << place for place in range(zeros, zeros + size)]
        if words.min() < 0:
            weights[-1] *= -1
        return list(zip(word, weights, strict=True))
    products = {1 << i: qubit for i, qubit in enumerate(address)}

    def product(mask: int) -> int:
        if mask not in products:
            lowest = mask & -mask
            rest = product(mask - lowest)
            (products[mask],) = _new(circuit, 1)
            circuit.add("and", products[lowest], rest, products[mask])
        return products[mask]

    return [(product(mask), int(coefficients[mask])) for mask in masks]


def _digits(number: int) -> list[tuple[int, int]]:
    """The places and signs of the fewest powers of two that add up to the number."""
    digits = []
    for place in range(number.bit_length() + 1):
        if number & 1:
            sign = -1 if number & 2 and number != 3 else 1
            digits.append((place, sign))
            number -= sign
        number >>= 1
    return digits


def _reduce(circuit: Circuit, column: list[int], plus_one: bool, carries: list[int] | None) -> int:
    """Add a column up into one qubit. Its carries join `carries`, unless it is the top one."""
    column = column or _new(circuit, 1)
    if carries is None:
        for qubit in column[1:]:
            circuit.add("cx", qubit, column[0])
        column = column[:1]
    while carries is not None and (len(column) > 1 or plus_one):
        (carry,) = _new(circuit, 1)
        carries.append(carry)
        if len(column) == 1:
            circuit.add("cx", column[0], carry)
            break
        a, b, *column = column
        if column:  # The carry is c where a and b differ, and else it is a.
            c = column.pop(0)
            circuit.add("cx", a, b)
            circuit.add("cx", c, a)
            circuit.add("x", b)
            circuit.add("and", a, b, carry)
            circuit.add("x", b)
            circuit.add("cx", c, carry)
            circuit.add("cx", b, c)
            column.append(c)
        else:  # With a 1 added, the carry is an OR: the complement of the complements' AND.
            circuit.each("x", [a, b] if plus_one else [])
            circuit.add("and", a, b, carry)
            circuit.add("cx", a, b)
            circuit.each("x", [carry] if plus_one else [])
            column = [b]
            break
    circuit.each("x", column if plus_one else [])
    return column[0]


def _new(circuit: Circuit, count: int) -> list[int]:
    return circuit.register("sum", count, "work", "the inner sum, its terms and its carries")
