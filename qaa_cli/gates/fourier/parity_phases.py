"""A phase that is a quadratic polynomial of the number in a register."""

from __future__ import annotations

import math

import numpy as np
from numpy.polynomial import Polynomial

from qaa_cli.circuit import Circuit, Qubits


def polynomial_phase_gates(
    circuit: Circuit, register: Qubits, phase: Polynomial, error: float
) -> None:
    """Multiply basis state k by exp(i·phase(k)), to within `error` radians.

    With k = middle - Σ 2^j·Z_j/2, the phase is a sum of terms in one Z and in two. Those in two
    take about one CX each, and the smallest are left out while `error` allows.
    """
    qubits = register[::-1]  # The highest qubit, which has the largest terms, comes first.
    weights = 2.0 ** np.arange(len(qubits))[::-1] / 2
    middle = (2 ** len(qubits) - 1) / 2
    slope, curvature = phase.deriv(1)(middle), phase.deriv(2)(middle)
    circuit.phase += math.remainder(phase(middle) + curvature * (weights @ weights) / 2, math.tau)
    singles = -slope * weights
    pairs = curvature * np.triu(np.outer(weights, weights), 1)
    sizes = np.sort(abs(np.append(singles, pairs)))
    kept = sizes[np.cumsum(sizes) > error]
    least = kept[0] if len(kept) else math.inf
    for qubit, angle in zip(qubits, singles, strict=True):
        if abs(angle) >= least:
            circuit.add("rz", qubit, angle=-2 * angle)
    # After round i, each later qubit that took part holds its parity with qubit i. The terms
    # shrink as i grows, so a qubit that leaves the rounds never has to join them again.
    last_partner = {}
    for i, j in zip(*np.nonzero(abs(pairs) >= least), strict=True):
        circuit.add("cx", qubits[i], qubits[j], conjugating=True)
        circuit.add("rz", qubits[j], angle=-2 * pairs[i, j])
        last_partner[j] = i
    for j, i in sorted(last_partner.items()):
        circuit.add("cx", qubits[i], qubits[j], conjugating=True)
