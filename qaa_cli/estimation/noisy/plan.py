"""An estimate's plan under noise, and its result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from qaa_cli.errors import NotApplicableError
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.noisy.band import fit_band, loss_seen
from qaa_cli.estimation.noisy.figures import NoiseFigures, NoiseRecord, NoiseSource
from qaa_cli.estimation.noisy.pieces import FoldedCircuits
from qaa_cli.estimation.noisy.rehearsal import noisy_chances
from qaa_cli.estimation.noisy.search import MOST_LOSS, MOST_SHOTS, cheapest
from qaa_cli.estimation.plan import Estimate, EstimationPlan, two_digits
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.base import Array
from qaa_cli.qasm.program import Program

_TOO_QUIET = 1 / 3  # of the planned loss; a mirror that shows less may have been optimised away


def steps_may_help(figures: NoiseFigures) -> bool:
    return 3 * figures.tail_loss < MOST_LOSS  # One step makes three runs.


class NoisyPlan(EstimationPlan):
    """Given a manifest's record in place of a source, it routes nothing, and only reads counts."""

    noise: NoiseRecord

    def __init__(
        self,
        quantity: Quantity,
        precision: float | None,
        confidence: float,
        files: Mapping[str, str],
        noise: NoiseSource | NoiseRecord,
    ) -> None:
        super().__init__(quantity, precision, confidence, files)
        if isinstance(noise, NoiseRecord):
            self.noise = noise
            return
        layouts, room = self._layouts(noise), self.precision - quantity.bias
        best, reach = cheapest(quantity, [each.figures for each in layouts], room, confidence)
        (figures, self.stages), self.price = best, best.cost
        self.pieces = next(each for each in layouts if each.figures is figures)
        reach = two_digits(reach + quantity.bias, math.ceil) if reach > room else self.precision
        self.noise = NoiseRecord(noise, figures, reach)

    def _layouts(self, source: NoiseSource) -> list[FoldedCircuits]:
        layouts = [FoldedCircuits(self.quantity, source, has_steps=False)]
        if steps_may_help(layouts[0].figures):
            with suppress(NotApplicableError):  # A step may need more qubits than the device has.
                layouts.append(FoldedCircuits(self.quantity, source, has_steps=True))
        return layouts

    @property
    def stages_to_write(self) -> list[GroverStage]:
        return self.stages

    def program(self, stage: GroverStage, dialect: str) -> Program:
        return self.pieces.program(stage, has_barriers=dialect == "qasm3")

    def bits(self, stage: GroverStage) -> int:
        return self.noise.figures.qubits if stage.is_mirror else 1

    def chances(self, effort: float) -> tuple[list[float], list[str]]:
        return noisy_chances(self.quantity, self.pieces, self.stages, effort)

    def cost(self, stages: Sequence[GroverStage]) -> Estimate:
        source, figures, reach = self.noise
        cost = super().cost(stages)
        return replace(
            cost,
            precision=reach,
            widened=self._forbidden() if reach > self.precision else None,
            cx_total=sum(stage.shots * figures.cx(stage) for stage in stages),
            cx_per_step=figures.step_cx,
            qubits=figures.qubits,
            noise=source.device or f"a two-qubit error of {source.two_qubit_error:g}",
        )

    def circuits_of(self, stage: GroverStage) -> GroverCircuits:
        return self.circuits

    def _t_total(self, stages: Sequence[GroverStage]) -> int:
        return super()._t_total([GroverStage(s.rounds, s.shots * s.folds) for s in stages])

    def result(
        self,
        stages: Sequence[GroverStage],
        ones: Sequence[float],
        engines: Sequence[str],
        reads: dict[int, Array] | None = None,
    ) -> Estimate:
        """`reads` is as for `fit_band`."""
        source, figures, reach = self.noise
        counts = dict(zip(stages, ones, strict=True))
        why = "these shots happen to allow a wider range; take more"
        if reach > self.precision:
            why = self._forbidden()
        has_folds = any(stage.known is None and stage.folds > 1 for stage in stages)
        for mirror in (stage for stage in stages if stage.is_mirror):
            seen = loss_seen(figures, mirror, np.array(counts[mirror]))
            if seen > 1.25 and reach == self.precision:
                why = "the calibration circuits show more noise than was planned for"
            elif seen < _TOO_QUIET and has_folds and not source.device:
                counts = {s: n for s, n in counts.items() if s.folds == 1 or s.known is not None}
                why = (
                    "the calibration circuits show far less noise than was planned for, so a "
                    "compiler may have removed the folds; keep them, or plan for less noise"
                )
        row = np.array([[*counts.values()]])
        found = fit_band(figures, list(counts), row, self.confidence, reads)
        places = np.array([*map(stages.index, counts), -1])
        found = found._replace(misfit=places[found.misfit])
        return self._report(stages, [round(count) for count in ones], engines, found, why)

    def _forbidden(self) -> str:
        clean = math.exp(-self.noise.figures.tail_loss)
        return (
            f"the noise allows no better within {MOST_SHOTS:,} shots: {clean:.1%} of the shots of "
            "the shortest circuit are free of faults"
        )
