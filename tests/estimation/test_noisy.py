"""Estimates that are planned for a noise, against Aer's own runs of the written files."""

import json
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm2, qasm3, transpile
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, ReadoutError, depolarizing_error
from scipy.stats import binom
from shell import ok

import qaa_cli as qaa
from qaa_cli import progress
from qaa_cli.errors import QaaError
from qaa_cli.estimation import quantities
from qaa_cli.estimation.noisy.band import fit_band
from qaa_cli.estimation.noisy.figures import NoiseSource
from qaa_cli.estimation.noisy.pieces import FoldedCircuits
from qaa_cli.estimation.noisy.plan import NoisyPlan
from qaa_cli.estimation.noisy.search import MOST_SHOTS
from qaa_cli.estimation.readouts.quantile import sum_below
from qaa_cli.estimation.schedule import GroverStage
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.writer import dumps

PSI, PHI = np.array([1.0, 2, 3, 4]), np.array([-3.0, 1, -3, -1])
X = np.arange(4) / 4
slow = pytest.mark.slow


def state(values):
    return qaa.stateprep(values=values)


def table(function):
    return qaa.polyeval(n=2, function=function, method="table")


def case(name):
    """A quantity, and its value by NumPy."""
    if name == "negative":
        return quantities.overlap(state(PSI), state(PHI)), PSI @ PHI
    if name == "top":
        return quantities.overlap(state(PSI), state(PSI + X / 9)), PSI @ (PSI + X / 9)
    if name == "zero":  # Most faults move this one down, so its floor is far from 1/2.
        values = [1, 1, 0, 0]
        return quantities.expectation(state(values), table("where(abs(x - 0.25) < 0.1, 1, -1)")), 0
    if name == "comparison":
        weights = np.arange(1, 9)
        return sum_below(qaa.stateprep(values=weights, density=True), 3, 5), 15 / 36
    if name == "short":
        block = table("where(x > 0.6, 1, 0.02)") @ state([5, 4, 3, 0.3])
        return quantities.length(block), np.linalg.norm([0.1, 0.08, 0.06, 0.3])
    block = table("cos(2*x)") @ table("x + 0.2") @ state(PSI)
    return quantities.length(block), np.linalg.norm(np.cos(2 * X) * (X + 0.2) * PSI)


def run_folder(folder, simulator, load=qasm3.load, compile_=lambda circuit: circuit):
    manifest = json.loads(Path(folder, "manifest.json").read_text())
    for seed, job in enumerate(manifest["circuits"]):
        circuit = compile_(load(Path(folder, job["circuit"])))
        result = simulator.run(circuit, shots=job["shots"], seed_simulator=seed * 10**7).result()
        Path(folder, job["counts"]).write_text(json.dumps(result.get_counts()))


def vendor(error):
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(error, 2), "cx")
    model.add_all_qubit_readout_error(ReadoutError([[0.995, 0.005], [0.04, 0.96]]))
    return AerSimulator(method="density_matrix", noise_model=model)


@pytest.mark.parametrize("name", ["negative", "comparison", "two flags"])
@pytest.mark.parametrize("device", [None, pytest.param("sherbrooke", marks=slow)])
def test_each_written_circuit_has_its_ideal_chance(name, device):
    quantity, value = case(name)
    held = (value - quantity.offset) * quantity.scale
    angle = np.arccos(-held) / 2 if quantity.is_signed else np.arcsin(held)
    pieces = FoldedCircuits(quantity, NoiseSource(device, 1e-3), has_steps=True)
    for stage, wanted in [
        (GroverStage(0, 1), np.sin(angle) ** 2),
        (GroverStage(2, 1, folds=3), np.sin(5 * angle) ** 2),
        (GroverStage(1, 1, known=0, folds=2), 0),
        (GroverStage(0, 1, known=1, folds=0), 1),
    ]:
        document = Document(pieces.program(stage, has_barriers=bool(device)), None)
        circuit = qasm3.loads(dumps(document)) if device else qasm2.loads(dumps(document, "qasm2"))
        pairs = sum(count for name, count in circuit.count_ops().items() if name in ("cx", "ecr"))
        assert pairs == pieces.figures.cx(stage)
        steps = [(s.operation, [circuit.find_bit(q).index for q in s.qubits]) for s in circuit]
        vector, read = Statevector.from_int(0, 2 ** len(pieces.qubits)), []
        for operation, qubits in steps:
            places = [pieces.qubits.index(qubit) for qubit in qubits]
            if operation.name == "measure":
                read += places
            elif operation.name != "barrier":
                vector = vector.evolve(operation, places)
        assert 1 - vector.probabilities(read)[0] == pytest.approx(wanted, abs=1e-4)


