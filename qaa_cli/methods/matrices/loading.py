"""A vector that a method may load on some qubits. It is priced before any gate is fitted to it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Circuit, Qubits, renumbered
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.methods.mps.method import planned_cx, prepare_vector
from qaa_cli.methods.mps.target import Prepared
from qaa_cli.problems.base import Array

_WITH_EACH_CX = Cost(cx=1, rotations=2, depth=2)


@dataclass(frozen=True, eq=False)
class Loading:
    """2^n values, whose error may have this share of their length."""

    values: Array
    tolerance: float

    @property
    def bits(self) -> int:
        return len(self.values).bit_length() - 1

    @cached_property
    def length(self) -> float:
        return float(np.linalg.norm(self.values))

    @cached_property
    def _planned_cx(self) -> float:
        return planned_cx(self.values / self.length, self.tolerance) if self.bits else math.inf

    @property
    def cost(self) -> Cost:
        """An estimate."""
        return min(self._planned_cx, len(self.values) - 1) * _WITH_EACH_CX

    @cached_property
    def _prepared(self) -> Prepared:
        if self._planned_cx < math.inf:
            with suppress(NotApplicableError):
                return prepare_vector(self.values / self.length, self.tolerance)
        limits.check(
            "the number of weights to load one by one", len(self.values), limits.TABLE_ROWS
        )
        circuit = Circuit()
        prepare(circuit, range(self.bits), self.values if self.bits else self.values + 0j)
        return Prepared(circuit.gates, circuit.phase, 1.0, 0.0, "one by one")

    @property
    def relative_error(self) -> float:
        return self._prepared.error

    def append(self, circuit: Circuit, qubits: Qubits) -> None:
        """Take the qubits from 0 to the values over their length."""
        circuit.extend(renumbered(self._prepared.gates, qubits))
        circuit.phase += self._prepared.phase
