"""The Fourier transform, and the sine transform made from it."""

from __future__ import annotations

import math

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.adders import negate
from qaa_cli.gates.phases import controlled_phases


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


def mirror_qubit(circuit: Circuit) -> int:
    """A new top qubit in |−⟩, to hold the mirror image of a vector with the opposite sign."""
    (mirror,) = circuit.register("mirror", 1, "flag", "extends the rows to an odd ring")
    circuit.add("x", mirror)
    circuit.add("h", mirror)
    return mirror


def sine_transform(circuit: Circuit, bits: Qubits, *, fold: bool) -> list[int]:
    """Take the j-th sine mode on 2^n - 1 rows to the frequencies j and 2^(n+1) - j.

    With `fold` both become j, on n qubits, and this is the DST-I up to a phase.
    """
    mirror = mirror_qubit(circuit)
    negate(circuit, bits, mirror)
    frequency = fourier_transform(circuit, [*bits, mirror])
    if fold:
        top = frequency.pop()
        negate(circuit, frequency, top)
    return frequency
