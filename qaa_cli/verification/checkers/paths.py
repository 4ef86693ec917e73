"""Checks of a diagonal or a state by its sum over paths, which takes many inputs at once."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.circuit import Register
from qaa_cli.circuit.decompose import decompose
from qaa_cli.problems.base import DENSE_BITS, Array, HasEntries, State
from qaa_cli.problems.rows import as_indices
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.fusion import Fused, fuse
from qaa_cli.simulation.paths.path_sum import (
    PathSum,
    backward_paths,
    diagonal_paths,
    reached,
    state_paths,
)
from qaa_cli.simulation.paths.stages import PATHS_OF_ONE, Stages
from qaa_cli.verification.checkers.probes import (
    Probe,
    ProbePlan,
    basis_inputs,
    in_words,
    random_rows,
)
from qaa_cli.verification.checkers.state import Neighbourhoods
from qaa_cli.verification.comparison import Comparison, Curve, Length, size
from qaa_cli.verification.subject import ALL_ZEROS, Subject, outcome_bits

_FEWEST = 256  # inputs of a sample
_NEIGHBOURS = 2**13  # inputs in a row, which show how much all the inputs would share
_OWN_DRAWS = 1024  # ends of random paths; a peak with a hundredth of the amplitude squared gets ten
_SECONDS_FOR_ALL = 60  # a longer wait for every input is left to `--inputs all`
_SECONDS_FOR_SOME, _MOST_SAMPLES = 2, 2**14  # a larger sample finds few more faults for its wait
_ON_LATER_STRINGS = 64  # inputs; they only have to show one common factor
_SEEDS = limits.INPUTS + 1  # a probe's number is its seed times this, plus its count: 0 for all


def _with_clean_ancillas(subject: Subject) -> Fused:
    """The steps, with new qubits for each `mcx` to borrow. Those in use would multiply paths."""
    circuit = subject.document.circuit
    most = max((len(gate.qubits) for gate in circuit.gates if gate.name == "mcx"), default=0)
    if not most:
        return subject.fused
    spare = Register("spare", tuple(range(circuit.width, circuit.width + most)))
    gates = decompose(replace(circuit, registers=[spare, *circuit.registers]))
    return fuse(gates, subject.header.postselect | dict.fromkeys(spare.qubits, 0))


def starts_flat(subject: Subject) -> bool:
    """Whether a state's data is put in superposition once, and is only read after that."""
    steps = (step for step in subject.fused.steps if not step.unitary.is_diagonal)
    changes = Counter(step.target for step in steps)
    return all(changes[qubit] == 1 for qubit in subject.header.data)


