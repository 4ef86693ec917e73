"""A⁻¹ by the method of images: a sum of shifts, in which a shift by k has the weight r^k.

With r + 1/r = 2y, |r| ≤ 1 and S the shift by one row, the Green's function gives

    A⁻¹ = -r/(E·(1 - r²)) · Σ_d r^|d|·S^d.

For |y| > 1 the weights fall, and for |y| < 1 they are phases. Either way they are a product state
of the flags `shift`, which hold k, and `side`, which adds 1. The circuit is ours.

The shifts turn back at the ends of a range of basis states, and `mirror` holds their direction. A
true wall is some steps away, so each turn takes another power of r, and the wall's sign. The flag
`sign` gives that power its size, and `lap` adds the shifts that cross all the rows and go on.
"""

from __future__ import annotations

import cmath
import decimal
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.gates.amplitudes.states import coin_angle, geometric
from qaa_cli.methods.matrices.shifts.line import (
    count_of,
    direction_qubit,
    drop_other_states,
    extra_distances,
    shift,
)
from qaa_cli.problems.matrices import Axis

# An angle of r is multiplied by up to 2^41, and 1 - r^k may cancel to 1e-16.
_DIGITS = decimal.Context(prec=60)


def _one_minus_power(axis: Axis, exponent: int) -> complex:
    """1 - r^exponent to full precision, for an exponent that is not negative."""
    if axis.gap > 0:
        fall = math.expm1(-axis.decay * min(exponent, 10**300))  # a larger one is no float
        return 2 + fall if axis.alternating and exponent % 2 else -fall
    with decimal.localcontext(_DIGITS):
        cosine = -decimal.Decimal(axis.diagonal) / decimal.Decimal(2 * axis.off_diagonal)
        sine = (1 - cosine * cosine).sqrt()
        real, imag = decimal.Decimal(1), decimal.Decimal(0)
        for digit in f"{exponent:b}":  # square and multiply
            real, imag = real * real - imag * imag, 2 * real * imag
            if digit == "1":
                real, imag = real * cosine - imag * sine, real * sine + imag * cosine
        return complex(1 - real, -imag)


def _phase_of_power(axis: Axis, exponent: int) -> float:
    if axis.gap > 0:
        return math.pi if axis.alternating and exponent % 2 else 0.0
    phase = cmath.phase(1 - _one_minus_power(axis, abs(exponent)))
    return -phase if exponent < 0 else phase


def _add_phase(circuit: Circuit, qubit: int, angle: float) -> None:
    if math.remainder(angle, math.pi):
        circuit.add("p", qubit, angle=math.remainder(angle, math.tau))
    elif math.remainder(angle, math.tau):
        circuit.add("z", qubit)


def _decay(axis: Axis) -> float:
    """-log|r|."""
    return axis.decay if axis.gap > 0 else 0.0


@contextmanager
def powers_of_r(circuit: Circuit, axis: Axis, count: int) -> Iterator[tuple[Qubits, int]]:
    """Weight the body by r^(k + side), for k below `count`. Yield the qubits of k and `side`."""
    distance = circuit.register("shift", (count - 1).bit_length(), "flag", "k, with weight r^k")
    (side,) = circuit.register("side", 1, "flag", "adds 1 to k, with weights 1 : r")
    circuit.note(f"Weight each shift d by r^|d|, with |r| = {math.exp(-_decay(axis)):.6g}")
    with circuit.compute() as weights:
        geometric(circuit, distance, count, _decay(axis))
        circuit.add("ry", side, angle=2 * coin_angle(_decay(axis), 0))
    _add_phase(circuit, side, _phase_of_power(axis, 1))
    for i, qubit in enumerate(distance):
        _add_phase(circuit, qubit, _phase_of_power(axis, 2**i))
    yield distance, side
    circuit.uncompute(weights, "Add the shifts up")