@pytest.mark.parametrize(
    "name, source, share, confidence",
    [
        ("zero", NoiseSource(None, 1e-2), 0.05, 0.95),
        ("top", NoiseSource(None, 5e-2), 0.05, 0.99),
        ("short", NoiseSource(None, 2e-3), 0.05, 0.95),
        pytest.param("negative", NoiseSource(None, 1e-4), 0.01, 0.99, marks=slow),
        pytest.param("zero", NoiseSource("fez"), 1e-3, 0.95, marks=slow),
        pytest.param("top", NoiseSource("manila"), 1e-3, 0.99, marks=slow),
        pytest.param("two flags", NoiseSource("sherbrooke"), 0.05, 0.95, marks=slow),
    ],
)
def test_the_interval_keeps_its_confidence_on_aer(name, source, share, confidence):
    quantity, value = case(name)
    plan = NoisyPlan(quantity, share / quantity.scale, confidence, {}, source)
    chances, engines = plan.chances(1.0)
    shots, runs = [stage.shots for stage in plan.stages], 300
    ones = np.random.default_rng(0).binomial(shots, np.clip(chances, 0, 1), (runs, len(shots)))
    found = fit_band(plan.noise.figures, plan.stages, ones, confidence)
    low, high = (np.array([*map(quantity.value, ends)]) for ends in (found.low, found.high))
    misses = np.maximum(low - value, value - high) > quantity.bias
    assert set(engines) == {"density_matrix"} and (found.misfit < 0).all()
    assert misses.sum() <= binom.isf(0.01, runs, 1 - confidence)
    assert np.median(high - low) <= 2 * plan.noise.reach < quantity.steepest


def test_depth_is_used_only_where_it_helps():
    def plan(error):
        options = {"precision": 0.3, "two_qubit_error": error, "write": f"jobs{error}"}
        return qaa.estimate(state(PSI), overlap=state(PHI), **options)

    quiet, loud = plan(1e-5), plan(1e-3)
    assert max(row["rounds"] for row in quiet.circuits) > 10
    assert max(row["rounds"] for row in loud.circuits) == 0
    assert quiet.cx_total < loud.cx_total / 5 and not quiet.widened and not loud.widened


def test_no_error_is_no_option():
    psi, phi = state(PSI), state(PHI)
    options = {"overlap": phi, "precision": 1}
    assert qaa.estimate(psi, two_qubit_error=0, **options) == qaa.estimate(psi, **options)


@pytest.mark.parametrize("error", [0.01, 1])
def test_a_forbidden_precision_gives_the_interval_that_is_allowed(error):
    Path("psi.txt").write_text("1 2 3 4")
    ok("stateprep --values psi.txt -o psi.qasm")
    done = ok(f"estimate psi.qasm --at 2 --precision 0.001 --two-qubit-error {error} --json")
    found = done.json
    assert found["interval"][0] < 3 < found["interval"][1] and found["precision"] > 0.01
    assert "the noise allows no better" in found["widened"]
    assert sum(row["shots"] for row in found["circuits"]) <= MOST_SHOTS


@slow
def test_wide_circuits_are_drawn_from_the_decay_and_say_so():
    ok("polyeval -n 11 --function exp(-3*x) --state -o p.qasm")
    command = "estimate p.qasm --mean --precision 0.05 --two-qubit-error 1e-4"
    found = ok(command, "--json").json
    assert found["engine"] == "decay"
    assert abs(found["estimate"] - np.exp(-3 * np.arange(2048) / 2048).mean()) < found["precision"]


def test_a_run_reports_its_progress():
    reports = []
    with progress.listening(lambda *report: reports.append(report)):
        found = qaa.estimate(state(PSI), at=1, precision=0.5, two_qubit_error=1e-3)
    total = len(found.circuits)
    assert ("Running circuits under noise", total - 1, total) in reports


@slow
def test_a_vendor_with_other_noise_or_a_compiler_widens_the_interval():
    psi, options = state(PSI), {"overlap": state(PHI)}
    qaa.estimate(psi, precision=1.2, two_qubit_error=5e-3, write="jobs", dialect="qasm2", **options)

    run_folder("jobs", vendor(4e-2), qasm2.load)
    found = qaa.estimate(psi, counts="jobs", **options)
    assert found.allowed[0] < PSI @ PHI < found.allowed[1] and "more noise" in found.widened

    run_folder("jobs", vendor(5e-3), qasm2.load, lambda c: transpile(c, basis_gates=["cx", "u"]))
    found = qaa.estimate(psi, counts="jobs", **options)
    assert found.allowed[0] < PSI @ PHI < found.allowed[1] and "a compiler" in found.widened


@slow
def test_routed_files_run_at_a_vendor_and_are_read_without_the_option():
    from qiskit_ibm_runtime.fake_provider import FakeGuadalupeV2

    backend, psi = FakeGuadalupeV2(), qaa.stateprep(values=PSI, density=True)
    qaa.estimate(psi, expect="x", precision=0.2, device="guadalupe", write="jobs")

    def compiled(circuit):
        layout = list(range(circuit.num_qubits))
        result = transpile(circuit, backend, optimization_level=3, initial_layout=layout)
        assert result.count_ops().get("cx") == circuit.count_ops().get("cx")
        return circuit

    run_folder("jobs", AerSimulator.from_backend(backend), compile_=compiled)
    found = qaa.estimate(psi, expect="x", counts="jobs")
    assert found.precision == 0.2 and found.interval[0] < 2 < found.interval[1]
    assert qaa.estimate(psi, expect="x", counts="jobs", device="guadalupe") == found
    with pytest.raises(QaaError, match=r"written for .* fake_guadalupe"):
        qaa.estimate(psi, expect="x", counts="jobs", two_qubit_error=0.01)


