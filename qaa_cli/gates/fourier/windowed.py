"""A Fourier transform for a ring of any length, by way of a longer one of 2^k points.

A vector on the ring is repeated a few times under a smooth window, and padded with zeros. The
squares of the window add up to 1 over the copies of each point, so this is an isometry. The QFT
then turns each plane wave of the ring into a narrow peak, which all but misses its neighbours.
Rounding the frequency to the nearest peak gives the number of the wave.

The flags `copy` number the repeats. Repeating a ring is Hales and Hallgren's idea (FOCS 2000). The
window, which makes the error fall exponentially with the repeats, is ours.

Call these functions inside `compute`, as they leave phases that only their inverse removes.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.arithmetic.adders import add, add_constant
from qaa_cli.gates.fourier.gradient import fourier_up_to_phases, turn_back
from qaa_cli.gates.fourier.phases import controlled_phases
from qaa_cli.gates.fourier.qft import fourier_transform
from qaa_cli.gates.tables.multiplexer import Floats

# For each number of copies, a bound on the spectral error of a filter that passes the waves up to
# some frequency and stops the rest. Any other filter is a sum of such steps. These are the worst
# cases over every way in which the frequencies can fall between two peaks.
LEAKS = {4: 8e-4, 8: 1.2e-7, 16: 2e-13}
# Both of these are in units of the distance between two peaks.
_ROUNDING = Fraction(1, 32)  # how far from the middle the border between two peaks may lie
_PEAK_RADIUS = 0.47  # a wider peak leaks less beyond itself, but must end before that border


@cache
def _harmonics(copies: int) -> Floats:
    """The window as a sum of `copies` plane waves, chosen to leak least from its peak."""
    places = np.arange(copies // 2) + 0.5
    # The leak is a linear map of the weights, so its last singular vector leaks least.
    beyond = np.arange(_PEAK_RADIUS * copies, 40 * copies, 0.05)[:, None]
    leaks = np.sinc(beyond - places) + np.sinc(beyond + places)
    half = np.linalg.svd(leaks, full_matrices=False).Vh[-1]
    return np.concatenate([np.abs(half[::-1]), np.abs(half)])


def windowed_transform(
    circuit: Circuit, points: Qubits, ring: int, copies: int, *, signed: bool
) -> list[int]:
    """Take a ring's wave j to a peak at j·2^k/ring - ½, and return the k qubits of the frequency.

    Args:
        circuit: The circuit to add to.
        points: The register that holds the point of the ring.
        ring: The number of points.
        copies: How many times to repeat the ring, which is a key of `LEAKS`.
        signed: The points run from -ring/2 in two's complement, and not from 0.
    """
    doublings = copies.bit_length() - 1
    copy = circuit.register("copy", doublings, "flag", "repeats the rows under a smooth window")
    # The window at a point's copies is the Fourier transform of its harmonics at that point.
    harmonic = copy[::-1]
    prepare(circuit, harmonic, _harmonics(copies))
    middle = (copies - 1) / 2
    modulate = _modulate_by_product if circuit.adds_phases else _modulate
    modulate(circuit, harmonic, points, copies * ring, signed=signed)
    off_centre = 0.5 if signed else (1 - ring) / 2  # where point 0 lies, from the ring's middle
    to_centre = middle + off_centre / ring
    for i, qubit in enumerate(harmonic):
        circuit.add("p", qubit, angle=-math.tau * 2**i * to_centre / copies)
    copy = fourier_transform(circuit, harmonic)
    for i, qubit in enumerate(copy):
        circuit.add("p", qubit, angle=-math.tau * 2**i * middle / copies)

    # Each new qubit becomes the sign bit, with one copy of all the points on either side of 0.
    register = list(points)
    for i, side in enumerate(copy):
        if signed or i:
            half = (ring << i) // 2
            moved = register[(half & -half).bit_length() - 1 :]
            circuit.each("cx", moved, side)
            add_constant(circuit, register, half)
            circuit.each("cx", moved, side)
        else:
            add_constant(circuit, register, -ring, side)
        register.append(side)
    # Half a step in frequency makes the complement of the bits its exact negative.
    *size, sign = register
    if circuit.adds_phases:
        circuit.each("x", size)
        turn_back(circuit, size)
        circuit.each("x", size)
    else:
        for i, qubit in enumerate(size):
            circuit.add("p", qubit, angle=math.ldexp(math.pi, i - len(register)))
    circuit.add("p", sign, angle=-math.pi / 2)
    return fourier_up_to_phases(circuit, register)


def _modulate(
    circuit: Circuit, harmonic: Qubits, points: Qubits, period: int, *, signed: bool
) -> None:
    """The phase 2π·(middle - h)·p/period on harmonic h and point p."""
    places = [2**i for i in range(len(points))]
    if signed:
        places[-1] = -places[-1]
    turns = [math.tau * (place / period) for place in places]
    angles = [[-turn * 2**i for turn in turns] for i in range(len(harmonic))]
    controlled_phases(circuit, harmonic, points, angles)
    for qubit, turn in zip(points, turns, strict=True):
        circuit.add("p", qubit, angle=(2 ** len(harmonic) - 1) / 2 * turn)


def _modulate_by_product(
    circuit: Circuit, harmonic: Qubits, points: Qubits, period: int, *, signed: bool
) -> None:
    """The same with a rotation for each bit of a product, and not for each pair of bits.

    Bit i of h adds 2^i times p or its complement. What is left over is a phase on h.
    """
    with circuit.scratch(len(points) + len(harmonic)) as product:
        with circuit.compute() as multiplying:
            circuit.each("x", points[-1:] if signed else [])  # Now they count from 0.
            for i, bit in enumerate(harmonic):
                circuit.each("cx", points, bit)
                if i:
                    add(circuit, product[i : i + len(points) + 1], points)
                else:
                    circuit.extend(Gate("cx", pair) for pair in zip(points, product, strict=False))
                circuit.each("cx", points, bit)
        for i, qubit in enumerate(product):
            circuit.add("p", qubit, angle=math.pi * (2**i / period))
        circuit.uncompute(multiplying)
    left_over = 1 if signed else 1 - 2 ** len(points)
    for i, qubit in enumerate(harmonic):
        circuit.add("p", qubit, angle=math.pi * (2**i * left_over / period))


def fraction_bits(ring: int) -> int:
    """How many qubits `nearest_peak` needs below the point."""
    cut_short = max(len(list(_signed_digits(ring))) - 1, 1)  # every addend but the first
    return (math.ceil(cut_short / (2 * _ROUNDING)) - 1).bit_length()


def nearest_peak(
    circuit: Circuit, frequency: Qubits, ring: int, lowest: float, product: Qubits
) -> list[int]:
    """Work out |j| - `lowest` for the nearest peak j, and return the qubits that hold it.

    `product` is in 0, and has `fraction_bits` qubits more than the result.
    """
    *size, sign = frequency
    circuit.each("cx", size, sign)
    point = fraction_bits(ring)
    # This is (size + ½)·ring/2^k + ½ - lowest, with one addition for each digit of the ring.
    constant = (Fraction(ring, 2 ** (len(frequency) + 1)) + Fraction(0.5 - lowest)) * 2**point
    for count, (digit, place) in enumerate(_signed_digits(ring)):
        dropped = max(len(frequency) - place - point, 0)
        target, addend = product[max(point + place - len(frequency), 0) :], size[dropped:]
        lost = Fraction(2 ** min(dropped, len(size)) - 1, 2**dropped)
        constant += digit * lost / 2
        if not count:
            for source, qubit in zip(addend, target, strict=False):
                circuit.add("cx", source, qubit)
        elif addend:
            complemented = target if digit < 0 else []  # Adding to a complement subtracts.
            circuit.each("x", complemented)
            add(circuit, target, addend)
            circuit.each("x", complemented)
    add_constant(circuit, product, math.floor(constant))
    return list(product[point:])


def _signed_digits(number: int) -> Iterator[tuple[int, int]]:
    """The fewest digits ±1, with their places, that add up to the number. The first is 1."""
    for place in reversed(range(number.bit_length() + 1)):
        # The number is (3·number - number)/2, taken bit by bit.
        if digit := (((3 * number) >> (place + 1)) & 1) - ((number >> (place + 1)) & 1):
            yield digit, place
