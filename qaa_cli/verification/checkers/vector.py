"""Checks that hold every amplitude of the data, and so can cover every input."""

from __future__ import annotations

import math

import numpy as np

from qaa_cli.problems.base import Array, Diagonal, Operator, State
from qaa_cli.problems.matrices import OfMatrix
from qaa_cli.qasm.clifford_t import in_clifford_t
from qaa_cli.qasm.header import Header
from qaa_cli.simulation.by_axis import run_by_axis
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.sparse import run_sparse
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.tensors.mps import MPS
from qaa_cli.verification.checkers.lanczos import spectral_norm
from qaa_cli.verification.checkers.probes import Probe, ProbePlan, basis_inputs
from qaa_cli.verification.comparison import Comparison, Curve, compare_state, size
from qaa_cli.verification.subject import ALL_ZEROS, Subject, promised_error

_MATRIX_ROWS = 512  # the spectral norm of a larger error takes longer than iteration does
_MATRIX_WORK = 2**29  # amplitudes × steps up to which every column is run
_CHEAP_WORK = 2**25  # and up to which iteration goes on until the error itself has converged
_SECONDS_PER_WORK, _TYPICAL_ITERATIONS = 2e-9, 8  # only for the estimate of the wait
_COLUMNS = 6  # to run where all the inputs at once have too many amplitudes
# For coins between transforms: the eigenvectors to run, and the most bits at which a run takes only
# seconds: of any input, of an eigenvector, and of one axis.
_EIGENVECTORS, _COLUMN_BITS, _EIGENVECTOR_BITS, _AXIS_BITS = 24, 12, 18, 10
_SMALLER_JOB = "check the same job on a smaller grid, such as -n 4 on each axis with --epsilon 1e-2"


def schedule_of(subject: Subject, string: int = ALL_ZEROS) -> Schedule:
    return Schedule.of_reduced(subject.whole(string), subject.inputs, subject.header.data)


def has_coins_between_transforms(header: Header) -> bool:
    """A hint at which engine will finish. No engine's result rests on it."""
    return header.method == "bernstein" and isinstance(header.problem, OfMatrix)


