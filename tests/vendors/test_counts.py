"""Counts, in the form that each SDK gives them, come back through `qaa simulate --counts`."""

import json
from collections import Counter
from pathlib import Path

import pytest
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from qdk import openqasm
from qdk.simulation import run_qir
from qiskit import qasm3
from qiskit_aer import AerSimulator
from shell import ok, qaa
from vendors.cases import circuit
from vendors.readers import to_qir

SHOTS = 2000


def from_braket(text):
    return str(LocalSimulator().run(Program(source=text), shots=SHOTS).result().measurement_counts)


def from_qdk(text):
    return json.dumps(Counter(openqasm.run(text, shots=SHOTS, as_bitstring=True, seed=1)))


def from_qir(text):
    shots = run_qir(to_qir(text), shots=SHOTS, seed=1, type="cpu")
    return json.dumps(Counter("".join(str(int(str(bit) == "One")) for bit in s) for s in shots))


def from_aer(text):
    result = AerSimulator().run(qasm3.loads(text), shots=SHOTS, seed_simulator=1).result()
    return str(result.get_counts())


@pytest.mark.parametrize("name", ["values", "input", "idle-qubits"])
@pytest.mark.parametrize(
    ("sample", "dialect", "right", "wrong", "noise"),
    [
        # Braket's simulator takes no seed; the allowance puts a chance failure out of reach.
        (from_braket, "braket", "big", "little", 0.1),
        (from_qdk, "portable", "big", "little", 0),
        (from_qir, "portable", "big", "little", 0),
        (from_aer, "portable", "little", "big", 0),
    ],
)
def test_counts_pass_in_one_bit_order_only(sample, dialect, right, wrong, noise, name):
    text = circuit(name, dialect, "--measure")
    Path("run.qasm").write_text(text)
    Path("counts.json").write_text(sample(text))
    judge = f"simulate run.qasm --counts counts.json --noise {noise} --json --bit-order"

    report = ok(judge, right).json
    assert report["passed"]
    assert report["shots"] == SHOTS

    refused = qaa(judge, wrong)
    assert refused.status == 1
    assert f"--bit-order {right}" in refused.json["hint"]
