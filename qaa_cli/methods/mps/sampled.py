"""The target for a state that is too wide to write out, from samples of its entries."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np

from qaa_cli import progress
from qaa_cli.methods.mps.target import Accuracy, Target, WideTarget
from qaa_cli.problems.base import State
from qaa_cli.problems.rows import as_indices
from qaa_cli.tensors.cross import interpolate
from qaa_cli.tensors.entries import every_amplitude
from qaa_cli.tensors.mps import MPS, Array

_TASK = "Interpolating the state"
_OWN_SHARE = 0.02  # of the tolerance, for the MPS that the gates are fitted to
_SAMPLES = 2**14
_PROBES = 256
_PIVOTS = 128
_PASSES = 8
_MOST_LANDMARKS = 256


class Sampled:
    """A state that is too wide to write out, and whose entries can be asked for one by one.

    If the problem has them all in memory, the MPS is compared with every one.
    """

    def __init__(self, problem: State, accuracy: Accuracy, *, is_in_memory: bool) -> None:
        self.problem, self.accuracy, self.is_in_memory = problem, accuracy, is_in_memory
        self._own_error = _OWN_SHARE * accuracy.tolerance

    def targets(self, order: Sequence[int]) -> Iterator[Target]:
        if found := self._interpolated(order):
            state, unusual = found
            probes = np.concatenate([self._landmarks, unusual, self._random(_PROBES, seed=2)])
            length = state.length()
            yield WideTarget(
                state.times(1 / length),
                length,
                self.accuracy,
                peak=float(np.abs(self._values).max()),
                own_error=self._own_error,
                probes=probes,
                samples=np.concatenate([probes, self._samples]),
            )

    @cached_property
    def _landmarks(self) -> Array:
        """The problem's own landmarks and the corners of its rows, each with its neighbours."""
        rows, corners = self.problem.rows, [0]
        for offset, span in rows.axes():
            corners = [at | end << offset for at in corners for end in (span.first, span.last)]
        marks = [*corners, *self.problem.landmarks()[:_MOST_LANDMARKS]]
        return self._around(marks, lambda bits: [0])

    def _around(self, centres: Sequence[int], scales: Callable[[int], Sequence[int]]) -> Array:
        """The centres, and the basis states 2^scale away from them along each axis."""
        rows, steps = self.problem.rows, [0]
        for offset, span in rows.axes():
            steps += [sign << offset + scale for scale in scales(span.bits) for sign in (1, -1)]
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

    @cached_property
    def _samples(self) -> Array:
        near = self._around(self._landmarks.tolist()[:: 1 + len(self._landmarks) // 256], range)
        return np.concatenate([self._landmarks, near, self._random(_SAMPLES, seed=0)])

    @cached_property
    def _values(self) -> Array:
        return self.problem.entries_or_zero(self._samples)

    def _interpolated(self, order: Sequence[int]) -> tuple[MPS, Array] | None:
        """An MPS that is right at all samples. Those that it gets wrong become pivots."""
        allowed = np.full(len(self._samples), self._own_error)
        if not self.accuracy.entrywise:
            # Errors of this size at every entry add up to the allowed length.
            rms = self.problem.norm / math.sqrt(2**self.problem.bits)
            allowed *= (rms + np.abs(self._values)) / (2 * self.problem.norm)
        ends = as_indices([0, 2**self.problem.bits - 1], self.problem.bits)
        pivots = np.concatenate([ends, self._landmarks, self._random(_PIVOTS, seed=1)])
        tolerance = float(allowed.min()) / 10
        for done in range(_PASSES):
            progress.report(_TASK, done, _PASSES)
            found = interpolate(self.problem.entries_or_zero, order, pivots, tolerance)
            if found is None:
                break
            missed = self._worst_samples(found[0], allowed)
            if not len(missed) and self.is_in_memory:
                missed = self._worst_entries(found[0])
            if not len(missed):
                progress.report(_TASK, _PASSES, _PASSES)
                return found
            pivots, tolerance = np.concatenate([pivots, missed]), tolerance / 2
        return None

    def _worst_samples(self, state: MPS, allowed: Array) -> Array:
        """Some of the samples at which `state` is too far off, the worst among them."""
        excess = np.abs(state.amplitudes(self._samples) - self._values) / allowed
        worst = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess > 1)]
        return self._samples[worst[:: 1 + len(worst) // _PIVOTS]]

    def _worst_entries(self, state: MPS) -> Array:
        """The worst entry of each stretch of the state, or none if all are right enough."""
        worst, errors = [], []
        for indices, values in every_amplitude(state):
            difference = np.abs(values - self.problem.entries_or_zero(indices))
            worst.append(indices[difference.argmax()])
            errors.append(self.accuracy.measure(difference))
        is_right = self.accuracy.measure(np.array(errors)) <= self._own_error
        return np.array([] if is_right else worst, np.int64)
