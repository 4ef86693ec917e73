"""The choice of engine for a file."""

from __future__ import annotations

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.gates.decompose import decompose
from qaa_cli.problems.base import DENSE_BITS
from qaa_cli.qasm.document import Document
from qaa_cli.verification.narrow import Narrow
from qaa_cli.verification.wide import Wide

Checker = Narrow | Wide

# The vector is held four times over, at 16 bytes an amplitude.
WIDEST_VECTOR = (limits.SIMULATION_BYTES // 64).bit_length() - 1
_ALWAYS_VECTOR = 19
_VECTOR_WORK = 2**30  # amplitudes × gates past which an MPS is tried first


def checker(document: Document, *, vector: bool = False) -> Checker:
    """The state vector while it is quick, or if `vector` while it fits; else the MPS."""
    header = document.require_header()
    document.require_unitary()
    flips = [Gate("x", (qubit,)) for qubit, bit in header.postselect.items() if bit]
    gates, phase = [*decompose(document.circuit), *flips], document.circuit.phase
    if header.problem.bits <= DENSE_BITS:
        narrow = Narrow(gates, phase, header)
        width = narrow.schedule.width
        quick = width <= _ALWAYS_VECTOR or 2**width * len(gates) <= _VECTOR_WORK
        # With few ancillas, an MPS has no structure to gain from.
        if width <= WIDEST_VECTOR and (vector or quick or width <= header.problem.bits + 1):
            return narrow
    return Wide(gates, phase, header)
