"""Magnitudes of overlaps, and plans that take no shots."""

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Statevector

import qaa_cli as qaa

PSI, PHI = np.array([1, -2 + 1j, 0.5j, 3]), np.array([2, 1j, -1, -1])
DIAGONAL = 0.4 + np.arange(4) / 4


def flagged():
    return qaa.polyeval(2, "0.4 + x", method="table") @ qaa.stateprep(values=PSI)


@pytest.mark.parametrize(
    "question, exact",
    [
        (lambda: {"at": 1}, (DIAGONAL * PSI)[1]),
        (lambda: {"mean": True}, np.mean(DIAGONAL * PSI)),
        (lambda: {"overlap": qaa.stateprep(values=PHI)}, np.vdot(PHI, DIAGONAL * PSI)),
    ],
)
def test_the_written_circuits_turn_by_the_magnitude(tmp_path, question, exact):
    state, asked = flagged(), question() | {"magnitude": True, "precision": 0.3}
    found = qaa.estimate(state, **asked, write=tmp_path, dialect="qasm2")
    assert found.expected == pytest.approx(abs(exact))
    assert found.question.startswith("magnitude of the") and not found.notes
    other_scale = {"entry": 1, "mean": 2, "overlap": 1 / np.linalg.norm(PHI)}[found.quantity]
    angle = np.arcsin(abs(exact) * state.scale * other_scale)
    for row in [row for row in found.circuits if row["known"] is None][:3]:
        circuit = qasm2.load(tmp_path / f"{row['name']}.qasm")
        qubit = circuit.find_bit(circuit.data[-1].qubits[0]).index
        after = Statevector(circuit.remove_final_measurements(inplace=False))
        expected = np.sin((2 * row["rounds"] + 1) * angle) ** 2
        assert after.probabilities([qubit])[1] == pytest.approx(expected, abs=1e-4)
    with pytest.raises(qaa.QaaError, match="other circuit files"):
        qaa.estimate(state, **question(), counts=tmp_path)


def test_a_magnitude_takes_half_of_the_queries_and_the_run_follows_the_plan(monkeypatch):
    monkeypatch.setattr("qaa_cli.estimation.sampling._MOST_GATES", 0)
    asked = {"at": 1, "precision": 1e-3}
    signed = qaa.estimate(flagged(), **asked, cost_only=True)
    planned = qaa.estimate(flagged(), **asked, magnitude=True, cost_only=True)
    run = qaa.estimate(flagged(), **asked, magnitude=True)
    assert planned.estimate is None
    taken, every = ([(c["rounds"], c["shots"]) for c in each.circuits] for each in (run, planned))
    assert (taken, run.cx_per_step) == (every[: len(taken)], planned.cx_per_step)
    assert run.cx_total <= planned.cx_total and run.t_total <= planned.t_total
    assert planned.queries == pytest.approx(signed.queries / 2, rel=0.05)
    assert run.interval[0] < abs(DIAGONAL * PSI)[1] < run.interval[1]


@pytest.mark.parametrize(
    "options, message",
    [
        ({"magnitude": True}, "goes with"),
        ({"magnitude": True, "expect": "x"}, "goes with"),
        ({"cost_only": True, "quantile": 0.5}, "depend on their outcomes"),
        ({"cost_only": True, "write": "folder"}, "use only one"),
    ],
)
def test_options_that_do_not_go_together(options, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.estimate(qaa.stateprep(values=[1, 2]), **options)


@pytest.mark.slow
def test_a_wide_state_of_coins_and_lookups_is_simulated_by_its_rows():
    diagonals = ["-1/h^2 - 10/h", "2/h^2", "-1/h^2 + 10/h"]
    options = {"epsilon": 5e-4, "minimize": "t", "uncompute": "measure"}
    flow = qaa.toeplitz(8, diagonals=diagonals, rhs_function="-1", **options)
    below, above = np.eye(256, k=-1), np.eye(256, k=1)
    matrix = (2 * np.eye(256) - below - above) * 257**2 + 2570 * (above - below)
    low, high = qaa.estimate(flow, mean=True, precision=2e-4).interval
    assert flow.num_qubits > 62
    assert low < np.linalg.solve(matrix, -np.ones(256)).mean() < high
