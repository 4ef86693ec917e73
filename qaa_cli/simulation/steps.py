"""Steps, the one form in which every engine takes a circuit.

A step applies a one-qubit unitary to its target, and its controls choose which. A CX, a Toffoli, a
controlled rotation and a long run of one-qubit gates are each one step.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from enum import Enum
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from qaa_cli.problems.base import Array

Matrix = tuple[complex, complex, complex, complex]  # row by row
Monomials = list[tuple[int, ...]]  # an XOR of ANDs, each given by the positions of its arguments
IDENTITY: Matrix = (1, 0, 0, 1)
FLIP: Matrix = (0, 1, 1, 0)
ROUNDING = 2e-15  # an entry this small is what rounding has left of a 0


def times(left: Matrix, right: Matrix) -> Matrix:
    a, b, c, d = left
    e, f, g, h = right
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


def dagger(matrix: Matrix) -> Matrix:
    a, b, c, d = matrix
    return a.conjugate(), c.conjugate(), b.conjugate(), d.conjugate()


def as_classical(matrix: Matrix) -> Matrix | None:
    """The matrix with exact zeros if it takes basis states to basis states, and otherwise None."""
    a, b, c, d = matrix
    if abs(b) < ROUNDING:
        return a, 0, 0, d
    return (0, b, c, 0) if abs(a) < ROUNDING else None


def monomials(truth_table: Sequence[int]) -> Monomials:
    """A Boolean function's algebraic normal form, by the Möbius transform."""
    terms, count = list(truth_table), len(truth_table).bit_length() - 1
    for i in range(count):
        terms = [term ^ terms[j ^ 1 << i] if j >> i & 1 else term for j, term in enumerate(terms)]
    return [tuple(i for i in range(count) if j >> i & 1) for j, term in enumerate(terms) if term]


class Multiplexer:
    """One matrix for each value of the controls, of which the first is the lowest bit.

    Make these with `multiplexer`, so that equal ones share what has been worked out about them.
    """

    def __init__(self, matrices: tuple[Matrix, ...]) -> None:
        self.matrices = matrices
        self.classical = not any(a and b for a, b, _, _ in matrices)  # it makes no superposition
        self._given: dict[tuple[int | None, ...], tuple[Multiplexer, list[int]]] = {}
        self._rewired: dict[tuple[tuple[int, int], ...], Multiplexer] = {}

    @cached_property
    def flips(self) -> Monomials:
        """For a classical multiplexer, the `monomials` of the controls that flip the target."""
        return monomials([int(not matrix[0]) for matrix in self.matrices])

    @cached_property
    def is_diagonal(self) -> bool:
        return not any(b for _, b, _, _ in self.matrices)

    @cached_property
    def is_identity(self) -> bool:
        return self.classical and all(
            abs(a - 1) < ROUNDING and abs(d - 1) < ROUNDING for a, _, _, d in self.matrices
        )

    @cached_property
    def dense(self) -> Array:
        """The whole unitary, with the target as its lowest bit and then the controls."""
        count = len(self.matrices)
        whole = np.zeros((count, 2, count, 2), complex)
        whole[range(count), :, range(count), :] = np.reshape(self.matrices, (count, 2, 2))
        return whole.reshape(2 * count, 2 * count)

    @cached_property
    def inverse(self) -> Multiplexer:
        return multiplexer(tuple(map(dagger, self.matrices)))

    @cached_property
    def after_flip(self) -> Multiplexer:
        return multiplexer(tuple(times(matrix, FLIP) for matrix in self.matrices))

    @cached_property
    def then_flip(self) -> Multiplexer:
        return multiplexer(tuple(times(FLIP, matrix) for matrix in self.matrices))

    def given(self, bits: tuple[int | None, ...]) -> tuple[Multiplexer, list[int]]:
        """What is left once some controls are known, and the controls that it still depends on."""
        if bits not in self._given:
            matrices, left = self.matrices, list(range(len(bits)))
            for i in reversed(range(len(bits))):
                if (bit := bits[i]) is not None:
                    matrices = half(matrices, i, bit)
                    del left[i]
            for i in reversed(range(len(left))):
                if _all_close(half(matrices, i, 0), half(matrices, i, 1)):
                    matrices = half(matrices, i, 0)
                    del left[i]
            self._given[bits] = multiplexer(matrices), left
        return self._given[bits]

    def rewired(self, wiring: tuple[tuple[int, int], ...]) -> Multiplexer:
        """On other controls: for each of ours, the one that it equals, and 1 if it is negated."""
        if wiring not in self._rewired:
            cases = (
                sum(
                    ((j >> source & 1) ^ negated) << i for i, (source, negated) in enumerate(wiring)
                )
                for j in range(2 << max(wiring)[0])
            )
            self._rewired[wiring] = multiplexer(tuple(self.matrices[case] for case in cases))
        return self._rewired[wiring]

    @cached_property
    def phase_table(self) -> tuple[complex, ...]:
        """The phases of a classical multiplexer, for each value of its target and controls."""
        return tuple(phase for a, b, c, d in self.matrices for phase in (a + c, b + d))

    @cached_property
    def phases(self) -> Multiplexer:
        """The same as a multiplexer of scalars, whose first control is this one's target."""
        return multiplexer(tuple((phase, 0, 0, phase) for phase in self.phase_table))

    @cached_property
    def on_last_control(self) -> Multiplexer:
        """Scalars need no target, so they can be a diagonal step on their last control."""
        count = len(self.matrices) // 2
        pairs = zip(self.matrices[:count], self.matrices[count:], strict=True)
        return multiplexer(tuple((zero[0], 0, 0, one[0]) for zero, one in pairs))


