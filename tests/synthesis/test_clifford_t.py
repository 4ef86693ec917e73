"""The clifford-t dialect, against Qiskit's matrices and the reference simulator."""

import math
import random
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import reference
from qiskit import qasm2
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from shell import ok, qaa

import qaa_cli
from qaa_cli.synthesis.magnitude import approximate_tilt
from qaa_cli.synthesis.words import matrix_of, t_gates

GATES = {"h", "s", "sdg", "t", "tdg", "x", "y", "z", "cx", "cz"}


def t_in(text):
    return len(re.findall(r"^t(dg)? ", text, re.MULTILINE))


def random_gates(rng, width, count):
    """Lines of OpenQASM, with angles that often repeat, cancel, or are multiples of π/4."""
    angles = [sign * a for a in (0.3, 2.9, 7.0, math.pi / 4, math.pi / 2) for sign in (1, -1)]
    arity = {"cx": 2, "cz": 2, "swap": 2, "cp": 2, "cry": 2, "ccx": 3, "cswap": 3}
    names = [*GATES, *arity, "rx", "rz", "p", "ry", "ry", "ry", "x", "cx"]
    for name in rng.choices(sorted(names), k=count):
        turns = name in ("rx", "ry", "rz", "p", "cp", "cry")
        qubits = ", ".join(f"q[{i}]" for i in rng.sample(range(width), arity.get(name, 1)))
        yield f"{name}({rng.choice(angles)}) {qubits};" if turns else f"{name} {qubits};"


@pytest.mark.parametrize("error", [0.05, 1e-4, 1e-8, 1e-13])
def test_a_tilt_takes_one_t_gate_a_bit(error):
    for angle in (1e-9, 1e-3, 0.4, math.pi / 2, 2.0, math.pi - 1e-5):
        found = approximate_tilt(angle, error)
        cos, sin = np.abs(matrix_of(found.word)[:, 0])
        assert abs(math.atan2(sin, cos) - angle / 2) <= min(found.error, error + 2e-15)
        if 0.1 < angle < 3:
            assert t_gates(found.word) <= math.log2(1 / error) + 9


@pytest.mark.parametrize("seed", range(4))
def test_a_foreign_file_keeps_its_unitary_and_its_phase(seed):
    source = qasm2.dumps(random_circuit(3, 4, max_operands=3, seed=seed))
    exact = Operator(reference.load(qaa_cli.to_qasm(source))).data
    text = qaa_cli.to_qasm(source, dialect="clifford-t", epsilon=1e-4)
    assert np.linalg.norm(Operator(reference.load(text)).data - exact, 2) <= 1e-4


@pytest.mark.parametrize("seed", range(40))
def test_the_success_branch_of_any_circuit_is_kept(seed):
    rng = random.Random(seed)
    outer, inner = list(random_gates(rng, 4, 6)), list(random_gates(rng, 4, rng.randrange(6)))
    undone = [
        re.sub(r"^(s|t)(dg)? ", lambda m: m[1] + "dg" * (not m[2]) + " ", line)
        .replace("(", "(-")
        .replace("--", "")
        for line in reversed(outer)
    ]
    source = reference.with_header(
        ok("stateprep -n 1").out.partition("qubit[")[0] + "qubit[4] q;\n",
        postselect={str(qubit): rng.randrange(2) * (seed % 3 == 0) for qubit in (1, 2, 3)},
        scale=1,
    ) + "\n".join([*outer, *inner, *undone * (seed % 4 > 0), "z q[1]; z q[2]; z q[3];"])
    text = qaa_cli.to_qasm(source, dialect="clifford-t", epsilon=1e-3)
    row = sum(bit << int(q) for q, bit in reference.header_of(text)["postselect"].items())
    found, exact = (Operator(reference.load(t)).data[row : row + 2, :2] for t in (text, source))
    assert np.linalg.norm(found - exact, 2) <= reference.header_of(text)["epsilon"] + 1e-13


@pytest.mark.parametrize(
    ("command", "target", "epsilon"),
    [
        ("stateprep -n 3 --method gradient", np.diag(np.arange(8) / 8), 1e-6),
        ("polyeval -n 2 --function 1000*sin(x) --state", 1000 * np.sin(np.arange(4) / 4), 1e-6),
        (
            "polyeval -n 2 --function -exp(x) --epsilon 1e-9",
            -np.diag(np.exp(np.arange(4) / 4)),
            1e-9,
        ),
    ],
)
def test_a_generator_stays_within_its_epsilon(command, target, epsilon):
    summary = ok(command, "--dialect", "clifford-t", "--verify", "--json", "-o", "c.qasm").json
    text = Path("c.qasm").read_text()
    names = [re.match(r"\w*", line)[0] for line in text.splitlines()]
    assert {*names, "gphase"} - GATES == {"", "OPENQASM", "include", "qubit", "gphase"}
    assert names.count("gphase") <= 1
    assert reference.header_of(text)["epsilon"] == summary["epsilon"] == epsilon
    assert np.abs(reference.block(text) - target).max() <= epsilon
    counted = ok("resources c.qasm --clifford-t --json").json
    assert t_in(text) == summary["t_count"] == counted["t_count"] == counted["t_estimate"]


