"""Counting circuits."""

from __future__ import annotations

from dataclasses import replace

from qaa_cli.api.sources import Source, document_of
from qaa_cli.circuit import touched
from qaa_cli.costs.claims import CLAIMS, Finding, examine
from qaa_cli.costs.clifford_t import t_count
from qaa_cli.costs.counting import count, depth
from qaa_cli.costs.report import Resources, Routed


def resources(
    source: Source, *, clifford_t: float | None = None, device: str | None = None
) -> Resources:
    """Count the gates in the circuit's text.

    `clifford_t` adds the T count at that total synthesis error. `device` adds the counts after
    routing for one of IBM's offline models.
    """
    document = document_of(source)
    counted = count(document)
    if clifford_t is not None:
        counted = replace(counted, clifford_t=t_count(document, clifford_t))
    if device is not None:
        from qaa_cli.devices.models import backend
        from qaa_cli.devices.routing import route

        model, gates = backend(device), route(document, device).circuit.gates
        used = len(touched(gates))
        pairs = sum(len(gate.qubits) == 2 for gate in gates)
        counted = replace(
            counted, routed=Routed(model.name, model.num_qubits, used, pairs, depth(gates))
        )
    return counted


def claims() -> list[Finding]:
    """Test the paper's growth claims, and ours, on real circuits over a range of n."""
    return [examine(claim) for claim in CLAIMS]
