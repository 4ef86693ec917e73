"""Reversible logic on many basis states at once.

A wire is an integer with one bit for each basis state, so a Toffoli is two operations on integers.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.problems.base import Array
from qaa_cli.simulation.steps import ROUNDING, Monomials, monomials

FLIPS = frozenset({"x", "cx", "ccx", "rccx", "mcx"})
SWAPS = frozenset({"swap", "cswap"})
_POWERS_OF_I = (1, 1j, -1, -1j)


def pack(bits: Array) -> int:
    return int.from_bytes(np.packbits(bits.astype(bool), bitorder="little").tobytes(), "little")


def unpack(wire: int, count: int) -> Array:
    raw = np.frombuffer(wire.to_bytes(count // 8 + 1, "little"), np.uint8)
    return np.unpackbits(raw, count=count, bitorder="little")


def run_logic(gates: Iterable[Gate], wires: dict[int, int], count: int) -> None:
    """Apply `FLIPS` and `SWAPS` to the `count` basis states in `wires`. Phases are left out."""
    everywhere = (1 << count) - 1
    for gate in gates:
        split = -2 if gate.name in SWAPS else -1
        controls, targets = gate.qubits[:split], gate.qubits[split:]
        active = wires[targets[0]] ^ wires[targets[1]] if gate.name in SWAPS else everywhere
        for control in controls:
            active &= wires[control]
        for target in targets:
            wires[target] ^= active


def evaluate(
    ands: Iterable[Sequence[int]],
    arguments: Sequence[int],
    one: int,
    both: Callable[[int, int], int] = operator.and_,
) -> int:
    """An XOR of ANDs, each of which gives the positions of its arguments. An empty one is `one`."""
    total = 0
    for positions in ands:
        term = arguments[positions[0]] if positions else one
        for position in positions[1:]:
            term = both(term, arguments[position])
        total ^= term
    return total


class StateWeights:
    """A product of factors for each of `count` basis states.

    Most factors are powers of i. Two wires count those, which is far quicker than multiplying.
    """

    def __init__(self, count: int) -> None:
        self.count, self.everywhere = count, (1 << count) - 1
        self.passes = 0  # over an array, for the other factors
        self._others, self._ones, self._twos = np.ones(count, complex), 0, 0

    def multiply(self, table: tuple[complex, ...], wires: Sequence[int]) -> None:
        """By the entry that the wires choose, with the first as the lowest bit of its index."""
        if exponent := _exponent_of_i(table):
            low, high = (evaluate(ands, wires, self.everywhere) for ands in exponent)
            self._twos ^= high ^ (self._ones & low)
            self._ones ^= low
        else:
            cases = sum(unpack(wire, self.count) << i for i, wire in enumerate(wires))
            self._others *= np.array(table).take(cases)
            self.passes += 1

    def product(self) -> Array:
        if not (self._ones or self._twos):
            return self._others
        exponents = unpack(self._ones, self.count) + 2 * unpack(self._twos, self.count)
        return np.asarray(self._others * np.array(_POWERS_OF_I)[exponents])


@lru_cache(maxsize=4096)
def _exponent_of_i(table: tuple[complex, ...]) -> tuple[Monomials, Monomials] | None:
    """The two bits of each entry's exponent as Boolean functions, if all are powers of i."""
    powers = [k for z in table for k, each in enumerate(_POWERS_OF_I) if abs(z - each) < ROUNDING]
    if len(powers) < len(table):
        return None
    return monomials([k & 1 for k in powers]), monomials([k >> 1 for k in powers])
