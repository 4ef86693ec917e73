"""Reading a user's oracle, and finding what it writes for each index."""

from __future__ import annotations

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit
from qaa_cli.errors import QaaError
from qaa_cli.gates.basis import to_basis
from qaa_cli.gates.decompose import decompose
from qaa_cli.gates.to_qiskit import append
from qaa_cli.problems.stateprep import Oracle, StatePrep
from qaa_cli.qasm.reader import loads
from qaa_cli.simulation import aer
from qaa_cli.simulation.logic import FLIPS, SWAPS, pack, run_logic, unpack
from qaa_cli.simulation.statevector import WIDEST_VECTOR

# The oracle is undone afterwards, so the phases that it leaves do not matter.
_PHASES = frozenset({"note", "z", "s", "sdg", "t", "tdg", "rz", "p", "cz", "crz", "cp"})
_CHANGES_INDEX = "the oracle changes its first register; it must map (i, 0) to (i, x_i)"


def read_oracle(
    text: str, n: int | None, *, signed: bool, is_complex: bool
) -> tuple[Oracle, Circuit]:
    try:
        program = loads(text)
    except QaaError as error:
        raise QaaError(f"in the oracle: {error}") from error
    circuit = program.circuit
    if program.dynamic or program.measurements:
        raise QaaError("the oracle measures, resets or branches; it must be gates only")
    if len(circuit.registers) < 2:
        raise QaaError("the oracle needs two registers: first the index i, then the value x")
    index, value = (len(register.qubits) for register in circuit.registers[:2])
    if any(qubit < index for qubit in program.resets):
        raise QaaError("the oracle resets its index, which erases it; remove the reset")
    program.warn_if_ambiguous()
    reading = StatePrep(max(value // (1 + is_complex), 1) if n is None else n, signed, is_complex)
    if reading.bits != value:
        raise QaaError(
            f"the oracle's second register has {value} qubits; these options need {reading.bits}"
        )
    limits.check("the number of the oracle's indices", 2**index, limits.TABLE_ROWS)
    classical = {gate.name for gate in circuit.gates} <= _PHASES | FLIPS | SWAPS | {"y"}
    words = (_by_logic if classical else _by_simulation)(circuit, index, value)
    return Oracle(reading, tuple(words)), circuit


def _by_logic(circuit: Circuit, index: int, value: int) -> list[int]:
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
    if not start.items() <= wires.items():
        raise QaaError(_CHANGES_INDEX)
    bits = np.array([unpack(wires[index + i], count) for i in range(value)])
    return [pack(word) for word in bits.T]


def _by_simulation(circuit: Circuit, index: int, value: int) -> list[int]:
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
    chances = (np.abs(end.reshape(-1, 2**value, 2**index)) ** 2).sum(axis=0) / sizes**2
    if np.abs(chances.sum(axis=0) - 1).max() > 1e-10:
        raise QaaError(_CHANGES_INDEX)
    words = chances.argmax(axis=0)
    chances[words, np.arange(2**index)] = 0
    if chances.sum(axis=0).max() > 1e-16:
        worst = int(chances.sum(axis=0).argmax())
        raise QaaError(f"the oracle leaves a superposition of values for index {worst}")
    return list(words.tolist())
