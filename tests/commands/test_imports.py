"""A small job imports neither the heavy libraries nor the parts of qaa that it does not use."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
from qaa_cli.commands import run
assert run(sys.argv[1:]) == 0
print(*sys.modules)
"""


@pytest.mark.parametrize(
    "line, unused",
    [
        ("stateprep -n 8", {"qaa_cli.problems.matrices", "qaa_cli.problems.functions.polyeval"}),
        (
            "toeplitz --size 5 -y 2 --rhs-function x --amplify",
            {"qaa_cli.problems.functions.polyeval"},
        ),
        ("polyeval -n 4 --function tanh --state", {"qaa_cli.problems.matrices"}),
    ],
)
def test_a_small_job_imports_only_what_it_needs(line, unused):
    command = [sys.executable, "-c", SCRIPT, *line.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    imported = set(done.stdout.splitlines()[-1].split())
    assert "qaa_cli.qasm.writer" in imported
    assert not imported & {"scipy", "qiskit", "qaa_cli.datafiles", *unused}
