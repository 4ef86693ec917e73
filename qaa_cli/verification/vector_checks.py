"""Checks that hold every amplitude of the data, and so cover every input."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qaa_cli.circuit import Gate, inverse
from qaa_cli.problems.base import Array
from qaa_cli.qasm.header import Header
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.verification.outcome import Curve, Outcome, size
from qaa_cli.verification.probes import Probe

_MATRIX_ROWS = 512
_MATRIX_WORK = 2**29  # amplitudes × gates up to which every column is run


class VectorChecker:
    def __init__(
        self, gates: Sequence[Gate], phase: float, header: Header, *, sparse: bool
    ) -> None:
        self.sparse = sparse
        self.gates, self.header, self.problem = gates, header, header.problem
        self.factor = np.exp(1j * phase) / header.scale
        self.schedule = Schedule(gates, header.data)
        # Each gate is rounded once in the file and once as it runs.
        self.resolution = (
            2e-14 + (4e-15 if sparse else 4e-16) * len(self.schedule.steps)
        ) / header.scale

    def plan(self, seed: int, inputs: int | None) -> tuple[list[Probe], int, str]:
        """The runs, the number of inputs that they cover, and that in words."""
        first, last = self.problem.rows
        count = last - first + 1
        if self.problem.acts_as == "state":
            return [Probe("state")], 1, "every amplitude of the state"
        amplitudes = 2 ** (self.schedule.width + self.problem.bits)
        if count <= _MATRIX_ROWS and amplitudes * (len(self.schedule.steps) + 128) <= _MATRIX_WORK:
            return [Probe("matrix")], count, f"all {count:,} inputs, as the whole matrix"
        how = f"all {count:,} inputs at once, in a superposition with random phases"
        if not self.problem.is_diagonal:
            how += ", then the worst direction by power iteration"
        return [Probe("superposition", seed)], count, how

    def run(self, probe: Probe) -> Outcome:
        problem = self.problem
        rows = problem.row_indices()
        if probe.kind == "matrix":
            return self._matrix(rows)
        start = np.zeros(2**problem.bits, complex)
        if probe.kind == "superposition":
            phases = np.random.default_rng(probe.number).random(len(rows))
            start[rows] = np.exp(2j * np.pi * phases)
            return (
                self._diagonal(start, rows) if problem.is_diagonal else self._spectral(start, rows)
            )
        start[probe.number] = 1
        held = self._forward(start)
        is_state = probe.kind == "state"
        expected = problem.vector() if is_state else problem.apply(start[:, None])[:, 0]
        shown = rows if is_state or not problem.is_diagonal else np.array([probe.number])
        curve = Curve(
            shown, expected[shown], held[shown], "" if is_state else f"input {probe.number}"
        )
        error = size(held - expected, problem.entrywise and is_state)
        seen = np.inf if is_state and not problem.support() else size(expected, False)
        return Outcome(error, self.resolution, self._success(held, 1), curve, seen=seen)

    def _run(self, schedule: Schedule, vectors: Array) -> Array:
        if self.sparse:
            return schedule.run_sparse(vectors, self.resolution * self.header.scale / 2)
        return schedule.run(vectors)

    def _forward(self, vector: Array) -> Array:
        return np.asarray(self._run(self.schedule, vector[:, None])[:, 0] * self.factor)

    @cached_property
    def _backward(self) -> Schedule:
        return Schedule(inverse(self.gates), self.header.data)

    def _success(self, held: Array, inputs: float) -> float:
        return float(np.linalg.norm(held * self.header.scale) ** 2 / inputs)

    def _matrix(self, rows: Array) -> Outcome:
        inputs = np.eye(2**self.problem.bits)[:, rows]
        held, expected = self._run(self.schedule, inputs) * self.factor, self.problem.apply(inputs)
        difference = held - expected
        columns = np.arange(len(rows))
        if self.problem.is_diagonal:
            curve = Curve(rows, expected[rows, columns], held[rows, columns])
        else:
            middle = len(rows) // 2
            curve = Curve(rows, expected[rows, middle], held[rows, middle], f"input {rows[middle]}")
        error = float(np.linalg.norm(difference, 2)) if size(difference, True) < 1e150 else np.inf
        return Outcome(error, self.resolution, self._success(held, len(rows)), curve)

    def _diagonal(self, start: Array, rows: Array) -> Outcome:
        """Amplitude that leaks from one input to another arrives with a random phase, and shows."""
        held, expected = self._forward(start), self.problem.vector()
        curve = Curve(rows, expected[rows], held[rows] / start[rows])
        error = size(held - expected * start, entrywise=True)
        return Outcome(error, self.resolution, self._success(held, len(rows)), curve)

    def _spectral(self, start: Array, rows: Array) -> Outcome:
        """A random vector shows the mean error. E†E turns it towards where the error E is worst."""
        held, expected = self._forward(start), self.problem.apply(start[:, None])[:, 0]
        curve = Curve(rows, expected[rows], held[rows], "an input of random phases")
        success = self._success(held, len(rows))
        residual, length = held - expected, len(rows) ** 0.5
        error = size(residual, False) / length
        if 0 < error < 1e150:
            residual /= size(residual, False)
            back = self._run(self._backward, residual[:, None]) * np.conj(self.factor)
            turned = np.zeros_like(back)
            turned[rows] = (back - self.problem.adjoint().apply(residual[:, None]))[rows]
            if length := size(turned, False):
                residual = self._forward(turned[:, 0]) - self.problem.apply(turned)[:, 0]
                error = max(error, size(residual, False) / length)
        return Outcome(error, self.resolution, success, curve)
