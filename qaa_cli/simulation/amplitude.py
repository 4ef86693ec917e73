"""One amplitude of a circuit, on whichever engine can hold it."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate, touched
from qaa_cli.problems.base import Array
from qaa_cli.simulation.constants import Reduced, propagate
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.mps import BRIEF_WORK, both_layouts, first_to_finish
from qaa_cli.simulation.sparse import WIDEST_SPARSE, run_sparse
from qaa_cli.simulation.statevector import QUICK_WORK, WIDEST_VECTOR, Schedule
from qaa_cli.tensors.mps import MPS

_SPARSE_RESOLUTION = 1e-9


def zero_amplitude(gates: Sequence[Gate]) -> complex:
    """⟨0…0|U|0…0⟩ for the unitary U of `gates`, which may not hold an `mcx`."""
    reduced = propagate(fuse(gates, dict.fromkeys(touched(gates), 0)).steps, outputs=())
    schedule = Schedule.of(reduced.steps, inputs=(), outputs=(), factor=reduced.factor)
    start, fits = np.ones((1, 1)), schedule.width <= WIDEST_VECTOR

    def on_mps(budget: int) -> complex:
        branch = first_to_finish(both_layouts(reduced.steps, ()), budget).branch()
        return complex(branch.tensors[0].item() * reduced.factor)

    if not fits or schedule.work > QUICK_WORK:
        with suppress(TooLargeError):
            return on_mps(BRIEF_WORK)
    if fits:
        return complex(schedule.run(start).item())
    if schedule.width <= WIDEST_SPARSE:
        with suppress(TooLargeError):
            return complex(run_sparse(schedule, start, _SPARSE_RESOLUTION).item())
    return on_mps(limits.MPS_WORK)


def diagonal_expectation(
    state: Sequence[Gate], operator: Sequence[Gate], bits: int
) -> complex | None:
    """⟨ψ|D|ψ⟩ from one run of each circuit, or None if the operator's gates are not diagonal.

    The data are the first `bits` qubits, and all others are post-selected on 0. A run on equal
    amplitudes gives all of D, and entangles far less than a run on ψ does.
    """
    data = range(bits)

    def reduced(gates: Sequence[Gate]) -> Reduced:
        ancillas = dict.fromkeys(touched(gates).difference(data), 0)
        return propagate(fuse(gates, ancillas).steps, inputs=data, outputs=data)

    def on_equal_amplitudes(circuit: Reduced) -> Array:
        equal = MPS([np.full((1, 2, 1), 0.5**0.5) for _ in data], [*data])
        run = first_to_finish(both_layouts(circuit.steps, data, equal), limits.MPS_WORK)
        return run.branch().with_constants(circuit.constants).dense() * circuit.factor

    diagonal = reduced(operator)
    if not diagonal.diagonal:
        return None
    entries = on_equal_amplitudes(diagonal) * 2 ** (bits / 2)
    # Many states are a diagonal after a layer of H, which these H then cancel.
    psi = on_equal_amplitudes(reduced([*(Gate("h", (qubit,)) for qubit in data), *state]))
    return complex(abs(psi) ** 2 @ entries)
