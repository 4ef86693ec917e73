"""Giving each shift its weight, and adding the shifts up.

This is the linear combination of unitaries of Childs and Wiebe (arXiv:1202.5822). A register of
flags starts in Σ a_k|k⟩, chooses the shift S_k, and is projected on Σ b_k|k⟩. With
b_k = √(|w_k|/‖w‖₁) and a_k = b_k·w_k/|w_k|, the data is multiplied by Σ w_k·S_k/‖w‖₁.

What k means is up to the caller. For a band it is a distance and a direction for `line.shift`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.problems.base import Array

# It takes qubits in 0 to the vector, normalised. It may add work qubits, but no flags.
Load = Callable[[Circuit, Qubits, Array], None]


@contextmanager
def weighted(
    circuit: Circuit, register: Qubits, weights: Array, load: Load = prepare
) -> Iterator[None]:
    """Sum the body over the register's values k, times weights[k]/‖weights‖₁.

    The weights may be signed or complex. The body must leave the register's value as it is.
    """
    roots = np.sqrt(np.abs(weights))
    circuit.note("Give each shift its weight")
    if np.array_equal(weights, np.abs(weights)):
        # The two states are the same, so a controlled block need not control them.
        with circuit.compute() as loading:
            load(circuit, register, roots)
        yield
        circuit.uncompute(loading, "Add the shifts up")
    else:
        load(circuit, register, np.sign(weights) * roots)
        yield
        add_up(circuit, register, roots, load)


def add_up(circuit: Circuit, register: Qubits, amplitudes: Array, load: Load = prepare) -> None:
    """Take the state of these amplitudes to 0, so that post-selection projects on it."""
    circuit.note("Add the shifts up")
    with circuit.inverted():
        load(circuit, register, amplitudes)
