"""The circuits of an estimate: a preparation, Grover's step many times, and one qubit to read."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Gate, inverse
from qaa_cli.cost import Cost
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.gates.basis import to_basis
from qaa_cli.gates.cancel import cancel
from qaa_cli.gates.decompose import decompose
from qaa_cli.gates.reflection import mark


class GroverCircuits:
    """After r steps, the qubit `result` reads 1 with the chance sin²((2r + 1)·θ).

    Only that one qubit is measured, so the counts have no order of bits to get wrong.
    """

    def __init__(self, quantity: Quantity) -> None:
        good, circuit = quantity.good, Circuit()
        # The reflection covers every qubit, so it does not rely on any ancilla returning to 0.
        qubits = circuit.register("q", quantity.preparation.width, "data", "")
        self._circuit = circuit
        self.preparation = cancel(g for g in decompose(quantity.preparation) if g.qubits)

        def step() -> None:
            mark(circuit, good.qubits, good.ones, math.pi)
            circuit.extend(inverse(self.preparation))
            mark(circuit, qubits, (), math.pi)
            circuit.extend(self.preparation)

        self.step = self._gates_of(step)
        if len(good.qubits) == 1:
            (self.result,) = good.qubits
            self.readout = [] if good.ones else [Gate("x", (self.result,))]
            return
        (self.result,) = circuit.register("result", 1, "flag", "")

        def readout() -> None:
            circuit.add("h", self.result)
            mark(circuit, [*good.qubits, self.result], good.ones | {self.result}, math.pi)
            circuit.add("h", self.result)

        self.readout = self._gates_of(readout)

    def _gates_of(self, build: Callable[[], None]) -> list[Gate]:
        self._circuit.gates = []
        build()
        return cancel(self._circuit.gates)

    @property
    def width(self) -> int:
        return self._circuit.width

    def circuit(self, rounds: int) -> Circuit:
        limits.check(
            f"the number of gates in {rounds:,} Grover steps",
            rounds * len(self.step),
            limits.GATES,
            "raise --precision",
        )
        gates = self.preparation + self.step * rounds + self.readout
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


def _cx(gates: list[Gate]) -> int:
    return int(Cost.of(cancel(to_basis(gates)[0])).cx)
