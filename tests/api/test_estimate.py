"""From circuits to a number with an error bar."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import reference
from qiskit import qasm2, transpile
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from shell import ok
from shell import qaa as run

import qaa_cli as qaa
from qaa_cli.errors import QaaWarning
from qaa_cli.estimation import sampling

B = np.array([1, -2, 0.5j])
INVERSE = np.pad(np.linalg.inv(reference.tridiagonal(3, -3)), (1, 0))
PSI = INVERSE @ np.r_[0, B]  # a state that can fail, and has a sign
PHI = np.array([5, 1, -1 + 1j, 2])
CASES = {
    "length": ({}, np.linalg.norm(PSI)),
    "expectation": ({"observable": "a.qasm"}, np.vdot(PSI, INVERSE @ PSI).real),
    "diagonal": ({"observable": "f.qasm"}, np.vdot(PSI, np.cos(np.arange(4)) * PSI).real),
    "overlap": ({"overlap": "phi.qasm"}, np.vdot(PHI, PSI).real),
}


@pytest.fixture(autouse=True)
def _files(_in_a_scratch_folder):
    qaa.write(qaa.toeplitz(y=-1.5, rhs=B, max_qubits=4), "psi.qasm")
    qaa.write(qaa.toeplitz(2, -1.5, max_qubits=4), "a.qasm")
    qaa.write(qaa.polyeval(2, "cos(x)", domain=(0, 4)), "f.qasm", dialect="qasm2")
    qaa.write(qaa.stateprep(values=PHI), "phi.qasm")


def flags(options):
    return " ".join(f"--{name} {path}" for name, path in options.items())


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_over_200_seeds_the_interval_holds_as_often_as_it_says(case):
    options, exact = CASES[case]
    blocks = {name: qaa.read(path) for name, path in {"state": "psi.qasm", **options}.items()}
    found = [qaa.estimate(**blocks, precision=0.02, seed=seed) for seed in range(200)]
    assert sum(each.interval[0] <= exact <= each.interval[1] for each in found) >= 190
    assert len({each.estimate for each in found}) > 50
    assert found[0].engine == "statevector" and found[0].expected == pytest.approx(exact)


@pytest.mark.parametrize("case", CASES)
def test_one_simulated_amplitude_gives_the_shots_that_the_real_circuits_do(case, monkeypatch):
    options, _ = CASES[case]
    real = qaa.estimate("psi.qasm", precision=0.02, **options)
    monkeypatch.setattr(sampling, "_MOST_GATES", 0)
    drawn = qaa.estimate("psi.qasm", precision=0.02, **options)
    assert (drawn.engine, drawn.estimate) == ("amplitude", real.estimate)


def test_a_fine_estimate_says_where_its_shots_came_from():
    coarse, fine = (ok(f"estimate psi.qasm --precision {p} --json").json for p in (1e-4, 1e-5))
    assert fine["engine"] == "statevector+amplitude" and fine["queries"] <= 15 * coarse["queries"]
    assert abs(fine["estimate"] - CASES["length"][1]) < 1e-5
    assert "one simulated amplitude" in " ".join(
        ok("estimate psi.qasm --precision 1e-5").out.split()
    )


def test_a_wide_state():
    state = qaa.polyeval(30, "exp(-x)", state=True, method="fourier")
    found = qaa.estimate(
        state, observable=qaa.polyeval(30, "x", method="fourier"), precision=2**30 * 1e-4
    )
    assert found.estimate / 2**30 == pytest.approx((1 - 3 / np.e**2) / 4, abs=1e-4)


def test_the_estimate_comes_from_the_gates_and_not_from_the_header():
    text = qaa.to_qasm(qaa.stateprep(3, input=6))
    lying = reference.with_header(text, problem=reference.header_of(text)["problem"] | {"input": 2})
    found = qaa.estimate(lying, precision=1e-3)
    assert found.expected == 0.25 and abs(found.estimate - 0.75) < 1e-3


def test_the_interval_includes_the_circuits_own_error():
    state = qaa.polyeval(4, "exp(x)", state=True, epsilon=0.05, method="fourier")
    exact = np.linalg.norm(np.exp(np.arange(16) / 16))
    found = qaa.estimate(state, precision=0.2001)
    assert found.circuit_error == pytest.approx(0.2) and abs(found.estimate - exact) <= 0.2001
    with pytest.raises(qaa.QaaError, match="smaller epsilon"):
        qaa.estimate(state, precision=0.1)


def run_as_a_vendor(folder):
    """Run each written circuit with Qiskit alone, and save its counts."""
    rng, total = np.random.default_rng(1), 0
    for entry in json.loads(Path(folder, "manifest.json").read_text())["circuits"]:
        text = Path(folder, entry["circuit"]).read_text()
        circuit = reference.load(re.sub(r"^(creg|gphase).*", "", text, flags=re.MULTILINE))
        (name, index), *more = re.findall(r"measure (\w+)\[(\d+)\]", text)
        qubit = next(register for register in circuit.qregs if register.name == name)[int(index)]
        chance = Statevector(circuit).probabilities([circuit.find_bit(qubit).index])[1]
        assert entry["known"] is None or chance == pytest.approx(entry["known"], abs=1e-9)
        ones = int(rng.binomial(entry["shots"], min(chance, 1)))
        Path(folder, entry["counts"]).write_text(
            json.dumps({"0": entry["shots"] - ones, "1": ones})
        )
        total += entry["shots"] * circuit.count_ops().get("cx", 0)
        assert not more
    return total


@pytest.mark.slow
@pytest.mark.parametrize(
    "case, dialect", [("length", "qasm2"), ("diagonal", "braket"), ("overlap", "portable")]
)
def test_a_vendor_runs_the_circuits_and_the_counts_finish_the_job(case, dialect):
    options, exact = CASES[case]
    line = f"estimate psi.qasm {flags(options)} --json"
    planned = ok(f"{line} --precision 0.1 --write jobs --dialect {dialect}").json
    assert planned["estimate"] is None
    assert run_as_a_vendor("jobs") == pytest.approx(planned["cx_total"], rel=0.01)
    found = ok(f"{line} --counts jobs").json
    assert found["engine"] == "counts" and abs(found["estimate"] - exact) < 0.1
    assert found["queries"] == planned["queries"]


def entries(folder):
    return json.loads(Path(folder, "manifest.json").read_text())["circuits"]


def flip_coins(folder):
    for entry in entries(folder):
        half = entry["shots"] // 2
        Path(folder, entry["counts"]).write_text(json.dumps({"0": half, "1": half + 1}))


@pytest.mark.parametrize("case", ["length", "overlap"])
def test_coin_flips_widen_the_interval_and_the_report_says_why(case):
    options, exact = CASES[case]
    ok(f"estimate psi.qasm {flags(options)} --precision 0.1 --write jobs")
    flip_coins("jobs")
    result = ok(f"estimate psi.qasm {flags(options)} --counts jobs --json")
    low, high = result.json["interval"]
    assert low <= 0 < abs(exact) < high and result.json["requested_precision"] == 0.1
    assert result.json["precision"] == pytest.approx((high - low) / 2)
    assert "noise has flattened the counts" in " ".join(result.err.split())


def test_calibrations_tell_a_true_zero_from_noise():
    states = {"state": qaa.stateprep(values=[1, 2]), "overlap": qaa.stateprep(values=[2, -1])}
    qaa.estimate(**states, precision=0.3, write="jobs", dialect="qasm2")
    run_as_a_vendor("jobs")
    found = qaa.estimate(**states, counts="jobs")
    assert found.precision == 0.3 and abs(found.estimate) < 0.3 and not found.widened
    for path in [*Path("jobs").glob("calibration-*"), Path("jobs/manifest.json")]:
        path.unlink()
    found = qaa.estimate(**states, counts="jobs", precision=0.3)
    assert found.precision >= 5 and "no calibration circuits" in found.widened


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_released_folder_keeps_its_precision(has_manifest):
    released = Path(__file__).parents[1] / "release" / "0.2.0"
    shutil.copytree(released / "estimate", "jobs")
    if not has_manifest:
        Path("jobs/manifest.json").unlink()
    found = qaa.estimate(released / "function-state.qasm", counts="jobs", precision=0.1)
    assert found.precision == 0.1 and abs(found.estimate - found.expected) < 0.1


@pytest.mark.slow
@pytest.mark.parametrize("case", ["length", "diagonal"])
@pytest.mark.parametrize("error", [0.001, 0.02])
def test_the_interval_holds_under_depolarising_noise_on_aer(case, error):
    options, exact = CASES[case]
    qaa.estimate("psi.qasm", **options, precision=0.1, write="jobs", dialect="qasm2")
    noise = NoiseModel()
    noise.add_all_qubit_quantum_error(depolarizing_error(error, 2), ["cx"])
    for entry in entries("jobs"):
        circuit = qasm2.load(Path("jobs", entry["circuit"]))
        job = AerSimulator(noise_model=noise).run(circuit, shots=entry["shots"], seed_simulator=1)
        Path("jobs", entry["counts"]).write_text(json.dumps(job.result().get_counts()))
    found = qaa.estimate("psi.qasm", **options, counts="jobs")
    assert found and found.interval[0] < exact < found.interval[1]
    assert found.precision < 0.3 if error < 0.01 else "noise has flattened" in found.widened


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_a_compiler_leaves_a_calibration_as_long_as_its_grover_circuit(case):
    qaa.estimate("psi.qasm", **CASES[case][0], precision=0.5, write="jobs", dialect="qasm2")
    grover, calibration = (
        transpile(qasm2.load(path), basis_gates=["cx", "u"], optimization_level=3).count_ops()["cx"]
        for path in ("jobs/grover-3.qasm", "jobs/calibration-3.qasm")
    )
    assert grover <= calibration <= 2 * grover


@pytest.mark.parametrize("change", [{"rounds": -1}, {"shots": 0}, {"known": 2}, {"rounds": 1}])
def test_a_damaged_manifest_is_refused(change):
    qaa.estimate("psi.qasm", precision=0.5, write="jobs")
    manifest = json.loads(Path("jobs/manifest.json").read_text())
    manifest["circuits"][0] |= change
    Path("jobs/manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(qaa.QaaError, match=r"manifest\.json.*must be"):
        qaa.estimate("psi.qasm", counts="jobs")


def test_too_large_an_epsilon_names_the_file_and_a_value_that_works():
    generate = "polyeval -n 2 --function cos(x) --method fourier -o rough.qasm --epsilon"
    line = "estimate psi.qasm --observable rough.qasm --precision 0.05"
    ok(f"{generate} 0.1")
    message = " ".join(run(line).err.split())
    assert "rough.qasm" in message and "psi.qasm" not in message
    ok(f"{generate} {re.search(r'--epsilon ([^ ]+)', message)[1]}")
    assert ok(f"{line} --json").json["circuit_error"] <= 0.025 * 1.01


@pytest.mark.parametrize(
    "counts, options, status, message",
    [
        (None, "", 2, "missing from 'jobs': grover-1.json"),
        ({"0": 3, "1": 4}, "", 2, "grover-1.json holds 7 shots"),
        ({"01": 500, "10": 4}, "", 2, "grover-1.json: the counts have 2 bits"),
        ("[", "", 2, "grover-1.json"),
        ({"1": 1000}, "", 1, "fit worst"),
        ({"0": 99}, "--overlap phi.qasm", 2, "the length, not the overlap"),
        ({"0": 99}, "--precision 0.2", 2, "--precision 0.1"),
    ],
)
def test_missing_or_mismatched_counts_are_named(counts, options, status, message):
    ok("estimate psi.qasm --precision 0.1 --write jobs")
    run_as_a_vendor("jobs")
    path = Path("jobs/grover-1.json")
    path.unlink()
    if counts:
        path.write_text(counts if isinstance(counts, str) else json.dumps(counts))
    result = run(f"estimate psi.qasm --counts jobs {options}")
    assert result.status == status and message in result.err


@pytest.mark.parametrize(
    "line, message",
    [
        ("a.qasm", "must be a state"),
        ("psi.qasm --observable phi.qasm", "use --overlap"),
        ("psi.qasm --overlap a.qasm", "use --observable"),
        ("psi.qasm --overlap phi.qasm --observable a.qasm", "only one"),
        ("psi.qasm --overlap wide.qasm", "equally many"),
        ("psi.qasm --confidence 95", "such as 0.95"),
        ("psi.qasm --precision 0", "positive"),
        ("phi.qasm --precision 1e-12", "least --precision"),
        ("phi.qasm --precision 1e-7 --write deep", "raise --precision"),
        ("phi.qasm --precision 0.1 --write jobs", "another estimate"),
        ("phi.qasm --counts jobs", "other circuit files"),
        ("psi.qasm --counts nowhere", "no folder"),
    ],
)
def test_refusals(line, message):
    ok("stateprep -n 3 --input 1 -o wide.qasm")
    ok("estimate psi.qasm --precision 0.1 --write jobs")
    result = run(f"estimate {line}")
    assert result.status == 2 and message in result.err and not Path("deep").exists()


@pytest.mark.parametrize("other", [{"domain": (0, 2)}, {"grid": "closed"}])
def test_functions_on_different_points_get_a_warning(other):
    density = qaa.polyeval(2, "1 + x", density=True)
    with pytest.warns(QaaWarning, match="stands for different points"):
        qaa.estimate(density, observable=qaa.polyeval(2, "x", **other), precision=0.2)


def test_a_payoff_with_no_rotations_is_simulated_apart_from_its_state():
    x = np.linspace(-4, 4, 256, endpoint=False)
    exact = -np.average(np.maximum(np.exp(x / 4) - 1, 0), weights=np.exp(-((x - 1) ** 2) / 2))
    grid = {"domain": (-4, 4), "epsilon": 1e-4}
    payoff = qaa.polyeval(8, "max(exp(x/4) - 1, 0)", method="bernstein", minimize="t", **grid)
    prices = qaa.polyeval(8, "normal(x, 1, 1)", density=True, **grid)
    low, high = qaa.estimate(prices, observable=-payoff).interval
    assert low < exact < high < low + 0.01


@pytest.mark.parametrize("dialect", ["qasm3", "qasm2"])
def test_a_folder_written_from_blocks_is_read_with_their_files(dialect):
    state = -1j * qaa.toeplitz(2, y=2, rhs=[1, 0, 2], method="kernel")
    observable = qaa.stateprep(2) + 1
    qaa.estimate(state, observable=observable, precision=0.2, write="jobs")
    for job in json.loads(Path("jobs/manifest.json").read_text())["circuits"]:
        Path("jobs", job["counts"]).write_text(json.dumps({"0": job["shots"], "1": job["shots"]}))
    qaa.write(state, "state.qasm", dialect=dialect)
    qaa.write(observable, "b.qasm", dialect=dialect)
    from_files = qaa.estimate("state.qasm", observable="b.qasm", counts="jobs")
    assert from_files.interval == qaa.estimate(state, observable=observable, counts="jobs").interval
    with pytest.raises(qaa.QaaError, match="other circuit files"):
        qaa.estimate("state.qasm", observable=qaa.stateprep(2) - 1, counts="jobs")
