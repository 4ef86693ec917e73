"""The circuits of the method `separable`: each axis's cheapest factors, under one selector."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.fitting.exponentials import Floats
from qaa_cli.gates.tables.one_hot import one_hot
from qaa_cli.methods.choice.error_budget import EXPONENTIALS_SHARE, LEAK_SHARE, NEGLIGIBLE_SHARE
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.separable.eigenvectors import ByEigenvectors
from qaa_cli.methods.matrices.separable.evolution import evolution
from qaa_cli.methods.matrices.separable.factors import AxisCircuit, AxisFactors, worst_error
from qaa_cli.methods.matrices.separable.frequencies import ByFrequency
from qaa_cli.methods.matrices.separable.kernels import ByShifts
from qaa_cli.methods.matrices.separable.null_space import append_null_factor
from qaa_cli.methods.matrices.separable.terms import Expansion, Factor, Ladder, expand
from qaa_cli.methods.matrices.spectral import axis_qubits, start_rows
from qaa_cli.problems.matrices import OfMatrix

_FEW_TERMS = 40  # a longer sum is too slow to build a second time
_BISECTIONS = 12  # they settle the threshold to 0.3%, past which no term is saved
_LONGEST_RING = 2**16  # of a kernel where nothing else serves; its gates grow with the ring
_DENSE_BITS = 5  # past this dense synthesis cannot win; a fast transform beats it one bit sooner
_SHORT_RING = 2**12  # where there is a transform, a kernel longer than this cannot win


class _AxisTrial(NamedTuple):
    way: AxisFactors
    width: int
    cost: Cost
    gains: Floats


def blocks(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if phases := evolution(problem, request):
        yield from phases
        return
    for_fit = EXPONENTIALS_SHARE * request.tolerance
    ladders, expansion = expand(problem, for_fit)
    yield _block(problem, request, ladders, expansion)
    # A closer fit has more terms, but leaves more error for their tables.
    if expansion.error > for_fit / 2 and len(expansion.terms) <= _FEW_TERMS:
        with suppress(NotApplicableError):
            yield _block(problem, request, *expand(problem, for_fit / 2))


def _block(
    problem: OfMatrix, request: Request, ladders: dict[int, Ladder], expansion: Expansion
) -> Block:
    weights = np.array([term.weight for term in expansion.terms])
    spent = expansion.error + len(ladders) * NEGLIGIBLE_SHARE * request.tolerance
    windows = sum(not ladder.axis.has_fast_transform for ladder in ladders.values())
    allowed_leak = LEAK_SHARE * (request.tolerance - spent) / max(windows, 1)
    sizes, negligible = np.abs(weights), NEGLIGIBLE_SHARE * request.tolerance
    ways = [
        _ways(ladder, [t.factors[i] for t in expansion.terms], sizes, negligible, allowed_leak)
        for i, ladder in ladders.items()
    ]
    axes = _cheapest([ladder.axis.bits for ladder in ladders.values()], ways, sizes, request)
    penalties = expansion.penalties
    cases = [weights] if penalties is None else [weights * penalties**m for m in range(len(axes))]
    chosen, error = _coarsest(axes, cases, request.tolerance - spent)
    shares = sizes * np.prod([each.gains for each in chosen], axis=0)

    circuit, data = start_rows(problem, request)
    selectors = _term_register(circuit, len(weights))
    with circuit.compute() as selection:
        if selectors:
            circuit.note("Give each term its weight")
            one_hot(circuit, selectors, shares)
    if selectors:
        circuit.each("z", [qubit for qubit, w in zip(selectors, weights, strict=True) if w < 0])
    elif weights[0] < 0:
        circuit.phase += np.pi
    qubits = axis_qubits(problem, data)
    if penalties is not None:
        placed = [(ladder, qubits[i]) for i, ladder in ladders.items()]
        append_null_factor(circuit, placed, penalties, selectors)
    for i, approximation in zip(ladders, chosen, strict=True):
        approximation.append(circuit, qubits[i], selectors)
    circuit.uncompute(selection, "Add the terms up")
    return Block(
        circuit,
        problem,
        "separable",
        1 / (problem.gain * float(shares.sum())),
        request.epsilon,
        details=(f"{len(weights)} products" if len(weights) > 1 else "1 product",),
        error_used=spent + error,
    )


def _ways(
    ladder: Ladder, factors: list[Factor], weights: Floats, negligible: float, allowed_leak: float
) -> list[AxisFactors]:
    """The ways to apply one axis's factors: by tables in the eigenbasis, or by weighted shifts."""
    axis, given = ladder.axis, (ladder, factors, weights)
    ways: list[AxisFactors] = []
    with suppress(NotApplicableError):
        ways.append(ByFrequency(*given, negligible, allowed_leak))
    dense_bits = _DENSE_BITS - 1 if axis.has_fast_transform else _DENSE_BITS
    if axis.size <= 2**dense_bits:
        ways.append(ByEigenvectors(*given))
    try:
        ways.append(ByShifts(*given, negligible, _SHORT_RING if ways else _LONGEST_RING))
    except NotApplicableError:
        if not ways:
            raise
    return ways


