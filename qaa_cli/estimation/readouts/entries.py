"""One entry of a state's target, and the mean of all, as overlaps with states that take no CX."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.errors import QaaError, counted, respell, shorten
from qaa_cli.estimation.quantities import REAL_PART, ErrorShare, Quantity, overlap, require_state
from qaa_cli.estimation.readouts.axes import axes_of, rows_on
from qaa_cli.problems.base import DENSE_BITS, State, as_indices
from qaa_cli.problems.composites.sums import sum_of
from qaa_cli.problems.composites.tensor_products import tensor_product_of
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.primitives import Cosine
from qaa_cli.problems.stateprep import Values


def entry(state: Block, at: Sequence[int]) -> Quantity:
    """Re ψ at one row of each axis. X gates prepare that basis state."""
    psi = require_state(state)
    rows = rows_on(axes_of(psi))
    ranges = ", ".join(f"{span.first} to {span.last}" for span in rows.spans)
    given = ",".join(map(str, at))
    if len(at) != len(rows.spans):
        raise QaaError(
            f"--at takes {counted(len(rows.spans), 'row')} for this state, one for each axis "
            f"({ranges}), not {shorten(given)}"
        )
    if not all(span.first <= row <= span.last for row, span in zip(at, rows.spans, strict=True)):
        raise QaaError(f"--at {shorten(given)[1:-1]} is outside the state's rows, {ranges}")
    index = sum(row << offset for row, (offset, _) in zip(at, rows.axes(), strict=True))
    circuit, data = start(psi.bits)
    circuit.each("x", [qubit for qubit in data if index >> qubit & 1])
    point = Block(circuit, OnInput(Cosine(psi.bits), index), "gates", 1.0)
    return replace(
        overlap(state, point, reflect=True),
        name="entry",
        question=f"entry at row {given}",
        errors=(ErrorShare("state", state.epsilon, state.epsilon * psi.unit),),
        classical=partial(_entry, psi, index),
        notes=_if_complex(psi, index),
    )


def mean(state: Block) -> Quantity:
    """Re Σψ over the number of rows. Hadamards add up every basis state, as ψ is 0 off its rows."""
    psi = require_state(state)
    rows = rows_on(axes_of(psi))
    limits.check("the number of data qubits of a mean", psi.bits, limits.FUNCTION_BITS)
    notes = _if_complex(psi, rows.nth(rows.count // 2))
    if isinstance(psi, Density):
        notes += (respell("this is the mean of the amplitudes; for the mean of x, use --expect x"),)
    circuit, data = start(psi.bits)
    circuit.each("h", data)
    ones = tensor_product_of([Values(np.ones(2), 1)] * psi.bits)
    scale = rows.count / math.sqrt(2**psi.bits)
    weights = Block(circuit, sum_of([(1 / rows.count, ones)]), "gates", scale)
    return replace(
        overlap(state, weights, reflect=True),
        name="mean",
        question=f"mean over {counted(rows.count, 'row')}",
        notes=notes,
    )


def _entry(psi: State, index: int) -> complex | None:
    if isinstance(psi, OnInput) and not psi.norm_is_known:
        return None
    with suppress(QaaError):  # A wide composed target may have no closed form.
        return complex(psi.entries_or_zero(as_indices([index], psi.bits))[0])
    return None


def _if_complex(psi: State, index: int) -> tuple[str, ...]:
    """A wide target is looked at only on this basis state and at its features."""
    with suppress(QaaError):
        if psi.bits <= DENSE_BITS:
            values = psi.vector()
        else:
            values = psi.entries_or_zero(as_indices([index, *psi.features()], psi.bits))
        if abs(values.imag).max() > 1e-12 * abs(values).max():
            return (REAL_PART,)
    return ()
