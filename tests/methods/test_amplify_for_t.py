"""Amplification for few T gates: whole rounds, trees of ANDs, and guarded cascades."""

import math
import random
import re

import numpy as np
import pytest
import reference

import qaa_cli as qaa
from qaa_cli.circuit import Circuit, Gate, inverse
from qaa_cli.circuit.cancel import cancel
from qaa_cli.circuit.to_qiskit import to_qiskit
from qaa_cli.gates.amplitudes.cascade import multiply_by_number
from qaa_cli.gates.amplitudes.chains import guarded, implied, unguarded
from qaa_cli.gates.amplitudes.reflection import mark_on
from qaa_cli.gates.amplitudes.rounds import damping_between
from qaa_cli.methods.amplify import damping_for, landing
from qaa_cli.verification.checkers.normal_form import respelled

TARGET = np.exp(-4 * np.arange(8) / 8)


def decay(**options):
    job = {"epsilon": 4e-3, "state": True, "method": "bernstein", "minimize": "t"}
    return qaa.polyeval(3, "exp(-4*x)", **job | options)


def t_gates(block):
    return len(re.findall(r"^t(dg)? ", qaa.to_qasm(block, dialect="clifford-t"), re.MULTILINE))


def held(text, seed=0):
    rng = random.Random(seed)
    return reference.block(text, reference.branch(text, lambda: rng.getrandbits(1)))


def matrix_of(width, gates):
    from qiskit.quantum_info import Operator

    return Operator(to_qiskit(width, gates, 0.0)).data


def test_a_short_word_lands_every_amplitude():
    for amplitude in np.geomspace(1e-3, 1, 700):
        damping = damping_for(amplitude)
        angle = math.asin(amplitude * abs(damping.factor)) * (2 * landing(amplitude).rounds + 1)
        assert math.sin(angle) ** 2 >= 0.9992 - 1e-12
    # No window is narrower than 3.3%, so each holds one of these ranges.
    for low in np.geomspace(0.48, 0.97, 250):
        assert low <= abs(damping_between(low, 1.03 * low).factor) <= 1.03 * low
    assert not damping_for(0.495).word and damping_for(0.71).word == ("h",)


@pytest.mark.parametrize(
    ("size", "spare"), [(1, 0), (2, 0), (2, 1), (4, 1), (4, 2), (4, 3), (5, 2)]
)
def test_a_mark_takes_as_many_spare_qubits_as_it_is_given(size, spare):
    circuit = Circuit()
    tested = circuit.register("tested", size, "data", "")
    mark_on(circuit, tested, {0, 3}, 0.7, circuit.register("spare", spare, "work", ""))
    expected = np.eye(2**circuit.width, 2**size, dtype=complex)
    expected[:, 9 % 2**size] *= np.exp(0.7j)
    assert matrix_of(circuit.width, circuit.gates)[:, : 2**size] == pytest.approx(expected)


def cascade_of_three():
    circuit = Circuit()
    multiply_by_number(circuit, circuit.register("x", 3, "data", ""), signed=False)
    return circuit.gates, circuit.qubits("flag")


def assert_implied_links_are_0_with_the_others(gates, links):
    skipped = sum(1 << qubit for qubit in implied(gates, links))
    stray = [k for k in range(128) if k & skipped and not (k & ~skipped) >> 3]
    for way in (gates, inverse(gates)):
        assert abs(matrix_of(7, way)[stray, :8]).max(initial=0) < 1e-12


def test_a_guarded_cascade_succeeds_as_before_and_its_first_links_tell():
    gates, links = cascade_of_three()
    assert not implied(gates, links)
    gates = guarded(gates, links)
    assert implied(gates, links) == set(links[2:])
    assert matrix_of(7, gates)[:8, :8] == pytest.approx(np.diag(np.arange(8) / 8))
    assert_implied_links_are_0_with_the_others(gates, links)


