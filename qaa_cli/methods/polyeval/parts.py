"""The method `parts`: a function of several variables, from the blocks of its factors or terms.

    f(x)·g(y) = f ⊗ g        f(x) + g(y) = f ⊗ 1 + 1 ⊗ g

Factors run side by side, and their scales multiply. Terms run under a register that selects one of
them (the paper's Fig. 1). Each part is a problem of its own, and gets its cheapest block. So the
error at every grid point is bounded by the parts' errors, however large the whole grid is.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from qaa_cli.block import Block, start
from qaa_cli.circuit import Circuit
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError, QaaError, counted
from qaa_cli.gates.tables.select import binary_select, unary_select
from qaa_cli.methods.choice.error_budget import PARTS_MISFIT_SHARE
from qaa_cli.methods.choice.job import Job
from qaa_cli.methods.choice.objectives import DEFAULT_OBJECTIVE
from qaa_cli.methods.choice.options import Options
from qaa_cli.methods.choice.request import OutpricedError, Request
from qaa_cli.methods.choice.selection import Selector
from qaa_cli.methods.polyeval.bit_sums import by_bits
from qaa_cli.problems.base import Problem
from qaa_cli.problems.functions.density import Density
from qaa_cli.problems.functions.peeling import confirmed, constant_and_product, found_in_values
from qaa_cli.problems.functions.polyeval import (
    FunctionDiagonal,
    OnDomain,
    PolyEvalState,
    of_indices,
    operator_of,
)
from qaa_cli.problems.functions.sampled import Part, Parts, SampledFunction

_GOOD_SCALE = 0.95  # of the largest possible; a factor below it is sought again, which takes time
# A longer sum is slow to build, so it is first priced at this much for each bit that a term reads.
_FEW_TERMS, _EACH_BIT = 9, Cost(cx=2, t=4, depth=2)

Build = Callable[[Problem, Request], Block]


def candidates(problem: Problem, request: Request) -> Iterator[Block]:
    sampled = _function_of(problem)
    if sampled is None or len(sampled.axes) == 1:
        raise NotApplicableError("it is for a function of several variables")
    refusal = NotApplicableError("the function is no product and no sum of simpler ones")
    found = False
    for build in _ways(problem, sampled, request):
        try:
            block = build(request)
        except NotApplicableError as reason:
            refusal = reason
            continue
        found = True
        yield block
        if block.file_qubits <= request.max_qubits:
            request = replace(request, ceiling=min(request.ceiling, _price(block, request)))
    if not found:
        raise refusal


def _function_of(problem: Problem) -> SampledFunction | None:
    function = problem.roots if isinstance(problem, Density) else problem
    return function.sampled if isinstance(function, OnDomain) else None


def _ways(
    problem: Problem, sampled: SampledFunction, request: Request
) -> Iterator[Callable[[Request], Block]]:
    allowed = PARTS_MISFIT_SHARE * request.tolerance
    if isinstance(problem, Density):  # Its error is a length, and each entry may add to it.
        allowed *= sampled.length / math.sqrt(sampled.rows.count) / 2
    written = confirmed(sampled.factors, sampled, np.multiply, allowed)
    if factors := written or found_in_values(sampled, np.multiply, allowed):
        yield partial(_product, problem, sampled, factors, _cheapest)
        if "enough_scale" in request.settings:
            yield partial(_product, problem, sampled, factors, _amplified)
    elif isinstance(problem, FunctionDiagonal):
        # A state needs the length that it holds, which factors that share a variable do not tell.
        factors = None if "for_state" in request.settings else sampled.overlapping_factors()
        factors = confirmed(factors, sampled, np.multiply, allowed)
        if factors and all(len(used) == 1 or each.terms() for used, each in factors.parts):
            yield partial(_product, problem, sampled, factors, _cheapest)
        sums = [confirmed(sampled.terms(), sampled, np.add, allowed)]
        if not sums[0] or any(len(part.axes) > 1 for part in sums[0].parts):
            in_values = found_in_values(sampled, np.add, allowed)
            sums.append(confirmed(sampled.terms(multiply_out=True), sampled, np.add, allowed))
            sums.append(in_values or constant_and_product(sampled, allowed))
        for position, terms in enumerate(sums):
            if terms and terms not in sums[:position]:
                yield partial(_sum, problem, terms, centred=False)
                if any(len(part.axes) == 1 for part in terms.parts):
                    yield partial(_sum, problem, terms, centred=True)


def _product(
    problem: Problem, sampled: SampledFunction, factors: Parts, build: Build, request: Request
) -> Block:
    """If k factors are each right to a share r of their size, the product is to (1 + r)^k - 1."""
    parts = [_like(problem, part.sampled) for part in factors.parts]
    sizes = [each.peak if each.entrywise else each.norm for each in parts]
    constant, misfit = factors.constant, factors.misfit
    if isinstance(problem, Density):
        constant, misfit = 1.0, 2 * misfit * math.sqrt(sampled.rows.count) / sampled.length
    size = abs(constant) * math.prod(sizes)
    share = math.expm1(math.log1p((request.epsilon - 2 * misfit) / size) / max(len(parts), 1))
    absent = problem.bits - sum(each.bits for each in parts)
    spread = 1.0 if isinstance(problem, Density) else math.sqrt(2.0**absent)
    base = 1 / abs(constant) / (spread if problem.acts_as == "state" else 1)
    best_scale = base / math.prod(each.norm for each in parts)
    epsilons = [share * each for each in sizes]
    blocks = _blocks(problem, parts, epsilons, request, build, best_scale)
    if build is _cheapest:
        blocks = _at_better_scales(blocks, request)

    circuit, data = start(problem.bits, "the grid indices, x first and lowest bit first")
    circuit.phase += cmath.phase(constant)
    ones, idle = frozenset[int](), set(data)
    for part, block in zip(factors.parts, blocks, strict=True):
        ones |= block.place(circuit, _qubits(sampled, part))
        idle -= {*_qubits(sampled, part)}
    if problem.acts_as == "state":
        circuit.each("h", sorted(idle))

    def held_norm() -> float:
        lengths = [block.held_norm() for block in blocks if block.held_norm]
        if len(lengths) < len(blocks):
            raise NotApplicableError("the length that it holds is not known")
        return abs(constant) * spread * math.prod(lengths)

    growth = sum(math.log1p(b.used_epsilon / each) for b, each in zip(blocks, sizes, strict=True))
    leaks = [block.leak for block in blocks if block.leak is not None]
    return Block(
        circuit,
        problem,
        "parts",
        base * math.prod(block.scale for block in blocks),
        request.epsilon,
        ones,
        _details("a product", "factor", blocks),
        held_norm=held_norm if len(idle) == absent else None,
        error_used=size * math.expm1(growth) + misfit,
        leak=sum(leaks) if leaks and len(leaks) == len(blocks) else None,
    )


def _like(problem: Problem, sampled: SampledFunction) -> Problem:
    if isinstance(problem, Density):
        return Density(PolyEvalState(sampled))
    return PolyEvalState(sampled) if problem.acts_as == "state" else operator_of(sampled)


def _at_better_scales(blocks: Sequence[Block], request: Request) -> list[Block]:
    """A factor's scale divides the others' costs too. So choose it again, with those counted."""
    better: dict[Block, Block] = {}
    total = sum(request.weigh(request.cost(block.circuit)) for block in blocks)
    for block in dict.fromkeys(blocks):
        others = total - request.weigh(request.cost(block.circuit))
        if others and block.scale * block.problem.norm < _GOOD_SCALE:
            own = _with_overhead(request, others)
            own = replace(own, epsilon=block.epsilon, ceiling=_price(block, own))
            if request.max_qubits < math.inf:
                own = replace(own, max_qubits=block.num_qubits)
            with suppress(NotApplicableError):
                other = _cheapest(block.problem, own)
                better[block] = min(block, other, key=partial(_price, request=own))
    return [better.get(block, block) for block in blocks]


def _with_overhead(request: Request, overhead: float) -> Request:
    def weigh(cost: Cost, error: float) -> float:
        return request.objective.weigh(cost, error) + overhead

    return replace(request, objective=request.objective._replace(weigh=weigh))


def _sum(problem: FunctionDiagonal, terms: Parts, request: Request, *, centred: bool) -> Block:
    """`centred` moves the middle of each term's range into the constant, which may then cancel."""
    moved = {part.sampled: _centred(part.sampled) for part in terms.parts if centred}
    pairs = [moved.get(part.sampled, (operator_of(part.sampled), 0)) for part in terms.parts]
    operators, constant = [each for each, _ in pairs], terms.constant + sum(c for _, c in pairs)
    # A state is amplified by its target's length. The error in that adds this share to the error.
    drift = 0.0
    if "for_state" in request.settings and PolyEvalState(problem.sampled).norm_is_known:
        drift = problem.peak * math.sqrt(problem.rows.count) / problem.sampled.length
    epsilon = (request.epsilon / (1 + drift) - 2 * terms.misfit) / len(operators)
    if epsilon <= 0:
        raise NotApplicableError("its terms miss the function by too much")
    count = len(operators) + bool(constant)
    if count < 2:
        raise NotApplicableError("the sum has only one term")
    is_binary = request.save_qubits and 2 * (count - 1).bit_length() < count
    selecting = 2 * (count - 1).bit_length() - 1 if is_binary else count - 1
    inner = replace(request, max_qubits=request.max_qubits - selecting)
    best_scale = 1 / (abs(constant) + sum(each.norm for each in operators))
    if count > _FEW_TERMS:
        request.must_beat(sum(each.bits for each in operators) * _EACH_BIT, best_scale)
    epsilons = [epsilon] * len(operators)
    blocks = _blocks(problem, operators, epsilons, inner, _cheapest_term, best_scale)

    circuit, _ = start(problem.bits, "the grid indices, x first and lowest bit first")
    weights = [1 / block.scale for block in blocks] + ([abs(constant)] if constant else [])
    for k, control in enumerate((binary_select if is_binary else unary_select)(circuit, weights)):
        if k < len(blocks):
            qubits = _qubits(problem.sampled, terms.parts[k])
            blocks[k].place(circuit, qubits[-blocks[k].data_qubits :], control)
        else:
            circuit.add("p", control, angle=cmath.phase(constant))
    return Block(
        circuit,
        problem,
        "parts",
        1 / sum(weights),
        request.epsilon,
        details=_details("a sum", "term", blocks),
        held_norm=(lambda: problem.sampled.length) if drift else None,
        error_used=(1 + drift) * (terms.misfit + sum(block.used_epsilon for block in blocks)),
    )


