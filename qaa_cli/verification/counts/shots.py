"""Sampling a file on Aer, as a device would.

An outcome is an integer whose bit q is qubit q. Past the qubits come the file's classical bits,
for the measurements that it makes midway.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from random import Random

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate, renumbered, touched
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.conditions import settle_phases
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import append
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Diagonal, Operator, check_count
from qaa_cli.problems.rows import as_indices
from qaa_cli.qasm.document import Document
from qaa_cli.simulation import aer
from qaa_cli.simulation.constants import ReducedCircuit, propagate
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.mps.engine import Run, first_to_finish
from qaa_cli.simulation.sparse import WIDEST_SPARSE, WORD_BITS, nonzero_amplitudes
from qaa_cli.simulation.statevector import Schedule, spread
from qaa_cli.verification.checkers import probes
from qaa_cli.verification.checkers.engines import BRIEF_MPS, FULL_MPS
from qaa_cli.verification.subject import ALL_ZEROS, outcome_bits
from qaa_cli.verification.verdict import Verdict

_VECTOR_QUBITS = 22  # past this, the MPS is usually quicker than the state vector
_LISTED_QUBITS = 18  # a longer list of every outcome would fill memory as a dictionary
_SPARSE_RESOLUTION = 1e-6  # far finer than any number of shots can tell
_SHOT_BY_SHOT_WORK = 2**32  # shots × amplitudes × gates, for a circuit that measures midway
_STRINGS = 8  # past that work, the shots share this many strings of outcomes


def with_some_input(document: Document, index: int | None) -> Document:
    """The circuit to run. An operator with no input named gets one on which it often succeeds."""
    problem = document.header and document.header.problem
    if index is None and isinstance(problem, Diagonal):
        rows = as_indices(probes.basis_inputs(problem, 64, 0), problem.bits)
        index = int(rows[np.argmax(np.abs(problem.entries(rows)))])
    elif index is None and isinstance(problem, Operator):
        index = sum((span.first + span.last) // 2 << offset for offset, span in problem.rows.axes())
    return document if index is None else document.with_input(index)


def compact(gates: Sequence[Gate]) -> tuple[list[Gate], list[int]]:
    """The gates on only the qubits that they use, and which those are."""
    used = sorted(touched(gates)) or [0]
    place = {qubit: i for i, qubit in enumerate(used)}
    return renumbered((gate for gate in gates if gate.qubits), place), used


def read_outcomes(counts: Mapping[str, int], qubits: Sequence[int]) -> Counter[int]:
    """Aer's counts, whose bit i measured qubits[i], with bit q for qubit q."""
    outcomes: Counter[int] = Counter()
    for key, count in counts.items():
        outcomes[spread(int(key, 16), qubits)] += count
    return outcomes


def probabilities(document: Document) -> dict[int, float] | None:
    """The chance of each final state of the qubits, if there are few enough to list."""
    # Only a header promises that all the outcomes of midway measurements leave the same state.
    if document.header:
        document.require_runnable()
    else:
        document.require_unitary()
    gates = decompose(document.circuit)
    used = sorted(touched(gates))
    if len(used) > _LISTED_QUBITS:
        return None
    fused = fuse(gates, {})
    reduced = propagate(fused.steps, outputs=used, bits=outcome_bits(fused.outcomes, ALL_ZEROS))
    schedule = Schedule.of_reduced(reduced, inputs=(), outputs=used)
    chances = np.abs(schedule.run(np.ones((1, 1)))[:, 0]) ** 2
    _check_fair(float(chances.sum()) ** 0.5)
    return {spread(int(i), used): float(chances[i]) for i in np.flatnonzero(chances > 1e-20)}


def sample(document: Document, shots: int, seed: int) -> Counter[int]:
    """How often each outcome came up."""
    check_count("the number of shots", shots, limits.SHOTS)
    document.require_runnable()
    gates = decompose(document.circuit)
    width = len(touched(gates))
    limits.check("shots times qubits", shots * width, limits.SAMPLED_BITS, "take fewer shots")
    dynamic = document.program.dynamic
    shot_by_shot = shots * len(gates) << max(width, 10)
    if width <= _VECTOR_QUBITS and not (dynamic and shot_by_shot > _SHOT_BY_SHOT_WORK):
        return _sample_vector(document, gates, shots, seed)
    if dynamic and not document.header:
        raise QaaError(
            "the file measures or resets midway, so each shot is a run of its own, and these are "
            "too many for its size; take fewer shots"
        )
    return _sample_wide(document, gates, shots, seed)


