"""Aer's state vector, on as few qubits as the circuit has in use at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from qaa_cli import limits, progress
from qaa_cli.circuit import Gate, touched
from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer
from qaa_cli.simulation.constants import ReducedCircuit, propagate
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.steps import IDENTITY, GateStep, Multiplexer, Release, multiplexer
from qaa_cli.tensors.entries import basis_states
from qaa_cli.tensors.mps import MPS

# The vector is held four times over, at 16 bytes an amplitude.
WIDEST_VECTOR = (limits.SIMULATION_BYTES // 64).bit_length() - 1
QUICK_WORK = 2**29  # amplitudes × steps that take a few seconds
_CALL_WORK = 2**32  # those of one call to Aer, which cannot report its progress
_WIDEST_WINDOW = 9  # qubits; each one more makes a window's tensor four times as large


def spread(numbers: Any, places: Sequence[int]) -> Any:
    """Bit i of a number, or of each of an array of them, moved to position places[i]."""
    return sum(((numbers >> i & 1) << place for i, place in enumerate(places)), numbers * 0)


def gather(numbers: Any, places: Sequence[int]) -> Any:
    """The inverse of `spread`."""
    return sum(((numbers >> place & 1) << i for i, place in enumerate(places)), numbers * 0)


@dataclass(frozen=True)
class Schedule:
    """Steps on places in a vector. A qubit that is released leaves its place to the next one."""

    steps: list[GateStep]
    width: int
    inputs: list[int]  # the place of each input bit; all other places start in 0
    outputs: list[int]  # the place of each output bit; all other places end in 0
    factor: complex = 1.0

    @classmethod
    def of(
        cls, steps: Iterable[GateStep], inputs: Sequence[int], outputs: Sequence[int]
    ) -> Schedule:
        place = {qubit: i for i, qubit in enumerate(inputs)}
        free: list[int] = []

        def find(qubit: int) -> int:
            if qubit not in place:
                place[qubit] = free.pop() if free else len(place)
            return place[qubit]

        placed = []
        for target, controls, unitary, release in steps:
            placed.append(GateStep(find(target), tuple(map(find, controls)), unitary, release))
            if release:
                free.append(place.pop(target))
        ends = list(map(find, outputs))
        return cls(placed, max(len(place) + len(free), 1), [*range(len(inputs))], ends)

    @classmethod
    def of_gates(cls, gates: Sequence[Gate], data: Sequence[int]) -> Schedule:
        """The operator that unitary gates apply to `data`, when all else starts and ends in 0."""
        steps = fuse(gates, dict.fromkeys(touched(gates) - set(data), 0)).steps
        return cls.of_reduced(propagate(steps, inputs=data, outputs=data), data, data)

    @classmethod
    def of_reduced(
        cls, reduced: ReducedCircuit, inputs: Sequence[int], outputs: Sequence[int]
    ) -> Schedule:
        schedule = cls.of(reduced.with_constants(), inputs=inputs, outputs=outputs)
        return replace(schedule, factor=reduced.factor)

    @cached_property
    def adjoint(self) -> Schedule:
        """The conjugate transpose. It post-selects each qubit where this one takes it in."""
        steps, in_use, factor = [], set(self.inputs), self.factor.conjugate()
        for target, controls, unitary, release in self.steps:
            if target not in in_use:
                steps.append(GateStep(target, (), multiplexer((IDENTITY,)), Release.POSTSELECTED))
            if release is Release.MEASURED:
                steps.append(GateStep(target, controls, _weighted(unitary.inverse, release.weight)))
            else:
                steps.append(GateStep(target, controls, unitary.inverse))
            in_use.add(target)
            if release:
                in_use.remove(target)
        return Schedule(steps[::-1], self.width, self.outputs, self.inputs, factor)

    @property
    def work(self) -> int:
        return len(self.steps) << self.width

    def run(self, vectors: Array) -> Array:
        """The successful branch for each column of `vectors`, all in one run on Aer."""
        limits.check("amplitudes times gates", self.work, limits.VECTOR_WORK)
        count = vectors.shape[1]
        extra = (count - 1).bit_length()  # idle qubits that keep the columns apart
        state = np.zeros((2**extra, 2**self.width), complex)
        state[:count, basis_states(self.inputs)] = vectors.T
        per_call = max(_CALL_WORK >> (self.width + extra), 16)
        for done in range(0, len(self.steps), per_call):
            progress.report("Running the gates", done, len(self.steps))
            state = _run_on_aer(state, self.steps[done : done + per_call])
        return np.asarray(state[:count, basis_states(self.outputs)].T * self.factor)


def run_in_windows(steps: Sequence[GateStep], outputs: Sequence[int]) -> MPS:
    """The state that the steps make from zeros. Its qubits are the positions in `outputs`.

    This is for a state that is built like a staircase. When a qubit has had its last gate it leaves
    a sliding window, and the gates since the last one left make one tensor. Nothing is truncated,
    so each amplitude keeps its relative precision. Aer's own MPS could not resolve the amplitudes
    of a smooth state on 40 qubits, which are about 2^-20.
    """
    last = {qubit: i for i, step in enumerate(steps) for qubit in step.qubits}
    order = sorted(range(len(outputs)), key=lambda position: last[outputs[position]])
    schedules, done = [], 0
    window: list[int] = []
    for position in order:
        leaving = outputs[position]
        stop = len(steps) if position == order[-1] else last[leaving] + 1
        held = dict.fromkeys(window)
        for step in steps[done:stop]:
            held |= dict.fromkeys(step.qubits)
            if step.release:
                del held[step.target]
        staying = [qubit for qubit in held if qubit != leaving]
        schedules.append(Schedule.of(steps[done:stop], inputs=window, outputs=[*staying, leaving]))
        if schedules[-1].width > _WIDEST_WINDOW:
            raise TooLargeError("the circuit has too many qubits in use at once")
        window, done = staying, stop
    columns = (schedule.run(np.eye(2 ** len(schedule.inputs))) for schedule in schedules)
    return MPS([each.T.reshape(each.shape[1], 2, -1) for each in columns], order)


def _weighted(unitary: Multiplexer, weight: float) -> Multiplexer:
    return multiplexer(
        tuple((a * weight, b * weight, c * weight, d * weight) for a, b, c, d in unitary.matrices)
    )


def _run_on_aer(state: Array, steps: Sequence[GateStep]) -> Array:
    length = float(np.linalg.norm(state))
    if length < 1e-150:  # Aer takes only states of length 1
        return np.zeros_like(state)
    state /= length
    circuit = aer.new_circuit(state.size.bit_length() - 1)
    circuit.set_statevector(state.ravel())
    aer.extend(circuit, map(_instruction, steps))
    circuit.save_statevector()
    end = np.asarray(aer.run(circuit, "statevector")["statevector"]).reshape(state.shape)
    end *= length
    return end


@lru_cache(maxsize=2**14)
def _instruction(step: GateStep) -> Any:
    matrix = step.unitary.dense
    if step.release:
        matrix = matrix * step.release.weight
        matrix[1::2] = 0
    return aer.instruction(matrix, step.qubits)
