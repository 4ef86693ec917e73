import json
import random
import re

import numpy as np
import pytest
from shell import ok

import qaa_cli as qaa
from qaa_cli.circuit import Gate
from qaa_cli.simulation.fusion import fuse
from qaa_cli.simulation.paths.path_sum import backward_paths, state_paths
from qaa_cli.simulation.paths.stages import Stages
from qaa_cli.verification import verify
from qaa_cli.verification.checkers.engines import FULL_MPS, SPARSE

ARITY = {"h": 1, "x": 1, "t": 1, "ry": 1, "cx": 2, "cz": 2, "cry": 2, "ccx": 3, "rccx": 3}
MEASURING = {"minimize": "t", "uncompute": "measure"}


def gaussian(n, **options):
    return qaa.polyeval(n, "exp(-x^2)", domain=(-4, 4), method="bernstein", **options)


@pytest.mark.parametrize("direction", [state_paths, backward_paths])
@pytest.mark.parametrize("seed", range(25))
def test_the_sum_over_paths_is_the_state_of_any_circuit(seed, direction):
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Statevector

    rng, gates, circuit = random.Random(seed), [], QuantumCircuit(5)
    for name in rng.choices(list(ARITY), k=40):
        qubits = rng.sample(range(5), ARITY[name])
        angles = [rng.uniform(-3, 3)] if name.endswith("ry") else []
        gates.append(Gate(name, tuple(qubits), *angles))
        getattr(circuit, name)(*angles, *qubits)
    paths = direction(fuse(gates, {3: 1, 4: 0}).steps, range(3), {})
    found = Stages(paths).sum(np.arange(8), 2**22).amplitudes
    assert found == pytest.approx(Statevector(circuit).data[8:16], abs=1e-13)


@pytest.mark.parametrize("dialect", ["qasm3", "portable"])
def test_every_input_of_a_spline_is_checked(dialect):
    verdict = qaa.simulate(qaa.to_qasm(gaussian(10), dialect=dialect))
    assert verdict.passed and verdict.inputs_checked == 1024
    assert verdict.curve.simulated == pytest.approx(
        np.exp(-((np.arange(1024) / 128 - 4) ** 2)), abs=1e-6
    )


def test_a_sign_on_one_input_of_many_fails():
    text = qaa.to_qasm(gaussian(14))
    flips = "".join(f"x data[{i}];" for i in range(14) if not 9001 >> i & 1)
    fault = f"{flips} ctrl(13) @ z {', '.join(f'data[{i}]' for i in range(14))}; {flips}"
    verdict = qaa.simulate(text + fault)
    assert (verdict.passed, verdict.inputs_checked) == (False, 2**14)
    assert np.argmax(abs(verdict.curve.simulated - verdict.curve.expected)) == 9001


def test_a_leak_that_leaves_the_entries_right_is_not_passed():
    text = qaa.to_qasm(qaa.polyeval(6, "x", method="bernstein", epsilon=1e-4))
    assert qaa.simulate(text).passed
    assert not qaa.simulate(text + "ry(0.01) data[2];").passed


@pytest.mark.slow
def test_with_a_gate_dropped_the_error_is_the_one_that_aer_finds_on_the_worst_input():
    lines = qaa.to_qasm(gaussian(10)).splitlines()
    gates = [i for i, line in enumerate(lines) if re.match(r"(cz|rccx) \w+\[", line)]
    for at in random.Random(1).sample(gates, 3):
        text = "\n".join(lines[:at] + lines[at + 1 :])
        verdict = qaa.simulate(text)
        worst = int(np.argmax(abs(verdict.curve.simulated - verdict.curve.expected)))
        alone = qaa.simulate(text, input=worst)
        assert (verdict.inputs_checked, alone.engine) == (1024, FULL_MPS.name)
        assert verdict.max_error == pytest.approx(alone.max_error, abs=alone.resolution)


@pytest.mark.slow
def test_a_rough_density_that_measures_midway():
    weights = np.random.default_rng(0).random(1000)
    verdict = qaa.simulate(qaa.stateprep(values=weights, density=True, epsilon=1e-3, **MEASURING))
    assert verdict.passed and verdict.coverage.startswith("every amplitude")
    assert np.linalg.norm(verdict.result[:1000] - np.sqrt(weights / weights.sum())) < 1e-3


@pytest.mark.slow
def test_a_wide_amplified_state_that_measures_midway():
    text = qaa.to_qasm(gaussian(30, state=True, amplify=True, **MEASURING))
    verdict = qaa.simulate(text)
    assert verdict.passed and "edge and random" in verdict.coverage
    assert "proved to undo ANDs" in verdict.coverage


def test_rounds_are_not_trusted_with_a_wrong_correction(monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [SPARSE._replace(unamplified=True)])
    options = {"epsilon": 4e-3, "state": True, "amplify": True, "uncompute": "measure"}
    text = qaa.to_qasm(qaa.polyeval(3, "exp(-4*x)", method="bernstein", **options))
    verdict = qaa.simulate(text)
    assert verdict.passed
    assert verdict.result == pytest.approx(np.exp(-np.arange(8) / 2), abs=4e-3)
    monkeypatch.undo()
    start = text.rindex("\nif (")
    assert not qaa.simulate(text[:start] + text[text.index("\n", start + 1) :]).passed


def test_all_inputs_of_a_matrix_run_one_by_one(monkeypatch):
    monkeypatch.setattr(verify, "engines", lambda subject: [SPARSE._replace(by_column=True)])
    ok("toeplitz -n 4 -y 2 -o c.qasm")
    some, every = (json.loads(ok(f"simulate c.qasm --json {x}").out) for x in ("", "--inputs all"))
    assert (some["inputs_checked"], every["inputs_checked"]) == (6, 15)
    assert every["coverage"].startswith("all 15 inputs")


@pytest.mark.slow
def test_all_inputs_past_those_that_are_run_by_default():
    block = qaa.stateprep(21)
    assert qaa.simulate(block, inputs="all").inputs_checked == 2**21


@pytest.mark.parametrize("state", [False, True])
def test_too_many_inputs_are_refused_and_never_sampled(state):
    block = qaa.polyeval(40, "x", state=state)
    with pytest.raises(qaa.QaaError, match=r"no engine can run all 2\^40"):
        qaa.simulate(block, inputs="all")
    with pytest.raises(qaa.QaaError, match="choose from all"):
        qaa.simulate(block, inputs="every")
