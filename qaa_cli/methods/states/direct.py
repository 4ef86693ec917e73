"""A state prepared entry by entry, by multiplexed rotations. It is exact and always succeeds.

It holds Σ v_k·|k⟩/‖v‖ with no ancilla (Möttönen et al., quant-ph/0407010).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit.cost import Cost
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.methods.choice.request import Request
from qaa_cli.problems.base import State

_ENTRIES = "the number of values to prepare one by one"
_ALWAYS_TRIED = 2**12  # entries; so few are quick to try, and may turn out to share their angles


def of_values(problem: State, request: Request) -> Iterator[Block]:
    if problem.rows.count > _ALWAYS_TRIED:
        least = problem.rows.count // 2
        request.must_beat(Cost(cx=least, rotations=least, depth=least), 1 / problem.norm)
    yield replace(direct(problem, "the values"), epsilon=request.epsilon)


def of_function(problem: State, request: Request) -> Iterator[Block]:
    limits.check(_ENTRIES, problem.rows.count, limits.TABLE_MATRIX)
    yield from of_values(problem, request)


def direct(problem: State, what: str) -> Block:
    """The state's circuit, with one rotation for each entry. `what` names it in a comment."""
    limits.check(_ENTRIES, problem.rows.count, limits.TABLE_ROWS)
    vector = problem.vector()[: problem.rows.last + 1]
    gates = (4 if np.iscomplexobj(vector) else 2) * len(vector)
    limits.check("the number of gates", gates, limits.GATES, "use fewer values")
    circuit, data = start(problem.bits, "the index, lowest bit first")
    circuit.note(f"Prepare {what}")
    prepare(circuit, data, vector)
    length = float(np.linalg.norm(vector))
    return Block(circuit, problem, "table", 1 / length, held_norm=lambda: length, error_used=0.0)
