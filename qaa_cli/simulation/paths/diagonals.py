"""The sparse vector's long diagonal stretches, each as a sum over paths.

Between two transforms, coins and a lookup would multiply the amplitudes to list by billions. But
such a stretch only scales each basis state, which its paths show, and then they give the factor.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import groupby

import numpy as np

from qaa_cli.simulation.paths.path_sum import paths_if_diagonal
from qaa_cli.simulation.paths.stages import Stages
from qaa_cli.simulation.sparse import SparseState, unique_keys
from qaa_cli.simulation.steps import GateStep, Release

_FEWEST_FLAGS = 8  # a stretch that post-selects fewer is quicker on the list itself


def stretches(
    steps: Sequence[GateStep], data: Container[int]
) -> Iterator[tuple[list[GateStep], bool]]:
    """The steps in order, with True for each run that has many flags and does not mix the data."""
    others: list[GateStep] = []
    for mixes, group in groupby(steps, lambda s: s.target in data and not s.unitary.classical):
        run = list(group)
        if mixes or sum(step.release is Release.POSTSELECTED for step in run) < _FEWEST_FLAGS:
            others += run
            continue
        yield others, False
        yield run, True
        others = []
    yield others, False


def run_if_diagonal(state: SparseState, steps: Sequence[GateStep]) -> bool:
    """Apply the steps and return True, unless they may change a basis state."""
    touched = sorted({place for step in steps for place in step.qubits})
    inputs = [place for place in touched if state.bit(state.keys, place).any()]
    paths = paths_if_diagonal(steps, inputs)
    if paths is None or not len(state.amplitudes):
        return False
    keys, which = unique_keys(np.array([state.bit(state.keys, place) for place in inputs or [0]]))
    indices = sum(bits.astype(object) << i for i, bits in enumerate(keys))
    parts = Stages(paths).batches(np.asarray(indices))
    state.amplitudes *= np.concatenate([part.amplitudes for part in parts])[which, None]
    state.done += len(steps)
    return True
