"""A cheap permutation that roughly sorts a list by size, so that a few steps bound it closely.

It is a knockout tournament. In each round the entries of the lower 2^(k+1) places meet in pairs,
and the larger of a pair takes the place whose bit k is 0. The pairs differ by a mask, which is
chosen to keep large entries apart. A round is then a few CX gates, and the flip of one bit by a
function of the k below it, which takes about 2^(k/2 + 1) ANDs. The construction is ours.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.coins import Parity, xor_into
from qaa_cli.gates.tables.bit_products import BitProducts
from qaa_cli.gates.tables.signed_table import moebius
from qaa_cli.problems.base import Array

_MASKS = 512  # that are tried for a round; more would take time, and part few more large entries


class Knockout(NamedTuple):
    bit: int
    mask: int  # place x meets place 2^bit + (x XOR mask)
    swaps: Array  # for each x, whether they swap


def sorted_roughly(values: Array, least_gain: float) -> tuple[Array, list[Knockout]]:
    """The list after the tournament, and its rounds.

    A round is played again while that lowers the losers' bound by `least_gain` of the list's mass.
    """
    rounds, mass = [], float(np.vdot(values, values).real)
    for bit in reversed(range(len(values).bit_length() - 1)):
        places, needed = np.arange(2**bit), 0.0
        masks = np.random.default_rng(0).permutation(places)[:_MASKS]
        while True:
            lower, upper = np.abs(values[: 2 ** (bit + 1)].reshape(2, -1)) ** 2
            loser, mask = min((np.minimum(lower, upper[places ^ m]).max(), int(m)) for m in masks)
            if (upper.max() - loser) * 2**bit <= needed:
                break
            swaps, pairs = upper[places ^ mask] > lower, values.reshape(-1, 2, 2**bit)
            met = np.stack([pairs[:, 0], pairs[:, 1][:, places ^ mask]], axis=1)
            values = np.where(swaps, met[:, ::-1], met).ravel()
            rounds.append(Knockout(bit, mask, swaps))
            needed = least_gain * mass
    return values, rounds


def unsort(circuit: Circuit, data: Qubits, rounds: Sequence[Knockout]) -> None:
    """Take each entry back to its own place.

    The qubits are not shared scratch, so under amplification all but the last copy cancel.
    """
    spare: list[int] = []
    if rounds:
        circuit.note("Take the values, which were roughly sorted, to their own places")
    for bit, mask, swaps in reversed(rounds):
        terms = moebius(swaps.astype(np.int64)[:, None])[:, 0]
        with circuit.compute() as evaluating:
            value = _Polynomial(circuit, data[:bit], spare).value(terms)
        xor_into(circuit, value, data[bit])
        circuit.uncompute(evaluating)
        circuit.each("cx", [qubit for i, qubit in enumerate(data) if mask >> i & 1], data[bit])


class _Polynomial:
    """Evaluates modulo 2, by Horner's rule in the high bits and from products of the low bits."""

    def __init__(self, circuit: Circuit, bits: Qubits, spare: list[int]) -> None:
        self.circuit, self.bits, self.spare, self.used = circuit, bits, spare, 0
        self.total, one = self._new(), self._new()
        circuit.add("x", one)
        self.products = BitProducts(circuit, bits, one, self._new)

    def value(self, terms: Array) -> Parity:
        if len(terms) <= 2 ** (len(self.bits) // 2 + 1):
            return tuple(self.products.of(int(mask)) for mask in np.flatnonzero(terms))
        without, with_top = map(self.value, np.split(terms, 2))
        if not with_top:
            return without
        xor_into(self.circuit, with_top, self.total)
        top, product = self.products.of(len(terms) // 2), self._new()
        self.circuit.add("and", self.total, top, product)
        xor_into(self.circuit, with_top, self.total)
        return (*without, product)

    def _new(self) -> int:
        if self.used == len(self.spare):
            self.spare += self.circuit.register("sorting", 1, "work", "whether two entries swap")
        self.used += 1
        return self.spare[self.used - 1]
