"""Gates that act only if a measurement gave 1."""

from __future__ import annotations

from collections.abc import Iterable

from qaa_cli.circuit import Gate

UNKNOWN_BIT = -1  # stands for any condition but "this one bit is 1"


def is_unitary(gate: Gate) -> bool:
    """False for a measurement, a reset, and a gate under a condition."""
    return gate.bit is None and gate.name != "reset"


def conditioned(gates: list[Gate], bit: int | None, phase: float = 0.0) -> list[Gate]:
    """e^(i·phase) × gates, acting only if `bit` is 1. With no bit, the gates as they are.

    The phase becomes a `gphase` gate, which `settle_phases` must then take out.
    """
    if bit is None:
        return gates
    phases = [Gate("gphase", (), phase)] if phase else []
    return [gate._replace(bit=bit) for gate in [*gates, *phases]]


def settle_phases(gates: Iterable[Gate], *, keep: bool) -> list[Gate]:
    """Take out each conditioned `gphase`. To `keep` it, put it on the qubit that was measured.

    No experiment can see the phase of one outcome, but a file's header promises it.
    """
    out: list[Gate] = []
    measured_at: dict[int | None, int] = {}
    phases: dict[int, float] = {}
    for gate in gates:
        if gate.name == "measure":
            measured_at[gate.bit] = len(out)
        if gate.name != "gphase":
            out.append(gate)
        elif keep and gate.bit in measured_at:
            at = measured_at[gate.bit]
            phases[at] = phases.get(at, 0.0) + gate.angle
    for at in sorted(phases, reverse=True):
        out.insert(at, Gate("p", out[at].qubits, phases[at]))
    return out
