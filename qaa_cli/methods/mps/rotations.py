"""From fitted layers to Ry, Rz, Rx and CX gates, and from those gates back to a matrix."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable

import numpy as np

from qaa_cli.circuit import Gate
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.methods.mps.ansatz import Batch, pairs_of
from qaa_cli.tensors.mps import Array

_SNAP = 2e-15  # an angle this near a multiple of π/4 is that multiple, spoilt by rounding
_Z_TO_X = np.array([[1.0, -1.0], [1.0, 1.0]]) / math.sqrt(2)  # Ry(π/2)


def matrix_of(gate: Gate) -> Array:
    """The matrix of a one-qubit gate. It is real if it can be, so that real states stay real."""
    matrix = one_qubit_matrix(gate)
    return matrix if gate.name in ("rx", "rz") else matrix.real


def rotation(name: str, qubit: int, angle: float) -> list[Gate]:
    """One rotation, or none for an angle of 0."""
    nearest = round(angle / (math.pi / 4)) * math.pi / 4
    angle = nearest if abs(angle - nearest) < _SNAP else angle
    return [Gate(name, (qubit,), float(angle))] if angle else []


def to_zero(qubit: int, state: Array) -> list[Gate]:
    """Gates that turn a one-qubit state into a multiple of |0⟩."""
    zero, one = state.tolist()
    phase = cmath.phase(one * zero.conjugate())
    # A sign is left to Ry, so that a real state needs no Rz.
    sign = -1 if abs(phase) > math.pi / 2 else 1
    angle = 2 * math.atan2(sign * abs(one), abs(zero))
    gates = rotation("rz", qubit, -math.remainder(phase, math.pi))
    return gates + rotation("ry", qubit, -angle)


def _all_but_last(matrix: Array, qubit: int, axis: str) -> tuple[list[Gate], Array]:
    """Write a gate as two rotations and a last one about `axis`, which is returned as a matrix."""
    basis = _Z_TO_X if axis == "rx" else np.eye(2)
    turned = basis.T @ matrix @ basis
    gates = [
        gate._replace(name=axis) if gate.name == "rz" else gate
        for gate in to_zero(qubit, turned[0].conj())
    ]
    for gate in gates:
        matrix = matrix @ matrix_of(gate).conj().T
    return gates, matrix


def gates_of(circuit: Batch, closed: Iterable[int]) -> list[Gate]:
    """The first circuit of a batch, up to phases on the qubits `closed` and gates on the others.

    What commutes with a CX is passed through it, so a qubit has at most two rotations between CX.
    """
    pending: list[Array] = [np.eye(2)] * circuit.width
    gates: list[Gate] = []
    for layer, (pair, matrices) in enumerate(zip(circuit.pairs[0], circuit.gates[0], strict=True)):
        target, control = pairs_of(circuit.width)[pair]
        pending[target] = matrices[0] @ pending[target]
        pending[control] = matrices[1] @ pending[control]
        if layer < circuit.cx:
            on_control, pending[control] = _all_but_last(pending[control], control, "rz")
            on_target, rest = _all_but_last(_Z_TO_X @ pending[target], target, "rx")
            pending[target] = _Z_TO_X.T @ rest
            gates += [*on_control, *on_target, Gate("cx", (control, target))]
    for qubit in closed:
        gates += _all_but_last(pending[qubit], qubit, "rz")[0]
    return gates


def apply(gates: Iterable[Gate], columns: Array) -> Array:
    """CX and one-qubit gates applied to each column. Qubit 0 is the highest bit of a row number."""
    size = len(columns)
    rows = np.arange(size)
    flips: dict[tuple[int, ...], Array] = {}
    for gate in gates:
        if gate.name == "cx":
            if gate.qubits not in flips:
                control, target = (size >> (qubit + 1) for qubit in gate.qubits)
                flips[gate.qubits] = np.where(rows & control, rows ^ target, rows)
            columns = columns[flips[gate.qubits]]
        else:
            pairs = columns.reshape(1 << gate.qubits[0], 2, -1)
            columns = (matrix_of(gate) @ pairs).reshape(columns.shape)
    return columns
