"""Find what an oracle writes for each index."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import append
from qaa_cli.oracles.registers import Roles
from qaa_cli.simulation import aer
from qaa_cli.simulation.logic import FLIPS, SWAPS, pack, run_logic, unpack
from qaa_cli.simulation.statevector import WIDEST_VECTOR

# The oracle is undone afterwards, so the phases that it leaves do not matter.
_PHASES = frozenset({"note", "z", "s", "sdg", "t", "tdg", "rz", "p", "cz", "crz", "cp"})
_CHANGES_INDEX = "the oracle changes its index, but it must map (i, 0) to (i, x_i)"


class Outputs(NamedTuple):
    """What an oracle leaves behind."""

    words: list[int]  # the value for each index
    garbage: list[int]  # the ignored qubits that do not always return to 0, as the file has them


def outputs(circuit: Circuit, roles: Roles) -> Outputs:
    """Run an oracle on every index. `circuit` has the index first, and then the value."""
    is_classical = {gate.name for gate in circuit.gates} <= _PHASES | FLIPS | SWAPS | {"y"}
    return _by_logic(circuit, roles) if is_classical else _by_simulation(circuit, roles)


def _by_logic(circuit: Circuit, roles: Roles) -> Outputs:
    index, value = len(roles.index), len(roles.value)
    count = 2**index
    limits.check(
        "the oracle's qubits times its indices", circuit.width * count, limits.SIMULATION_BYTES // 8
    )

    start = {i: pack(np.arange(count) >> i & 1) for i in range(index)}
    wires = dict.fromkeys(range(circuit.width), 0) | start
    gates = [
        g._replace(name="x") if g.name == "y" else g for g in circuit.gates if g.name not in _PHASES
    ]
    run_logic(gates, wires, count)
    if any(wires[qubit] != start[qubit] for qubit in start):
        raise roles.refusal(_CHANGES_INDEX)
    bits = np.array([unpack(wires[index + i], count) for i in range(value)])
    garbage = [qubit for at, qubit in enumerate(roles.others, index + value) if wires[at]]
    return Outputs([pack(word) for word in bits.T], garbage)


def _by_simulation(circuit: Circuit, roles: Roles) -> Outputs:
    index, value = len(roles.index), len(roles.value)
    limits.check(
        "the width of an oracle with gates other than X, Toffoli, swap and phases",
        circuit.width,
        WIDEST_VECTOR,
    )
    # Unequal amplitudes tell the indices apart, should the oracle mix them.
    sizes = np.random.default_rng(0).uniform(1, 2, 2**index)
    sizes /= np.linalg.norm(sizes)
    run = aer.new_circuit(circuit.width)
    run.set_statevector(np.pad(sizes, (0, 2**circuit.width - len(sizes))).astype(complex))
    append(run, to_basis(decompose(circuit))[0])
    run.save_statevector()
    end = np.asarray(aer.run(run, "statevector")["statevector"])
    weights = np.abs(end.reshape(-1, 2**value, 2**index)) ** 2
    chances = weights.sum(axis=0) / sizes**2
    if np.abs(chances.sum(axis=0) - 1).max() > 1e-10:
        raise roles.refusal(_CHANGES_INDEX)
    words = chances.argmax(axis=0)
    chances[words, np.arange(2**index)] = 0
    if chances.sum(axis=0).max() > 1e-16:
        worst = int(chances.sum(axis=0).argmax())
        raise roles.refusal(f"the oracle leaves a superposition of values for index {worst}")
    ever_set = int(np.bitwise_or.reduce(np.flatnonzero(weights.sum(axis=(1, 2)) > 1e-16)))
    garbage = [qubit for at, qubit in enumerate(roles.others) if ever_set >> at & 1]
    return Outputs(words.tolist(), garbage)
