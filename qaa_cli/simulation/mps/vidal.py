"""A matrix product state in Vidal's form, which is what Aer takes and gives."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer
from qaa_cli.tensors.mps import MPS

_ONE = np.ones(1)


class Vidal:
    """A state of length 1: matrices Γ for 0 and 1 on each site, and Schmidt weights λ between."""

    def __init__(self, gammas: list[tuple[Array, Array]], weights: list[Array]) -> None:
        self.gammas, self.weights = gammas, weights

    @classmethod
    def of(cls, tensors: Sequence[Array], cutoff: float) -> tuple[Vidal, float]:
        """The state of these tensors, normalised, and the length that it had.

        Schmidt weights up to `cutoff` are dropped, but a bond always keeps one.
        """
        tensors = list(tensors)
        for i in reversed(range(1, len(tensors))):
            q, r = np.linalg.qr(tensors[i].reshape(len(tensors[i]), -1).T)
            tensors[i], tensors[i - 1] = q.T.reshape(q.shape[1], 2, -1), tensors[i - 1] @ r.T
        length = float(np.linalg.norm(tensors[0]))
        if length <= cutoff:
            zero = np.ones((1, 1), complex), np.zeros((1, 1), complex)
            return cls([zero] * len(tensors), [_ONE] * (len(tensors) - 1)), 0.0
        gammas, weights, carried = [], [_ONE], np.full((1, 1), 1 / length, complex)
        for i, tensor in enumerate(tensors):
            merged = (carried @ tensor.reshape(len(tensor), -1)).reshape(-1, tensor.shape[2])
            u, values, v = np.linalg.svd(merged, full_matrices=False)
            rank = max(int(np.count_nonzero(values * length > cutoff)), 1)
            u = u[:, :rank] * v[0, 0] if i == len(tensors) - 1 else u[:, :rank]
            gamma = u.reshape(-1, 2, rank) / weights[-1][:, None, None]
            gammas.append((gamma[:, 0].copy(), gamma[:, 1].copy()))
            weights.append(values[:rank])
            carried = values[:rank, None] * v[:rank]
        return cls(gammas, weights[1:-1]), length

    @property
    def bonds(self) -> list[int]:
        """The bond on the left of each site, and one for the right end."""
        return [1, *map(len, self.weights), 1]

    def to_mps(self, qubits: Sequence[int]) -> MPS:
        pairs = zip(self.gammas, [*self.weights, _ONE], strict=True)
        return MPS([np.array(gamma).swapaxes(0, 1) * right for gamma, right in pairs], [*qubits])

    def insert_zero(self, site: int) -> None:
        """Add a qubit in 0, anywhere but on the first site."""
        weights = [*self.weights, _ONE][site - 1]
        zero = np.diag(1 / weights).astype(complex)
        self.gammas.insert(site, (zero, np.zeros_like(zero)))
        self.weights.insert(site - 1, weights)

    def remove_zero(self, site: int) -> None:
        """Take out a qubit that is in 0, from anywhere but the first site."""
        bridge = self.weights.pop(site - 1)[:, None] * self.gammas.pop(site)[0]
        zero, one = self.gammas[site - 1]
        self.gammas[site - 1] = zero @ bridge, one @ bridge

    def new_circuit(self, bits: int = 0) -> Any:
        """A circuit that starts in this state."""
        circuit = aer.new_circuit(len(self.gammas), bits)
        circuit.set_matrix_product_state((self.gammas, self.weights))
        return circuit

    def run(self, instructions: Iterable[Any]) -> None:
        """Apply unitaries on neighbouring sites, on Aer."""
        circuit = self.new_circuit()
        aer.extend(circuit, instructions)
        circuit.save_matrix_product_state()
        saved = aer.run(circuit, "matrix_product_state")["matrix_product_state"]
        self.gammas, self.weights = list(saved[0]), list(saved[1])