class PathChecker:
    def __init__(self, subject: Subject) -> None:
        problem = subject.header.problem
        assert isinstance(problem, HasEntries)
        self.subject, self.problem = subject, problem
        self._is_state = isinstance(problem, State)
        # A state must be 0 outside its rows, whereas an operator promises nothing there.
        self._total = 2**problem.bits if self._is_state else problem.rows.count
        self._fused = _with_clean_ancillas(subject)
        self._stages = cache(self._trace)
        self._first_string: dict[int, tuple[Array, float]] = {}
        # A state that does not start flat may have narrow peaks, where even draws never fall.
        self._own: list[int] = []
        self._direction: Callable[..., PathSum] = state_paths
        if self._is_state and not starts_flat(subject):
            self._own = reached(self._fused.steps, subject.header.data, _OWN_DRAWS, 0)
            self._direction = min(state_paths, backward_paths, key=self._seconds_each)

    def _neighbours(self) -> Array:
        middle = self._own[0] - _NEIGHBOURS // 2 if self._own else self._drawn(1, 0)[0]
        start = max(min(middle, self._total - _NEIGHBOURS), 0)
        return as_indices(range(start, min(start + _NEIGHBOURS, self._total)), self.problem.bits)

    def _seconds_each(self, direction: Callable[..., PathSum]) -> float:
        outcomes = outcome_bits(self._fused.outcomes, ALL_ZEROS)
        stages = Stages(direction(self._fused.steps, self.subject.header.data, outcomes))
        try:
            stages.sum(as_indices(self._own[:1], self.problem.bits), PATHS_OF_ONE)
            return stages.seconds_each(self._neighbours())
        except TooLargeError:
            return math.inf

    def _trace(self, string: int) -> list[Stages]:
        """The sum for the entries, and then any that also holds what leaks to other rows."""
        fused, data = self._fused, self.subject.header.data
        outcomes = outcome_bits(fused.outcomes, string)
        if self._is_state:
            return [Stages(self._direction(fused.steps, data, outcomes))]
        return [Stages(paths) for paths in diagonal_paths(fused.steps, data, outcomes) if paths]

    def plan(self, seed: int, inputs: int | None) -> ProbePlan:
        problem, total, stages = self.problem, self._total, self._stages(ALL_ZEROS)[-1]
        strings = len(self.subject.strings(seed)) if self.subject.corrections.unproved else 1
        for index in self._own[:3] or self._drawn(3, 0):
            stages.sum(as_indices([index], problem.bits), PATHS_OF_ONE)
        wants_all = bool(inputs and inputs >= total)
        if total <= (limits.ALL_AMPLITUDES if wants_all else 2**DENSE_BITS):
            seconds = total * stages.seconds_each(self._neighbours())
            if wants_all or seconds * strings <= _SECONDS_FOR_ALL:
                if self._is_state:
                    return ProbePlan.whole_state(seconds)
                how = f"all {total:,} inputs, along every path"
                return ProbePlan([Probe("superposition")], total, how, seconds, is_complete=True)
        if self._is_state and problem.bits <= DENSE_BITS:
            raise TooLargeError("the state has too many paths to follow")

        trial = as_indices(self._own[:_FEWEST] or self._drawn(_FEWEST, 0), problem.bits)
        each = stages.seconds_each(trial)
        affordable = max(int(_SECONDS_FOR_SOME / each / strings), _FEWEST)
        count = min(inputs or min(affordable, _MOST_SAMPLES), problem.rows.count, limits.INPUTS)
        probes = [Probe("superposition", seed * _SEEDS + count)]
        if self._is_state:
            how = f"{count:,} edge and random amplitudes"
            if self._own:
                how += ", some drawn where the circuit's own paths end"
            return ProbePlan(probes, 1, how, each * count, by_amplitude=True)
        how = f"{count:,} edge and random inputs of {in_words(total)}"
        return ProbePlan(probes, count, how, each * count)

    def _drawn(self, count: int, seed: int) -> list[int]:
        return random_rows(self.problem.rows, count, random.Random(seed))

    def run(self, probe: Probe, tolerance: float | None) -> list[Comparison]:
        problem, scale = self.problem, self.subject.header.scale
        seed, count = divmod(probe.number, _SEEDS)
        is_sample = count > 0
        if is_sample:
            indices = self._sample(count, seed)
        else:
            indices = np.arange(self._total) if self._is_state else problem.rows.indices()
        entries, *with_leaks = self._stages(probe.string)
        expected = problem.entries_or_zero(indices)
        if self.subject.corrections.unproved:
            held, bulk = self._amplitudes(entries, indices)
        else:
            held, bulk = self._on_proved_string(probe, indices, expected)
        error, seen = (size(each, problem.entrywise) for each in (held - expected, expected))
        success = (size(held, False) * scale) ** 2 / (1 if self._is_state else len(indices))
        by_chance = 0.0
        if is_sample and not problem.entrywise:
            estimate, length = self._lengths(entries, count, seed)
            error, seen = max(error, estimate.value), max(seen, length)
            by_chance = estimate.value - estimate.low
        # A wide state has tiny amplitudes, and each keeps its relative precision.
        share = min(bulk, 1.0) if is_sample and self._is_state and problem.entrywise else 1.0
        resolution = share * self.subject.rounding(sparse=True) / scale
        if with_leaks and error <= self.subject.header.epsilon * problem.unit + resolution:
            leaks = self._amplitudes(with_leaks[0], indices)[0] - held
            if size(leaks, True) > resolution:
                raise TooLargeError("the gates change the data, which another engine must measure")
        inside = problem.rows.contains(indices)
        curve = Curve(indices[inside], expected[inside], held[inside])
        return [Comparison(error, resolution, success, curve, seen=seen, chance_error=by_chance)]

    def _on_proved_string(
        self, probe: Probe, indices: Array, expected: Array
    ) -> tuple[Array, float]:
        """Strings of outcomes differ by one factor at most, so the later ones run on a sample."""
        if probe.number not in self._first_string:
            self._first_string[probe.number] = self._amplitudes(self._stages(ALL_ZEROS)[0], indices)
        held, bulk = self._first_string[probe.number]
        if probe.string == ALL_ZEROS:
            return held, bulk
        spread = np.linspace(0, len(indices) - 1, _ON_LATER_STRINGS).astype(int)
        some, held = np.union1d(spread, [np.argmax(np.abs(expected))]), held.copy()
        held[some] = self._amplitudes(self._stages(probe.string)[0], indices[some])[0]
        return held, bulk

    def _lengths(self, stages: Stages, count: int, seed: int) -> tuple[Length, float]:
        """Those of the whole error and of the whole target, estimated from weighted draws."""
        problem, rng = self.problem, random.Random(seed)
        nearby = Neighbourhoods(problem.rows, self._own)
        near = [nearby.draw(rng) for _ in range(count if self._own else 0)]
        drawn = sorted(self._drawn(count, seed) + near)
        indices = as_indices(drawn, problem.bits)
        chances = problem.rows.contains(indices) / float(problem.rows.count)
        if near:
            chances += [nearby.chance(index) for index in drawn]
        held, expected = self._amplitudes(stages, indices)[0], problem.entries_or_zero(indices)
        weights = 1 / np.sqrt(count * chances)
        return Length.of(weights * (held - expected)), size(weights * expected, False)

    def _amplitudes(self, stages: Stages, indices: Array) -> tuple[Array, float]:
        """In the target's units, and with their `bulk`."""
        parts, done = [], 0
        for part in stages.batches(indices):
            parts.append(part)
            done += len(part.amplitudes)
            progress.report("Following the paths", done, len(indices))
        held = np.concatenate([part.amplitudes for part in parts])
        bulk = max(part.bulk for part in parts)
        return held * self.subject.phase / self.subject.header.scale, bulk

    def _sample(self, count: int, seed: int) -> Array:
        """Edge and random inputs. Up to half of a large sample go to the target's checkpoints."""
        points = self.problem.checkpoints() if count >= _FEWEST else np.zeros(0, int)
        picks = np.linspace(0, len(points) - 1, min(len(points), count // 2)).astype(int)
        chosen = set(points[picks].tolist())
        chosen.update(self._own[: count // 4])
        chosen.update(basis_inputs(self.problem, count - len(chosen), seed))
        rng = random.Random(seed)
        while len(chosen) < count:
            chosen.update(random_rows(self.problem.rows, count - len(chosen), rng))
        return as_indices(sorted(chosen), self.problem.bits)
