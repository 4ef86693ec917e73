"""The verdict on a file: its runs' errors, against what its header promises."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

import numpy as np

from qaa_cli.errors import warn
from qaa_cli.problems.base import DENSE_BITS, Array, Diagonal, Problem, State
from qaa_cli.problems.fields import encode_number
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.rows import Rows, as_indices
from qaa_cli.qasm.header import Header
from qaa_cli.verification.checkers.probes import ProbePlan, random_rows
from qaa_cli.verification.comparison import Comparison, Curve, size

TARGET_TOO_SMALL = (
    "where it was checked the target is no larger than the tolerance, so an empty circuit would "
    "pass too; lower --tolerance, or check other inputs"
)
_COARSEST = 0.01  # a resolution past this share of the target resolves nothing of use
_SPARE_FOUND = 0.99  # the share of a spare epsilon that must be there; the target is rounded too
_JSON_VALUES = 64
_NORM_DRAWS = 2**14  # for a norm that is not known; they give a smooth state's to about 1%


@dataclass(frozen=True, eq=False)
class Verdict:
    """Whether a circuit holds its target, and by how much it is off. It is true if it passed.

    Errors are in the units of the header's epsilon: absolute for a function or a vector, and
    relative to the size of the target for a matrix or a solution.

    Attributes:
        passed: Whether `max_error` is within `tolerance`, in a check that could have failed.
        reason: Why it failed; empty for a pass.
        max_error: The largest error that was found.
        tolerance: The header's epsilon plus `resolution`, or the caller's figure if that is less.
        resolution: The smallest error that the engine can tell from its own rounding.
        engine: "statevector" or "matrix_product_state", which are Aer's, or our own "sparse".
        inputs_checked: How many inputs of an operator the runs cover; 1 for a state.
        coverage: The same in words.
        success_probability: The chance that post-selection succeeds; for an operator, the mean
            over the inputs that were checked.
        header: What the file claims.
        curve: The rows that were compared, with their expected and simulated values.
        result: For a state of up to 20 qubits, its target as the circuit gives it, row by row. On
            a grid it has an axis for each of the grid's, with the first last: `result[y, x]`.
        reader: "qaa" or "qiskit": whose reading of the file's gates was run.
    """

    passed: bool
    reason: str
    max_error: float
    tolerance: float
    resolution: float
    engine: str
    inputs_checked: int
    coverage: str
    success_probability: float
    header: Header
    curve: Curve
    result: Array | None = None
    reader: str = "qaa"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        status = "passed" if self.passed else f"failed: {self.reason}"
        return f"<Verdict {status}; error {self.max_error:.3g}, tolerance {self.tolerance:.3g}>"

    @property
    def norm(self) -> float:
        """A state's length in the target's units, from the success rate."""
        return math.sqrt(self.success_probability) / self.header.scale

    def values(self, count: int) -> list[tuple[int, complex, complex]]:
        """Up to `count` of (row, expected, simulated): the worst, and others evenly spread."""
        indices, expected, simulated, _ = self.curve
        picks = np.arange(len(indices))
        if count < len(indices):
            # Most of a column of A⁻¹ is all but zero, and says little.
            telling = np.flatnonzero(np.abs(expected) >= 1e-3 * np.abs(expected).max())
            picks = telling if self.curve.about and len(telling) >= count else picks
            picks = picks[np.linspace(0, len(picks) - 1, max(count - 1, 0)).astype(int)]
            picks = np.union1d(picks, [np.argmax(np.abs(simulated - expected))])[:count]
        columns = [expected[picks], simulated[picks]]
        if size(np.imag(columns), True) <= self.tolerance * self.header.problem.unit:
            columns = [np.real(column) for column in columns]
        return list(zip(indices[picks].tolist(), *(c.tolist() for c in columns), strict=True))

    def to_json(self) -> dict[str, Any]:
        report = self.summary()
        if self.header.problem.acts_as == "state":
            report["result"] = None if self.result is None else _encode(self.result)
            rows = self.header.problem.rows
            report["first_row"] = rows.first
            if len(rows.spans) > 1:
                report["shape"] = list(rows.shape[::-1])
        report["values"] = [
            {
                "row": row,
                "expected": encode_number(want),
                "simulated": encode_number(np.nan_to_num(got)),
            }
            for row, want, got in self.values(_JSON_VALUES)
        ]
        return report

    def summary(self) -> dict[str, Any]:
        """`to_json` without its lists."""
        header = self.header
        report = {
            "passed": self.passed,
            "reason": self.reason or None,
            "max_error": _finite(self.max_error),
            "tolerance": _finite(self.tolerance),
            "resolution": _finite(self.resolution),
            "epsilon": header.epsilon,
            "engine": self.engine,
            "reader": self.reader,
            "inputs_checked": self.inputs_checked,
            "coverage": self.coverage,
            "success_probability": self.success_probability,
            "target": header.problem.describe(),
            "method": header.method,
            "scale": header.scale,
        }
        if header.problem.acts_as == "state":
            report["norm"] = _finite(self.norm)
            report["expected_norm"] = self._expected_norm()
        return report

    def _expected_norm(self) -> float | None:
        if self.result is not None:
            return size(self.curve.expected, False)
        return self.header.problem.norm if self.header.problem.norm_is_known else None


def _finite(value: float) -> float:
    return min(value, 1e308)  # JSON has no infinity


def _encode(values: Array) -> list[Any]:
    if not np.iscomplexobj(values):
        return list(np.nan_to_num(values).tolist())
    return _encode(np.stack([values.real, values.imag], axis=-1))


def judge(
    header: Header,
    comparisons: Sequence[Comparison],
    plan: ProbePlan,
    *,
    engine: str,
    reader: str,
    tolerance: float | None,
    one_input: bool,
    fault: str,
) -> Verdict:
    """`tolerance`, if given, is the most that the caller accepts, whatever the header says.

    `fault` is a reason to fail that is known without any run.
    """
    problem, unit = header.problem, header.problem.unit
    promised, cap = min(header.epsilon, header.max_epsilon), tolerance or math.inf
    worst = max(comparisons, key=lambda each: each.error / (promised * unit + each.resolution))
    by_entry = isinstance(problem, Diagonal) or plan.by_amplitude
    # Columns can each be close while together they are not.
    together = 0.0 if by_entry else _spectral_error(comparisons)
    # Once every run is within its own tolerance, the largest of each figure is reported.
    shown = comparisons if worst.error <= promised * unit + worst.resolution else [worst]
    error = max(together, *(each.error for each in shown)) / unit
    resolution = max(each.resolution for each in shown) / unit
    allowed = min(promised + resolution, cap)

    reason = header.epsilon_objection or fault
    if not reason and not error <= allowed:  # written so that a NaN fails
        reason = "the error is past the tolerance"
    if not reason and (not resolution * unit <= _COARSEST * problem.peak or resolution > allowed):
        reason = f"at this scale the simulation resolves only {resolution:.2g}, so it shows nothing"
    if not reason and _seen(problem, comparisons, one_input) <= 1.5 * allowed * unit:
        reason = TARGET_TOO_SMALL

    if not reason:
        by_chance = max(each.chance_error for each in shown) / unit
        _check_spare(header, error - resolution - by_chance)

    curve = _curve(comparisons, worst, by_entry=by_entry)
    whole = problem.acts_as == "state" and problem.bits <= DENSE_BITS and not plan.by_amplitude
    success = float(np.mean([each.success for each in comparisons]))
    if plan.by_amplitude:
        ratio = size(curve.simulated, False) / (size(curve.expected, False) or math.inf)
        success = min(ratio * _target_length(problem) * header.scale, 1.0) ** 2
    return Verdict(
        passed=not reason,
        reason=reason,
        max_error=error,
        tolerance=allowed,
        resolution=resolution,
        engine=engine,
        inputs_checked=plan.inputs,
        coverage=plan.coverage,
        success_probability=min(success, 1.0),
        header=header,
        curve=curve,
        result=_result(problem.rows, curve) if whole else None,
        reader=reader,
    )


def _target_length(problem: Problem) -> float:
    """A state's norm, or where only a bound on that is known, an estimate from even draws."""
    if problem.norm_is_known:
        return problem.norm
    assert isinstance(problem, State)
    drawn = as_indices(random_rows(problem.rows, _NORM_DRAWS, Random(0)), problem.bits)
    return size(problem.entries(drawn), False) * math.sqrt(problem.rows.count / _NORM_DRAWS)