@slow
def test_a_search_at_a_vendor_remembers_its_noise():
    psi = qaa.stateprep(values=PSI, density=True)
    found = qaa.estimate(psi, quantile=0.45, two_qubit_error=0.01, write="jobs")
    while found.estimate is None:
        run_folder(Path("jobs", found.circuits[-1]["name"]).parent, vendor(0.01))
        found = qaa.estimate(psi, quantile=0.45, counts="jobs")
    assert found.interval == (2, 2)
    assert "noise" in json.loads(Path("jobs/round-02/manifest.json").read_text())


def test_a_manifest_that_has_lost_a_fold_or_a_calibration_is_refused():
    psi = state(PSI)
    qaa.estimate(psi, at=1, precision=0.3, two_qubit_error=0.01, write="jobs")
    path = Path("jobs/manifest.json")
    whole = json.loads(path.read_text())
    for lost in whole["circuits"][::-2]:
        if lost["known"] is not None or lost["folds"] == 1:
            kept = [job for job in whole["circuits"] if job != lost]
            path.write_text(json.dumps(whole | {"circuits": kept}))
            with pytest.raises(QaaError, match="the whole list"):
                qaa.estimate(psi, at=1, counts="jobs")


@pytest.mark.parametrize(
    "options, message",
    [
        ({"two_qubit_error": -0.1}, "from 0 to 1"),
        ({"two_qubit_error": 0.1, "device": "fez"}, "use only one"),
        ({"device": "fez", "write": "jobs", "dialect": "qasm2"}, "device's own gates"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(QaaError, match=message):
        qaa.estimate(state(PSI), **options)


def is_direct(found):
    return any("the state is measured" in note for note in found.notes)


@pytest.mark.parametrize("order", [1, pytest.param(-1, marks=slow)])
def test_a_measured_state_is_read_in_either_order_with_its_misreads_undone(order):
    block = table("x + 0.5") @ state(PSI)  # It has a flag, and its length is not 1.
    wanted = ((X + 0.5) * PSI) ** 2 @ np.cos(np.arange(4))
    options = {"expect": "cos(x)", "precision": 0.4}
    qaa.estimate(block, two_qubit_error=2e-3, write="jobs", dialect="qasm2", **options)
    run_folder("jobs", vendor(2e-3), qasm2.load)
    for path in Path("jobs").glob("[gc]*.json"):
        counts = json.loads(path.read_text())
        path.write_text(json.dumps({bits[::order]: shots for bits, shots in counts.items()}))
    found = qaa.estimate(block, counts="jobs", **options)
    assert is_direct(found) and found.precision < 0.6
    assert found.allowed[0] < wanted < found.allowed[1]


@slow
def test_a_mean_on_fez_needs_no_observable_and_keeps_its_confidence():
    x = np.arange(16) / 16
    block = qaa.polyeval(4, function="exp(-(x - 0.4)^2/0.05)", density=True)
    wanted = np.average(x, weights=np.exp(-((x - 0.4) ** 2) / 0.05))
    runs = [qaa.estimate(block, expect="x", precision=0.01, device="fez", seed=s) for s in range(3)]
    assert all(is_direct(run) and run.precision == 0.01 and run.qubits == 4 for run in runs)
    assert all(run.allowed[0] < wanted < run.allowed[1] for run in runs)


@slow
def test_an_observable_is_kept_where_grover_steps_are_cheaper():
    block = qaa.stateprep(values=PSI, density=True)
    found = qaa.estimate(block, expect="x", precision=3e-3, two_qubit_error=1e-6, cost_only=True)
    assert not is_direct(found) and max(row["rounds"] for row in found.circuits) > 10


@slow
def test_a_wide_measured_state_is_drawn_from_the_decay():
    block, x = qaa.polyeval(11, function="exp(-3*x)", density=True), np.arange(2048) / 2048
    found = qaa.estimate(block, expect="x^2", precision=0.02, two_qubit_error=2e-3)
    assert is_direct(found) and found.engine == "decay"
    assert found.allowed[0] < np.average(x**2, weights=np.exp(-3 * x)) < found.allowed[1]


@slow
def test_a_device_that_is_too_small_for_a_step_takes_a_plan_with_none():
    psi, other = state(np.ones(16)), state(np.eye(16)[3])
    with pytest.raises(QaaError, match="manila has 5"):
        FoldedCircuits(quantities.overlap(psi, other), NoiseSource("manila"), has_steps=True)
    found = qaa.estimate(psi, overlap=other, precision=0.5, device="manila")
    assert found.interval[0] < 1 < found.interval[1]
