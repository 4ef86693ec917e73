"""A weighted sum of the shifts of one axis, with any boundary, size and first row.

Weight d belongs to the mean of the shifts by d and -d on the axis's ring. On the eigenvector of
mode j that mean is cos(2π·j·d/ring). The distances go up to half of the ring.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from qaa_cli.circuit import Circuit, Qubits, inverse
from qaa_cli.gates.amplitudes.states import prepare
from qaa_cli.gates.tables.multiplexer import Floats
from qaa_cli.methods.matrices.shifts.bounce import bounce, can_bounce
from qaa_cli.methods.matrices.shifts.reflecting import direction_qubit, reflecting_shift, rows_of
from qaa_cli.methods.matrices.shifts.ring import fills_ring, shift
from qaa_cli.problems.matrices import Axis


def _mixes_walls(axis: Axis) -> bool:
    """Whether a Dirichlet wall is made as a mixture of the two walls half a step nearer."""
    return axis.boundary.offset == 1 and not fills_ring(axis)


def select_weights(axis: Axis, weights: ArrayLike) -> Floats:
    """The weight of each basis state of `select_shift`'s register, along the last axis."""
    direct = np.asarray(weights, dtype=float)
    if not _mixes_walls(axis):
        return direct
    # The way by a true wall is one step longer than the shift that turns at the end row. No
    # shift by 0 turns, and every shift by the number of rows does.
    turned = np.zeros_like(direct)
    turned[..., :-1] = direct[..., 1:]
    turned[..., 0] = direct[..., 0]
    direct, turned = direct[..., : axis.size + 1].copy(), turned[..., : axis.size + 1]
    direct[..., axis.size :] = turned[..., axis.size :]
    by_sign = np.stack([direct + turned, direct - turned], axis=-1) / 2
    return np.asarray(by_sign.reshape(*direct.shape[:-1], -1))


def select_qubits(axis: Axis, distances: int) -> int:
    """The width of `select_shift`'s register, for weights of this many distances."""
    if _mixes_walls(axis):
        return max((min(distances, axis.size + 1) - 1).bit_length(), 1) + 1
    return max((distances - 1).bit_length(), 1)


def select_shift(circuit: Circuit, axis: Axis, data: Qubits, register: Qubits) -> None:
    """Apply the term that the register names, and leave the register as it is."""
    # A bounce saves 12 CX on each high bit, and takes about 20 more on each low bit.
    may_bounce = can_bounce(len(data), len(register)) and not circuit.save_qubits
    if fills_ring(axis) and may_bounce and 12 * len(data) > 32 * len(register):
        with circuit.scratch(1) as (no_carry,):
            bounce(circuit, data, register, no_carry)
    elif fills_ring(axis):
        (backward,) = circuit.register("side", 1, "flag", "which way to shift")
        circuit.add("h", backward, conjugating=True)
        shift(circuit, data, register, carry=None, backward=backward)
        circuit.add("h", backward, conjugating=True)
    else:
        mixed = _mixes_walls(axis)
        mirror = direction_qubit(circuit)
        with circuit.compute() as both_ways:
            circuit.each("x", [mirror] * (axis.boundary.image < 0))
            circuit.each("cx", [mirror] * mixed, register[0])
            circuit.add("h", mirror)
        with reflecting_shift(
            circuit,
            data,
            rows_of(axis),
            distance=register[mixed:],
            carry=None,
            direction=mirror,
            periodic=not axis.boundary.image,
        ):
            pass
        circuit.uncompute(both_ways)


def shift_norms(axis: Axis, weights: ArrayLike) -> Floats:
    """What `weighted_shifts` divides by. It is Σ|weights| if they fall and keep their sign."""
    return np.asarray(np.abs(select_weights(axis, weights)).sum(axis=-1))


def weighted_shifts(
    circuit: Circuit, axis: Axis, data: Qubits, weights: ArrayLike, selector: Qubits = ()
) -> Floats:
    """Apply the sum of shifts with these real weights, over its norm, and return the norm.

    With a `selector`, the weights have one row for each of its values, and so do the norms.
    """
    table = select_weights(axis, weights)
    width = select_qubits(axis, np.shape(weights)[-1])
    register = circuit.register("shift", width, "flag", "how far to shift")
    roots = np.sqrt(np.abs(table))
    circuit.note("Give each shift its weight")
    if (table >= 0).all():
        with circuit.compute() as unsigned:
            prepare(circuit, register, roots, selector)
    else:
        prepare(circuit, register, np.copysign(roots, table), selector)
        spare = Circuit()
        prepare(spare, register, roots, selector)
        unsigned = spare.gates
    select_shift(circuit, axis, data, register)
    circuit.note("Add the shifts up")
    circuit.extend(inverse(unsigned))
    return shift_norms(axis, weights)
