"""What the commands print fits a terminal, and leads with what matters."""

import pytest
from shell import ok, qaa

from qaa_cli import commands
from qaa_cli.commands.common.help import GROUPS

LONG = "a-circuit-with-a-rather-long-name.qasm"
LINES = [
    *(f"{name} --help" for name in ["", *commands.qaa.commands]),
    f"toeplitz -n 70 -y 2.123456789 --input 1000000 --verify -o {LONG}",
    "toeplitz -n 5 -y 2 --compare",
    "stateprep -n 12 --compare --minimize t",
    "toeplitz -n 60 -y 1 --method paper",
    "stateprep --method nonsense",
    f"simulate {LONG} --shots 100",
    f"resources {LONG} {LONG} {LONG} --max-cx 1",
    "resources --claims",
]


@pytest.mark.slow
@pytest.mark.parametrize("line", LINES)
def test_every_line_fits_80_columns(line):
    ok(f'polyeval -n 4 --function "1e-9*sin(x)*exp(-x^2/3)/(1 + x^2)" --input 3 -o {LONG}')
    result = qaa(line, unwrap=False)
    printed = (result.out + result.err).splitlines()
    assert printed and [each for each in printed if len(each) > 80] == []


def test_help_groups_name_only_real_flags_and_commands():
    flags = {flag for c in commands.qaa.commands.values() for p in c.params for flag in p.opts}
    flags |= {f for c in commands.qaa.commands.values() for p in c.params for f in p.secondary_opts}
    named = {f for _, groups in GROUPS.values() for group in groups.values() for f in group.split()}
    assert named - flags == set() and set(GROUPS) <= set(commands.qaa.commands)
    assert "Writing the file:" in ok("polyeval --help").out


def test_a_summary_leads_with_the_target_and_its_cost():
    target, cost, *_ = ok("polyeval -n 8 --function tanh --domain -4 4 -o t.qasm").err.splitlines()
    assert "tanh(x)" in target and all(unit in cost for unit in ("qubits", "CX", "Toffolis", " T"))


@pytest.mark.parametrize(
    "line, way_out",
    [
        ("stateprep -n 8 --input 3", "--amplify"),
        ("toeplitz -n 12 -y 2 --method paper", "--compare"),
        ("stateprep -n 8 --input 0", "--input"),
    ],
)
def test_a_rare_success_gets_a_warning_with_the_way_out(line, way_out):
    warning = ok(f"{line} -o c.qasm").err.splitlines()[-1]
    assert warning.startswith("Warning") and way_out in warning
    assert "Warning" not in ok("stateprep -n 8 --input 30 -o c.qasm").err
