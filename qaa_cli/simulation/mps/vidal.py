"""A matrix product state in Vidal's form (arXiv:quant-ph/0301063), which Aer takes and gives.

amplitude(x) = Γ₀[x₀] λ₀ Γ₁[x₁] λ₁ …
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer
from qaa_cli.tensors.chain import compress
from qaa_cli.tensors.mps import MPS

_ONE = np.ones(1)


class Vidal:
    """A state of length 1: matrices Γ for 0 and 1 on each site, and Schmidt weights λ between."""

    def __init__(self, gammas: list[tuple[Array, Array]], weights: list[Array]) -> None:
        self.gammas, self.weights = gammas, weights

    @classmethod
    def of(cls, tensors: Sequence[Array], cutoff: float) -> tuple[Vidal, float]:
        """The state of these tensors, normalised, and the length that it had.

        Each bond loses at most `cutoff` of length.
        """
        tensors, bonds = compress(tensors, cutoff)
        length = float(np.linalg.norm(tensors[0]))
        if length <= cutoff:
            zero = np.ones((1, 1), complex), np.zeros((1, 1), complex)
            return cls([zero] * len(tensors), [_ONE] * (len(tensors) - 1)), 0.0
        tensors[0] = tensors[0] / length
        weights = [bond / length for bond in bonds]
        # A tensor that is an isometry from the right is Γ times the weights on its right.
        gammas = (
            tensor / right + 0j for tensor, right in zip(tensors, [*weights, _ONE], strict=True)
        )
        return cls([(gamma[:, 0].copy(), gamma[:, 1].copy()) for gamma in gammas], weights), length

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
