"""The method `mps`: every construction that may suit a state, cheapest to try first."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.cancel import cancel
from qaa_cli.gates.states import geometric
from qaa_cli.methods.direct import direct
from qaa_cli.methods.mps.fitted import prepare_fitted
from qaa_cli.methods.mps.sampled import Sampled
from qaa_cli.methods.mps.sources import NonZeros, Source, Vector
from qaa_cli.methods.mps.sparse import prepare_sparse, sparse_cx
from qaa_cli.methods.mps.target import EXACT, Accuracy, Prepared
from qaa_cli.methods.request import OutpricedError, Request
from qaa_cli.problems.base import DENSE_BITS, Array, State
from qaa_cli.problems.matrices.solve import RightHandSide
from qaa_cli.problems.stateprep import Oracle

_QUICK_CX = 1600  # dense synthesis of this many takes about half a second
_WITH_EACH_CX = Cost(cx=1, rotations=1, depth=1)  # at the least


def first_candidates(problem: State, request: Request) -> Iterator[Block]:
    """In CX this method usually wins, so it goes first and spares the others their searches."""
    if _counts_cx(request):
        yield from structured(problem, request, "the state")


def last_candidates(problem: State, request: Request) -> Iterator[Block]:
    """Its rotations seldom win on T gates or depth, so there it first learns the price to beat."""
    try:
        if not _counts_cx(request):
            yield from structured(problem, request, "the state")
            return
    except NotApplicableError:
        if not _is_last_resort(problem, request):
            raise
    if _is_last_resort(problem, request):
        yield replace(direct(problem, "the values"), method="mps", epsilon=request.epsilon)


def _counts_cx(request: Request) -> bool:
    return request.weigh(Cost(rotations=1, depth=1)) == 0


def _is_last_resort(problem: State, request: Request) -> bool:
    """Whether no circuit has been found at all, so that one rotation for each entry must do."""
    return (
        request.ceiling == math.inf
        and problem.bits <= DENSE_BITS
        and not isinstance(problem, Oracle)
    )


def structured(problem: State, request: Request, what: str) -> list[Block]:
    """The circuits that make use of some structure. `what` names the state in a comment."""
    if isinstance(problem, Oracle):
        raise NotApplicableError("it would not call the oracle")
    request.must_fit(problem.bits)
    tolerance = request.tolerance * problem.unit if request.epsilon else EXACT * problem.peak
    source = _source(problem, Accuracy(tolerance, problem.entrywise))
    blocks: list[Block] = []
    for construct in (_uniform, _sparse, _fitted):
        try:
            for how, prepared in construct(problem, source, request):
                blocks.append(_block(problem, request, prepared, what, how))
                price = request.price(request.cost(blocks[-1].circuit), blocks[-1].scale)
                request = replace(request, ceiling=min(request.ceiling, price))
        except NotApplicableError:
            if construct is _fitted and not blocks:
                raise
    return blocks


def _source(problem: State, accuracy: Accuracy) -> Source:
    support = problem.support() if problem.bits > DENSE_BITS else None
    if support and support.complete:
        kept = support.values != 0
        return NonZeros(support.indices[kept], _real_if_possible(support.values[kept]), accuracy)
    # A list that just fits 2^20 rows can take a qubit more on each axis.
    if problem.rows.count <= 2**DENSE_BITS and problem.bits <= DENSE_BITS + limits.AXES:
        return Vector(_real_if_possible(problem.vector()), accuracy)
    return Sampled(problem, accuracy, is_in_memory=isinstance(problem, RightHandSide))


def _real_if_possible(values: Array) -> Array:
    return values if values.imag.any() else values.real.astype(float)


Constructions = Iterator[tuple[str, Prepared]]


def _uniform(problem: State, source: Source, request: Request) -> Constructions:
    """Equal entries on the first few basis states."""
    if isinstance(source, Vector):
        count, first = int(np.count_nonzero(source.values)), source.values[0]
        if first and (source.values[:count] == first).all():
            circuit = Circuit()
            geometric(circuit, range(problem.bits), count)
            gates = [gate._replace(conjugating=False) for gate in circuit.gates]
            length = float(abs(first)) * math.sqrt(count)
            yield "equal entries", Prepared(gates, float(np.angle(first)), length, 0.0)


def _sparse(problem: State, source: Source, request: Request) -> Constructions:
    """The entries that are too large to leave out, if they are few."""
    if isinstance(source, Vector):
        indices, values = np.arange(len(source.values)), source.values
    elif isinstance(source, NonZeros):
        indices, values = source.indices, source.values
    else:
        return
    sizes = np.abs(values)
    # An error in length leaves room for entries whose squares add up to little enough.
    least = np.sort(sizes)
    errors = least if source.accuracy.entrywise else np.sqrt(np.cumsum(least**2))
    dropped = int(np.searchsorted(errors, 0.9 * source.accuracy.tolerance))
    count = len(values) - dropped
    limits.check("the number of non-zero entries", count, limits.SPARSE_ENTRIES)
    if count > 32 and count > 2**problem.bits / 4:
        return
    if count > 256 and sparse_cx(count, problem.bits) / 4 > _most_cx(problem, request):
        raise OutpricedError
    kept = np.sort(np.argsort(-sizes, kind="stable")[:count])
    accuracy = source.accuracy._replace(tolerance=0.1 * source.accuracy.tolerance)
    prepared = prepare_sparse(indices[kept], values[kept], problem.bits, accuracy)
    error = float(errors[dropped - 1]) if dropped else 0.0
    yield f"{count:,} non-zero entries", prepared._replace(error=error)


def _fitted(problem: State, source: Source, request: Request) -> Constructions:
    """Gates fitted to a matrix product state, which ends as dense synthesis if it has to."""
    most_planned_cx = float(limits.FITTED_CX)
    if isinstance(source, Vector):
        # Long work is worth its time only if it halves what preparing each entry would cost.
        one_by_one = problem.rows.count * (2 if np.iscomplexobj(source.values) else 1)
        most_planned_cx = min(max(_QUICK_CX, one_by_one / 2), most_planned_cx)
    axes, most_cx = [span.bits for span in problem.rows.spans], _most_cx(problem, request)
    prepared = prepare_fitted(source, axes, most_cx=most_cx, most_planned_cx=most_planned_cx)
    yield "gates fitted to a matrix product state", prepared


def _most_cx(problem: State, request: Request) -> float:
    """The CX past which a circuit cannot be the cheapest, by whatever the objective counts."""
    return (request.ceiling / problem.norm - 1) / request.weigh(_WITH_EACH_CX)


def _block(problem: State, request: Request, prepared: Prepared, what: str, how: str) -> Block:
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
        details=(how,),
        held_norm=lambda: prepared.length,
        error_used=0.0 if is_exact else prepared.error / problem.unit,
    )
