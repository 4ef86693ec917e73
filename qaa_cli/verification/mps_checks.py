"""Checks of an operator on the matrix product state, where a state vector would be too wide."""

from __future__ import annotations

import math
import random
from contextlib import suppress
from functools import cached_property

import numpy as np

from qaa_cli.problems.base import DENSE_BITS, Diagonal, Operator
from qaa_cli.problems.rows import as_indices
from qaa_cli.simulation.constants import Reduced
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps import RESOLUTION, SECONDS_PER_WORK, Run, run_mps
from qaa_cli.tensors.mps import MPS
from qaa_cli.verification import probes
from qaa_cli.verification.outcome import Curve, Outcome, compare_column, size, success_of
from qaa_cli.verification.probes import Plan, Probe
from qaa_cli.verification.subject import ALL_ZEROS, Subject

_WORK = 400_000  # over all inputs: some seconds
# Where that leaves few inputs, more work is spent: for each count, the most that it may take. A
# diagonal needs more inputs than a matrix, since each shows only one entry.
_AT_LEAST = {4: math.inf, 12: 2_000_000}
_AT_LEAST_OF_DIAGONAL = {**_AT_LEAST, 40: 1_000_000}
_WHOLE_MATRIX_BITS = 7
_SHORT_COLUMN = 4096


def branch_of(run: Run, reduced: Reduced, data: tuple[int, ...]) -> MPS:
    """The successful branch, left-canonical, with qubit i for bit i of the data."""
    constants = {i: reduced.constants[q] for i, q in enumerate(data) if q in reduced.constants}
    return run.branch().with_constants(constants).times(reduced.factor)


