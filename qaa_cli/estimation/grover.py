"""The circuits of an estimate: a preparation, Grover's step many times, and one qubit to read."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from qaa_cli import limits
from qaa_cli.block.placed import Placed
from qaa_cli.circuit import Circuit, Gate, inverse
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.cost import Cost
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.refold import refold
from qaa_cli.circuit.tracking import returning_to_zero
from qaa_cli.estimation.half_turn import around_mark, last_turn
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.schedule import GroverStage


class StageCircuits:
    """Circuits that are a preparation, one step many times, and a readout onto `result`.

    Only that one qubit is measured, so the counts have no order of bits to get wrong.
    """

    preparation: list[Gate]
    step: list[Gate]
    readout: list[Gate]
    result: int

    def __init__(self, quantity: Quantity, *, splits_turn: bool = False) -> None:
        """With `splits_turn`, a table that ends the preparation is kept apart, in `_turn`."""
        self._circuit = Circuit()
        qubits = self._circuit.register("q", quantity.preparation.width, "data", "")
        self.preparation = cancel(g for g in decompose(quantity.preparation) if g.qubits)
        good = quantity.good
        clean = clean_ancillas(quantity, self.preparation) if quantity.question else set()
        self._turn = last_turn(self.preparation, good.qubits) if splits_turn else []
        if self._turn:
            self.preparation = self.preparation[: -len(self._turn)]
        zeros = [qubit for qubit in qubits if qubit not in clean]
        where = {qubit: qubit for qubit in qubits}
        self._placed = Placed(
            self._circuit,
            self._circuit.with_gates(self.preparation),
            where,
            good.qubits,
            good.ones,
            zeros,
            by_ands=quantity.uncompute == "measure",
        )

    def _flip_result(self, reflect: Callable[[float, int], None]) -> None:
        """Flip `result` on the states that a reflection marks."""
        self._circuit.add("h", self.result)
        reflect(math.pi, self.result)
        self._circuit.add("h", self.result)

    @property
    def width(self) -> int:
        return self._circuit.width

    def circuit(self, stage: GroverStage) -> Circuit:
        limits.check(
            f"the number of gates in {stage.rounds:,} Grover steps",
            stage.rounds * len(self.step),
            limits.GATES,
            "raise --precision",
        )
        gates = self.preparation + self.step * stage.rounds + self.readout
        if stage.known == 0:
            gates.append(Gate("x", (self.result,)))
        return Circuit(list(self._circuit.registers), gates)

    @cached_property
    def cx_per_step(self) -> int:
        """What one more step adds. Gates cancel where two steps meet."""
        return self._first_cx[2] - self._first_cx[1]

    def cx(self, rounds: int) -> int:
        return self._first_cx[1] + (rounds - 1) * self.cx_per_step if rounds else self._first_cx[0]

    @cached_property
    def _first_cx(self) -> list[int]:
        return [_cx(self.preparation + self.step * rounds + self.readout) for rounds in range(3)]


class GroverCircuits(StageCircuits):
    """After r steps, `result` reads 1 with the chance sin²((2r + 1)·θ)."""

    def __init__(self, quantity: Quantity) -> None:
        # A folder of version 0.2.0 knows a second file's test by the gates of its preparation.
        super().__init__(quantity, splits_turn=bool(quantity.question))
        good, placed = quantity.good, self._placed
        with self._circuit.aside() as step:
            if self._turn:
                self._circuit.extend(around_mark(self._turn))
            else:
                placed.reflect_about_success()
            placed.undo()
            placed.reflect_about_start()
            placed.run()
        self.step = cancel(step)
        if len(good.qubits) == 1:
            (self.result,) = good.qubits
            self.readout = self._turn + ([] if good.ones else [Gate("x", (self.result,))])
        else:
            (self.result,) = self._circuit.register("result", 1, "flag", "")
            with self._circuit.aside() as readout:
                self._flip_result(self._placed.reflect_about_success)
            self.readout = cancel(readout)


class CalibrationCircuits(StageCircuits):
    """Grover's gates, in circuits whose `result` is known to read 1. The construction is ours.

    Each step marks the good outcome only if `result` is 1, which it is not until the end. So the
    steps leave the prepared state alone, and the readout undoes it and tests that all qubits are 0.
    Leaving the mark out would do the same, but a compiler would then cancel the whole circuit.
    """

    def __init__(self, quantity: Quantity) -> None:
        super().__init__(quantity)
        placed = self._placed
        (self.result,) = self._circuit.register("result", 1, "flag", "")
        with self._circuit.aside() as idle_and_back:
            placed.reflect_about_success(control=self.result)
            placed.undo()
        with self._circuit.aside() as again:
            placed.reflect_about_start()
            placed.run()
        with self._circuit.aside() as test:
            self._flip_result(placed.reflect_about_start)
        self.step = cancel(idle_and_back + again)
        self.readout = cancel(idle_and_back + test)


def clean_ancillas(quantity: Quantity, preparation: list[Gate]) -> set[int]:
    """Those that a run, a mark and an undoing provably leave in 0, so the start needs no test.

    The mark swaps the branches of a Hadamard test, so an ancilla's role does not show this.
    """
    forward, _ = refold(preparation)
    marks = [Gate("z", (qubit,)) for qubit in quantity.good.qubits]
    width = quantity.preparation.width
    ancillas = range(quantity.blocks[0].data_qubits, width)
    return returning_to_zero(forward + marks + inverse(forward), width, ancillas)


def _cx(gates: list[Gate]) -> int:
    return int(Cost.of(cancel(to_basis(gates)[0])).cx)
