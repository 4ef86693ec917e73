"""g(A) = V·g(Λ)·Vᵀ for a small grid, from eigenvectors V that NumPy works out.

Each axis's V is synthesised as a dense unitary on its data qubits, and a table of g(λ) between them
turns one flag. The gates grow as 4^n in the qubits of the longest axis. Every eigenvector is even
or odd about the middle row, so a fold splits V into two halves (Cantoni and Butler, 1976).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from qaa_cli import limits
from qaa_cli.block import Block
from qaa_cli.circuit import Circuit, Gate, Qubits, inverse, renumbered
from qaa_cli.circuit.basis import one_qubit_matrix
from qaa_cli.circuit.cost import Cost
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.amplitudes.orthogonal import rotate_pair, rotate_pair_by_case
from qaa_cli.gates.amplitudes.states import rotate_fresh
from qaa_cli.gates.tables.multiplexer import Floats, amplitudes, tour, walk, walsh
from qaa_cli.methods.choice.request import Request, each_variant
from qaa_cli.methods.matrices.eigenbasis.singular import by_singular_values
from qaa_cli.methods.matrices.spectral import axis_qubits, require_known_eigenvalues, start_rows
from qaa_cli.problems.base import Array
from qaa_cli.problems.matrices import Axis, DenseMatrix, GridMatrix, OfMatrix, Spectrum

UNUSED = -1  # the mode of a basis state that holds no eigenvector
_BEYOND_SPECTRUM = 4.0  # the neighbours' matrix has its eigenvalues between -2 and 2
_SHORT_BITS = 3  # up to here the eigenvectors have closed forms, and need no slow fit
# About the CX of an axis's eigenvectors, by their number of qubits.
_CX, _CX_IF_FOLDED = (0, 0, 2, 13, 58, 340, 1400), (0, 0, 2, 8, 37, 170, 720)


def for_short_axes(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """These, and a dense matrix, are usually cheapest this way, so they are tried first."""
    matrix = problem.matrix
    if isinstance(matrix, GridMatrix) and max(map(_mode_bits, matrix.axes)) <= _SHORT_BITS:
        yield _block(problem, request)
    elif isinstance(matrix, DenseMatrix):
        yield by_singular_values(problem, request)


def for_longer_axes(problem: OfMatrix, request: Request) -> Iterator[Block]:
    """These are slow to build and seldom the cheapest, so they are tried last."""
    if isinstance(problem.matrix, DenseMatrix):
        return
    builders, is_grid = [], isinstance(problem.matrix, GridMatrix)
    if is_grid and max(map(_mode_bits, problem.grid.axes)) > _SHORT_BITS:
        builders.append(_block)
    # Singular values are 0 on the padding, where a grid's eigenvectors would need a comparison.
    if not is_grid or (request.settings.get("padded") and not problem.rows.full):
        builders.append(by_singular_values)
    yield from each_variant(*(partial(build, problem, request) for build in builders))


def _mode_bits(axis: Axis) -> int:
    """The rows 1 to 2^n take n + 1 qubits, but their eigenvectors take only n."""
    return max((axis.size - 1).bit_length(), 1)


def _least_cx(axis: Axis) -> int:
    return (_CX_IF_FOLDED if _can_fold(axis) else _CX)[_mode_bits(axis)]


def _block(problem: OfMatrix, request: Request) -> Block:
    axes = problem.grid.axes
    if isinstance(problem, Spectrum):
        raise NotApplicableError("--reciprocal needs no eigenvectors")
    if max(map(_mode_bits, axes)) > limits.DENSE_AXIS_BITS:
        raise NotApplicableError(f"it takes up to {limits.DENSE_AXIS_BITS} qubits an axis")
    limits.check("the number of rows", problem.rows.count, limits.TABLE_MATRIX)
    require_known_eigenvalues(problem, request)
    request.must_fit(problem.bits + 1 if problem.rows.count > 1 else problem.bits)
    cx = 2 * sum(_least_cx(axis) for axis in axes)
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
    values = problem.function(problem.grid.eigenvalue_grid(modes)).ravel()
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
    gates, modes = _eigenbasis(Axis(axis.size, 0.0, 1.0, axis.boundary))
    circuit.extend(renumbered(gates, qubits))
    return modes.copy()


@lru_cache(maxsize=8)
def _eigenbasis(axis: Axis) -> tuple[list[Gate], Array]:
    """The gates on qubits 0 and up, for the matrix of an axis's neighbours; and the modes."""
    circuit, bits = Circuit(), _mode_bits(axis)
    rows = np.arange(axis.first, axis.last + 1) % 2**bits
    matrix = _BEYOND_SPECTRUM * np.eye(2**bits)
    matrix[np.ix_(rows, rows)] = axis.dense()
    if bits < axis.bits:
        # The top qubit is set only in the last row, so clearing it moves that row to state 0.
        rotate_fresh(circuit, range(bits), bits, np.where(np.arange(2**bits), 0, math.pi))
        circuit.gates = inverse(circuit.gates)
    if axis.size == 1:
        eigenvalues = np.diagonal(matrix)
    elif _can_fold(axis):
        _fold(circuit, axis)
        eigenvalues = _diagonalise_halves(circuit, bits, _conjugated(matrix, circuit.gates))
    else:
        eigenvalues = _diagonalise(circuit, bits, matrix)
    modes = np.rint(np.arccos(np.clip(eigenvalues / 2, -1, 1)) * axis.ring / math.tau).astype(int)
    return circuit.gates, np.where(eigenvalues < _BEYOND_SPECTRUM - 1, modes, UNUSED)


