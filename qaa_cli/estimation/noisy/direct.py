"""Σ|ψ|²·f with no observable: the state's qubits are measured, and f is worked out on each shot.

Each outcome gets a score from 0 to 1, and the sum of the scores stands for a count of ones. It
varies no more than that count would (Hoeffding, 1963), so the same band and test serve. The scores
undo the misread bits that two calibrations show, qubit by qubit (Bravyi et al., arXiv:2006.14044).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import starmap
from typing import NamedTuple

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.estimation.noisy.band import chance_range
from qaa_cli.estimation.noisy.figures import NoiseRecord, NoiseSource
from qaa_cli.estimation.noisy.pieces import FoldedCircuits
from qaa_cli.estimation.noisy.plan import NoisyPlan, steps_may_help
from qaa_cli.estimation.noisy.rehearsal import noisy_outcomes, on_each_bit
from qaa_cli.estimation.plan import Estimate
from qaa_cli.estimation.quantities import (
    ErrorShare,
    GoodOutcome,
    Quantity,
    has_length_1,
    length,
    length_bound,
    quadratic_error,
)
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.base import Array, Diagonal

_MOST_QUBITS = 16  # A score is listed for every outcome.
_MOST_UNDONE = 0.25  # chance of a misread bit; undoing more would only multiply the scatter
_LEAST_MISREAD = 1e-3  # for planning, as calibrations with no wrong bit still leave some doubt


class Scored(NamedTuple):
    """A quantity whose sin² θ is the mean score. Bit i of an outcome is that of `read[i]`."""

    quantity: Quantity
    read: list[int]
    scores: Array


def scored(quantity: Quantity) -> Scored | None:
    """The same number by reading the state, if qaa has built its observable from a function."""
    state, f = quantity.blocks[0], quantity.blocks[-1].problem
    if not (quantity.question and isinstance(f, Diagonal)) or state.num_qubits > _MOST_QUBITS:
        return None
    bare, rows = length(state), state.problem.rows.indices()
    values = f.entries(rows).real + quantity.offset
    centre = float(values.min() + values.max()) / 2 if has_length_1(state) else 0.0
    flags = bare.good.qubits
    success = sum(1 << at for at, flag in enumerate(flags) if flag in bare.good.ones)
    worth = np.zeros((2 ** len(flags), 2**state.data_qubits))  # A failed shot is worth nothing.
    worth[success, rows] = (values - centre) / state.scale**2
    low, high = float(worth.min()), float(worth.max())
    if high - low <= 1e-12 * abs(values).max() / state.scale**2:
        return None
    bias = float(abs(values - centre).max()) * quadratic_error(state, length_bound(state))
    alone = replace(
        quantity,
        preparation=bare.preparation,
        good=GoodOutcome([0]),  # The scores take its place.
        scale=2 / (high - low),
        offset=centre + (low + high) / 2,
        tested=1.0,
        errors=(ErrorShare("state", state.epsilon, bias),),
        classical=quantity.from_targets,
        notes=(*quantity.notes, "the state is measured, with no circuit for the function"),
    )
    return Scored(alone, [*range(state.data_qubits), *flags], (worth.ravel() - low) / (high - low))


class DirectPlan(NoisyPlan):
    def __init__(
        self,
        scoring: Scored,
        precision: float | None,
        confidence: float,
        files: Mapping[str, str],
        noise: NoiseSource | NoiseRecord,
    ) -> None:
        quantity, self.read, self.scores = scoring
        super().__init__(quantity, precision, confidence, files, noise)

    def _layouts(self, source: NoiseSource) -> list[FoldedCircuits]:
        pieces = FoldedCircuits(self.quantity, source, has_steps=False, read=self.read)
        jumps = _jumps(self.scores)
        misread = np.average([*map(pieces.misread, pieces.read)], weights=jumps)
        pieces.figures = pieces.figures._replace(
            misread=max(float(misread), _LEAST_MISREAD),
            leverage=float(jumps.sum()),
            reads_state=True,
        )
        return [pieces]

    def bits(self, stage: GroverStage) -> int:
        return super().bits(stage) if stage.is_mirror else len(self.read)

    def sample(self, seed: int, effort: float) -> Estimate:
        chances, engines = noisy_outcomes(self.pieces, self.stages, effort)
        draw = np.random.default_rng(seed).multinomial
        tallies = [draw(stage.shots, own) for stage, own in zip(self.stages, chances, strict=True)]
        return self._from_tallies(dict(zip(self.stages, tallies, strict=True)), engines)

    def from_counts(
        self, stages: Sequence[GroverStage], counts: Sequence[Mapping[str, int]]
    ) -> Estimate:
        """The calibration that sets only the first bit shows the vendor's order of bits."""
        found = dict(zip(stages, counts, strict=True))
        (marked,) = (own for stage, own in found.items() if stage.known == 1)
        first = "1".zfill(len(self.read))
        order = 1 if marked.get(first, 0) >= marked.get(first[::-1], 0) else -1
        tallies = {
            stage: np.bincount(
                [int(bits[::order], 2) for bits in own], [*own.values()], len(self.scores)
            )
            for stage, own in found.items()
        }
        return self._from_tallies(tallies, ["counts"] * len(stages))

    def _from_tallies(self, tallies: dict[GroverStage, Array], engines: list[str]) -> Estimate:
        places = np.arange(len(self.read))
        bits = np.arange(len(self.scores))[:, None] >> places & 1
        ranges = np.zeros((2, len(places), 2))  # of the chance of misreading each qubit's 0 and 1
        for stage, tally in tallies.items():
            if stage.known is not None and not stage.is_mirror:
                held = np.where(places == 0, stage.known, 1 - stage.known)
                wrong = tally @ (bits != held)
                ranges[:, places, held] = chance_range(wrong, stage.shots, self.confidence)
        misreads = np.minimum(ranges.mean(axis=0), _MOST_UNDONE)
        undoing = [np.linalg.inv([[1 - up, up], [down, 1 - down]]) for up, down in misreads]
        scores = on_each_bit(undoing, self.scores)
        # A chance that is off by δ moves the mean score by at most δ times that bit's largest jump.
        doubt = _jumps(scores) @ abs(ranges - misreads).max(axis=(0, 2))
        low, span = scores.min() - doubt, np.ptp(scores) + 2 * doubt
        reads = {bit: (bit + np.array([[-doubt], [doubt]]) - low) / span for bit in (0, 1)}

        def ones(stage: GroverStage, tally: Array) -> float:
            if stage.is_mirror:
                return float(stage.shots - tally[0])
            return float(tally @ ((scores - low) / span if stage.known is None else bits[:, 0]))

        return self.result(list(tallies), list(starmap(ones, tallies.items())), engines, reads)


def _jumps(scores: Array) -> Array:
    """For each bit, the most that flipping it changes a score."""
    halves = (scores.reshape(-1, 2, 2**bit) for bit in range(len(scores).bit_length() - 1))
    return np.array([abs(np.diff(pair, axis=1)).max() for pair in halves])


def noisy_plan(
    quantity: Quantity,
    precision: float | None,
    confidence: float,
    files: Mapping[str, str],
    noise: NoiseSource | NoiseRecord,
) -> NoisyPlan:
    """The plan that a manifest records; or else the more precise one, and then the cheaper."""
    scoring, asked = scored(quantity), (precision, confidence, files, noise)
    if not scoring or (isinstance(noise, NoiseRecord) and not noise.figures.reads_state):
        return NoisyPlan(quantity, *asked)
    direct = DirectPlan(scoring, *asked)
    if isinstance(noise, NoiseRecord) or not steps_may_help(direct.noise.figures):
        return direct
    with suppress(NotApplicableError):  # The observable may not fit on the device.
        usual = NoisyPlan(quantity, *asked)
        if (usual.noise.reach, usual.price) < (direct.noise.reach, direct.price):
            return usual
    return direct
