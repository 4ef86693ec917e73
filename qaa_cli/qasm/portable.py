"""The flat form that every vendor reads alike: h, x, rx, ry, rz and cx, with exact phase."""

from __future__ import annotations

import math
from dataclasses import replace

from qaa_cli.circuit import Gate, reduced_angle, touched
from qaa_cli.circuit.basis import BASIS, to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.conditions import conditioned, settle_phases
from qaa_cli.circuit.decompose import decompose
from qaa_cli.qasm.document import Document, global_phase

# Some readers keep an angle modulo 2π, which flips the sign of a rotation outside [0, 2π).
# An angle this close under 2π could round up to it.
_NEAR = 1e-9
PHASE_ROUNDING = 1e-13  # what the sum of many gates' phases may be off by


def flatten(document: Document) -> Document:
    """The document in the portable gates. One that is already so stays as it is.

    The phase goes on a qubit that starts in 0. A file with no header has none that is known to,
    so there the phase stays in `circuit.phase`.
    """
    document = document.off_device()
    circuit = document.circuit
    gates, phase = circuit.gates, circuit.phase
    if phase or not all(map(_is_portable, gates)):
        gates, more = portable(decompose(circuit))
        if document.program.dynamic:
            gates, last = portable(settle_phases(gates, keep=document.header is not None))
            more += last
        phase = math.remainder(phase + more, math.tau)
        fresh = document.fresh_qubit
        if fresh is not None:
            gates[:0], phase = global_phase(fresh, phase), 0.0
    # Some readers drop an idle qubit, and so renumber the others.
    idle = set(range(circuit.width)) - touched(gates)
    gates = [Gate("rz", (qubit,), 0.0) for qubit in sorted(idle)] + gates
    flat = replace(circuit, gates=gates, phase=phase)
    return replace(document, program=replace(document.program, circuit=flat))


def with_phase_in_gates(document: Document) -> Document:
    """A flat operator with no ancilla, whose header holds it to a phase that no gate carries yet.

    X·Rx(π) is -i on a qubit in any state. Any other phase takes a new qubit.
    """
    header, phase = document.header, document.circuit.phase
    if header is None or abs(phase) < PHASE_ROUNDING:
        return document
    circuit = document.circuit.with_gates(document.circuit.gates, -phase)
    if abs(math.remainder(phase, math.pi / 2)) < PHASE_ROUNDING:
        quarters = round(-phase / (math.pi / 2)) % 4
        gates = [Gate("rx", (0,), math.pi), Gate("x", (0,))] * quarters
    else:
        (carrier,) = circuit.register("phased", 1, "flag", "carries the global phase")
        header = header.moved({qubit: qubit for qubit in range(carrier)}, circuit.width)
        gates = global_phase(carrier, phase)
    circuit.gates = gates + circuit.gates
    return Document(replace(document.program, circuit=circuit), header)


def portable(gates: list[Gate]) -> tuple[list[Gate], float]:
    gates, phase = to_basis(gates)
    gates, turns = _wrap(cancel(gates))
    return gates, phase + math.pi * (turns % 2)


def _is_portable(gate: Gate) -> bool:
    if gate.name in BASIS:
        return 0 <= gate.angle < math.tau - _NEAR
    return gate.name in ("note", "measure", "reset", "gphase")


def _wrap(gates: list[Gate]) -> tuple[list[Gate], int]:
    """Bring every angle into [0, 2π), and count the whole turns, each of which is a factor -1."""
    out, turns = [], 0
    for gate in gates:
        if not gate.angle or _is_portable(gate):
            out.append(gate)
            continue
        if gate.bit is not None:
            parts, whole = _wrap([gate._replace(bit=None)])
            out += conditioned(parts, gate.bit, math.pi * (whole % 2))
            continue
        angle = gate.angle
        if abs(angle) > math.tau:
            angle = reduced_angle(angle)
        whole = math.floor((angle + _NEAR) / math.tau)
        angle -= whole * math.tau
        turns += whole
        if angle < 0:  # too small to survive adding 2π, so turn the axis over
            flip, h = Gate("x", gate.qubits), Gate("h", gate.qubits)
            if gate.name == "rx":
                out += [h, flip, Gate("rz", gate.qubits, -angle), flip, h]
            else:
                out += [flip, Gate(gate.name, gate.qubits, -angle), flip]
        elif angle:
            out.append(Gate(gate.name, gate.qubits, angle))
    return out, turns
