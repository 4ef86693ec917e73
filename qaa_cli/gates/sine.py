"""The odd extension of a vector, and the sine transform made from it."""

from __future__ import annotations

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.adders import negate
from qaa_cli.gates.qft import fourier_transform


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
