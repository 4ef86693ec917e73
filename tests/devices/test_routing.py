"""Routing: exact, and no longer than Qiskit's level 3."""

import re

import numpy as np
import pytest
import reference
from qiskit import qasm3, transpile
from qiskit.quantum_info import Operator
from shell import ok

import qaa_cli as qaa
from qaa_cli.circuit import Gate
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.devices import layout, level3
from qaa_cli.devices.models import backend
from qaa_cli.devices.runs import cx_in, with_fewer_cx
from qaa_cli.devices.task import Task


def pairs_in(text):
    return re.findall(r"\$(\d+), \$(\d+);", text)


def random_gates(rng, width, count):
    gates = []
    for name in rng.choice(["cx", "cx", "cx", "swap", "h", "x", "rz", "ry", "rx"], count).tolist():
        qubits = rng.permutation(width)[: 2 if name in ("cx", "swap") else 1].tolist()
        angle = rng.choice([1e-11, 1e-6, np.pi / 2, rng.normal()]) if name[0] == "r" else 0.0
        gates.append(Gate(name, tuple(qubits), float(angle)))
    return gates


@pytest.mark.parametrize("zeros", [(), (0,), (1,), (0, 1), (0, 2)])
def test_shortening_keeps_tiny_angles_and_the_phase(zeros):
    rng, saved = np.random.default_rng(len(zeros)), 0
    inputs = [k for k in range(8) if not any(k >> qubit & 1 for qubit in zeros)]
    for _ in range(12):
        gates = random_gates(rng, 3, 25)
        short, phase = with_fewer_cx(gates, zeros)
        difference = Operator(to_qiskit(3, short, phase)) - Operator(to_qiskit(3, gates))
        assert np.abs(difference.data[:, inputs]).max() < 1e-13
        saved += cx_in(gates) - cx_in(short)
    assert saved > 30


@pytest.mark.parametrize(("zeros", "cx"), [((), 3), ((0,), 2), ((1,), 2), ((0, 1), 1)])
def test_a_run_on_two_qubits_takes_the_fewest_cx(zeros, cx):
    rng, gates = np.random.default_rng(0), []
    for _ in range(5):
        gates += [Gate(name, (q,), rng.normal()) for name in ("ry", "rz") for q in (0, 1)]
        gates.append(Gate("cx", (0, 1)))
    assert cx_in(with_fewer_cx(gates, zeros)[0]) == cx


@pytest.mark.parametrize(("angle", "is_kept"), [(0.3, True), (1e-9, False)])
def test_level_3_is_turned_down_when_it_drops_an_angle(angle, is_kept):
    gates = (Gate("cx", (0, 1)), Gate("rz", (1,), angle), Gate("cx", (0, 1)))
    task = Task(gates, 2, frozenset(), True, (), "manila")
    (rival,) = level3.transpiled(task, seeds=1)
    assert bool(level3.confirmed(rival, task)) == is_kept


@pytest.mark.slow
@pytest.mark.parametrize("device", ["torino", "sherbrooke", "guadalupe"])
def test_level_3_serves_for_an_operator_when_it_is_the_shortest(device, monkeypatch):
    routings, confirmed, accepted = layout._routings, level3.confirmed, []

    def lengthened(runs, task, work):
        placed = next(routings(runs, task, work))
        pair = next(gate for gate in placed.gates if gate.name == "cx")
        yield placed._replace(gates=placed.gates + [pair] * 100)

    monkeypatch.setattr(layout, "_routings", lengthened)
    monkeypatch.setattr(
        level3, "confirmed", lambda *a: accepted.append(confirmed(*a)) or accepted[-1]
    )
    monkeypatch.setattr("qaa_cli.devices.routing.place", layout.place.__wrapped__)
    source = qaa.to_qasm(qaa.polyeval(5, function="sin(x)", domain=(-2, 2), epsilon=1e-3))
    flat = qaa.to_qasm(qaa.to_qasm(source, device=device), dialect="qasm2")
    assert any(accepted)
    assert np.abs(reference.block(flat) - reference.block(source)).max() < 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("device", ["fez", "sherbrooke", "guadalupe"])