class VectorChecker:
    def __init__(self, subject: Subject, *, sparse: bool, by_column: bool = False) -> None:
        self.subject, self.sparse, self.by_column = subject, sparse, by_column
        self.header, self.problem = subject.header, subject.header.problem
        self.resolution = subject.rounding(sparse=sparse) / self.header.scale
        self._has_coins = has_coins_between_transforms(self.header)

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        problem, schedule = self.problem, schedule_of(self.subject)
        seconds = 0.0 if self.sparse else schedule.work * _SECONDS_PER_WORK
        if self._has_coins:
            # Synthesis spreads a little of even an eigenvector over all frequencies.
            is_spread = isinstance(problem, State) or in_clifford_t(self.subject.document)
            most = _COLUMN_BITS if is_spread else _EIGENVECTOR_BITS
            if problem.bits > most or max(span.bits for span in problem.rows.spans) > _AXIS_BITS:
                raise TooLargeError(f"no engine holds transforms this long; {_SMALLER_JOB}")
        if isinstance(problem, State):
            return ProbePlan.whole_state(seconds)
        count, amplitudes = problem.rows.count, 2 ** (schedule.width + problem.bits)
        if self.by_column:
            assert isinstance(problem, Operator)
            if self._has_coins:
                return self._through_coins(problem, inputs, seed)
            return self._some_inputs(problem, inputs or _COLUMNS, seed)
        if count <= _MATRIX_ROWS and amplitudes * (len(schedule.steps) + 256) <= _MATRIX_WORK:
            how = f"all {count:,} inputs, as the whole matrix"
            return ProbePlan([Probe("matrix")], count, how, is_complete=True)
        how = f"all {count:,} inputs at once, in a superposition with random phases"
        if not (isinstance(problem, Diagonal) and self.subject.whole().diagonal):
            how += ", then the worst direction by Lanczos iteration"
            seconds *= _TYPICAL_ITERATIONS
        return ProbePlan([Probe("superposition", seed)], count, how, seconds, is_complete=True)

    @staticmethod
    def _some_inputs(problem: Operator, count: int, seed: int) -> ProbePlan:
        # One column shows little of an error on the few eigenvectors that matter most.
        total = problem.rows.count
        vectors = (_COLUMNS if count >= total else count) // 2
        labels = problem.eigenvectors(4 * vectors, seed)[:vectors]
        columns = total if count >= total else count - len(labels)
        return ProbePlan.one_by_one(problem, basis_inputs(problem, columns, seed), labels)

    @staticmethod
    def _through_coins(problem: Operator, count: int | None, seed: int) -> ProbePlan:
        """An eigenvector reads few of a table's entries. A column reads all, if it can be run."""
        assert isinstance(problem, OfMatrix)
        if not all(axis.has_fast_transform for axis in problem.grid.axes):
            count = count or 2  # A window spreads any input over all frequencies, which is slow.
        columns = min(count or 2, problem.rows.count) if problem.bits <= _COLUMN_BITS else 0
        labels = problem.eigenvectors(min(count or _EIGENVECTORS, 2**_COLUMN_BITS), seed)
        return ProbePlan.one_by_one(problem, basis_inputs(problem, columns, seed)[:columns], labels)

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        problem, schedule = self.problem, schedule_of(self.subject, probe.string)
        if isinstance(problem, State):
            held = self._run(schedule, np.ones((1, 1)))[:, 0]
            return [compare_state(problem, held, self.resolution, self._success(held))]
        assert isinstance(problem, Operator)
        if probe.kind == "matrix":
            return [self._matrix(problem, schedule)]
        if probe.kind in ("only", "basis"):
            return [self._column(problem, schedule, probe.number)]
        if probe.kind == "eigenvector":
            return [self._eigenvector(problem, schedule, probe.number)]
        return [self._superposition(problem, schedule, probe, tolerance)]

    def _run(self, schedule: Schedule, vectors: Array) -> Array:
        """The successful branches in the target's units."""
        scale = self.header.scale
        bits = [span.bits for span in self.problem.rows.spans]
        resolution = self.resolution * scale / 2
        if self._has_coins:
            try:
                return run_by_axis(schedule, vectors, resolution, bits, by_paths=True) / scale
            except TooLargeError as error:
                raise TooLargeError(f"{error}; {_SMALLER_JOB}") from error
        if self.sparse and len(bits) > 1:
            return run_by_axis(schedule, vectors, resolution, bits) / scale
        if self.sparse:
            return run_sparse(schedule, vectors, resolution) / scale
        return schedule.run(vectors) / scale

    def _success(self, held: Array, inputs: int = 1) -> float:
        return float(np.linalg.norm(held * self.header.scale) ** 2 / inputs)

    def _column(self, problem: Operator, schedule: Schedule, index: int) -> Comparison:
        start = np.zeros((2**problem.bits, 1))
        start[index] = 1
        held, expected = self._run(schedule, start)[:, 0], problem.apply(start)[:, 0]
        shown = np.array([index]) if isinstance(problem, Diagonal) else problem.rows.indices()
        curve = Curve(shown, expected[shown], held[shown], f"input {index}")
        error, seen = size(held - expected, False), size(expected, False)
        return Comparison(error, self.resolution, self._success(held), curve, seen=seen)

    def _eigenvector(self, problem: Operator, schedule: Schedule, label: int) -> Comparison:
        value, tensors = problem.eigenvector(label)
        vector = MPS(tensors, [*range(problem.bits)]).dense()
        held = self._run(schedule, vector[:, None])[:, 0]
        along = np.array([np.vdot(vector, held)])
        curve = Curve(np.array([label]), np.array([value]), along, "eigenvectors")
        error = size(held - value * vector, False)
        return Comparison(error, self.resolution, self._success(held), curve, seen=abs(value))

    def _matrix(self, problem: Operator, schedule: Schedule) -> Comparison:
        rows = problem.rows.indices()
        inputs = (np.arange(2**problem.bits)[:, None] == rows).astype(float)
        held, expected = self._run(schedule, inputs), problem.apply(inputs)
        difference = held - expected
        if isinstance(problem, Diagonal):
            columns = np.arange(len(rows))
            curve = Curve(rows, expected[rows, columns], held[rows, columns])
        else:
            middle = len(rows) // 2
            curve = Curve(rows, expected[rows, middle], held[rows, middle], f"input {rows[middle]}")
        error = float(np.linalg.norm(difference, 2)) if size(difference, True) < 1e150 else np.inf
        return Comparison(error, self.resolution, self._success(held, len(rows)), curve)

    def _superposition(
        self, problem: Operator, schedule: Schedule, probe: Probe, tolerance: float | None
    ) -> Comparison:
        """One run shows every entry of a diagonal. Any other error takes iteration to find."""
        rows = problem.rows.indices()

        def placed(vector: Array) -> Array:
            whole = np.zeros((2**problem.bits, 1), complex)
            whole[rows, 0] = vector
            return whole

        def error(vector: Array) -> Array:
            return np.asarray(self._run(schedule, placed(vector)) - problem.apply(placed(vector)))

        def adjoint(image: Array) -> Array:
            back = self._run(schedule.adjoint, image) - problem.adjoint().apply(image)
            return np.asarray(back[rows, 0])

        phases = np.exp(2j * np.pi * np.random.default_rng(probe.number).random(len(rows)))
        held, expected = self._run(schedule, placed(phases)), problem.apply(placed(phases))
        success, root = self._success(held, len(rows)), math.sqrt(len(rows))
        curve = Curve(rows, expected[rows, 0], held[rows, 0], "an input of random phases")
        if isinstance(problem, Diagonal):
            curve = Curve(rows, problem.vector()[rows], held[rows, 0] / phases)
            if self.subject.whole(probe.string).diagonal:
                return Comparison(size(held - expected, True), self.resolution, success, curve)
        promised = promised_error(self.header)
        image = (held - expected) / root
        worst = spectral_norm(
            error,
            adjoint,
            phases / root,
            image,
            tolerance=min(promised + self.resolution, (tolerance or math.inf) * problem.unit),
            closely=schedule.work <= _CHEAP_WORK and size(image, False) > self.resolution,
        )
        return Comparison(worst, self.resolution, success, curve)
