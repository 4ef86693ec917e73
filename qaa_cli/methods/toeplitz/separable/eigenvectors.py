"""A short axis's factors as tables between its eigenvectors, which are synthesised densely."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.multiplexer import Floats, hadamard
from qaa_cli.methods.toeplitz.dense import UNUSED, to_eigenbasis
from qaa_cli.methods.toeplitz.separable.tables import Tables, largest_terms
from qaa_cli.methods.toeplitz.separable.terms import Factor, Ladder
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis


@lru_cache(maxsize=8)
def _synthesised(axis: Axis) -> tuple[list[Gate], Array]:
    circuit = Circuit()
    modes = to_eigenbasis(circuit, axis, circuit.register("data", axis.bits, "data", ""))
    return circuit.gates, modes


class ByEigenvectors:
    """The factors of all terms on one short axis."""

    def __init__(self, ladder: Ladder, factors: Sequence[Factor], weights: Floats) -> None:
        self.weights = weights
        self._gates, modes = _synthesised(ladder.axis)
        low, high = ladder.axis.distinct_modes
        self._used = modes != UNUSED
        steps = np.where(self._used, high - modes if ladder.from_middle else modes - low, 0)
        values = np.array([factor.values(steps, ladder.heights(steps)) for factor in factors])
        self.exact = values[:, self._used]
        self._angles = np.arccos(np.clip(values, -1, 1))

    def approximate(self, threshold: float) -> Tables:
        pairs = zip(self._angles, self.weights, strict=True)
        angles = [largest_terms(exact, threshold / weight) for exact, weight in pairs]
        held = np.cos([hadamard(each) for each in angles])[:, self._used]
        return Tables(self._basis, angles, held, np.ones(len(angles)))

    @contextmanager
    def _basis(self, circuit: Circuit, rows: Qubits) -> Iterator[Qubits]:
        circuit.note("Transform to the eigenvectors of this axis")
        with circuit.compute() as transform:
            circuit.extend(g._replace(qubits=tuple(rows[q] for q in g.qubits)) for g in self._gates)
        yield rows[: len(self._used).bit_length() - 1]
        circuit.uncompute(transform, "Transform back")
