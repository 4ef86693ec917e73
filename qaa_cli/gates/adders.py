"""Ripple-carry arithmetic, modulo 2^len(bits) unless a modulus is given.

Every carry is computed and uncomputed by relative-phase Toffolis on the same values, so the
phases cancel and the adders are exact.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.qft import fourier_transform


def add_constant(circuit: Circuit, bits: Qubits, constant: int, control: int | None = None) -> None:
    """bits += constant, when `control` is set. 7 CX for each 0 of the constant, 11 for each 1."""
    constant %= 2 ** len(bits)
    if not constant:
        return
    if control is None:
        with circuit.scratch(1) as (one,):
            circuit.add("x", one)
            add_constant(circuit, bits, constant, one)
            circuit.add("x", one)
        return
    if circuit.save_qubits and len(bits) > 2:
        # Draper's adder: O(n²) gates, and no carries.
        with circuit.compute() as transform:
            frequency = fourier_transform(circuit, bits)
        for i, qubit in enumerate(frequency):
            turn = (constant << i) % 2 ** len(bits) / 2 ** len(bits)
            circuit.add("cp", control, qubit, angle=math.tau * turn)
        circuit.uncompute(transform)
        return
    low = (constant & -constant).bit_length() - 1
    bits = bits[low:]
    # The lowest 1 is the carry into the chain.
    ones = [i > 0 and constant >> (low + i) & 1 for i in range(len(bits))]
    top = len(bits) - 1
    # The last carry can go straight onto the top bit.
    with circuit.scratch(top - 1) as chain:
        carry = [control, *chain, bits[top]]
        for i in range(top):
            if ones[i]:
                circuit.add("cx", carry[i], carry[i + 1])
                circuit.add("cx", control, carry[i])
            circuit.add("rccx" if i < top - 1 else "ccx", carry[i], bits[i], carry[i + 1])
        if ones[top] or top == 0:
            circuit.add("cx", control, bits[top])
        for i in reversed(range(top)):
            if i < top - 1:
                circuit.add("rccx", carry[i], bits[i], carry[i + 1])
            circuit.add("cx", carry[i], bits[i])
            if ones[i]:
                circuit.add("cx", control, carry[i])
                if i < top - 1:
                    circuit.add("cx", carry[i], carry[i + 1])


def decrement(circuit: Circuit, bits: Qubits, control: int) -> None:
    circuit.each("x", bits)
    add_constant(circuit, bits, 1, control)
    circuit.each("x", bits)


def negate(circuit: Circuit, bits: Qubits, control: int) -> None:
    """bits = -bits, when `control` is set."""
    decrement(circuit, bits, control)
    circuit.each("cx", bits, control)


def _majorities(circuit: Circuit, bits: Qubits, addend: Qubits, carry_in: int) -> None:
    """Leave the carry out of each place in that place's addend qubit (Cuccaro's adder)."""
    for carry, bit, digit in zip([carry_in, *addend], bits, addend, strict=False):
        circuit.add("cx", digit, bit)
        circuit.add("cx", digit, carry)
        circuit.add("rccx", carry, bit, digit)


def add(circuit: Circuit, bits: Qubits, addend: Qubits, carry_in: int) -> None:
    """bits += addend + carry_in. 10 CX for each bit of the addend, and 7 for each bit above."""
    width = min(len(addend), len(bits) - 1)
    carries = [carry_in, *addend[:width]]
    _majorities(circuit, bits, addend[:width], carry_in)
    add_constant(circuit, bits[width:], 1, carries[-1])
    if len(addend) > width:
        circuit.add("cx", addend[width], bits[width])
    for i in reversed(range(width)):
        circuit.add("rccx", carries[i], bits[i], addend[i])
        circuit.add("cx", addend[i], carries[i])
        circuit.add("cx", carries[i], bits[i])


def flip_if_below(circuit: Circuit, bits: Qubits, addend: Qubits, carry_in: int, flag: int) -> None:
    """Flip `flag` when bits < addend + carry_in."""
    with circuit.scratch(len(bits) - len(addend)) as chain:
        with circuit.compute() as carries:
            circuit.each("x", bits)
            _majorities(circuit, bits, addend, carry_in)
            carry = [carry_in, *addend][-1]
            for bit, following in zip(bits[len(addend) :], chain, strict=True):
                circuit.add("rccx", carry, bit, following)
                carry = following
        circuit.add("cx", carry, flag)
        circuit.uncompute(carries)


def add_modulo(circuit: Circuit, bits: Qubits, addend: Qubits, carry_in: int, modulus: int) -> None:
    """bits = (bits + addend + carry_in) mod `modulus`, for bits and addend below it."""
    if modulus == 2 ** len(bits):
        add(circuit, bits, addend, carry_in)
        return
    # Only operands in range return it to 0, so it is a flag and not scratch.
    (inside,) = circuit.register("wrap", 1, "flag", "the modular adder's overflow")
    add(circuit, [*bits, inside], addend, carry_in)
    add_constant(circuit, [*bits, inside], -modulus)
    add_constant(circuit, bits, modulus, inside)
    flip_if_below(circuit, bits, addend, carry_in, inside)
    circuit.add("x", inside)


@contextmanager
def all_ones(circuit: Circuit, bits: Qubits, increment_by: int | None = None) -> Iterator[int]:
    """Hold the AND of `bits` in a qubit. 6 CX a bit.

    On the way out the same chain of ANDs adds the qubit `increment_by`, for 3 CX a bit more.
    """
    with circuit.scratch(len(bits) - 1) as chain:
        prefix = [bits[0], *chain]
        links = [(prefix[i - 1], bits[i], prefix[i]) for i in range(1, len(bits))]
        for link in links:
            circuit.add("rccx", *link)
        yield prefix[-1]
        if increment_by is not None and links:
            # Each flip below leaves -1 on its prefix if it acts, and on the next one if not.
            circuit.each("z", chain)
            circuit.each("cz", [prefix[0], prefix[-1]], increment_by)
        for below, bit, through in reversed(links):
            circuit.add("rccx", below, bit, through)
            if increment_by is not None:
                circuit.add("sdg", bit)
                circuit.add("rccx", below, increment_by, bit)
                circuit.add("s", bit)
        if increment_by is not None:
            circuit.add("cx", increment_by, bits[0])
