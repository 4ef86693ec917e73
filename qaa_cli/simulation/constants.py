"""Propagating constants, so that an engine holds only the qubits that may be entangled.

A qubit stays out of the engine while its state is known. It also leaves the engine once it has
been uncomputed, which shows when the Boolean function that it holds becomes a constant. This lets
the paper's 70-qubit reciprocal run on a few qubits, and skips most of a lookup on one input.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from qaa_cli.simulation.fingerprints import Fingerprints
from qaa_cli.simulation.steps import ROUNDING, Multiplexer, Release, Step, preparation

Amplitudes = tuple[complex, complex]  # of a qubit that is not entangled


class Reduced(NamedTuple):
    """The circuit is `factor` times `steps`. A qubit that is not an input joins them in 0."""

    steps: list[Step]
    factor: complex
    constants: dict[int, int]  # the outputs that end in a known bit, and that `steps` leave in 0
    diagonal: bool  # whether every input provably ends with the bit that it started with

    def with_constants(self) -> list[Step]:
        """The steps, and then those that give the constant outputs their bits."""
        return self.steps + [preparation(q, 1 - bit, bit) for q, bit in self.constants.items()]


def propagate(
    steps: Iterable[Step],
    *,
    outputs: Iterable[int],
    inputs: Iterable[int] = (),
    bits: Mapping[int, int] | None = None,
) -> Reduced:
    """Nothing is assumed of `inputs`. Other qubits, and outcomes, start as `bits` says or in 0."""
    tracker = _Tracker(inputs, bits or {})
    start = {qubit: tracker.value[qubit] for qubit in tracker.held}
    for step in steps:
        tracker.add(step)
    outputs = list(outputs)
    for qubit in outputs:
        tracker.hold_if_aside(qubit)
    constants = {q: tracker.value.get(q, 0) for q in outputs if q not in tracker.held}
    diagonal = all(tracker.value[qubit] == value for qubit, value in start.items())
    return Reduced(tracker.steps, tracker.factor, constants, diagonal)


class _Tracker:
    """A qubit is a constant, or `aside` in a known superposition, or `held` by the engine."""

    def __init__(self, inputs: Iterable[int], bits: Mapping[int, int]) -> None:
        self.functions = Fingerprints()
        self.value = {**bits, **{qubit: self.functions.variable() for qubit in inputs}}
        self.held = self.value.keys() - bits.keys()
        self.aside: dict[int, Amplitudes] = {}
        self.steps: list[Step] = []
        self.factor: complex = 1.0

    def add(self, step: Step) -> None:
        target, controls, unitary, release = step
        if controls:
            values = [self.value.get(control, 0) for control in controls]
            unitary, left = unitary.given(tuple([v if v < 2 else None for v in values]))
            controls = tuple([controls[i] for i in left])
        if unitary.is_identity and not release:
            return
        if target not in self.held and not controls:
            self._add_alone(target, unitary, release)
            return
        value = self.value.get(target, 0)
        if value < 2 and unitary.classical and unitary.flips in ([], [()]):
            # The target stays a constant, and the controls only gain phases.
            self.value[target] = value ^ len(unitary.flips)
            self.add(Step(controls[-1], controls[:-1], unitary.kickbacks[value]))
            return
        if self.aside:
            for qubit in (*controls, target):
                self.hold_if_aside(qubit)
        if value == 1:
            unitary = unitary.after_flip
        if release:
            value = 0
        elif not unitary.classical:
            value = self.functions.variable()
        else:
            arguments = [self.value[control] for control in controls]
            value = (value if value > 1 else 0) ^ self.functions.evaluate(unitary.flips, arguments)
            if value < 2:
                unitary, release = unitary.then_flip if value else unitary, Release.UNCOMPUTED
        self.value[target] = value
        (self.held.discard if release else self.held.add)(target)
        self.steps.append(Step(target, controls, unitary, release))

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

    def hold_if_aside(self, qubit: int) -> None:
        if qubit in self.aside:
            self.steps.append(preparation(qubit, *self.aside.pop(qubit)))
            self.held.add(qubit)
