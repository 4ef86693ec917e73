"""Putting a list of gates under one more control."""

from __future__ import annotations

import math
from collections.abc import Iterable

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Circuit, Gate
from qaa_cli.gates.basis import DEFINITIONS, PHASE_GATES
from qaa_cli.gates.multiplexer import multiplex

# Gates that are another one in a changed basis: the change, its angle, and that other gate.
_CONJUGATES = {"h": ("ry", -math.pi / 4, "z"), "rx": ("h", 0.0, "rz"), "cz": ("h", 0.0, "cx")}


def add_controlled(circuit: Circuit, control: int, gates: Iterable[Gate], phase: float) -> None:
    """Append e^(i·phase) × gates, acting when `control` is set. Conjugating gates stay bare."""
    circuit.add("p", control, angle=phase)
    for gate in gates:
        if gate.conjugating or gate.name == "note":
            circuit.gates.append(gate)
        else:
            _control(circuit, control, gate)


def _control(circuit: Circuit, control: int, gate: Gate) -> None:
    name, (*others, target), angle = gate.name, gate.qubits, gate.angle
    if name in ("x", "cx", "ccx", "mcx"):
        circuit.flip([control, *others], target)
    elif name in ("ry", "rz", "p", "z"):
        circuit.add("c" + name, control, target, angle=angle)
    elif name in PHASE_GATES:
        circuit.add("cp", control, target, angle=PHASE_GATES[name])
    elif name in ("cry", "crz"):
        multiplex(circuit, name[1:], [*others, control], target, [0.0, 0.0, 0.0, angle])
    elif name in _CONJUGATES:
        change, tilt, core = _CONJUGATES[name]
        with circuit.compute() as basis:
            circuit.add(change, target, angle=tilt)
        _control(circuit, control, Gate(core, gate.qubits, angle))
        circuit.uncompute(basis)
    elif name in RELATIVE_TOFFOLIS:
        # In the form Z·X·S under controls it stays a Toffoli, and is counted as one.
        _control(circuit, control, Gate("cz", (others[0], target)))
        _control(circuit, control, Gate("ccx", gate.qubits))
        _control(circuit, control, Gate("cp", tuple(others), math.pi / 2))
    else:
        parts, phase = DEFINITIONS[name](gate.qubits, angle)
        add_controlled(circuit, control, parts, phase)