def _cheapest(
    bits: Sequence[int], ways: Sequence[Sequence[AxisFactors]], weights: Floats, request: Request
) -> Sequence[AxisFactors]:
    """One way for each axis. They are chosen together, as a loss of η makes all axes cost more."""
    if all(len(each) == 1 for each in ways):
        return [way for (way,) in ways]

    def trial(way: AxisFactors, bits: int) -> _AxisTrial:
        approximation = way.approximate(request.tolerance / 20)
        circuit, rows = start(bits, save_qubits=request.save_qubits)
        approximation.append(circuit, rows, _term_register(circuit, len(weights)))
        return _AxisTrial(way, circuit.width, request.cost(circuit), approximation.gains)

    def price(chosen: Sequence[_AxisTrial]) -> tuple[int, float]:
        gain = float(weights @ np.prod([each.gains for each in chosen], axis=0))
        cost = request.price(sum((each.cost for each in chosen), Cost()), 1 / gain)
        width = sum(each.width for each in chosen) if request.save_qubits else 0
        return width, cost

    trials = [[trial(way, count) for way in each] for count, each in zip(bits, ways, strict=True)]
    return [each.way for each in min(product(*trials), key=price)]


def _term_register(circuit: Circuit, terms: int) -> list[int]:
    size = terms if terms > 1 else 0
    return circuit.register("term", size, "flag", "one-hot: which product of the sum")


def _coarsest(
    axes: Sequence[AxisFactors], cases: Sequence[Floats], tolerance: float
) -> tuple[list[AxisCircuit], float]:
    """The approximations of the highest threshold that is within the tolerance, and their error.

    `cases` has the terms' weights, and then any smaller ones that they have on some eigenvectors.
    """
    if not axes:
        return [], 0.0

    def attempt(threshold: float, *, quickly: bool) -> tuple[list[AxisCircuit], float]:
        chosen = [axis.approximate(threshold) for axis in axes]
        exact, held = [axis.exact for axis in axes], [each.held for each in chosen]
        # An error on one axis is passed on by the others' factors, which are at most 1 + slack.
        slack = np.abs(cases[0]) @ (np.prod([1 + each.slack for each in chosen], axis=0) - 1)
        error = max(worst_error(weights, exact, held, quickly=quickly) for weights in cases)
        return chosen, error + float(slack)

    low, high = 1e-5 * tolerance, tolerance
    for _ in range(_BISECTIONS):
        middle = (low * high) ** 0.5
        fits = attempt(middle, quickly=True)[1] <= tolerance
        low, high = (middle, high) if fits else (low, middle)
    for shrink in (1, 0.95, 0.9, 0.8, 0.6, 0.3, 0.01, 0):
        chosen, error = attempt(shrink * low, quickly=False)
        if error <= tolerance:
            return chosen, error
    raise NotApplicableError("its tables cannot reach this epsilon in double precision")
