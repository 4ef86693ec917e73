"""A grid's circuit on the sparse vector, one axis at a time.

While the gates act on one axis, the other axes only label copies of the same computation. So the
state is written as a matrix with a column for each of their values, and only a basis of its
columns is run. This is exact for any qubits that the gates leave alone, whatever the circuit. The
method is ours.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from qaa_cli import limits
from qaa_cli.problems.base import Array
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.paths.diagonals import run_if_diagonal, stretches
from qaa_cli.simulation.sparse import SparseState, unique_keys
from qaa_cli.simulation.statevector import Schedule
from qaa_cli.simulation.steps import ROUNDING, GateStep, Release

_SHORTEST_STAGE = 64  # steps; fewer do not repay the decomposition
_FIRST_COLUMNS = 12  # to run before it is known how many keys the stage has
_NEGLIGIBLE = 1e-13  # the share of the state's length that the basis may leave out


def run_by_axis(
    schedule: Schedule,
    vectors: Array,
    resolution: float,
    bits: Sequence[int],
    *,
    by_paths: bool = False,
) -> Array:
    """What `run_sparse` gives, where the outputs are axes of these many bits.

    With `by_paths`, a diagonal stretch that has many flags is summed along its paths.
    """
    axis_of = dict(zip(schedule.outputs, np.repeat(range(len(bits)), bits).tolist(), strict=True))
    out = np.zeros((2 ** len(schedule.outputs), vectors.shape[1]), complex)
    parts = list(stretches(schedule.steps, axis_of)) if by_paths else [(schedule.steps, False)]
    for column, vector in zip(out.T, vectors.T, strict=True):
        state = SparseState.start(schedule, vector)
        for stretch, has_many_flags in parts:
            if has_many_flags and run_if_diagonal(state, stretch):
                continue
            for steps in _stages(stretch, axis_of):
                idle = sorted(set(axis_of).difference(*(step.qubits for step in steps)))
                if idle and len(steps) >= _SHORTEST_STAGE:
                    _run_beside(state, steps, idle)
                else:
                    state.run(steps)
        indices, amplitudes = state.finish(schedule, resolution * float(np.linalg.norm(vector)))
        # Rounding in a decomposition leaves traces on keys that differ only in their scratch.
        np.add.at(column, indices, amplitudes)
    return out


def _stages(steps: Sequence[GateStep], axis_of: dict[int, int]) -> Iterator[Sequence[GateStep]]:
    """Runs of steps on one axis. Each ends when its own ancillas have been post-selected."""
    start = end = 0
    current: set[int] = set()
    for i, step in enumerate(steps):
        axes = {axis_of[qubit] for qubit in step.qubits if qubit in axis_of}
        both_mix_axes = len(current) > 1 and len(axes) > 1
        if axes and current and axes != current and not both_mix_axes:
            yield steps[start:end]
            start = end
        current = axes or current
        if axes or step.release is Release.POSTSELECTED:
            end = i + 1
    yield steps[start:]


def _run_beside(state: SparseState, steps: Sequence[GateStep], idle: Sequence[int]) -> None:
    """Run steps that do not touch the places `idle`."""
    values, column = np.unique(state.read(state.keys, idle), return_inverse=True)
    cleared = state.keys.copy()
    state.flip_all(cleared, idle, values[column])
    keys, row = unique_keys(cleared)
    if not 0 < keys.shape[1] * len(values) <= limits.SPARSE_AMPLITUDES:
        state.run(steps)
        return
    matrix = np.zeros((keys.shape[1], len(values)), complex)
    matrix[row, column] = state.amplitudes[:, 0]
    left, sizes, right = np.linalg.svd(matrix, full_matrices=False)
    rank = max(int((sizes > _NEGLIGIBLE * sizes[0]).sum()), 1)
    state.dropped += float(np.linalg.norm(sizes[rank:]))

    ends: list[tuple[Array, Array]] = []
    done, count, steps_before = 0, _FIRST_COLUMNS, state.done
    while done < rank:
        batch = slice(done, min(done + count, rank))
        state.keys, state.amplitudes = keys.copy(), left[:, batch] * sizes[batch]
        state.done, state.most_keys = steps_before, 1
        state.run(steps)
        ends.append((state.keys, state.amplitudes))
        done, count = batch.stop, max(limits.SPARSE_AMPLITUDES // (2 * state.most_keys), 1)

    keys, row = unique_keys(np.concatenate([each for each, _ in ends], axis=1))
    if keys.shape[1] * len(values) > limits.SPARSE_AMPLITUDES:
        raise TooLargeError("the state has too many amplitudes to list")
    left = np.zeros((keys.shape[1], rank), complex)
    top = done = 0
    for _, block in ends:
        left[row[top : top + len(block)], done : done + block.shape[1]] = block
        top, done = top + len(block), done + block.shape[1]
    state.keys = np.repeat(keys, len(values), axis=1)
    state.flip_all(state.keys, idle, np.tile(values, keys.shape[1]))
    amplitudes = (left @ right[:rank]).ravel()
    alive = np.abs(amplitudes) > ROUNDING * np.abs(amplitudes).max(initial=0)
    state.dropped += float(np.linalg.norm(amplitudes[~alive]))
    state.keys, state.amplitudes = state.keys[:, alive], amplitudes[alive, None]
