"""Following what each qubit holds through a circuit, as a Boolean function.

A circuit is a sum over paths through basis states. On every path a qubit holds a bit, which is an
XOR of variables and of ANDs. An input is a variable, and so is the output of a gate that makes
superpositions. Two qubits with the same expression are equal on every path, whatever the input.
"""

from __future__ import annotations

from collections.abc import Collection, Container, Iterable, Sequence
from random import Random

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate
from qaa_cli.circuit.basis import PHASE_GATES

_DIAGONAL = frozenset({*PHASE_GATES, "rz", "p", "cz", "crz", "cp", "measure", "note", "gphase"})
_PLAIN_FLIPS = frozenset({"x", "cx", "ccx", "mcx"})
_FLIPS = _PLAIN_FLIPS | RELATIVE_TOFFOLIS | {"y"}
_BIT_OF_DIGIT = bytes.maketrans(b"01", b"\0\1")
_DIGIT_OF_PARITY = b"01" * 128


class Tracker:
    """The expression in each qubit, as an integer. 0 and 1 are those constants.

    An expression is a polynomial over GF(2), and is kept as its value at a random point of the
    field GF(2^128). So equal integers mean equal functions, short of a coincidence in 128 bits.
    Different ones prove nothing, since x·x = x is noticed only in simple cases.
    """

    def __init__(self, width: int, zeros: Container[int]) -> None:
        self._random = Random(0)
        self._ands: dict[tuple[int, int], int] = {}
        # H, then flips, then H is diagonal. This keeps what such a qubit held before the first H.
        self._before_h: dict[int, int] = {}
        self.values = [0 if qubit in zeros else self._variable() for qubit in range(width)]

    def apply(self, gate: Gate) -> None:
        name, qubits, values = gate.name, gate.qubits, self.values
        certain = gate.bit is None
        if name == "h" and certain:
            self._hadamard(qubits[0])
            return
        for qubit in qubits[:-1] if name in _PLAIN_FLIPS else qubits:
            self._before_h.pop(qubit, None)
        if name in _DIAGONAL:
            return
        if name in _FLIPS and certain:
            values[qubits[-1]] ^= self.all_of(qubits[:-1])
        elif name in ("swap", "cswap") and certain:
            *controls, a, b = qubits
            change = self._and(self.all_of(tuple(controls)), values[a] ^ values[b])
            values[a] ^= change
            values[b] ^= change
        elif name == "reset" and certain:
            values[qubits[0]] = 0
        else:
            for qubit in qubits[-2:] if name.endswith("swap") else qubits[-1:]:
                values[qubit] = self._variable()

    def all_of(self, qubits: tuple[int, ...]) -> int:
        """The AND of what `qubits` hold."""
        product = 1
        for qubit in qubits:
            product = self._and(product, self.values[qubit])
        return product

    def _hadamard(self, qubit: int) -> None:
        if qubit in self._before_h:
            self.values[qubit] = self._before_h.pop(qubit)
        else:
            self._before_h[qubit] = self.values[qubit]
            self.values[qubit] = self._variable()

    def _variable(self) -> int:
        return self._random.getrandbits(128)

    def _and(self, first: int, second: int) -> int:
        if first < 2 or second < 2:
            return first * second
        u, v = first & ~1, second & ~1
        # The lowest bits are the constants a and b: (u ⊕ a)·(v ⊕ b) = u·v ⊕ u·b ⊕ v·a ⊕ a·b.
        a, b = first & 1, second & 1
        from_constants = (u * b) ^ (v * a) ^ (a * b)
        if u == v:
            return u ^ from_constants
        # The product of any two of u, v and u ⊕ v gives the others: u·(u ⊕ v) = u ⊕ u·v.
        low, middle, high = sorted((u, v, u ^ v))
        difference = min(u, v) if high in (u, v) else 0
        if (low, middle) not in self._ands:
            self._ands[low, middle] = _field_product(u, v) ^ difference
        return self._ands[low, middle] ^ difference ^ from_constants


def returning_to_zero(
    gates: Sequence[Gate], width: int, candidates: Iterable[int], known: Collection[int] = ()
) -> set[int]:
    """The candidates that provably go from 0 back to 0, whatever all but they and `known` hold."""
    clean = set(candidates)
    while clean:
        tracker = Tracker(width, {*clean, *known})
        for gate in gates:
            tracker.apply(gate)
        dirty = {qubit for qubit in clean if tracker.values[qubit]}
        if not dirty:
            break
        clean -= dirty  # The others must return to 0 whatever these hold, so prove it again.
    return clean


def _field_product(u: int, v: int) -> int:
    """The product modulo x^128 + x^7 + x^2 + x + 1."""
    # With a byte for each bit, an ordinary product has no carries, and each byte's parity counts.
    wide_u, wide_v = (int.from_bytes(f"{w:b}".encode().translate(_BIT_OF_DIGIT)) for w in (u, v))
    product = int((wide_u * wide_v).to_bytes(255).translate(_DIGIT_OF_PARITY), 2)
    while high := product >> 128:
        product ^= (high << 128) ^ (high << 7) ^ (high << 2) ^ (high << 1) ^ high
    return product
