"""Following what each qubit holds through a circuit, as a Boolean function.

A circuit is a sum over paths through basis states. On every path a qubit holds a bit, which is an
XOR of variables and of ANDs. An input is a variable, and so is the output of a gate that makes
superpositions. Two qubits with the same expression are equal on every path, whatever the input.
"""

from __future__ import annotations

from collections.abc import Container
from random import Random

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate
from qaa_cli.gates.basis import PHASE_GATES

_DIAGONAL = frozenset({*PHASE_GATES, "rz", "p", "cz", "crz", "cp", "measure", "note", "gphase"})
_PLAIN_FLIPS = frozenset({"x", "cx", "ccx", "mcx"})
_FLIPS = _PLAIN_FLIPS | RELATIVE_TOFFOLIS | {"y"}


class Tracker:
    """The expression in each qubit, as an integer. 0 and 1 are those constants.

    Each variable and each different AND is a random word of 128 bits above the lowest, so XOR of
    expressions is XOR of integers. Equal integers prove equal functions. Different ones prove
    nothing, since not every identity is noticed.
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
        return self._random.getrandbits(128) << 1

    def _and(self, first: int, second: int) -> int:
        if first < 2 or second < 2:
            return first * second
        u, v = first & ~1, second & ~1
        from_constants = (u * (second & 1)) ^ (v * (first & 1)) ^ (first & second & 1)
        if u == v:
            return u ^ from_constants
        # The product of any two of u, v and u ⊕ v gives the others: u·(u ⊕ v) = u ⊕ u·v.
        low, middle, high = sorted((u, v, u ^ v))
        if (low, middle) not in self._ands:
            self._ands[low, middle] = self._variable()
        return self._ands[low, middle] ^ (min(u, v) if high in (u, v) else 0) ^ from_constants
