"""The method `mps`: every construction that may suit a state.

    |0…0⟩ → Σ vᵢ|i⟩ / ‖v‖, on the data qubits alone

Another method loads its weights with `prepare_vector`, or a whole problem with `structured`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.amplitudes.states import geometric
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.mps.dense import DenseSynthesis
from qaa_cli.methods.mps.disentangle import prepare_fitted
from qaa_cli.methods.mps.plan import make_plan
from qaa_cli.methods.mps.sampled import Sampled
from qaa_cli.methods.mps.sources import NonZeros, StateSource, Vector
from qaa_cli.methods.mps.sparse import prepare_sparse, sparse_cx
from qaa_cli.methods.mps.target import EXACT, Accuracy, Prepared
from qaa_cli.methods.states.direct import direct
from qaa_cli.problems.base import DENSE_BITS, Array, State
from qaa_cli.problems.rows import as_indices
from qaa_cli.problems.stateprep import Oracle

_QUICK_CX = 1600  # dense synthesis of this many takes about half a second
_CHECKED_BITS = 24  # up to here every entry of a function can be looked at within a second
_VERY_FEW = 64  # non-zero entries; their circuit is built before any fit, since it is so quick
# A small circuit is fitted again, at about this many CX in all. More saves a CX or two, slowly.
_REFITTED_CX, _MOST_REFITS = 72, 3
_REFITTED_BITS = 14  # a longer vector is slow to compare with, however few the gates are
_TIGHTEST_REFITTED = 1e-5  # a circuit that is small at a tighter epsilon is all but exact
_WITH_EACH_CX = Cost(cx=1, rotations=1, depth=1)  # at the least


def first_candidates(problem: State, request: Request) -> Iterator[Block]:
    """In CX this method usually wins, so it goes first and spares the others their searches."""
    # Over many axes a fit is slow, and gains little on the product of each axis's own.
    is_settled = len(problem.rows.spans) > limits.AXES and request.ceiling < math.inf
    if _counts_cx(request) and not is_settled:
        yield from structured(problem, request)


def last_candidates(problem: State, request: Request) -> Iterator[Block]:
    """Slow work that seldom wins, for which the price to beat should be known first.

    That is any fit when T gates or depth count, and dense synthesis of a long vector.
    """
    try:
        if not _counts_cx(request) or _patience_may_pay(problem, request):
            yield from structured(problem, request, is_patient=True)
    except NotApplicableError:
        if request.ceiling < math.inf or problem.bits > DENSE_BITS or isinstance(problem, Oracle):
            raise
        # No other method has offered a circuit, so fall back on one rotation for each entry.
        yield replace(direct(problem, "the values"), method="mps", epsilon=request.epsilon)


def structured(
    problem: State, request: Request, *, what: str = "the state", is_patient: bool = False
) -> list[Block]:
    """Circuits on the data qubits alone, which succeed on every shot.

    Args:
        problem: The state.
        request: The accuracy, and the price to beat.
        what: The state's name, for a comment in the circuit.
        is_patient: Whether to spend seconds on saving less than half of the CX.
    """
    if isinstance(problem, Oracle):
        raise NotApplicableError("it would not call the oracle")
    request.must_fit(problem.bits)
    source = _source(problem, _accuracy(problem, request))
    most_planned_cx = limits.FITTED_CX if is_patient else _worthwhile_cx(problem)
    axes = [span.bits for span in problem.rows.spans]
    tighter: list[StateSource] = []
    if isinstance(source, Vector) and problem.bits <= _REFITTED_BITS:
        requests = (
            replace(request, epsilon=each) for each in _round_epsilons_below(request.epsilon)
        )
        tighter = [Vector(source.values, _accuracy(problem, each)) for each in requests]

    blocks, refusal = [], NotApplicableError()
    constructions = [*_constructions(source, axes, most_planned_cx, tighter)]
    if request.settings.get("on_device"):
        # This goes first, since a circuit that needs swaps can win only if it is shorter.
        constructions.insert(0, partial(_fitted, source, axes, most_planned_cx, tighter, True))
    for construct in constructions:
        try:
            block = _block(problem, request, construct(_most_cx(problem, request)), what)
        except NotApplicableError as reason:
            refusal = reason
        else:
            if isinstance(source, Sampled):
                block = replace(block, details=(*block.details, source.coverage()))
            blocks.append(block)
            price = request.price_of(block)
            request = replace(request, ceiling=min(request.ceiling, price))
    if not blocks:
        raise refusal
    return blocks


def prepare_vector(values: Array, error: float = 0.0) -> Prepared:
    """The fewest CX that load 2^n values on qubits 0 to n - 1, with an error of this length."""
    accuracy = Accuracy(max(error, EXACT * float(np.linalg.norm(values))), entrywise=False)
    source, bits = Vector(_real_if_possible(values), accuracy), len(values).bit_length() - 1
    found: list[Prepared] = []
    for construct in _constructions(source, [bits], limits.FITTED_CX, tighter=[]):
        with suppress(NotApplicableError):
            found.append(construct(min((each.cx for each in found), default=math.inf)))
    if not found:
        raise NotApplicableError("its weights have too little structure to load")
    return min(found, key=lambda each: each.cx)


def planned_cx(values: Array, error: float) -> float:
    """About the CX that `prepare_vector` would take, in a small part of its time."""
    length, bits = float(np.linalg.norm(values)), len(values).bit_length() - 1
    source = Vector(values, Accuracy(max(error, EXACT * length), entrywise=False))
    synthesis = DenseSynthesis.for_qubits(bits, is_complex=np.iscomplexobj(values))
    plans = (
        make_plan(target.state, target.tolerance / 3, synthesis, limits.FITTED_CX)
        for target in source.targets(range(bits))
    )
    return min((plan.cx for plan in plans if plan), default=math.inf)


def _constructions(
    source: StateSource, axes: list[int], most_planned_cx: float, tighter: list[StateSource]
) -> Iterator[Callable[[float], Prepared]]:
    """The quickest first. Each takes the CX past which it gives up."""
    bits, few = sum(axes), source.few_entries()
    if few:
        most_planned_cx = min(most_planned_cx, 2 * sparse_cx(len(few.values), bits))

    if isinstance(source, Vector):
        yield lambda _: _prepare_uniform(source.values, bits)
    if few and len(few.values) <= _VERY_FEW:
        yield partial(prepare_sparse, few, bits)
    yield partial(_fitted, source, axes, most_planned_cx, tighter, False)
    if few and len(few.values) > _VERY_FEW:
        yield partial(prepare_sparse, few, bits)


def _fitted(
    source: StateSource,
    axes: list[int],
    most_planned_cx: float,
    tighter: list[StateSource],
    on_line: bool,
    most_cx: float,
) -> Prepared:
    best = prepare_fitted(source, axes, most_planned_cx, most_cx, on_line)
    # A fit is greedy, so error that its first gates spend freely can make the last ones costly.
    # A small circuit is therefore fitted at tighter epsilons too.
    refits = _REFITTED_CX // best.cx if best.cx else 0
    again = [(each, False) for each in tighter[:refits]]
    if on_line and refits and isinstance(source, Vector):
        again.append((source, True))  # A line can be taken apart from either end.
    for each, backwards in again:
        with suppress(NotApplicableError):
            found = prepare_fitted(each, axes, most_planned_cx, best.cx, on_line, backwards)
            best = found if found.cx < best.cx else best
    return best


def _accuracy(problem: State, request: Request) -> Accuracy:
    tolerance = request.tolerance * problem.unit if request.epsilon else EXACT * problem.peak
    return Accuracy(tolerance, problem.entrywise)


def _round_epsilons_below(epsilon: float) -> list[float]:
    """The next few of …, 0.05, 0.02, 0.01, …. A request for one of them gets the very same fit."""
    if epsilon < _TIGHTEST_REFITTED:
        return []
    top = math.ceil(math.log10(epsilon))
    rungs = (float(f"{digit}e{top - down}") for down in range(3) for digit in (5, 2, 1))
    return [rung for rung in rungs if rung < epsilon][:_MOST_REFITS]


def _source(problem: State, accuracy: Accuracy) -> StateSource:
    support = problem.support() if problem.bits > DENSE_BITS else None
    if support and support.complete:
        kept = support.values != 0
        return NonZeros(support.indices[kept], _real_if_possible(support.values[kept]), accuracy)
    # A table that just fits 2^20 rows can take a qubit more on each axis.
    if problem.rows.count <= 2**DENSE_BITS and problem.bits <= DENSE_BITS + limits.AXES:
        return Vector(_real_if_possible(problem.vector()), accuracy)
    from qaa_cli.problems.matrices.solve import RightHandSide  # Short states need no matrices.

    # A right-hand side has all its entries in memory, however many qubits it has.
    is_quick = problem.bits <= _CHECKED_BITS or isinstance(problem, RightHandSide)
    return Sampled(problem, accuracy, checks_every_entry=is_quick)


def _real_if_possible(values: Array) -> Array:
    return values if values.imag.any() else values.real.astype(float)


def _prepare_uniform(values: Array, bits: int) -> Prepared:
    count, first = int(np.count_nonzero(values)), values[0]
    if not first or (values[:count] != first).any():
        raise NotApplicableError("the entries are not all equal")
    circuit = Circuit()
    geometric(circuit, range(bits), count)
    length = float(abs(first)) * math.sqrt(count)
    return Prepared(circuit.gates, float(np.angle(first)), length, 0.0, "equal entries")


def _counts_cx(request: Request) -> bool:
    return request.weigh(Cost(rotations=1, depth=1)) == 0


def _most_cx(problem: State, request: Request) -> float:
    """The CX past which a circuit cannot be the cheapest, by whatever the objective counts."""
    return (request.ceiling / problem.norm - 1) / request.weigh(_WITH_EACH_CX)


def _patience_may_pay(problem: State, request: Request) -> bool:
    """Whether a plan that was too large for `first_candidates` could be followed now, and win."""
    if request.ceiling == math.inf:
        return True
    return min(_most_cx(problem, request), limits.FITTED_CX) > _worthwhile_cx(problem)


def _worthwhile_cx(problem: State) -> float:
    """The largest plan that is either quick, or half the cost of preparing each entry."""
    is_complex = np.iscomplexobj(problem.entries(as_indices([problem.rows.first], problem.bits)))
    one_by_one = problem.rows.count * (2 if is_complex else 1)
    return min(max(_QUICK_CX, one_by_one / 2), limits.FITTED_CX)


def _block(problem: State, request: Request, prepared: Prepared, what: str) -> Block:
    circuit, _ = start(problem.bits, "the index, lowest bit first")
    circuit.note(f"Prepare {what}")
    circuit.extend(cancel(prepared.gates))
    circuit.phase = prepared.phase
    is_exact = prepared.error <= EXACT * problem.peak
    return Block(
        circuit,
        problem,
        "mps",
        1 / prepared.length,
        request.epsilon,
        details=(prepared.how,),
        held_norm=lambda: prepared.length,
        error_used=0.0 if is_exact else prepared.error / problem.unit,
    )
