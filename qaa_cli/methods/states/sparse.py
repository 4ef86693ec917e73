"""A sparse vector by tables, which cost in proportion to its non-zeros and not to its length.

    Σ v_j·|j⟩|0⟩  →  Σ v_j·|j⟩|k_j⟩  →  Σ v_j·|0⟩|k_j⟩

The counter `entry` numbers the non-zero values, and the data gets their indices k_j. The circuit is
exact and always succeeds. It is the usual one: a short dense state, and then a permutation.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.tables.lookup import iterate, write_word
from qaa_cli.methods.choice.request import Reduced, Request
from qaa_cli.problems.sparse import SparseValues


def through_dense(problem: SparseValues, request: Request) -> Reduced | None:
    """A short vector can have its zeros written out, and go to the methods for any values."""
    if problem.length > limits.TABLE_ROWS:
        return None
    return Reduced(problem.dense(), request, lambda b: [replace(b, problem=problem)], 1.0)


def candidates(problem: SparseValues, request: Request) -> Iterator[Block]:
    indices, values, _ = problem.support()
    count, counter_bits = len(values), (len(values) - 1).bit_length()
    request.must_fit(problem.bits + counter_bits)
    ands = max(count - 2, 0)  # in each of the two trees
    request.must_beat(ands * Cost(cx=12, t=8, depth=12), 1 / problem.norm)
    limits.check("the number of gates", count * (problem.bits // 2 + 16), limits.GATES)
    circuit, data = start(problem.bits, "the index, lowest bit first")
    # Run backward on an index that it did not prepare, the circuit leaves the counter set.
    counter = circuit.register("entry", counter_bits, "flag", "which non-zero value")
    circuit.note("Prepare the non-zero values")
    if counter:
        prepare(circuit, counter, values)
    else:
        circuit.phase += float(np.angle(values[0]))
    index_of = dict(enumerate(map(int, indices)))
    circuit.note("Write the index of each value")
    _write(circuit, counter, data, index_of)
    circuit.note("Clear the counter, which the index determines")
    _write(circuit, data, counter, {index: entry for entry, index in index_of.items()})
    yield Block(
        circuit,
        problem,
        "table",
        1 / problem.norm,
        request.epsilon,
        held_norm=lambda: problem.norm,
        error_used=0.0,
    )


def _write(circuit: Circuit, source: Qubits, target: Qubits, words: Mapping[int, int]) -> None:
    """target ^= words[source], where `source` holds one of the keys."""

    def evenest_bit(keys: Sequence[int]) -> int:
        """Splitting the keys evenly keeps the tree shallow, and so its scratch qubits few."""
        bits = np.array(keys, np.uint64)[:, None] >> np.arange(len(source), dtype=np.uint64) & 1
        return int(np.argmin(abs(bits.mean(axis=0) - 0.5)))

    for key, control in iterate(circuit, source, list(words), evenest_bit, in_any_order=True):
        write_word(circuit, target, words[key], control)
