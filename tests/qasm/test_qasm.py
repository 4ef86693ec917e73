"""The text: dialects, header and legend."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st
from qiskit import qasm2, qasm3
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator
from shell import ok, qaa

import qaa_cli
from qaa_cli.qasm.document import parse
from qaa_cli.qasm.writer import comment, literal

FLAT = ["portable", "braket", "qasm2"]
COMMANDS = [
    "stateprep -n 2 --signed --complex --method paper",
    "toeplitz -n 2 -y -2 --method kernel",
    "toeplitz -n 2 -y 3 --method paper --epsilon 1e-2",
    "toeplitz -n 2 -y 1 --input 3 --amplify",
    "polyeval -n 3 --function -2.5",
    'polyeval -n 4 --function "sin(pi * x)" --domain -1 2*pi --state --method fourier',
]
FIXTURES = sorted((Path(__file__).parent.parent / "format1").glob("*.qasm"))


@pytest.mark.parametrize("command", COMMANDS)
def test_qiskits_importer_reads_the_same_block(command):
    text = ok(command).out
    imported = reference.block(text, reference.load_with_qiskit_importer(text))
    assert np.allclose(imported, reference.block(text), atol=1e-12)


@pytest.mark.parametrize("dialect", FLAT)
@pytest.mark.parametrize("command", COMMANDS)
def test_every_dialect_holds_the_same_block_and_counts(command, dialect):
    ok(command, "-o", "a.qasm")
    ok(command, "--dialect", dialect, "--measure", "-o", "b.qasm")
    ok("export a.qasm --measure -o c.qasm --dialect", dialect)
    ok("export b.qasm -o d.qasm")
    texts = [Path(f"{name}.qasm").read_text() for name in "abcd"]
    for text in texts[1:]:
        assert reference.header_of(text) == reference.header_of(texts[0])
        assert np.allclose(reference.block(text), reference.block(texts[0]), atol=1e-11)
    counts = ok("resources a.qasm b.qasm c.qasm d.qasm --json").json["files"]
    assert len({(c["qubits"], c["cx"], c["depth"], c["rotations"]) for c in counts}) == 1
    ok("simulate b.qasm c.qasm d.qasm")

    code = [line for line in texts[1].splitlines() if line and not line.startswith("//")]
    names = {re.match(r"\w+", line)[0] for line in code if "measure" not in line}
    declarations = {"OPENQASM", "include", "qubit", "bit", "qreg", "creg"}
    assert names - declarations <= {
        "h",
        "x",
        "rx",
        "ry",
        "rz",
        "cnot" if dialect == "braket" else "cx",
    }
    assert ("include" in names) == (dialect != "braket")
    assert all(0 <= float(angle) < math.tau for angle in re.findall(r"\((.*)\)", "\n".join(code)))
    touched = set(
        re.findall(
            r"q\[(\d+)\]", "\n".join(line for line in code[2:] if re.match("[hxr]|c[xn]", line))
        )
    )
    assert len(touched) == counts[0]["qubits"] == sum("measure" in line for line in code)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_file_holds_the_command_that_makes_it_again(command):
    text = ok(command, "--dialect", "qasm2").out
    assert ok(re.search("// Made by: qaa (.*)", text)[1]).out == text


def test_tiny_angles_keep_their_digits():
    for dialect in ("qasm3", "qasm2"):
        text = ok("stateprep -n 64 --method paper-basic --dialect", dialect).out
        assert f"ry({2.0**-64!r})" in text
    assert (literal(1e-19), literal(2), literal(-1.5e300)) == ("1.0e-19", "2.0", "-1.5e+300")


@given(st.text(alphabet=st.sampled_from([*"/*\\\n\r\u2028 qa:é"]), max_size=12))
def test_text_never_breaks_out_of_a_comment(text):
    line = comment(text)
    assert re.fullmatch(r"//[ -~]*", line)
    assert not re.search(r"\*/|/\*|\\$|^// *qaa:", line[:2] + " " + line[2:])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_that_an_editor_saved(encoding):
    text = ok("toeplitz -n 2 -y 2 -o - ").out
    Path("clean.qasm").write_text(text)
    Path("saved.qasm").write_text(text, encoding=encoding, newline="\r\n")
    clean, saved = ok("simulate clean.qasm saved.qasm --json").json["files"]
    assert clean | {"file": ""} == saved | {"file": ""}


@pytest.mark.parametrize("path", FIXTURES, ids=lambda path: path.stem)
def test_format_1_files_always_open(path):
    assert reference.header_of(path.read_text())["format"] == 1
    assert qaa_cli.simulate(path).passed


def test_the_fixtures_cover_every_kind_method_and_dialect():
    from qaa_cli.api.choices import DIALECTS, METHODS
    from qaa_cli.problems.decode import _READERS

    texts = "".join(path.read_text() for path in FIXTURES)
    assert all(f'"{kind}"' in texts for kind in _READERS)
    assert all(f'"{method}"' in texts for methods in METHODS.values() for method in methods)
    assert {f"{job}-{d}" for job in METHODS for d in DIALECTS} <= {path.stem for path in FIXTURES}


@pytest.mark.parametrize(
    "change, message",
    [
        ({"format": 2}, "format 2"),
        ({"format": "1"}, "'format' must be a whole number"),
        ({"scale": 0}, "'scale' must be positive"),
        ({"scale": -1.0}, "'scale' must be positive"),
        ({"epsilon": -1}, "'epsilon' must be 0 or more"),
        ({"data": [0, 0]}, "'data' must be 2 different qubits"),
        ({"data": [0, 99]}, "'data' must be"),
        ({"postselect": {}}, "'postselect' must be"),
        ({"postselect": {"2": 2}}, "'postselect' must be"),
        ({"acts_as": "state"}, "'acts_as' must be"),
        ({"problem": {"kind": "magic"}}, "unknown kind 'magic'"),
        ({"problem": {"kind": "stateprep"}}, "'n' is missing"),
        ({"problem": {"kind": "stateprep", "n": 10**9}}, "limit"),
        ({"problem": {"kind": "sum", "terms": []}}, "equally many"),
    ],
)
def test_a_bad_header_is_refused_by_name(change, message):
    Path("bad.qasm").write_text(reference.with_header(ok("stateprep -n 2").out, **change))
    for command in ("simulate", "resources", "export"):
        result = qaa(f"{command} bad.qasm")
        assert (result.status, result.out) == (2, "")
        assert message in result.err


JSON = st.recursive(
    st.sampled_from([None, True, -1, 0, 1, 3, 2**70, 0.5, 1e300, 1e-300, "x", "", "periodic"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["kind", "n"]), inner)
    ),
    max_leaves=4,
)


@given(st.sampled_from(FIXTURES), st.randoms(use_true_random=False), JSON)
def test_a_damaged_header_is_refused_or_judged(path, rng, value):
    text = path.read_text()
    node = header = reference.header_of(text)
    while True:
        key = rng.choice(sorted(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.85):
            break
        node = node[key]
    node[key] = value
    Path("damaged.qasm").write_text(reference.with_header(text, **header))
    for command in ("simulate", "resources"):
        result = qaa(f"{command} damaged.qasm --json")
        assert result.err.startswith("Error") if result.status == 2 else result.json


@pytest.mark.parametrize("dialect", ["qasm3", *FLAT])
@pytest.mark.parametrize("dump", [qasm2.dumps, qasm3.dumps])
def test_a_foreign_file_converts_to_the_same_unitary(dump, dialect):
    circuit = random_circuit(4, 5, max_operands=3, seed=3)
    text = qaa_cli.to_qasm(dump(circuit), dialect=dialect)
    assert parse(text).header is None
    assert Operator(reference.load(text)).equiv(Operator(circuit))


def test_foreign_register_names_that_break_readers_are_changed():
    text = qaa_cli.to_qasm('OPENQASM 2.0; include "qelib1.inc"; qreg im[1]; qreg input[1]; h im;')
    assert [register.name for register in qasm3.loads(text).qregs] == ["reg_im", "reg_input"]
