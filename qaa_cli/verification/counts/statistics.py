"""Judging counts against the target. Counts show magnitudes, and never signs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import DENSE_BITS, Array, State
from qaa_cli.qasm.header import Header
from qaa_cli.simulation.statevector import gather
from qaa_cli.verification.comparison import size

SIGNIFICANCE = 0.001  # the chance that a perfect device fails, shared between the two tests
_FEWEST_SUCCESSES = 50  # with fewer, the success rate alone is uncertain by over a quarter
_FEW_SHOTS = 40  # in one row; past this, a series gives the mean root of its count to 1e-4
_MODEL_MARGIN = 1.5  # A device drifts, and its model leaves out crosstalk and idle qubits.
_LOOSEST_DISTANCE = 0.25  # a threshold past this would let almost any counts pass


class RowEstimate(NamedTuple):
    """The magnitude that the counts give for one row."""

    row: int
    shots: int
    magnitude: float  # in the target's units
    standard_error: float
    expected: float


class ShotHistogram(NamedTuple):
    """The successful shots of each row, and the share of them that each row should have."""

    title: str
    ideal: Mapping[int, float]
    counts: Mapping[int, int]

    @classmethod
    def of(
        cls, title: str, rows: Array, amplitudes: Array, counts: Mapping[int, int]
    ) -> ShotHistogram:
        shares = np.abs(amplitudes / (size(amplitudes, False) or 1)) ** 2
        return cls(title, dict(zip(rows.tolist(), shares.tolist(), strict=True)), counts)


class Noise(NamedTuple):
    """What to allow beyond sampling error."""

    distance: float = 0.0
    rate_below: float = 0.0  # how much lower the success rate may be
    rate_above: float = 0.0  # how much higher


@dataclass(frozen=True)
class CountsVerdict:
    """Two tests of a device's counts: of the success rate, and of the post-selected distribution.

    Attributes:
        passed: Whether both tests passed, on enough shots.
        reason: Why it failed; empty for a pass.
        shots: All the shots.
        successes: Those that passed post-selection.
        success_probability: Their share of all the shots.
        expected_success_probability: The share that the target implies.
        success_range: The lowest and the highest share that pass.
        distance: The total variation distance between the post-selected counts and the target.
        threshold: The largest distance that passes.
        significance: The chance that a perfect device fails.
        fidelity: (Σ √(pq))², for those two distributions p and q. Few shots lower that even for a
            perfect device, so it is divided by what one would score, and is at most 1.
        too_few_shots: Whether there were too few shots to judge.
        estimates: For each row, the magnitude that the counts give and its standard error. Their
            shots add up to `successes`, so they include rows where the target is 0.
        hint: A likely cause of a failure, such as the other bit order.
        noise: The part of `threshold` that allows for the device's noise.
        device: The model from whose noise that allowance was taken, if any.
    """

    passed: bool
    reason: str
    shots: int
    successes: int
    success_probability: float
    expected_success_probability: float
    success_range: tuple[float, float]
    distance: float
    threshold: float
    significance: float
    fidelity: float
    too_few_shots: bool
    estimates: list[RowEstimate]
    hint: str = ""
    noise: float = 0.0
    device: str | None = None

    def __bool__(self) -> bool:
        return self.passed

    def histogram(self) -> ShotHistogram:
        rows, counts, _, _, expected = zip(*self.estimates, strict=True)
        title = f"Counts from {self.shots:,} shots: {'passed' if self.passed else 'FAILED'}"
        by_row = dict(zip(rows, counts, strict=True))
        return ShotHistogram.of(title, np.array(rows, dtype=object), np.array(expected), by_row)

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {
            "reason": self.reason or None,
            "hint": self.hint or None,
            "estimates": [estimate._asdict() for estimate in self.estimates],
        }


def ideal_amplitudes(header: Header) -> tuple[Array, Array]:
    """The rows of a state's target, and the amplitude that each should survive with."""
    problem = header.problem
    if not isinstance(problem, State):
        raise QaaError(
            "the file is an operator; say with --input K which basis state it was run on"
        )
    if (known := problem.support()) and known.complete:
        rows, values = known.indices, known.values
    else:
        limits.check("the data qubits of a state to compare counts with", problem.bits, DENSE_BITS)
        rows = problem.rows.indices()
        values = problem.vector()[rows]
    if size(values, False) * header.scale > 1.5:
        raise QaaError("the header's scale is impossible: it implies a success probability past 1")
    return rows, values * header.scale


def postselect(header: Header, outcomes: Mapping[int, int]) -> Counter[int]:
    """The successful shots, by the basis state of the data."""
    mask = sum(1 << qubit for qubit in header.postselect)
    success = header.success
    rows: Counter[int] = Counter()
    for outcome, count in outcomes.items():
        if count and outcome & mask == success:
            rows[gather(outcome, header.data)] += count
    return rows