@pytest.mark.slow
def test_no_link_is_wrongly_taken_for_implied_once_a_gate_is_changed():
    gates, links = cascade_of_three()
    gates = guarded(gates, links)
    for at, gate in enumerate(gates):
        flips = [gate._replace(name=name, qubits=gate.qubits[:1]) for name in ("x", "h")]
        for change in ([], *([flip, gate] for flip in flips)):
            changed = [*gates[:at], *change, *gates[at + 1 :]]
            assert_implied_links_are_0_with_the_others(changed, links)


@pytest.mark.parametrize("dialect", ["qasm3", "clifford-t"])
@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_the_rounds_add_no_rotation_and_keep_the_phase(uncompute, dialect):
    block = decay(amplify=True, uncompute=uncompute)
    assert not block.cost.rotations
    state = held(qaa.to_qasm(block, dialect=dialect))
    assert abs(state - TARGET).max() <= 4e-3
    assert np.linalg.norm(state * block.scale) ** 2 >= 0.9992


@pytest.mark.parametrize("spare", [0, 1, 3])
def test_the_reflections_keep_to_the_limit_on_qubits(spare):
    most = decay(uncompute="measure").file_qubits + spare
    block = decay(amplify=True, uncompute="measure", max_qubits=most)
    state = held(qaa.to_qasm(block))
    assert block.file_qubits <= most and np.linalg.norm(state * block.scale) ** 2 > 0.999
    assert abs(state - TARGET).max() <= 4e-3


@pytest.mark.parametrize("dialect", ["qasm3", "clifford-t"])
def test_a_block_from_a_file_is_amplified_as_cheaply(dialect):
    block = decay(uncompute="measure", epsilon=4e-4)
    read = qaa.read(qaa.to_qasm(block, dialect=dialect))
    again = qaa.combine("a", a=read, amplify=True, minimize="t", uncompute="measure")
    assert t_gates(again) <= 1.1 * t_gates(qaa.amplify(block))
    assert abs(held(qaa.to_qasm(again)) - TARGET).max() <= 8e-4


def test_fixed_point_rounds_take_the_same_reflections():
    block = decay(min_success=0.1, uncompute="measure")
    state = held(qaa.to_qasm(block))
    assert abs(state - TARGET).max() <= 4e-3 and np.linalg.norm(state * block.scale) ** 2 > 0.999


@pytest.mark.slow
def test_a_file_that_lacks_one_gate_is_judged_as_its_text_deserves():
    lines = qaa.to_qasm(decay(amplify=True), dialect="clifford-t").splitlines()
    gates = [at for at, line in enumerate(lines) if re.match(r"(t|tdg|h|cx) ", line)]
    failed = 0
    for at in random.Random(0).sample(gates, 5):
        text = "\n".join([*lines[:at], *lines[at + 1 :], ""])
        is_right = abs(reference.block(text) - TARGET).max() <= 4e-3
        assert qaa.simulate(text).passed == is_right
        failed += not is_right
    assert failed


def test_a_sign_between_two_links_is_not_taken_for_a_guard():
    gates, links = cascade_of_three()
    gates, pair = guarded(gates, links), (links[2], links[1])
    middle = next(at for at, gate in enumerate(gates) if gate.name == "cz")
    gates[middle:middle] = respelled([Gate("cz", pair)])[0]
    gates = cancel(respelled(gates)[0])
    assert implied(gates, links)
    expected = matrix_of(7, gates)[:8, :8]
    assert matrix_of(7, unguarded(gates, links))[:8, :8] == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_rounds_are_found_behind_a_phase_word_and_in_folded_links(uncompute):
    job = {"state": True, "epsilon": 1e-4, "domain": (-1, 1), "minimize": "t", "amplify": True}
    block = qaa.polyeval(10, "exp(-50*(x-0.3)^2)", uncompute=uncompute, **job)
    text = qaa.to_qasm(block, dialect="clifford-t")
    verdict = qaa.simulate(text)
    assert verdict.passed and "inside its 1 round" in verdict.coverage
    eighth_turn = "s q[0];\nh q[0];\n" * 3
    turned = re.sub(r"^(?=[a-z]+ q\[)", eighth_turn, text, count=1, flags=re.MULTILINE)
    assert not qaa.simulate(turned).passed
