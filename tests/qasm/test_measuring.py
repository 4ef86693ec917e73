"""ANDs that are undone by measurement."""

import random
import re
from pathlib import Path

import numpy as np
import pytest
import reference
from shell import ok, qaa

import qaa_cli
from qaa_cli.block.documents import from_block
from qaa_cli.circuit import Gate
from qaa_cli.circuit.tracking import Tracker
from qaa_cli.errors import QaaWarning

COMMANDS = [
    "toeplitz -n 4 -y -2 --method kernel --epsilon 1e-2",
    "toeplitz -n 3 -y 2 --method kernel --input 2 --amplify",
]


def assert_every_branch_is(text, expected):
    rng = random.Random(1)
    for outcome in (lambda: 0, lambda: 1, lambda: rng.randrange(2)):
        found = reference.block(text, reference.branch(text, outcome))
        assert np.abs(found - expected).max() < 1e-11


@pytest.mark.parametrize("dialect", ["qasm3", "portable", "braket", "qasm2"])
@pytest.mark.parametrize("command", COMMANDS)
def test_every_outcome_leaves_the_same_state_in_every_dialect(command, dialect):
    source = ok(command).out
    expected = reference.block(source)
    text = qaa_cli.to_qasm(source, uncompute="measure", dialect=dialect, measure=True)
    assert_every_branch_is(text, expected)
    assert_every_branch_is(qaa_cli.to_qasm(text, dialect="qasm2"), expected)
    back = qaa_cli.to_qasm(text, uncompute="unitary")
    assert np.abs(reference.block(back) - expected).max() < 1e-11

    before, after = qaa_cli.resources(source), qaa_cli.resources(text)
    assert after.measurements == text.count("\nif (") == text.count("\nreset ") > 0
    assert (
        after.cx
        == before.cx - 2 * after.measurements
        == qaa_cli.resources(back).cx - 2 * after.measurements
    )
    if dialect == "qasm3":
        assert after.toffoli == before.toffoli - after.measurements


@pytest.mark.parametrize("dialect", ["qasm3", "qasm2"])
def test_export_finds_the_ands_that_a_generator_does(dialect):
    made = ok(COMMANDS[0], "--uncompute", "measure").out
    source = ok(COMMANDS[0], "--dialect", dialect).out
    text = qaa_cli.to_qasm(source, uncompute="measure")
    assert text.count("\nreset ") == made.count("\nreset ") > 0
    assert_every_branch_is(text, reference.block(source))


@pytest.mark.parametrize("device", ["fez", "sherbrooke"])
def test_a_routed_file_measures_too(device):
    source = ok("toeplitz -n 3 -y 2 --method kernel --input 2 --epsilon 0.05").out
    text = qaa_cli.to_qasm(source, uncompute="measure", device=device)
    assert "\nif (m0 == 1) " in text
    assert_every_branch_is(qaa_cli.to_qasm(text, dialect="qasm2"), reference.block(source))


def test_a_target_that_is_not_clean_is_not_measured():
    opening = ok("stateprep -n 2").out.partition("qubit[")[0]
    opening = reference.with_header(opening, postselect={"2": 0}) + "qubit[3] q;\n"
    toffoli = "ccx q[0], q[1], q[2];\n"
    for between, measurements in [
        ("s q[2]; h q[0]; cx q[2], q[0]; h q[0];", 1),
        ("swap q[0], q[1];", 1),
        ("cx q[0], q[1]; cx q[0], q[2];", 1),
        ("x q[0];", 0),
        ("h q[0];", 0),
        ("h q[0]; s q[0]; h q[0];", 0),
        ("ry(1e-9) q[2];", 0),
    ]:
        source = opening + toffoli + between + toffoli
        text = qaa_cli.to_qasm(source, uncompute="measure")
        assert text.count("\nreset ") == measurements, between
        assert_every_branch_is(text, reference.block(source))


@pytest.mark.parametrize("seed", range(30))
def test_equal_expressions_are_equal_functions(seed):
    rng = random.Random(seed)
    tracker, tables, seen = Tracker(5, {3, 4}), [0xAA, 0xCC, 0xF0, 0, 0], {0: 0, 1: 0xFF}
    for _ in range(200):
        name, size = rng.choice([("x", 1), ("cx", 2), ("ccx", 3), ("cswap", 3), ("reset", 1)])
        *controls, target = qubits = rng.sample(range(5), size)
        tracker.apply(Gate(name, tuple(qubits)))
        if name == "cswap":
            change = tables[controls[0]] & (tables[controls[1]] ^ tables[target])
            tables[controls[1]] ^= change
        else:
            change = int(np.bitwise_and.reduce([0xFF, *(tables[q] for q in controls)]))
        tables[target] = 0 if name == "reset" else tables[target] ^ change
        for value, table in zip(tracker.values, tables, strict=True):
            assert seen.setdefault(value, table) == table


@pytest.mark.parametrize(
    "make",
    [
        lambda: qaa_cli.toeplitz(8, 2, method="kernel", minimize="t"),
        lambda: qaa_cli.toeplitz(size=100, y=-3, method="kernel", input=7, amplify=True),
        lambda: qaa_cli.toeplitz(6, 1, method="poisson"),
        lambda: qaa_cli.toeplitz(3, 2, method="paper", epsilon=0.01),
        lambda: qaa_cli.stateprep(5, values=[1, -2, 3, 4, 5, 0, 7, 1, 2], method="gradient"),
        lambda: qaa_cli.polyeval(10, "abs(x - 0.3)", method="fourier", epsilon=1e-3),
        lambda: qaa_cli.stateprep(8, values=np.sin(np.arange(50) ** 2), method="bernstein"),
        lambda: qaa_cli.polyeval(10, "sin(9*x)", method="bernstein", epsilon=1e-3).adjoint() + 1,
    ],
)
def test_every_mark_is_true(make):
    document = from_block(make())
    tracker, marks = Tracker(document.circuit.width, document.zeros), 0
    for gate in document.circuit.gates:
        assert gate.name != "and" or tracker.values[gate.qubits[2]] == 0
        tracker.apply(gate)
        assert gate.name != "unand" or tracker.values[gate.qubits[2]] == 0
        marks += gate.name == "unand"
    assert marks


def test_a_missing_correction_is_not_made_unitary():
    text = ok(COMMANDS[0], "--uncompute", "measure").out
    Path("c.qasm").write_text(re.sub(r"\nif .*", "", text, count=1))
    assert "can be made unitary" in qaa("export c.qasm --uncompute unitary").err


def test_a_file_with_no_header_has_no_known_zero():
    text = "qubit[3] q; {} ccx q[0], q[1], q[2]; z q[2]; ccx q[0], q[1], q[2];"
    with pytest.warns(QaaWarning, match="known to start in 0"):
        assert "measure" not in qaa_cli.to_qasm(text.format(""), uncompute="measure")
    assert "m0[0] = measure q[2];" in qaa_cli.to_qasm(
        text.format("reset q[2];"), uncompute="measure"
    )


def test_python_arguments_are_checked():
    block = qaa_cli.stateprep(3)
    assert qaa_cli.to_qasm(block, input=np.int64(5)) == qaa_cli.to_qasm(block, input=5)
    for bad in (
        {"uncompute": "Measure"},
        {"dialect": ["qasm2"]},
        {"input": 1.5},
        {"measure": "no"},
    ):
        with pytest.raises(qaa_cli.QaaError):
            qaa_cli.to_qasm(block, **bad)
