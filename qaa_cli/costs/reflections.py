"""The T gates that a round of amplitude amplification adds to its two runs of the circuit."""

from __future__ import annotations

import math

from qaa_cli.circuit import Circuit
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.gates.amplitudes.reflection import mark
from qaa_cli.methods.amplify import exact_phase
from qaa_cli.qasm.clifford_t import for_synthesis
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.measuring import with_measured_ands
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.t_gates import t_count

_LEAST_ERROR = 1e-12  # in amplitude; the angles of the two phases are hardly more precise


def t_of_reflections(document: Document, probability: float, error: float) -> int:
    """Count one round's two reflections: about success, and about the start.

    They are those of `--amplify`, synthesised within `error`, as one run of the circuit is.
    """
    document = for_synthesis(document)
    flags, data = _flag_count(document), len(document.require_header().data)
    phase = exact_phase(math.sqrt(probability))
    total = 0
    for size in (flags, flags + data):
        circuit = Circuit()
        mark(circuit, circuit.register("tested", size, "data", ""), (), phase)
        reflection = Document(Program(circuit, resets=tuple(circuit.scratch_qubits)), None)
        if document.program.dynamic:
            reflection = with_measured_ands(reflection)
        total += t_count(reflection, max(error / 2, _LEAST_ERROR)).t_count
    return total


def _flag_count(document: Document) -> int:
    """How many ancillas a reflection must test. It leaves out those that provably return to 0."""
    tracker = Tracker(document.circuit.width, document.zeros)
    for gate in refold(decompose(document.circuit))[0]:
        tracker.apply(gate)
    return sum(tracker.values[qubit] != 0 for qubit in document.require_header().postselect)
