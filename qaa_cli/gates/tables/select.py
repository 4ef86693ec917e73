"""A register that selects one of several terms, and a control qubit for each term in turn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.states import prepare, staircase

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

    def step(name: str, *qubits: int) -> None:
        circuit.add(name, *qubits, conjugating=True)

    def visit(first: int, level: int, active: int) -> Iterator[int]:
        """The terms from `first` that differ in the low `level` bits, when `active` is set."""
        if not level:
            yield active
            return
        bit, branch, middle = index[level - 1], path[level - 1], first + (1 << level - 1)
        if middle >= len(weights):  # this bit is never set here
            yield from visit(first, level - 1, active)
            return
        step("x", bit)
        step("and", active, bit, branch)
        step("x", bit)
        step("sdg", branch)  # an AND leaves the phase i on its 1, and undoing it takes that away
        yield from visit(first, level - 1, branch)
        step("cx", active, branch)
        yield from visit(middle, level - 1, branch)
        step("s", branch)
        step("unand", active, bit, branch)

    with circuit.compute() as prepared:
        prepare(circuit, index, np.sqrt(weights))
    with circuit.scratch(len(index) - 1) as path:
        for half in (0, 1):
            step("x", index[-1])
            yield from visit(half << len(path), len(path), index[-1])
    circuit.uncompute(prepared)
