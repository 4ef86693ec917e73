"""Aer's state vector on a sliding window of qubits, for states that are built like a staircase.

When a qubit has had its last gate it leaves the window, and the gates since the last one left make
one tensor of an MPS. Nothing is truncated, so each amplitude keeps its relative precision. Aer's
own MPS could not resolve the amplitudes of a smooth state on 40 qubits, which are about 2^-20.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.simulation.steps import Step
from qaa_cli.tensors.mps import MPS

WIDEST_WINDOW = 9


def run_in_windows(steps: Sequence[Step], outputs: Sequence[int]) -> MPS:
    """The state that the steps make from zeros. Its qubits are the positions in `outputs`."""
    last = {qubit: i for i, step in enumerate(steps) for qubit in step.qubits}
    order = sorted(range(len(outputs)), key=lambda position: last[outputs[position]])
    schedules, done = [], 0
    window: list[int] = []
    for position in order:
        leaving = outputs[position]
        stop = len(steps) if position == order[-1] else last[leaving] + 1
        held = dict.fromkeys(window)
        for step in steps[done:stop]:
            held |= dict.fromkeys(step.qubits)
            if step.release:
                del held[step.target]
        staying = [qubit for qubit in held if qubit != leaving]
        schedules.append(Schedule.of(steps[done:stop], inputs=window, outputs=[*staying, leaving]))
        if schedules[-1].width > WIDEST_WINDOW:
            raise TooLargeError("the circuit has too many qubits in use at once")
        window, done = staying, stop
    columns = (schedule.run(np.eye(2 ** len(schedule.inputs))) for schedule in schedules)
    return MPS([each.T.reshape(each.shape[1], 2, -1) for each in columns], order)
