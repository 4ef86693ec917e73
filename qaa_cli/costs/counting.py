"""Counting the gates that are in a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.circuit.cost import depth
from qaa_cli.circuit.decompose import decompose
from qaa_cli.costs.report import Resources, with_promise
from qaa_cli.qasm.clifford_t import in_clifford_t, plain_cost
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.t_gates import t_estimate


def count(document: Document, error: float | None = None) -> Resources:
    """`error` is that of synthesis, as `t_estimate` takes it."""
    document = document.off_device()
    width, header = document.circuit.width, document.header
    portable = flatten(document)
    flat = [gate for gate in portable.circuit.gates if gate.qubits]
    names = Counter([gate.name for gate in flat])
    estimate = t_estimate(document if in_clifford_t(document) else portable, error)
    counted = Resources(
        qubits=width,
        extra_qubits=len(header.postselect) if header else None,
        toffoli=toffolis(document),
        cx=names["cx"],
        rotations=0 if in_clifford_t(document) else int(plain_cost(portable).rotations),
        gates=len(flat) - names["measure"] - names["reset"],
        depth=depth_with_bits(flat),
        measurements=names["measure"],
        t_estimate=estimate.t,
        t_estimate_epsilon=estimate.epsilon,
    )
    return with_promise(counted, header) if header else counted


def toffolis(document: Document) -> int:
    named = sum(gate.name in TOFFOLIS for gate in decompose(document.circuit))
    return named + document.program.expanded_toffolis


def depth_with_bits(gates: Iterable[Gate]) -> int:
    """The depth, where a gate under a condition also waits for its measurement."""
    # Each bit counts as one more qubit, with a negative number.
    return depth(g if g.bit is None else g._replace(qubits=(*g.qubits, -2 - g.bit)) for g in gates)
