"""The quantum Fourier transform, |j⟩ → Σ e^(2πi·jk/N)·|k⟩/√N, in place.

It is split in halves, as by Cleve and Watrous (quant-ph/0006004).
"""

from __future__ import annotations

import math

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.fourier.phases import controlled_phases


def fourier_transform(circuit: Circuit, bits: Qubits) -> list[int]:
    """The QFT, with no swaps: return the qubits of the frequency, low bit first."""
    if len(bits) == 1:
        circuit.add("h", bits[0])
        return list(bits)
    # Halving gathers the controlled phases into rectangles, which take fewer CX.
    half = len(bits) // 2
    low, high = bits[:half], bits[half:]
    frequency = fourier_transform(circuit, high)
    angles = [[math.ldexp(math.pi, i - j) for i in range(half)] for j in range(half, len(bits))]
    controlled_phases(circuit, high, low, angles)
    return frequency + fourier_transform(circuit, low)
