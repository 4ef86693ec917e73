"""From a problem to a block: by a named method, or by the cheapest."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit
from qaa_cli.errors import NotApplicableError, QaaError, no_method, shorten
from qaa_cli.gates.basis import cx_count
from qaa_cli.methods import METHODS, solve, states
from qaa_cli.methods.amplify import LENGTH_ERROR, amplify
from qaa_cli.methods.request import DEFAULT_EPSILON, ROUNDING_SHARE, Request, rounding
from qaa_cli.problems.base import MAX_EPSILON_SHARE, Problem
from qaa_cli.problems.on_input import OnInput
from qaa_cli.problems.polyeval import OnDomain, PolyEvalState
from qaa_cli.problems.stateprep import Oracle, StatePrep, Values
from qaa_cli.problems.toeplitz import Inverse, OfMatrix, Solve

_FINEST = 1e-12  # the least error, as a share of the target, that angles in doubles can promise


@dataclass(frozen=True)
class Job:
    """A problem, and everything else that the user chose."""

    problem: Problem
    method: str = "auto"
    epsilon: float | None = None
    max_qubits: int | None = None
    degree: int | None = None
    coefficient_bits: int | None = None
    oracle: Circuit | None = None
    input: int | None = None
    amplify: bool = False
    min_success: float | None = None

    @property
    def amplified(self) -> bool:
        return self.amplify or self.min_success is not None

    @property
    def methods(self) -> dict[str, str]:
        if isinstance(self.problem, OfMatrix):
            return METHODS["toeplitz"]
        return METHODS["polyeval" if isinstance(self.problem, OnDomain) else "stateprep"]


def build(job: Job) -> Block:
    """For `auto`, the block of least CX/scale, which is its cost under amplification."""
    if job.method != "auto" and job.method not in job.methods:
        raise QaaError(
            f"no method {shorten(job.method)}; choose from auto, {', '.join(job.methods)}"
        )
    names = list(job.methods) if job.method == "auto" else [job.method]
    if job.method == "auto" and isinstance(job.problem, Values):
        names = ["table"]  # a lookup costs over ten times as much a value, at any length
    outcomes = list(_attempts(job, names, compete=len(names) > 1))
    blocks = [outcome for _, outcome in outcomes if isinstance(outcome, Block)]
    if blocks:
        block = blocks[-1]
        if job.epsilon is not None and job.epsilon > job.problem.max_epsilon > 0:
            return replace(block, details=(*block.details, "epsilon lowered to suit the target"))
        return block
    if len(outcomes) == 1:
        raise QaaError(f"method {names[0]} cannot do this: {outcomes[0][1]}")
    raise no_method(outcomes)


def compare(job: Job) -> dict[str, Block | str]:
    """Every method's block, or its reason for having none."""
    return dict(_attempts(job, list(job.methods), compete=False))


def _attempts(job: Job, names: list[str], *, compete: bool) -> Iterator[tuple[str, Block | str]]:
    """Try each method. When they `compete`, a block is given only if it beats those before it."""
    request = _request(job)
    for name in names:
        try:
            own_m = job.epsilon is None and not compete
            price, block = _within_qubits(job, name, replace(request, default_epsilon=own_m))
        except NotApplicableError as reason:
            yield name, str(reason)
        else:
            request = replace(request, ceiling=price) if compete else request
            yield name, block


def _request(job: Job) -> Request:
    problem = job.problem
    epsilon = DEFAULT_EPSILON if job.epsilon is None else job.epsilon
    if not 0 < epsilon < math.inf:
        raise QaaError(f"epsilon must be a positive number, not {epsilon}")
    if isinstance(problem, OfMatrix | OnDomain):
        # An error as large as the target would allow any circuit, so a loose one is tightened.
        epsilon = min(epsilon, problem.max_epsilon)
        finest = _FINEST * (problem.peak if isinstance(problem, OnDomain) else 1)
        if epsilon < finest:
            raise QaaError(
                f"an error of {epsilon:.3g} is out of reach of angles in double precision; "
                f"the least --epsilon for this problem is about {finest * 1.05:.2g}"
            )
    most = math.inf if job.max_qubits is None else job.max_qubits
    return Request(
        epsilon, degree=job.degree, coefficient_bits=job.coefficient_bits, max_qubits=most
    )


