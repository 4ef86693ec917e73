"""Checking a state one amplitude at a time, when it is a diagonal applied to equal amplitudes.

With the data in superposition, such a circuit may be too entangled for an MPS, or have amplitudes
too small for it. With the data as constants it is neither. This also reaches circuits that have
too many paths to sum.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

from qaa_cli.circuit import Gate
from qaa_cli.problems.base import Array, Diagonal, State
from qaa_cli.problems.composites.base import Conjugate
from qaa_cli.qasm.document import Document
from qaa_cli.verification.checkers.mps import MpsChecker
from qaa_cli.verification.checkers.probes import Probe, ProbePlan
from qaa_cli.verification.comparison import Comparison
from qaa_cli.verification.subject import Subject


@dataclass(frozen=True)
class _StateAsDiagonal(Diagonal):
    """The diagonal whose entries are a state's amplitudes."""

    state: State

    @property
    def bits(self) -> int:
        return self.state.bits

    @property
    def norm(self) -> float:
        return self.state.peak

    def entries(self, indices: Array) -> Array:
        return self.state.entries_or_zero(indices)

    def features(self) -> list[int]:
        return self.state.features()

    def describe(self) -> str:
        return self.state.describe()

    def adjoint(self) -> Diagonal:
        return Conjugate(self)

    def to_json(self) -> dict[str, Any]:
        raise TypeError("this problem exists only during a check, and has no form in a file")


def diagonal_behind(subject: Subject) -> Subject | None:
    """The circuit D such that a state's circuit is D after a Hadamard layer, if D is diagonal."""
    header, program = subject.header, subject.document.program
    if not (isinstance(header.problem, State) and header.problem.entrywise):
        return None
    gates = [*(Gate("h", (qubit,)) for qubit in header.data), *program.circuit.gates]
    scale = header.scale * math.sqrt(2) ** header.problem.bits
    header = replace(header, problem=_StateAsDiagonal(header.problem), scale=scale)
    diagonal = Subject(Document(replace(program.with_gates(gates), resets=()), header))
    return diagonal if diagonal.whole().diagonal else None


class AmplitudeChecker:
    def __init__(self, subject: Subject, *, budget: int) -> None:
        diagonal = diagonal_behind(subject)
        assert diagonal and isinstance(diagonal.header.problem, Diagonal)
        self._checker = MpsChecker(diagonal, diagonal.header.problem, budget=budget)

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        plan = self._checker.plan(seed, inputs)
        how = f"{len(plan.probes)} edge and random amplitudes, one by one"
        return ProbePlan(plan.probes, 1, how, plan.seconds, by_amplitude=True)

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        return self._checker.run(probe, tolerance)
