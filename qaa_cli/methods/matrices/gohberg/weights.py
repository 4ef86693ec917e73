"""A vector u of weights as the product of two states: u_k = norm·a_k·g_k. Ours.

Flags start in a, and are projected on the envelope g. The norm is least, ‖u‖₁, when g is √|u|. But
a root has more structure to load than u has, and it is loaded twice. If g is a product state it
takes no CX, and a = u/g is a matrix product state of the same small bond as u.

Fitted gates are all rotations. So where T gates count, both states are instead a coarse staircase,
and a block for a function multiplies them by what is left of u.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.error_budget import WEIGHT_TAIL_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.band.shift_sum import table_block
from qaa_cli.methods.matrices.loading import Loading
from qaa_cli.methods.matrices.shifts.pairs import distances_needed
from qaa_cli.methods.mps.target import EXACT
from qaa_cli.problems.base import Array

_SWEEPS = 4  # over the qubits of a product state; more would gain under 1% of η
_MOST_ODDS = 1e7  # of one qubit; longer odds would gain nothing, and their product could underflow
_EVEN_ODDS = 1.1  # odds nearer to 1 become a Hadamard, which loses under 0.2% of η
_GOOD_NORM = 1.1  # below this, no other envelope could win back its gates
_STEPS = 4  # of a staircase; more would raise η a little, and each takes two rotations
_WORST_STAIRCASE = 4.0  # a larger norm loses more than a function could save


class ShiftWeights(NamedTuple):
    start: Loading
    end: Loading
    tail: float  # the sum of the sizes of the weights that the register is too short for
    function: Block | None = None  # a diagonal between the two states

    @property
    def norm(self) -> float:
        return self.start.length * self.end.length / (self.function.scale if self.function else 1)

    @property
    def cost(self) -> Cost:
        return self.start.cost + self.end.cost

    @property
    def error(self) -> float:
        """A bound on the sum of the errors of the weights. It waits for the gates to be fitted."""
        start, end = self.start.relative_error, self.end.relative_error
        between = self.function.used_epsilon if self.function else 0.0
        return self.tail + self.norm * (start + end + start * end + between)


def ways_to_load(u: Array, error: float, request: Request) -> Iterator[ShiftWeights]:
    """For a vector whose sizes add up to 1. The errors of its weights may add up to `error`."""
    count = 1 << (distances_needed(u, WEIGHT_TAIL_SHARE * error) - 1).bit_length()
    tail = float(np.abs(u[count:]).sum())
    u = np.pad(u, (0, count))[:count]
    envelope = _product_envelope(np.abs(u) ** 2)
    norm = float(np.linalg.norm(u / envelope) * np.linalg.norm(envelope))
    spare = (error - tail) / (1 + error)
    fitted = ShiftWeights(Loading(u / envelope, spare / norm), Loading(envelope, EXACT), tail)
    yield fitted
    if request.objective.counts_synthesis and not request.save_qubits and count > _STEPS:
        ceiling = request.price(fitted.cost, 1 / norm)
        with suppress(NotApplicableError):
            yield _by_function(u, tail, replace(request, epsilon=spare, ceiling=ceiling))
    if norm > _GOOD_NORM:
        for envelope in (_with_spike(u), np.sqrt(np.abs(u))):
            start = u / np.where(envelope, envelope, 1)
            each = spare / 2 / float(np.linalg.norm(start) * np.linalg.norm(envelope))
            yield ShiftWeights(Loading(start, each), Loading(envelope, each), tail)


def _with_spike(u: Array) -> Array:
    """A product state but for entry 0, where a dominant main diagonal gives u a spike."""
    envelope = _product_envelope(np.abs(np.append(u[1], u[1:])) ** 2)
    balance = np.linalg.norm(envelope[1:]) / np.linalg.norm(u[1:] / envelope[1:])
    envelope[0] = math.sqrt(abs(u[0]) * balance)
    return envelope


def _by_function(u: Array, tail: float, request: Request) -> ShiftWeights:
    """The epsilon and the ceiling are for weights whose norm is 1."""
    heights = np.abs(u).reshape(_STEPS, -1).max(axis=1).repeat(len(u) // _STEPS)
    staircase, norm = Loading(np.sqrt(heights), EXACT), float(heights.sum())
    if norm > _WORST_STAIRCASE:
        raise NotApplicableError("the weights are too uneven")
    inner = replace(request, epsilon=request.epsilon / norm, ceiling=request.ceiling / norm)
    function = table_block(Circuit(), staircase.bits, u / np.where(heights, heights, 1), inner)
    return ShiftWeights(staircase, staircase, tail, function.succeeding_on_zeros())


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
