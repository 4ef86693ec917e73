"""Counting the gates that are in a file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from qaa_cli.circuit import TOFFOLIS, Gate
from qaa_cli.circuit.cost import depth
from qaa_cli.circuit.decompose import decompose
from qaa_cli.costs.report import Resources, with_promise
from qaa_cli.qasm.clifford_t import in_clifford_t, plain_cost
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.portable import flatten
from qaa_cli.qasm.t_gates import t_estimate
from qaa_cli.synthesis.clifford_t import t_gates_of


def count(document: Document, error: float | None = None) -> Resources:
    """`error` is that of synthesis, as `t_estimate` takes it."""
    document = document.off_device()
    width, header = document.circuit.width, document.header
    portable = flatten(document)
    flat = [gate for gate in portable.circuit.gates if gate.qubits]
    names = Counter([gate.name for gate in flat])
    is_synthesised = in_clifford_t(document)
    estimate = t_estimate(document if is_synthesised else portable, error)
    counted = Resources(
        qubits=width,
        extra_qubits=len(header.postselect) if header else None,
        toffoli=toffolis(document),
        cx=names["cx"],
        rotations=0 if is_synthesised else int(plain_cost(portable).rotations),
        gates=len(flat) - names["measure"] - names["reset"],
        depth=depth_with_bits(flat),
        measurements=names["measure"],
        t_estimate=estimate.t,
        t_estimate_epsilon=estimate.epsilon,
        t_depth=t_depth(document.circuit.gates) if is_synthesised else None,
    )
    return with_promise(counted, header) if header else counted


def toffolis(document: Document) -> int:
    named = sum(gate.name in TOFFOLIS for gate in decompose(document.circuit))
    return named + document.program.expanded_toffolis


def t_depth(steps: Sequence[Gate]) -> int:
    """The most T gates on any path through Clifford+T gates, or the steps of a synthesis."""
    return depth_with_bits(steps, map(t_gates_of, steps))


def depth_with_bits(gates: Iterable[Gate], own_depths: Iterable[int] | None = None) -> int:
    """The depth, where a gate under a condition also waits for its measurement."""
    # Each bit counts as one more qubit, with a negative number.
    waiting = (g if g.bit is None else g._replace(qubits=(*g.qubits, -2 - g.bit)) for g in gates)
    return depth(waiting, own_depths)