def judge_counts(
    header: Header, outcomes: Mapping[int, int], noise: float = 0.0, modelled: Noise | None = None
) -> CountsVerdict:
    """`noise` is the distance, and the share of the success rate, to allow beyond sampling.

    What is `modelled` for a device is allowed on top of that.
    """
    from scipy.stats import binom

    problem = header.problem
    rows, amplitudes = ideal_amplitudes(header)
    length = size(amplitudes, False)
    # How far the promised error may move the amplitudes, in length.
    slack = header.scale * header.epsilon * problem.unit
    if problem.entrywise:
        slack *= math.sqrt(len(rows))
    shots, kept = sum(outcomes.values()), postselect(header, outcomes)
    successes, rate = sum(kept.values()), min(length**2, 1.0)
    seen = np.array([kept.pop(row, 0) for row in rows.tolist()])  # what stays in `kept` has leaked

    modelled = modelled or Noise()
    least = min(max(length - slack, 0.0) ** 2 * (1 - noise), 1.0) - modelled.rate_below
    most = min((length + slack) ** 2 * (1 + noise) + modelled.rate_above, 1.0)
    low = float(binom.ppf(SIGNIFICANCE / 4, shots, max(least, 0.0))) / shots
    high = float(binom.isf(SIGNIFICANCE / 4, shots, most)) / shots

    distance = threshold = 0.0
    fidelity = float(length <= slack and not successes)
    if length > slack:
        ideal = np.abs(amplitudes / length) ** 2
        sampling = _sampling_distance(ideal, successes or round(shots * rate) or 1)
        threshold = sampling + slack / length + noise + modelled.distance
        found = seen / max(successes, 1)
        distance = float(np.abs(found - ideal).sum() + 1 - found.sum()) / 2
        fidelity = _fidelity(ideal, seen, successes)
    needed = _shots_needed(amplitudes, rate if length > slack else 1.0)

    reason = header.epsilon_objection
    if not low <= successes / shots <= high:
        reason = f"the success rate {successes / shots:.4g} is outside {low:.4g} to {high:.4g}"
    elif successes and distance > threshold + 1e-12:
        reason = f"the distance {distance:.3g} is past the threshold {threshold:.3g}"
    if shots < needed:
        reason = f"too few shots to judge: {shots:,} were given, and about {needed:,} are needed"
    if slack > _LOOSEST_DISTANCE * max(length, 0.2):
        reason = "the file's epsilon allows almost any counts; generate it with a smaller one"
    leaked = sorted(kept)
    seen = np.concatenate([seen, [kept[row] for row in leaked]]).astype(int)
    amplitudes = np.pad(amplitudes, (0, len(leaked)))
    measured = np.sqrt(seen / shots) / header.scale
    error_bars = np.sqrt((1 - seen / (shots + 1)) / shots) / (2 * header.scale)
    columns = seen, measured, error_bars, np.abs(amplitudes) / header.scale
    estimates = sorted(
        map(RowEstimate, rows.tolist() + leaked, *(each.tolist() for each in columns))
    )
    return CountsVerdict(
        not reason, reason, shots, successes, successes / shots, rate, (low, high), distance,
        threshold, SIGNIFICANCE, fidelity, shots < needed, estimates,
        noise=noise + modelled.distance,
    )  # fmt: skip


def noise_of_model(verdict: CountsVerdict) -> Noise:
    """The allowance for a device, from the verdict on shots under its model's noise."""
    rate, shots = verdict.success_probability, verdict.shots
    shift = _MODEL_MARGIN * (rate - verdict.expected_success_probability)
    unsure = 2 * math.sqrt(rate * (1 - rate) / shots)  # The model's rate is itself a sample.
    distance = min(_MODEL_MARGIN * verdict.distance, 1.0)
    return Noise(distance, max(-shift, 0.0) + unsure, max(shift, 0.0) + unsure)


def _fidelity(ideal: Array, seen: Array, successes: int) -> float:
    """(Σ √(pq))², against what as many shots from `ideal` itself would give on average."""
    from scipy.stats import binom

    # Shots on rows that should be empty lower the fidelity by their share, with no bias.
    shots = int(seen[ideal > 0].sum())
    if not shots:
        return 0.0
    # The mean root of a row's count, over the root of its mean. It is tabulated for small means,
    # and the first term of its series does for the others.
    means = ideal * shots
    table = np.geomspace(1e-9, min(shots, _FEW_SHOTS), 400)
    counts = np.arange(3 * _FEW_SHOTS)[:, None]
    roots = (np.sqrt(counts) * binom.pmf(counts, shots, table / shots)).sum(axis=0)
    small = np.interp(means, table, roots / np.sqrt(table))
    large = 1 - (1 - ideal) / (8 * np.maximum(means, _FEW_SHOTS))
    perfect = ideal @ np.where(means <= _FEW_SHOTS, small, large)
    found = np.sqrt(ideal * seen / shots).sum()
    return min(float(found / perfect) ** 2, 1.0) * shots / successes


def _sampling_distance(ideal: Array, successes: int) -> float:
    """The distance that a perfect device passes with chance `SIGNIFICANCE` / 2."""
    if len(ideal) <= 1024:
        draws = np.random.default_rng(0).multinomial(successes, ideal / ideal.sum(), size=20_000)
        return float(
            np.quantile(np.abs(draws / successes - ideal).sum(axis=1) / 2, 1 - SIGNIFICANCE / 2)
        )
    # The mean by Jensen's inequality, and McDiarmid's bound around it.
    mean = float(np.sqrt(ideal * (1 - ideal) / successes).sum()) / 2
    return mean + math.sqrt(math.log(2 / SIGNIFICANCE) / (2 * successes))


def _shots_needed(amplitudes: Array, rate: float) -> int:
    """Enough for `_FEWEST_SUCCESSES`, and for sampling alone to stay under `_LOOSEST_DISTANCE`."""
    spread = float(np.abs(amplitudes).sum()) / math.sqrt(rate)  # Σ √p
    successes = max(_FEWEST_SUCCESSES, ((0.4 * spread + 1) / _LOOSEST_DISTANCE) ** 2)
    return int(float(f"{min(successes / rate, 1e300):.2g}"))
