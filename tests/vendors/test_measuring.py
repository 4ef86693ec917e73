"""Each toolchain takes the files that undo their ANDs by measurement, and those in Clifford+T."""

import re
from collections import Counter
from functools import cache

import cirq
import numpy as np
import pytest
import qdk
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from cirq.contrib.qasm_import import circuit_from_qasm
from pytket import OpType
from pytket.qasm import circuit_from_qasm_str
from qdk import openqasm
from qiskit import qasm2, qasm3
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.utils.validations import validate_isa_circuits
from reference import branch, columns, tridiagonal
from vendors import readers

import qaa_cli

TARGET = np.pad(np.linalg.solve(tridiagonal(7, 4), [1, -2, 3, 1, 2, -1, 2]), (1, 0))
SHOTS = 600


@cache
def block():
    return qaa_cli.toeplitz(y=2, rhs=[1, -2, 3, 1, 2, -1, 2], method="kernel", uncompute="measure")


def written(dialect, **options):
    text = qaa_cli.to_qasm(block(), dialect=dialect, **options)
    assert "\nif (" in text
    return text


def in_aer(text, seed):
    circuit = (qasm2 if text.startswith("OPENQASM 2") else qasm3).loads(text).decompose("rccx")
    circuit.save_statevector()
    return AerSimulator().run(circuit, shots=1, seed_simulator=seed).result().get_statevector().data


def in_cirq(text, seed):
    order = [cirq.NamedQubit(f"{name}_{i}") for name, i in reversed(readers.qubits_of(text))]
    simulator = cirq.Simulator(seed=seed, dtype=np.complex128)
    return simulator.simulate(circuit_from_qasm(text), qubit_order=order).final_state_vector


def in_qdk(text, seed):
    qdk.set_quantum_seed(seed)
    return readers.in_qdk(text)


def error_of(read, text, seed):
    found = readers.amplitudes(lambda text: read(text, seed), text)
    return np.abs(found[:, 0] - TARGET).max()


@pytest.mark.parametrize(
    ("read", "dialect"),
    [(in_aer, "qasm3"), (in_aer, "qasm2"), (in_cirq, "portable"), (in_qdk, "portable")],
)
def test_the_state_is_the_target_whatever_the_outcomes(read, dialect):
    text = written(dialect)
    assert max(error_of(read, text, seed) for seed in range(3)) < 1e-5
    uncorrected = re.sub(r"\nif .*", "", text)
    assert max(error_of(read, uncorrected, seed) for seed in range(6)) > 1e-3


def test_qiskit_reads_clifford_t_with_its_phase():
    assert error_of(in_aer, written("clifford-t"), 0) < 1e-5


def from_braket(text):
    result = LocalSimulator().run(Program(source=text), shots=SHOTS).result()
    return {
        "measurementCounts": result.measurement_counts,
        "measuredQubits": result.measured_qubits,
    }


def from_qdk(text):
    return Counter(openqasm.run(text, shots=SHOTS, as_bitstring=True, seed=1))


def from_aer(text):
    return (
        AerSimulator().run(qasm2.loads(text), shots=SHOTS, seed_simulator=1).result().get_counts()
    )


def final_bits_from_aer(text):
    return Counter(key.split()[-1] for key in Counter(from_aer(text)).elements())


@pytest.mark.parametrize(
    ("sample", "dialect", "order", "noise"),
    [
        (from_braket, "braket", "big", 0.05),  # Its simulator takes no seed.
        (from_qdk, "portable", "big", 0),
        (from_aer, "qasm2", "little", 0),
        (final_bits_from_aer, "qasm2", "little", 0),
    ],
)
def test_counts_pass(sample, dialect, order, noise):
    text = written(dialect, measure=True)
    assert qaa_cli.judge_counts(text, sample(text), bit_order=order, noise=noise).reason == ""


@pytest.mark.parametrize("dialect", ["portable", "clifford-t"])
def test_qdk_compiles_for_the_adaptive_profile(dialect):
    text = written(dialect, measure=True)
    qir = str(openqasm.compile(text, target_profile=qdk.TargetProfile.Adaptive_RI))
    assert qir.count("br i1") >= text.count("\nif (")


def test_pytket_reads_every_condition():
    text = written("qasm2", measure=True)
    kinds = Counter(command.op.type for command in circuit_from_qasm_str(text))
    assert kinds[OpType.Conditional] == kinds[OpType.Reset] == text.count("\nif (")


@pytest.mark.parametrize("device", ["fez", "sherbrooke"])
def test_a_routed_file_is_isa_and_holds_the_target(device):
    text = written("qasm3", device=device)
    validate_isa_circuits(
        [qasm3.loads(text)], getattr(fake_provider, f"Fake{device.title()}")().target
    )
    (found,) = columns(text, [0], branch(text, lambda: 1, qasm3.loads))
    assert np.allclose([found.get(row, 0) for row in range(8)], TARGET, atol=1e-5)
