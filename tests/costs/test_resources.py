import csv
import io
import math
from pathlib import Path

import pytest
import reference
from qiskit import transpile
from shell import ok, qaa

import qaa_cli
from qaa_cli.costs import claims

FOREIGN = """OPENQASM 3.0;
include "stdgates.inc";
gate both a, b, c { ccx a, b, c; cswap a, b, c; }
qubit[4] q;
for int i in [0:1] { both q[i], q[2], q[3]; }
ry(0.3) q[0];
t q[1];
"""


@pytest.mark.parametrize(
    "command",
    ["stateprep -n 5 --method paper", "toeplitz -n 4 -y 2", "polyeval -n 6 --function tanh"],
)
def test_counts_agree_with_qiskit_on_the_text(command):
    ok(command, "-o", "c.qasm")
    report = ok("resources c.qasm --json").json
    named = reference.load(Path("c.qasm").read_text())
    flat = reference.load(ok("export c.qasm --dialect portable").out)
    assert report["qubits"] == named.num_qubits
    assert report["toffoli"] == sum(named.count_ops().get(name, 0) for name in ("ccx", "rccx"))
    assert (report["cx"], report["depth"]) == (flat.count_ops()["cx"], flat.depth())
    unrolled = transpile(named, basis_gates=["cx", "u"], optimization_level=0)
    assert report["cx"] <= unrolled.count_ops()["cx"]


def test_counts_come_from_the_gates():
    text = ok("stateprep -n 8").out
    before, after = map(qaa_cli.resources, (text, text + "ccx data[0], data[1], data[2];"))
    assert (before.toffoli, before.cx) == (8, 47)
    assert (after.toffoli, after.cx) == (9, 53)


def test_a_foreign_file():
    counted = qaa_cli.resources(FOREIGN)
    assert (counted.qubits, counted.toffoli, counted.rotations) == (4, 4, 1)
    assert counted.extra_qubits is counted.success_probability is None


@pytest.mark.parametrize("key", ["qubits", "toffoli", "cx", "depth"])
def test_budgets(key):
    ok("toeplitz -n 4 -y 2 -o c.qasm")
    used = ok("resources c.qasm --json").json[key]
    assert ok(f"resources c.qasm --max-{key} {used} --json").json["within_budget"]
    result = qaa(f"resources c.qasm --max-{key} {used - 1} --json")
    assert (result.status, result.json["exceeded"]) == (1, [key])
    assert f"--max-{key} is {used - 1}" in result.err


def test_a_toffoli_budget_on_a_flat_file_says_that_it_sees_none():
    ok("toeplitz -n 4 -y 2 --dialect braket -o c.qasm")
    assert "shows no Toffolis" in ok("resources c.qasm --max-toffoli 0").err


def test_csv_and_markdown():
    ok("stateprep -n 8 -o", "a|b, c.qasm")
    Path("f.qasm").write_text(FOREIGN)
    rows = list(csv.DictReader(io.StringIO(ok("resources f.qasm --csv", "a|b, c.qasm").out)))
    assert [(row["file"], row["toffoli"]) for row in rows] == [
        ("f.qasm", "4"),
        ("a|b, c.qasm", "8"),
    ]
    lines = ok("resources --format markdown", "a|b, c.qasm").out.splitlines()
    assert lines[2].startswith(r"| a\|b, c.qasm | 10 | 2 | 8 | 47 |")


def test_t_count():
    opening = 'OPENQASM 3.0; include "stdgates.inc"; qubit[3] q; '
    exact = qaa_cli.resources(opening + "ccx q[0], q[1], q[2]; s q[0];", clifford_t=1e-6)
    assert (exact.clifford_t.t_count, exact.rotations) == (7, 0)
    for epsilon in (1e-3, 1e-9):
        counted = qaa_cli.resources(opening + "ry(0.3) q[0]; rz(-1.1) q[1];", clifford_t=epsilon)
        # Ross and Selinger: about 3·log₂(1/ε) a rotation.
        assert counted.clifford_t.t_count == pytest.approx(6 * math.log2(2 / epsilon), abs=16)


def test_cost_per_success():
    ok("stateprep -n 4 --method paper --input 4 -o c.qasm")
    report = ok("resources c.qasm --clifford-t --epsilon 1e-3 --json").json
    assert report["success_probability"] == pytest.approx(1 / 64)
    assert report["amplification_rounds"] == 6
    assert report["t_per_success"] == pytest.approx(64 * report["t_count"])
    ok("stateprep -n 4 --method paper --input 4 --amplify -o amplified.qasm")
    report = ok("resources c.qasm --clifford-t --json").json
    amplified = ok("resources amplified.qasm --clifford-t --json").json
    assert report["t_amplified"] > 13 * report["t_count"]
    assert report["t_amplified"] == pytest.approx(amplified["t_count"], rel=0.3)


def test_the_success_of_a_difference_is_that_of_its_true_norm():
    block = qaa_cli.toeplitz(10, 2) - qaa_cli.toeplitz(10, 2.01)
    expected = (block.scale * (1 / 2 - 1 / 2.02)) ** 2
    assert qaa_cli.resources(block).success_probability == pytest.approx(expected, rel=1e-3)
    assert qaa_cli.resources(qaa_cli.toeplitz(24, 2) + 1).success_probability is None


@pytest.mark.slow
def test_the_claims_hold_and_false_ones_do_not():
    found = ok("resources --claims --json --plot claims.png").json["claims"]
    assert len(found) == len(claims.CLAIMS)
    assert all(claim["holds"] and len(claim["points"]) >= 5 for claim in found)
    assert found[1]["points"][-1]["n"] == 256
    assert Path("claims.png").stat().st_size > 10_000

    figure_3, figure_7, solver = claims.CLAIMS[1], claims.CLAIMS[3], claims.CLAIMS[4]
    for false in (
        figure_7._replace(measure="extra qubits", growth="log n"),
        figure_7._replace(growth="n log n"),
        figure_3._replace(growth="n"),
        solver._replace(measure="gates", factor=None),
    ):
        assert not claims.examine(false).holds, false


def test_the_solvers_factor_is_judged_apart_from_its_growth():
    solver = claims.CLAIMS[4]._replace(sizes=(6, 7, 14, 15))
    found = claims.examine(solver)
    assert (found.holds, found.claimed_factor, found.factor_holds) == (True, 10, False)
    assert "about twice the paper's" in found.note
    assert claims.examine(solver._replace(sizes=(14, 30))).factor_holds


def test_compare_sets_the_methods_side_by_side():
    result = ok("toeplitz -n 4 -y 2 --compare --json")
    methods = {each["method"]: each for each in result.json["methods"]}
    assert "|y| = 1" in methods.pop("poisson")["reason"]
    built = [each for each in methods.values() if "reason" not in each]
    cheapest = min(built, key=lambda each: each["cx"] / each["scale"])
    assert ok("toeplitz -n 4 -y 2 -o c.qasm --json").json["cx"] == cheapest["cx"]
    table = ok("stateprep -n 5 --compare").out.splitlines()
    assert table[0].split()[:5] == ["method", "qubits", "CX", "Toffolis", "~T"]
    assert {"gradient", "paper"} <= {line.split()[0] for line in table if line}
