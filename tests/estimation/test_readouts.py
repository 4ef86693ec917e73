"""The quantities that need no second file, against NumPy."""

import json
from dataclasses import replace

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import Statevector

import qaa_cli as qaa
from qaa_cli.api.sources import document_of
from qaa_cli.circuit.cost import Cost
from qaa_cli.circuit.decompose import decompose
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.estimation.grover import GroverCircuits
from qaa_cli.estimation.readouts.entries import entry, mean
from qaa_cli.estimation.readouts.observable import expectation_of
from qaa_cli.estimation.readouts.quantile import sum_below
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.qasm.t_gates import t_count


def held(quantity):
    """The value that the quantity's circuit holds."""
    circuit = to_qiskit(quantity.preparation.width, decompose(quantity.preparation))
    chance = Statevector(circuit).probabilities(quantity.good.qubits)[0]
    return quantity.offset + (2 * chance - 1) / quantity.scale


def laplacian(size):
    return 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)


def rod():
    return qaa.toeplitz(size=5, y=1, rhs_function="x - 0.6", method="dense")


def plate():
    return qaa.toeplitz(size=(3, 2), y=1, rhs=np.arange(6) - 2, method="dense")


ROD_X = np.arange(1, 6) / 6
ROD = np.linalg.solve(laplacian(5), ROD_X - 0.6)
PLATE_MATRIX = np.kron(np.eye(2), laplacian(3)) + np.kron(laplacian(2), np.eye(3))
PLATE = np.linalg.solve(PLATE_MATRIX, np.arange(6) - 2)
BAND = np.linalg.solve(3 * np.eye(3) + np.eye(3, k=1), [1, -2, 4])

# The state, its entries, a row with its entry, and x and y of each entry.
STATES = {
    "values": (lambda: qaa.stateprep(values=[1, -2, 4]), [1, -2, 4], [1], -2, [range(3)]),
    "rod": (rod, ROD, [2], ROD[1], [ROD_X]),
    "sum of rods": (lambda: rod() - 3 * rod(), -2 * ROD, [5], -2 * ROD[4], [ROD_X]),
    "diagonal times rod": (
        lambda: qaa.polyeval(3, "x", method="table") @ rod(),
        ROD * np.arange(1, 6) / 8,
        [1],
        ROD[0] / 8,
        [ROD_X],
    ),
    "plate": (plate, PLATE, [3, 1], PLATE[2], np.meshgrid([0.25, 0.5, 0.75], [1 / 3, 2 / 3])),
    "band": (
        lambda: qaa.toeplitz(size=3, diagonals=[0, 3, 1], rhs=[1, -2, 4], method="dense"),
        BAND,
        [0],
        BAND[0],
        [[0.25, 0.5, 0.75]],
    ),
    "amplified function": (
        lambda: qaa.polyeval(2, "x", domain=(-1, 3), state=True, method="table", amplify=True),
        [-1, 0, 1, 2],
        [0],
        -1,
        [[-1, 0, 1, 2]],
    ),
}


@pytest.mark.parametrize("name", STATES)
def test_each_readout_holds_its_value(name):
    build, values, at, value, places = STATES[name]
    state = build()
    x, y = np.ravel(places[0]), np.ravel(places[-1])
    text = "x - 3*y^2" if len(places) > 1 else "x - 3*x^2"
    for quantity, exact in [
        (entry(state, at), value),
        (mean(state), np.mean(values)),
        (expectation_of(state, text, 1e-3, "cx")[0], np.square(values) @ (x - 3 * y**2)),
    ]:
        assert quantity.bias < 1e-3
        assert held(quantity) == pytest.approx(exact, abs=quantity.bias + 1e-9)
        assert quantity.from_targets() == pytest.approx(exact)


@pytest.mark.parametrize(
    "text, f",
    [
        ("x", lambda x: x),
        ("7", lambda x: 7 + 0 * x),
        ("exp(i*x)", np.cos),
        ("sin", np.sin),
        ("x > 1000001", lambda x: x > 1000001),
        ("1/(x - 1000000.3)", lambda x: 1 / (x - 1000000.3)),
    ],
)
def test_expressions_on_a_density_far_from_zero(text, f):
    state = qaa.polyeval(3, "x - 999999", domain=(1e6, 1e6 + 4), density=True)
    x = 1e6 + np.arange(8) / 2
    quantity, _ = expectation_of(state, text, 0.01, "cx")
    assert quantity.bias < 0.005
    exact = np.average(f(x), weights=x - 999999)
    assert held(quantity) == pytest.approx(exact, abs=quantity.bias + 1e-9)


def test_the_mean_of_a_density_is_centred_and_takes_few_cx():
    state = qaa.polyeval(4, "exp(-20*(x - 0.4)^2)", density=True)
    quantity, _ = expectation_of(state, "x", 0.02, "cx")
    assert quantity.offset == 15 / 32
    assert sum(gate.name == "cx" for gate in quantity.preparation.gates) <= state.cost.cx + 15


def test_an_entry_controls_each_rotation_of_the_state_with_one_cx():
    state = qaa.stateprep(values=[1, -2, 4, 3, 0.5, 7, 1, 2], method="table")
    rotations = sum(gate.name == "ry" for gate in state.circuit.gates)
    assert Cost.of(entry(state, [5]).preparation.gates).cx == state.cost.cx + rotations + 2