class MpsChecker:
    def __init__(self, subject: Subject, problem: Operator, *, budget: int) -> None:
        self.subject, self.header, self.problem = subject, subject.header, problem
        self.budget, self.resolution = budget, RESOLUTION / subject.header.scale
        self._superpositions: dict[tuple[int, int], Outcome] = {}

    def plan(self, seed: int, inputs: int | None) -> Plan:
        problem, total = self.problem, self.problem.rows.count
        basis = self._basis_pilot
        work = (basis or self._eigenvector_pilot).work + len(self.subject.fused.steps) / 8 + 50
        wanted = max(probes.edge_count(problem) * 3 // 2, 2**_WHOLE_MATRIX_BITS)
        floors = _AT_LEAST_OF_DIAGONAL if isinstance(problem, Diagonal) else _AT_LEAST
        inputs = inputs or _affordable(work, {**floors, wanted: _WORK})
        seconds = work * SECONDS_PER_WORK

        runs, parts = [], []
        if basis:
            runs = [Probe("basis", index) for index in probes.basis_inputs(problem, inputs, seed)]
            if len(runs) == total:
                return Plan(runs, total, f"all {total:,} inputs, one by one", seconds)
            parts.append(f"{len(runs)} edge and random inputs of {_count(total)}")
        if labels := self._eigenvectors(inputs, seed):
            runs += [Probe("eigenvector", label) for label in labels]
            parts.append(f"{len(labels)} eigenvectors, each of which spans every row")
        elif self._can_superpose(seed):
            how = f"all {total:,} inputs at once with random phases, and {len(runs)} one by one"
            return Plan([*runs, Probe("superposition", seed)], total, how, seconds)
        return Plan(runs, len(runs), ", and ".join(parts), seconds)

    def _eigenvectors(self, inputs: int, seed: int) -> list[int]:
        """A few will do where columns are short. Otherwise single columns say little."""
        if not self.problem.eigenvectors(1, 0):
            return []
        if not self._basis_pilot:
            return self.problem.eigenvectors(inputs, seed)
        try:
            work = self._eigenvector_pilot.work + 1
        except TooLargeError:
            return []
        column = self.problem.column(self._typical_input)
        short = column.complete and len(column.indices) <= _SHORT_COLUMN
        count = max(inputs // 16, 4) if short else inputs
        return self.problem.eigenvectors(
            min(count, _affordable(work, {count: _WORK, **_AT_LEAST})), seed
        )

    @property
    def _typical_input(self) -> int:
        return self.problem.rows.nth(random.Random(0).randrange(self.problem.rows.count))

    @cached_property
    def _basis_pilot(self) -> Run | None:
        """A typical run, the same in every process, which settles how qubits are routed.

        It is None where eigenvectors must do: through a transform, basis states entangle too much.
        """
        steps, data = self.subject.on_input(self._typical_input).steps, self.header.data
        if self.problem.eigenvectors(1, 0):
            if not len(self.problem.column(self._typical_input).indices):
                return None
            with suppress(TooLargeError):
                return run_mps(steps, outputs=data, budget=25 * len(steps) + 2000)
            with suppress(TooLargeError):
                if self._eigenvector_pilot:
                    return None
        return run_mps(steps, outputs=data, budget=self.budget)

    @cached_property
    def _eigenvector_pilot(self) -> Run:
        data = self.header.data
        start = MPS(self.problem.eigenvector(self.problem.eigenvectors(8, 0)[-1]).tensors, [*data])
        return run_mps(self.subject.whole().steps, outputs=data, budget=self.budget, start=start)

    def _can_superpose(self, seed: int) -> bool:
        problem = self.problem
        if not isinstance(problem, Diagonal) or problem.bits > DENSE_BITS:
            return False
        resolves = self.resolution * 2 ** (problem.bits / 2) <= self.header.epsilon * problem.unit
        with suppress(TooLargeError):
            return resolves and self.subject.whole().diagonal and bool(self._superposition(seed))
        return False

    def run(self, probe: Probe, tolerance: float | None) -> list[Outcome]:
        if probe.kind == "basis":
            return [self._column(probe.number, probe.string)]
        if probe.kind == "eigenvector":
            return [self._eigenvector(probe.number, probe.string)]
        # The superposition resolves less than a basis state does, so its worst input runs alone.
        outcome = self._superposition(probe.number, probe.string)
        rows, expected, simulated, _ = outcome.curve
        worst = int(rows[np.argmax(np.abs(simulated - expected))])
        return [outcome, self._column(worst, probe.string)]

    def _forward(self, reduced: Reduced, pilot: Run | None, start: MPS | None = None) -> MPS:
        """Route as the pilot did, and if that fails, try both ways."""
        steps, data, budget = reduced.steps, self.header.data, 4 * self.budget
        if pilot:
            with suppress(TooLargeError):
                run = run_mps(
                    steps,
                    outputs=data,
                    budget=min(20 * pilot.work + 20_000, budget),
                    start=start,
                    go_home=pilot.go_home,
                )
                return branch_of(run, reduced, data)
        return branch_of(run_mps(steps, outputs=data, budget=budget, start=start), reduced, data)

    def _column(self, index: int, string: int) -> Outcome:
        column = self.problem.column(index)
        if not len(column.indices):
            raise TooLargeError(
                "the matrix is too large to work out one column of the target; leave out --input"
            )
        branch = self._forward(self.subject.on_input(index, string), self._basis_pilot)
        held, error = compare_column(branch, column, self.header.scale)
        residual = None
        if self.problem.bits <= _WHOLE_MATRIX_BITS:
            residual = branch.dense() / self.header.scale
            residual[column.indices] -= column.values
        curve = Curve(column.indices, column.values, held, f"input {index}")
        seen = size(column.values, False)
        return Outcome(error, self.resolution, success_of(branch), curve, residual, seen)

    def _eigenvector(self, label: int, string: int) -> Outcome:
        value, tensors = self.problem.eigenvector(label)
        start, scale = MPS(tensors, [*self.header.data]), self.header.scale
        branch = self._forward(self.subject.whole(string), self._eigenvector_pilot, start)
        branch = branch.in_order(cutoff=RESOLUTION / 1000)
        vector = MPS(tensors, branch.qubits)
        error = branch.minus(vector, value * scale).length() / scale
        held = np.array([vector.inner(branch) / scale])
        at = as_indices([label], self.problem.bits + 3)
        curve = Curve(at, np.array([value]), held, "eigenvectors")
        return Outcome(error, self.resolution, success_of(branch), curve, seen=abs(value))

    def _superposition(self, seed: int, string: int = ALL_ZEROS) -> Outcome:
        """Every basis state of a diagonal at once, each bit with a seeded phase."""
        problem, data = self.problem, self.header.data
        assert isinstance(problem, Diagonal)
        if (seed, string) not in self._superpositions:
            phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(data)))
            tensors = [np.array([1, phase]).reshape(1, 2, 1) / np.sqrt(2) for phase in phases]
            reduced, start = self.subject.whole(string), MPS(tensors, [*data])
            budget = _WORK / 4 if string == ALL_ZEROS else self.budget
            run = run_mps(reduced.steps, outputs=data, budget=budget, start=start)
            branch, rows = branch_of(run, reduced, data), problem.rows.indices()
            held = branch.dense() / self.header.scale / MPS(tensors, [*range(len(data))]).dense()
            curve = Curve(rows, problem.entries(rows), held[rows])
            self._superpositions[seed, string] = Outcome(
                size(curve.simulated - curve.expected, entrywise=True),
                self.resolution * 2 ** (problem.bits / 2),
                success_of(branch),
                curve,
            )
        return self._superpositions[seed, string]


def _affordable(work: float, budgets: dict[int, float]) -> int:
    """The most runs of this work that fit some budget, each of which is for a number of runs."""
    return int(max(min(count, budget / work) for count, budget in budgets.items()))


def _count(total: int) -> str:
    return f"{total:,}" if total < 10**9 else f"2^{(total - 1).bit_length()}"
