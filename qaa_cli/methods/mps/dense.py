"""Exact circuits for states, unitaries and isometries that have no structure.

    state = Σₖ wₖ |uₖ⟩|vₖ⟩            (Plesch and Brukner, arXiv:1003.5760)
    unitary = (A ⊕ B) Ry(θ) (C ⊕ D)   (Shende, Bullock and Markov, arXiv:quant-ph/0406176)

These cut a matrix into small pieces, with no ancilla. Ours is the fitting of those pieces, with
about as few CX as counting their parameters allows. Every piece is undone only up to a diagonal,
which the next piece takes over.

`add_isometry` is the plain way in. The methods of `DenseSynthesis` return gates that undo their
argument, and for them qubit 0 is the highest bit of a row number.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse, renumbered
from qaa_cli.errors import NotApplicableError
from qaa_cli.gates.tables.multiplexer import diagonal, multiplex, tour, walk, walsh
from qaa_cli.methods.mps.ansatz import Batch, Goal, brickwork, optimise, pairs_of
from qaa_cli.methods.mps.rotations import apply, gates_of, to_zero
from qaa_cli.tensors.chain import rank, svd
from qaa_cli.tensors.mps import Array

_FITTED_QUBITS = 5  # a fit works on whole matrices, so a wider one is slow
_WHOLE_STATE_QUBITS = 3  # a wider state is cut in two, which costs about the same and is quicker
_ATTEMPTS = 12  # at one fit; every second one allows more CX, so the last all but surely converge
_ROUTED_CX = 2  # about what a CX of a multiplexer costs on a line
_ROUNDING = 2e-15  # the error of one column of a fit that has converged


def add_isometry(circuit: Circuit, qubits: Qubits, columns: Array) -> None:
    """Add gates that take |k⟩ to column k exactly. `qubits` hold k, lowest bit first."""
    undoing, phases = synthesis_for(len(qubits), np.iscomplexobj(columns)).isometry(columns)
    bits = (len(phases) - 1).bit_length()
    diagonal(circuit, qubits[:bits], np.angle(phases))
    circuit.extend(renumbered(inverse(undoing), qubits[::-1]))


def synthesis_for(width: int, is_complex: bool) -> DenseSynthesis:
    """The synthesis that `add_isometry` uses on this many qubits."""
    kind = DenseSynthesis if is_complex else RealSynthesis
    return kind.for_qubits(2 * width, is_complex=is_complex)


def fitted_cx(width: int, columns: int) -> int:
    """The CX that give a circuit as many parameters as an isometry has, up to a diagonal."""
    parameters = columns * 2**width - columns * (columns + 1) // 2
    # Three qubits are the one case in which a state needs more than this count suggests.
    return 3 if (width, columns) == (3, 1) else math.ceil((parameters - width) / 2)


def fit(
    columns: Array, cx: int, error: float, rng: np.random.Generator, on_line: bool = False
) -> list[Gate] | None:
    """Gates with `cx` CX that make `columns` diagonal within `error`, if one try finds them."""
    width = len(columns).bit_length() - 1
    closing = [min(low, width - 2) for low in range(0, width, 2)]
    last = [pairs_of(width).index((low, low + 1)) for low in closing]
    pairs = np.array([[*brickwork(width, cx, rng, on_line), *last]])
    start = Batch.random(width, cx, pairs, rng, is_complex=np.iscomplexobj(columns))
    goal = Goal(np.ascontiguousarray(columns), len(columns), diagonal=True)
    circuit, errors = optimise(start, goal, enough=error, steps=150)
    return gates_of(circuit, closed=range(width)) if errors[0] <= error else None


@dataclass
class DenseSynthesis:
    """Dense synthesis that fits pieces of at most `most_fitted` CX, and cuts up larger ones."""

    most_fitted: int
    rng: np.random.Generator
    on_line: bool = False  # fitted pieces join only neighbours; the CX between pieces need routing

    @classmethod
    def for_qubits(
        cls, qubits: int, *, is_complex: bool = False, on_line: bool = False
    ) -> DenseSynthesis:
        """Four-qubit pieces save a fifth of the CX, but only a few real ones are quick to fit."""
        most_fitted = 60 if qubits <= 8 and not is_complex else 30
        return cls(most_fitted, np.random.default_rng(0), on_line)

    def state_cx(self, width: int, schmidt_rank: int) -> int:
        """The CX of `state`. On a line, a copy from one half to the other costs its swaps too."""
        if self._is_whole(width):
            return fitted_cx(width, 1)
        shared = (schmidt_rank - 1).bit_length()
        halves = (self.isometry_cx(half, schmidt_rank) for half in (width // 2, (width + 1) // 2))
        copies = shared * (width + shared if self.on_line else 1)
        return sum(halves) + copies + self.state_cx(shared, 2 ** (shared // 2))

    def isometry_cx(self, width: int, columns: int) -> int:
        """The CX of `isometry`."""
        if self._is_fitted(width, columns):
            return fitted_cx(width, columns)
        half: int = 2 ** (width - 1)
        if columns <= half:
            return self.subspace_cx(width) + self.isometry_cx(width - 1, columns)
        return 2 * self.subspace_cx(width) - (half - 1)

    def subspace_cx(self, width: int) -> int:
        """The CX of `subspace`."""
        half: int = 2 ** (width - 1)
        between = (2 * half - 1) * (_ROUTED_CX if self.on_line else 1)
        return 2 * self.isometry_cx(width - 1, half) + between

    def _is_whole(self, width: int) -> bool:
        """Whether a state is fitted in one piece, which on a line saves swaps."""
        return width <= (_FITTED_QUBITS if self.on_line else _WHOLE_STATE_QUBITS)

    def _is_fitted(self, width: int, columns: int) -> bool:
        return width <= _FITTED_QUBITS and fitted_cx(width, columns) <= self.most_fitted

    def truncated(self, vector: Array, cutoff: float) -> Array:
        """What `state` keeps of a vector."""
        width = len(vector).bit_length() - 1
        if self._is_whole(width):
            return vector
        u, weights, v = _schmidt(vector, cutoff)
        return np.asarray((u * weights) @ v).ravel()

    def state(self, vector: Array, cutoff: float = 0.0) -> list[Gate]:
        """Gates that turn a unit vector into |0…0⟩ up to a phase, and lose at most `cutoff`."""
        width = len(vector).bit_length() - 1
        if self._is_whole(width):
            return self.isometry(vector[:, None])[0]
        high = (width + 1) // 2
        u, weights, v = _schmidt(vector, cutoff)
        shared = (len(weights) - 1).bit_length()
        on_high, high_phases = self.isometry(u)
        on_low, low_phases = self.isometry(v.T)
        # Both halves now hold the same number, so one copy of it is cleared.
        copies = [Gate("cx", (high - 1 - bit, width - 1 - bit)) for bit in range(shared)]
        rest = np.pad(weights * high_phases * low_phases, (0, 2**shared - len(weights)))
        on_rest = renumbered(self.state(rest), range(high - shared, high))
        return on_high + renumbered(on_low, range(high, width)) + copies + on_rest

    def isometry(self, columns: Array) -> tuple[list[Gate], Array]:
        """Gates that take column k to a phase times |k⟩, and those phases."""
        size, count = columns.shape
        width, half = size.bit_length() - 1, size // 2
        if np.linalg.norm(columns * (1 - np.eye(size, count))) <= _ROUNDING:
            return [], np.diagonal(columns)
        if self._is_fitted(width, count):
            gates = self._fitted(columns) if width > 1 else to_zero(0, columns[:, 0])
            return gates, np.diagonal(apply(gates, columns))
        gates, blocks = self.subspace(columns)
        if count <= half:
            more, phases = self.isometry(blocks[:half, :count])
            return gates + renumbered(more, range(1, width)), phases
        more, phases = self.multiplexed(blocks[:half, :half], blocks[half:, half:])
        return gates + more, phases[:count]

    def subspace(self, columns: Array) -> tuple[list[Gate], Array]:
        """Gates that take the first 2^(k-1) of these columns to states with qubit 0 in 0.

        The columns are first completed to a unitary. The gates leave it block diagonal, and it is
        returned in that form.
        """
        size, count = columns.shape
        half = size // 2
        unitary = np.hstack([columns, np.linalg.qr(columns, mode="complete")[0][:, count:]])
        upper, lower, angles = _cosine_sine(unitary[:half, :half], unitary[half:, :half])
        gates, phases = self.multiplexed(upper, lower)
        # Where the two blocks are left with opposite signs, the turn goes the other way.
        angles = np.where((phases[:half] / phases[half:]).real > 0, angles, -angles)
        halves = (upper.conj().T @ unitary[:half], lower.conj().T @ unitary[half:])
        # Between these two turns each CX acts as a CZ. The last CZ is diagonal, so it is left out.
        turns = Circuit()
        turns.add("ry", 0, angle=math.pi / 2)
        terms = [(0, 0.0), *tour(walsh(-2 * angles))]
        walk(turns, "ry", _controls(half), 0, terms, conjugating=False)
        turns.add("ry", 0, angle=-math.pi / 2)
        blocks = apply(turns.gates, phases[:, None] * np.vstack(halves))
        return gates + turns.gates, blocks

    def multiplexed(self, upper: Array, lower: Array) -> tuple[list[Gate], Array]:
        """Gates that make a block diagonal unitary diagonal, and the phases of that diagonal."""
        ratio = upper @ lower.conj().T
        # The eigenvectors of close eigenvalues come out skewed, and QR makes them orthogonal.
        basis = np.linalg.qr(np.linalg.eig(ratio)[1])[0]
        angles = np.angle(np.diagonal(basis.conj().T @ ratio @ basis))
        first, phases = self.isometry(basis)
        between = Circuit()
        multiplex(between, "rz", _controls(len(basis)), 0, angles)
        rest = (phases * np.exp(0.5j * angles))[:, None] * (basis.conj().T @ lower)
        second, phases = self.isometry(rest)
        others = range(1, len(basis).bit_length())
        gates = renumbered(first, others) + between.gates + renumbered(second, others)
        return gates, np.tile(phases, 2)

    def _fitted(self, columns: Array) -> list[Gate]:
        size, count = columns.shape
        # The rounding of earlier steps has skewed the columns a little, and no gates can undo that.
        columns = _polar(columns)[0] if count > 1 else columns
        least = fitted_cx(size.bit_length() - 1, count)
        for attempt in range(_ATTEMPTS):
            # On a line, a piece with small Schmidt coefficients can need many more.
            steps = attempt**2 // 6 if self.on_line else attempt // 2
            cx = least + steps * (1 + least // 30)
            error = _ROUNDING * math.sqrt(count * (cx + 1))
            gates = fit(columns, cx, error, self.rng, self.on_line)
            if gates is not None:
                return gates
        raise NotApplicableError("a fit of its gates does not converge")


class RealSynthesis(DenseSynthesis):
    """The same for real matrices, whose pieces stay real: only Ry, CX and signs.

    Real pieces are quicker to fit, and the turns between them take about half the CX.
    """

    def subspace_cx(self, width: int) -> int:
        half: int = 2 ** (width - 1)
        return super().subspace_cx(width) - (half // 2 - 1)

    def multiplexed(self, upper: Array, lower: Array) -> tuple[list[Gate], Array]:
        """upper·lowerᵀ turns planes, and in their basis that is an Ry on the lowest qubit."""
        size, lowest = len(upper), len(upper).bit_length() - 1
        signs = np.ones(size)
        signs[-1] = np.sign(np.linalg.det(upper @ lower.T))
        ratio = upper @ (lower * signs).T
        basis = _planes(ratio)
        first, phases = self.isometry(basis)
        basis = basis * phases
        turned = basis.T @ ratio @ basis
        angles = np.arctan2(np.diagonal(turned, -1)[::2], np.diagonal(turned)[::2])
        terms = [(0, 0.0), *tour(walsh(np.concatenate([-angles, angles])))]
        # The walk undoes only its CX from qubit 0. Any other is the same for both blocks.
        terms.append((terms[-1][0] % (size // 2), 0.0))
        between = Circuit()
        walk(between, "ry", range(lowest)[::-1], lowest, terms, conjugating=False)
        rest = apply(between.gates, np.vstack([basis.T @ upper, np.zeros_like(upper)]))[:size]
        second, phases = self.isometry(rest)
        others = range(1, lowest + 1)
        gates = renumbered(first, others) + between.gates + renumbered(second, others)
        return gates, np.concatenate([phases, phases * signs])


def _planes(rotation: Array) -> Array:
    """An orthonormal basis in which a rotation turns each pair of columns within their plane."""
    from scipy.linalg import schur

    form, basis = schur(rotation)
    is_coupled = np.diagonal(form, -1) != 0
    is_paired = np.append(is_coupled, False) | np.append(False, is_coupled)
    # The other eigenvalues are 1 and -1. Each comes an even number of times, so they pair up too.
    groups = np.where(is_paired, 0, np.sign(np.diagonal(form)))
    return np.asarray(basis[:, np.argsort(groups, kind="stable")])


def _schmidt(vector: Array, cutoff: float) -> tuple[Array, Array, Array]:
    """The Schmidt decomposition across the middle, with any odd qubit in the first half."""
    u, weights, v = svd(vector.reshape(2 ** (len(vector).bit_length() // 2), -1))
    kept = rank(weights, cutoff)
    return u[:, :kept], weights[:kept], v[:kept]


def _controls(states: int) -> range:
    """The qubits after qubit 0 that count this many states, lowest bit first."""
    return range(states.bit_length() - 1, 0, -1)


def _polar(matrix: Array) -> tuple[Array, Array]:
    """An isometry and a positive matrix whose product is `matrix`."""
    u, weights, v = svd(matrix)
    return u @ v, (v.conj().T * weights) @ v


def _cosine_sine(top: Array, bottom: Array) -> tuple[Array, Array, Array]:
    """A, B and angles with top = A·cos·V and bottom = B·sin·V, for the halves of an isometry.

    The two positive factors commute. The eigenvectors of their difference are stable, where those
    of either one are not (Gawlik, Nakatsukasa and Sutton).
    """
    (upper, cosine), (lower, sine) = _polar(top), _polar(bottom)
    basis = np.linalg.eigh(sine - cosine)[1]
    cos, sin = (np.diagonal(basis.conj().T @ part @ basis).real for part in (cosine, sine))
    return upper @ basis, lower @ basis, np.arctan2(sin, cos)
