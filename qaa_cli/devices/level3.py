"""What Qiskit's level 3 makes of a circuit, and whether that is still the same circuit.

It drops small angles and rounds two-qubit blocks, so nothing of it is used before it has been run.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qaa_cli.circuit import Gate, renumbered
from qaa_cli.circuit.conditions import is_unitary
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.devices.models import working_chip
from qaa_cli.devices.task import Embedded, Task
from qaa_cli.methods.mps.rotations import apply

_MOST_QUBITS, _MOST_GATES = 16, 3000  # past these, checking a result takes seconds
_QUARTER = math.pi / 2
# The device's gates in portable ones, up to a phase.
_PORTABLE = {
    "sx": [Gate("rx", (0,), _QUARTER)],
    "cz": [Gate("h", (1,)), Gate("cx", (0, 1)), Gate("h", (1,))],
    "ecr": [
        *(Gate("rz", (0,), _QUARTER), Gate("rx", (1,), _QUARTER)),
        *(Gate("cx", (0, 1)), Gate("x", (0,))),
    ],
}


def transpiled(task: Task, seeds: int) -> Iterator[Embedded]:
    """Its results for some seeds, if they can be checked. Their phases are not yet known."""
    from qiskit import transpile

    is_small = task.width <= _MOST_QUBITS and len(task.gates) <= _MOST_GATES
    if not (is_small and all(map(is_unitary, task.gates))):
        return
    chip, circuit = working_chip(task.device), to_qiskit(task.width, task.gates)
    for seed in range(seeds):
        routed = transpile(circuit, target=chip.target, optimization_level=3, seed_transpiler=seed)
        gates = []
        for step in routed.data:
            plain = Gate(step.name, tuple(range(len(step.qubits))), float(sum(step.params)))
            qubits = [routed.find_bit(qubit).index for qubit in step.qubits]
            gates += renumbered(_PORTABLE.get(step.name, [plain]), qubits)
        starts = routed.layout.initial_index_layout(filter_ancillas=True)
        yield Embedded(gates, 0.0, starts, routed.layout.final_index_layout()).moved(chip.qubits)


def confirmed(placed: Embedded, task: Task) -> Embedded | None:
    """With its true phase, if it acts on a random input as the task does, up to rounding."""
    used = placed.qubits
    if len(used) > _MOST_QUBITS:
        return None
    placed_here = placed.moved({qubit: at for at, qubit in enumerate(used)})
    shape = [1 if qubit in task.zeros else 2 for qubit in range(task.width)]
    state = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    state = np.pad(state / np.linalg.norm(state), [(0, 2 - size) for size in shape])

    def spread(amplitudes: Any, places: list[int]) -> Any:
        whole = np.zeros((2**task.width, 2 ** (len(used) - task.width)), complex)
        whole[:, 0] = amplitudes.ravel()
        return np.moveaxis(whole.reshape([2] * len(used)), range(task.width), places).reshape(-1, 1)

    wanted = spread(apply(task.gates, state.reshape(-1, 1)), placed_here.ends)
    made = apply(placed_here.gates, spread(state, placed_here.starts))
    phase = cmath.phase(np.vdot(made, wanted))
    error = np.linalg.norm(made * cmath.exp(1j * phase) - wanted)
    return placed._replace(phase=phase) if error <= 1e-14 + 1e-16 * len(task.gates) else None
