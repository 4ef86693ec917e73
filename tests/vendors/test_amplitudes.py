"""Every dialect gives the target in its vendors' toolchains, sign and global phase included."""

import math
import re

import pytest
import qdk.telemetry
from vendors import readers
from vendors.cases import CASES, circuit

VENDORS = [
    ("braket", "braket"),
    ("cirq", "portable"),
    ("qdk", "portable"),
    ("qir", "portable"),
    ("pytket", "qasm2"),
    ("qiskit", "qasm2"),
]


def read(reader, text):
    return readers.amplitudes(getattr(readers, f"in_{reader}"), text)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("reader", "dialect"), [*VENDORS, ("qiskit", "qasm3")])
def test_amplitudes_are_the_target(reader, dialect, name):
    text = circuit(name, dialect)
    CASES[name].check(read(reader, text), text)


@pytest.mark.parametrize(("reader", "dialect"), VENDORS)
def test_a_flipped_sign_is_caught(reader, dialect):
    text = circuit("values", dialect)
    # Two half turns make -1, which changes no probability.
    flipped = text + f"rz({math.pi}) q[0];\n" * 2
    found = read(reader, flipped)
    with pytest.raises(AssertionError, match="not the target"):
        CASES["values"].check(found, flipped)
    CASES["values"].check(-found, text)


@pytest.mark.parametrize("name", [name for name in CASES if name != "idle-qubits"])
def test_cirq_reads_the_default_dialect(name):
    text = circuit(name, "qasm3")
    CASES[name].check(read("cirq", text), text)


def test_cirq_drops_the_idle_qubits_of_the_default_dialect():
    with pytest.raises(AssertionError, match="dropped a qubit"):
        read("cirq", circuit("idle-qubits", "qasm3"))


@pytest.mark.parametrize("name", CASES)
def test_qdk_reads_the_default_dialect_up_to_a_known_sign(name):
    text = circuit(name, "qasm3")
    # QDK keeps an angle modulo 2π, and each whole turn that a rotation loses is a factor -1.
    # The second modulo is for a tiny negative angle, which rounds up to 2π and so loses none.
    angles = map(float, re.findall(r"^r[xyz]\((.*)\)", text, re.MULTILINE))
    turns = sum(round((angle - angle % math.tau % math.tau) / math.tau) for angle in angles)
    CASES[name].check((-1) ** turns * read("qdk", text), text)


def test_the_tiny_angle_reaches_the_file():
    assert re.search(r"ry\(\d\.\d+e-09\)", circuit("tiny-angles", "portable"))


def test_telemetry_is_off():
    assert not qdk.telemetry.TELEMETRY_ENABLED
