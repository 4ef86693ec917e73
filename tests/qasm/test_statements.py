"""Resets, measurements and conditions, and spellings that other tools write."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm2
from shell import ok, qaa

import qaa_cli
from qaa_cli.circuit import Gate
from qaa_cli.errors import QaaWarning
from qaa_cli.qasm.reader import loads

OPENING = 'OPENQASM 3.0; include "stdgates.inc"; qubit a; qubit b; qubit t_; bit[1] m;\n'


def after_declarations(text, line):
    end = text.index("\n", text.rindex("\nqubit[") + 1)
    return f"{text[:end]}\n{line}{text[end:]}"


@pytest.mark.parametrize(
    "command", ["simulate", "export", "export --input 0", "simulate --shots 9"]
)
def test_a_reset_of_an_operators_data_is_refused(command):
    Path("c.qasm").write_text(after_declarations(ok("stateprep -n 3").out, "reset data[1];"))
    result = qaa(command, "c.qasm")
    assert (result.status, result.out) == (2, "")
    assert "resets qubit 1" in " ".join(result.err.split())


@pytest.mark.parametrize("options", ["", "--dialect qasm2", "--dialect braket", "--device manila"])
def test_a_reset_of_a_qubit_in_0_is_harmless_and_is_kept(options):
    text = ok("polyeval -n 2 --function x --state").out
    Path("c.qasm").write_text(after_declarations(text, "reset data;"))
    assert ok("export c.qasm --verify", *options.split()).out.count("\nreset ") == 2


def test_a_file_with_no_header_keeps_its_resets():
    text = OPENING + "reset a; x b;"
    assert "reset reg_a[0];" in qaa_cli.to_qasm(text)
    assert qaa_cli.sample(text, 5).counts == {"010": 5}
    with pytest.raises(qaa_cli.QaaError, match="resets qubit 0"):
        qaa_cli.to_qasm(text, input=1)


def test_an_oracle_may_reset_its_value_but_not_its_index():
    oracle = "OPENQASM 3.0; qubit[1] i; qubit[1] v; reset {}; cx i, v;"
    assert qaa_cli.simulate(qaa_cli.stateprep(oracle=oracle.format("v")))
    with pytest.raises(qaa_cli.QaaError, match="resets its index"):
        qaa_cli.stateprep(oracle=oracle.format("i"))


@pytest.mark.parametrize(
    ("text", "cx"),
    [
        ("cz a, b; measure b; reset b; cz a, b;", 2),
        ("cx a, b; reset a; cx a, b;", 2),
        ("cx a, b; m = measure a; cx a, b;", 2),
        ("m = measure t_; cx a, b; if (m == 1) cx a, b;", 2),
        ("m = measure t_; if (m) cx a, b; else cx a, b;", 2),
        ("m = measure t_; cx a, b; if (m == 0) { h b; } cx a, b;", 2),
        ("cx a, b; m = measure t_; reset t_; cx a, b;", 0),
    ],
)
def test_nothing_cancels_across_a_measurement_reset_or_condition(text, cx):
    assert qaa_cli.resources(OPENING + "s t_;" + text).cx == cx


@pytest.mark.parametrize("condition", ["m == 1", "m", "m[0]", "m[0] == true"])
def test_a_simple_condition_is_followed(condition):
    program = loads(OPENING + f"m[0] = measure a; if ({condition}) x b;")
    assert program.circuit.gates == [Gate("measure", (0,), bit=0), Gate("x", (1,), bit=0)]
    assert not program.measurements


@pytest.mark.parametrize("branch", ["if (m == 0) x b;", "if (m) reset b;", "if (m) if (m) x b;"])
def test_any_other_condition_is_only_counted(branch):
    with pytest.raises(qaa_cli.QaaError, match="can be counted, but not run"):
        qaa_cli.to_qasm(OPENING + "m[0] = measure a;" + branch)


@pytest.mark.parametrize("dialect", ["qasm3", "portable", "braket", "qasm2"])
def test_a_measurement_with_no_bit_is_kept(dialect):
    text = qaa_cli.to_qasm("qubit[3] q; x q[2]; measure q[2]; measure q[0];", dialect=dialect)
    assert loads(text).measurements == ((2, 0), (0, 1))


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        ("ctrl @ U(0.3, 0, 0) a, b;", True),
        ("gate g(k) q { U(k, 0, 0) q; } negctrl @ pow(2) @ g(1) a, b;", True),
        ("gate g p, q { ctrl @ U(1, 0, 0) p, q; }\ng a, b;", True),
        ("gate g p, q, r { ctrl(2) @ U(pi, 0, pi) p, q, r; } g a, b, t_;", True),
        ("ctrl @ U(0, 0.2, 0.3) a, b; U(1, 2, 3) a; cu(1, 2, 3, 4) a, b;", False),
    ],
)
@pytest.mark.parametrize("use", [qaa_cli.to_qasm, lambda text: qaa_cli.sample(text, 2)])
def test_a_controlled_u_gets_a_warning(text, warns, use):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        use(OPENING + text)
    assert any(each.category is QaaWarning for each in caught) == warns


@pytest.mark.parametrize(
    ("text", "angle"),
    [
        ("qubit q;\n@my.note any text; x q;\n@other\nry(0B1) q;", 1),
        ("qubit q; ry(1e1_0) q;", 1e10),
        ('OPENQASM 2.0; include "hqslib1.inc"; qreg q[1]; Rz(0.5*pi) q[0];', np.pi / 2),
        *(
            (f"OPENQASM 2.0; gate {name}(k) a {{ rz(k) a; }} qreg q[1]; {name}(2) q;", 2)
            for name in ("inv", "pow", "ctrl", "negctrl", "box", "end", "for", "input")
        ),
    ],
)
def test_other_tools_spellings(text, angle):
    assert [gate.angle for gate in loads(text).circuit.gates] == [angle]


def test_qiskits_initialize_is_refused_with_the_way_out():
    circuit = QuantumCircuit(2)
    circuit.initialize([0.6, 0, 0, 0.8])
    with pytest.raises(qaa_cli.QaaError, match=r"holds a reset.*prepare_state"):
        loads(qasm2.dumps(circuit))


@pytest.mark.parametrize("name", ["s.png", "s.SVG", "s.json", "s.qasm.gz"])
def test_a_circuit_is_not_written_under_another_formats_name(name):
    ok("stateprep -n 2 -o c.qasm")
    assert qaa("export c.qasm -o", name).status == qaa("stateprep -n 2 -o", name).status == 2
    with pytest.raises(qaa_cli.QaaError, match=r"ends in \.qasm"):
        qaa_cli.write(Path("c.qasm"), name)
    assert not Path(name).exists()
