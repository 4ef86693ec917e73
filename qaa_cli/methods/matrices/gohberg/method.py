"""The inverse of any Toeplitz matrix as two shifts, by the formula of Gohberg and Semencul.

With N rows from 0, and the two vectors of `vectors.py`,

    A⁻¹|j⟩ ∝ Σ_p Σ_q u_p·w_q·([j ≥ q] - [j + p ≥ N])·|j + p - q⟩.

The flags `up` and `down` hold p and q. The bracket is 0 wherever j or j + p - q is no row, so the
adders may wrap. The scale falls with ‖u‖₁·‖w‖₁, and not with the condition number. A vector that
fades takes a short register, and in a triangular matrix one of the two takes none. The circuits are
ours.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Qubits, inverse
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.arithmetic.adders import add, flip_if_below
from qaa_cli.gates.arithmetic.comparators import flip_if_at_least
from qaa_cli.methods.choice.request import Request
from qaa_cli.methods.matrices.gohberg.vectors import Vectors, bases
from qaa_cli.methods.matrices.gohberg.weights import ShiftWeights, ways_to_load
from qaa_cli.methods.matrices.shifts.line import both_ways
from qaa_cli.methods.matrices.spectral import inverted_band, spare_error, start_rows
from qaa_cli.problems.matrices import OfMatrix

_LEAST_CX_A_BIT = 7  # of an increment


class _ShiftPlan(NamedTuple):
    vectors: Vectors
    up: ShiftWeights
    down: ShiftWeights

    @property
    def scale(self) -> float:
        return 1 / (abs(self.vectors.factor) * self.up.norm * self.down.norm)


class _Shift(NamedTuple):
    qubits: Qubits
    weights: ShiftWeights
    direction: str
    loads: bool

    @contextmanager
    def weighted(self, circuit: Circuit) -> Iterator[None]:
        """Sum the body over the distances. A short body is less entangled, and quick to check."""
        if self.qubits:
            circuit.note(f"Give each shift {self.direction} its weight, and shift")
        if self.loads:
            self.weights.start.append(circuit, self.qubits)
        if self.weights.function:
            self.weights.function.place(circuit, self.qubits)
        yield
        if self.qubits:
            circuit.note(f"Sum the shifts {self.direction}")
        if self.loads:
            with circuit.inverted():
                self.weights.end.append(circuit, self.qubits)


def candidates(problem: OfMatrix, request: Request) -> Iterator[Block]:
    if not inverted_band(problem).is_toeplitz:
        raise NotApplicableError("it needs constant diagonals")
    request.must_beat(Cost(cx=_LEAST_CX_A_BIT * (problem.bits - 1)), 1 / problem.gain)

    def cost(plan: _ShiftPlan) -> Cost:
        unloaded = _circuit(problem, request, plan, load=False)
        return request.cost(unloaded) + plan.up.cost + plan.down.cost

    def width(plan: _ShiftPlan) -> int:
        return _circuit(problem, request, plan, load=False).width

    plans = _plans(problem, request)
    request.must_fit(min(map(width, plans)))
    fitting = [plan for plan in plans if width(plan) <= request.max_qubits]
    best = min(fitting, key=lambda plan: request.price(cost(plan), plan.scale))
    request.must_beat(cost(best), best.scale)
    circuit = _circuit(problem, request, best, load=True)
    up, down = best.up.error, best.down.error
    error = (best.vectors.error + up + down + up * down) * abs(best.vectors.factor) / problem.gain
    spare_error(request, error)
    details = (f"shifts of {best.up.start.bits} and {best.down.start.bits} bits",)
    yield Block(
        circuit,
        problem,
        "gohberg",
        best.scale,
        request.epsilon,
        details=details,
        error_used=error,
        padded=True,
    )


def _plans(problem: OfMatrix, request: Request) -> list[_ShiftPlan]:
    band = inverted_band(problem)
    section = band.faded_section if band.size > limits.MATRIX_ROWS else None
    every = list(bases(section or band, problem.gain))
    if section:  # Only vectors that fade are the same at every size.
        half = section.size // 2
        every = [v for v in every if abs(v.u[half:]).sum() + abs(v.w[half:]).sum() < v.error]
    plans, refusal = [], NotApplicableError()
    for vectors in every:
        size = abs(vectors.factor) / problem.gain
        try:
            spare = spare_error(request, vectors.error * size) / size
        except NotApplicableError as reason:
            refusal = reason
            continue
        each = spare / (2 + spare)  # so that (1 + each)² is within 1 + spare
        ups = list(ways_to_load(vectors.u, each, request))
        downs = ups if vectors.w is vectors.u else list(ways_to_load(vectors.w, each, request))
        pairs = zip(ups, ups, strict=True) if downs is ups else product(ups, downs)
        plans += [_ShiftPlan(vectors, *pair) for pair in pairs]
    if not plans:
        raise refusal
    return plans


def _circuit(problem: OfMatrix, request: Request, plan: _ShiftPlan, *, load: bool) -> Circuit:
    """Without `load` it leaves out the states, whose gates are slow to fit."""
    circuit, data = start_rows(problem, request)
    p = circuit.register("up", plan.up.start.bits, "flag", "p, how far to shift up")
    q = circuit.register("down", plan.down.start.bits, "flag", "q, how far to shift down")
    up, down = _Shift(p, plan.up, "up", load), _Shift(q, plan.down, "down", load)
    rows = problem.rows.count
    if plan.up is plan.down and rows == 2 ** len(data):
        _two_chains(circuit, data, up, down)
    else:
        _three_chains(circuit, data, rows, up, down)
    circuit.phase += cmath.phase(plan.vectors.factor)
    return circuit


def _two_chains(circuit: Circuit, data: Qubits, up: _Shift, down: _Shift) -> None:
    """The bracket is the mean of (-1)^[j + p ≥ N] and (-1)^[j < q].

    For u = w the second term is the first one with the rows in reverse order.
    """
    with both_ways(circuit) as mirror:
        with circuit.compute() as reversal:
            circuit.each("cx", data, mirror)
        with up.weighted(circuit), circuit.scratch(1) as (minus,):
            with circuit.compute() as sign:
                circuit.add("x", minus)
                circuit.add("h", minus)
            add(circuit, [*data, minus], up.qubits)
            circuit.uncompute(sign)
        with down.weighted(circuit), circuit.inverted():
            add(circuit, data, down.qubits)
        circuit.uncompute(reversal)


def _three_chains(circuit: Circuit, data: Qubits, rows: int, up: _Shift, down: _Shift) -> None:
    """The bracket is (-1)^[j < q] where [j < q] equals [j + p ≥ N], and else 0.

    That takes two chains for q. The transpose exchanges p and q, so the shorter one can have them.
    """
    is_transposed = len(down.qubits) > len(up.qubits)
    once, twice = (down, up) if is_transposed else (up, down)
    (ends,) = circuit.register("ends", 1, "flag", "the shifts pass only one of the two ends")
    with circuit.aside() as first:
        if twice.qubits:
            flip_if_below(circuit, data, twice.qubits[: len(data)], None, ends)
            for top in twice.qubits[len(data) :]:  # It is set only for a shift by N.
                circuit.add("cx", top, ends)
            circuit.add("z", ends)
    with circuit.aside() as second:
        if rows == 2 ** len(data):
            add(circuit, [*data, ends], once.qubits)
        else:
            data = [*data, *circuit.register("passed", 1, "flag", "the shifts leave the data")]
            add(circuit, data, once.qubits)
            flip_if_at_least(circuit, data, rows, [ends])
    with circuit.aside() as third, circuit.inverted():
        add(circuit, data, twice.qubits)
    if is_transposed:
        first, second, third = inverse(third), inverse(second), inverse(first)
    with twice.weighted(circuit):
        circuit.extend(first)
        with once.weighted(circuit):
            circuit.extend(second)
        circuit.extend(third)