@pytest.mark.parametrize(
    "options, message",
    [
        ({"at": 0}, "outside the state's rows, 1 to 5"),
        ({"at": (1, 1)}, "takes 1 row"),
        ({"at": 1.5}, "whole number"),
        ({"at": 0, "mean": True}, "use only one"),
        ({"expect": "y"}, "only 1 variable"),
        ({"expect": "x - x"}, "its expectation is 0"),
        ({"expect": "1/(x - 0.5)"}, "not finite at x = 0.5"),
        ({"expect": np.sin}, "as text"),
        ({"expect": "x", "precision": 0}, "positive"),
    ],
)
def test_a_bad_question_is_refused(options, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.estimate(rod(), **options)


def test_terms_on_different_grids_have_no_x():
    a, b = (qaa.polyeval(1, "1 + x", domain=(0, end), state=True) for end in (1, 2))
    with pytest.raises(qaa.QaaError, match="different grids"):
        qaa.estimate(a + b, expect="x")


def test_the_real_part_of_a_complex_target_says_so():
    found = qaa.estimate(qaa.stateprep(values=[1, -2 + 1j]), at=1, precision=0.1)
    assert found.interval[0] < -2 < found.interval[1]
    assert "real part" in found.notes[0]


def test_an_expectation_says_when_it_is_no_mean():
    long, unit = (qaa.stateprep(values=values) for values in ([3, 4], [0.6, 0.8]))
    assert expectation_of(long, "x", 1.0, "cx")[0].notes[-1].endswith("squared length, 25")
    assert expectation_of(unit, "x", 0.1, "cx")[0].notes == ("x runs from 0 to 1",)


def run_at_vendor(folder):
    random = np.random.default_rng(0)
    for job in json.loads((folder / "manifest.json").read_text())["circuits"]:
        circuit = qasm2.load(folder / job["circuit"])
        qubit = circuit.find_bit(circuit.data[-1].qubits[0]).index
        state = Statevector(circuit.remove_final_measurements(inplace=False))
        ones = int(random.binomial(job["shots"], min(state.probabilities([qubit])[1], 1)))
        (folder / job["counts"]).write_text(json.dumps({"0": job["shots"] - ones, "1": ones}))


@pytest.mark.slow
def test_counts_belong_to_their_question(tmp_path):
    state = qaa.stateprep(values=[1, 2, 5], density=True)
    qaa.estimate(state, expect="x", precision=0.05, write=tmp_path, dialect="qasm2")
    run_at_vendor(tmp_path)
    low, high = qaa.estimate(qaa.to_qasm(state), expect="x", counts=tmp_path).interval
    assert low < 1.5 < high
    with pytest.raises(qaa.QaaError, match="not for the expectation of 2 - x"):
        qaa.estimate(state, expect="2 - x", counts=tmp_path)


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_a_step_that_skips_clean_ancillas_still_turns_by_the_same_angle(uncompute):
    state = qaa.stateprep(values=[1, 2, 5, 1, 0, 3], density=True, uncompute=uncompute)
    flagged = qaa.polyeval(3, "0.6 + x/3", method="table") @ state
    flagged = replace(flagged, uncompute=uncompute)
    for quantity in (sum_below(state, 3, 3), sum_below(flagged, 3, 3), entry(flagged, [2])):
        circuits = GroverCircuits(quantity)
        angle = quantity.angle((held(quantity) - quantity.offset) * quantity.scale)
        circuit = circuits.circuit(GroverStage(2, 1))
        after = Statevector(to_qiskit(circuit.width, circuit.gates))
        assert after.probabilities([circuits.result])[1] == pytest.approx(np.sin(5 * angle) ** 2)


@pytest.mark.slow
def test_the_t_gates_are_near_those_of_the_synthesised_circuits(tmp_path):
    state = qaa.polyeval(3, "exp(-9*(x - 0.4)^2)", density=True)
    found = qaa.estimate(state, expect="x", precision=0.05, write=tmp_path)
    deepest = max(2 * row["rounds"] + 1 for row in found.circuits)
    counted = 0
    for row in found.circuits:
        document = document_of(tmp_path / f"{row['name']}.qasm")
        counted += (
            row["shots"] * t_count(document, 0.01 * (2 * row["rounds"] + 1) / deepest).t_count
        )
    assert found.t_total == pytest.approx(counted, rel=0.15)


@pytest.mark.slow
def test_a_file_that_measures_its_ands_is_estimated_in_fewer_t_gates(tmp_path):
    state = qaa.polyeval(6, "exp(-9*(x - 0.4)^2)", density=True, epsilon=1e-3, minimize="t")
    measured, unitary = (
        qaa.estimate(
            qaa.to_qasm(state, uncompute=way), expect="x", precision=0.2, write=tmp_path / way
        )
        for way in ("measure", "unitary")
    )
    assert measured.t_total < 0.7 * unitary.t_total


@pytest.mark.slow
def test_a_quantile_goes_to_a_vendor_in_rounds(tmp_path):
    state = qaa.stateprep(values=[1, 2, 6, 1], density=True)
    found = qaa.estimate(state, quantile=0.6, confidence=0.9, write=tmp_path, dialect="qasm2")
    with pytest.raises(qaa.QaaError, match="counts are missing"):
        qaa.estimate(state, quantile=0.6, counts=tmp_path)
    with pytest.raises(qaa.QaaError, match=r"search for `quantile` 0\.6"):
        qaa.estimate(state, quantile=0.5, counts=tmp_path)
    while found.estimate is None:
        queries = found.queries
        run_at_vendor(max(tmp_path.glob("round-*")))
        found = qaa.estimate(state, quantile=0.6, counts=tmp_path)
    assert (found.interval, found.confidence, found.queries) == ((2, 2), 0.9, queries)
    assert len([*tmp_path.glob("round-*")]) == 2
