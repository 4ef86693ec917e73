"""Checks on the matrix product state, for circuits too wide for a state vector."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.gates.basis import cx_count
from qaa_cli.problems.base import DENSE_BITS, Array, Column, as_indices
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.toeplitz import Inverse
from qaa_cli.qasm.header import Header
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps import RESOLUTION, Run, pilot
from qaa_cli.tensors.mps import MPS, Products
from qaa_cli.verification import probes
from qaa_cli.verification.outcome import Curve, Outcome, size
from qaa_cli.verification.probes import Probe

_WORK = 400_000  # over all inputs, unless that leaves fewer than _FEWEST
_FEWEST = 12
_SAMPLED_AMPLITUDES = 2048
_WHOLE_MATRIX_BITS = 7


class MpsChecker:
    def __init__(self, gates: Sequence[Gate], phase: float, header: Header, *, budget: int) -> None:
        self.header, self.problem = header, header.problem
        self.factor = np.exp(1j * phase) / header.scale
        self.gates, self.budget = gates, budget
        self.resolution = RESOLUTION / header.scale

    def plan(self, seed: int, inputs: int | None) -> tuple[list[Probe], int, str]:
        """The runs, the number of inputs that they cover, and that in words."""
        problem = self.problem
        if problem.acts_as == "state":
            sampled = problem.bits > DENSE_BITS and not problem.support()
            how = (
                f"{_SAMPLED_AMPLITUDES:,} edge and random amplitudes"
                if sampled
                else "every amplitude"
            )
            return [Probe("state", seed)], 1, f"{how} of the state"
        total = problem.rows[1] - problem.rows[0] + 1
        wanted = max(probes.edge_count(problem) * 3 // 2, 2**_WHOLE_MATRIX_BITS)
        inputs = inputs or max(min(wanted, int(_WORK / (self._pilot.work + 1))), _FEWEST)

        runs: list[Probe] = []
        parts = []
        if self._basis_pilot:
            runs += [Probe("basis", x) for x in probes.basis_inputs(problem, inputs, seed)]
            if len(runs) == total:
                return runs, total, f"all {total:,} inputs, one by one"
            parts.append(f"{len(runs)} edge and random inputs of {_count(total)}")
        if isinstance(problem, Inverse) and self._has_modes:
            # Single rows say little of an inverse that is not banded.
            few = runs and problem.column(problem.rows[1]).complete and problem.matrix.gap > 0
            chosen = probes.modes(problem.matrix, max(inputs // 16, 4) if few else inputs, seed)
            runs += [Probe("mode", j) for j in chosen]
            parts.append(f"{len(chosen)} eigenvectors, each of which spans every row")
        elif self._superposition_resolves() and self._can_superpose(seed):
            how = f"all {total:,} inputs at once with random phases, and {len(runs)} one by one"
            return [*runs, Probe("superposition", seed)], total, how
        return runs, len(runs), ", and ".join(parts)

    @property
    def _has_modes(self) -> bool:
        return isinstance(self.problem, Inverse) and self.problem.matrix.full

    def _try_out(self, start: Products, budget: int) -> Run:
        data = self.header.data
        width = len(data) + len(self.header.postselect)
        return pilot(self.gates, width, data, self._placed(start), budget)

    @cached_property
    def _basis_pilot(self) -> Run | None:
        """None where eigenvectors must do: through a transform, basis states entangle too much."""
        problem = self.problem
        index = random.Random(0).randint(*problem.rows) if problem.acts_as == "operator" else 0
        if not self._has_modes:
            return self._try_out(probes.basis_state(index), self.budget)
        with suppress(TooLargeError):
            return self._try_out(probes.basis_state(index), 25 * cx_count(self.gates) + 2000)
        return None

    @cached_property
    def _pilot(self) -> Run:
        """One typical run, the same in every process, which settles the layout."""
        if self._basis_pilot:
            return self._basis_pilot
        assert isinstance(self.problem, Inverse)
        mode = random.Random(0).randint(*self.problem.rows)
        return self._try_out(probes.eigenvector(self.problem.matrix, mode), self.budget)

    def _superposition_resolves(self) -> bool:
        problem = self.problem
        if not problem.is_diagonal or problem.bits > DENSE_BITS:
            return False
        return self.resolution * 2 ** (problem.bits / 2) <= self.header.epsilon * problem.unit

    def _can_superpose(self, seed: int) -> bool:
        try:
            self._pilot.line.run(
                self._placed(probes.random_phases(self.problem.bits, seed)), _WORK / 2
            )
        except TooLargeError:
            return False
        return True

    def run(self, probe: Probe) -> Outcome:
        problem = self.problem
        if probe.kind == "basis":
            return self._column(
                probes.basis_state(probe.number),
                problem.column(probe.number),
                f"input {probe.number}",
            )
        if probe.kind == "mode":
            return self._mode(probe.number)
        if probe.kind == "superposition":
            return self._superposition(probe.number)
        if (isinstance(problem, OnInput) or problem.bits > DENSE_BITS) and (
            known := problem.support()
        ):
            return self._column(probes.basis_state(0), known, "")
        return self._state(probe.number)

    def _placed(self, start: Products) -> Products:
        data = self.header.data
        return [(w, {data[bit]: pair for bit, pair in factors.items()}) for w, factors in start]

    def _forward(self, start: Products) -> tuple[MPS, float]:
        """The successful branch, not yet over `scale`, and its probability."""
        is_state = self.problem.acts_as == "state"
        run = (
            self._pilot if is_state else self._pilot.line.run(self._placed(start), 4 * self.budget)
        )
        branch = run.mps.keep(self.header.data)
        return branch, float(np.linalg.norm(branch.tensors[-1]) ** 2)

    def _column(self, start: Products, column: Column, about: str) -> Outcome:
        branch, success = self._forward(start)
        seen, outside = branch.split(column.indices)
        held, leak = seen * self.factor, outside * column.complete / self.header.scale
        residual = None
        if self.problem.bits <= _WHOLE_MATRIX_BITS:
            residual = branch.dense() * self.factor
            residual[column.indices] -= column.values
        curve = Curve(column.indices, column.values, held, about)
        error = math.hypot(size(held - column.values, False), leak)
        return Outcome(error, self.resolution, success, curve, residual, size(column.values, False))

    def _mode(self, j: int) -> Outcome:
        assert isinstance(self.problem, Inverse)
        matrix, at = self.problem.matrix, as_indices([j], self.problem.bits + 3)
        vector = probes.eigenvector(matrix, j)
        branch, success = self._forward(vector)
        mode = MPS.of_products(vector, branch.qubits)
        expected, held = 1 / matrix.eigenvalues(at), np.array([mode.inner(branch) * self.factor])
        error = branch.minus(mode, expected[0] / self.factor).length() / self.header.scale
        curve = Curve(at, expected, held, "eigenvectors")
        return Outcome(error, self.resolution, success, curve, seen=abs(expected[0]))

    def _superposition(self, seed: int) -> Outcome:
        problem = self.problem
        start = probes.random_phases(problem.bits, seed)
        branch, success = self._forward(start)
        held = branch.dense() * self.factor / MPS.of_products(start, range(problem.bits)).dense()
        rows = problem.row_indices()
        curve = Curve(rows, problem.entries(rows), held[rows])
        error = size(curve.simulated - curve.expected, entrywise=True)
        return Outcome(error, self.resolution * 2 ** (problem.bits / 2), success, curve)

    def _state(self, seed: int) -> Outcome:
        problem = self.problem
        branch, success = self._forward(probes.basis_state(0))
        if problem.bits <= DENSE_BITS:
            held, expected = branch.dense() * self.factor, problem.vector()
            rows = problem.row_indices()
            error = size(held - expected, problem.entrywise)
            return Outcome(error, self.resolution, success, Curve(rows, expected[rows], held[rows]))
        return self._sampled_state(branch, success, seed)

    def _sampled_state(self, branch: MPS, success: float, seed: int) -> Outcome:
        problem, rng = self.problem, random.Random(seed)
        even = {rng.randint(*problem.rows) for _ in range(_SAMPLED_AMPLITUDES // 2)}
        edges = probes.basis_inputs(problem, _SAMPLED_AMPLITUDES // 2, seed + 1)
        rows = as_indices(sorted({*even, *edges}), problem.bits)
        curve = Curve(rows, problem.entries(rows), branch.split(rows)[0] * self.factor)
        difference = curve.simulated - curve.expected
        length, root = math.sqrt(success) / self.header.scale, math.sqrt(2**problem.bits)
        if problem.entrywise:  # the length tells of the amplitudes that were not looked at
            error = max(size(difference, True), abs(length - problem.norm) / root)
            return Outcome(error, self.resolution, success, curve)

        def whole(values: Array) -> float:
            """A length, estimated from the rows that were drawn evenly."""
            drawn = values[[row in even for row in rows.tolist()]]
            return size(drawn, False) * root / math.sqrt(len(drawn))

        # Amplitude where no sample fell shows as a length that the samples do not explain.
        seen = whole(curve.expected) if length < 1.5 * whole(curve.simulated) else 0.0
        error = max(size(difference, False), whole(difference))
        return Outcome(error, self.resolution, success, curve, seen=seen)


def _count(total: int) -> str:
    return f"{total:,}" if total < 10**9 else f"2^{(total - 1).bit_length()}"
