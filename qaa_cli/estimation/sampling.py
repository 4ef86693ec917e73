"""Shots for an estimate: from the real circuits on Aer while they fit, and then from one angle."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from qaa_cli import progress
from qaa_cli.block.documents import from_block
from qaa_cli.circuit import Circuit, Gate, inverse
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.errors import QaaError
from qaa_cli.estimation.assembly import in_turn
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.quantities import Quantity, require_state
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.qasm.writer import dumps
from qaa_cli.simulation import aer
from qaa_cli.simulation.amplitude import diagonal_expectation, zero_amplitude
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.sparse import WORD_BITS
from qaa_cli.simulation.statevector import WIDEST_VECTOR

# A Grover circuit is run if it is within both of these, which is a few seconds.
_MOST_GATES = 100_000
_MOST_WORK = 2**30  # amplitudes × gates
_MOST_BITS_APART = 20  # data qubits, for simulating a state and its observable one at a time

Gates = tuple[Gate, ...]


def ideal_chances(
    quantity: Quantity, circuits: GroverCircuits, stages: Sequence[GroverStage], effort: float
) -> tuple[list[float], list[str]]:
    """Each stage's chance of a 1, and its engine. The first stages are run gate by gate.

    `effort` is the share of the usual limits that this run may take.
    """
    preparation, step, readout = (
        tuple(to_basis(gates)[0])
        for gates in (circuits.preparation, circuits.step, circuits.readout)
    )
    most = effort * min(_MOST_GATES, _MOST_WORK >> circuits.width)
    rounds = tuple(s.rounds for s in stages if len(preparation) + s.rounds * len(step) < most)
    chances = []
    if rounds:
        progress.report("Running Grover circuits", 0, 1)
        chances += _on_aer(circuits.width, circuits.result, preparation, step, readout, rounds)
    if len(rounds) < len(stages):
        angle = simulated_angle(quantity)
        chances += [math.sin(stage.calls * angle) ** 2 for stage in stages[len(rounds) :]]
    return chances, ["statevector"] * len(rounds) + ["amplitude"] * (len(stages) - len(rounds))


def simulated_angle(quantity: Quantity) -> float:
    progress.report("Simulating the amplitude", 0, 1)
    if quantity.is_signed and not quantity.is_bare_test:
        # The circuit's own chance of success differs from `tested` by the state's error.
        success = replace(quantity, blocks=quantity.blocks[:1])
        return quantity.angle(_round_trip_amplitude(quantity), _round_trip_amplitude(success).real)
    return quantity.angle(_round_trip_amplitude(quantity))


def _round_trip_amplitude(quantity: Quantity) -> complex:
    trip = quantity.round_trip()
    bits = len(trip.qubits("data"))
    if quantity.name == "expectation" and trip.width > WIDEST_VECTOR and bits <= _MOST_BITS_APART:
        state, *others = map(in_turn, quantity.blocks)
        observable = others[0] if others else Circuit()
        with suppress(TooLargeError):
            found = _expectation(tuple(decompose(state)), tuple(decompose(observable)), bits)
            if found is not None:
                return found * cmath.exp(1j * observable.phase)
    is_wide = trip.width > WORD_BITS and bits <= _MOST_BITS_APART
    if quantity.name in ("entry", "mean") and is_wide and (found := _from_rows(quantity)):
        return found
    try:
        return _amplitude(tuple(decompose(trip))) * cmath.exp(1j * trip.phase)
    except TooLargeError as error:
        raise QaaError(f"{error}, or --cost-only, or --write for the circuits") from error


def _from_rows(quantity: Quantity) -> complex | None:
    """An overlap with an exact state, from the rows that `simulate` finds, if the file passes.

    Its engines get through coins and lookups, which entangle too much for one amplitude's MPS.
    """
    from qaa_cli.verification.executors import Inline
    from qaa_cli.verification.verify import Settings, verify

    state, other = quantity.blocks
    text = dumps(from_block(state), "qasm3")
    (verdict,) = verify([text], Settings(), Inline(), lambda done, total: None)
    if isinstance(verdict, QaaError) or not verdict.passed or verdict.result is None:
        return None
    weights = require_state(other).vector()[state.problem.rows.indices()]
    return complex(np.vdot(weights, verdict.result)) * quantity.scale


# These are cached, since an estimate is often repeated with other seeds.
_amplitude = lru_cache(maxsize=2)(zero_amplitude)
_expectation = lru_cache(maxsize=2)(diagonal_expectation)


@lru_cache(maxsize=1)
def _on_aer(
    width: int,
    result: int,
    preparation: Gates,
    step: Gates,
    readout: Gates,
    rounds: tuple[int, ...],
) -> list[float]:
    """Each circuit's chance of a 1. Each circuit continues the last, so one run serves all."""
    circuit, one_step, done = aer.new_circuit(width), to_qiskit(width, step), 0
    circuit.compose(to_qiskit(width, preparation), inplace=True)
    for count in rounds:
        for _ in range(count - done):
            circuit.compose(one_step, inplace=True)
        done = count
        circuit.compose(to_qiskit(width, readout), inplace=True)
        circuit.save_probabilities([result], label=f"after {count}")
        circuit.compose(to_qiskit(width, inverse(readout)), inplace=True)
    saved = aer.run(circuit, "statevector")
    return [float(saved[f"after {count}"][1]) for count in rounds]
