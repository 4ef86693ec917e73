"""Whole states: an operator's block put after the state that it should act on."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.lookup import lookup
from qaa_cli.gates.states import geometric, prepare
from qaa_cli.problems.base import Array, Problem
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.polyeval import OnDomain
from qaa_cli.problems.stateprep import Oracle, StatePrep, Values


def direct(problem: Problem, vector: Array, what: str) -> Block:
    """`vector` on the problem's basis states, by multiplexed rotations. It always succeeds."""
    gates = (4 if np.iscomplexobj(vector) else 2) * len(vector)
    limits.check("the number of gates", gates, limits.GATES, "use fewer values")
    circuit, data = start(problem.bits, "the index, lowest bit first")
    circuit.note(f"Prepare {what}")
    prepare(circuit, data, vector)
    return Block(circuit, problem, "table", 1 / float(np.linalg.norm(vector)))


def on_input(block: Block, index: int) -> Block:
    problem = OnInput(block.problem, index)
    circuit = block.circuit.with_gates(
        input_gates(range(problem.bits), index) + block.circuit.gates
    )
    return replace(block, circuit=circuit, problem=problem, held_norm=None)


def input_gates(data: Qubits, index: int) -> list[Gate]:
    flips = [Gate("x", (qubit,)) for i, qubit in enumerate(data) if index >> i & 1]
    return [Gate("note", (), text=f"Prepare basis state {index}"), *flips]


def on_every_point(block: Block, problem: OnDomain) -> Block:
    hadamards = [Gate("h", (qubit,)) for qubit in range(problem.bits)]
    opening = [Gate("note", (), text="Take every grid point at once"), *hadamards]
    circuit = block.circuit.with_gates(opening + block.circuit.gates)
    return replace(
        block, circuit=circuit, problem=problem, scale=block.scale / math.sqrt(2**problem.bits)
    )


def reading_for(problem: Values) -> StatePrep:
    """How a lookup holds the values. A real one keeps its sign apart, as a phase."""
    if np.iscomplexobj(problem.table):
        return StatePrep(max(problem.n, 2) + 1, signed=True, complex=True)
    return StatePrep(problem.n)


def through_lookup(reader: Block, problem: Values) -> Block:
    """Black-box preparation: look each value up, move it to the amplitude, and unload it."""
    reading = reading_for(problem)
    limits.check(
        "the number of gates",
        len(problem.table) * (12 + reading.bits),
        limits.GATES,
        "use --method table",
    )
    size = reading.n - reading.signed
    unit = problem.peak / (2**size - 1)
    rounded = np.round(problem.table / unit)
    real, imaginary = (part.astype(np.int64).tolist() for part in (rounded.real, rounded.imag))
    if reading.complex:
        words = [
            a % 2**reading.n | b % 2**reading.n << reading.n
            for a, b in zip(real, imaginary, strict=True)
        ]
    else:
        words = [abs(a) | (a < 0) << size for a in real]

    circuit, data = _every_index(problem)
    value = circuit.register("value", reading.bits, "work", "the value at the index")
    sign = circuit.register(
        "negative", int(not reading.complex and min(real) < 0), "work", "its sign"
    )
    circuit.note("Look the value up")
    with circuit.compute() as loading:
        lookup(circuit, data, [*value, *sign], words)
    circuit.each("z", sign)
    ones = reader.place(circuit, value)
    circuit.uncompute(loading, "Unload the value")
    scale = reader.scale / (unit * 2**size * math.sqrt(len(words)))
    held = unit * float(np.linalg.norm(rounded))
    return Block(
        circuit, problem, reader.method, scale, problem.max_epsilon, ones, held_norm=lambda: held
    )


def through_oracle(reader: Block, problem: Oracle, oracle: Circuit) -> Block:
    """The same around the user's circuit, whose registers are the index, the value, and others."""
    circuit, data = _every_index(problem)
    value = circuit.register("value", problem.reading.bits, "work", "the oracle's output")
    rest = circuit.register(
        "oracle", oracle.width - circuit.width, "work", "the oracle's other qubits"
    )
    where = [*data, *value, *rest]
    circuit.note("Call the oracle")
    with circuit.compute() as call:
        circuit.extend(
            Gate(g.name, tuple(where[q] for q in g.qubits), g.angle)
            for g in oracle.gates
            if g.qubits
        )
    ones = reader.place(circuit, value)
    circuit.uncompute(call, "Undo the oracle")
    return Block(
        circuit, problem, reader.method, reader.scale / math.sqrt(len(problem.words)), 0.0, ones
    )


def _every_index(problem: Values | Oracle) -> tuple[Circuit, list[int]]:
    circuit, data = start(problem.bits, "the index, lowest bit first")
    circuit.note("Take every index at once")
    count = len(problem.table)
    if count == 2**problem.bits:
        circuit.each("h", data)
    else:
        geometric(circuit, data, count)
    return circuit, data
