"""Checking an amplified file by running only the circuit that is amplified.

The rounds spread the failed branches over all the flags, which soon makes the whole circuit too
entangled to run. But what they do to the successful branch can be worked out.
For a unitary, `methods/oblivious.py` bounds the error of the whole by that of the circuit inside.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.unitary import singular_range
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.measuring import unitary_form
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.verification.checkers.probes import Checker, Probe, ProbePlan
from qaa_cli.verification.checkers.rounds import Rounds, find_rounds
from qaa_cli.verification.comparison import Comparison
from qaa_cli.verification.subject import Subject, promised_error

_PILOT_AMPLITUDES = 16  # to infer the length from; more would lengthen the wait


def rounds_of(subject: Subject) -> Rounds | None:
    """The rounds, in a file that measures midway too, if each measurement only undoes an AND."""
    try:
        unitary, proved = unitary_form(subject.document)
    except QaaError:
        return None
    gates = unitary.program.circuit.gates
    # A Toffoli that has cancelled with a neighbour has escaped the proof.
    if not proved or sum(gate.name == "unand" for gate in gates) < len(subject.fused.outcomes):
        return None
    rounds = find_rounds(gates, subject.header)
    if not rounds or not (subject.header.problem.acts_as == "state" or _is_unitary(subject.header)):
        return None
    phase = unitary.circuit.phase - subject.document.circuit.phase
    return rounds._replace(phase=rounds.phase + phase)


def _is_unitary(header: Header) -> bool:
    """Whether the file claims to always succeed, but for rounding."""
    known = singular_range(header.problem) if header.problem.rows.full else None
    return bool(known and not known.distance and abs(header.scale * known.middle - 1) < 1e-12)


def _exact_length(rounds: Rounds) -> float:
    """The length that these rounds take to 1, if their phases are π."""
    return math.sin(math.pi / (4 * len(rounds.phases) + 2))


def unamplified(subject: Subject, rounds: Rounds, gain: complex | None = None) -> Subject:
    """The circuit without its rounds, and with the scale and phase that their `gain` implies.

    By default the gain is about that of rounds which bring success near to 1.
    """
    if gain is None:
        gain = 1 / _exact_length(rounds)
    program = subject.document.program.with_gates(rounds.once, rounds.phase + cmath.phase(gain))
    scale = subject.header.scale / max(abs(gain), 1e-100)
    return Subject(Document(program, replace(subject.header, scale=scale)))


def _inferred_length(header: Header, comparisons: list[Comparison]) -> tuple[float, float]:
    """A branch's length from a few of its amplitudes, and the share by which that may be off."""
    problem = header.problem
    if not problem.norm_is_known:
        raise TooLargeError(
            "the gain of the rounds depends on the state's length, which is unknown"
        )
    expected = np.abs([each.curve.expected for each in comparisons])
    simulated = np.abs([each.curve.simulated for each in comparisons])
    weight = float(np.sum(expected**2)) or math.inf
    ratio = float(np.sum(expected * simulated)) / weight  # by least squares
    # Each amplitude may be off by epsilon. An error in length moves the length by at most itself.
    per_error = float(np.sum(expected)) / weight if problem.entrywise else 1 / problem.norm
    return ratio * header.scale * problem.norm, per_error * promised_error(header)


def _measured_length(
    trial: Subject, checker_of: Callable[[Subject], Checker]
) -> tuple[float, float]:
    pilot = checker_of(trial)
    plan = pilot.plan(0, _PILOT_AMPLITUDES)
    comparisons = [comparison for probe in plan.probes for comparison in pilot.run(probe, None)]
    if plan.by_amplitude:
        return _inferred_length(trial.header, comparisons)
    return math.sqrt(comparisons[0].success), 0.0


class AmplifiedChecker:
    """Runs the inner circuit once to find the gain, and then checks it with that gain put in."""

    def __init__(self, subject: Subject, checker_of: Callable[[Subject], Checker]) -> None:
        rounds = rounds_of(subject)
        assert rounds
        # An operator's length need not be measured: with any other, the check inside fails.
        length, self._doubt = _exact_length(rounds), 0.0
        if subject.header.problem.acts_as == "state":
            length, self._doubt = _measured_length(unamplified(subject, rounds), checker_of)
        # Beside its own error e, an operator's inner circuit causes one of this times e².
        is_operator = subject.header.problem.acts_as == "operator"
        self._growth = 3 * subject.header.scale if is_operator else 0.0
        self._problem, self._measurements = subject.header.problem, len(subject.fused.outcomes)
        self._rounds, self._gain = len(rounds.phases), rounds.gain(length)
        self._checker = checker_of(unamplified(subject, rounds, self._gain))

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        plan = self._checker.plan(seed, inputs)
        rounds = "1 round" if self._rounds == 1 else f"{self._rounds} rounds"
        how = f"; only the circuit inside its {rounds} of amplification was run"
        if self._measurements:
            how += f", with Toffolis for {self._measurements:,} measurements proved to undo ANDs"
        return plan._replace(coverage=plan.coverage + how)

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        return [
            comparison._replace(
                error=comparison.error * (1 + self._growth * min(comparison.error, 1e100)),
                success=comparison.success * abs(self._gain) ** 2,
                resolution=comparison.resolution + self._doubt * self._size(comparison),
            )
            for comparison in self._checker.run(probe, tolerance)
        ]

    def _size(self, comparison: Comparison) -> float:
        if self._problem.entrywise:
            return float(abs(comparison.curve.expected).max())
        return self._problem.norm if self._doubt else 0.0
