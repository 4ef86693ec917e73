"""One number from a circuit, on whichever engine can hold it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate, touched
from qaa_cli.problems.base import Array
from qaa_cli.simulation.constants import ReducedCircuit, propagate
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.mps.engine import BRIEF_WORK, both_layouts, first_to_finish
from qaa_cli.simulation.paths.path_sum import diagonal_paths
from qaa_cli.simulation.paths.stages import Stages
from qaa_cli.simulation.sparse import WIDEST_SPARSE, run_sparse
from qaa_cli.simulation.statevector import QUICK_WORK, WIDEST_VECTOR, Schedule
from qaa_cli.tensors.mps import MPS

_SPARSE_RESOLUTION = 1e-9  # far finer than any number of shots can tell
_SECONDS_ALONG_PATHS = 30  # past this, a matrix product state is likely to be quicker


def zero_amplitude(gates: Sequence[Gate]) -> complex:
    """⟨0…0|U|0…0⟩ for the unitary U of `gates`, which may not hold an `mcx`."""
    return complex(_output(_reduced(gates, inputs=0, outputs=0), inputs=0, outputs=0).item())


def diagonal_expectation(
    state: Sequence[Gate], operator: Sequence[Gate], bits: int
) -> complex | None:
    """⟨ψ|D|ψ⟩ from one run of each circuit, or None if the operator's gates are not diagonal.

    The data are the first `bits` qubits, and all others are post-selected on 0. A run on equal
    amplitudes gives all of D, and entangles far less than a run on ψ does.
    """
    entries = _along_paths(operator, bits)
    if entries is None:
        diagonal = _reduced(operator, inputs=bits, outputs=bits)
        if not diagonal.diagonal:
            return None
        entries = _output(diagonal, inputs=bits, outputs=bits) * 2 ** (bits / 2)
    return complex(_chances(tuple(state), bits) @ entries)


@lru_cache(maxsize=1)  # A search tests one state against many operators.
def _chances(state: tuple[Gate, ...], bits: int) -> Array:
    psi = _output(_reduced(state, inputs=0, outputs=bits), inputs=0, outputs=bits)
    return np.asarray(abs(psi) ** 2)


def _along_paths(gates: Sequence[Gate], bits: int) -> Array | None:
    """The entries of a diagonal that is too wide for a state vector, if its paths are few."""
    ancillas = dict.fromkeys(touched(gates).difference(range(bits)), 0)
    if bits + len(ancillas) <= WIDEST_VECTOR:
        return None
    paths, leaks = diagonal_paths(fuse(gates, ancillas).steps, range(bits), {})
    stages, inputs = Stages(paths), np.arange(2**bits)
    with suppress(TooLargeError):
        if not leaks and len(inputs) * stages.seconds_each(inputs) <= _SECONDS_ALONG_PATHS:
            return np.concatenate([batch.amplitudes for batch in stages.batches(inputs)])
    return None


def _reduced(gates: Sequence[Gate], *, inputs: int, outputs: int) -> ReducedCircuit:
    ancillas = dict.fromkeys(touched(gates).difference(range(outputs)), 0)
    return propagate(fuse(gates, ancillas).steps, inputs=range(inputs), outputs=range(outputs))


def _output(reduced: ReducedCircuit, *, inputs: int, outputs: int) -> Array:
    """The amplitudes on the first `outputs` qubits, from equal ones on the first `inputs`."""
    given, kept = range(inputs), range(outputs)
    schedule = Schedule.of_reduced(reduced, given, kept)
    start, fits = np.full((2**inputs, 1), 2 ** (-inputs / 2)), schedule.width <= WIDEST_VECTOR

    def on_mps(budget: int) -> Array:
        equal = MPS([np.full((1, 2, 1), 0.5**0.5) for _ in given], [*given])
        branch = first_to_finish(both_layouts(reduced.steps, kept, equal), budget).branch()
        held = branch.with_constants(reduced.constants).dense() if outputs else branch.tensors[0]
        return held.ravel() * reduced.factor

    if not fits or schedule.work > QUICK_WORK:
        with suppress(TooLargeError):
            return on_mps(BRIEF_WORK)
    if fits:
        return schedule.run(start).ravel()
    if schedule.width <= WIDEST_SPARSE:
        with suppress(TooLargeError):
            return run_sparse(schedule, start, _SPARSE_RESOLUTION).ravel()
    return on_mps(limits.MPS_WORK)
