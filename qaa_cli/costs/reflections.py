"""The T gates that a round of amplitude amplification adds to its two runs of the circuit."""

from __future__ import annotations

import math

from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.gates.amplitudes.chains import guarded, implied
from qaa_cli.methods.amplify import damping_for
from qaa_cli.qasm.clifford_t import for_synthesis
from qaa_cli.qasm.document import Document


def t_of_reflections(document: Document, probability: float) -> int:
    """Count one round's two reflections and its damping, as `--amplify --minimize t` makes them."""
    damping = damping_for(math.sqrt(probability))
    flags = _flag_count(for_synthesis(document)) + bool(damping.word)
    ands = max(flags - 1, 0) + flags + len(document.require_header().data) - 1
    return ands * (4 if document.program.dynamic else 8) + 2 * damping.t


def _flag_count(document: Document) -> int:
    """How many ancillas a reflection tests: none that returns to 0, and one of each cascade."""
    gates, _ = refold(decompose(document.circuit))
    tracker = Tracker(document.circuit.width, document.zeros)
    for gate in gates:
        tracker.apply(gate)
    success = document.require_header().postselect
    flags = [qubit for qubit in success if tracker.values[qubit]]
    zeros = [qubit for qubit in flags if not success[qubit]]
    return len(flags) - len(implied(guarded(gates, zeros), zeros))
