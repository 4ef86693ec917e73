"""The T count, with every rotation really synthesised."""

from __future__ import annotations

from qaa_cli.costs.report import TCount
from qaa_cli.errors import QaaError
from qaa_cli.qasm.clifford_t import synthesis_error, synthesise_document, total_epsilon
from qaa_cli.qasm.document import Document


def t_count(document: Document, error: float | None = None) -> TCount:
    """Count the `clifford-t` dialect's circuit. `error` is in the operator norm."""
    if error is not None and not 0 < error < 1:
        raise QaaError(f"the synthesis epsilon must be between 0 and 1, not {error}")
    document = document.off_device()
    header = document.header
    error = error or synthesis_error(header)
    result = synthesise_document(document, error)
    if result.rotations:
        total = total_epsilon(header, error) if header else error
    else:
        total = header.epsilon if header else 0.0
    return TCount(
        t_count=result.t_exact + result.t_rotations,
        t_exact=result.t_exact,
        t_synthesised=result.t_rotations,
        rotations_synthesised=result.rotations,
        synthesis_epsilon=error,
        epsilon_per_rotation=error / max(result.rotations, 1),
        total_epsilon=total,
    )