@pytest.mark.parametrize(
    "build",
    [
        lambda: qaa.toeplitz(3, 1, rhs_function="x"),
        lambda: qaa.toeplitz(3, 2),
        lambda: qaa.stateprep(values=np.exp(1j * np.arange(16) ** 2) * np.arange(16)),
    ],
)
def test_a_routed_file_is_the_same_and_no_longer_than_level_3(build, device):
    source = qaa.to_qasm(build())
    routed = qaa.to_qasm(source, device=device)
    flat = qaa.to_qasm(routed, dialect="qasm2")
    assert np.abs(reference.block(flat) - reference.block(source)).max() < 1e-11
    assert qaa.simulate(routed)
    circuit = qasm3.loads(source)
    for seed in range(3):
        theirs = transpile(circuit, backend(device), optimization_level=3, seed_transpiler=seed)
        assert len(pairs_in(routed)) <= theirs.num_nonlocal_gates()


@pytest.mark.slow
@pytest.mark.parametrize(("n", "epsilon", "most"), [(8, 1e-6, 110), (8, 1e-2, 20), (16, 1e-3, 55)])
def test_a_state_for_a_device_needs_no_swap(n, epsilon, most):
    block = qaa.polyeval(
        n, function="gaussian", domain=(-4, 4), state=True, epsilon=epsilon, device="fez"
    )
    routed = qaa.to_qasm(block)
    assert len(pairs_in(routed)) <= min(most, block.cost.cx)
    wanted = np.exp(-(np.linspace(-4, 4, 2**n, endpoint=False) ** 2) / 2)
    assert np.abs(reference.block(qaa.to_qasm(routed, dialect="qasm2")) - wanted).max() <= epsilon


def test_a_pair_goes_where_it_errs_least():
    target = backend("guadalupe").target
    ((a, b),) = pairs_in(qaa.to_qasm("qubit[2] q; h q[0]; cx q[0], q[1];", device="guadalupe"))

    def error(pair):
        return target["cx"][pair].error + sum(target["measure"][(q,)].error for q in pair)

    assert error((int(a), int(b))) <= 1.05 * min(map(error, target["cx"]))


def test_the_expected_fidelity_is_a_little_under_that_of_aers_noise():
    block = qaa.stateprep(values=np.sin(np.arange(16) ** 2), device="manila")
    sample = qaa.sample(block, 10, device="manila")
    assert sample.expected_fidelity == pytest.approx(qaa.resources(block).expected_fidelity)
    readouts = backend("manila").target["measure"]
    read = re.findall(r"measure \$(\d+)", qaa.to_qasm(block, measure=True))
    of_gates = sample.expected_fidelity / np.prod([1 - readouts[(int(q),)].error for q in read])
    assert of_gates < sample.state_fidelity < of_gates + 0.03 < 1


@pytest.mark.slow
def test_the_advice_of_a_looser_epsilon_is_true():
    command = "polyeval -n 5 --function gaussian --domain -4 4 --state --device manila"
    advice = ok(command, "--json", "-o", "tight.qasm").json["looser_epsilon"]
    loose = ok(f"{command} --epsilon {advice['epsilon']} --json -o loose.qasm").json
    assert loose["routed_two_qubit_gates"] == advice["routed_two_qubit_gates"]
    assert loose["looser_epsilon"] is None
    worse, better = (qaa.sample(f"{name}.qasm", 10, device="manila") for name in ("tight", "loose"))
    assert better.state_fidelity > worse.state_fidelity + 0.03
    report = ok("simulate loose.qasm --device manila").out
    assert report.index("1 without noise") < report.index("PASS")


@pytest.mark.slow
def test_a_generator_does_not_buy_a_little_success_with_more_gates():
    usual = qaa.resources(qaa.toeplitz(4, 1, rhs_function="x"), device="fez").routed
    chosen = qaa.resources(qaa.toeplitz(4, 1, rhs_function="x", device="fez")).routed
    assert chosen.routed_two_qubit_gates <= usual.routed_two_qubit_gates


@pytest.mark.slow
def test_a_routed_file_that_measures_midway_passes_in_another_dialect():
    block = qaa.polyeval(5, function="where(x > 0.33, 1, -1)", uncompute="measure", minimize="t")
    routed = qaa.to_qasm(block, device="fez")
    for text in (routed, qaa.to_qasm(routed, dialect="portable")):
        verdict = qaa.simulate(text)
        assert verdict.passed and "4 of them checked only by these runs" in verdict.coverage
        uncorrected = re.sub(r"^if \(m3.*$", "", text, flags=re.MULTILINE)
        assert "measurement 4 is missing" in qaa.simulate(uncorrected, inputs=1).reason


@pytest.mark.slow
def test_an_operator_that_is_a_swap_is_routed():
    swap = np.eye(4)[[0, 2, 1, 3]]
    routed = qaa.to_qasm(qaa.matrix(swap, device="guadalupe"))
    assert np.abs(reference.block(qaa.to_qasm(routed, dialect="qasm2")) - swap).max() < 1e-9