def _eigenvectors(matrix: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues, and the eigenvectors as the columns of a rotation."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    vectors[:, 0] *= np.sign(np.linalg.det(vectors))
    return eigenvalues, vectors


def _diagonalise(circuit: Circuit, bits: int, matrix: Floats) -> Floats:
    eigenvalues, vectors = _eigenvectors(matrix)
    if bits == 1:
        circuit.add("ry", 0, angle=-2 * math.atan2(vectors[1, 0], vectors[0, 0]))
    elif bits == 2:
        rotate_pair(circuit, [0, 1], vectors.T)
    else:
        circuit.extend(_synthesised(bits, vectors))
    return eigenvalues


def _diagonalise_halves(circuit: Circuit, bits: int, matrix: Floats) -> Floats:
    """The same for a matrix that never changes the top qubit."""
    half = len(matrix) // 2
    even, if_zero = _eigenvectors(matrix[:half, :half])
    odd, if_one = _eigenvectors(matrix[half:, half:])
    if bits == 3:
        rotate_pair_by_case(circuit, 2, [0, 1], if_zero.T, if_one.T)
    else:
        circuit.extend(_synthesised(bits, if_zero, if_one))
    return np.concatenate([even, odd])


def _synthesised(bits: int, *blocks: Floats) -> list[Gate]:
    """Gates that undo a unitary of one or two diagonal blocks, up to a phase on each column."""
    from qaa_cli.methods.mps.dense import DenseSynthesis

    synthesis = DenseSynthesis.for_qubits(2 * bits)
    gates, _ = synthesis.isometry(*blocks) if len(blocks) == 1 else synthesis.multiplexed(*blocks)
    return renumbered(gates, range(bits)[::-1])


def _can_fold(axis: Axis) -> bool:
    """Whether the mirror image of a row is cheap to work out, so that folding saves gates.

    It is the complement of the row's bits if the rows are centred in their register. Half a step
    off centre it is a negation, which needs no ancilla only where it is a single Toffoli gate.
    """
    off_centre: int = abs(axis.first + axis.last - (2**axis.bits - 1))  # in half steps
    if axis.bits == 3:
        return off_centre <= 1
    return axis.bits > 3 and off_centre == 0


def _fold(circuit: Circuit, axis: Axis) -> None:
    """Make the top qubit tell the vectors that are even about the middle from the odd ones."""
    total, top, size = axis.first + axis.last, axis.bits - 1, 2**axis.bits
    mirror = np.eye(size)[(total - np.arange(size)) % size]
    for x in range(size):
        if mirror[x, x] and not axis.first <= x <= axis.last:
            mirror[x, x] = -1  # this unused state is paired with the middle row, which is even

    # First a permutation, after which a row and its mirror image differ only in the top qubit.
    if total == size - 1:
        circuit.each("cx", range(top), top)
    else:
        if total < size - 1:  # the complement moves the centre to the other side
            circuit.each("x", range(axis.bits))
        # The top qubit negates the other two, by Margolus's real Toffoli gate.
        for sign, control in ((1, 0), (1, 2), (-1, 0)):
            circuit.add("ry", 1, angle=sign * math.pi / 4)
            circuit.add("cx", control, 1)
        circuit.add("ry", 1, angle=-math.pi / 4)
    paired = _conjugated(mirror, circuit.gates)
    angles = np.arctan2(np.diagonal(paired, size // 2), np.diagonal(paired)[: size // 2])
    # Between Hadamards each CX of the walk is a CZ, so the walk need not return to its start.
    circuit.add("h", top)
    walk(circuit, "ry", range(top), top, [(0, 0.0), *tour(walsh(angles))])
    circuit.add("h", top)


def _conjugated(matrix: Floats, gates: list[Gate]) -> Floats:
    """U·matrix·Uᵀ, for the real unitary U of these gates."""
    size = len(matrix)
    states = np.arange(size)
    for gate in gates:
        target = gate.qubits[-1]
        if gate.name == "cx":
            step = np.eye(size)[states ^ (states >> gate.qubits[0] & 1) << target]
        else:
            above, below = np.eye(size >> target + 1), np.eye(1 << target)
            step = np.kron(np.kron(above, one_qubit_matrix(gate).real), below)
        matrix = step @ matrix @ step.T
    return matrix
