"""A vector that a method may load on some qubits. It is priced before any gate is fitted to it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Qubits, renumbered
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.methods.mps.target import Prepared
from qaa_cli.problems.base import Array

_WITH_EACH_CX = Cost(cx=1, rotations=2, depth=2)
_ROUNDING = 1e-14  # the error of a state that is loaded exactly


@dataclass(frozen=True, eq=False)
class Loading:
    """2^n values, whose error may have this share of their length."""

    values: Array
    tolerance: float
    weigh: Callable[[Cost], float] = lambda cost: cost.cx

    @property
    def bits(self) -> int:
        return len(self.values).bit_length() - 1

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.values))

    @cached_property
    def cost(self) -> Cost:
        """An estimate."""
        from qaa_cli.methods.mps.method import planned_cx  # Most matrices load no vector.

        planned = planned_cx(self.values / self.length, self.tolerance) if self.bits else 0
        return min(planned, len(self.values) - 1) * _WITH_EACH_CX

    @cached_property
    def _prepared(self) -> Prepared:
        """By `mps` or one by one, whichever is cheaper."""
        from qaa_cli.methods.mps.method import prepare_vector

        ways, count = [], len(self.values)
        if self.bits > 1:
            with suppress(NotApplicableError):
                ways.append(prepare_vector(self.values / self.length, self.tolerance))
        ways = [way for way in ways if way.error <= self.tolerance + _ROUNDING]
        if not ways:
            limits.check("the number of weights to load one by one", count, limits.TABLE_ROWS)
        if not ways or ways[0].cx * self.bits > count:  # A shorter fit is sure to win.
            circuit, values = Circuit(), np.trim_zeros(self.values, "b")
            prepare(circuit, range(self.bits), values if self.bits else values + 0j)
            ways.insert(0, Prepared(circuit.gates, circuit.phase, 1.0, 0.0, "one by one"))
        return min(ways, key=lambda way: self.weigh(Cost.of(way.gates)))

    @property
    def relative_error(self) -> float:
        return self._prepared.error

    def append(self, circuit: Circuit, qubits: Qubits) -> None:
        """Take the qubits from 0 to the values over their length."""
        circuit.extend(renumbered(self._prepared.gates, qubits))
        circuit.phase += self._prepared.phase
