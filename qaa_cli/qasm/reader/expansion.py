"""Gates as a file can call them: what writing one out would cost, and writing it out."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.circuit.control import controlled
from qaa_cli.qasm.reader.expressions import Expression, evaluate

# For each gate that a circuit holds as it is: its numbers of angles and of qubits.
# `gphase` is the exception, and goes into the circuit's phase.
PRIMITIVES = {
    "gphase": (1, 0),
    **dict.fromkeys(("h", "x", "y", "z", "s", "sdg", "t", "tdg"), (0, 1)),
    **dict.fromkeys(("rx", "ry", "rz", "p"), (1, 1)),
    **dict.fromkeys(("cx", "cz", "swap"), (0, 2)),
    **dict.fromkeys(("cry", "crz", "cp"), (1, 2)),
    **dict.fromkeys(("ccx", "rccx", "cswap"), (0, 3)),
}


@cache
def controlled_size(name: str, controls: int) -> int:
    """The number of gates that `controlled` returns, found without building a large one."""
    if controls > 5:  # From here on, each control adds as many gates as the last did.
        four, five = controlled_size(name, 4), controlled_size(name, 5)
        return five + (controls - 5) * (five - four)
    return len(controlled(Gate(name, (0,) * PRIMITIVES[name][1]), (0,) * controls))


class Workload(NamedTuple):
    """The gates that a statement writes out, and the steps that writing them takes."""

    gates: int = 0
    work: int = 0

    def plus(self, other: Workload, times: int = 1) -> Workload:
        """The sum, refused as soon as it is past a limit."""
        total = Workload(self.gates + other.gates * times, self.work + other.work * times)
        if total.gates > limits.GATES or total.work > limits.READER_STEPS:
            limits.check("the number of gates written out", total.gates, limits.GATES)
            limits.check(
                "the number of steps to write out the gates", total.work, limits.READER_STEPS
            )
        return total


@dataclass(slots=True)
class Output:
    """A stretch of the circuit."""

    gates: list[Gate] = field(default_factory=list)
    phases: list[float] = field(default_factory=list)
    toffolis: int = 0
    holds_u: bool = False  # It calls the built-in U with θ other than 0.
    controls_u: bool = False  # It does so under a control.

    def extend(self, other: Output, times: int = 1) -> None:
        self.gates += other.gates * times
        self.phases += other.phases * times
        self.toffolis += other.toffolis * times
        self.holds_u |= other.holds_u
        self.controls_u |= other.controls_u


@dataclass(eq=False, slots=True)
class KnownGate:
    """A primitive gate when `body` is None, and otherwise a definition."""

    name: str
    parameters: tuple[str, ...]
    arity: int
    body: tuple[GateCall, ...] | None = None
    depth: int = 0
    hides_toffoli: bool = False
    holds_u: bool = False  # It is the built-in U, or a primitive that stands for calls of U.
    _costs: dict[int, Workload] = field(default_factory=dict)

    def cost(self, controls: int = 0) -> Workload:
        if controls not in self._costs:
            if self.body is None:
                size = controlled_size(self.name, controls) if controls else min(self.arity, 1)
                total = Workload(size, size * (1 + controls))
            else:
                total = Workload()
                for step in self.body:
                    total = total.plus(step.cost(controls))
                # Counting an empty body as a gate keeps a tower of them within the limit.
                total = Workload(max(total.gates, 1), total.work)
            self._costs[controls] = total
        return self._costs[controls]

    def write(
        self,
        out: Output,
        angles: Sequence[float],
        qubits: tuple[int, ...],
        controls: tuple[int, ...] = (),
        invert: bool = False,
    ) -> None:
        if self.holds_u and (not angles or angles[0]):
            out.holds_u = True
            out.controls_u |= bool(controls)
        if self.body is not None:
            numbers = dict(zip(self.parameters, angles, strict=True))
            for step in reversed(self.body) if invert else self.body:
                inner = [float(evaluate(angle, numbers)) for angle in step.angles]
                step.write(out, inner, tuple([qubits[i] for i in step.places]), controls, invert)
            if self.hides_toffoli and not controls:  # under controls, its CXs are Toffolis
                out.toffolis += 1
            return
        gate = Gate(self.name, qubits, angles[0] if angles else 0.0)
        if invert:
            gate = gate.inverse() if qubits else gate._replace(angle=-gate.angle)
        if controls:
            out.gates += controlled(gate, controls)
        elif qubits:
            out.gates.append(gate)
        elif abs(gate.angle) <= 8 * math.tau:
            out.phases.append(gate.angle)
        else:  # a huge phase would swallow the others in the sum
            out.phases.append(math.atan2(math.sin(gate.angle), math.cos(gate.angle)))


class GateCall(NamedTuple):
    """One call. Powers and controls commute, so any run of modifiers comes down to this."""

    operation: KnownGate
    polarities: tuple[bool, ...]  # one for each leading operand that is a control
    power: int
    weight: int
    # Within a definition: the angles, and which of its qubits are the operands.
    angles: tuple[Expression, ...] = ()
    places: tuple[int, ...] = ()

    def cost(self, controls: int = 0) -> Workload:
        controls += len(self.polarities)
        once = self.operation.cost(controls)
        if abs(self.power) > 1:
            once = Workload().plus(Workload(max(once.gates, 1), once.work), abs(self.power))
        flips = 2 * self.polarities.count(False)
        return Workload(once.gates + flips, once.work + self.weight + controls)

    def write(
        self,
        out: Output,
        angles: Sequence[float],
        qubits: tuple[int, ...],
        controls: tuple[int, ...] = (),
        invert: bool = False,
    ) -> None:
        if self.power == 1 and not self.polarities:
            self.operation.write(out, angles, qubits, controls, invert)
        elif self.power:
            own, targets = qubits[: len(self.polarities)], qubits[len(self.polarities) :]
            once, times = Output(), abs(self.power)
            self.operation.write(once, angles, targets, controls + own, invert != (self.power < 0))
            flips = [Gate("x", (q,)) for q, on in zip(own, self.polarities, strict=True) if not on]
            out.gates += flips
            out.extend(once, times)
            out.gates += flips
