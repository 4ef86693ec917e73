"""Everything that `resources` says of a file."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple

from qaa_cli.costs.physical import Physical
from qaa_cli.methods.amplify import rounds_needed
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.t_gates import TCount


class Routed(NamedTuple):
    device: str
    device_qubits: int
    routed_qubits: int
    routed_two_qubit_gates: int
    routed_depth: int


@dataclass(frozen=True)
class Resources:
    """What a circuit costs. Gates are counted in the portable dialect, on all-to-all qubits.

    Attributes:
        qubits: All qubits.
        extra_qubits: Those beyond the data; None in a file with no header.
        toffoli: Toffolis, Fredkins and relative-phase Toffolis that the file shows as such. An AND
            that is undone by measurement counts once, and otherwise twice.
        cx: CX gates, those inside Toffolis and those under a condition included.
        rotations: Rotations by no multiple of π/4, which Clifford+T must approximate.
        gates: All gates, without measurements and resets.
        depth: Layers of gates, measurements midway and resets.
        measurements: Measurements midway. Those at the end are not counted.
        t_estimate: About how many T gates the circuit takes, worked out with no synthesis.
        t_estimate_epsilon: The epsilon at which that holds. It is the file's own, unless the file
            has rotations and leaves no room for approximating them.
        method: The header's method.
        success_probability: From the header's scale and target; for an operator, on its best input.
        clifford_t: The T count after real synthesis, if it was asked for.
        t_reflections: With `clifford_t`, the T gates of the two reflections in a round of
            amplification.
        routed: The counts on a device, if they were asked for.
        t_depth: The most T gates that must follow one another. It is None unless the file is in
            Clifford+T, or `clifford_t` was asked for.
        physical: The cost under error correction, if it was asked for.
        expected_fidelity: On a device, the chance that no gate and no readout errs, by the error
            rates of its model.
    """

    qubits: int
    extra_qubits: int | None
    toffoli: int
    cx: int
    rotations: int
    gates: int
    depth: int
    method: str | None = None
    success_probability: float | None = None
    clifford_t: TCount | None = None
    routed: Routed | None = None
    measurements: int = 0
    t_estimate: int = 0
    t_estimate_epsilon: float = 0.0
    t_reflections: int = 0
    t_depth: int | None = None
    physical: Physical | None = None
    expected_fidelity: float | None = None

    @property
    def amplification_rounds(self) -> int | None:
        """The rounds that would raise the success probability above 0.999."""
        return rounds_needed(self.success_probability) if self.success_probability else None

    def to_json(self) -> dict[str, Any]:
        """One flat object. A cost per success is that of repeating until success."""
        optional = (
            "clifford_t",
            "t_reflections",
            "routed",
            "t_depth",
            "physical",
            "expected_fidelity",
        )
        report = {k: v for k, v in asdict(self).items() if k not in optional}
        rounds, chance = self.amplification_rounds, self.success_probability
        report["amplification_rounds"] = rounds
        report["cx_per_success"] = self.cx / chance if chance else None
        report["toffoli_per_success"] = self.toffoli / chance if chance else None
        if self.clifford_t:
            t = self.clifford_t.t_count
            report |= self.clifford_t._asdict()
            report["t_per_success"] = t / chance if chance else None
            a_round = 2 * t + self.t_reflections
            report["t_amplified"] = None if rounds is None else t + rounds * a_round
        if self.routed:
            report |= self.routed._asdict()
        # Newer keys come last, so that the columns of a CSV report keep their places.
        if self.t_depth is not None:
            report["t_depth"] = self.t_depth
        if self.physical:
            report |= self.physical._asdict()
            seconds = self.physical.runtime_seconds
            report["seconds_per_success"] = seconds / chance if chance else None
        if self.expected_fidelity is not None:
            report["expected_fidelity"] = self.expected_fidelity
        return report


def with_promise(counted: Resources, header: Header) -> Resources:
    chance = header.success_probability
    if chance is not None and chance < 1e-250:  # A cost per success would overflow.
        chance = 0.0
    return replace(counted, method=header.method, success_probability=chance)
