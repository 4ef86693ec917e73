"""Each circuit's chance of a 1 under noise: from Aer's density matrix while that fits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from qaa_cli import progress
from qaa_cli.circuit import renumbered
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.devices.noise import DENSITY_QUBITS, depolarising, model_on
from qaa_cli.estimation.noisy.pieces import FoldedCircuits
from qaa_cli.estimation.quantities import Quantity
from qaa_cli.estimation.sampling import simulated_angle
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer

# The circuits are run up to the depth that is within both of these, which is under a minute.
_MOST_GATES = 400_000
_MOST_WORK = 2**33  # entries of the density matrix × gates


def noisy_chances(
    quantity: Quantity, pieces: FoldedCircuits, stages: Sequence[GroverStage], effort: float = 1.0
) -> tuple[list[float], list[str]]:
    """The chances of reading any 1, and the engine of each."""
    run = _on_aer(pieces, _short_enough(pieces, stages, effort))
    needs_angle = any(stage.known is None and stage not in run for stage in stages)
    angle = simulated_angle(quantity) if needs_angle else 0.0
    chances = [1 - run[s][0] if s in run else _decayed(pieces, s, angle) for s in stages]
    return chances, ["density_matrix" if stage in run else "decay" for stage in stages]


def noisy_outcomes(
    pieces: FoldedCircuits, stages: Sequence[GroverStage], effort: float
) -> tuple[list[Array], list[str]]:
    """The chance of every outcome of stages that have no steps, and the engine of each."""
    run = _on_aer(pieces, _short_enough(pieces, stages, effort))
    engines = ["density_matrix" if stage in run else "decay" for stage in stages]
    for stage in (stage for stage in stages if stage not in run):
        circuit = aer.new_circuit(len(pieces.qubits))
        _end(circuit, pieces, stage)
        ideal = aer.run(circuit, "statevector")["probabilities"]
        spared = math.exp(-pieces.figures.loss(stage))
        run[stage] = _as_read(pieces, stage, spared * ideal + (1 - spared) / len(ideal))
    return [run[stage] for stage in stages], engines


def on_each_bit(matrices: Sequence[Array], vector: Array) -> Array:
    """A 2 × 2 matrix applied to each bit of the index, the lowest first."""
    for bit, matrix in enumerate(matrices):
        vector = (matrix @ vector.reshape(-1, 2, 2**bit)).ravel()
    return vector


def _short_enough(
    pieces: FoldedCircuits, stages: Sequence[GroverStage], effort: float
) -> list[GroverStage]:
    """All folds of one depth have the same engine."""
    width = len(pieces.qubits)
    most = effort * min(_MOST_GATES, _MOST_WORK >> 2 * width) if width <= DENSITY_QUBITS else 0
    step, tail = len(pieces.step.forward), len(pieces.tail.forward)
    grover = [stage for stage in stages if stage.known is None]

    def gates_up_to(stage: GroverStage) -> int:
        if stage.known is not None:
            return stage.folds * (stage.rounds * step + tail)
        tails = sum(each.folds for each in grover if each.rounds <= stage.rounds)
        return tails * tail + stage.rounds * step * sum({each.folds for each in grover})

    return [stage for stage in stages if gates_up_to(stage) < most]


def _decayed(pieces: FoldedCircuits, stage: GroverStage, angle: float) -> float:
    """If each fault makes every bit a fair coin."""
    ideal = math.sin((2 * stage.rounds + 1) * angle) ** 2 if stage.known is None else stage.known
    floor = 1 - 0.5 ** len(pieces.measured(stage))
    spared = math.exp(-pieces.figures.loss(stage)) * (1 - 2 * pieces.figures.misread)
    return floor + (ideal - floor) * spared


def _on_aer(pieces: FoldedCircuits, stages: Sequence[GroverStage]) -> dict[GroverStage, Array]:
    """The chance of every outcome. Each depth continues the last that has as many folds."""
    source, width = pieces.source, len(pieces.qubits)
    index = {qubit: at for at, qubit in enumerate(pieces.qubits)}
    device = source.device
    model = model_on(device, pieces.qubits) if device else depolarising(source.two_qubit_error)
    chances, reached = {}, dict[int, tuple[int, Any]]()
    for done, stage in enumerate(stages):
        progress.report("Running circuits under noise", done, len(stages))
        rounds, state = reached.get(stage.folds, (0, None))
        circuit = aer.new_circuit(width)
        if rounds:
            circuit.set_density_matrix(state)
        step = to_qiskit(width, renumbered(pieces.step.folded(stage.folds), index))
        for _ in range(stage.rounds - rounds):
            circuit.compose(step, inplace=True)
        circuit.save_density_matrix()
        _end(circuit, pieces, stage)
        saved = aer.run(circuit, "density_matrix", noise_model=model)
        reached[stage.folds] = stage.rounds, saved["density_matrix"]
        chances[stage] = _as_read(pieces, stage, saved["probabilities"])
    return chances


def _end(circuit: Any, pieces: FoldedCircuits, stage: GroverStage) -> None:
    index = {qubit: at for at, qubit in enumerate(pieces.qubits)}
    circuit.compose(to_qiskit(len(index), renumbered(pieces.ending(stage), index)), inplace=True)
    circuit.save_probabilities([index[qubit] for qubit in pieces.measured(stage)])


def _as_read(pieces: FoldedCircuits, stage: GroverStage, chances: Array) -> Array:
    errors = map(pieces.misread, pieces.measured(stage))
    read = on_each_bit([np.array([[1 - e, e], [e, 1 - e]]) for e in errors], chances.clip(0))
    return np.asarray(read / read.sum())
