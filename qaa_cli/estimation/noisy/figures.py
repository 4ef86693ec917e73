"""What a plan knows of its noise. A manifest records it, so counts are read without routing."""

from __future__ import annotations

from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.fields import Fields


class NoiseSource(NamedTuple):
    """A device's model, or else depolarising noise after each CX."""

    device: str | None
    two_qubit_error: float = 0.0

    @property
    def option(self) -> str:
        if self.device:
            return f"--device {self.device}"
        return f"--two-qubit-error {self.two_qubit_error:g}"

    @staticmethod
    def from_json(fields: Fields) -> NoiseSource:
        device = None if fields.raw.get("device") is None else fields.get("device", str)
        return NoiseSource(device, fields.real("two_qubit_error"))


class NoiseFigures(NamedTuple):
    """A loss L is the number of faults to expect, so a share e^(-L) of the shots has none."""

    qubits: int
    step_cx: int
    tail_cx: int
    step_loss: float
    tail_loss: float
    misread: float  # the chance that the qubit which is read gives the wrong bit
    all_read: float  # the chance that every qubit gives the right one
    reads_state: bool = False  # whether the state's own qubits are read, and not one result
    leverage: float = 1.0  # how many times `misread` all of those may then move the chance

    def loss(self, stage: GroverStage) -> float:
        return stage.folds * (stage.rounds * self.step_loss + self.tail_loss)

    def cx(self, stage: GroverStage) -> int:
        return stage.folds * (stage.rounds * self.step_cx + self.tail_cx)


class NoiseRecord(NamedTuple):
    source: NoiseSource
    figures: NoiseFigures
    reach: float  # the half-width that the plan is for, which the noise may have made wider

    def to_json(self) -> dict[str, object]:
        return {**self.source._asdict(), **self.figures._asdict(), "reach": self.reach}

    @staticmethod
    def from_json(fields: Fields) -> NoiseRecord:
        counts = (fields.get(key, int) for key in NoiseFigures._fields[:3])
        reals = map(fields.real, NoiseFigures._fields[3:-2])
        direct = fields.get("reads_state", bool), fields.real("leverage")
        figures = NoiseFigures._make([*counts, *reals, *direct])
        for key, value in figures._asdict().items():
            if not 0 <= value <= limits.GATES:
                fields.fail(key, f"from 0 to {limits.GATES:,}")
        return NoiseRecord(NoiseSource.from_json(fields), figures, fields.real("reach"))
