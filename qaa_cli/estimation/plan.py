"""An estimate's plan, which is fixed before any shot is taken, and its result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from qaa_cli.errors import QaaError, respell
from qaa_cli.estimation.decay import NOISELESS, unknown_decays
from qaa_cli.estimation.grover import CalibrationCircuits, GroverCircuits, StageCircuits
from qaa_cli.estimation.interval import Fit, fit
from qaa_cli.estimation.noisy.figures import NoiseRecord
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.sampling import ideal_chances
from qaa_cli.estimation.schedule import (
    GroverStage,
    calibrations,
    queries,
    schedule,
    steady_schedule,
)
from qaa_cli.estimation.t_gates import t_total
from qaa_cli.qasm.program import Program

_DEFAULT_SHARE = 1e-3  # of the largest number that the circuits can hold
_FINEST_ANGLE = 1e-9  # past this, the rounding of a simulated amplitude would show
_SMALL_STEP = 300  # CX gates; below this, a looser epsilon has too little to save for a note
_COARSEST_EPSILON = 0.01  # that a note suggests
_UNLUCKY = "these shots happen to allow a wider range, though they show no noise; take more"


@dataclass(frozen=True)
class Estimate:
    """A number with an error bar. `bool` of it is False if no one value explains the counts.

    Attributes:
        quantity: "length", "expectation", "overlap", "entry", "mean" or "quantile".
        estimate: The most likely value, in the units of the targets. It is moved as far as it takes
            for the interval to hold every value that the counts allow. None before any shots.
        interval: The estimate minus and plus `precision`. None before any shots.
        precision: The interval's half-width, which includes `circuit_error`. It is the one that was
            asked for, unless `widened` says otherwise. A quantile's is 0 once it is one grid point.
        confidence: The least chance that the interval holds the true value.
        circuit_error: The most by which the circuits' own epsilons can move the value. It is 0
            for a quantile, whose comparisons each allow for that.
        expected: The value worked out classically from the targets, to compare with. It plays no
            part in the estimate, and is None where it cannot be worked out.
        queries: How often the state's circuit, or its inverse, is run over all shots.
        cx_total: The CX gates over all shots.
        cx_per_step: The CX gates of one Grover step.
        qubits: The qubits of each circuit.
        engine: Where the shots came from. "statevector" is the real circuits on Aer, "amplitude"
            is one simulated amplitude, and "statevector+amplitude" is the first for the shallow
            circuits and the second for the others. Under noise, "density_matrix" and "decay" take
            their places. "counts" is a device's. None before any shots.
        circuits: For each circuit its `name`, its Grover `rounds`, its `shots`, how many of them
            were `ones`, and its own `engine`. `known` is the bit that a calibration should read,
            and None for a Grover circuit. `folds` is how many times its noise is, by folding.
        misfit: The name of the circuit that fits worst, if no one value explains the counts. The
            interval then does not hold.
        requested_precision: The half-width that was asked for.
        widened: Why the interval is wider than that, in a sentence. None if it is not.
        question: What was asked, such as "entry at row 3", for a quantity of one file or a
            magnitude. Otherwise None.
        notes: What else the reader of the value should know, in sentences.
        allowed: The least and the greatest value that the counts allow, which lie in `interval`.
            None before any shots, and for a quantile.
        t_total: About how many T gates all shots would take in Clifford+T, with ANDs undone as in
            the state's file.
        grid_shift: For a function, how far the value moves on a grid twice as fine. It is worked
            out classically, and None where it cannot be.
        grid_warning: A sentence, if a finer grid moves the value by more than the interval.
        noise: The device, or in words the two-qubit error, that was planned for. The counts of CX
            are then those of the device's own two-qubit gate, after routing.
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
    requested_precision: float | None = None
    widened: str | None = None
    question: str | None = None
    notes: list[str] = field(default_factory=list)
    allowed: tuple[float, float] | None = None
    t_total: int = 0
    grid_shift: float | None = None
    grid_warning: str | None = None
    noise: str | None = None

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

    noise: NoiseRecord | None = None

    def __init__(
        self,
        quantity: Quantity,
        precision: float | None,
        confidence: float,
        files: Mapping[str, str],
    ) -> None:
        """`files` has the name by which an error calls each argument of the quantity."""
        if precision is None:
            precision = default_precision(quantity.scale, quantity.bias)
        if precision <= sum(share.bias for share in quantity.errors_of_files):
            raise QaaError(_too_coarse(quantity, precision, files))
        angle_precision = (precision - quantity.bias) / quantity.steepest
        if angle_precision < _FINEST_ANGLE:
            finest = quantity.bias + 1.05 * _FINEST_ANGLE * quantity.steepest
            raise QaaError(f"the least --precision for these circuits is about {finest:.3g}")
        self.quantity, self.precision, self.confidence = quantity, precision, confidence
        plan = schedule if quantity.border is None else steady_schedule
        self.stages = plan(angle_precision, confidence)
        self.circuits = GroverCircuits(quantity)

    @cached_property
    def _calibration_circuits(self) -> CalibrationCircuits:
        return CalibrationCircuits(self.quantity)

    def circuits_of(self, stage: GroverStage) -> StageCircuits:
        return self.circuits if stage.known is None else self._calibration_circuits

    @property
    def stages_to_write(self) -> list[GroverStage]:
        return self.stages + calibrations(self.stages)

    def program(self, stage: GroverStage, dialect: str) -> Program:
        circuits = self.circuits_of(stage)
        return Program(circuits.circuit(stage)).with_measurements([(circuits.result, 0)])

    def bits(self, stage: GroverStage) -> int:
        """How many its circuit measures."""
        return 1

    def chances(self, effort: float) -> tuple[list[float], list[str]]:
        """Each stage's simulated chance of a 1 and its engine, in this share of the usual time."""
        return ideal_chances(self.quantity, self.circuits, self.stages, effort)

    def sample(self, seed: int, effort: float) -> Estimate:
        chances, engines = self.chances(effort)
        shots = [stage.shots for stage in self.stages]
        ones = np.random.default_rng(seed).binomial(shots, np.clip(chances, 0, 1)).tolist()
        if self.noise:
            return self.result(self.stages, ones, engines)
        count, found = self.until_settled(ones)
        return self._report(self.stages[:count], ones[:count], engines[:count], found, _UNLUCKY)

    def until_settled(self, ones: Sequence[int]) -> tuple[int, Fit]:
        """How many stages settle the question, shallowest first, and the fit of their counts.

        The stages allow for unlucky counts at the steepest angle, so most runs need only some.
        An interval's width says little about its error, and half the chance of error covers
        stopping on it. Any look could wrongly clear a border, so those share the chance.
        """
        border, stages = self.quantity.border, self.stages
        for count in range(1, len(stages) + 1):
            risk = 1 - self.confidence
            if border is not None:
                risk /= len(stages)
            elif count < len(stages):
                risk /= 2
            found = fit(stages[:count], np.array([ones[:count]]), NOISELESS, 1 - risk)
            low, high = self._allowed(found)
            if high - low <= 2 * self.precision or not (border is None or low <= border <= high):
                break
        return count, found

    def _allowed(self, found: Fit) -> tuple[float, float]:
        value, bias = self.quantity.value, self.quantity.bias
        return value(found.low[0]) - bias, value(found.high[0]) + bias

    def cost(self, stages: Sequence[GroverStage]) -> Estimate:
        """An estimate before any shots."""
        rows = [
            {"name": name, **stage._asdict(), "ones": None, "engine": None}
            for name, stage in zip(names(stages), stages, strict=True)
        ]
        return Estimate(
            quantity=self.quantity.name,
            estimate=None,
            interval=None,
            precision=self.precision,
            confidence=self.confidence,
            circuit_error=self.quantity.bias,
            expected=self.quantity.from_targets(),
            queries=queries(stages),
            cx_total=sum(each.shots * self.circuits_of(each).cx(each.rounds) for each in stages),
            cx_per_step=self.circuits.cx_per_step,
            qubits=max(self.circuits_of(stage).width for stage in stages),
            engine=None,
            circuits=rows,
            requested_precision=self.precision,
            question=self.quantity.title,
            notes=[*self.quantity.notes, *self._needless_epsilon()],
            t_total=self._t_total(stages),
        )

    def _needless_epsilon(self) -> list[str]:
        """A note, if the state is much of a step and far more exact than the precision needs."""
        share, state = self.quantity.errors[0], self.quantity.blocks[0]
        if not share.bias or 6 * state.cost.cx < max(self.circuits.cx_per_step, _SMALL_STEP):
            return []
        enough = min(share.epsilon * self.precision / 10 / share.bias, _COARSEST_EPSILON)
        if enough < 100 * share.epsilon:
            return []
        option = f"--epsilon {two_digits(enough, math.floor):g}"
        return [respell(f"a state with {option} would do for this precision, and may cost less")]

    def _t_total(self, stages: Sequence[GroverStage]) -> int:
        total = 0
        for circuits in dict.fromkeys(map(self.circuits_of, stages)):
            own = [stage for stage in stages if self.circuits_of(stage) is circuits]
            total += t_total(circuits, own, self.quantity.uncompute)
        return total

    def from_counts(
        self, stages: Sequence[GroverStage], counts: Sequence[Mapping[str, int]]
    ) -> Estimate:
        ones = [sum(shots for bits, shots in each.items() if "1" in bits) for each in counts]
        return self.result(stages, ones, ["counts"] * len(stages))

    def result(
        self, stages: Sequence[GroverStage], ones: Sequence[int], engines: Sequence[str]
    ) -> Estimate:
        """The estimate from a device's counts for `stages`, which may have any noise."""
        decays = unknown_decays(stages, self.quantity.is_bare_test)
        found = fit(stages, np.array([ones]), decays, self.confidence)
        return self._report(stages, ones, engines, found, _why_widened(stages, ones))

    def _report(
        self,
        stages: Sequence[GroverStage],
        ones: Sequence[int],
        engines: Sequence[str],
        found: Fit,
        why_if_widened: str,
    ) -> Estimate:
        likeliest = self.quantity.value(found.angle[0])
        low, high = self._allowed(found)
        precision, widened = self.precision, None
        if high - low > 2 * precision:
            precision = two_digits((high - low) / 2, math.ceil)
            value = (low + high) / 2
            widened = why_if_widened
        else:
            value = min(max(likeliest, high - precision), low + precision)
        cost = self.cost(stages)
        rows = zip(cost.circuits, ones, engines, strict=True)
        return replace(
            cost,
            estimate=value,
            interval=(value - precision, value + precision),
            precision=precision,
            engine="+".join(dict.fromkeys(engines)),
            circuits=[row | {"ones": count, "engine": engine} for row, count, engine in rows],
            misfit=None if found.misfit[0] < 0 else names(stages)[found.misfit[0]],
            widened=widened,
            allowed=(low, high),
        )


