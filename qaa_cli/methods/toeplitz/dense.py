"""Any function of a small matrix, from eigenvectors that NumPy works out. It takes one ancilla.

Each axis's eigenvectors are synthesised as a dense unitary, and a table of the function stands
between those and their inverses. The gates grow as 4^n in the qubits of the longest axis.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Gate, Qubits, inverse
from qaa_cli.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.basis import one_qubit_matrix
from qaa_cli.gates.multiplexer import Floats, amplitudes, tour, walk, walsh
from qaa_cli.gates.orthogonal import rotate_pair, rotate_pair_by_case
from qaa_cli.gates.states import rotate_fresh
from qaa_cli.methods.request import Request
from qaa_cli.methods.toeplitz.spectral import axis_qubits, require_known_eigenvalues, start_rows
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis, OfMatrix

UNUSED = -1  # the mode of a basis state that holds no eigenvector
_BEYOND_SPECTRUM = 4.0  # the neighbours' matrix has its eigenvalues between -2 and 2
_SHORT_BITS = 3
_LEAST_CX = (0, 0, 2, 8, 58, 340, 1400)  # of one axis's eigenvectors, by its number of qubits


def for_short_axes(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """These are quick to build and usually the cheapest, so they are tried first."""
    if max(map(_mode_bits, problem.matrix.axes)) <= _SHORT_BITS:
        yield _block(problem, request)


def for_longer_axes(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """These are slow to build and seldom the cheapest, so they are tried last."""
    if max(map(_mode_bits, problem.matrix.axes)) > _SHORT_BITS:
        yield _block(problem, request)


def _mode_bits(axis: Axis) -> int:
    """The rows 1 to 2^n take n + 1 qubits, but their eigenvectors take only n."""
    return max((axis.size - 1).bit_length(), 1)


def _block(problem: OfMatrix, request: Request) -> Block:
    axes = problem.matrix.axes
    if problem.is_diagonal:
        raise NotApplicableError("--reciprocal needs no eigenvectors")
    if max(map(_mode_bits, axes)) > limits.DENSE_AXIS_BITS:
        raise NotApplicableError(f"it takes up to {limits.DENSE_AXIS_BITS} qubits an axis")
    limits.check("the number of rows", problem.rows.count, limits.TABLE_MATRIX)
    require_known_eigenvalues(problem, request)
    request.must_fit(problem.bits + (problem.rows.count > 1))
    cx = 2 * sum(_LEAST_CX[_mode_bits(axis)] for axis in axes)
    table = problem.rows.count // 2
    least = Cost(cx=cx + table, rotations=cx + table, depth=cx / len(axes) + table)
    request.must_beat(least, 1 / problem.norm)

    circuit, data = start_rows(problem, request)
    circuit.note("Transform to the basis of eigenvectors")
    with circuit.compute() as transform:
        pairs = list(zip(axes, axis_qubits(problem, data), strict=True))
        modes = [to_eigenbasis(circuit, axis, qubits) for axis, qubits in pairs]
    # Unused states at the end of the table are left out, and the others may hold any value.
    modes[-1] = modes[-1][: np.flatnonzero(modes[-1] != UNUSED)[-1] + 1]
    modes = [np.where(each == UNUSED, each.max(), each) for each in modes]
    values = problem.function(problem.matrix.eigenvalue_grid(modes)).ravel()
    peak = float(np.abs(values).max())
    if (values == values[0]).all():
        circuit.phase += float(np.angle(values[0]))
    else:
        (flag,) = circuit.register("flag", 1, "flag", "its 0 state carries the eigenvalue")
        circuit.note("Rotate the flag by a tabulated angle")
        controls = [qubit for axis, qubits in pairs for qubit in qubits[: _mode_bits(axis)]]
        amplitudes(circuit, controls, flag, values / peak)
    circuit.uncompute(transform, "Transform back")
    return Block(
        circuit, problem, "dense", 1 / peak, request.epsilon, details=("exact",), error_used=0.0
    )


def to_eigenbasis(circuit: Circuit, axis: Axis, qubits: Qubits) -> Array:
    """Take each eigenvector to a basis state, up to a phase. Return each basis state's mode."""
    bits = _mode_bits(axis)
    rows = np.arange(axis.first, axis.last + 1) % 2**bits
    neighbours = _BEYOND_SPECTRUM * np.eye(2**bits)
    neighbours[np.ix_(rows, rows)] = Axis(axis.size, 0.0, 1.0, axis.boundary).dense()
    if bits < axis.bits:
        # The top qubit is set only in the last row, so clearing it moves that row to state 0.
        *qubits, top = qubits
        setting = Circuit()
        rotate_fresh(setting, qubits, top, math.pi * (np.arange(2**bits) == 0))
        circuit.extend(inverse(setting.gates))
    if axis.size == 1:
        eigenvalues = np.diagonal(neighbours)
    elif bits == axis.bits == 3 and 6 <= axis.first + axis.last <= 8:
        eigenvalues = _diagonalise_halves(circuit, qubits, _fold(circuit, axis, qubits, neighbours))
    else:
        eigenvalues = _diagonalise(circuit, qubits, neighbours)
    modes = np.arccos(np.clip(eigenvalues / 2, -1, 1)) * axis.ring / math.tau
    return np.where(eigenvalues < _BEYOND_SPECTRUM - 1, np.rint(modes).astype(int), UNUSED)


