"""Checks on the matrix product state, for circuits too wide for a state vector."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.problems.base import DENSE_BITS, Column, as_indices
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.toeplitz import Inverse
from qaa_cli.qasm.header import Header
from qaa_cli.verification import probes
from qaa_cli.verification.mps import RESOLUTION, Run, pilot
from qaa_cli.verification.outcome import Curve, Outcome, OutgrownError, size
from qaa_cli.verification.probes import Probe
from qaa_cli.verification.train import Products, Train

_WORK = 400_000  # over all inputs, unless that leaves fewer than _FEWEST
_FEWEST = 12
_SAMPLED_AMPLITUDES = 2048
_WHOLE_MATRIX_BITS = 7


class Wide:
    def __init__(self, gates: Sequence[Gate], phase: float, header: Header, *, budget: int) -> None:
        self.header, self.problem = header, header.problem
        self.factor = np.exp(1j * phase) / header.scale
        self.gates, self.budget = gates, budget
        self.resolution = RESOLUTION / header.scale

    def plan(self, seed: int, inputs: int | None) -> tuple[list[Probe], int, str]:
        """The runs, the number of inputs that they cover, and that in words."""
        problem = self.problem
        if problem.acts_as == "state":
            sampled = problem.bits > DENSE_BITS and not isinstance(problem, OnInput)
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
        if self._banded:
            runs += [Probe("basis", x) for x in probes.basis_inputs(problem, inputs, seed)]
            if len(runs) == total:
                return runs, total, f"all {total:,} inputs, one by one"
            parts.append(f"{len(runs)} edge and random inputs of {_count(total)}")
        if isinstance(problem, Inverse) and problem.matrix.full:
            chosen = probes.modes(problem.matrix, max(inputs // 16, 4) if runs else inputs, seed)
            runs += [Probe("mode", j) for j in chosen]
            parts.append(f"{len(chosen)} eigenvectors, each of which spans every row")
        elif self._superposition_resolves() and self._can_superpose(seed):
            how = f"all {total:,} inputs at once with random phases, and {len(runs)} one by one"
            return [*runs, Probe("superposition", seed)], total, how
        return runs, len(runs), ", and ".join(parts)

    @cached_property
    def _banded(self) -> bool:
        """Whether to run basis states. Through a transform they entangle most and tell least."""
        problem = self.problem
        if isinstance(problem, Inverse) and problem.matrix.full:
            return problem.matrix.gap > 0 and self.header.method not in ("table", "paper")
        return True

    @cached_property
    def _pilot(self) -> Run:
        """One typical run, the same in every process, which settles the layout."""
        problem, header = self.problem, self.header
        start = probes.basis_state(0)
        if problem.acts_as == "operator":
            index = random.Random(0).randint(*problem.rows)
            start = probes.basis_state(index)
            if isinstance(problem, Inverse) and not self._banded:
                start = probes.eigenvector(problem.matrix, index)
        width = len(header.data) + len(header.postselect)
        return pilot(self.gates, width, header.data, self._placed(start), self.budget)

    def _superposition_resolves(self) -> bool:
        problem = self.problem
        if not problem.diagonal or problem.bits > DENSE_BITS:
            return False
        return self.resolution * 2 ** (problem.bits / 2) <= self.header.epsilon * problem.unit

    def _can_superpose(self, seed: int) -> bool:
        try:
            self._pilot.line.run(
                self._placed(probes.random_phases(self.problem.bits, seed)), _WORK / 2
            )
        except OutgrownError:
            return False
        return True

    def run(self, probe: Probe) -> Outcome:
        problem = self.problem
        if probe.kind == "basis":
            return self._column(
                probes.basis_state(probe.number), problem.column(probe.number), probe.number
            )
        if probe.kind == "mode":
            return self._mode(probe.number)
        if probe.kind == "superposition":
            return self._superposition(probe.number)
        if isinstance(problem, OnInput):
            return self._column(probes.basis_state(0), problem.output, problem.index)
        return self._state(probe.number)

    def _placed(self, start: Products) -> Products:
        data = self.header.data
        return [(w, {data[bit]: pair for bit, pair in factors.items()}) for w, factors in start]

    def _forward(self, start: Products) -> tuple[Train, float]:
        """The successful branch, not yet over `scale`, and its probability."""
        is_state = self.problem.acts_as == "state"
        run = (
            self._pilot if is_state else self._pilot.line.run(self._placed(start), 4 * self.budget)
        )
        branch = run.train.keep(self.header.data)
        return branch, float(np.linalg.norm(branch.tensors[-1]) ** 2)

    def _column(self, start: Products, column: Column, index: int) -> Outcome:
        branch, success = self._forward(start)
        seen, outside = branch.split(column.indices)
        held, leak = seen * self.factor, outside * column.complete / self.header.scale
        residual = None
        if self.problem.bits <= _WHOLE_MATRIX_BITS:
            residual = branch.dense() * self.factor
            residual[column.indices] -= column.values
        curve = Curve(column.indices, column.values, held, f"input {index}")
        error = math.hypot(size(held - column.values, False), leak)
        return Outcome(error, self.resolution, success, curve, residual)

    def _mode(self, j: int) -> Outcome:
        assert isinstance(self.problem, Inverse)
        matrix, at = self.problem.matrix, as_indices([j], self.problem.bits + 3)
        vector = probes.eigenvector(matrix, j)
        branch, success = self._forward(vector)
        mode = Train.of_products(vector, branch.qubits)
        expected, held = 1 / matrix.eigenvalues(at), np.array([mode.inner(branch) * self.factor])
        error = branch.minus(mode, expected[0] / self.factor).length() / self.header.scale
        return Outcome(error, self.resolution, success, Curve(at, expected, held, "eigenvectors"))

    def _superposition(self, seed: int) -> Outcome:
        problem = self.problem
        start = probes.random_phases(problem.bits, seed)
        branch, success = self._forward(start)
        held = branch.dense() * self.factor / Train.of_products(start, range(problem.bits)).dense()
        rows = np.arange(problem.rows[0], problem.rows[1] + 1)
        curve = Curve(rows, problem.entries(rows), held[rows])
        error = size(curve.simulated - curve.expected, entrywise=True)
        return Outcome(error, self.resolution * 2 ** (problem.bits / 2), success, curve)

    def _state(self, seed: int) -> Outcome:
        problem = self.problem
        branch, success = self._forward(probes.basis_state(0))
        if problem.bits <= DENSE_BITS:
            held, expected = branch.dense() * self.factor, problem.vector()
            rows = np.arange(problem.rows[0], problem.rows[1] + 1)
            error = size(held - expected, problem.entrywise)
            return Outcome(error, self.resolution, success, Curve(rows, expected[rows], held[rows]))
        rows = as_indices(
            sorted(probes.basis_inputs(problem, _SAMPLED_AMPLITUDES, seed)), problem.bits
        )
        curve = Curve(rows, problem.entries(rows), branch.split(rows)[0] * self.factor)
        root = math.sqrt(2**problem.bits)
        error = size(curve.simulated - curve.expected, problem.entrywise)
        if problem.entrywise:  # the length tells of the amplitudes that were not looked at
            error = max(error, abs(math.sqrt(success) / self.header.scale - problem.norm) / root)
        else:
            error *= root / math.sqrt(len(rows))
        return Outcome(error, self.resolution, success, curve)


def _count(total: int) -> str:
    return f"{total:,}" if total < 10**9 else f"2^{(total - 1).bit_length()}"
