"""Aer's matrix product state, with no cap on its bonds.

A cap would drop amplitude without a trace. Memory is guarded another way: a step can only double
or quadruple a bond, so the circuit runs in stretches that cannot grow the state past a bound, and
the real bonds are looked at in between. That is also when qubits join the line, and when they are
post-selected and leave it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps.stretch import Stretch
from qaa_cli.simulation.mps.swapping import LOOKAHEAD, Swapper, home_ranks
from qaa_cli.simulation.mps.vidal import Vidal
from qaa_cli.simulation.steps import GateStep, Release, renamed
from qaa_cli.tensors.mps import MPS

# Aer drops Schmidt weights under 1e-8 whatever its settings, a few times in a run.
RESOLUTION = 5e-8
SECONDS_PER_WORK = 2e-5  # work is counted in steps between bonds of 1
BRIEF_WORK = 150_000  # a few seconds, to spend before trying another engine

_CUTOFF = 1e-9  # for the Schmidt weights that are dropped between stretches
_STRETCH_WORK = 300_000  # what one stretch could come to at the very worst
_TRIAL_STRETCH_WORK = 50_000  # the same for the first stretch of a run that may well lose a race
_STRETCH_STEPS = 256  # more would save calls to Aer, and keep finished qubits on the line longer
_STRETCH_MEASUREMENTS = 24  # each halves the branch that is kept, until the stretch ends
_ANCHOR = -1  # a site that stays first and in 0, so that the line is never empty


def both_layouts(
    steps: Sequence[GateStep], outputs: Sequence[int], start: MPS | None = None
) -> list[Run]:
    """Runs from `start`, or from zeros: with no fixed order, and with the outputs in theirs."""
    return [Run(steps, outputs, start, layout) for layout in (None, outputs)]


def first_to_finish(runs: Sequence[Run], budget: float) -> Run:
    """Let runs take turns, since it cannot be told beforehand which will entangle least.

    Runs that have used up one budget can be given a larger one, and go on where they stopped.
    """
    runs = list(runs)
    while True:
        run = min(runs, key=lambda run: run.work)
        progress.report("Running the gates", run.done, run.total)
        try:
            if max(run.work, run.total) > budget:
                raise TooLargeError(
                    "the circuit is too long and too entangled to simulate; try a smaller size"
                )
            if run.done == run.total:
                return run
            trial = _TRIAL_STRETCH_WORK + 10 * run.work if len(runs) > 1 else math.inf
            run.advance(min(trial, _STRETCH_WORK))
        except TooLargeError:
            runs.remove(run)
            if not runs:
                raise


class Run:
    """A run in progress. The state so far is `length` times `state`, on the qubits of `order`.

    `layout` is a fixed order for the qubits that hold numbers, among which all others get a home.
    With None, qubits settle wherever their steps bring them. With `queue` they join the line in
    order of use, which suits a ripple of carries, and without it each joins beside its partner.
    """

    def __init__(
        self,
        steps: Sequence[GateStep],
        outputs: Sequence[int],
        start: MPS | None,
        layout: Sequence[int] | None,
        *,
        queue: bool = True,
    ) -> None:
        start = start or MPS([], [])
        self.done, self.total, self.work = 0, len(steps), 0.0
        present = {*start.qubits, *(step.target for step in steps)}
        fixed = layout is not None and present.issuperset(layout)
        # A projection waits for the end of its stretch, so that qubit's site cannot be used before.
        self._steps, self._outputs = renamed(steps, outputs, scratch_too=fixed)
        self._groups = [step.qubits for step in self._steps]
        self.order = [_ANCHOR, *start.qubits]
        self._swapper = Swapper(
            self.order, None if layout is None else home_ranks(self._groups, layout)
        )
        anchor = np.array([1.0, 0.0]).reshape(1, 2, 1)
        self.state, self.length = Vidal.of([anchor, *start.tensors], _CUTOFF)
        self._batch, self._queue = _STRETCH_STEPS, queue

    @property
    def positions(self) -> list[int | None]:
        """For each site, the position of its qubit among the outputs."""
        position = {qubit: i for i, qubit in enumerate(self._outputs)}
        return [position.get(qubit) for qubit in self.order]

    def branch(self) -> MPS:
        """The state at the end, on the outputs that are on the line, numbered by position."""
        whole = self.state.to_mps(self.order)
        whole.tensors[0] = whole.tensors[0] * self.length
        return whole.keep(self._outputs)

    def advance(self, most: float = _STRETCH_WORK) -> None:
        """Run one stretch, of at worst about `most` work. A run that is too entangled stays so."""
        _check(self.state.bonds)
        batch = range(self.done, min(self.done + self._batch, len(self._steps)))
        unused = self._add_qubits(batch)
        stretch = Stretch(self.state.bonds)
        projected: dict[int, Release] = {}
        measurements = 0
        for i in batch:
            step = self._steps[i]
            coming = self._groups[i : i + LOOKAHEAD]
            for site in self._swapper.gather(coming, diagonal=step.unitary.is_diagonal):
                if stretch.worst_work > 2 * most:  # one long move can be too much
                    stretch = self._run(stretch)
                stretch.add(None, (site, site + 1))
            stretch.add(step.unitary, tuple(map(self.order.index, step.qubits)))
            unused.difference_update(step.qubits)
            if step.release is Release.UNCOMPUTED:
                unused.add(step.target)
            elif step.release:
                projected[step.target] = step.release
            if step.release is Release.MEASURED:
                measurements += 1
            self.done += 1
            if stretch.worst_work > most or measurements >= _STRETCH_MEASUREMENTS:
                break
        # Qubits join for a whole batch, so it should not be much longer than a stretch gets.
        self._batch = min(2 * (self.done - batch.start) + 16, _STRETCH_STEPS)

        self._run(stretch)
        for qubit in sorted(unused):
            self.state.remove_zero(self.order.index(qubit))
            self._swapper.remove(qubit)
        if measurements or (projected and self.done < len(self._steps)):  # `branch` does the last
            self._project(projected)

    def _run(self, stretch: Stretch) -> Stretch:
        """Run a stretch on Aer, and return the next one, still empty."""
        before = self.state.bonds
        self.state.run(stretch.instructions())
        _check(self.state.bonds)
        seen = list(map(max, before, self.state.bonds))
        self.work += 60 + len(seen) + stretch.work(seen)  # a call itself costs about 60
        return Stretch(self.state.bonds)

    def _add_qubits(self, batch: range) -> set[int]:
        added: set[int] = set()
        present = set(self.order)
        for i in batch:
            if (qubit := self._steps[i].target) not in present:
                coming = self._groups[i : i + LOOKAHEAD]
                site = self._swapper.add(qubit, coming, added if self._queue else ())
                self.state.insert_zero(site)
                present.add(qubit)
                added.add(qubit)
        return added

    def _project(self, projected: dict[int, Release]) -> None:
        tensors: list[Array] = []
        for qubit, tensor in zip(self.order, self.state.to_mps(self.order).tensors, strict=True):
            if qubit in projected:
                tensors[-1] = tensors[-1] @ (tensor[:, 0] * projected[qubit].weight)
            else:
                tensors.append(tensor)
        for qubit in projected:
            self._swapper.remove(qubit)
        self.state, length = Vidal.of(tensors, _CUTOFF / self.length if self.length else math.inf)
        self.length *= length
        self.work += 4 * len(tensors)


def _check(bonds: list[int]) -> None:
    # A state that is entangled all along the line gets slow well before any one bond is large.
    strain = sum(bond**3 for bond in bonds if bond > limits.BOND // 4)
    if max(bonds) > limits.BOND or strain > 12 * limits.BOND**3:
        raise TooLargeError(
            f"the state is too entangled to simulate: its bond dimension reaches {max(bonds)}, and "
            f"the limit is {limits.BOND} in one place or less in many; try a smaller size"
        )
