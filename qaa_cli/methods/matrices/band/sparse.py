"""Any sparse matrix, by two lookups with one step for each entry that is not 0. Ours.

Let the entry a be the s-th largest of column j, and the t-th largest of row i. With u_s and v_t the
largest entries of those ranks,

    |j⟩ → Σ √u_s·|j, s⟩ → Σ √u_s·a/√(u_s·v_t)·|i, t⟩ → Σ a·|i⟩, at the scale 1/√(Σu·Σv).

The flags `rank` hold s and then t. One lookup writes (i, t) into the flags `partner` and turns the
flag `entry`. After a swap the other lookup erases (j, s), and fails if that named no entry.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.tables.lookup import highest_difference, iterate, write_word
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.band.terms import entries_of
from qaa_cli.methods.matrices.shifts.weighted import add_up
from qaa_cli.methods.matrices.spectral import start_rows
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import OfMatrix
from qaa_cli.problems.matrices.general.band import BandMatrix
from qaa_cli.problems.matrices.general.band_grid import BandGrid

_STEP = Cost(cx=10, t=12, depth=10)  # the least for an entry: an AND each way, in each lookup
_GATES_A_STEP = 16  # about; and one more for each bit of an address


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    request.must_fit(2 * problem.bits + 1)
    if isinstance(problem.matrix, BandMatrix | BandGrid):  # These are seldom worth writing out.
        request.must_beat(min(problem.rows.count, limits.GATES) // 2 * _STEP, 1 / problem.gain)
    entries = entries_of(problem)
    request.must_beat(entries.nnz * _STEP, 1 / problem.gain)
    most = limits.GATES // (_GATES_A_STEP + problem.bits)
    limits.check("the number of entries that are not 0", entries.nnz, most)
    states, sizes = problem.rows.indices(), np.abs(entries.data)
    (s, u), (t, v) = _ranks(entries.col, sizes), _ranks(entries.row, sizes)

    circuit, data = start_rows(problem, request)
    rank_bits = (max(len(u), len(v)) - 1).bit_length()
    rank = circuit.register("rank", rank_bits, "flag", "which entry of the column, or of the row")
    address = [*rank, *data]
    partner = circuit.register("partner", len(address), "flag", "the entry's other address")
    (flag,) = circuit.register("entry", 1, "flag", "its 0 state carries the entry")
    sources = (states[entries.col] << rank_bits | s).tolist()
    images = (states[entries.row] << rank_bits | t).tolist()
    values = dict(zip(sources, (entries.data / np.sqrt(u[s] * v[t])).tolist(), strict=True))

    circuit.note("Choose an entry of the column")
    prepare(circuit, rank, np.sqrt(u))
    circuit.note("Look up its row and its value")
    turned = 0.0
    for key, control in _write(circuit, address, partner, sources, images):
        turned = _turn(circuit, control, flag, values[key], turned)
    circuit.add("ry", flag, angle=-turned, conjugating=True)
    for pair in zip(address, partner, strict=True):
        circuit.add("swap", *pair)
    circuit.note("Forget its column")
    list(_write(circuit, address, partner, images, sources))
    add_up(circuit, rank, np.sqrt(v))
    scale, details = 1 / math.sqrt(u.sum() * v.sum()), (f"{entries.nnz:,} entries",)
    yield Block(
        circuit,
        problem,
        "sparse",
        scale,
        request.epsilon,
        details=details,
        error_used=0.0,
        padded=True,
    )


def _ranks(lines: Array, sizes: Array) -> tuple[Array, Array]:
    """Each entry's rank by size within its row or column, and the largest size of each rank."""
    order = np.lexsort((-sizes, lines))
    ranks = np.empty(len(lines), np.int64)
    ranks[order] = np.arange(len(lines)) - np.searchsorted(lines[order], lines[order])
    largest = np.zeros(ranks.max() + 1)
    np.maximum.at(largest, ranks, sizes)
    return ranks, largest


def _write(
    circuit: Circuit, address: Qubits, output: Qubits, keys: list[int], words: list[int]
) -> Iterator[tuple[int, Qubits]]:
    """Write each key's word, and yield the key and its control. Any other address counts as one."""
    table = dict(zip(keys, words, strict=True))
    for key, control in iterate(circuit, address, sorted(keys), highest_difference):
        write_word(circuit, output, table[key], control)
        yield key, control


def _turn(circuit: Circuit, control: Qubits, flag: int, value: Any, turned: float) -> float:
    """Leave `value` on the flag's 0 state: ⟨0|Ry(-θ)·X·Ry(θ)|0⟩ = sin θ.

    The flag stays turned by θ, which is returned, so that each entry takes one rotation.
    """
    if value.imag:
        if control:
            circuit.add("p", *control, angle=cmath.phase(value))
        else:
            circuit.phase += cmath.phase(value)
        value = abs(value)
    if value.real >= 1:
        return turned
    angle = math.asin(max(value.real, -1.0))
    circuit.add("ry", flag, angle=angle - turned, conjugating=True)
    circuit.flip(control, flag)
    return angle
