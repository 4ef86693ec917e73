"""Sums in which the shifts by d and -d have the same weight, on axes with any boundary. Ours.

Weight d belongs to the mean of the shifts by d and -d on the axis's ring. On the eigenvector of
mode j that mean is cos(2π·j·d/ring). The distances go up to half of the ring.

The flags `shift` hold d, and one more flag in |±⟩ holds the direction. `line.shift` turns half a
step beyond the end row. Where the wall is a whole step beyond it, a shift that turns needs the
weight of d + 1. The lowest qubit of `shift` then picks the sign of a turn, and the sum and the
difference of its two weights go to the shifts that do not turn and to those that do.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.methods.matrices.shifts.bounce import bounce, can_bounce
from qaa_cli.methods.matrices.shifts.line import both_ways, rows_of, shift
from qaa_cli.methods.matrices.shifts.ring import fills_ring, shift_on_ring
from qaa_cli.methods.matrices.shifts.weighted import weighted
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis

_ROUNDING = 1e-15  # a weight below this share of the largest is a Fourier transform's rounding


def turns_early(axis: Axis) -> bool:
    """Whether the axis's shifts turn half a step before its walls."""
    return axis.walls_on_grid and not fills_ring(axis)


def pair_weights(values: Array, ring: int) -> Array:
    """The weights whose sum has these values on the modes 0 to ring/2, along the last axis."""
    if np.iscomplexobj(values):
        return pair_weights(values.real, ring) + 1j * pair_weights(values.imag, ring)
    return paired(np.fft.irfft(values, ring))


def paired(kernel: Array) -> Array:
    """The weights of ±d together, from an even kernel round the ring, along the last axis."""
    ring = kernel.shape[-1]
    weights = kernel[..., : ring // 2 + 1].copy()
    weights[..., 1 : (ring + 1) // 2] *= 2
    return weights


def distances_needed(weights: Array, tolerance: float) -> int:
    """How many of the first weights to keep, so that the rest add up to within the tolerance."""
    tails = np.cumsum(np.abs(weights[::-1]))
    return max(int(np.count_nonzero(tails > tolerance)), 1)


def select_weights(axis: Axis, weights: Array) -> Array:
    """The weight of each basis state of `select_shift`'s register, along the last axis."""
    if not turns_early(axis):
        return weights
    # No shift by 0 turns, and every shift by the number of rows does.
    turned = np.zeros_like(weights)
    turned[..., :-1] = weights[..., 1:]
    turned[..., 0] = weights[..., 0]
    turned = turned[..., : axis.size + 1]
    direct = np.concatenate([weights[..., : axis.size], turned[..., axis.size :]], axis=-1)
    by_sign = np.stack([direct + turned, direct - turned], axis=-1) / 2
    return np.asarray(by_sign.reshape(*weights.shape[:-1], -1))


def select_shift(circuit: Circuit, axis: Axis, data: Qubits, register: Qubits) -> None:
    """Apply the term that the register names, and leave the register as it is."""
    # A bounce saves 12 CX on each high bit, and takes about 20 more on each low bit.
    bounce_pays = 12 * (len(data) - len(register)) > 20 * len(register)
    if not fills_ring(axis):
        sign, distance = (register[0], register[1:]) if turns_early(axis) else (None, register)
        with both_ways(circuit, axis.wall_sign, sign) as direction:
            overflow = direction if axis.has_walls else None
            shift(circuit, data, rows_of(axis), distance, direction, overflow)
    elif bounce_pays and can_bounce(len(data), len(register)) and not circuit.save_qubits:
        with circuit.scratch(1) as (no_carry,):
            bounce(circuit, data, register, no_carry)
    else:
        with both_ways(circuit) as backward:
            shift_on_ring(circuit, data, register, backward)


def sum_of_shifts(circuit: Circuit, axes: Sequence[tuple[Axis, Qubits]], weights: Array) -> float:
    """Apply the sum over its norm, and return that norm. The weights have a dimension an axis."""
    moving = [pair for pair, distances in zip(axes, weights.shape, strict=True) if distances > 1]
    table, registers = weights.squeeze(), []
    if not moving:
        circuit.phase += float(np.angle(table))
        return float(abs(table))
    for i, (axis, _) in enumerate(moving):
        table = np.moveaxis(select_weights(axis, np.moveaxis(table, i, -1)), -1, i)
        width = (table.shape[i] - 1).bit_length()
        registers.append(circuit.register("shift", width, "flag", "how far to shift"))
    # Only the top register's table may stop short, which saves gates.
    filled = np.zeros([2 ** len(each) for each in registers[:-1]] + [table.shape[-1]], table.dtype)
    filled[tuple(map(slice, table.shape))] = table
    flat = filled.ravel(order="F")
    flat[np.abs(flat) < _ROUNDING * np.abs(flat).max()] = 0
    with weighted(circuit, [qubit for register in registers for qubit in register], flat):
        for (axis, rows), register in zip(moving, registers, strict=True):
            select_shift(circuit, axis, rows, register)
    return float(np.abs(flat).sum())
