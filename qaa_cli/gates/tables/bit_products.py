"""Products of a register's bits, for evaluating polynomials modulo 2."""

from __future__ import annotations

from collections.abc import Callable

from qaa_cli.circuit import Circuit, Qubits


class BitProducts:
    """Each product takes one AND, from the product without its lowest bit, when first asked for."""

    def __init__(
        self, circuit: Circuit, bits: Qubits, one: int, new_qubit: Callable[[], int]
    ) -> None:
        """`one` is a qubit that holds 1, and `new_qubit` gives one that holds 0."""
        self._circuit, self._new_qubit = circuit, new_qubit
        self._qubits = {0: one} | {1 << place: qubit for place, qubit in enumerate(bits)}

    def of(self, mask: int) -> int:
        """The qubit that holds the product of the bits that are set in `mask`."""
        if mask not in self._qubits:
            lowest = mask & -mask
            factors = self.of(mask - lowest), self._qubits[lowest]
            self._qubits[mask] = self._new_qubit()
            self._circuit.add("and", *factors, self._qubits[mask])
        return self._qubits[mask]
