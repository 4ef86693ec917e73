"""Propagating constants, so that an engine holds only the qubits that may be entangled.

A qubit stays out of the engine while its state is known, or while it only copies another. It
leaves the engine once it has been uncomputed, which shows when the Boolean function that it holds
becomes a constant. This lets the paper's 70-qubit reciprocal run on a few qubits, and skips most
of a lookup on one input.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from qaa_cli.simulation.fingerprints import Fingerprints
from qaa_cli.simulation.steps import (
    FLIP,
    IDENTITY,
    ROUNDING,
    GateStep,
    Multiplexer,
    Release,
    multiplexer,
    preparation,
)

Amplitudes = tuple[complex, complex]  # of a qubit that is not entangled
_COPY = multiplexer((IDENTITY, FLIP)), multiplexer((FLIP, IDENTITY))  # as it is, and negated


class ReducedCircuit(NamedTuple):
    """The circuit is `factor` times `steps`. A qubit that is not an input joins them in 0."""

    steps: list[GateStep]
    factor: complex
    constants: dict[int, int]  # the outputs that end in a known bit, and that `steps` leave in 0
    diagonal: bool  # whether every input provably ends with the bit that it started with

    def with_constants(self) -> list[GateStep]:
        """The steps, and then those that give the constant outputs their bits."""
        return self.steps + [preparation(q, 1 - bit, bit) for q, bit in self.constants.items()]


def propagate(
    steps: Iterable[GateStep],
    *,
    outputs: Iterable[int],
    inputs: Iterable[int] = (),
    bits: Mapping[int, int] | None = None,
) -> ReducedCircuit:
    """Nothing is assumed of `inputs`. Other qubits, and outcomes, start as `bits` says or in 0."""
    propagator = _Propagator(inputs, bits or {})
    start = {qubit: propagator.value[qubit] for qubit in propagator.held}
    for step in steps:
        propagator.add(step)
    outputs = list(outputs)
    for qubit in outputs:
        propagator.hold(qubit)
    constants = {q: propagator.value.get(q, 0) for q in outputs if q not in propagator.held}
    diagonal = all(propagator.value[qubit] == value for qubit, value in start.items())
    return ReducedCircuit(propagator.steps, propagator.factor, constants, diagonal)


class _Propagator:
    """Each qubit is in one of four conditions.

    It is a constant, or `aside` in a known superposition, or `held` by the engine, or a copy of a
    qubit that is held. Its `value` is a fingerprint, so one below 2 is a constant. A copy may be
    negated, so a function is looked up as `value | 1`.
    """

    def __init__(self, inputs: Iterable[int], bits: Mapping[int, int]) -> None:
        self.functions = Fingerprints()
        self.value = dict(bits)
        self.aside: dict[int, Amplitudes] = {}
        self.held: set[int] = set()
        self.copies: set[int] = set()
        self.holders: defaultdict[int, list[int]] = defaultdict(list)
        self.steps: list[GateStep] = []
        self.factor: complex = 1.0
        for qubit in inputs:
            self._set_held(qubit, self.functions.variable())

    def add(self, step: GateStep) -> None:
        target, controls, unitary, release = step
        if controls:
            controls, unitary = self._simplify(controls, unitary, target)
        if unitary.is_identity and not release:
            return
        before = self.value.get(target, 0)
        if not controls and (before < 2 or target in self.aside):
            self._add_alone(target, unitary, release)
            return
        if not unitary.is_diagonal:
            self._bring_in(controls)
        if release:
            after = 0
        elif unitary.classical:
            arguments = [self.value[control] for control in controls]
            after = before ^ self.functions.evaluate(unitary.flips, arguments)
            if (before < 2 or target in self.copies) and (after < 2 or after | 1 in self.holders):
                # The target stays out of the engine, and the other qubits only gain phases.
                self._add_phases((target, *controls), unitary.phases)
                self.value[target] = after
                if after < 2:
                    self.copies.discard(target)
                else:
                    self.copies.add(target)
                return
        else:
            after = self.functions.variable()

        self._bring_in(controls)
        self.hold(target)
        if before == 1:
            unitary = unitary.after_flip
        if after < 2 and not release:
            unitary = unitary.then_flip if after else unitary
            release = Release.UNCOMPUTED
        if before > 1:
            self._hand_over(target, keeps_function=(before ^ after) < 2)
        self.steps.append(GateStep(target, controls, unitary, release))
        if release:
            self.value[target] = after
        else:
            self._set_held(target, after)

    def _simplify(
        self, controls: tuple[int, ...], unitary: Multiplexer, target: int | None
    ) -> tuple[tuple[int, ...], Multiplexer]:
        """Put in the controls that are constants, and read each copy from its original."""
        values = [self.value.get(control, 0) for control in controls]
        unitary, left = unitary.given(tuple([value if value < 2 else None for value in values]))
        controls = tuple([controls[i] for i in left])
        if self.copies.isdisjoint(controls):
            return controls, unitary
        sources = [self._source(control, target) for control in controls]
        different = tuple(dict.fromkeys(sources))
        wiring = [
            (different.index(source), self.value[source] ^ self.value[control])
            for source, control in zip(sources, controls, strict=True)
        ]
        return self._simplify(different, unitary.rewired(tuple(wiring)), target)

    def _source(self, qubit: int, target: int | None) -> int:
        """The qubit to read in place of this one. It cannot be the target of the same step."""
        if qubit in self.copies:
            for holder in reversed(self.holders[self.value[qubit] | 1]):
                if holder != target:
                    return holder
            self.hold(qubit)
        return qubit

    def _add_phases(self, qubits: tuple[int, ...], phases: Multiplexer) -> None:
        if not phases.is_identity:
            qubits, phases = self._simplify(qubits, phases, None)
            if qubits:
                self.add(GateStep(qubits[-1], qubits[:-1], phases.on_last_control))
            else:
                self.factor *= phases.matrices[0][0]

    def _add_alone(self, qubit: int, unitary: Multiplexer, release: Release | None) -> None:
        a, b, c, d = unitary.matrices[0]
        zero, one = self.aside.pop(qubit, None) or ((0, 1) if self.value.get(qubit) else (1, 0))
        zero, one = a * zero + b * one, c * zero + d * one
        if release or abs(one) < ROUNDING:
            self.value[qubit] = 0
            self.factor *= zero * release.weight if release else zero
        elif abs(zero) < ROUNDING:
            self.value[qubit] = 1
            self.factor *= one
        else:
            length = math.hypot(abs(zero), abs(one))
            self.value[qubit] = self.functions.variable()
            self.aside[qubit] = zero / length, one / length

    def hold(self, qubit: int) -> None:
        """Bring a copy, or a qubit that is aside, into the engine."""
        self._bring_in((qubit,))
        if qubit in self.copies:
            value = self.value[qubit]
            source = self.holders[value | 1][-1]
            self.steps.append(GateStep(qubit, (source,), _COPY[value ^ self.value[source]]))
            self.copies.remove(qubit)
            self._set_held(qubit, value)

    def _bring_in(self, qubits: tuple[int, ...]) -> None:
        """Hold those of these qubits that are aside."""
        for qubit in qubits:
            if qubit in self.aside:
                self.steps.append(preparation(qubit, *self.aside.pop(qubit)))
                self._set_held(qubit, self.value[qubit])

    def _set_held(self, qubit: int, value: int) -> None:
        self.value[qubit] = value
        self.held.add(qubit)
        self.holders[value | 1].append(qubit)

    def _hand_over(self, qubit: int, *, keeps_function: bool) -> None:
        """Before a held qubit changes, one of its copies must take over from it."""
        function = self.value[qubit] | 1
        if not keeps_function and self.holders[function] == [qubit]:
            copies = [copy for copy in self.copies if self.value[copy] | 1 == function]
            if copies:
                self.hold(min(copies))
        self.holders[function].remove(qubit)
        self.held.remove(qubit)
        if not self.holders[function]:
            del self.holders[function]
