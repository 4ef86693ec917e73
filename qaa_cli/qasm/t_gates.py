"""The one T estimate and the one T count. Every T figure that qaa reports comes from these."""

from __future__ import annotations

from typing import NamedTuple

from qaa_cli.errors import QaaError
from qaa_cli.qasm.clifford_t import (
    for_synthesis,
    plain_cost,
    success_of,
    synthesis_error,
    synthesise_document,
    total_epsilon,
)
from qaa_cli.qasm.document import Document
from qaa_cli.synthesis.clifford_t import Synthesis, plan_cost

# Past either size, finding what synthesis would save takes longer than building the circuit did.
_MOST_PLANNED_GATES = 45_000
_MOST_PLANNED_ROTATIONS = 2_500


class TCount(NamedTuple):
    t_count: int
    t_exact: int  # from Toffolis and other rotations by an odd multiple of π/4
    t_synthesised: int
    rotations_synthesised: int
    synthesis_epsilon: float  # the whole circuit's error, in the operator norm
    epsilon_per_rotation: float  # on average
    total_epsilon: float  # the file's own error and that of synthesis, in the header's units


class TEstimate(NamedTuple):
    t: int
    epsilon: float  # of the Clifford+T file that would have about so many T gates


def t_estimate(document: Document, error: float | None = None) -> TEstimate:
    """About what `t_count` gives for the same arguments, with no rotation synthesised."""
    document = for_synthesis(document)
    cost = plain_cost(document)
    error = _error(document, cost.rotations, error)
    is_short = len(document.circuit.gates) <= _MOST_PLANNED_GATES
    if is_short and cost.rotations <= _MOST_PLANNED_ROTATIONS:
        cost = plan_cost(
            document.circuit, error, zeros=document.zeros, success=success_of(document)
        )
    return TEstimate(round(cost.t_estimate(error)), _epsilon(document, cost.rotations, error))


def t_count(document: Document, error: float | None = None) -> TCount:
    """Count the `clifford-t` dialect's circuit.

    `error` is that of synthesis, in the operator norm. By default it is what the file leaves.
    """
    return synthesis_and_count(document, error)[1]


def synthesis_and_count(document: Document, error: float | None) -> tuple[Synthesis, TCount]:
    document = for_synthesis(document)
    error = _error(document, plain_cost(document).rotations, error)
    result = synthesise_document(document, error)
    return result, TCount(
        t_count=result.t_exact + result.t_rotations,
        t_exact=result.t_exact,
        t_synthesised=result.t_rotations,
        rotations_synthesised=result.rotations,
        synthesis_epsilon=error,
        epsilon_per_rotation=error / max(result.rotations, 1),
        total_epsilon=_epsilon(document, result.rotations, error),
    )


def _error(document: Document, rotations: float, given: float | None) -> float:
    if given is None:
        return synthesis_error(document.header, rotations)
    if not 0 < given < 1:
        raise QaaError(f"the synthesis epsilon must be between 0 and 1, not {given}")
    return given


def _epsilon(document: Document, rotations: float, error: float) -> float:
    if rotations:
        return total_epsilon(document.header, error)
    return document.header.epsilon if document.header else 0.0
