"""A band as a weighted sum of shifts, and a function of the row for the entries that vary.

    A = Σ_k w_k·f_k(row)·S_k, with |f_k| ≤ 1, at the scale 1/Σ|w_k|

The flags `shift` choose k, as in `shifts.weighted`, and `moves` applies S_k. All the f_k are then
one function, whose argument has the row as its low bits and those flags as its top bits. An f_k
that varies along several axes may instead get a block of its own, from its structure. Ours.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import Chebyshev

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.errors import NotApplicableError
from qaa_cli.functions.survey import Survey
from qaa_cli.gates.tables.lookup import lookup
from qaa_cli.gates.tables.multiplexer import amplitudes
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.matrices.band.moves import Moves
from qaa_cli.methods.matrices.band.terms import MOST_ENTRIES, Band
from qaa_cli.methods.matrices.loading import Loading
from qaa_cli.methods.matrices.shifts.weighted import weighted
from qaa_cli.methods.matrices.spectral import axis_qubits, start_rows
from qaa_cli.methods.tabulate import TERM
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import OfMatrix

if TYPE_CHECKING:
    from qaa_cli.problems.functions.polyeval import FunctionDiagonal, PolyEval

# A diagonal is continued past its ends by a polynomial of up to this degree. A higher one fits more
# diagonals, but magnifies their rounding more.
_CONTINUED_DEGREE = 8
_MOST_GROWTH = 1.1  # of a continued diagonal; more would spare more kinks, and lower the scale
_LONG_LIST = 1000  # rotations; a cheaper list is not worth the search for a low rank
_LARGE_SURFACE = 200  # entries; fewer are cheap in the table, and not worth the search for parts


def band_block(problem: OfMatrix, request: Request, band: Band, tolerance: float) -> Block:
    """The band on the problem's rows, within an absolute error."""
    blocks = []
    with suppress(NotApplicableError):
        if surfaces := _surfaces(band, request, tolerance / band.norm / 2):
            blocks.append(_band_block(problem, request, band, tolerance / 2, surfaces))
            if blocks[0].num_qubits <= request.max_qubits:
                request = replace(
                    request, ceiling=min(request.ceiling, request.price_of(blocks[0]))
                )
    try:
        blocks.append(_band_block(problem, request, band, tolerance, {}))
    except NotApplicableError:
        if not blocks:
            raise
    return min(blocks, key=lambda b: (b.num_qubits > request.max_qubits, request.price_of(b)))


def _surfaces(band: Band, request: Request, epsilon: float) -> dict[int, Block]:
    """For each term that varies along several axes, a block of that function of the rows."""
    blocks = {}
    for term, profile in band.profiles.items():
        if len(varying := _varying_axes(profile)) > 1 and profile.size >= _LARGE_SURFACE:
            from qaa_cli.problems.functions.peeling import part_of
            from qaa_cli.problems.functions.polyeval import operator_of

            # Repeating the last entries keeps a product a product, and a sum a sum.
            ends = [_ends(band, term, i) if i in varying else (0, 0) for i in range(profile.ndim)]
            function = operator_of(part_of(np.pad(profile, ends, "edge")).sampled)
            ceiling = min(request.ceiling / band.norm, request.price(profile.size / 2 * TERM, 1))
            own = replace(request, epsilon=epsilon, ceiling=ceiling, settings={})
            selector = Selector("polyeval", wide=request.objective.counts_synthesis)
            blocks[term] = selector.cheapest(function, own)
    return blocks


def _band_block(
    problem: OfMatrix, request: Request, band: Band, tolerance: float, surfaces: dict[int, Block]
) -> Block:
    """Each of the `surfaces` acts only with its own term, whose weight makes up for its scale."""
    error = sum(abs(band.weights[term]) * each.used_epsilon for term, each in surfaces.items())
    scales = [surfaces[k].scale if k in surfaces else 1 for k in range(len(band.weights))]
    whole, tabulated = band, {k: each for k, each in band.profiles.items() if k not in surfaces}
    band = replace(band, weights=band.weights / scales, profiles=tabulated)
    circuit, data = start_rows(problem, request)
    moves, axes = Moves(band, save_qubits=circuit.save_qubits), axis_qubits(problem, data)
    flags = circuit.register("shift", moves.bits, "flag", "which diagonal")
    request.must_fit(circuit.width)
    # An error of δ in each of the two states is one of 2δ in their sum of shifts.
    loading_error = 0.0 if band.profiles else tolerance / band.norm / 2
    states: list[Loading] = []

    def load(circuit: Circuit, flags: Qubits, vector: Array) -> None:
        states.append(Loading(vector, loading_error, request.weigh))
        states[-1].append(circuit, flags)

    # Diagonals that vary along the same axes share a function.
    groups = sorted(set(map(_varying_axes, band.profiles.values())))
    inner = replace(request, ceiling=request.ceiling / band.norm)
    scale, ones = 1 / band.norm, frozenset[int]()
    with weighted(circuit, flags, moves.weights, load):
        moves.append(circuit, axes, flags)
        for term, surface in surfaces.items():
            circuit.note("Multiply one diagonal by its entry in this row")
            rows = [qubit for i in _varying_axes(whole.profiles[term]) for qubit in axes[i]]
            _place_for_term(circuit, surface, rows, flags, moves.terms == term)
        for varying in groups:
            allowed = tolerance / band.norm / len(groups)
            table = _table(band, moves, varying, allowed)
            circuit.note("Multiply by the chosen diagonal's entry in this row")
            argument = [*(qubit for i in varying for qubit in axes[i]), *flags]
            function = table_block(circuit, len(argument), table, replace(inner, epsilon=allowed))
            ones |= function.place(circuit, argument)
            scale, error = scale * function.scale, error + band.norm * function.used_epsilon
    varying_ones = f", of which {len(whole.profiles):,} vary" if whole.profiles else ""
    details = (f"{len(band.weights):,} diagonals{varying_ones}",)
    used = (error + 2 * max(state.relative_error for state in states) / scale) / problem.gain
    block = Block(circuit, problem, "band", scale, request.epsilon, ones, details, error_used=used)
    return replace(block, padded=moves.keeps_rows(save_qubits=circuit.save_qubits))


