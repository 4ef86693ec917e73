from pathlib import Path

import numpy as np
import pytest
import reference
from shell import ok

import qaa_cli as qaa
from qaa_cli.errors import QaaWarning

OPENING = 'OPENQASM 3.0;\ninclude "stdgates.inc";\n'
# out = a * b, for a of two bits and b of one.
MULTIPLIER = (
    OPENING
    + "qubit cin; qubit[2] a; qubit b; qubit[2] out; ccx a[0], b, out[0]; ccx a[1], b, out[1];"
)
# q[2:3] = q[0:1] with its high bit flipped.
FLAT = OPENING + "qubit[4] q; cx q[0], q[2]; cx q[1], q[3]; x q[3];"
NOT_CLASSICAL = "h cin; h cin;"


@pytest.mark.parametrize(
    ("oracle", "index", "value", "outputs"),
    [
        (MULTIPLIER, "a,b", "out", [0, 0, 0, 0, 0, 1, 2, 3]),
        (MULTIPLIER + NOT_CLASSICAL, ["b", "a"], "out", [0, 0, 0, 1, 0, 2, 0, 3]),
        (MULTIPLIER, ["a[1]", "b"], "out[-1], cin", [0, 0, 0, 1]),
        (FLAT, "q[0:1]", "q[2:3]", [2, 3, 0, 1]),
        (FLAT, "q[:1]", None, [2, 3, 0, 1]),
        (FLAT, None, "q[3:-1:2]", [1, 3, 0, 2]),
    ],
)
def test_the_chosen_registers_give_the_state(oracle, index, value, outputs):
    block = qaa.stateprep(oracle=oracle, index_register=index, value_register=value)
    assert np.allclose(reference.block(qaa.to_qasm(block)), np.array(outputs) / 4)


def test_the_summary_names_the_registers():
    Path("oracle.qasm").write_text(MULTIPLIER)
    line = "stateprep --oracle oracle.qasm --index-register a --index-register b -o out.qasm"
    line += " --value-register out"
    assert "index: a, b; value: out; ignored: cin" in " ".join(ok(line).err.split())
    registers = ok(line, "--json").json["oracle_registers"]
    assert registers == {"index": ["a", "b"], "value": ["out"], "ignored": ["cin"]}
    assert "--index-register a --index-register b" in Path("out.qasm").read_text()


@pytest.mark.parametrize("more", ["", "h a; h a;"])
def test_an_ignored_register_that_is_written_gets_a_warning(more):
    oracle = OPENING + "qubit a; qubit b; qubit out; qubit spare; x b; ccx a, b, out;" + more
    with pytest.warns(QaaWarning, match="read from b, but it also writes to out;"):
        qaa.stateprep(oracle=oracle)


@pytest.mark.parametrize(
    ("oracle", "index", "value", "message"),
    [
        (MULTIPLIER, None, None, r"all zero.*index: cin; value: a; ignored: b, out"),
        (MULTIPLIER, "a,b,out", "cin", r"changes its index.*index: a, b, out"),
        (MULTIPLIER, "c", None, r"'c' is no register.*cin\[1\], a\[2\], b\[1\], out\[2\]"),
        (MULTIPLIER, "a,a[0]", None, "twice"),
        (MULTIPLIER, 3, None, "names of registers"),
        (FLAT, None, None, r"two registers.*q\[4\]"),
        (FLAT, "q[0:2]", "q[2:3]", r"q\[2\] is in both.*includes its end"),
        *((FLAT, bad, None, "empty or outside") for bad in ("q[2:4]", "q[]", "q[0:0:1]", "q[2:1]")),
        (FLAT.replace("q; ", "q; reset q[1];"), "q[1]", "q[3]", r"resets its index q\[1\]"),
    ],
)
def test_a_refusal_names_the_registers(oracle, index, value, message):
    with pytest.raises(qaa.QaaError, match=message):
        qaa.stateprep(oracle=oracle, index_register=index, value_register=value)
