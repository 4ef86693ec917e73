"""Real rotations of two qubits, exactly and in closed form.

A matrix of SO(4) is a product of two commuting factors, each a unit quaternion. Between two CX,
an Ry on one qubit turns only the first factor and an Ry on the other only the second. That two
CX suffice is due to Vatan and Williams (quant-ph/0308006). The closed forms are ours.
"""

from __future__ import annotations

import math

import numpy as np

from qaa_cli.circuit import Circuit, Qubits
from qaa_cli.gates.tables.multiplexer import Floats, multiplex

_ONE, _X, _Z = np.eye(2), np.array([[0.0, 1.0], [1.0, 0.0]]), np.diag([1.0, -1.0])
_J = _X @ _Z  # Ry(θ) is exp(θJ/2)
# The units 1, i, j and k of each factor. The low qubit is last in a Kronecker product.
_HIGH, _LOW = (
    np.array([np.eye(4), i, j, i @ j])
    for i, j in ((np.kron(_J, _ONE), np.kron(_Z, _J)), (np.kron(_ONE, _J), np.kron(_J, _X)))
)
_PRODUCTS = np.einsum("aij,bjk->abik", _HIGH, _LOW)


def completed(columns: Floats) -> Floats:
    """A rotation whose first columns are these orthonormal ones. There must be one to spare."""
    rotation = np.asarray(np.linalg.svd(columns)[0])
    rotation[:, : columns.shape[1]] = columns
    rotation[:, -1] *= np.sign(np.linalg.det(rotation))
    return rotation


def rotate_pair(circuit: Circuit, pair: Qubits, rotation: Floats) -> None:
    """Apply a matrix of SO(4) to two qubits, the low one first, with 2 CX and 6 Ry."""
    low, high = pair
    first, second = (_euler_angles(factor) for factor in _factors(rotation))
    circuit.add("ry", high, angle=first[0])
    circuit.add("ry", low, angle=second[0])
    circuit.add("cx", high, low)
    circuit.add("ry", low, angle=first[1])
    circuit.add("ry", high, angle=second[1])
    circuit.add("cx", high, low)
    circuit.add("ry", high, angle=first[2])
    circuit.add("ry", low, angle=second[2])


def rotate_pair_by_case(
    circuit: Circuit, control: int, pair: Qubits, if_zero: Floats, if_one: Floats
) -> None:
    """Apply one of two matrices of SO(4) to a pair of qubits, as `control` says, with 6 CX."""
    # In the magic basis, which exp(iπ/4·Y⊗Y) leads to, each factor acts on one qubit.
    first = len(circuit.gates)
    for qubit in pair:
        circuit.add("rx", qubit, angle=math.pi / 2)
        circuit.add("sdg", qubit)
    circuit.add("cz", *pair)
    for qubit in pair:
        circuit.add("rx", qubit, angle=-math.pi / 2)
    magic = circuit.gates[first:]

    def turn(qubit: int, axis: str, angles: tuple[float, float, float]) -> None:
        for name, angle in zip(("ry", axis, "ry"), angles, strict=True):
            circuit.add(name, qubit, angle=-angle if name == "rx" else angle)

    factors = zip(pair[::-1], ("rx", "rz"), _factors(if_zero), _factors(if_one), strict=True)
    for qubit, axis, zero, one in factors:
        # Write one = zero·W·exp(θi)·W⁻¹, so that only the Ry in the middle needs the control.
        real, i, j, k = _times(zero * [1, -1, -1, -1], one)
        tilt, spin = math.atan2(math.hypot(j, k), i), math.atan2(j, -k)
        towards = _times(_exp(spin / 2, unit=1), _exp(tilt / 2, unit=2))
        turn(qubit, axis, (-spin, -tilt, 0.0))
        multiplex(circuit, "ry", [control], qubit, [0, 2 * math.atan2(math.hypot(i, j, k), real)])
        turn(qubit, axis, _euler_angles(_times(zero, towards)))
    circuit.uncompute(magic)


def _factors(rotation: Floats) -> tuple[Floats, Floats]:
    """The two unit quaternions, of which the first has Ry on the high qubit as its axis i."""
    outer = np.einsum("abik,ik->ab", _PRODUCTS, rotation) / 4
    low = outer[np.argmax(np.linalg.norm(outer, axis=1))]
    low = low / np.linalg.norm(low)
    return outer @ low, low


def _euler_angles(quaternion: Floats) -> tuple[float, float, float]:
    """The angles of turns about i, j and i, in order of time, that make up the quaternion."""
    real, i, j, k = quaternion
    total, difference = math.atan2(i, real), math.atan2(k, j)
    middle = 2 * math.atan2(math.hypot(j, k), math.hypot(real, i))
    return total - difference, middle, total + difference


def _exp(angle: float, *, unit: int) -> Floats:
    return np.asarray(math.cos(angle) * np.eye(4)[0] + math.sin(angle) * np.eye(4)[unit])


def _times(left: Floats, right: Floats) -> Floats:
    product = np.tensordot(left, _HIGH, 1) @ np.tensordot(right, _HIGH, 1)
    return np.asarray(np.tensordot(_HIGH, product, 2) / 4)
