"""Counting circuits."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from qaa_cli.api import arguments
from qaa_cli.api.sources import Source, document_of
from qaa_cli.block import Block
from qaa_cli.circuit import touched
from qaa_cli.costs.counting import count, depth_with_bits, t_depth
from qaa_cli.costs.physical import DEFAULT_MODEL, import_estimator, physical_cost, require_model
from qaa_cli.costs.reflections import t_of_reflections
from qaa_cli.costs.report import Resources, Routed
from qaa_cli.errors import QaaError
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.t_gates import synthesis_and_count

if TYPE_CHECKING:
    from qaa_cli.costs.claims import Finding


def resources(
    source: Source,
    *,
    clifford_t: bool | float | None = None,
    device: str | None = None,
    physical: bool = False,
    qubit_model: str | None = None,
) -> Resources:
    """Count the qubits and gates in a circuit's text.

    Args:
        source: A block, OpenQASM text, or a file's path.
        clifford_t: Synthesise the rotations, and add the T count. With True, the circuit keeps
            its epsilon if it leaves room for that. A number gives the synthesis error itself, in
            the operator norm.
        device: Add the counts after routing for this one of IBM's offline models, and the
            fidelity to expect there.
        physical: Add the physical qubits and the running time under error correction, from
            Microsoft's estimator (extra `physical`). This implies `clifford_t`.
        qubit_model: The qubits that it assumes. The default is "qubit_gate_ns_e3".

    Returns:
        The counts.

    Example:
        >>> import qaa_cli as qaa
        >>> counted = qaa.resources(qaa.stateprep(8, method="gradient"))
        >>> counted.qubits, counted.toffoli, counted.cx
        (10, 8, 47)
    """
    is_switch = clifford_t is None or isinstance(clifford_t, bool | np.bool_)
    error = None if is_switch else arguments.real(clifford_t, "--clifford-t")
    model = DEFAULT_MODEL if qubit_model is None else require_model(qubit_model)
    if physical:
        import_estimator()  # A missing extra is reported before any long synthesis.
    elif qubit_model:
        raise QaaError("--qubit-model goes with --physical")
    if isinstance(source, Block) and source.device:
        source, device = replace(source, device=None), device or source.device
    document = document_of(source)
    counted = count(document, error)
    if clifford_t or physical:
        synthesis, found = synthesis_and_count(document, error)
        counted = replace(counted, clifford_t=found, t_depth=t_depth(synthesis.steps))
        if physical:
            measurements = counted.measurements + counted.qubits  # A run ends by reading them all.
            corrected = physical_cost(counted.qubits, found.t_count, measurements, model)
            counted = replace(counted, physical=corrected)
        if counted.success_probability and counted.amplification_rounds:
            added = t_of_reflections(document, counted.success_probability)
            counted = replace(counted, t_reflections=added)
    return counted if device is None else with_routing(counted, document, device)


def with_routing(counted: Resources, document: Document, device: str) -> Resources:
    routed, fidelity = routed_counts(document, device)
    return replace(counted, routed=routed, expected_fidelity=fidelity)


def routed_counts(document: Document, device: str, is_quick: bool = False) -> tuple[Routed, float]:
    """The counts after routing, and the fidelity to expect."""
    from qaa_cli.devices.fidelity import expected_fidelity
    from qaa_cli.devices.models import backend
    from qaa_cli.devices.routing import route

    model, routed = backend(device), route(document, device, is_quick=is_quick)
    gates = routed.circuit.gates
    pairs = sum(len(gate.qubits) == 2 for gate in gates)
    qubits, depth = len(touched(gates)), depth_with_bits(gates)
    counts = Routed(model.name, model.num_qubits, qubits, pairs, depth)
    return counts, expected_fidelity(routed, device)


def claims() -> list[Finding]:
    """Test the paper's claims about how costs grow, and ours, on real circuits over a range of n.

    Returns:
        One finding for each claim, with the points measured.

    Example:
        >>> import qaa_cli as qaa
        >>> all(finding.holds for finding in qaa.claims())  # doctest: +SKIP
        True
    """
    from qaa_cli.costs.claims import CLAIMS, examine

    return [examine(claim) for claim in CLAIMS]
