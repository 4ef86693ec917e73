"""A block as the document that its file will hold."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import zip_longest

from qaa_cli.block.encoding import Encoding
from qaa_cli.circuit import Circuit, Register, renumbered
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.decompose import decompose
from qaa_cli.qasm.document import Document, global_phase, plain_rotations
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.legend import legend
from qaa_cli.qasm.measuring import with_measured_ands
from qaa_cli.qasm.program import Program


def from_block(block: Encoding, command: str | None = None) -> Document:
    """Number the qubits in order of declaration, and write out what no reader takes as it is."""
    source = block.circuit.with_gates(block.circuit.gates)
    phase = math.remainder(source.phase, math.tau)
    if block.file_qubits > source.width:
        source.register("phased", 1, "flag", "carries the global phase")
    order = [qubit for register in source.registers for qubit in register.qubits]
    position = {qubit: i for i, qubit in enumerate(order)}
    registers = [
        Register(r.name, tuple(position[q] for q in r.qubits), r.role, r.about)
        for r in source.registers
    ]
    gates = cancel(plain_rotations(decompose(source)))
    # A stage whose gates have all cancelled needs no title.
    gates = [g for g, then in zip_longest(gates, gates[1:]) if g.qubits or (then and then.qubits)]
    if order != sorted(order):
        gates = renumbered(gates, position)
    n = block.data_qubits
    gates[:0] = global_phase(n if source.width > n else 0, phase)
    postselect = {position[qubit]: int(qubit in block.ones) for qubit in order[n:]}
    header = Header(
        block.problem,
        block.method,
        tuple(range(n)),
        postselect,
        block.scale,
        block.epsilon,
        spare_epsilon=block.spare_epsilon,
        # With no flag, a reader can prove a leak of 0 from the gates.
        leak=block.leak if block.circuit.qubits("flag") else block.leak or None,
        padded=block.padded and block.acts_as == "operator" and not block.problem.rows.full,
    )
    if block.epsilon and not block.problem.max_epsilon and block.problem.peak:
        # An exact problem has an error only if it was read from a file in Clifford+T.
        header = replace(header, synthesised=True)
    preamble = tuple(legend(header, registers, block.details, command))
    return Document(Program(Circuit(registers, gates), preamble=preamble), header)


def as_written(block: Encoding, uncompute: str) -> Document:
    """What the block's text would hold, without the time that writing and reading it takes."""
    document = from_block(block)
    return with_measured_ands(document) if uncompute == "measure" else document
