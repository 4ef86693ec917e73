"""The circuit that the T count is of, with its ANDs and its scratch qubits named.

A file's flags start in 0. Those of a block encoding inside another algorithm need not, so here an
AND is named only if that is proved for every state of the data and the flags.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from qaa_cli.circuit import RELATIVE_TOFFOLIS, ROTATIONS, Gate, inverse
from qaa_cli.circuit.basis import DEFINITIONS
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.qasm.clifford_t import (
    for_synthesis,
    plain_cost,
    success_of,
    synthesis_error,
    synthesise_document,
    total_epsilon,
)
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.measuring import unitary_form
from qaa_cli.synthesis.clifford_t import Synthesis, keeping_rotations


@dataclass(frozen=True)
class AndForm:
    """e^(i·phase) × gates. Here `and` and `unand` are exact, with no relative phase.

    Qubits that are in neither `data` nor `flags` are scratch: they start and end in 0.
    """

    gates: tuple[Gate, ...]
    phase: float
    data: tuple[int, ...]
    flags: tuple[int, ...]
    rotation_error: float  # for each rotation that is left, in the operator norm

    def inverse(self) -> AndForm:
        return replace(self, gates=tuple(inverse(self.gates)), phase=-self.phase)


def and_form(document: Document, *, synthesise: bool) -> tuple[AndForm, float]:
    """The form of a document whose ANDs are measured, and the epsilon of its Clifford+T file."""
    document = for_synthesis(document)
    header, success = document.require_header(), success_of(document)
    error = synthesis_error(header, plain_cost(document).rotations)
    if synthesise:
        result = synthesise_document(document, error)
    else:
        result = keeping_rotations(document.circuit, zeros=document.zeros, success=success)
    program = document.program.with_gates(result.steps, result.phase)
    circuit = unitary_form(replace(document, program=program))[0].circuit
    steps, phase = refold([gate for gate in circuit.gates if gate.name != "note"])
    steps += [Gate("x", (qubit,)) for qubit, bit in success.items() if bit]

    # A qubit is scratch if it returns to 0 whenever all the scratch starts in 0.
    scratch = set(success)
    while True:
        named, zeros = _name_ands(steps, circuit.width, scratch)
        if scratch <= zeros:
            break
        scratch &= zeros

    rotations = sum(step.name in ROTATIONS for step in named)
    form = AndForm(
        gates=tuple(Synthesis(named).gates()),
        phase=math.remainder(circuit.phase + phase, math.tau),
        data=header.data,
        flags=tuple(sorted(set(success) - scratch)),
        rotation_error=error / max(rotations, 1),
    )
    return form, total_epsilon(header, error) if rotations or result.rotations else header.epsilon


def _name_ands(steps: list[Gate], width: int, scratch: set[int]) -> tuple[list[Gate], set[int]]:
    """The steps with each Toffoli named or written out, and the qubits that end in 0."""
    tracker = Tracker(width, scratch)
    out: list[Gate] = []
    for step in steps:
        target = step.qubits[-1]
        was_zero = tracker.values[target] == 0
        # A word with an angle stands for a phase gate, and its error is counted already.
        tracker.apply(step._replace(name="p") if step.name == "word" and step.angle else step)
        # A relative-phase Toffoli multiplies by i where it sets its target, and by -i to clear it.
        if step.name in RELATIVE_TOFFOLIS and was_zero:
            out += [Gate("and", step.qubits), Gate("s", (target,))]
        elif step.name in RELATIVE_TOFFOLIS and tracker.values[target] == 0:
            out += [Gate("sdg", (target,)), Gate("unand", step.qubits)]
        elif step.name in RELATIVE_TOFFOLIS or step.name == "ccx":
            out += DEFINITIONS[step.name](step.qubits, 0.0)[0]
        else:
            out.append(step)
    return cancel(out), {qubit for qubit, value in enumerate(tracker.values) if value == 0}
