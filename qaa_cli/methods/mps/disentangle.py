"""Turning the qubits of an MPS to 0 one after another. The inverse circuit prepares the state."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from qaa_cli import progress
from qaa_cli.circuit import Gate, inverse
from qaa_cli.errors import NotApplicableError
from qaa_cli.methods.mps.dense import DenseSynthesis
from qaa_cli.methods.mps.plan import WIDEST_WINDOW, WindowPlan, dense_step, is_searched, least_leak
from qaa_cli.methods.mps.rotations import apply, gates_of, moved, to_zero
from qaa_cli.methods.mps.search import Search
from qaa_cli.methods.mps.target import Prepared, Target
from qaa_cli.tensors.chain import Chain, merge, rank, split, with_qubit
from qaa_cli.tensors.mps import MPS, Array

_TASK = "Fitting gates"
_OVERBOOKING = 3  # most windows use little of their share, so each is offered this many times more
_MOST_SHARE = 0.85
_SHORT_REST = 8  # qubits; from here on, finishing densely may turn out cheaper than the plan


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
        # A costly window saves only a little more from a larger error than a cheap one does.
        claims = [1 + cx**0.4 for cx in costs] + [0.1 * plan.dense.cx]
        endings: list[tuple[float, _Stage]] = []
        for done in range(len(costs) + 1):
            progress.report(_TASK, round(sum(costs[:done])), round(plan.cx) + 1)
            if done == len(costs) or len(stage.rest) <= _SHORT_REST:
                leak = self._leak_for(stage, self.target.tolerance)
                endings.append((stage.cx + dense_step(stage.rest, leak, self.synthesis).cx, stage))
            to_beat = min([most_cx, *(cx for cx, _ in endings)])
            if done == len(costs) or stage.cx + plan.least_cx(done) > to_beat:
                break
            share = min(_OVERBOOKING * claims[done] / sum(claims[done:]), _MOST_SHARE)
            stage = self._remove(stage, plan.windows[done].start, self._allowed(stage, share))
        if not endings:
            raise NotApplicableError("it finds too little structure in the state; raise --epsilon")
        prepared = self._finish(min(endings, key=lambda ending: ending[0])[1])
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
                    return after._replace(gates=stage.gates + moved(gates, qubits))
                self._learn(stage, allowed, leak=leak, error=after.error)
        raise NotApplicableError("no fit of its gates meets this epsilon; raise --epsilon")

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
            if perfect.error > stage.error + _MOST_SHARE * (allowed - stage.error):
                self._learn(stage, allowed, leak=least, error=perfect.error)
                return
        if not is_searched(width, weights, self._leak_for(stage, allowed)):
            yield self.synthesis.subspace(vectors[:, :half])[0], least
            return
        kept = max(rank(weights, self._leak_for(stage, allowed) / 100), min(half, 8))
        search = Search(vectors[:, :kept], weights[:kept], self.synthesis.rng)
        while found := search.grow(max(self._leak_for(stage, allowed), least)):
            circuit, leak = found
            if leak <= margin * self._leak_for(stage, allowed):
                yield gates_of(circuit, closed=[0]), leak
            if leak <= 1.02 * least:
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
        for cutoff in [*self._leak_for(stage, allowed) * 3.0 ** np.arange(1, -7, -1), 0.0]:
            if target.error(whole(self.synthesis.truncated(vector, cutoff))) <= allowed:
                break
        gates = self.synthesis.state(vector, cutoff)
        made = apply(inverse(gates), np.eye(len(vector), 1)).ravel()
        phase = cmath.phase(np.vdot(made, vector))
        state = whole(made * np.real_if_close(cmath.exp(1j * phase)))
        error = target.confirmed_error(state)
        how = "gates fitted to a matrix product state" if stage.windows else "dense synthesis"
        undoing = stage.gates + moved(gates, qubits)
        return Prepared(inverse(undoing), phase, target.length, error * target.length, how)


def _whole(rest: MPS, windows: list[_Window]) -> MPS:
    """The state that the windows' gates make from `rest`, once that is normalised."""
    state = rest.times(1 / rest.length())
    for window in reversed(windows):
        state = with_qubit(state, *window)
    return state
