"""Circuits for a vector from Qiskit, qclib and mps-to-circuit, each at its cheapest setting.

Each function returns the CX, or None for a vector that is too large to try. It raises `ValueError`
if the peer fails.
"""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np
from mps_to_circuit import mps_to_circuit
from qclib.state_preparation import LowRankInitialize, MergeInitialize
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import StatePreparation, UniformSuperpositionGate
from qiskit_aer import AerSimulator

_MOST_QUBITS = 12  # for a loader that takes a gate for every entry
_MOST_BOND = 16  # past this, mps-to-circuit takes more gates than there are entries
_FEW = 16  # non-zero entries


def by_qiskit(vector: np.ndarray, error: float) -> int | None:
    qubits, count = len(vector).bit_length() - 1, int(np.count_nonzero(vector))
    if vector[0] and (vector[:count] == vector[0]).all():
        return _fewest_cx([UniformSuperpositionGate(count, qubits).definition], vector, error)
    if qubits > _MOST_QUBITS:
        return None
    return _fewest_cx([StatePreparation(vector, normalize=True).definition], vector, error)


def by_qclib(vector: np.ndarray, error: float) -> int | None:
    qubits, unit = len(vector).bit_length() - 1, vector / np.linalg.norm(vector)
    if qubits > _MOST_QUBITS:
        return None
    u, weights, v = np.linalg.svd(vector.reshape(2 ** (qubits // 2), -1), full_matrices=False)
    rank = next(
        rank
        for rank in 2 ** np.arange(qubits)
        if _error((u[:, :rank] * weights[:rank] @ v[:rank]).ravel(), vector) <= error
    )
    circuits = [LowRankInitialize(unit, opt_params={"lr": int(rank)}).definition]
    if np.count_nonzero(vector) <= _FEW:
        # This loader reads a key with the lowest qubit first.
        entries = {f"{at:0{qubits}b}"[::-1]: unit[at] for at in np.flatnonzero(vector)}
        circuits.append(MergeInitialize(entries).definition)
    return _fewest_cx(circuits, vector, error)


def by_mps_to_circuit(vector: np.ndarray, error: float) -> int | None:
    """Its exact mode, on the MPS with the smallest bonds that keep the error."""
    for tensors, held in _truncations(vector):
        if max(map(len, tensors)) > _MOST_BOND:
            break
        if _error(held, vector) <= error:
            ends = [tensors[0][0], *tensors[1:-1], tensors[-1][:, :, 0]]
            np.random.seed(0)  # It completes each tensor to a unitary with random columns.
            return _fewest_cx([mps_to_circuit(ends, shape="lpr")], vector, error)
    return None


def _truncations(vector: np.ndarray) -> Iterator[tuple[list[np.ndarray], np.ndarray]]:
    """Ever finer MPS, lowest qubit first, each with the vector that it holds."""
    shape = [2] * (len(vector).bit_length() - 1)
    for cutoff in np.logspace(-2, -14, 49):
        rest, tensors = vector.reshape(shape).T.reshape(1, -1) / np.linalg.norm(vector), []
        for _ in shape:
            u, weights, v = np.linalg.svd(rest.reshape(2 * len(rest), -1), full_matrices=False)
            # The circuit pads each bond to a power of 2, so the vectors up to there are free.
            bond = 1 << (int(np.count_nonzero(weights > cutoff)) - 1).bit_length()
            tensors.append(u[:, :bond].reshape(len(rest), 2, -1))
            rest = weights[:bond, None] * v[:bond]
        held = np.ones((1, 1))
        for tensor in tensors:
            held = np.tensordot(held, tensor, 1).reshape(-1, tensor.shape[2])
        yield tensors, held.reshape(shape).T.ravel()


def _fewest_cx(circuits: Iterable[QuantumCircuit], vector: np.ndarray, error: float) -> int:
    """The fewest CX among the transpiled circuits whose states are right."""
    counts = []
    for circuit in circuits:
        for level in (2, 0):  # level 2 drops small angles, which can break the error
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                flat = transpile(circuit, basis_gates=["cx", "u"], optimization_level=level)
            cx = flat.count_ops().get("cx", 0)
            flat.save_statevector()
            state = AerSimulator(method="statevector").run(flat).result().get_statevector()
            if _error(np.asarray(state), vector) <= error:
                counts.append(cx)
                break
    if not counts:
        raise ValueError("no circuit keeps the error")
    return min(counts)


def _error(state: np.ndarray, vector: np.ndarray) -> float:
    """The worst entry's error, with the scale and the global phase that suit the state best."""
    return float(np.abs(state * (np.vdot(state, vector) / np.vdot(state, state)) - vector).max())
