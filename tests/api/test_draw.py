"""Drawings."""

from pathlib import Path

import pytest
from shell import ok
from shell import qaa as run

import qaa_cli as qaa


def test_the_stages_account_for_every_cx():
    ok("toeplitz -n 12 -y 2 --method kernel --dialect portable -o t.qasm")
    lines = ok("draw t.qasm").out.splitlines()
    counts = [line.split()[1] for line in lines if " CX  " in line]
    assert len(counts) > 3 and max(map(len, lines)) <= 80
    assert sum(map(int, counts)) == qaa.resources("t.qasm").cx


def test_gate_by_gate():
    Path("bell.qasm").write_text(
        'OPENQASM 3.0; include "stdgates.inc"; qubit[2] q; bit[2] c; h q[0]; cx q[0], q[1];'
        "c = measure q;"
    )
    drawn = ok("draw bell.qasm --gates").out
    assert [drawn.count(box) for box in ("┤ H ├", "┤ X ├", "┤M├")] == [1, 1, 2]


@pytest.mark.parametrize("options", ["", "--gates"])
@pytest.mark.parametrize("name, start", [("c.png", b"\x89PNG"), ("c.svg", b"<?xml")])
def test_a_picture_of_a_file_that_measures(options, name, start):
    ok("toeplitz -n 2 -y 2 --method kernel --uncompute measure -o c.qasm")
    assert ok(f"draw c.qasm -o {name} {options}").out == ""
    assert Path(name).read_bytes().startswith(start)


def test_comments_stay_text():
    text = 'OPENQASM 3.0; include "stdgates.inc"; qubit q;\n// $\\frac{$ [bold] \u202e\nh q;'
    assert "[bold] ?" in qaa.draw(text, "c.png")


def test_a_notebook_shows_a_block():
    assert qaa.stateprep(6)._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("options, message", [("--gates", "--gates"), ("-o c.txt", ".png")])
def test_refusals(options, message):
    ok("stateprep -n 100 --method paper -o c.qasm")
    result = run(f"draw c.qasm {options}")
    assert result.status == 2 and message in result.err


@pytest.mark.parametrize(("gate", "unit"), [("cz", "CZ"), ("cx", "two-qubit")])
def test_a_routed_file_is_not_said_to_have_cx_gates(gate, unit):
    text = f'OPENQASM 3.0; include "stdgates.inc"; {gate} $3, $4; {gate} $4, $5;'
    assert f"A  2 {unit}  Gates" in qaa.draw(text)