def _sample_vector(document: Document, gates: list[Gate], shots: int, seed: int) -> Counter[int]:
    gates, used = compact(settle_phases(to_basis(gates)[0], keep=False))
    limits.check("amplitudes times gates", len(gates) << len(used), limits.VECTOR_WORK)
    bits = document.program.bits if document.program.dynamic else 0
    circuit = aer.new_circuit(len(used), bits + len(used))
    append(circuit, gates)
    circuit.measure(range(len(used)), range(bits, bits + len(used)))
    counts = aer.run(circuit, "statevector", shots=shots, seed=seed)["counts"]
    return read_outcomes(counts, [*(document.circuit.width + bit for bit in range(bits)), *used])


def _sample_wide(document: Document, gates: list[Gate], shots: int, seed: int) -> Counter[int]:
    """One run gives many shots, for each of a few strings of outcomes."""
    fused, width = fuse(gates, {}), document.circuit.width
    data = document.header.data if document.header else ()
    used = [*data, *sorted(touched(gates) - set(data))]
    bit_of = dict(zip(fused.outcomes, (g.bit for g in gates if g.name == "measure"), strict=True))
    strings = min(_STRINGS, shots) if fused.outcomes else 1
    outcomes: Counter[int] = Counter()
    for i in range(strings):
        own_seed = 2 + _STRINGS * seed + i
        results = outcome_bits(fused.outcomes, Random(own_seed).getrandbits(len(fused.outcomes)))
        reduced = propagate(fused.steps, outputs=used, bits=results)
        known = reduced.constants | {width + (bit_of[k] or 0): bit for k, bit in results.items()}
        constant = sum(bit << position for position, bit in known.items())
        held = [qubit for qubit in used if qubit not in reduced.constants]
        drawn = _draw(reduced, held, data, (shots + i) // strings, own_seed)
        outcomes.update({outcome | constant: count for outcome, count in drawn.items()})
    return outcomes


def _draw(
    reduced: ReducedCircuit, qubits: list[int], data: Sequence[int], shots: int, seed: int
) -> Counter[int]:
    schedule = Schedule.of(reduced.steps, inputs=(), outputs=qubits)
    listable = bool(data) and schedule.width <= WIDEST_SPARSE
    try:
        budget = (BRIEF_MPS if listable and schedule.width <= WORD_BITS else FULL_MPS).budget
        run = first_to_finish(
            [Run(reduced.steps, qubits, None, each) for each in (None, data)], budget
        )
    except TooLargeError:
        if not listable:
            raise
        indices, amplitudes = nonzero_amplitudes(schedule, np.ones(1), _SPARSE_RESOLUTION)
        chances = np.abs(amplitudes) ** 2
        _check_fair(abs(reduced.factor) * float(chances.sum()) ** 0.5)
        counts = np.random.default_rng(seed).multinomial(shots, chances / chances.sum())
        hits = np.flatnonzero(counts)
        return Counter({spread(int(indices[i]), qubits): int(counts[i]) for i in hits})
    _check_fair(abs(reduced.factor) * run.length)
    circuit = run.state.new_circuit(bits=len(run.order))
    circuit.measure(range(len(run.order)), range(len(run.order)))
    drawn = aer.run(circuit, "matrix_product_state", shots=shots, seed=seed)["counts"]
    # A site that holds no output is in 0, so it may be put anywhere.
    return read_outcomes(drawn, [0 if at is None else qubits[at] for at in run.positions])


def _check_fair(length: float) -> None:
    if abs(length - 1) > 1e-3:
        raise QaaError(
            "the file measures midway, and some outcome has a chance other than one half; only "
            "a few shots of a small circuit of that kind can be run"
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
