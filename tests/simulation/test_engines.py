"""Every engine gives what Qiskit's own matrices give, on seeded random circuits."""

import random

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from qaa_cli.circuit import ROTATIONS, Gate, inverse
from qaa_cli.circuit.basis import to_basis
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.simulation import by_axis
from qaa_cli.simulation.amplitude import zero_amplitude
from qaa_cli.simulation.constants import propagate
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.mps.engine import both_layouts, first_to_finish
from qaa_cli.simulation.sparse import run_sparse
from qaa_cli.simulation.statevector import Schedule, run_in_windows
from qaa_cli.tensors.mps import MPS

WIDTH, DATA = 7, [0, 1, 2]
CLASSICAL = {"x": 1, "y": 1, "t": 1, "cx": 2, "cz": 2, "swap": 2, "ccx": 3, "rccx": 3, "cswap": 3}
OTHERS = {"h": 1, "rx": 1, "ry": 1, "rz": 1, "sdg": 1, "cry": 2, "crz": 2, "cp": 2}


def random_gates(rng, count, sizes):
    return [
        Gate(
            name,
            tuple(rng.sample(range(WIDTH), sizes[name])),
            rng.uniform(-3, 3) * (name in ROTATIONS),
        )
        for name in rng.choices(list(sizes), k=count)
    ]


def random_circuit(seed):
    """Logic that is undone around other gates, as in real circuits. Odd seeds are spelled out."""
    rng, gates = random.Random(seed), []
    for _ in range(2):
        logic = random_gates(rng, 6, CLASSICAL)
        gates += random_gates(rng, seed % 5, OTHERS) + logic
        gates += random_gates(rng, 2, CLASSICAL | OTHERS) + inverse(logic)
    return cancel(to_basis(gates)[0]) if seed % 2 else gates


def block_of(gates):
    return Operator(to_qiskit(WIDTH, gates)).data[:8, :8]


def steps_of(gates):
    return fuse(gates, dict.fromkeys(range(3, WIDTH), 0)).steps


@pytest.mark.parametrize("seed", range(24))
def test_the_engines_agree_with_qiskit(seed):
    gates, column = random_circuit(seed), seed % 8
    block, schedule = block_of(gates), Schedule.of_gates(gates, DATA)
    for each, expected in ((schedule, block), (schedule.adjoint, block.conj().T)):
        assert np.allclose(each.run(np.eye(8)), expected, rtol=0, atol=1e-13)
        assert np.allclose(run_sparse(each, np.eye(8), 1e-12), expected, rtol=0, atol=1e-13)
    assert zero_amplitude(gates) == pytest.approx(block[0, 0], abs=1e-13)

    fixed = propagate(steps_of(gates), outputs=DATA, bits={q: column >> q & 1 for q in DATA})
    windows = run_in_windows(fixed.with_constants(), DATA)
    assert np.allclose(windows.dense() * fixed.factor, block[:, column], rtol=0, atol=1e-13)
    for run in both_layouts(fixed.steps, DATA):
        state = first_to_finish([run], 1e6).branch().with_constants(fixed.constants)
        assert np.allclose(state.dense() * fixed.factor, block[:, column], rtol=0, atol=1e-7)

    whole = propagate(steps_of(gates), outputs=DATA, inputs=DATA)
    start = MPS([np.array([0.6, 0.8j]).reshape(1, 2, 1)] * 3, DATA)
    for run in both_layouts(whole.steps, DATA, start):
        state = first_to_finish([run], 1e6).branch().with_constants(whole.constants)
        assert np.allclose(state.dense() * whole.factor, block @ start.dense(), rtol=0, atol=1e-7)
    assert not whole.diagonal or np.allclose(block, np.diag(block.diagonal()))


def test_toffolis_are_found_again_after_gates_have_cancelled_between_them():
    toffolis = [Gate("rccx", (0, 1, 3)), Gate("x", (0,)), Gate("rccx", (0, 1, 3))]
    gates = cancel(to_basis([*toffolis, Gate("cz", (2, 3)), *inverse(toffolis)])[0])
    assert len(gates) < 4 * 9
    steps = steps_of(gates)
    assert all(step.unitary.classical for step in steps)
    assert propagate(steps, inputs=DATA, outputs=DATA).diagonal


def test_scratch_that_is_uncomputed_gives_up_its_place():
    gates = []
    for scratch in range(3, 40):
        both = Gate("rccx", (0, 1, scratch))
        gates += [both, Gate("cz", (scratch, 2)), both]
    assert Schedule.of_gates(gates * 2, DATA).width == 4


@pytest.mark.parametrize("seed", range(12))
def test_one_axis_at_a_time_agrees_with_qiskit(seed, monkeypatch):
    monkeypatch.setattr(by_axis, "_SHORTEST_STAGE", 1)
    monkeypatch.setattr(by_axis, "_FIRST_COLUMNS", 1 + seed % 4)
    rng, gates = random.Random(seed), []
    for idle in ([2], [0, 1], [2]):
        gates += [g for g in random_gates(rng, 30, CLASSICAL | OTHERS) if not {*idle} & {*g.qubits}]
    vectors = np.random.default_rng(seed).normal(size=(8, 2))
    found = by_axis.run_by_axis(Schedule.of_gates(gates, DATA), vectors, 1e-12, [2, 1])
    assert np.allclose(found, block_of(gates) @ vectors, rtol=0, atol=1e-12)