def _eigenvectors(matrix: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues, and the rotation that takes the eigenvectors to basis states."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    vectors[:, 0] *= np.sign(np.linalg.det(vectors))
    return eigenvalues, vectors.T


def _diagonalise(circuit: Circuit, qubits: Qubits, matrix: Floats) -> Floats:
    eigenvalues, rotation = _eigenvectors(matrix)
    if len(qubits) == 1:
        circuit.add("ry", qubits[0], angle=2 * math.atan2(rotation[1, 0], rotation[0, 0]))
    elif len(qubits) == 2:
        rotate_pair(circuit, qubits, rotation)
    else:
        from qaa_cli.methods.mps.dense import Synthesis
        from qaa_cli.methods.mps.rotations import moved

        gates, _ = Synthesis.for_qubits(2 * len(qubits)).isometry(rotation.T)
        circuit.extend(moved(gates, list(reversed(qubits))))
    return eigenvalues


def _diagonalise_halves(circuit: Circuit, qubits: Qubits, matrix: Floats) -> Floats:
    """The same for a matrix on three qubits that never changes the top one."""
    (even, if_zero), (odd, if_one) = _eigenvectors(matrix[:4, :4]), _eigenvectors(matrix[4:, 4:])
    rotate_pair_by_case(circuit, qubits[2], qubits[:2], if_zero, if_one)
    return np.concatenate([even, odd])


def _fold(circuit: Circuit, axis: Axis, qubits: Qubits, matrix: Floats) -> Floats:
    """Make the top of three qubits tell even vectors from odd ones; return the matrix after that.

    The matrix commutes with the mirror that swaps row x and row first + last - x.
    """
    total = axis.first + axis.last
    mirror = np.eye(8)[(total - np.arange(8)) % 8]
    for x in range(8):
        if mirror[x, x] and not axis.first <= x <= axis.last:
            mirror[x, x] = -1  # this unused state is paired with the middle row, which is even

    # First a permutation, after which a row and its mirror image differ only in the top qubit.
    fold = Circuit()
    if total == 7:
        fold.each("cx", [0, 1], 2)
    else:
        fold.each("x", range(3) if total == 6 else [])
        # The top qubit negates the other two, by Margolus's real Toffoli gate.
        for sign, control in ((1, 0), (1, 2), (-1, 0)):
            fold.add("ry", 1, angle=sign * math.pi / 4)
            fold.add("cx", control, 1)
        fold.add("ry", 1, angle=-math.pi / 4)
    paired = _conjugated(mirror, fold.gates)
    angles = np.arctan2(np.diagonal(paired, 4), np.diagonal(paired)[:4])
    # Between Hadamards each CX of the walk is a CZ, so the walk need not return to its start.
    fold.add("h", 2)
    walk(fold, "ry", [0, 1], 2, [(0, 0.0), *tour(walsh(angles))])
    fold.add("h", 2)
    circuit.extend(g._replace(qubits=tuple(qubits[q] for q in g.qubits)) for g in fold.gates)
    return _conjugated(matrix, fold.gates)


def _conjugated(matrix: Floats, gates: list[Gate]) -> Floats:
    """U·matrix·Uᵀ, for the real unitary U of these gates on three qubits."""
    states = np.arange(8)
    for gate in gates:
        target = gate.qubits[-1]
        if gate.name == "cx":
            step = np.eye(8)[states ^ (states >> gate.qubits[0] & 1) << target]
        else:
            step = np.kron(
                np.kron(np.eye(4 >> target), one_qubit_matrix(gate).real), np.eye(1 << target)
            )
        matrix = step @ matrix @ step.T
    return matrix