def test_an_exact_problem_with_rotations_gets_a_kind_of_its_own():
    text = ok("stateprep -n 3 --method gradient --dialect clifford-t").out
    problem = reference.header_of(text)["problem"]
    assert (problem["kind"], problem["of"]["kind"]) == ("synthesised", "stateprep")
    assert qaa_cli.simulate(qaa_cli.to_qasm(text, dialect="qasm2", input=5))
    assert qaa_cli.simulate(qaa_cli.read(text) ** 2)
    assert not qaa_cli.simulate(reference.with_header(text, problem=problem["of"]))
    assert not qaa_cli.simulate(reference.with_header(text, epsilon=0.5))
    assert not qaa_cli.simulate(text.replace("\nt ", "\ntdg ", 1))


@pytest.mark.parametrize("epsilon", [1e-4, 1e-10])
def test_resources_counts_the_file_that_export_writes(epsilon):
    ok(f"polyeval -n 2 --function 100*sin(x) --state --epsilon {epsilon} -o c.qasm")
    counted = ok("resources c.qasm --clifford-t --json").json
    text = ok("export c.qasm --dialect clifford-t").out
    header = reference.header_of(text)
    assert (counted["t_count"], counted["total_epsilon"]) == (t_in(text), header["epsilon"])
    assert epsilon / 4 <= counted["synthesis_epsilon"] / header["scale"] <= epsilon * 1.0001
    assert header["epsilon"] <= 2 * epsilon
    assert counted == {"file": "c.qasm"} | qaa_cli.resources("c.qasm", clifford_t=True).to_json()
    explicit = ok("resources c.qasm --clifford-t --epsilon 1e-3 --json").json
    assert explicit["synthesis_epsilon"] == 1e-3
    assert explicit["total_epsilon"] >= 1e-3 / header["scale"]


def test_a_rotation_that_is_undone_takes_a_third_of_the_t_gates():
    text = ok("stateprep -n 1").out.partition("qubit[")[0] + "qubit[2] q;"
    text += "ry(0.7) q[1]; cz q[0], q[1]; ry(-0.7) q[1];"
    assert qaa_cli.resources(text, clifford_t=1e-9).clifford_t.t_count <= 2 * (31 + 6)


@pytest.mark.parametrize(
    "command",
    [
        "toeplitz -n 8 -y 2 --method kernel",
        "stateprep -n 8 --method gradient",
        "stateprep -n 40 --method paper",  # Many of its rotations are too small to matter.
    ],
)
def test_the_estimate_is_near_the_real_count(command):
    counted = qaa_cli.resources(ok(command).out, clifford_t=True)
    assert counted.t_estimate == pytest.approx(counted.clifford_t.t_count, rel=0.1)


def test_phases_on_equal_values_merge():
    text = "qubit[2] q; cx q[0], q[1]; rz(0.3) q[1]; cx q[0], q[1]; cx q[1], q[0]; rz(-0.3) q[0];"
    assert qaa_cli.resources(text, clifford_t=True).clifford_t.t_count == 0


def test_a_circuit_with_no_rotation_needs_no_qiskit():
    script = (
        "import sys, qaa_cli; text = 'qubit[3] q; ch q[0], q[1]; ccx q[0], q[1], q[2];';"
        "print(qaa_cli.to_qasm(text, dialect='clifford-t')); assert 'qiskit' not in sys.modules"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (run.returncode, t_in(run.stdout)) == (0, 9)


def test_refusals():
    ok("polyeval -n 4 --function tanh --method fourier --epsilon 1e-3 -o c.qasm")
    assert "must be larger" in qaa("export c.qasm --dialect clifford-t --epsilon 1e-12").err
    assert "goes with --dialect clifford-t" in qaa("export c.qasm --epsilon 0.1").err
    assert "finer than its angle" in qaa("resources c.qasm --clifford-t --epsilon 1e-15").err


@pytest.mark.parametrize(("size", "promised"), [(30, 1e-6), (0.3, 1e-6), (3e-7, 1e-12)])
def test_small_exact_values_keep_six_digits(size, promised):
    values = size * np.array([1, 0.37, -0.61, 0.2])
    text = qaa_cli.to_qasm(qaa_cli.stateprep(values=values), dialect="clifford-t")
    assert reference.header_of(text)["epsilon"] == promised
    assert np.abs(reference.block(text) - values).max() <= promised