multiplexer = lru_cache(maxsize=2**14)(Multiplexer)


def half(matrices: tuple[Matrix, ...], control: int, bit: int) -> tuple[Matrix, ...]:
    """The matrices for one value of one control."""
    return tuple(matrix for j, matrix in enumerate(matrices) if j >> control & 1 == bit)


def _all_close(these: Sequence[Matrix], those: Sequence[Matrix]) -> bool:
    pairs = zip(these, those, strict=True)
    return all(abs(x - y) < ROUNDING for pair in pairs for x, y in zip(*pair, strict=True))


class Release(Enum):
    """Why the target is in 0 after a step, so that its place is free for another qubit."""

    UNCOMPUTED = "it is 0 on every branch"
    POSTSELECTED = "only the branch where it is 0 is kept"
    MEASURED = "the same, and that branch is taken to have had a chance of one half"

    @property
    def weight(self) -> float:
        """What the branch that is kept gets multiplied by."""
        return math.sqrt(2) if self is Release.MEASURED else 1.0


class GateStep(NamedTuple):
    target: int
    controls: tuple[int, ...]
    unitary: Multiplexer
    release: Release | None = None

    @property
    def qubits(self) -> tuple[int, ...]:
        return self.target, *self.controls


def preparation(qubit: int, zero: complex, one: complex) -> GateStep:
    """The step that takes a qubit from 0 to these two amplitudes."""
    return GateStep(qubit, (), multiplexer(((zero, -one.conjugate(), one, zero.conjugate()),)))


def renamed(
    steps: Sequence[GateStep], outputs: Sequence[int], *, scratch_too: bool
) -> tuple[list[GateStep], list[int]]:
    """The steps and outputs, with a new qubit in the place of each that has been projected.

    With `scratch_too` each use of a scratch qubit is a new qubit, and so has a home of its own.
    """
    highest = max([*outputs, *(step.target for step in steps)], default=0)
    name: dict[int, int] = {}
    out = []
    for step in steps:
        target, *controls = [name.get(qubit, qubit) for qubit in step.qubits]
        out.append(GateStep(target, tuple(controls), step.unitary, step.release))
        if step.release and (scratch_too or step.release is not Release.UNCOMPUTED):
            name[step.target] = highest = highest + 1
    return out, [name.get(qubit, qubit) for qubit in outputs]
