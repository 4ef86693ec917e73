"""Writing out the gates that some framework lacks."""

from __future__ import annotations

from collections.abc import Iterable

from qaa_cli.circuit import RELATIVE_TOFFOLIS, Gate
from qaa_cli.circuit.basis import DEFINITIONS
from qaa_cli.circuit.cancel import cancel

_WRITTEN_OUT = RELATIVE_TOFFOLIS | {"cry", "crz"}  # Their definitions have no phase.


def common_gates(gates: Iterable[Gate]) -> tuple[Gate, ...]:
    """The same unitary, with no notes."""
    out = []
    for gate in gates:
        if gate.name in _WRITTEN_OUT:
            out += DEFINITIONS[gate.name](gate.qubits, gate.angle)[0]
        elif gate.name != "note":
            out.append(gate)
    return tuple(cancel(out))
