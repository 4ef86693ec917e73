"""The target for a state that is too wide to write out, from samples of its entries."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from qaa_cli import progress
from qaa_cli.functions.survey import coverage
from qaa_cli.methods.choice.error_budget import INTERPOLATION_SHARE
from qaa_cli.methods.mps.target import Accuracy, Target, WideTarget
from qaa_cli.problems.base import State
from qaa_cli.problems.rows import as_indices
from qaa_cli.tensors.cross import interpolate
from qaa_cli.tensors.entries import every_amplitude
from qaa_cli.tensors.mps import MPS, Array

_TASK = "Interpolating the state"
# More of any of these finds a hidden error more surely, and takes longer in proportion.
_SAMPLES = 2**14  # random entries at which the MPS must be right
_PROBES = 256  # those at which the error is measured after each window
_PIVOTS = 128  # entries that one pass adds to the interpolation
_PASSES = 8
_MOST_FEATURES = 256


class Sampled:
    """A state that is too wide to write out, and whose entries can be asked for one by one.

    Its MPS is compared with samples, and then with the problem's checkpoints and its length, or
    with `checks_every_entry` with all the entries.
    """

    def __init__(self, problem: State, accuracy: Accuracy, *, checks_every_entry: bool) -> None:
        self.problem, self.accuracy, self.checks_every_entry = problem, accuracy, checks_every_entry
        self._own_error = INTERPOLATION_SHARE * accuracy.tolerance

    def few_entries(self) -> None:
        """Samples cannot show that all the other entries are 0."""

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        if found := self._interpolated(order):
            state, unusual = found
            probes = np.concatenate([self._features, unusual, self._random(_PROBES, seed=2)])
            length = state.length()
            yield WideTarget(
                state.times(1 / length),
                length,
                self.accuracy,
                peak=float(np.abs(self.problem.entries_or_zero(self._samples)).max()),
                own_error=self._own_error,
                probes=probes,
                samples=np.concatenate([probes, self._samples, self._checkpoints]),
            )

    @cached_property
    def _features(self) -> Array:
        """The problem's own features and the corners of its rows, each with its neighbours."""
        rows, corners = self.problem.rows, [0]
        for offset, span in rows.axes():
            corners = [at | (end << offset) for at in corners for end in (span.first, span.last)]
        marks = [*corners, *self.problem.features()[:_MOST_FEATURES]]
        return self._around(marks, scales=lambda bits: [0])

    def _around(self, centres: Sequence[int], scales: Callable[[int], Sequence[int]]) -> Array:
        """The centres, and the basis states 2^scale away from them along each axis."""
        rows, steps = self.problem.rows, [0]
        for offset, span in rows.axes():
            steps += [sign << (offset + scale) for scale in scales(span.bits) for sign in (1, -1)]
        points = {(at + step) % 2**rows.bits for at in centres for step in steps}
        return as_indices(sorted(points), rows.bits)

    def _random(self, count: int, seed: int) -> Array:
        """Basis states spread over all the axes. Some are at an end of an axis."""
        rng, points = np.random.default_rng(seed), as_indices([0] * count, self.problem.bits)
        for offset, span in self.problem.rows.axes():
            numbers = np.zeros_like(points)
            for low in range(0, span.bits, 32):
                part = rng.integers(2 ** min(32, span.bits - low), size=count)
                numbers |= part.astype(points.dtype) << low
            if span.bits < self.problem.bits:
                numbers[rng.random(count) < 0.05] = span.first
                numbers[rng.random(count) < 0.05] = span.last
            points |= numbers << offset
        return points

    def _near(self, centres: Array) -> Array:
        """Basis states at every scale of distance from some of the centres."""
        stride = 1 + len(centres) // _MOST_FEATURES
        return self._around(centres.tolist()[::stride], scales=range)

    @cached_property
    def _samples(self) -> Array:
        near = self._near(self._features)
        return np.concatenate([self._features, near, self._random(_SAMPLES, seed=0)])

    @cached_property
    def _checkpoints(self) -> Array:
        return self.problem.checkpoints()

    def coverage(self) -> str:
        """A phrase for the summary that says where the error was checked."""
        # Every entry of a callable's copy says nothing of the callable, whatever the tolerance.
        if self.checks_every_entry and not self.problem.blind_spot(math.inf):
            return f"error checked at all {self.problem.rows.count:,} entries"
        checked = len(self._samples) + len(self._checkpoints)
        return coverage(checked, self.problem.blind_spot(self.accuracy.tolerance))

    def _has_right_length(self, state: MPS) -> bool:
        """The gap between the lengths is a lower bound on the error, wherever that error lies."""
        allowed = self.accuracy.tolerance
        if self.accuracy.entrywise:
            allowed *= math.sqrt(self.problem.rows.count)
        return abs(state.length() - self.problem.norm) <= allowed

    def _allowed(self, values: Array) -> Array:
        """The error that the MPS may have at entries with these values."""
        if self.accuracy.entrywise:
            return np.full(len(values), self._own_error)
        # Errors of this size at every entry add up to the allowed length.
        length = self.problem.norm
        rms = length / math.sqrt(2**self.problem.bits)
        return np.asarray(self._own_error * (rms + np.abs(values)) / (2 * length))

    def _interpolated(self, order: Sequence[int]) -> tuple[MPS, Array] | None:
        """An MPS that is right at all samples, and where it is most unusual.

        The samples that one pass gets wrong are pivots in the next.
        """
        ends = as_indices([0, 2**self.problem.bits - 1], self.problem.bits)
        pivots = np.concatenate([ends, self._features, self._random(_PIVOTS, seed=1)])
        tolerance = float(self._allowed(np.zeros(1))[0]) / 10
        for done in range(_PASSES):
            progress.report(_TASK, done, _PASSES)
            found = interpolate(self.problem.entries_or_zero, order, pivots, tolerance)
            if found is None:
                break
            state, unusual = found
            samples = np.concatenate([self._samples, self._near(unusual)])
            missed = self._worst_samples(state, samples)
            if not len(missed) and self.checks_every_entry:
                missed = self._worst_entries(state)
            elif not len(missed):
                missed = self._worst_samples(state, self._checkpoints)
            if not len(missed):
                progress.report(_TASK, _PASSES, _PASSES)
                return found if self._has_right_length(state) else None
            pivots, tolerance = np.concatenate([pivots, missed]), tolerance / 2
        return None

    def _worst_samples(self, state: MPS, samples: Array) -> Array:
        """Some of the samples at which `state` is too far off, the worst among them."""
        values = self.problem.entries_or_zero(samples)
        excess = np.abs(state.amplitudes(samples) - values) / self._allowed(values)
        worst = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 1)]
        return samples[worst[:: 1 + len(worst) // _PIVOTS]]

    def _worst_entries(self, state: MPS) -> Array:
        """The worst entry of each stretch of the state, or none if all are right enough."""
        worst, errors = [], []
        for indices, values in every_amplitude(state):
            difference = np.abs(values - self.problem.entries_or_zero(indices))
            worst.append(indices[difference.argmax()])
            errors.append(self.accuracy.measure(difference))
        is_right = self.accuracy.measure(np.array(errors)) <= self._own_error
        return np.array([] if is_right else worst, np.int64)
