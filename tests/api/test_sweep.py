"""Costs over a range."""

import csv
from pathlib import Path

import pytest
from shell import ok, qaa


def test_each_row_is_what_resources_says_of_that_circuit():
    job = "polyeval --function tanh --domain -4 4"
    rows = ok(f"sweep -n 4,6 --epsilon 1e-2,1e-5 --method fourier,table --json -- {job}").json[
        "rows"
    ]
    assert [(row["n"], row["epsilon"], row["method"]) for row in rows] == [
        (n, e, method) for n in (4, 6) for e in (1e-2, 1e-5) for method in ("fourier", "table")
    ]
    for row in rows[1::3]:
        ok(f"{job} -n {row['n']} --epsilon {row['epsilon']} --method {row['method']} -o c.qasm")
        counted = ok("resources c.qasm --json").json
        del counted["file"]
        assert counted.items() <= row.items()


def test_every_method_by_default_and_a_reason_for_each_that_is_left_out():
    found = ok("sweep -n 3,30 --json -- stateprep").json
    assert {row["method"] for row in found["rows"]} >= {"gradient", "paper", "table"}
    skipped = {(each["n"], each["method"]) for each in found["skipped"]}
    assert skipped == {(30, "table"), (3, "mps"), (30, "mps")}


def test_the_generators_own_options_hold_for_every_row():
    line = "sweep -n 2x2,3x2 --csv -- toeplitz -y 2 --method auto --epsilon 1e-3 --max-qubits 12"
    rows = list(csv.DictReader(ok(line).out.splitlines()))
    assert [(row["n"], row["epsilon"]) for row in rows] == [("2x2", "0.001"), ("3x2", "0.001")]
    assert all(int(row["qubits"]) <= 12 for row in rows)


def test_real_t_counts_and_the_plot():
    line = "sweep -n 3 --epsilon 1e-2,1e-8 --method gradient --clifford-t --plot p.png --json"
    coarse, fine = ok(f"{line} -- stateprep").json["rows"]
    assert 2 * coarse["t_count"] < fine["t_count"]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "line, message",
    [
        ("-n 3 -- simulate", "simulate"),
        ("-n 3,a -- stateprep", "'a'"),
        ("-n 3 -- stateprep -n 4", "both"),
        ("-n 3 -- stateprep -o c.qasm", "writes no circuit"),
        ("-n 3 --method foo -- stateprep", "'foo'"),
        ("-n 3 --epsilon -1 -- toeplitz -y 2", "positive"),
        ("-n 3 --method kernel -- toeplitz -y 0.3", "|y| > 1"),
    ],
)
def test_refusals(line, message):
    result = qaa(f"sweep {line}")
    assert result.status == 2 and message in result.err
