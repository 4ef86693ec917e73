"""A vector u of weights as the product of two states: u_k = norm·a_k·g_k. Ours.

Flags start in a, and are projected on the envelope g. The norm is least, ‖u‖₁, when g is √|u|. But
a root has more structure to load than u has, and it is loaded twice. If g is a product state it
takes no CX, and a = u/g is a matrix product state of the same small bond as u.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit.cost import Cost
from qaa_cli.methods.choice.error_budget import WEIGHT_TAIL_SHARE
from qaa_cli.methods.matrices.loading import Loading
from qaa_cli.methods.matrices.shifts.pairs import distances_needed
from qaa_cli.problems.base import Array

_SWEEPS = 4  # over the qubits of a product state; more would gain under 1% of η
_MOST_ODDS = 1e7  # of one qubit; longer odds would gain nothing, and their product could underflow
_EVEN_ODDS = 1.1  # odds nearer to 1 become a Hadamard, which loses under 0.2% of η
_GOOD_NORM = 1.1  # below this, a root could not win back its gates


class Weights(NamedTuple):
    start: Loading
    end: Loading
    tail: float  # the sum of the sizes of the weights that the register is too short for

    @property
    def norm(self) -> float:
        return self.start.length * self.end.length

    @property
    def cost(self) -> Cost:
        return self.start.cost + self.end.cost

    @property
    def error(self) -> float:
        """A bound on the sum of the errors of the weights. It waits for the gates to be fitted."""
        start, end = self.start.relative_error, self.end.relative_error
        return self.tail + self.norm * (start + end + start * end)


def ways_to_load(u: Array, error: float) -> Iterator[Weights]:
    """For a vector whose sizes add up to 1. The errors of its weights may add up to `error`."""
    count = 1 << (distances_needed(u, WEIGHT_TAIL_SHARE * error) - 1).bit_length()
    tail = float(np.abs(u[count:]).sum())
    u = np.pad(u, (0, count))[:count]
    envelope = _product_envelope(np.abs(u) ** 2)
    norm = float(np.linalg.norm(u / envelope) * np.linalg.norm(envelope))
    spare = (error - tail) / (1 + error)
    yield Weights(Loading(u / envelope, spare / norm), Loading(envelope, 0.0), tail)
    if norm > _GOOD_NORM:
        start = Loading(np.sign(u) * np.sqrt(np.abs(u)), spare / 2)
        is_positive = np.array_equal(u, np.abs(u))
        yield Weights(start, start if is_positive else Loading(abs(start.values), spare / 2), tail)


def _product_envelope(squares: Array) -> Array:
    """The product state g with the least ‖u/g‖·‖g‖. Each qubit in turn gets its best odds."""
    bits = len(squares).bit_length() - 1
    odds, quotient = np.ones(bits), squares.copy()  # the quotient is |u/g|²
    for bit in _SWEEPS * list(range(bits)):
        by_bit = quotient.reshape(-1, 2, 2**bit)
        by_bit[:, 1] *= odds[bit]
        zero, one = by_bit.sum(axis=(0, 2))
        odds[bit] = np.clip(math.sqrt(one / zero) if zero else math.inf, 1 / _MOST_ODDS, _MOST_ODDS)
        by_bit[:, 1] /= odds[bit]
    odds[np.abs(np.log(odds)) < math.log(_EVEN_ODDS)] = 1
    envelope: Array = np.ones(1)
    for each in odds:
        envelope = np.concatenate([envelope, math.sqrt(each) * envelope])
    return envelope
