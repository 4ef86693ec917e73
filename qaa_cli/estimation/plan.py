"""An estimate's plan, which is fixed before any shot is taken, and its result."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from qaa_cli.errors import QaaError
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.likelihood import most_likely
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.schedule import GroverStage, schedule

_DEFAULT_SHARE = 1e-3  # of the largest number that the circuits can hold
_FINEST_ANGLE = 1e-9  # past this, the rounding of a simulated amplitude would show


@dataclass(frozen=True)
class Estimate:
    """A number with an error bar. `bool` of it is False if no one value explains the counts.

    Attributes:
        quantity: "length", "expectation" or "overlap".
        estimate: The most likely value, in the units of the targets. None before any shots.
        interval: The estimate minus and plus `precision`. None before any shots.
        precision: The interval's half-width, which includes `circuit_error`.
        confidence: The least chance that the interval holds the true value.
        circuit_error: The most by which the circuits' own epsilons can move the value.
        expected: The value worked out classically from the targets, to compare with. It plays no
            part in the estimate, and is None where it cannot be worked out.
        queries: How often the state's circuit, or its inverse, is run over all shots.
        cx_total: The CX gates over all shots.
        cx_per_step: The CX gates of one Grover step.
        qubits: The qubits of each circuit.
        engine: Where the shots came from. "statevector" is the real circuits on Aer, "amplitude"
            is one simulated amplitude, and "statevector+amplitude" is the first for the shallow
            circuits and the second for the others. "counts" is a device's. None before any shots.
        circuits: For each circuit its `name`, its Grover `rounds`, its `shots`, how many of them
            were `ones`, and its own `engine`.
        misfit: The name of the circuit that fits worst, if no one value explains the counts. The
            interval then does not hold.
    """

    quantity: str
    estimate: float | None
    interval: tuple[float, float] | None
    precision: float
    confidence: float
    circuit_error: float
    expected: float | None
    queries: int
    cx_total: int
    cx_per_step: int
    qubits: int
    engine: str | None
    circuits: list[dict[str, Any]]
    misfit: str | None = None

    def __bool__(self) -> bool:
        return self.misfit is None

    def __repr__(self) -> str:
        value = "to come" if self.estimate is None else f"{self.estimate:.8g}"
        return f"<Estimate: {self.quantity} {value} ± {self.precision:.2g}>"

    def to_json(self) -> dict[str, Any]:
        """The attributes, as `qaa estimate --json` prints them."""
        return asdict(self)


class EstimationPlan:
    """The circuits and shots that give a quantity to a precision."""

    def __init__(self, quantity: Quantity, precision: float | None, confidence: float) -> None:
        if precision is None:
            precision = float(f"{max(_DEFAULT_SHARE / quantity.scale, 2.5 * quantity.bias):.2g}")
        if not 0 < precision < math.inf:
            raise QaaError(f"--precision must be a positive number, not {precision}")
        if not 0.5 <= confidence <= 1 - 1e-9:
            raise QaaError(
                f"--confidence must be from 0.5 to below 1, such as 0.95, not {confidence}"
            )
        if precision <= quantity.bias:
            raise QaaError(
                f"the circuits' own epsilon allows an error of {quantity.bias:.3g}, which is not "
                f"below --precision {precision:g}; generate them with a smaller epsilon"
            )
        angle_precision = (precision - quantity.bias) / quantity.steepest
        if angle_precision < _FINEST_ANGLE:
            finest = quantity.bias + 1.05 * _FINEST_ANGLE * quantity.steepest
            raise QaaError(f"the least --precision for these circuits is about {finest:.3g}")
        self.quantity, self.precision, self.confidence = quantity, precision, confidence
        self.stages = schedule(angle_precision, confidence)
        self.circuits = GroverCircuits(quantity)

    def name(self, stage: GroverStage) -> str:
        return f"grover-{stage.rounds:0{len(str(self.stages[-1].rounds))}}"

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the gates and the scale, by which counts are matched with their circuits."""
        gates = [(g.name, g.qubits, round(g.angle, 9) + 0) for g in self.circuits.preparation]
        text = repr((self.quantity.name, f"{self.quantity.scale:.9e}", gates))
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def result(
        self,
        stages: Sequence[GroverStage],
        ones: Sequence[int] | None = None,
        engines: Sequence[str] | None = None,
    ) -> Estimate:
        """The estimate from the shots of `stages`; without `ones`, only what it will cost."""
        value = misfit = None
        if ones is not None:
            fit = most_likely(stages, ones)
            value = self.quantity.value(fit.angle)
            misfit = None if fit.misfit is None else self.name(stages[fit.misfit])
        rows = [
            {"name": self.name(stage), **stage._asdict()}
            | {"ones": ones and ones[i], "engine": engines and engines[i]}
            for i, stage in enumerate(stages)
        ]
        return Estimate(
            quantity=self.quantity.name,
            estimate=value,
            interval=None if value is None else (value - self.precision, value + self.precision),
            precision=self.precision,
            confidence=self.confidence,
            circuit_error=self.quantity.bias,
            expected=self.quantity.from_targets(),
            queries=sum(stage.shots * stage.calls for stage in stages),
            cx_total=sum(stage.shots * self.circuits.cx(stage.rounds) for stage in stages),
            cx_per_step=self.circuits.cx_per_step,
            qubits=self.circuits.width,
            engine="+".join(dict.fromkeys(engines)) if engines else None,
            circuits=rows,
            misfit=misfit,
        )
