"""A document in Clifford+T, with a header whose epsilon covers the synthesis."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import TYPE_CHECKING

from qaa_cli.circuit.basis import CLIFFORD_T
from qaa_cli.circuit.cost import Cost, eighth_turns
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import DEFAULT_EPSILON, MAX_EPSILON_SHARE, exact_epsilon
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.legend import with_accuracy
from qaa_cli.qasm.portable import flatten

if TYPE_CHECKING:
    from qaa_cli.synthesis.clifford_t import Synthesis


# The error in amplitude that a rotation needs. An angle in a file is good to about a third of it.
_ROOM_FOR_A_ROTATION = 3e-14


def in_clifford_t(document: Document) -> bool:
    """Whether synthesis leaves it alone. A block's gates may be Clifford+T and still fold."""
    circuit = document.circuit
    is_flat = [register.name for register in circuit.registers] == ["q"]
    if document.header and not is_flat:
        return False
    return all(gate.name in CLIFFORD_T for gate in circuit.gates)


def for_synthesis(document: Document) -> Document:
    """The form that synthesis starts from. It is flat, so that every dialect ends the same."""
    return document.off_device() if in_clifford_t(document) else flatten(document)


def plain_cost(document: Document) -> Cost:
    """The T gates and the rotations that stand in a document from `for_synthesis`."""
    fresh = set(document.zeros)  # An Rz on a qubit that is still 0 is only a global phase.
    angles: Counter[float] = Counter()
    t = 0
    for gate in document.circuit.gates:
        if fresh and gate.name != "rz":
            fresh.difference_update(gate.qubits)
        if gate.name in ("t", "tdg"):
            t += 1
        elif gate.angle and gate.qubits[0] not in fresh:
            angles[gate.angle] += 1
    turns = [(eighth_turns(angle), times) for angle, times in angles.items()]
    return Cost(
        t=t + sum(times for k, times in turns if k is not None and k % 2),
        rotations=sum(times for k, times in turns if k is None),
    )


def synthesis_error(header: Header | None, rotations: float, epsilon: float | None = None) -> float:
    """The error in amplitude that synthesis may add, if the file may then promise `epsilon`.

    By default the file keeps its epsilon, and synthesis gets the part of it that is spare. If that
    is no room for so many rotations, the epsilon doubles. An exact file gets `exact_epsilon`.
    """
    if header is None:
        return epsilon or DEFAULT_EPSILON
    problem, used = header.problem, header.epsilon - header.spare_epsilon
    if epsilon is None:
        room = (header.epsilon - used) * problem.unit * header.scale
        if room > _ROOM_FOR_A_ROTATION * rotations:
            epsilon = header.epsilon
        else:
            epsilon = 2 * header.epsilon or exact_epsilon(problem)
    if epsilon <= used:
        raise QaaError(
            f"the circuit errs by up to {used:.3g} before synthesis, so --epsilon must be larger"
        )
    allowed = epsilon - used
    return min(allowed * problem.unit, MAX_EPSILON_SHARE * problem.peak or allowed) * header.scale


def total_epsilon(header: Header | None, error: float) -> float:
    """The file's epsilon once synthesis has added this error in amplitude."""
    if header is None:
        return error
    added = error / (header.scale * header.problem.unit)
    total = float(f"{header.epsilon - header.spare_epsilon + added:.12g}")
    return header.epsilon if abs(total - header.epsilon) < 1e-11 * total else total


def synthesise_document(document: Document, error: float) -> Synthesis:
    from qaa_cli.synthesis.clifford_t import synthesise

    return synthesise(document.circuit, error, zeros=document.zeros, success=success_of(document))


def success_of(document: Document) -> dict[int, int]:
    return dict(document.header.postselect) if document.header else {}


def to_clifford_t(document: Document, epsilon: float | None = None) -> Document:
    """The document in Clifford+T gates. One with no rotation to approximate stays exact."""
    if document.header and any(
        g.bit is not None and g.name not in CLIFFORD_T for g in document.circuit.gates
    ):
        raise QaaError(
            "the file has a rotation under a condition, whose phase Clifford+T gates cannot keep; "
            "if it is routed, convert its source"
        )
    document = for_synthesis(document)
    program, header = document.program, document.header
    error = synthesis_error(header, plain_cost(document).rotations, epsilon or None)
    result = synthesise_document(document, error)
    program = program.with_gates(result.gates(), result.phase)
    if not result.rotations:
        return Document(program, header)
    if header is None:
        remark = f"Rotations are approximated, within {error:.3g} in the operator norm."
        return Document(replace(program, preamble=(*program.preamble, remark)), None)
    total = total_epsilon(header, error)
    synthesised = header.synthesised or total > header.problem.max_epsilon
    # Synthesis bounds its error only where the circuit succeeds, so the leak is no longer known.
    header = replace(header, epsilon=total, spare_epsilon=0.0, synthesised=synthesised, leak=None)
    return Document(replace(program, preamble=with_accuracy(program.preamble, header)), header)
