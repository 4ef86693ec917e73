"""IBM's offline device models."""

import re
from pathlib import Path

import pytest
import reference
from shell import ok, qaa

import qaa_cli
from qaa_cli.devices.models import backend


@pytest.mark.parametrize("device", ["ibm_fez", "FakeSherbrooke", "guadalupe"])
@pytest.mark.parametrize(
    "command",
    [
        "stateprep -n 6 --signed --method paper",
        "toeplitz -n 3 -y -2 --rhs-function x --dialect braket",
    ],
)
def test_a_routed_file_is_native_and_still_verifies(command, device):
    ok(command, "-o", "c.qasm")
    ok(f"export c.qasm --device {device} --measure -o routed.qasm")
    assert ok("simulate routed.qasm --json").json["passed"]
    text, target = Path("routed.qasm").read_text(), backend(device).target
    assert reference.header_of(text)["device"] == backend(device).name
    pairs = 0
    for line in text.splitlines():
        if "$" in line and not line.startswith(("//", "c[")):
            name, operands = line.rstrip(";").split(" ", 1)
            qubits = tuple(int(q.strip(" $")) for q in operands.split(","))
            assert target.instruction_supported(name.partition("(")[0], qubits), line
            pairs += len(qubits) == 2
    assert ok(f"resources c.qasm --device {device} --json").json["routed_two_qubit_gates"] == pairs


def test_a_routed_file_converts_again():
    ok("toeplitz -n 2 -y 2 -o c.qasm")
    ok("export c.qasm --device manila -o routed.qasm")
    assert "sx $" in ok("export routed.qasm --input 2 --verify").out
    ok("export c.qasm --device fez -o routed.qasm")
    flat = ok("export routed.qasm --dialect qasm2 --input 2 --measure --verify").out
    assert "qreg q[3];" in flat
    assert qaa_cli.judge_counts(flat, qaa_cli.sample(flat, 2000).counts, bit_order="little")
    ok("resources routed.qasm --max-qubits 4")


def test_routing_and_converting_keep_a_foreign_files_bits():
    text = "OPENQASM 3.0; qubit[3] q; x q[0]; ccx q[0], q[1], q[2]; cx q[0], q[1];"
    assert qaa_cli.sample(qaa_cli.to_qasm(text, measure=True, device="manila"), 5).counts == {
        "011": 5
    }
    text += "bit[4] c; c[3] = measure q[0]; c[0] = measure q[2];"
    assert qaa_cli.sample(qaa_cli.to_qasm(text, dialect="qasm2"), 5).counts == {"1000": 5}


def test_noise_lowers_the_fidelity_of_a_longer_circuit():
    reports = []
    for n in (1, 3):
        ok(f"polyeval -n {n} --function exp(3*x) --state -o c.qasm")
        reports.append(ok("simulate c.qasm --device manila --shots 3000 --json").json)
    assert 1 > reports[0]["state_fidelity"] > reports[1]["state_fidelity"] > 0.5
    assert all(0.5 < report["fidelity"] < 1 for report in reports)


def test_refusals():
    ok("stateprep -n 8 -o c.qasm")
    assert "10 qubits and fake_manila has 5" in qaa("export c.qasm --device manila").err
    assert "try torino" in qaa("resources c.qasm --device turino").err
    assert "leave out --dialect" in qaa("export c.qasm --device fez --dialect braket").err


@pytest.mark.slow
@pytest.mark.parametrize(("device", "gate"), [("fez", "cz"), ("sherbrooke", "ecr")])
def test_no_gate_is_put_on_a_dead_coupler(device, gate):
    text = qaa_cli.to_qasm(qaa_cli.stateprep(60), device=device)
    pairs = set(re.findall(rf"^{gate} \$(\d+), \$(\d+);", text, re.MULTILINE))
    assert len(pairs) > 60
    assert all(backend(device).target[gate][int(a), int(b)].error < 1 for a, b in pairs)


@pytest.mark.parametrize(("device", "cause"), [("kyoto", "no working"), ("cairo", "cannot be")])
def test_a_model_that_cannot_be_routed_for_is_refused(device, cause):
    ok("stateprep -n 2 -o c.qasm")
    result = qaa(f"export c.qasm --device {device}")
    assert result.status == 2
    assert cause in " ".join(result.err.split())


def test_a_comparison_names_the_device_that_a_method_does_not_fit():
    compared = ok("stateprep -n 3 --device manila --compare")
    assert "manila has 5" in compared.err and "--max-qubits" not in compared.err


def test_a_routed_file_is_not_drawn_as_one_global_phase():
    ok("toeplitz -n 2 -y 2 --rhs-function x --device manila -o routed.qasm")
    assert "two-qubit  Gates" in ok("draw routed.qasm").out
