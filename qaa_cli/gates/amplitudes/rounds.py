"""Rounds of amplitude amplification in few T gates: each reflection is a tree of ANDs.

An AND takes 4 T gates, and none to undo by measurement. Only the first link of a cascade is tested
(`chains`), and the trees stand on the block's own work qubits where they can.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.gates.amplitudes.chains import guarded, implied
from qaa_cli.gates.amplitudes.reflection import mark_on

_MOST_T_OF_DAMPING = 10  # Such words lie closer together than any window of success is wide.


class Damping(NamedTuple):
    """One-qubit gates that keep this factor of a qubit's 0 state."""

    word: tuple[str, ...]
    factor: complex

    @property
    def t(self) -> int:
        return self.word.count("t") + self.word.count("tdg")


def damping_between(least: float, most: float) -> Damping:
    """A word of the fewest T gates whose factor has a size in this range, near its middle."""
    for count in range(_MOST_T_OF_DAMPING + 1):
        if fitting := [each for each in _dampings(count) if least <= abs(each.factor) <= most]:
            return min(fitting, key=lambda each: abs(2 * abs(each.factor) - least - most))
    raise ValueError(f"no short word damps by {least} to {most}")


@cache
def _dampings(count: int) -> list[Damping]:
    """Every size that so many T gates can give (Matsumoto and Amano, arXiv:0806.3834)."""
    found = []
    for turns in product(("t", "tdg"), repeat=count):
        word = ("h", *(name for turn in turns for name in (turn, "h")))
        state = np.array([1, 0], complex)
        for name in word:
            state = np.reshape(one_qubit_matrix(Gate(name, (0,))), (2, 2)) @ state
        found += [Damping(word, complex(state[0])), Damping((*word, "x"), complex(state[1]))]
    return found


def add_rounds(
    circuit: Circuit,
    phases: Sequence[tuple[float, float]],
    *,
    data: Qubits = (),
    ones: Collection[int] = (),
    max_qubits: float = math.inf,
) -> None:
    """The circuit so far is U. Add S, U†, Z and U for each pair of phases of S and Z.

    S marks success: the flags in `ones` are 1, and the others 0. Z marks the start: the flags and
    `data` are 0. More scratch is added while that shortens a reflection, up to `max_qubits`.
    """
    flags = circuit.qubits("flag")
    zeros = [qubit for qubit in flags if qubit not in ones]
    circuit.gates = guarded(circuit.gates, zeros)
    forward = [gate for gate in circuit.gates if gate.qubits]
    backward, skipped = inverse(forward), implied(forward, zeros)
    flags = [qubit for qubit in flags if qubit not in skipped]
    start = [*data, *flags]
    after_run = _spare_qubits(circuit, backward, flags, max_qubits)
    after_undoing = _spare_qubits(circuit, forward, start, max_qubits)
    for number, (on_success, on_start) in enumerate(phases, 1):
        circuit.note(f"Round {number}: mark success, undo, mark the start, and redo")
        mark_on(circuit, flags, ones, on_success, after_run)
        circuit.extend(backward)
        mark_on(circuit, start, (), on_start, after_undoing)
        circuit.extend(forward)


def _spare_qubits(
    circuit: Circuit, following: Iterable[Gate], tested: Qubits, max_qubits: float
) -> list[int]:
    """Qubits in 0 for a mark, best first.

    Those of the `following` gates that do not wait for the mark cancel with their inverses before
    it, unless the mark borrows their qubits.
    """
    waiting, cancelling = set(tested), set[int]()
    for gate in following:
        (cancelling if waiting.isdisjoint(gate.qubits) else waiting).update(gate.qubits)
    clean = [*circuit.scratch_qubits, *circuit.qubits("work")]
    free = [qubit for qubit in clean if qubit not in cancelling]
    more = min(len(tested) - 1 - len(free), max_qubits - circuit.width)
    if not clean and len(tested) > 2:
        more = max(more, 1)
    with circuit.scratch(len(circuit.scratch_qubits) + int(max(more, 0))) as lent:
        new = [qubit for qubit in lent if qubit not in clean]
    return [*free, *new, *(qubit for qubit in clean if qubit in cancelling)]
