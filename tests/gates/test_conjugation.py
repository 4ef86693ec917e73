"""The gates that are found to need no control multiply to the identity."""

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from qaa_cli.circuit import Gate, inverse
from qaa_cli.circuit.conjugation import mark_conjugating
from qaa_cli.circuit.to_qiskit import to_qiskit

WIDTHS = {"h": 1, "t": 1, "ry": 1, "cx": 2, "cz": 2, "rccx": 3}


def random_gates(rng, depth):
    """Random stretches, some of them mirrored around others."""
    names = rng.choice([*WIDTHS, "cx", "cx", "cx"], size=rng.integers(0, 9))
    own = [
        Gate(name, tuple(rng.permutation(3)[: WIDTHS[name]].tolist()), 0.3 * (name == "ry"))
        for name in names.tolist()
    ]
    if not depth:
        return own
    return [*own, *random_gates(rng, depth - 1), *inverse(own), *random_gates(rng, depth - 1)]


def unitary(gates):
    return Operator(to_qiskit(3, gates)).data


@pytest.mark.parametrize("seed", range(60))
def test_the_unitary_stays_and_the_marked_gates_undo_each_other(seed):
    gates = random_gates(np.random.default_rng(seed), 3)
    marked = mark_conjugating(gates)
    assert np.allclose(unitary(marked), unitary(gates))
    assert np.allclose(unitary([gate for gate in marked if gate.conjugating]), np.eye(8))
    assert any(gate.conjugating for gate in marked)
