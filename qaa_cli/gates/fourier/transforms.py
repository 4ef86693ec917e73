"""The fast transforms to the eigenvectors of a tridiagonal Toeplitz matrix, by name.

Each one extends the rows to a ring of 2^k points and takes the QFT of that. Eigenvector j then
lies on the frequencies j and 2^k - j, so a diagonal that gives both the same value acts on it as a
number. A wall takes one flag, `mirror` (after Klappenecker and Rötteler, quant-ph/0111038). Call
them inside `compute`, as they leave phases that only their inverse removes.
"""

from __future__ import annotations

from collections.abc import Callable

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.arithmetic.adders import add_constant, negate
from qaa_cli.gates.arithmetic.mirror import mirror_qubit
from qaa_cli.gates.fourier.gradient import fourier_up_to_phases

Extension = Callable[[Circuit, Qubits, int], list[int]]  # circuit, rows, first row -> the ring


def _as_it_is(circuit: Circuit, rows: Qubits, first_row: int) -> list[int]:
    return list(rows)


def _odd_about_a_point(circuit: Circuit, rows: Qubits, first_row: int) -> list[int]:
    """The row at distance p from the wall goes to p and to -p, with opposite signs."""
    mirror = mirror_qubit(circuit)
    if first_row:
        negate(circuit, rows, mirror)
    else:  # row i is at p = i + 1, and -p is the complement of i
        circuit.each("cx", rows, mirror)
        circuit.add("x", mirror)
        add_constant(circuit, rows, 1, mirror)
        circuit.add("x", mirror)
    return [*rows, mirror]


def _odd_between_points(circuit: Circuit, rows: Qubits, first_row: int) -> list[int]:
    """Row i goes to i and to -1 - i, with opposite signs."""
    mirror = mirror_qubit(circuit)
    circuit.each("cx", rows, mirror)
    return [*rows, mirror]


def _even_between_points(circuit: Circuit, rows: Qubits, first_row: int) -> list[int]:
    ring = _odd_between_points(circuit, rows, first_row)
    circuit.add("z", ring[-1])
    return ring


TRANSFORMS: dict[str, Extension] = {
    "dft": _as_it_is,
    "dst1": _odd_about_a_point,
    "dst2": _odd_between_points,
    "dct2": _even_between_points,
}


def to_frequencies(circuit: Circuit, transform: str, rows: Qubits, first_row: int) -> list[int]:
    """Apply the named transform, and return the qubits of the frequency, low bit first."""
    return fourier_up_to_phases(circuit, TRANSFORMS[transform](circuit, rows, first_row))


def fold(circuit: Circuit, frequency: Qubits, lowest: int, carries: Qubits = ()) -> list[int]:
    """Take the frequencies j and -j to j - `lowest`, which is 0 or 1, on all but the top qubit.

    With `carries`, qubits in 0 that stay in use, a bit takes 5 CX and not 8. One carry for every
    bit leaves in the last one whether j is half the ring, when `lowest` is 0.
    """
    *bits, top = frequency
    if lowest:  # j - 1 is the complement of -j
        circuit.add("x", top)
    if carries:
        # Negation flips each bit that has a 1 below it.
        zeros_below = [top, *carries]
        for bit, below, following in zip(bits, zeros_below, carries, strict=False):
            circuit.add("x", bit)
            circuit.add("and", below, bit, following)
            circuit.add("x", bit)
        for bit, below in zip(bits[1:], carries, strict=False):
            circuit.add("cx", below, bit)
            circuit.add("cx", top, bit)
    elif len(bits) > 1:
        negate(circuit, bits, top)
    if lowest:
        circuit.each("x", bits)
    return bits
