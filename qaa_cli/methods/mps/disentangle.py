"""Turning the qubits of an MPS to 0 one after another. The inverse circuit prepares the state.

    Uₘ … U₁ |state⟩ ≈ |0…0⟩|rest⟩

Each U acts on a window of neighbouring data qubits, whose Schmidt vectors nearly fit in one qubit
fewer. Its leak is the length of what it leaves with the spare qubit in 1. The rest is synthesised
densely. The exact staircase is Schön et al.'s (arXiv:quant-ph/0501096). The free order of the
windows, and fitting their gates to a share of the error, are ours.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qaa_cli import progress
from qaa_cli.circuit import Gate, inverse, renumbered
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.choice.error_budget import WINDOW_SHARE
from qaa_cli.methods.mps.dense import DenseSynthesis
from qaa_cli.methods.mps.plan import (
    WIDEST_WINDOW,
    WindowPlan,
    dense_step,
    is_searched,
    least_leak,
    make_plan,
)
from qaa_cli.methods.mps.rotations import apply, gates_of, to_zero
from qaa_cli.methods.mps.search import Search
from qaa_cli.methods.mps.sources import StateSource
from qaa_cli.methods.mps.target import Prepared, Target
from qaa_cli.problems.base import DENSE_BITS
from qaa_cli.tensors.chain import Chain, rank, split, with_qubit
from qaa_cli.tensors.mps import MPS, Array, merge

_TASK = "Fitting gates"
_TOO_ROUGH = "it finds too little structure in the state; raise --epsilon"
_NO_FIT = "no fit of its gates meets this epsilon; raise --epsilon"
_CHEAP_CX = 12  # for each qubit; a plan this cheap is not worth comparing with others
_OVERBOOKING = 3  # most windows use little of their share, so each is offered this many times more
_SHORT_REST = 8  # qubits; from here on, finishing densely may turn out cheaper than the plan


def prepare_fitted(
    source: StateSource,
    axes: Sequence[int],
    most_planned_cx: float,
    most_cx: float,
    on_line: bool = False,
    backwards: bool = False,
) -> Prepared:
    """Gates fitted to the state's MPS.

    Args:
        source: The state, and the error allowed.
        axes: The qubits of each variable, the lowest first.
        most_planned_cx: Do not start on a plan that is expected to take more.
        most_cx: Give up as soon as the circuit is sure to take more.
        on_line: Fit gates between neighbours on a line of qubits.
        backwards: Start from the highest bit, and not the lowest.
    """
    best: tuple[Target, WindowPlan] | None = None
    most_cx = min(most_cx, 1.5 * most_planned_cx)  # a fit that overruns so far has gone wrong
    orders = (order[::-1] if backwards else order for order in _orders(axes))
    for target in (target for order in orders for target in source.targets(order)):
        room = target.tolerance - target.error(target.state)
        if room < 0.2 * target.tolerance:  # smoothing has left the gates too little
            continue
        # Only a few windows leak much, so each may expect a third of what all may leak together.
        leak = room / target.error_per_leak / 3
        synthesis = _synthesis(target, on_line)
        plan = make_plan(target.state, leak, synthesis, min(most_cx, most_planned_cx))
        if plan and plan.cx <= most_planned_cx:
            best, most_planned_cx = (target, plan), plan.cx
            if plan.cx <= _CHEAP_CX * sum(axes):
                break
    if best is None:
        raise NotApplicableError(_TOO_ROUGH)
    target, plan = best
    # The last measure of a wide state's error is more thorough than those on the way.
    for share in (1.0, 0.7):
        accuracy = target.accuracy._replace(tolerance=share * target.accuracy.tolerance)
        disentangler = Disentangler(replace(target, accuracy=accuracy), _synthesis(target, on_line))
        prepared = disentangler.run(plan, most_cx)
        if prepared.error <= target.accuracy.tolerance:
            return prepared
    raise NotApplicableError(_NO_FIT)


def _synthesis(target: Target, on_line: bool) -> DenseSynthesis:
    is_complex = any(map(np.iscomplexobj, target.state.tensors))
    qubits = len(target.state.qubits)
    return DenseSynthesis.for_qubits(qubits, is_complex=is_complex, on_line=on_line)


def _orders(axes: Sequence[int]) -> Iterator[list[int]]:
    """One variable after another; and their bits of equal weight together, which suits a ridge."""
    bits = sum(axes)
    yield list(range(bits))
    if len(axes) == 1 and 8 <= bits <= DENSE_BITS:
        axes = [bits // 2, bits - bits // 2]  # a flat list may be a square table, row by row
    if len(axes) > 1:
        weights = [weight for count in axes for weight in range(-count, 0)]
        yield sorted(range(bits), key=weights.__getitem__)


class _Window(NamedTuple):
    start: int
    qubit: int  # the one that goes
    isometry: Array  # what the window's gates do to its other qubits in the preparing circuit


class _Stage(NamedTuple):
    """The state once some of its qubits have been turned to 0."""

    gates: list[Gate]
    windows: list[_Window]
    rest: Chain
    error: float  # of the whole circuit, if the rest were prepared exactly

    @property
    def cx(self) -> int:
        return sum(gate.name == "cx" for gate in self.gates)


@dataclass
class Disentangler:
    """Follows a plan, and after each window measures the error of all the gates so far.

    Each window may use a share of the error that is left. What it does not use goes to the later
    ones. The error is worked out from the gates themselves, so the last one is the circuit's own.
    """

    target: Target
    synthesis: DenseSynthesis
    concentration: float = 1.0  # how many times more error the last leak caused than expected

    def run(self, plan: WindowPlan, most_cx: float) -> Prepared:
        """The preparing circuit. It gives up when that is sure to take more than `most_cx`."""
        rest = Chain.compressed(self.target.state)
        stage = _Stage([], [], rest, self.target.error(rest.state))
        costs = [step.cx for step in plan.windows]
        # The stage from which dense synthesis finishes most cheaply so far, and its CX in all.
        best, best_cx = None, math.inf
        for done in range(len(costs) + 1):
            progress.report(_TASK, round(sum(costs[:done])), round(plan.cx) + 1)
            is_last = done == len(costs)
            if is_last or len(stage.rest) <= _SHORT_REST:
                leak = self._leak_for(stage, self.target.tolerance)
                cx = stage.cx + dense_step(stage.rest, leak, self.synthesis).cx
                if cx < best_cx:
                    best, best_cx = stage, cx
            if is_last or stage.cx + plan.least_cx(done) > min(most_cx, best_cx):
                break
            allowed = self._allowed(stage, _share(plan, done))
            stage = self._remove(stage, plan.windows[done].start, allowed)
        if best is None:
            raise NotApplicableError(_TOO_ROUGH)
        prepared = self._finish(best)
        progress.report(_TASK, 1, 1)
        return prepared

    def _allowed(self, stage: _Stage, share: float) -> float:
        """The error after a window that takes this share of what is left.

        Leaks are orthogonal, so their lengths add in squares. Their worst entries may coincide.
        """
        power = 1.5 if self.target.accuracy.entrywise else 2
        used, whole = stage.error**power, self.target.tolerance**power
        return float((used + share * (whole - used)) ** (1 / power))

    def _leak_for(self, stage: _Stage, allowed: float) -> float:
        """The leak that should bring the error up to `allowed`."""
        room = math.sqrt(max(allowed**2 - stage.error**2, 1e-200))
        return room / (self.target.error_per_leak * self.concentration)

    def _learn(self, stage: _Stage, allowed: float, *, leak: float, error: float) -> None:
        """Take note of a leak that should have been harmless, and caused too large an error."""
        if 0 < leak < self._leak_for(stage, allowed):
            self.concentration *= max(self._leak_for(stage, error) / leak, 1.0)

    def _remove(self, stage: _Stage, start: int, allowed: float) -> _Stage:
        """Turn one qubit to 0, in the narrowest window that keeps the error within `allowed`."""
        self.concentration = max(self.concentration / 2, 1.0)
        for width in range(1, min(WIDEST_WINDOW + 1, len(stage.rest)) + 1):
            start = min(start, len(stage.rest) - width)
            for gates, leak in self._circuits(stage, start, width, allowed):
                projection = apply(gates, np.eye(2**width))[: 2 ** (width - 1)]
                after = self._after(stage, start, projection)
                if after.error <= allowed:
                    qubits = stage.rest.qubits[start : start + width]
                    return after._replace(gates=stage.gates + renumbered(gates, qubits))
                self._learn(stage, allowed, leak=leak, error=after.error)
        raise NotApplicableError(_NO_FIT)

    def _circuits(
        self, stage: _Stage, start: int, width: int, allowed: float
    ) -> Iterator[tuple[list[Gate], float]]:
        """Ever longer circuits for a window that may be good enough, each with its leak."""
        vectors, weights = stage.rest.schmidt(start, width)
        least, half = least_leak(width, weights), 2 ** (width - 1)
        # A leak only suggests the worst entry's error, so a somewhat larger one is worth measuring.
        margin = 4 if self.target.accuracy.entrywise else 1
        if least > margin * self._leak_for(stage, allowed):
            return
        if width == 1:
            yield to_zero(0, vectors[:, 0]), least
            return
        if len(weights) > half:
            # The search is slow, so first make sure that a perfect circuit would leave some room.
            perfect = self._after(stage, start, vectors[:, :half].conj().T)
            if perfect.error > stage.error + WINDOW_SHARE * (allowed - stage.error):
                self._learn(stage, allowed, leak=least, error=perfect.error)
                return
        if not is_searched(width, weights, self._leak_for(stage, allowed)):
            yield self.synthesis.subspace(vectors[:, :half])[0], least
            return
        # Vectors far below the allowed leak would only slow the search.
        kept = max(rank(weights, self._leak_for(stage, allowed) / 100), min(half, 8))
        search = Search(
            vectors[:, :kept], weights[:kept], self.synthesis.rng, self.synthesis.on_line
        )
        while found := search.grow(max(self._leak_for(stage, allowed), least)):
            circuit, leak = found
            if leak <= margin * self._leak_for(stage, allowed):
                yield gates_of(circuit, closed=[0]), leak
            if leak <= 1.02 * least:  # no longer circuit can do better
                return

    def _after(self, stage: _Stage, start: int, projection: Array) -> _Stage:
        windows = [*stage.windows, _Window(start, stage.rest.qubits[start], projection.conj().T)]
        rest = stage.rest.without(start, projection)
        return _Stage(stage.gates, windows, rest, self.target.error(_whole(rest.state, windows)))

    def _finish(self, stage: _Stage) -> Prepared:
        """Synthesise the qubits that are left, without the Schmidt vectors that can be spared."""
        target, qubits = self.target, stage.rest.qubits
        vector = merge(stage.rest.tensors).ravel()
        vector = vector / np.linalg.norm(vector)

        def whole(vector: Array) -> MPS:
            return _whole(MPS(split(vector.reshape(1, -1, 1)), qubits), stage.windows)

        allowed = self._allowed(stage, 0.95)
        ever_smaller = self._leak_for(stage, allowed) * 3.0 ** np.arange(1, -7, -1)
        for cutoff in [*ever_smaller, 0.0]:
            if target.error(whole(self.synthesis.truncated(vector, cutoff))) <= allowed:
                break
        gates = self.synthesis.state(vector, cutoff)
        made = apply(inverse(gates), np.eye(len(vector), 1)).ravel()
        phase = cmath.phase(np.vdot(made, vector))
        state = whole(made * np.real_if_close(cmath.exp(1j * phase)))
        error = target.confirmed_error(state)
        how = "gates fitted to a matrix product state" if stage.windows else "dense synthesis"
        undoing = stage.gates + renumbered(gates, qubits)
        how += " on a line of qubits" if self.synthesis.on_line else ""
        return Prepared(inverse(undoing), phase, target.length, error * target.length, how)


def _share(plan: WindowPlan, done: int) -> float:
    """The share of the error that is left which the next window may use.

    A costly window saves only a little more from a larger error than a cheap one does, so its claim
    grows slowly with its CX. The dense ending saves least of all.
    """
    claims = [1 + step.cx**0.4 for step in plan.windows[done:]] + [0.1 * plan.dense.cx]
    return float(min(_OVERBOOKING * claims[0] / sum(claims), WINDOW_SHARE))


def _whole(rest: MPS, windows: list[_Window]) -> MPS:
    """The state that the windows' gates make from `rest`, once that is normalised."""
    state = rest.times(1 / rest.length())
    for window in reversed(windows):
        state = with_qubit(state, *window)
    return state
