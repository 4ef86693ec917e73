"""A sparse vector by tables, which cost in proportion to its non-zeros and not to its length."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.base import Array
from qaa_cli.problems.sparse import SparseValues


def through_dense(problem: SparseValues, request: Request) -> Reduced | None:
    """A short vector can have its zeros written out, and go to the methods for any values."""
    if problem.length > limits.TABLE_ROWS:
        return None
    return Reduced(problem.dense(), request, lambda b: [replace(b, problem=problem)], 1.0)


def candidates(problem: SparseValues, request: Request) -> Iterator[Block]:
    """Prepare the values on a counter, write each one's index, and clear the counter from that.

    The circuit is exact and always succeeds.
    """
    indices, values, _ = problem.support()
    count, counter_bits = len(values), (len(values) - 1).bit_length()
    request.must_fit(problem.bits + counter_bits)
    request.must_beat(max(count - 2, 0) * Cost(cx=12, t=8, depth=12), 1 / problem.norm)
    limits.check("the number of gates", count * (problem.bits // 2 + 16), limits.GATES)
    circuit, data = start(problem.bits, "the index, lowest bit first")
    counter = circuit.register("entry", counter_bits, "work", "which non-zero value")
    circuit.note("Prepare the non-zero values")
    if counter:
        prepare(circuit, counter, values)
    else:
        circuit.phase += float(np.angle(values[0]))
    pairs = np.array([np.arange(count), indices], dtype=np.uint64)
    circuit.note("Write the index of each value")
    _write(circuit, counter, data, pairs)
    circuit.note("Clear the counter, which the index determines")
    _write(circuit, data, counter, pairs[::-1])
    yield Block(
        circuit,
        problem,
        "table",
        1 / problem.norm,
        request.epsilon,
        held_norm=lambda: problem.norm,
        error_used=0.0,
    )


def _write(
    circuit: Circuit, source: Qubits, target: Qubits, pairs: Array, control: Sequence[int] = ()
) -> None:
    """XOR a word into `target`, chosen by a decision tree on the key in `source`.

    Each column of `pairs` is a key and its word. Where `control` is set, `source` must hold one
    of these keys.
    """
    keys, words = pairs
    if len(keys) == 1:
        ones = [qubit for i, qubit in enumerate(target) if int(words[0]) >> i & 1]
        circuit.each("cx" if control else "x", ones, *control)
        return
    bits = keys[:, None] >> np.arange(len(source), dtype=np.uint64) & 1
    # The bit that splits the keys most evenly keeps the tree shallow.
    split = int(np.argmin(abs(bits.mean(axis=0) - 0.5)))
    with circuit.scratch(len(control)) as scratch:
        (branch,) = scratch or [source[split]]
        if control:
            circuit.add("and", *control, source[split], branch)
        for value in (1, 0):
            _write(circuit, source, target, pairs[:, bits[:, split] == value], [branch])
            circuit.flip(control, branch)
        if control:
            circuit.add("unand", *control, source[split], branch)