def _within_qubits(job: Job, name: str, request: Request) -> tuple[float, Block]:
    price, block = _one(job, name, request)
    if block.num_qubits > request.max_qubits:
        narrowest = block.num_qubits
        price, block = _one(job, name, replace(request, save_qubits=True))
        narrowest = min(narrowest, block.num_qubits)
        if narrowest > request.max_qubits:
            raise NotApplicableError(
                f"it needs {narrowest} qubits, and --max-qubits is {request.max_qubits}"
            )
    return price, block


def _one(job: Job, name: str, request: Request) -> tuple[float, Block]:
    """A method's block for the whole job, and the (CX + 1)/scale of its operator."""
    direct = _direct(job.problem, request) if name == "table" else None
    if direct is None:
        price, block = _through_operator(job, name, request)
    else:
        price, block = direct
        if isinstance(job.problem, OnDomain) and not request.save_qubits:
            with suppress(NotApplicableError):  # a table of few terms may beat it
                price, block = _through_operator(job, name, replace(request, ceiling=price))
    if job.input is not None:
        block = states.on_input(block, job.input)
    return price, amplify(block, job.min_success) if job.amplified else block


def _direct(problem: Problem, request: Request) -> tuple[float, Block] | None:
    """A state prepared entry by entry, if the problem is one and that is cheap enough."""
    if not (isinstance(problem, Values | OnDomain) and problem.acts_as == "state"):
        return None
    price = epsilon = 0.0
    if isinstance(problem, OnDomain):
        # Always succeeding is as good as an operator whose scale is 1/rms.
        size, epsilon = 2**problem.bits, request.epsilon
        price = (size - problem.bits) * problem.norm / math.sqrt(size)
        if size > limits.TABLE_MATRIX or price >= request.ceiling:
            return None
    first, last = problem.rows
    block = states.direct(problem, problem.vector()[first : last + 1], "the values")
    return price, replace(block, epsilon=epsilon, held_norm=lambda: problem.norm)


def _through_operator(job: Job, name: str, request: Request) -> tuple[float, Block]:
    problem, promised = job.problem, request.epsilon
    if job.amplified and (isinstance(problem, Solve) or job.input is not None):
        # Amplifying a state whose length is known only within epsilon doubles its error.
        state = problem if job.input is None else OnInput(problem, job.input)
        tight = LENGTH_ERROR * state.norm / state.unit or math.inf
        request = replace(request, epsilon=min(request.epsilon / 2, max(tight, _FINEST)))
    elif job.input is not None and not problem.is_diagonal:
        # Epsilon counts against the whole matrix, beside which one column can be tiny.
        column = float(np.linalg.norm(problem.column(job.input).values)) / problem.unit
        request = replace(
            request, epsilon=min(request.epsilon, max(MAX_EPSILON_SHARE * column, _FINEST))
        )
    core, request, wrap = _reduce(job, request)
    module, _, function = job.methods[name].partition(":")
    method = getattr(importlib.import_module(f"qaa_cli.methods.{module}"), function)
    operator: Block = method(core, request)
    cx = cx_count(operator.circuit.gates)
    request.must_beat(cx, operator.scale)
    noise = rounding(len(operator.circuit.gates)) / (operator.scale * core.unit)
    if operator.epsilon and noise > ROUNDING_SHARE * operator.epsilon:
        raise NotApplicableError(
            f"rounding its angles would cost {noise:.1g} of error, too much for an epsilon of "
            f"{promised:g}"
        )
    return (cx + 1) / operator.scale, wrap(operator)


def _reduce(job: Job, request: Request) -> tuple[Problem, Request, Callable[[Block], Block]]:
    """The operator at the heart of a problem, what to ask of it, and how to finish from it."""
    problem = job.problem
    if isinstance(problem, Values):
        return states.reading_for(problem), request, lambda b: states.through_lookup(b, problem)
    if isinstance(problem, Oracle):
        oracle = job.oracle
        assert oracle is not None
        return problem.reading, request, lambda b: states.through_oracle(b, problem, oracle)
    if isinstance(problem, Solve):
        share = request.epsilon / 4 if solve.may_approximate(problem) else 0.0

        def finish(solver: Block) -> Block:
            spare = request.max_qubits - len(solver.circuit.qubits("flag"))
            rhs = solve.load(problem, share * 0.8, cx_count(solver.circuit.gates), spare - 1)
            return solve.solve(problem, solver, rhs, solver.epsilon + share)

        return Inverse(problem.matrix), replace(request, epsilon=request.epsilon - share), finish
    if isinstance(problem, PolyEvalState):
        return problem.operator, request, lambda b: states.on_every_point(b, problem)
    assert isinstance(problem, StatePrep | OfMatrix | OnDomain)
    return problem, request, lambda block: block
