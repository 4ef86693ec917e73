"""An axis's factors as weighted shifts, which suits a short axis or short kernels. Ours.

In term k, shift d has the weight gain_k·a_kd·L_d. The flags of `shifts.pairs` start in the state
a_k, which the one-hot term register chooses, and are projected on L, an envelope of all the
kernels. Only a depends on the term. That halves the tables, for a somewhat smaller scale.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import Floats, hadamard, terms_above
from qaa_cli.gates.tables.one_hot import selected_rz
from qaa_cli.methods.matrices.separable.terms import Factor, Ladder
from qaa_cli.methods.matrices.shifts.pairs import (
    pair_weights,
    select_shift,
    select_weights,
)
from qaa_cli.methods.matrices.shifts.weighted import add_up
from qaa_cli.problems.matrices import Axis

_SHORTEST_RING = 64  # a longer first ring takes more time, and a shorter one more doublings
# A kernel may leave out weights that add up to this many times the threshold for a rotation. A
# larger value shortens the kernels, and leaves less of the error for dropping rotations.
_TAIL = 8.0
_ENVELOPE_ROUNDS = 4  # more would take time for little gain in scale


@dataclass(frozen=True)
class Shifts:
    """One approximation of the factors."""

    axis: Axis
    angles: list[list[Floats]]  # for each qubit and each term, the Walsh coefficients of its Ry
    envelope: Floats
    held: Floats
    gains: Floats
    slack: Floats

    def append(self, circuit: Circuit, rows: Qubits, selectors: Qubits) -> None:
        register = circuit.register("shift", len(self.angles), "flag", "how far to shift")
        circuit.note("Give each shift the weight that it has in the term's factor")
        for place in reversed(range(len(register))):
            target = register[place]
            with circuit.compute() as y_to_z:
                circuit.add("sdg", target)
                circuit.add("h", target)
            selected_rz(circuit, selectors, register[place + 1 :], target, self.angles[place])
            circuit.uncompute(y_to_z)
        select_shift(circuit, self.axis, rows, register)
        add_up(circuit, register, self.envelope)


class ByShifts:
    """The factors of all terms on one axis, from their kernels."""

    def __init__(
        self,
        ladder: Ladder,
        factors: Sequence[Factor],
        weights: Floats,
        negligible: float,
        longest_ring: int,
    ) -> None:
        self.axis, self.weights = ladder.axis, weights
        # A kernel that fades on a short ring is the same on a longer one.
        ring = _SHORTEST_RING if all(factor.smooth for factor in factors) else self.axis.ring
        while True:
            ring = self.axis.ring if 2 * ring > self.axis.ring else ring
            if ring > longest_ring:
                raise NotApplicableError(
                    f"a kernel spans over {longest_ring // 2:,} rows, and has too many frequencies"
                )
            self._kernels = np.array([_kernel(ladder, factor, ring) for factor in factors])
            self._tails = np.cumsum(np.abs(self._kernels[:, ::-1]), axis=1)[:, ::-1]
            if ring == self.axis.ring or weights @ self._tails[:, ring // 4] < negligible / 2:
                break
            ring *= 2
        # The other axes' errors are weighed against these values, which are smooth past `start`.
        # So sample every step to a little beyond that, and then 8 for each doubling.
        first = min(max(factor.start for factor in factors) + 16, ladder.steps)
        later = np.geomspace(first, float(ladder.steps), 8 * self.axis.bits).round() - 1
        steps = np.concatenate([np.arange(first), later])
        self.exact = np.array([factor.values(steps, ladder.heights(steps)) for factor in factors])

    def approximate(self, threshold: float) -> Shifts:
        needed = (self.weights[:, None] * self._tails > _TAIL * threshold).sum(axis=1)
        distances = max(int(needed.max()), 2)  # a shift needs a qubit for its distance
        kept = np.where(np.arange(distances) < needed[:, None], self._kernels[:, :distances], 0)
        slack = np.abs(self._kernels).sum(axis=1) - np.abs(kept).sum(axis=1)
        wanted = select_weights(self.axis, kept)
        envelope, gains = _envelope(wanted, self.weights)
        width = (len(envelope) - 1).bit_length()
        angles = []
        for k, (row, gain) in enumerate(zip(wanted, gains, strict=True)):
            state = np.trim_zeros(row / np.where(envelope, envelope, 1), "b")
            tree = _tree(state, width, threshold / self.weights[k])
            held = gain * envelope * _amplitudes(tree)[: len(row)]
            slack[k] += np.abs(held - row).sum()
            angles.append(tree)
        by_qubit = [list(each) for each in zip(*angles, strict=True)]
        return Shifts(self.axis, by_qubit, envelope, self.exact, gains, slack)


def _kernel(ladder: Ladder, factor: Factor, ring: int) -> Floats:
    """The weights of the shifts by ±d together that make the factor on a ring of this length."""
    frequencies = np.arange(ring // 2 + 1)
    distances = ring / 2 - frequencies if ladder.from_middle else frequencies
    steps = distances * (ladder.axis.ring / ring) - ladder.lowest
    values = factor.values(steps, ladder.heights(steps))
    # No eigenvector has a frequency before step 0, so a steep factor need not go on rising there.
    values[(steps < 0) & (np.abs(values) > 1.5)] = 0
    return pair_weights(values, ring)


def _envelope(wanted: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The unit vector L that makes Σ weights·gains least, and the gains |wanted / L|."""
    gains = np.abs(wanted).sum(axis=1)
    for _ in range(_ENVELOPE_ROUNDS):
        # With the gains held fixed, the least sum has L⁴ in proportion to Σ weights·wanted²/gains.
        envelope = ((weights / np.maximum(gains, 1e-30)) @ wanted**2) ** 0.25
        envelope /= np.linalg.norm(envelope) or 1
        gains = np.linalg.norm(wanted / np.where(envelope, envelope, 1), axis=1)
    return envelope, gains


def _tree(state: Floats, width: int, least: float) -> list[Floats]:
    """For each qubit, the Walsh terms above `least` of its angle, given the qubits above it."""
    level, tree = state if len(state) else np.ones(1), []
    for _ in range(width):
        pairs = np.pad(level, (0, len(level) % 2)).reshape(-1, 2)
        level = np.hypot(pairs[:, 0], pairs[:, 1])
        angles = 2 * np.arctan2(pairs[:, 1], pairs[:, 0])
        tree.append(terms_above(angles, least, keep_mean=False))
    return tree


def _amplitudes(tree: Sequence[Floats]) -> Floats:
    """The state that these rotations prepare."""
    state = np.ones(1)
    for coefficients in reversed(tree):
        halves = hadamard(np.pad(coefficients, (0, len(state) - len(coefficients)))) / 2
        state = np.stack([state * np.cos(halves), state * np.sin(halves)], axis=1).ravel()
    return state
