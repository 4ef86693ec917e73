"""The circuits of a noisy estimate: one step many times, and then a tail that is read.

With A the preparation, the step is A, the mark, A† and the reflection about the start, and the tail
is A and the readout. That is Grover's circuit, cut where the layout of a step is the same at both
ends. Folding a piece U into U·U†·U triples its noise (Giurgica-Tiron et al., arXiv:2005.10921).
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from qaa_cli import limits, progress
from qaa_cli.circuit import Circuit, Gate, Qubits, Register, inverse, renumbered, touched
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.decompose import decompose
from qaa_cli.devices.fidelity import error_rates
from qaa_cli.devices.layout import place, place_from
from qaa_cli.devices.models import working_chip
from qaa_cli.devices.native import to_native
from qaa_cli.devices.routing import check_fit
from qaa_cli.devices.runs import cx_in
from qaa_cli.devices.task import Task
from qaa_cli.estimation.assembly import light_cone
from qaa_cli.estimation.grover import clean_ancillas
from qaa_cli.estimation.half_turn import around_mark, last_turn
from qaa_cli.estimation.noisy.figures import NoiseFigures, NoiseSource
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.gates.amplitudes.reflection import mark, mark_on
from qaa_cli.qasm.portable import portable
from qaa_cli.qasm.program import Program


class Foldable(NamedTuple):
    forward: list[Gate]
    backward: list[Gate]

    def folded(self, folds: int, fence: Iterable[Gate] = ()) -> list[Gate]:
        """Forward and backward in turn, with `fence` after each."""
        return [gate for turn in range(folds) for gate in (*self[turn % 2], *fence)]


class FoldedCircuits:
    """Without `has_steps` the tail is free to take the layout that suits it alone.

    `read` names qubits to measure as they are, in place of one that shows the good outcome.
    """

    def __init__(
        self, quantity: Quantity, source: NoiseSource, *, has_steps: bool, read: Qubits = ()
    ) -> None:
        self.source = source
        step, tail, self.read = _logical(quantity, has_steps, read)
        if source.device:
            step, tail, self.read = _routed(step, tail, self.read, source.device)
        self.step, self.tail = (
            Foldable(self._native(gates), self._native(inverse(gates))) for gates in (step, tail)
        )
        self.qubits = sorted(touched(step + tail).union(self.read))
        self.figures = NoiseFigures(
            qubits=len(self.qubits),
            step_cx=cx_in(self.step.forward),
            tail_cx=cx_in(self.tail.forward),
            step_loss=self._loss(self.step.forward),
            tail_loss=self._loss(self.tail.forward),
            misread=self.misread(self.read[0]),
            all_read=math.prod(1 - self.misread(qubit) for qubit in self.qubits),
        )

    def _native(self, gates: list[Gate]) -> list[Gate]:
        if not self.source.device:  # Or else the writer would do this, and cancel the folds.
            return portable(gates)[0]
        chip = working_chip(self.source.device)
        return to_native(gates, chip.entangler, chip.couplers, outcome_phases=False)[0]

    def _loss(self, gates: list[Gate]) -> float:
        if not self.source.device:
            return -cx_in(gates) * math.log1p(-self.source.two_qubit_error * 15 / 16)
        rates = error_rates(self.source.device)
        chances = (min(rates.get((gate.name, gate.qubits), 0.0), 15 / 16) for gate in gates)
        return -sum(math.log1p(-chance) for chance in chances)

    def misread(self, qubit: int) -> float:
        return error_rates(self.source.device)["measure", (qubit,)] if self.source.device else 0.0

    def measured(self, stage: GroverStage) -> list[int]:
        return self.qubits if stage.is_mirror else self.read

    def ending(self, stage: GroverStage, fence: Iterable[Gate] = ()) -> list[Gate]:
        """What follows a stage's steps. With no folds, only the first bit reads `known`."""
        if not stage.folds:
            return [Gate("x", (q,)) for q in (self.read[:1] if stage.known else self.read[1:])]
        return self.tail.folded(stage.folds, fence)

    def program(self, stage: GroverStage, has_barriers: bool) -> Program:
        size = stage.folds * (stage.rounds * len(self.step.forward) + len(self.tail.forward))
        limits.check("the number of gates in a circuit", size, limits.GATES, "raise --precision")
        fence = [Gate("barrier", tuple(self.qubits))] if has_barriers and stage.folds > 1 else []
        gates = self.step.folded(stage.folds, fence) * stage.rounds + self.ending(stage, fence)
        circuit = Circuit([Register("q", tuple(range(self.qubits[-1] + 1)))], gates)
        program = Program(circuit, physical=bool(self.source.device))
        return program.with_measurements((q, bit) for bit, q in enumerate(self.measured(stage)))


def _logical(
    quantity: Quantity, has_steps: bool, read: Qubits
) -> tuple[list[Gate], list[Gate], list[int]]:
    """The step and the tail in portable gates, and the qubits to read. The step's come first."""
    good, circuit = quantity.good, Circuit()
    circuit.register("q", quantity.preparation.width, "data", "")
    run = cancel(light_cone(decompose(quantity.preparation), read or good.qubits))
    with circuit.aside() as step:
        if has_steps:
            clean = clean_ancillas(quantity, run) & touched(run)
            turn = last_turn(run, good.qubits)
            before = run[: len(run) - len(turn)]
            circuit.extend(before)
            if turn:
                circuit.extend(around_mark(turn))
            else:
                mark(circuit, good.qubits, good.ones, math.pi)
            circuit.extend(inverse(before))
            dirty = sorted(touched(run) - clean)
            if clean and len(dirty) > 2:  # A clean ancilla serves as the mark's scratch.
                mark_on(circuit, dirty, (), math.pi, [max(clean)])
            else:
                mark(circuit, dirty, (), math.pi)
    with circuit.aside() as tail:
        circuit.extend(run)
        if not read and len(good.qubits) == 1:
            read = good.qubits
            circuit.each("x", set(read) - good.ones)
        elif not read:
            (result,) = read = circuit.register("result", 1, "flag", "")
            circuit.add("h", result)
            mark(circuit, [*good.qubits, result], good.ones | {result}, math.pi)
            circuit.add("h", result)
    step, tail = (cancel(to_basis(cancel(gates))[0]) for gates in (step, tail))
    order = dict.fromkeys([*sorted(touched(step)), *sorted(touched(tail).union(read))])
    index = {qubit: at for at, qubit in enumerate(order)}
    return renumbered(step, index), renumbered(tail, index), [index[q] for q in read]


def _routed(
    step: list[Gate], tail: list[Gate], read: list[int], device: str
) -> tuple[list[Gate], list[Gate], list[int]]:
    progress.report("Routing", 0, 1)
    qubits = tuple(sorted(touched(step + tail).union(read)))
    check_fit(Program(Circuit([Register("q", qubits)], step + tail)), device)
    last = Task(tuple(tail), len(qubits), frozenset(), True, (), device)
    if not step:
        alone = place(last._replace(zeros=frozenset(qubits)))
        return [], alone.gates, [alone.ends[qubit] for qubit in read]
    own = qubits[: len(touched(step))]
    repeated = place(last._replace(gates=tuple(step), width=len(own), returning=own))
    after = place_from(last, repeated)
    return repeated.gates, after.gates, [after.ends[qubit] for qubit in read]