def _centred(sampled: SampledFunction) -> tuple[Problem, complex]:
    if len(sampled.axes) > 1:  # Less a constant, a product would be none.
        return operator_of(sampled), 0
    grid, is_complex = sampled.grid, sampled.function.is_complex
    middle = (grid.values.real.min() + grid.values.real.max()) / 2
    if is_complex:
        middle += 0.5j * (grid.values.imag.min() + grid.values.imag.max())
    if np.abs(grid.values - middle).max() < 1e-9 * sampled.peak:
        return operator_of(sampled), 0
    less = of_indices(
        grid.bits, lambda at: grid.function(at) - middle, grid.survey, is_complex=is_complex
    )
    return less, middle


def _blocks(
    whole: Problem,
    parts: Sequence[Problem],
    epsilons: Sequence[float],
    request: Request,
    build: Build,
    best_scale: float,
) -> list[Block]:
    """Each part's block, in its share of the qubits. The whole's scale is at most `best_scale`."""
    known: dict[Problem, Block] = {}
    spare, spent = request.max_qubits - whole.bits, 0.0
    for done, (part, epsilon) in enumerate(zip(parts, epsilons, strict=True)):
        left = request.ceiling * best_scale - spent
        if left <= 0:
            raise OutpricedError
        if part not in known:
            qubits = part.bits + (spare // (len(parts) - done) if spare < math.inf else spare)
            own = replace(request, epsilon=min(epsilon, part.max_epsilon), max_qubits=qubits)
            # A term is only a share of its sum's weight, so it may well have a lower scale.
            reach = 1 / best_scale if build is _cheapest_term else part.norm
            known[part] = build(part, replace(own, ceiling=left * reach))
        block = known[part]
        spare -= block.num_qubits - block.data_qubits - len(block.circuit.scratch_qubits)
        spent += request.weigh(request.cost(block.circuit))
    return [known[part] for part in parts]


def _cheapest(part: Problem, request: Request, *, controlled: bool = False) -> Block:
    settings = {key: True for key in request.settings if key == "for_state"}
    request = replace(request, settings=settings, save_qubits=False)
    price = partial(_price, request=request, controlled=controlled)
    sampled, offers = _function_of(part), []
    assert sampled
    if isinstance(part, OnDomain) and part.acts_as == "operator" and len(sampled.axes) == 1:
        block = by_bits(part, request)
        if block and block.num_qubits <= request.max_qubits:
            offers.append(block)
            request = replace(request, ceiling=min(request.ceiling, price(block)))
    names = ["parts"] if len(sampled.axes) > 1 and sampled.factors else []
    is_wide = request.objective.name != DEFAULT_OBJECTIVE.name
    with suppress(*[NotApplicableError] if offers else []):
        offers.append(Selector("polyeval", names, wide=is_wide).cheapest(part, request))
    return min(offers, key=price)


def _cheapest_term(part: Problem, request: Request) -> Block:
    return _cheapest(part, request, controlled=True)


def _amplified(part: Problem, request: Request) -> Block:
    """A phase that always succeeds. Its rounds are shorter than those of a whole product."""
    options = Options(amplify=True, uncompute=request.uncompute)
    if request.objective.name != DEFAULT_OBJECTIVE.name:
        options["minimize"] = request.objective.name
    if request.max_qubits < math.inf:
        options["max_qubits"] = int(request.max_qubits)
    try:
        return Job("polyeval", part, options, request.epsilon).build()
    except QaaError as error:
        raise NotApplicableError(str(error)) from error


def _price(block: Block, request: Request, *, controlled: bool = False) -> float:
    circuit: Circuit = block.circuit
    if controlled:
        circuit, (control, *data) = start(block.data_qubits + 1)
        block.place(circuit, data, control)
    return request.price(request.cost(circuit), block.scale)


def _qubits(whole: SampledFunction, part: Part) -> list[int]:
    axes = [range(offset, offset + span.bits) for offset, span in whole.rows.axes()]
    return [qubit for axis in part.axes for qubit in axes[axis]]


def _details(whole: str, noun: str, blocks: Sequence[Block]) -> tuple[str, ...]:
    methods = sorted({block.method for block in blocks} - {"parts"})
    by = f", using {' and '.join(methods)}" if methods else ""
    doubts = [text for block in blocks for text in block.details if "only sampled" in text]
    coverage = doubts[0] if doubts else f"error bounded by those of the {noun}s"
    return f"{whole} of {counted(len(blocks), noun)}{by}", coverage
