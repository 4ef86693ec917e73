"""Programs written against a release keep working, and budgets set on it keep holding.

The records in this folder are never edited.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import reference
import released
from shell import ok

RECORDS = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))]
BUDGETS = {}
for _record in RECORDS:
    for _line, _budget in _record["budgets"].items():
        BUDGETS.setdefault(_line, []).append(_budget)
FILES = sorted(Path(__file__).parent.glob("*/*.qasm"))


@pytest.mark.parametrize("record", RECORDS)
def test_every_command_flag_and_choice_remains(record):
    today = released.flags()
    for command, flags in record["flags"].items():
        for flag, choices in flags.items():
            # A flag that takes a list checks its own values, and so shows no choices.
            assert set(choices) <= set(today[command][flag] or choices), (command, flag)


@pytest.mark.slow
def test_every_json_key_remains():
    today = released.json_keys()
    for record in RECORDS:
        for line, keys in record["json_keys"].items():
            assert set(keys) <= set(today[line]), line


@pytest.mark.parametrize("record", RECORDS)
def test_every_python_name_and_argument_remains(record):
    today = released.python_names()
    for name, then in record["python"].items():
        now = today[name]
        if then is not None:
            assert now["positional"][: len(then["positional"])] == then["positional"], name
            assert set(then["keywords"]) <= {*now["keywords"], *now["positional"]}, name
            assert set(now["required"]) <= set(then["required"]), name


def _is_within(now, then):
    # The last digits of a fit differ from one processor to the next.
    return now["cx_over_eta"] <= then["cx_over_eta"] * (1 + 1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("line", BUDGETS)
def test_a_default_circuit_is_no_costlier_and_is_wider_only_to_be_cheaper(line):
    now = released.budget(line)
    for then in BUDGETS[line]:
        assert _is_within(now, then)
        if now["qubits"] > then["qubits"]:
            assert now["cx_over_eta"] < then["cx_over_eta"]
            narrow = released.budget(f"{line} --max-qubits {then['qubits']}")
            assert narrow["qubits"] <= then["qubits"]
            assert _is_within(narrow, then)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_file_opens_whole_and_passes(path):
    assert ok("simulate --json", path).json["passed"]
    ok("export -o again.qasm", path)
    then, now = (reference.header_of(p.read_text("utf-8")) for p in (path, Path("again.qasm")))
    for key in ("problem", "method", "scale", "epsilon"):
        assert now[key] == then[key]


_PSI = np.sin(3 * np.arange(8) / 8)


@pytest.mark.parametrize(
    ("name", "second_file", "truth"),
    [
        ("estimate", (), np.linalg.norm(_PSI)),
        ("expectation", ("--observable", "observable"), _PSI**2 @ (np.arange(8) / 8 - 0.3)),
        (
            "overlap",
            ("--overlap", "approximate-values"),
            _PSI[:6] @ [0.5, -1.25, 2, 0.75, -0.1, 1.5],
        ),
    ],
)
def test_a_released_folder_of_counts_is_still_read(name, second_file, truth):
    folder = Path(__file__).parent / "0.2.0"
    more = [second_file[0], folder / f"{second_file[1]}.qasm"] if second_file else []
    state = folder / "function-state.qasm"
    low, high = ok("estimate --json", state, "--counts", folder / name, *more).json["interval"]
    assert low < truth < high
