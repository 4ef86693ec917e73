"""A file's circuit and header as a block, so that it can take part in arithmetic."""

from __future__ import annotations

from qaa_cli.block.base import Block
from qaa_cli.block.encoding import start
from qaa_cli.circuit import RELATIVE_TOFFOLIS, renumbered
from qaa_cli.circuit.conjugation import mark_conjugating
from qaa_cli.errors import QaaError
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.measuring import with_unitary_ands


def to_block(document: Document) -> Block:
    """The block of a file in any dialect. Its final measurements are left out."""
    if document.header is None:
        raise QaaError("the file has no '// qaa:' header, so its target and scale are unknown")
    document.require_runnable()
    document = with_unitary_ands(document.off_device())
    document.require_unitary()
    header, source = document.require_header(), document.circuit
    if header.epsilon_objection:
        raise QaaError(header.epsilon_objection)

    circuit, data = start(len(header.data))
    place = dict(zip(header.data, data, strict=True))
    # A file does not say which ancillas return to 0 by themselves, so all are post-selected.
    for register in source.registers:
        ancillas = [qubit for qubit in register.qubits if qubit in header.postselect]
        name = "ancilla" if len(source.registers) == 1 else register.name
        new = circuit.register(name, len(ancillas), "flag", "as in the file that it came from")
        place.update(zip(ancillas, new, strict=True))
    # Under a control, the promise that `and` makes of its target may no longer hold.
    gates = [
        gate._replace(name="rccx") if gate.name in RELATIVE_TOFFOLIS else gate
        for gate in renumbered(source.gates, place)
    ]
    circuit.extend(mark_conjugating(gates))
    circuit.phase = source.phase
    return Block(
        circuit,
        header.problem,
        header.method,
        header.scale,
        header.epsilon,
        ones=frozenset(place[qubit] for qubit, bit in header.postselect.items() if bit),
        error_used=header.epsilon - header.spare_epsilon,
        leak=header.leak,
        padded=header.padded,
    )
