"""The odd extension (v, -v)/√2 of a vector v, on which a sine transform is a Fourier transform."""

from __future__ import annotations

from qaa_cli.circuit import Circuit


def mirror_qubit(circuit: Circuit) -> int:
    """A new top qubit in |−⟩, to hold the mirror image of a vector with the opposite sign."""
    (mirror,) = circuit.register("mirror", 1, "flag", "extends the rows to an odd ring")
    circuit.add("x", mirror)
    circuit.add("h", mirror)
    return mirror