def default_precision(scale: float, bias: float) -> float:
    return float(f"{max(_DEFAULT_SHARE / scale, 2.5 * bias):.2g}")


def names(stages: Sequence[GroverStage]) -> list[str]:
    """Each circuit's name, padded so that the files sort by depth."""
    digits = len(str(max(stage.rounds for stage in stages)))

    def name(stage: GroverStage) -> str:
        if not stage.folds:
            return f"calibration-read-{stage.known}"
        kind = "grover" if stage.known is None else "calibration"
        return f"{kind}-{stage.rounds:0{digits}}" + (f"-x{stage.folds}" if stage.folds > 1 else "")

    return [name(stage) for stage in stages]


def _why_widened(stages: Sequence[GroverStage], ones: Sequence[int]) -> str:
    shots = wrong = 0
    for stage, count in zip(stages, ones, strict=True):
        if stage.known is not None:
            shots += stage.shots
            wrong += abs(stage.known * stage.shots - count)
    if wrong:
        return (
            f"noise has flattened the counts: {wrong:,} of the {shots:,} shots of the calibration "
            "circuits read the wrong bit"
        )
    if shots:
        return _UNLUCKY
    return (
        "with no calibration circuits, noise that flattened the counts cannot be ruled out; write "
        "a new folder to get them"
    )


def _too_coarse(quantity: Quantity, precision: float, files: Mapping[str, str]) -> str:
    """Which files to generate again, and how, to leave half of the precision for the shots."""
    shares = [share for share in quantity.errors_of_files if share.bias]
    allowed = precision / 2 / len(shares)
    ways = [
        f"{files[share.argument]} with a smaller epsilon, "
        f"--epsilon {two_digits(share.epsilon * allowed / share.bias, math.floor):g} "
        f"where it has {share.epsilon:.3g}"
        for share in shares
        if share.bias > allowed
    ]
    return (
        f"the circuits' own epsilon allows an error of {quantity.bias:.3g}, which is not below "
        f"--precision {precision:g}; generate {', and '.join(ways)}"
    )


def two_digits(value: float, rounding: Callable[[float], int]) -> float:
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{rounding(value / unit) * unit:.2g}")
