"""Checking that every midway measurement is corrected, whatever the input.

Measuring an AND in the X basis leaves, on outcome 1, a sign on the basis states where the AND is 1.
A run shows a wrong correction only if its input reaches such a state. So this follows the Boolean
function that each qubit holds, and compares each measurement's sign with that of its correction.
The measurement is Gidney's (arXiv:1709.06648), and this check is ours.
"""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.simulation.fingerprints import Fingerprints
from qaa_cli.simulation.fusion import Fused
from qaa_cli.simulation.steps import GateStep, as_classical, dagger, half, monomials, times

_SAMPLES = 2048  # for each bias of the random bits; more would show rarer faults, more slowly
_CLOSE = 1e-12  # entries that differ by less are equal but for rounding


class _Samples(Fingerprints):
    """Boolean functions by their values on random assignments, with one bit for each.

    Some assignments are nearly all ones or all zeros, so that long chains of ANDs are reached.
    """

    one = 2 ** (8 * _SAMPLES) - 1

    def __init__(self) -> None:
        self._random = random.Random(0)

    def variable(self) -> int:
        draw, ones = self._random.getrandbits, 2**_SAMPLES - 1
        value, rare = draw(2 * _SAMPLES), ones
        for _ in range(3):  # a bit of `rare` is 1 with a chance of 1/4, then 1/16, then 1/64
            rare &= draw(_SAMPLES) & draw(_SAMPLES)
            for part in (rare, rare ^ ones):
                value = value << _SAMPLES | part
        return value

    def both(self, a: int, b: int) -> int:
        return a & b


class Corrections(NamedTuple):
    fault: str  # why some measurement's two outcomes leave different states, if that is known
    unproved: list[int]  # the measurements, counted from 0, that only runs can show to be right


def check_corrections(fused: Fused, inputs: Sequence[int], *, is_routed: bool) -> Corrections:
    """Routing rewrites runs of gates in other bases, where a right correction can look wrong."""
    if not fused.outcomes:
        return Corrections("", [])
    corrections = Counter(q for step in fused.steps if not step.release for q in step.controls)
    exact, sampled = (_Signs(fused, inputs, kind()) for kind in (Fingerprints, _Samples))
    unproved = []
    for number, outcome in enumerate(fused.outcomes):
        if is_routed or outcome in exact.unknown:
            faulty = not corrections[outcome]
        elif outcome in exact.more_than_signs:
            faulty = corrections[outcome] == 1  # several steps could still make a sign together
        elif exact.sign[outcome] > 1:
            # Fingerprints can differ for equal functions, so samples decide where they can.
            differs = sampled.sign[outcome] not in (0, sampled.functions.one)
            faulty = differs or not sampled.measured[outcome]
        else:
            continue
        if faulty:
            fault = "is wrong" if corrections[outcome] else "is missing"
            return Corrections(f"the correction after midway measurement {number + 1} {fault}", [])
        unproved.append(number)
    return Corrections("", unproved)


class _Wire(NamedTuple):
    value: int = 0
    since: int = 0  # the step at which it stopped being a constant
    # The last step at which it, or a qubit that it was computed from, left the basis while it held
    # a function. Such a qubit may have got its function back, but not its fingerprint.
    lost: int = -1
    free: bool = False  # whether it was put in superposition itself, and not only computed


class _Signs:
    """For each outcome, the function f such that outcome 1 differs from outcome 0 by (-1)^f."""

    def __init__(self, fused: Fused, inputs: Sequence[int], functions: Fingerprints) -> None:
        self.functions = functions
        self.sign = dict.fromkeys(fused.outcomes, 0)
        self.measured: dict[int, int] = {}  # the function that the measured qubit held
        self.unknown: set[int] = set()  # the outcomes whose effect could not be followed
        self.more_than_signs: set[int] = set()  # those with a correction that is not just a sign
        self._unread: set[int] = set()  # in superposition, and not yet used as a control
        self._since: dict[int, int] = {}
        self._wires: defaultdict[int, _Wire] = defaultdict(_Wire)
        for qubit in [*inputs, *fused.outcomes]:
            self._wires[qubit] = _Wire(functions.variable())
        for time, step in enumerate(fused.steps):
            for position, control in enumerate(step.controls):
                if control in self.sign:
                    self._add_sign(step, control, position)
            self._unread.difference_update(step.controls)
            self._wires[step.target] = self._after(step, time)

    def _after(self, step: GateStep, time: int) -> _Wire:
        wire, constants = self._wires[step.target], (0, self.functions.one)
        if step.release:
            self._unread.discard(step.target)
            return _Wire()
        if not step.unitary.classical:
            if wire.value in constants or step.target in self._unread:  # no function is lost
                self._unread.add(step.target)
                return _Wire(self.functions.variable(), time, free=True)
            return _Wire(self.functions.variable(), wire.since, time, free=True)
        if not step.unitary.flips:
            return wire
        controls = [self._wires[control] for control in step.controls]
        value = wire.value ^ self.functions.evaluate(
            step.unitary.flips, [control.value for control in controls]
        )
        if value in constants:
            return _Wire(value)
        lost = max(each.lost for each in (wire, *controls))
        return _Wire(value, time if wire.value in constants else wire.since, lost, wire.free)

    def _add_sign(self, step: GateStep, outcome: int, position: int) -> None:
        wires = [self._wires[qubit] for qubit in step.qubits if qubit != outcome]
        matrices = step.unitary.matrices
        on_zero, on_one = (half(matrices, position, bit) for bit in (0, 1))
        # Outcome 1 over outcome 0, for each value of the target and of the other controls
        ratios: list[complex] = []
        if step.release:
            self.measured[outcome], self._since[outcome] = wires[0].value, wires[0].since
            pairs = zip(on_zero[0][:2], on_one[0][:2], strict=True)
            ratios += [one / zero if abs(zero) > _CLOSE else 0 for zero, one in pairs]
        else:
            for zero, one in zip(on_zero, on_one, strict=True):
                a, b, _, d = times(dagger(zero), one)
                ratios += (a, d) if abs(b) < _CLOSE else (0, 0)
        negated = [int(abs(ratio + ratios[0]) < _CLOSE) for ratio in ratios]
        only_signs = abs(abs(ratios[0]) - 1) < _CLOSE and all(
            abs(ratio - ratios[0] * (-1) ** bit) < _CLOSE
            for ratio, bit in zip(ratios, negated, strict=True)
        )
        followed = all(wire.lost < self._since[outcome] for wire in wires)
        # The step may begin with gates that take its target out of the basis on either outcome.
        followed &= bool(step.release) or all(map(as_classical, on_zero))
        if not followed or (step.release and (wires[0].free or not only_signs)):
            self.unknown.add(outcome)
        elif only_signs:
            values = [wire.value for wire in wires]
            self.sign[outcome] ^= self.functions.evaluate(monomials(negated), values)
        else:
            self.more_than_signs.add(outcome)
