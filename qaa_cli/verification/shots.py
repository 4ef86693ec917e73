"""Sampling a file on Aer, as a device would."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate, touched
from qaa_cli.gates.basis import to_basis
from qaa_cli.gates.decompose import decompose
from qaa_cli.gates.to_qiskit import append
from qaa_cli.problems.base import as_indices, check_count
from qaa_cli.qasm.document import Document
from qaa_cli.simulation import aer
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.mps import pilot
from qaa_cli.simulation.sparse import KEY_BITS, SparseState
from qaa_cli.verification import probes
from qaa_cli.verification.checker import BRIEF_MPS, FULL_MPS
from qaa_cli.verification.verdict import Verdict

_VECTOR_QUBITS = 22
_LISTED_QUBITS = 18


def with_some_input(document: Document, index: int | None) -> Document:
    """The circuit to run. An operator with no input named gets one on which it often succeeds."""
    header = document.header
    if index is None and header and header.problem.acts_as == "operator":
        problem = header.problem
        index = (problem.rows[0] + problem.rows[1]) // 2
        if problem.is_diagonal:
            rows = as_indices(probes.basis_inputs(problem, 64, 0), problem.bits)
            index = int(rows[np.argmax(np.abs(problem.entries(rows)))])
    return document if index is None else document.with_input(index)


def compact(gates: Sequence[Gate]) -> tuple[list[Gate], list[int]]:
    """The gates on only the qubits that they use, and which those are."""
    used = sorted(touched(gates)) or [0]
    place = {qubit: i for i, qubit in enumerate(used)}
    return [g._replace(qubits=tuple(place[q] for q in g.qubits)) for g in gates if g.qubits], used


def _runnable(document: Document) -> tuple[list[Gate], list[int]]:
    document.require_unitary()
    return compact(decompose(document.circuit))


def read_outcomes(counts: Mapping[str, int], qubits: Sequence[int]) -> Counter[int]:
    """Aer's counts, whose bit i measured qubits[i], with bit q for qubit q."""
    return Counter({spread(int(key, 16), qubits): count for key, count in counts.items()})


def spread(bits: int, qubits: Sequence[int]) -> int:
    """Bit i of `bits`, moved to place qubits[i]."""
    return sum((bits >> i & 1) << qubit for i, qubit in enumerate(qubits))


def probabilities(document: Document) -> dict[int, float] | None:
    """The chance of every outcome, if there are few enough to list."""
    gates, used = _runnable(document)
    if len(used) > _LISTED_QUBITS:
        return None
    circuit = aer.new_circuit(len(used))
    append(circuit, to_basis(gates)[0])
    circuit.save_probabilities()
    chances = aer.run(circuit, "statevector")["probabilities"]
    return {spread(int(i), used): float(chances[i]) for i in np.flatnonzero(chances > 1e-20)}


def sample(document: Document, shots: int, seed: int) -> Counter[int]:
    """How often each outcome came up; bit q of an outcome is qubit q."""
    check_count("the number of shots", shots, limits.SHOTS)
    gates, used = _runnable(document)
    limits.check("shots times qubits", shots * len(used), limits.SAMPLED_BITS, "take fewer shots")
    circuit = aer.new_circuit(len(used), len(used))
    if len(used) <= _VECTOR_QUBITS:
        method, order = "statevector", used
        limits.check("amplitudes times gates", len(gates) << len(used), limits.VECTOR_WORK)
        append(circuit, to_basis(gates)[0])
    else:
        data = [
            used.index(q) for q in (document.header.data if document.header else used) if q in used
        ]
        listable = document.header is not None and len(used) <= KEY_BITS
        try:
            budget = (BRIEF_MPS if listable else FULL_MPS).budget
            run = pilot(gates, len(used), data, probes.basis_state(0), budget)
        except TooLargeError:
            if not listable:
                raise
            return _sample_sparse(gates, used, shots, seed)
        method, order = "matrix_product_state", [used[qubit] for qubit in run.line.chain.last]
        circuit.set_matrix_product_state(run.state)
    circuit.measure(range(len(used)), range(len(used)))
    return read_outcomes(aer.run(circuit, method, shots=shots, seed=seed)["counts"], order)


def _sample_sparse(gates: list[Gate], used: list[int], shots: int, seed: int) -> Counter[int]:
    state = SparseState(np.zeros(1), np.ones(1))
    state.run(gates)
    chances = np.abs(state.amplitudes) ** 2
    counts = np.random.default_rng(seed).multinomial(shots, chances / chances.sum())
    return Counter(
        {spread(int(state.keys[i]), used): int(counts[i]) for i in np.flatnonzero(counts)}
    )


def sample_successes(verdict: Verdict, shots: int, seed: int) -> Counter[int]:
    """The successful shots alone, from the amplitudes that verifying a state has found.

    Post-selecting as it goes, verification reaches circuits whose failed branches are too many.
    """
    header, (rows, _, simulated, _) = verdict.header, verdict.curve
    chances = np.abs(simulated * header.scale) ** 2
    chances /= max(chances.sum(), 1.0)
    counts = np.random.default_rng(seed).multinomial(shots, [*chances, 0.0])[:-1]
    hits = np.flatnonzero(counts)
    return Counter(
        {header.success | spread(int(rows[i]), header.data): int(counts[i]) for i in hits}
    )
