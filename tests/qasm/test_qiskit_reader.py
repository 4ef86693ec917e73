"""The gates as Qiskit reads them."""

from pathlib import Path

import numpy as np
import pytest
import reference
from qiskit import qasm2
from shell import ROOT, ok, qaa

import qaa_cli
from qaa_cli.qasm.reader import loader


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted((ROOT / "circuits").glob("*.qasm")), ids=lambda p: p.name)
def test_every_example_passes(path):
    report = ok("simulate --reader qiskit --json", path).json
    assert (report["passed"], report["reader"]) == (True, "qiskit")


@pytest.mark.parametrize("dialect", ["qasm3", "portable", "braket", "qasm2", "clifford-t"])
def test_every_dialect_with_measurements(dialect):
    command = "polyeval -n 2 --function exp --method bernstein --epsilon 0.1 --uncompute measure"
    text = ok(command, "--measure", "--dialect", dialect).out
    assert "midway" in qaa_cli.simulate(text).coverage
    assert qaa_cli.simulate(text, reader="qiskit").passed
    without = "\n".join(line for line in text.splitlines() if not line.startswith("if"))
    assert not qaa_cli.simulate(without, reader="qiskit").passed


def test_a_routed_file_keeps_its_physical_qubits():
    assert qaa_cli.simulate(ROOT / "tests/format1/routed.qasm", reader="qiskit").passed


def test_none_of_our_readers_gates_are_used(monkeypatch):
    text = ok("stateprep -n 2").out + "// read with a broken reader\n"
    build = loader.Circuit
    monkeypatch.setattr(loader, "Circuit", lambda registers, gates, phase: build(registers, []))
    assert not qaa_cli.simulate(text).passed
    assert qaa_cli.simulate(text, reader="qiskit").passed


@pytest.mark.parametrize(
    "identity",
    [
        "ctrl(2) @ p(0.3) data[0], data[1], data[2]; "
        "inv @ ctrl(2) @ p(0.3) data[2], data[1], data[0];",
        "U(0.1, 0.2, 0.3) data[0]; rz(-0.2) data[0]; ry(-0.1) data[0]; rz(-0.3) data[0]; "
        "gphase(-0.25);",
        "for int i in [0:3] { sx data[0]; }",
        "negctrl @ x data[0], data[1]; cx data[0], data[1]; x data[1]; barrier data;",
    ],
)
def test_gates_that_we_never_write(identity):
    text = ok("stateprep -n 3").out + identity
    assert qaa_cli.simulate(text, reader="qiskit").passed
    first = identity.partition(";")[0].replace("[0:3]", "[0:2]") + ";" + "}" * ("{" in identity)
    assert not qaa_cli.simulate(text + first, reader="qiskit").passed


@pytest.mark.parametrize(
    "more, message",
    [
        ("reset data[0];", "resets qubit 0"),
        ("qubit spare; let both = data ++ spare; const int k = 1;", "Qiskit cannot read"),
        (
            "gate g0 a { x a; }"
            + "".join(f"gate g{i + 1} a {{ g{i} a; g{i} a; }}" for i in range(16))
            + "g16 data[0];",
            "the limit is 50,000",
        ),
    ],
)
def test_refusals(more, message):
    Path("c.qasm").write_text(ok("stateprep -n 2").out + more)
    result = qaa("simulate c.qasm --reader qiskit")
    assert result.status == 2
    assert message in result.err


@pytest.mark.slow
def test_a_long_header_has_too_few_lines_to_crash_qiskit():
    x = np.linspace(0, 1, 100_001)
    text = qaa_cli.to_qasm(
        qaa_cli.polyeval(2, samples=(x, np.exp(x)), method="table"), dialect="qasm2"
    )
    assert text.count("//") < 600
    assert qasm2.loads(text).num_qubits == 3
    assert reference.header_of(text)["problem"]["samples"] == np.c_[x, np.exp(x)].tolist()


def test_a_file_with_many_comments_in_a_row_is_read():
    text = qaa_cli.to_qasm(qaa_cli.stateprep(1), dialect="qasm2")
    text = text.replace("qreg", "//\n" * 30_000 + "qreg")
    assert qaa_cli.simulate(text, reader="qiskit").passed
