"""The circuit for one short cosine series on each piece.

    |k⟩ → Σ_j |c_j|·cos(ω_j·t_k + arg c_j) / Σ_j |c_j| · |k⟩

The terms are added by prepare, select and unprepare (Childs and Wiebe, arXiv:1202.5822); the rest
is ours. Selecting a term is a phase in the product of its frequency and x, so it needs no Toffoli
and no arithmetic. `term` holds j, and `sign` picks ω or -ω, which halves the table of coefficients.
With several pieces, `piece` chooses the c_j, and `level` evens out their sums. A complex
function has coefficients of its own for ω and -ω.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.series import Series, SeriesLayout
from qaa_cli.fitting.series_search import cheapest_series
from qaa_cli.functions.grid import Indices
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.arithmetic.comparators import chain_length, piece_cx, piece_index, top_bits
from qaa_cli.gates.fourier.phases import walk_parities
from qaa_cli.gates.tables.multiplexer import amplitudes, diagonal, tour, walk, walsh
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.oblivious import rounds_for
from qaa_cli.methods.polyeval.scaffold import finish, start_grid
from qaa_cli.problems.functions.polyeval import FunctionDiagonal, PolyEval

_KEPT_COMPARATORS = 8  # Keeping one computed halves its gates, and takes a qubit for each bit.


def of_phase(problem: FunctionDiagonal, request: Request) -> Iterator[Block]:
    """One complex series, for a phase that will be amplified. Its scale is what saves rounds."""
    if "enough_scale" not in request.settings or len(problem.sampled.axes) > 1:
        raise NotApplicableError("one complex series is only for a phase in x, with --amplify")
    request.must_fit(problem.bits + 1)
    yield build(problem, request)


def build(problem: PolyEval | FunctionDiagonal, request: Request) -> Block:
    grid, is_complex = problem.sampled.grid, problem.sampled.function.is_complex
    spare = request.max_qubits - problem.bits

    def kept(layout: SeriesLayout) -> int | None:
        """How many comparisons can stay computed, within the limit on qubits."""
        fitting = (k for k in range(_KEPT_COMPARATORS, -1, -1) if _extra_qubits(layout, k) <= spare)
        return next(fitting, None)

    def cost(layout: SeriesLayout) -> float:
        keep = kept(layout)
        if keep is None:
            return math.inf
        return request.weigh(_estimate(layout, keep, request.uncompute, is_complex)) + 1

    def weight(norm: float) -> float:
        """A phase is amplified, so what counts is how often the circuit runs. Three count as 2."""
        if not is_complex:
            return norm
        runs = 2 * max(rounds_for(grid.peak.height / norm), 1) + 1
        return 2 * grid.peak.height * runs / 3

    found = cheapest_series(grid, request.tolerance, cost, request.ceiling, weight)
    if found is None:
        within = " in so few qubits" if spare < 64 else ""
        raise NotApplicableError(
            f"no short series meets this epsilon{within}; the function is too rough"
        )
    series, error = found
    layout = series.layout
    circuit, register = start_grid(problem)
    with piece_index(circuit, register, layout.borders, kept(layout) or 0) as piece:
        _add_terms(circuit, series, register[layout.dropped :][: layout.phase_bits], piece)
    block = Block(circuit, problem, "fourier", 1 / series.norms.max(), request.epsilon)
    pieces = len(layout.borders) + 1
    input_bits = grid.bits - request.settings.get("part_bits", 0)
    choices = _in_words(pieces, series, input_bits - layout.dropped)
    return finish(block, problem, series, layout.borders, choices, error=error)


def _in_words(pieces: int, series: Series, bits: int) -> str:
    if bits <= 0:
        return f"constant on each of {pieces} pieces" if pieces > 1 else "a constant"
    terms, kind = series.coefficients.shape[1], "complex waves" if series.is_complex else "cosines"
    cosines = f"{terms} {kind}" if terms > 1 else "1 cosine"
    where = f" on each of {pieces} pieces" if pieces > 1 else ""
    return f"{cosines}{where}, using the top {bits} bits of the input"


def _estimate(layout: SeriesLayout, kept: int, uncompute: str, is_complex: bool) -> Cost:
    """About what the circuit of this layout costs."""
    index_bits, pieces = layout.terms.bit_length() - 1, len(layout.borders) + 1
    # The weights are prepared and undone, and the phases and the pieces' norms are applied once.
    terms = 2 * layout.terms if is_complex else layout.terms
    entries = 2 * pieces * (terms - 1) + (pieces * terms - 1) + (pieces - 1)
    tables = Cost(cx=entries - 2 * index_bits, rotations=entries, depth=2 * entries)
    # The data qubits follow each other through the term's qubits, so their depth overlaps.
    products = Cost(
        cx=(index_bits + 2) * layout.phase_bits + index_bits,
        rotations=(index_bits + 1) * layout.phase_bits,
        depth=2 * layout.phase_bits + 2 * index_bits,
    )
    # The comparators are chains of ANDs, and computing and undoing one of those takes 6 CX.
    ands = piece_cx(layout.bits, layout.borders, kept) / 6
    return tables + products + ands * _and_pair(uncompute)


@cache
def _and_pair(uncompute: str) -> Cost:
    return Cost.of([Gate("and", (0, 1, 2)), Gate("unand", (0, 1, 2))], uncompute=uncompute)


def _extra_qubits(layout: SeriesLayout, kept: int) -> int:
    count = layout.terms.bit_length()  # `term` and `sign`
    if layout.borders:
        count += 1  # `level`
    if top_bits(layout.bits, layout.borders) is not None:
        return count
    chains = sorted((chain_length(layout.bits, border) for border in layout.borders), reverse=True)
    if len(chains) > 1 or not kept:  # A lone comparison that is kept names the piece itself.
        count += len(chains).bit_length()
    return count + sum(chains[: max(kept, 1)])


def _add_terms(circuit: Circuit, series: Series, register: Qubits, piece: Qubits) -> None:
    terms = series.layout.terms
    m = terms.bit_length() - 1
    index = circuit.register("term", m, "flag", "which cosine, in differences of adjacent bits")
    (sign,) = circuit.register("sign", 1, "flag", "the sign of the frequency")
    order = stored_order(terms)
    if series.is_complex:
        order = np.concatenate([order, order + terms])
    coefficients = series.coefficients[:, order]

    if np.ptp(series.norms) > 0:
        circuit.note("Even out the norms of the pieces")
        (level,) = circuit.register("level", 1, "flag", "scales down pieces of smaller norm")
        amplitudes(circuit, piece, level, series.norms / series.norms.max())
    circuit.note("Give each cosine its weight and its phase")
    if series.is_complex:
        with circuit.compute() as weights:
            prepare(circuit, [*index, sign], np.sqrt(np.abs(coefficients)), piece)
        diagonal(circuit, [*index, sign, *piece], np.angle(coefficients).ravel())
    else:
        with circuit.compute() as weights:
            prepare(circuit, index, np.sqrt(np.abs(coefficients)), piece)
            circuit.add("h", sign)
        phases = tour(walsh(-2 * np.angle(coefficients).ravel()))
        walk(circuit, "rz", [*index, *piece], sign, [*reversed(phases), (0, 0.0)])

    circuit.note("Turn by the frequency times x")
    turn_by_frequency(circuit, register, index, sign, series.step, series.offset)
    if series.is_complex and register:  # A real series has `sign` in |+⟩, which absorbs these.
        circuit.extend(Gate("cx", (qubit, sign), conjugating=True) for qubit in index)
    circuit.uncompute(weights, "Add the cosines up")


def stored_order(terms: int) -> Indices:
    """The term for each state of `term`, which holds the differences of adjacent bits.

    In this order one CX takes a data qubit's parity from one bit of the term to the next.
    """
    k = np.arange(terms)
    return np.argsort((k ^ (k << 1)) % terms)


def turn_by_frequency(
    circuit: Circuit,
    register: Qubits,
    index: Qubits,
    sign: int,
    step: float,
    offset: float,
    centre: float = 0.0,
) -> None:
    """The phase ±step·(k + offset)·(t - centre). It leaves `index` XORed into `sign`."""
    # Frequency and x are both sums of ±1 variables, so their product is a sum of parities.
    rates = [step * (offset + (2 ** len(index) - 1) / 2)]
    rates += [-step * 2**i / 2 for i in range(len(index))]
    angles = [[rate * 2**j for rate in rates] for j in range(len(register))]
    walk_parities(circuit, register, [sign, *index], angles)
    for qubit, rate in zip([sign, *index], rates, strict=True):
        if qubit != sign and (register or centre):
            circuit.add("cx", qubit, sign, conjugating=True)
        if centre:
            circuit.add("rz", sign, angle=2 * centre * rate)
    for qubit in register:
        circuit.add("cx", sign, qubit, conjugating=True)