def _check_spare(header: Header, error: float) -> None:
    """The file keeps its promise either way, but synthesis spends the spare part unchecked."""
    if header.spare_epsilon and header.epsilon - error < _SPARE_FOUND * header.spare_epsilon:
        warn(
            f"the header's spare_epsilon is {header.spare_epsilon:.3g}, but the circuit leaves "
            f"only {header.epsilon - error:.3g} of its epsilon unused, so its Clifford+T form may "
            "err by more than it promises; remove that key"
        )


def _error(comparison: Comparison) -> float:
    return comparison.error


def _spectral_error(comparisons: Sequence[Comparison]) -> float:
    # An input may have been run on several strings of outcomes, and counts once.
    by_input = {each.curve.about: each.residual for each in sorted(comparisons, key=_error)}
    columns = [residual for residual in by_input.values() if residual is not None]
    if not columns or any(each.error > 1e150 for each in comparisons):
        return 0.0
    return float(np.linalg.norm(np.array(columns), 2))


def _seen(problem: Problem, comparisons: Sequence[Comparison], one_input: bool) -> float:
    """How large the target is where the runs looked."""
    if isinstance(problem, OnInput):
        problem, one_input = problem.operator, True
    columns = {each.curve.about for each in comparisons if each.residual is not None}
    every_column = len(columns) >= max(problem.rows.count, 2)
    if every_column or (one_input and isinstance(problem, Diagonal)):  # an entry may truly be 0
        return math.inf
    return max(each.seen for each in comparisons)


def _curve(comparisons: Sequence[Comparison], worst: Comparison, *, by_entry: bool) -> Curve:
    """The values to show: single entries gathered into one curve, or else the worst run's."""
    if len(worst.curve.indices) > 1:
        return worst.curve
    # The worst run of each row is shown. Eigenvectors and columns do not mix.
    alike = [
        each.curve
        for each in sorted(comparisons, key=_error)
        if len(each.curve.indices) == 1 and (by_entry or each.curve.about == worst.curve.about)
    ]
    singles = [curve for _, curve in sorted({int(c.indices[0]): c for c in alike}.items())]
    if len(singles) == 1:
        return singles[0]
    indices, expected, simulated = (np.concatenate([c[i] for c in singles]) for i in (0, 1, 2))
    return Curve(indices, expected, simulated, "" if by_entry else worst.curve.about)


def _result(rows: Rows, curve: Curve) -> Array:
    whole = np.zeros(2**rows.bits, complex)
    whole[curve.indices.astype(np.int64)] = curve.simulated
    result = whole[rows.indices()].reshape(rows.shape[::-1])
    is_real = size(np.imag(curve.expected), True) <= 1e-14 * size(curve.expected, True)
    return result.real if is_real else result