def _place_for_term(
    circuit: Circuit, block: Block, rows: Qubits, flags: Qubits, is_term: Array
) -> None:
    with circuit.scratch(1) as control:
        with circuit.compute() as choosing:
            lookup(circuit, flags, control, is_term.astype(int).tolist())
        block.place(circuit, rows, *control)
        circuit.uncompute(choosing)


def function_block(
    around: Circuit, function: PolyEval | FunctionDiagonal, request: Request, *names: str
) -> Block:
    """The cheapest block of the methods for functions, in what the circuit so far leaves it."""
    others = around.width - len(around.scratch_qubits) - function.bits
    ceiling = request.ceiling - request.weigh(request.cost(around)) * function.peak
    inner = replace(request, ceiling=ceiling, max_qubits=request.max_qubits - others, settings={})
    selector = Selector("polyeval", names, wide=request.objective.counts_synthesis)
    return selector.cheapest(function, inner)


def table_block(around: Circuit, bits: int, values: Array, request: Request) -> Block:
    """The same for a list of values. Basis states past its end may get any."""
    table = np.pad(values, (0, 2**bits - len(values)), "edge")
    nowhere = np.empty((1, 0), np.int64)
    everywhere = Survey(np.arange(len(table))[None], nowhere, nowhere, slack=0.0)
    # Every solver loads this module, and few need to wait for this import.
    from qaa_cli.problems.functions.polyeval import of_indices

    function = of_indices(bits, table.take, everywhere, is_complex=np.iscomplexobj(table))
    # One rotation for each value always serves, so it is the price to beat.
    rotations = len(values) * (2 if np.iscomplexobj(values) else 1)
    spent = request.cost(around)
    best, least = None, request.price(spent + rotations * TERM, 1 / function.peak)
    for is_folded in (False, True):
        limited = replace(request, ceiling=min(request.ceiling, least))
        with suppress(NotApplicableError):
            if is_folded:
                limited.must_beat(spent + _LONG_LIST * TERM, 1 / function.peak)
                block = replace(_folded_block(around, table, limited), problem=function)
            else:
                block = function_block(around, function, limited)
            if (price := request.price(spent + request.cost(block.circuit), block.scale)) <= least:
                best, least = block, price
    if best:
        return best
    request.must_beat(rotations * TERM, 1 / function.peak)
    limits.check("the number of gates", 2 * rotations, limits.GATES, "raise --epsilon")
    circuit, data = start(bits)
    (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the entry")
    amplitudes(circuit, data, flag, values / function.peak)
    return Block(circuit, function, "table", 1 / function.peak)


def _folded_block(around: Circuit, table: Array, request: Request) -> Block:
    """A list that was made from a square table may have low rank between its low and high bits."""
    from qaa_cli.problems.functions.peeling import part_of
    from qaa_cli.problems.functions.polyeval import operator_of

    limits.check("the number of values", len(table), limits.TABLE_ROWS)
    square = table.reshape((2 ** (len(table).bit_length() // 2), -1), order="F")
    return function_block(around, operator_of(part_of(square).sampled), request, "lowrank")


def _varying_axes(profile: Array) -> tuple[int, ...]:
    return tuple(i for i, length in enumerate(profile.shape) if length > 1)


def _ends(band: Band, term: int, axis: int) -> tuple[int, int]:
    """How many basis states of an axis lie before a term's entries, and how many after them."""
    before = 0 if band.periodic[axis] else max(-band.offsets[term, axis], 0)
    return before, 2 ** band.rows.spans[axis].bits - before - band.profiles[term].shape[axis]


def _table(band: Band, moves: Moves, varying: tuple[int, ...], tolerance: float) -> Array:
    """f_k(row) for the terms that vary along these axes, and 1 for the others."""
    spans = band.rows.spans
    points = 2 ** sum(spans[i].bits for i in varying)
    limits.check("diagonals × rows", points << moves.bits, MOST_ENTRIES)
    layers = []
    for term in moves.terms[: np.flatnonzero(moves.terms >= 0)[-1] + 1]:
        layer = band.profiles.get(term)
        if layer is None or _varying_axes(layer) != varying:
            layers.append(np.ones(points))
            continue
        for i in varying:
            layer = np.apply_along_axis(continued, i, layer, *_ends(band, term, i), tolerance)
        layers.append(layer.ravel(order="F"))
    return np.concatenate(layers)


def continued(values: Array, before: int, after: int, tolerance: float) -> Array:
    """The values, with more at both ends. These are free, and a jump or a kink would cost gates."""
    front = _beyond(values[::-1], before, tolerance)[::-1]
    return np.concatenate([front, values, _beyond(values, after, tolerance)])


def _beyond(values: Array, count: int, tolerance: float) -> Array:
    last = values[-4 * max(count, _CONTINUED_DEGREE) :]
    places = np.arange(len(last) + count)
    degree = min(_CONTINUED_DEGREE, len(last) // 4)
    if count and degree:
        fit = Chebyshev.fit(places[: len(last)], last, degree)(places)
        is_close = np.abs(fit[: len(last)] - last).max() < tolerance
        if is_close and np.abs(fit).max() < _MOST_GROWTH:
            return np.asarray(fit[len(last) :])
    return np.full(count, values[-1])
