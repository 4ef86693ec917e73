"""A short axis's factors as tables between its eigenvectors, which are synthesised densely."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.tables.multiplexer import Floats, hadamard, terms_above
from qaa_cli.methods.matrices.eigenbasis.dense import UNUSED, to_eigenbasis
from qaa_cli.methods.matrices.separable.tables import Tables
from qaa_cli.methods.matrices.separable.terms import Factor, Ladder


class ByEigenvectors:
    """The factors of all terms on one short axis."""

    def __init__(self, ladder: Ladder, factors: Sequence[Factor], weights: Floats) -> None:
        self.axis, self.weights = ladder.axis, weights
        modes = to_eigenbasis(Circuit(), self.axis, range(self.axis.bits))
        low, high = ladder.axis.distinct_modes
        self._used = modes != UNUSED
        steps = np.where(self._used, high - modes if ladder.from_middle else modes - low, 0)
        values = np.array([factor.values(steps, ladder.heights(steps)) for factor in factors])
        self.exact = values[:, self._used]
        self._angles = np.arccos(np.clip(values, -1, 1))

    def approximate(self, threshold: float) -> Tables:
        pairs = zip(self._angles, self.weights, strict=True)
        angles = [terms_above(exact, threshold / weight) for exact, weight in pairs]
        held = np.cos([hadamard(each) for each in angles])[:, self._used]
        return Tables(self._basis, angles, held, np.ones(len(angles)))

    @contextmanager
    def _basis(self, circuit: Circuit, rows: Qubits) -> Iterator[Qubits]:
        circuit.note("Transform to the eigenvectors of this axis")
        with circuit.compute() as transform:
            to_eigenbasis(circuit, self.axis, rows)
        yield rows[: len(self._used).bit_length() - 1]
        circuit.uncompute(transform, "Transform back")
