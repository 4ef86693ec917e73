"""A register that selects one of several terms, and a control qubit for each term in turn.

The `select` register is prepared in Σ √w_k·|k⟩, term k acts under its control, and the register is
unprepared. Its 0 state is left with Σ w_k·(term k)/Σ w_k (Childs and Wiebe, arXiv:1202.5822).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.states import prepare, staircase
from qaa_cli.gates.tables.lookup import highest_difference, iterate

_ABOUT = "chooses between the terms of a sum"


def thermometer(circuit: Circuit, qubits: Qubits, weights: Sequence[float]) -> None:
    """Set the first k qubits, with a probability in proportion to weights[k]. 1 CX a qubit."""
    if len(weights) == 2 and weights[0] == weights[1]:
        circuit.add("h", qubits[0])
        return
    from_here = np.cumsum(weights[::-1])[::-1]
    odds = zip(from_here[1:], weights, strict=False)
    staircase(circuit, qubits, [math.atan2(later**0.5, here**0.5) for later, here in odds])


def unary_select(circuit: Circuit, weights: Sequence[float]) -> Iterator[int]:
    """Prepare K - 1 qubits, yield each term's control, and unprepare. 4 CX a term, no Toffoli."""
    steps = circuit.register("select", len(weights) - 1, "flag", _ABOUT)
    with circuit.compute() as prepared:
        thermometer(circuit, steps, weights)
    circuit.add("x", steps[0], conjugating=True)
    yield steps[0]
    circuit.add("x", steps[0], conjugating=True)
    for step, following in pairwise(steps):
        circuit.add("cx", following, step, conjugating=True)
        yield step
        circuit.add("cx", following, step, conjugating=True)
    yield steps[-1]
    circuit.uncompute(prepared)


def binary_select(circuit: Circuit, weights: Sequence[float]) -> Iterator[int]:
    """The same on ⌈log₂ K⌉ qubits and one fewer of scratch, by unary iteration. 1 AND a term."""
    index = circuit.register("select", (len(weights) - 1).bit_length(), "flag", _ABOUT)
    with circuit.compute() as prepared:
        prepare(circuit, index, np.sqrt(weights))
    for _, (control,) in iterate(circuit, index, range(len(weights)), highest_difference):
        yield control
    circuit.uncompute(prepared)
