"""Circuits as lists of gates, and what is done to any such list.

- `base`: circuits as plain lists of gates.
- `basis`: rewriting in the gates that every vendor reads, with exact phase.
- `cancel`: cancelling neighbours.
- `conditions`: gates that act only if a measurement gave 1.
- `conjugation`: finding, in gates read from a file, those that a control can leave alone.
- `control`: putting gates under more controls, with exact phase and no ancillas.
- `cost`: what gates cost, as one record that adds.
- `decompose`: multi-controlled X in Toffolis, with no new qubits.
- `drawing`: pictures of circuits, through Qiskit's drawers.
- `refold`: finding the Toffolis again in a circuit where they were written out.
- `to_qiskit`: gate lists as Qiskit circuits.
- `tracking`: following what each qubit holds through a circuit, as a Boolean function.
"""

from qaa_cli.circuit.base import (
    INVERSE_NAMES,
    RELATIVE_TOFFOLIS,
    ROTATIONS,
    TOFFOLIS,
    Circuit,
    Gate,
    Qubits,
    Register,
    Role,
    flip_gate,
    input_gates,
    inverse,
    reduced_angle,
    renumbered,
    touched,
)

__all__ = [
    "INVERSE_NAMES",
    "RELATIVE_TOFFOLIS",
    "ROTATIONS",
    "TOFFOLIS",
    "Circuit",
    "Gate",
    "Qubits",
    "Register",
    "Role",
    "flip_gate",
    "input_gates",
    "inverse",
    "reduced_angle",
    "renumbered",
    "touched",
]
