"""Black-box state preparation: write each value to a register, and move it to the amplitude.

    Σ|k⟩|0⟩  →  Σ|k⟩|v_k⟩  →  Σ v_k·|k⟩|v_k⟩  →  Σ v_k·|k⟩|0⟩

The data is the index k. A lookup or the user's oracle fills the `value` register, and the middle
step is any block for x/2^n, here called the reader (Grover, Phys. Rev. Lett. 85, 1334).
"""

from __future__ import annotations

import math

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import geometric
from qaa_cli.gates.tables.lookup import lookup
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.stateprep import Oracle, StatePrep, Values


def through_lookup(problem: Values, request: Request) -> Reduced:
    # Looking a value up and unloading it takes at least an AND each way, and two CX.
    sizes = np.abs(problem.table)
    loaded = int(np.count_nonzero(sizes > problem.max_epsilon))
    # Padding with zeros costs scale, but spares the rotations of an uneven superposition.
    counts = {len(sizes), 2**problem.bits if request.objective.counts_synthesis else len(sizes)}
    return Reduced(
        _reading_for(problem),
        request,
        lambda reader: [_around_lookup(reader, problem, count) for count in counts],
        scale_ratio=1 / (problem.peak * math.sqrt(len(sizes))),
        overhead=max(loaded - 2, 0) * Cost(cx=8, t=4, depth=8),
    )


def through_oracle(problem: Oracle, request: Request) -> Reduced:
    oracle = request.settings["oracle"]
    return Reduced(
        problem.reading,
        request,
        lambda reader: [_around_oracle(reader, problem, oracle)],
        scale_ratio=1 / math.sqrt(len(problem.words)),
    )


def _reading_for(problem: Values) -> StatePrep:
    """How a lookup holds the values. A real one keeps its sign apart, as a phase."""
    if np.iscomplexobj(problem.table):
        return StatePrep(max(problem.n, 2) + 1, signed=True, complex=True)
    return StatePrep(problem.n)


def _around_lookup(reader: Block, problem: Values, count: int) -> Block:
    """On each of `count` indices, look the value up, move it to the amplitude, and unload it."""
    limits.check("the bits of each value", problem.n, limits.VALUE_BITS, "raise --epsilon")
    reading = _reading_for(problem)
    gates = len(problem.table) * (12 + reading.bits)  # the tree and half of the bits, each way
    limits.check("the number of gates", gates, limits.GATES, "use --method table")
    size = reading.n - 1 if reading.signed else reading.n
    unit = problem.peak / (2**size - 1)
    rounded = np.round(problem.table / unit)
    real, imaginary = (part.astype(np.int64).tolist() for part in (rounded.real, rounded.imag))
    if reading.complex:
        base = 2**reading.n  # Each part is in two's complement, with the real part lowest.
        words = [a % base + (b % base) * base for a, b in zip(real, imaginary, strict=True)]
    else:
        words = [a if a >= 0 else 2**size - a for a in real]  # the size, and a sign bit above it
    has_sign = not reading.complex and min(real) < 0

    circuit, data = _every_index(problem.bits, count)
    value = circuit.register("value", reading.bits, "work", "the value at the index")
    sign = circuit.register("negative", int(has_sign), "work", "its sign")
    circuit.note("Look the value up")
    with circuit.compute() as loading:
        lookup(circuit, data, [*value, *sign], words)
    circuit.each("z", sign)
    ones = reader.place(circuit, value)
    circuit.uncompute(loading, "Unload the value")
    scale = reader.scale / (unit * 2**size * math.sqrt(count))
    held = unit * float(np.linalg.norm(rounded))
    return Block(
        circuit,
        problem,
        reader.method,
        scale,
        problem.max_epsilon,
        ones,
        held_norm=lambda: held,
        error_used=float(np.abs(unit * rounded - problem.table).max()),
    )


def _around_oracle(reader: Block, problem: Oracle, oracle: Circuit) -> Block:
    """The same around the user's circuit, whose registers are the index, the value, and others."""
    circuit, _ = _every_index(problem.bits, len(problem.words))
    value = circuit.register("value", problem.reading.bits, "work", "the oracle's output")
    circuit.register("oracle", oracle.width - circuit.width, "work", "the oracle's other qubits")
    circuit.note("Call the oracle")
    with circuit.compute() as call:
        circuit.extend(gate for gate in oracle.gates if gate.qubits)
    ones = reader.place(circuit, value)
    circuit.uncompute(call, "Undo the oracle")
    scale = reader.scale / math.sqrt(len(problem.words))
    return Block(circuit, problem, reader.method, scale, ones=ones)


def _every_index(bits: int, count: int) -> tuple[Circuit, list[int]]:
    circuit, data = start(bits, "the index, lowest bit first")
    circuit.note("Take every index at once")
    if count == 2**bits:
        circuit.each("h", data)
    else:
        geometric(circuit, data, count)
    return circuit, data
