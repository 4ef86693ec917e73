"""A document in Clifford+T, with a header whose epsilon covers the synthesis."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from qaa_cli.block import DEFAULT_EPSILON, exact_epsilon
from qaa_cli.errors import QaaError
from qaa_cli.gates.basis import CLIFFORD_T
from qaa_cli.problems.base import MAX_EPSILON_SHARE
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.qasm.legend import with_accuracy

if TYPE_CHECKING:
    from qaa_cli.synthesis.clifford_t import Synthesis


def synthesis_error(header: Header | None, epsilon: float | None = None) -> float:
    """The error in amplitude that synthesis may add, if the file may then promise `epsilon`.

    By default it gets the part of the header's epsilon that is spare. If none is, it gets as
    much as the header's epsilon, which then doubles. An exact file gets `exact_epsilon`.
    """
    if header is None:
        return epsilon or DEFAULT_EPSILON
    problem, used = header.problem, header.epsilon - header.spare_epsilon
    if epsilon is not None and epsilon <= used:
        raise QaaError(
            f"the circuit errs by up to {used:.3g} before synthesis, so --epsilon must be larger"
        )
    allowed = epsilon - used if epsilon else header.spare_epsilon or used or exact_epsilon(problem)
    return min(allowed * problem.unit, MAX_EPSILON_SHARE * problem.peak or allowed) * header.scale


def total_epsilon(header: Header, error: float) -> float:
    """The header's epsilon once synthesis has added this error in amplitude."""
    added = error / (header.scale * header.problem.unit)
    total = float(f"{header.epsilon - header.spare_epsilon + added:.12g}")
    return header.epsilon if abs(total - header.epsilon) < 1e-11 * total else total


def synthesise_document(document: Document, error: float) -> Synthesis:
    from qaa_cli.synthesis.clifford_t import synthesise

    header = document.header
    success = header.postselect if header else {}
    return synthesise(document.circuit, error, zeros=document.zeros, success=success)


def to_clifford_t(document: Document, epsilon: float | None = None) -> Document:
    """The document in Clifford+T gates. One with no rotation to approximate stays exact."""
    document = document.off_device()
    program, header = document.program, document.header
    if header and any(
        g.bit is not None and g.name not in CLIFFORD_T for g in program.circuit.gates
    ):
        raise QaaError(
            "the file has a rotation under a condition, whose phase Clifford+T gates cannot keep; "
            "if it is routed, convert its source"
        )
    error = synthesis_error(header, epsilon)
    result = synthesise_document(document, error)
    program = program.with_gates(result.gates(), result.phase)
    if not result.rotations:
        return Document(program, header)
    if header is None:
        remark = f"Rotations are approximated, within {error:.3g} in the operator norm."
        return Document(replace(program, preamble=(*program.preamble, remark)), None)
    total = total_epsilon(header, error)
    synthesised = header.synthesised or total > header.problem.max_epsilon
    header = replace(header, epsilon=total, spare_epsilon=0.0, synthesised=synthesised)
    return Document(replace(program, preamble=with_accuracy(program.preamble, header)), header)
