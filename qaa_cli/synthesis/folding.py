"""A circuit as exact gates, phases and tilts, with the phases on equal values folded together.

A phase gate multiplies each path by a factor that depends only on the bit in its qubit. So all
phase gates on one Boolean function add up to one, wherever in the circuit they stand. On a
function that is constant, or that post-selection fixes, they are only a global phase. This is
the phase folding of Amy, Maslov and Mosca (arXiv:1303.2042), with ANDs followed as well as XORs.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate, reduced_angle
from qaa_cli.circuit.basis import CLIFFORD_T, DEFINITIONS, PHASE_GATES, to_basis
from qaa_cli.circuit.conditions import conditioned
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.synthesis.runs import plain_gates


@dataclass(eq=False)
class Phase:
    """The one phase gate for a function. It stands where a qubit first holds that function."""

    qubit: int
    negated: bool = False  # The qubit holds the function's complement.
    angles: list[float] = field(default_factory=list)
    fixed: int | None = None  # the bit in the qubit on every path that succeeds, if known
    bit: int | None = None  # the gate's condition

    @property
    def angle(self) -> float:
        return math.fsum(self.angles)

    @property
    def eighths(self) -> int | None:
        """The angle in units of π/4, if it is a whole number of them up to its parts' rounding."""
        angle = math.fsum(self.angles)
        turns = round(angle / (math.pi / 4))
        off = abs(angle - turns * math.pi / 4)
        return turns if off <= 1e-13 and off <= 1e-15 * sum(map(abs, self.angles)) else None


class Site(NamedTuple):
    """A qubit at one point of the circuit, as the phase gate to which an Rz there would add."""

    phase: Phase
    sign: int


class Tilt(NamedTuple):
    """An Ry that must be approximated, by an angle from -π to π."""

    qubit: int
    angle: float
    before: Site
    after: Site


class Folded:
    """`steps`, times the sum of `global_phases`, equal the gates wherever those succeed."""

    def __init__(
        self, gates: Iterable[Gate], width: int, zeros: Container[int], success: Mapping[int, int]
    ) -> None:
        self.steps: list[Gate | Phase | Tilt] = []
        self.global_phases: list[float] = []
        self._tracker = Tracker(width, zeros)
        self._phases = {0: Phase(0, fixed=0)}
        self.steps.append(self._phases[0])
        for gate in gates:
            self._add(gate)
        for qubit, bit in success.items():
            value = self._tracker.values[qubit]
            # The lowest bit of a value complements the function that its other bits name.
            if value > 1 and (phase := self._phases.get(value >> 1)):
                phase.fixed = bit ^ (value & 1) ^ phase.negated

    def turn(self, site: Site, angle: float) -> None:
        """Add Rz(angle) at a site."""
        site.phase.angles.append(site.sign * angle)
        self.global_phases.append(-site.sign * angle / 2)

    def _site(self, qubit: int) -> Site:
        value = self._tracker.values[qubit]
        if value >> 1 not in self._phases:
            self._phases[value >> 1] = Phase(qubit, bool(value & 1))
            self.steps.append(self._phases[value >> 1])
        phase = self._phases[value >> 1]
        return Site(phase, 1 if phase.negated == value & 1 else -1)

    def _add(self, gate: Gate) -> None:
        name, qubits = gate.name, gate.qubits
        angle = PHASE_GATES.get(name, gate.angle)
        if abs(angle) > 2 * math.tau:
            angle = reduced_angle(angle)
        if gate.bit is not None and name not in CLIFFORD_T:
            self._add_conditioned(gate)
        elif gate.bit is None and (name in PHASE_GATES or name in ("p", "rz")):
            self._tracker.apply(gate)
            self.turn(self._site(qubits[0]), angle)
            self.global_phases.append(0.0 if name == "rz" else angle / 2)
        elif name in ("rx", "ry"):
            self._add_rotation(name, qubits, angle)
        elif name == "ccx":
            self._add_toffoli(gate)
        else:
            self._tracker.apply(gate)
            self.steps += DEFINITIONS[name](qubits, 0.0)[0] if name in RELATIVE_TOFFOLIS else [gate]

    def _add_rotation(self, name: str, qubits: tuple[int, ...], angle: float) -> None:
        if not angle:
            return
        # Rx is Rz between two H, and Ry is Rx between S† and S.
        if Phase(0, angles=[angle]).eighths is not None:
            names = ["h", "rz", "h"] if name == "rx" else ["sdg", "h", "rz", "h", "s"]
            for each in names:
                self._add(Gate(each, qubits, angle if each == "rz" else 0.0))
        elif name == "rx":
            for part in (Gate("s", qubits), Gate("ry", qubits, angle), Gate("sdg", qubits)):
                self._add(part)
        else:
            reduced = math.remainder(angle, math.tau)
            self.global_phases.append((angle - reduced) / 2)
            before, at = self._site(qubits[0]), len(self.steps)
            self._tracker.apply(Gate("ry", qubits, angle))
            self.steps.insert(at, Tilt(qubits[0], reduced, before, self._site(qubits[0])))

    def _add_toffoli(self, gate: Gate) -> None:
        """A relative-phase Toffoli takes 4 T gates. The 3 more that make it exact may fold."""
        controls, target = gate.qubits[:2], gate.qubits[2:]
        relative, held = gate._replace(name="rccx"), self._tracker.values[target[0]]
        if held == 0:
            parts = [relative, Gate("sdg", target)]
        elif held == self._tracker.all_of(controls):
            parts = [Gate("s", target), relative]
        else:
            parts = [
                Gate("cz", (controls[0], *target)),
                relative,
                Gate("cp", controls, -math.pi / 2),
            ]
        for part in plain_gates(parts):
            self._add(part)

    def _add_conditioned(self, gate: Gate) -> None:
        """Nothing under a condition folds, and the phase of its branch is not kept."""
        for part in to_basis([gate._replace(bit=None)])[0]:
            basis = {"rx": ["h"], "ry": ["sdg", "h"]}.get(part.name, [])
            change = [Gate(name, part.qubits) for name in basis]
            if part.name in CLIFFORD_T:
                self.steps += conditioned([part], gate.bit)
            else:
                turn = Phase(part.qubits[0], angles=[part.angle], bit=gate.bit)
                self.steps += [*change, turn, *(each.inverse() for each in reversed(change))]
        self._tracker.apply(gate)
