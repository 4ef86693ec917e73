"""Programs written against a release keep working, and budgets set on it keep holding.

The records in this folder are never edited.
"""

import json
from pathlib import Path

import pytest
import released

RECORDS = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))]
BUDGETS = [entry for record in RECORDS for entry in record["budgets"].items()]


@pytest.mark.parametrize("record", RECORDS)
def test_every_command_flag_and_choice_remains(record):
    today = released.flags()
    for command, flags in record["flags"].items():
        for flag, choices in flags.items():
            # A flag that takes a list checks its own values, and so shows no choices.
            assert set(choices) <= set(today[command][flag] or choices), (command, flag)


@pytest.mark.parametrize("record", RECORDS)
def test_every_json_key_remains(record):
    today = released.json_keys()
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


@pytest.mark.parametrize(("line", "then"), BUDGETS, ids=[line for line, _ in BUDGETS])
def test_a_default_circuit_is_no_wider_and_no_costlier(line, then):
    now = released.budget(line)
    assert now["qubits"] <= then["qubits"]
    # The last digits of a fit differ from one processor to the next.
    assert now["cx_over_eta"] <= then["cx_over_eta"] * (1 + 1e-4)