@dataclass(frozen=True)
class Images:
    """The sum over the shifts by up to `count` that turn back at the ends of `states`.

    A count equal to the number of states stands for the whole infinite sum, whose later terms
    only repeat the earlier shifts. For |y| > 1, no row or wall may be missing from `states`, and
    they may hold at most one wall.
    """

    axis: Axis
    states: range
    count: int

    @property
    def exact(self) -> bool:
        return self.count == count_of(self.states)

    @property
    def _powers(self) -> tuple[int, int]:
        """s and t, where a turn takes r^(s + t) at the low end and r^(s - t) at the high end."""
        low, high = extra_distances(self.axis, self.states)
        return ((low + high) // 2, (low - high) // 2) if self.axis.has_walls else (0, 0)

    @property
    def scale(self) -> float:
        return abs(self._factor)

    @cached_property
    def _factor(self) -> complex:
        """The block over A⁻¹, before the global phase is set."""
        axis, decay, (shared, tilt) = self.axis, _decay(self.axis), self._powers
        # The weights' sizes add up to a product, with a factor for each register of flags.
        total = (1 + math.exp(-decay)) * math.cosh(decay * tilt)
        total *= math.expm1(-decay * self.count) / math.expm1(-decay) if decay else self.count
        if self.exact and axis.has_walls:
            total *= 1 + math.exp(-decay * (self.count + shared))
        repeats = _one_minus_power(axis, axis.ring) if self.exact else 1
        ratio = cmath.rect(math.exp(-decay), _phase_of_power(axis, 1))
        return -axis.off_diagonal * _one_minus_power(axis, 2) / ratio * repeats / total

    def append(self, circuit: Circuit, data: Qubits) -> None:
        """Multiply the data by scale × A⁻¹."""
        axis = self.axis
        drop_other_states(circuit, axis, data, self.states)
        with powers_of_r(circuit, axis, self.count) as (distance, side):
            if axis.has_walls:
                self._shift_between_walls(circuit, data, distance, side)
            else:  # going down by k + 1 and up by k covers each shift once
                shift(circuit, data, self.states, distance, side, overflow=None, carry=side)
        drop_other_states(circuit, axis, data, self.states)
        circuit.phase -= cmath.phase(self._factor)

    def _shift_between_walls(
        self, circuit: Circuit, data: Qubits, distance: Qubits, side: int
    ) -> None:
        axis, decay, (shared, tilt) = self.axis, _decay(self.axis), self._powers
        turn_phase = _phase_of_power(axis, shared)
        mirror_phase = math.pi if axis.wall_sign < 0 else 0.0
        if axis.gap > 0:  # a real factor on a turn is a sign on the direction too
            mirror_phase, turn_phase = mirror_phase + turn_phase, 0.0
        mirror = direction_qubit(circuit)
        laps, signs, midway = [], [], []
        with circuit.compute() as coins:
            if self.exact:
                laps = circuit.register("lap", 1, "flag", "adds the number of rows to k")
                circuit.add("ry", *laps, angle=2 * coin_angle(decay * (self.count + shared), 0))
            if decay and shared:  # a turn's factor |r|^s is the mean of a random sign
                signs = circuit.register("sign", 1, "flag", "sets the sign of a turn")
                circuit.add("ry", *signs, angle=math.acos(math.exp(-decay * shared)))
                midway.append(Gate("cz", (mirror, *signs)))
        for lap in laps:
            _add_phase(circuit, lap, _phase_of_power(axis, self.count) + turn_phase)
            midway.append(Gate("cx", (lap, mirror)))

        # The two ends' factors differ by r^±t, which the direction takes before and after.
        tilt_size, tilt_phase = math.exp(-decay * tilt), _phase_of_power(axis, tilt)
        level = not (decay and tilt)  # then the second rotation undoes the first
        circuit.add("ry", mirror, angle=2 * math.atan(tilt_size), conjugating=level)
        _add_phase(circuit, mirror, mirror_phase + tilt_phase)
        circuit.each("cz", signs, mirror)
        shift(
            circuit,
            data,
            self.states,
            distance,
            direction=mirror,
            overflow=mirror,
            carry=side,
            overflow_phase=turn_phase,
            midway=midway,
        )
        _add_phase(circuit, mirror, mirror_phase - tilt_phase)
        circuit.add("ry", mirror, angle=-2 * math.atan(1 / tilt_size), conjugating=level)
        circuit.uncompute(coins)
