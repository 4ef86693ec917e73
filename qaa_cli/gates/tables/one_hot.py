"""A one-hot register that selects a term, and rotations that depend on the term.

The register holds Σ √w_k·|only qubit k is set⟩. Each qubit is its own term's control, so no AND is
needed. Sharing the first halves of the controlled rotations is ours.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.tables.multiplexer import Floats, round_trip, walk
from qaa_cli.gates.tables.select import thermometer


def one_hot(circuit: Circuit, qubits: Qubits, weights: Floats) -> None:
    """Set just qubit k, with a probability in proportion to weights[k]. 2 CX a qubit."""
    thermometer(circuit, qubits[1:], weights.tolist())
    circuit.add("x", qubits[0])
    for qubit, following in pairwise(qubits):
        circuit.add("cx", following, qubit)


def selected_rz(
    circuit: Circuit, selectors: Qubits, controls: Qubits, target: int, tables: Sequence[Floats]
) -> None:
    """Rz on `target` by the angle whose Walsh coefficients are tables[k], when selector k is set.

    A controlled rotation is half of the angle on the target, and minus half on the parity of
    target and control. All the first halves add up to one table, so K tables take K + 1 walks and
    not 2K. With no selectors, the only table is applied.
    """
    total = np.zeros(max(map(len, tables)))
    for table in tables:
        total[: len(table)] += table
    for selector, table in zip(selectors, tables, strict=False):
        if table.any():
            circuit.add("cx", target, selector, conjugating=True)
            walk(circuit, "rz", controls, selector, round_trip(-table / 2))
            circuit.add("cx", target, selector, conjugating=True)
    if total.any():
        walk(circuit, "rz", controls, target, round_trip(total / 2 if selectors else total))
