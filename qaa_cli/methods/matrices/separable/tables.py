"""An axis's factors as tabulated cosines, in the basis of its eigenvectors.

On step s, term k leaves cos(angle_k(s)) on the flag `factor`. Its table reads only the low bits of
s, and a flag of `high` fails the run if a bit above them is set. This construction is ours.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.tables.multiplexer import Floats, cosine, hadamard, tour
from qaa_cli.gates.tables.one_hot import selected_rz

Basis = Callable[[Circuit, Qubits], AbstractContextManager[Qubits]]  # gives what the tables read


@dataclass(frozen=True)
class Tables:
    """One approximation of the factors."""

    basis: Basis
    angles: list[Floats]  # for each term, the Walsh coefficients on the low bits that it reads
    held: Floats  # for each term, its values on the steps
    gains: Floats
    leak: float = 0.0  # the error of the basis, for each unit by which a table rises or falls

    @property
    def slack(self) -> Floats:
        if not self.leak:
            return np.zeros(len(self.angles))
        tables = [np.pad(np.cos(hadamard(angles)), 1) for angles in self.angles]
        changes = [np.abs(np.diff(table)).sum() for table in tables]
        return np.asarray(self.leak * self.gains * changes)

    def append(self, circuit: Circuit, rows: Qubits, selectors: Qubits) -> None:
        with self.basis(circuit, rows) as step:
            self._cut_off(circuit, step, selectors)
            self._turn(circuit, step, selectors)

    def _cut_off(self, circuit: Circuit, step: Qubits, selectors: Qubits) -> None:
        """Fail where a bit is set above those that the selected term reads."""
        widths = [len(angles).bit_length() - 1 for angles in self.angles]
        cut = step[min(widths) :]
        if not cut:
            return
        circuit.note("Leave out the frequencies that are too high for the term")
        flags = circuit.register("high", len(cut), "flag", "a frequency beyond the term's window")
        # The narrowest term's selector collects those of all terms whose bits have ended.
        first, *others = np.argsort(widths, kind="stable").tolist()
        collected: list[int] = []
        for place, (bit, flag) in enumerate(zip(cut, flags, strict=True), min(widths)):
            if place >= max(widths):
                circuit.add("cx", bit, flag)
                continue
            for selector in (selectors[k] for k in others if widths[k] == place):
                circuit.add("cx", selector, selectors[first], conjugating=True)
                collected.append(selector)
            circuit.add("rccx", selectors[first], bit, flag)
        for selector in collected:
            circuit.add("cx", selector, selectors[first], conjugating=True)

    def _turn(self, circuit: Circuit, step: Qubits, selectors: Qubits) -> None:
        if not any(angles.any() for angles in self.angles):
            return
        circuit.note("Rotate a flag by the term's tabulated angle")
        (flag,) = circuit.register("factor", 1, "flag", "its 0 state carries an axis's factor")
        if not selectors:
            cosine(circuit, step, flag, tour(self.angles[0]))
            return
        circuit.add("h", flag, conjugating=True)
        selected_rz(circuit, selectors, step, flag, [2 * angles for angles in self.angles])
        circuit.add("h", flag, conjugating=True)
