"""A⁻¹ for y at or near ±1, as a sum of shifts whose weights are a product of two sinusoids.

With |y| = cos κ, on a ring of L points, a shift by d has the weight sin²(κx/2)/(sin κ·sin(κL/2)),
where x = d - L/2. That is x²/2L at |y| = 1, and sinh takes the place of sin above 1. Between
walls whose images are negative, any constant may be added to the weights.

The sinusoids of one frequency are a space of two dimensions. So one qubit, called the bond, says
which of them the flags `shift` are to hold, and a rotation of two qubits passes it down each bit.
The shift begins with one sinusoid and is projected on another. If the weights need several such
products, the flags `term` choose one. The construction is ours.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.orthogonal import completed, rotate_pair, rotate_pair_by_case
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.arithmetic.comparators import keep_rows
from qaa_cli.gates.tables.multiplexer import Floats
from qaa_cli.methods.matrices.shifts.line import (
    count_of,
    direction_qubit,
    drop_other_states,
    extra_distances,
    rows_of,
    shift,
)
from qaa_cli.problems.matrices import Axis

_CONSTANTS_TRIED = 64  # more would take time for little gain in η


def wavenumber(axis: Axis) -> float:
    """|κ|, where |y| = cos κ. It is the decay when |y| > 1."""
    if axis.gap >= 0:
        return axis.decay
    return 2 * math.asin(math.sqrt(-axis.gap / abs(axis.off_diagonal)) / 2)


def smooth_image(axis: Axis) -> int:
    """The sign of a mirror image once every other row has changed sign to make y positive.

    On a periodic axis it is the sign that a turn round the ring gives.
    """
    if axis.has_walls:
        sign, steps = axis.wall_sign, axis.half_steps_to_wall
    else:
        sign, steps = 1, axis.size
    return -sign if axis.alternating and steps % 2 else sign


def make_y_positive(circuit: Circuit, axis: Axis, data: Qubits) -> None:
    """Change the sign of every other row, if y is negative."""
    if axis.alternating:
        circuit.add("z", data[0])


def _wraps(axis: Axis, states: range) -> bool:
    return not axis.has_walls and states == rows_of(axis)


def longest_shift(axis: Axis, states: range) -> int:
    """Shifts up to this far, in both directions, reach every point of the ring."""
    return (axis.size + 1) // 2 if _wraps(axis, states) else count_of(states)


class _Level(NamedTuple):
    """The isometries from the bond to one bit of the distance and the next bond."""

    below_limit: Floats  # when the higher bits are already less than those of the count
    at_limit: Floats | None  # when they are equal, if that can happen


@dataclass(frozen=True)
class Sinusoids:
    """The sum over the shifts that turn back at the ends of `states`.

    The distance is prepared on `count` values, and those past the longest shift are
    post-selected away. So a rounder count takes fewer gates, and loses some amplitude.
    """

    axis: Axis
    states: range
    count: int

    def _basis(self, half_steps: int) -> tuple[float, float]:
        """cos(κx/2) and sin(κx/2)/q at x = half_steps/2, where q is κ·count/2."""
        share, q = half_steps / (2 * self.count), wavenumber(self.axis) * self.count / 2
        if not q:
            return 1.0, share
        cos, sin = (math.cos, math.sin) if self.axis.gap < 0 else (math.cosh, math.sinh)
        return cos(q * share), sin(q * share) / q

    @cached_property
    def _q_squared(self) -> float:
        """It is negative for |y| > 1, where q is imaginary."""
        return -math.copysign((wavenumber(self.axis) * self.count / 2) ** 2, self.axis.gap)

    def _moved(self, half_steps: int) -> Floats:
        """The matrix that takes the basis at x, as a row, to the basis that much further on."""
        cos, sin = self._basis(half_steps)
        return np.array([[cos, sin], [-self._q_squared * sin, cos]])

    @cached_property
    def _chain(self) -> tuple[list[_Level], Floats]:
        """The levels, lowest bit first, and the map from a sinusoid's coefficients to the bond."""
        # `below` and `limited` hold the basis on the bits so far: on all their values, and on those
        # under the count's. At the end the bond is the carry, which adds 0 or 1 to the distance.
        below = np.array([self._basis(0), self._basis(2)])
        limited = np.zeros((2, 2))
        levels = []
        for bit in range((self.count - 1).bit_length()):
            step, at_limit = self._moved(2 << bit), None
            if self.count % (2 << bit):
                if self.count >> bit & 1:
                    cases = [below, limited @ step]
                else:  # setting this bit would pass the count
                    cases = [limited, np.zeros((2, 2))]
                at_limit, limited = np.linalg.qr(np.vstack(cases))
            below_limit, below = np.linalg.qr(np.vstack([below, below @ step]))
            levels.append(_Level(below_limit, at_limit))
        return levels, below if self.count.bit_count() == 1 else limited

    def _coupling(self, form: Floats) -> Floats:
        """The weights basis·form·basisᵀ, between the direction and bond before and after."""
        axis, bond = self.axis, self._chain[1]
        low, high = extra_distances(axis, self.states)

        def weights(extra: int) -> Floats:
            centred = bond @ self._moved(2 * extra - axis.ring)
            return np.asarray(centred @ form @ centred.T)

        if _wraps(axis, self.states):  # the direction never changes
            return np.asarray(np.kron(np.ones((2, 2)), weights(0)))
        sign = -axis.wall_sign if axis.alternating and low % 2 else axis.wall_sign
        return np.block([[weights(0), sign * weights(high)], [sign * weights(low), weights(0)]])

    def _coupling_of_inverse(self) -> Floats:
        """The coupling whose weights make up |E|·A⁻¹."""
        axis, count = self.axis, self.count
        sinc = self._basis(4)[1] * count / 2  # sin(κ)/κ
        cos, sin = self._basis(2 * axis.ring)  # of κL/2
        square = self._coupling(np.diag([0.0, 1.0]))  # sin²(κx/2)/q²
        one = self._coupling(np.diag([1.0, self._q_squared]))  # cos² + sin²
        if smooth_image(axis) > 0:  # the pseudo-inverse, whose weights add up to 0
            constant = (axis.ring**2 + 2) / (12 * count**2)
        elif axis.has_walls:  # any constant will do, so take the one that gives the best scale
            highest = max(self._basis(axis.ring * i // 4)[1] ** 2 for i in range(5))
            constants = highest * np.linspace(0, 1, _CONSTANTS_TRIED) ** 2
            choices = square - np.multiply.outer(constants, one)
            constant = constants[np.argmin(np.linalg.norm(choices, "nuc", axis=(1, 2)))]
        else:  # a turn round the ring changes the sign, so x has -sin κx/(2 sin κ·cos(κL/2))
            return self._coupling(np.array([[0, 0.5], [0.5, 0]])) * -count / (2 * sinc * cos)
        return np.asarray((square - constant * one) * count / (2 * sinc * sin))

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        """The coupling as a sum of products: the first factors, the weights and the second ones."""
        coupling = self._coupling_of_inverse() / 2  # the carry reaches each distance twice
        size = np.abs(coupling).max()
        before, weights, after = np.linalg.svd(_with_fewer_terms(coupling / size))
        rank = int(np.count_nonzero(weights > 1e-14 * weights[0]))
        return before[:, :rank], size * weights[:rank], after.T[:, :rank]

    @property
    def scale(self) -> float:
        return abs(self.axis.off_diagonal) / float(self._terms[1].sum())

    def append(self, circuit: Circuit, data: Qubits) -> None:
        """Multiply the data by scale × A⁻¹."""
        axis, (before, weights, after) = self.axis, self._terms
        distance = circuit.register("shift", len(self._chain[0]), "flag", "how far to shift")
        (bond,) = circuit.register("bond", 1, "flag", "picks a sinusoid, then adds 1 to the shift")
        mirror = direction_qubit(circuit)
        term = circuit.register("term", (len(weights) - 1).bit_length(), "flag", "picks a product")
        drop_other_states(circuit, axis, data, self.states)
        circuit.note("Give the shifts the first factor of their weights")
        _prepare_terms(circuit, term, [bond, mirror], before, weights)
        with circuit.compute() as chain:
            self._expand(circuit, bond, distance)
        if _wraps(axis, self.states):  # on an odd ring, only one direction takes the last shift
            keep_rows(circuit, [mirror, *distance], 0, axis.size - 1)
        else:
            keep_rows(circuit, distance, 0, count_of(self.states) - 1)
        if axis.alternating:  # an odd shift changes the sign
            circuit.each("z", [*distance[:1], bond])
        overflow = None if _wraps(axis, self.states) else mirror
        shift(circuit, data, self.states, distance, mirror, overflow, carry=bond)
        circuit.uncompute(chain, "Add the shifts up, with the second factor of their weights")
        with circuit.inverted():
            _prepare_terms(circuit, term, [bond, mirror], after, weights)
        drop_other_states(circuit, axis, data, self.states)
        # The weights are those of a matrix whose E is negative once y has been made positive.
        if (-axis.off_diagonal if axis.alternating else axis.off_diagonal) > 0:
            circuit.phase += math.pi

    def _expand(self, circuit: Circuit, bond: int, distance: Qubits) -> None:
        """Turn the bond into its sinusoid on the distance, from the top bit down."""
        tight: int | None = None  # the qubit that says whether the higher bits equal the count's
        for bit, level in reversed(list(enumerate(self._chain[0]))):
            pair = [bond, distance[bit]]
            if level.at_limit is None:
                rotate_pair(circuit, pair, completed(level.below_limit))
            elif tight is None:
                rotate_pair(circuit, pair, completed(level.at_limit))
                tight = distance[bit]
            else:
                cases = completed(level.below_limit), completed(level.at_limit)
                rotate_pair_by_case(circuit, tight, pair, *cases)
                # A 1 of the count narrows the limit, which matters if more 1s lie below it.
                if self.count >> bit & 1 and self.count % 2**bit:
                    (both,) = circuit.register("tight", 1, "work", "the shift is near its limit")
                    circuit.add("and", tight, distance[bit], both)
                    tight = both


def _with_fewer_terms(coupling: Floats) -> Floats:
    """A coupling of the same weights and norm, and of half the rank if both ends are alike.

    The directions |+⟩ and |−⟩ then each have a quadratic form of their own. Adding an antisymmetric
    part changes no weight, and turns a difference of squares a² - b² into (a - b)(a + b).
    """
    straight, turned = coupling[:2, :2], coupling[:2, 2:]
    if not np.array_equal(turned, coupling[2:, :2]):
        return coupling
    even, odd = (
        form + math.sqrt(max(-np.linalg.det(form), 0)) * np.array([[0, 1], [-1, 0]])
        for form in (straight + turned, straight - turned)
    )
    return np.asarray(np.block([[even + odd, even - odd], [even - odd, even + odd]]) / 2)


def _prepare_terms(
    circuit: Circuit, term: Qubits, pair: Qubits, vectors: Floats, weights: Floats
) -> None:
    """Prepare Σ √weights[i]·|i⟩·vectors[:, i]."""
    roots = np.sqrt(weights)
    rotation = completed(vectors[:, :3])
    if len(weights) == 4:  # a rotation has no choice about the sign of its last column
        roots[3] *= np.sign(rotation[:, 3] @ vectors[:, 3])
    prepare(circuit, term, roots)
    for control, target in zip(term, pair, strict=False):
        circuit.add("cx", control, target)
    rotate_pair(circuit, pair, rotation)
