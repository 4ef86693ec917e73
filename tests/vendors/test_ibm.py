"""Files routed for a device pass IBM's ISA check and keep their amplitudes."""

from functools import cache
from pathlib import Path

import pytest
from qiskit import qasm3, transpile
from qiskit_ibm_runtime import fake_provider
from qiskit_ibm_runtime.exceptions import IBMInputValueError
from qiskit_ibm_runtime.utils.validations import validate_isa_circuits
from reference import block, header_of, with_header
from shell import ok
from vendors.cases import CASES, circuit

DEVICES = {"fez": "cz", "sherbrooke": "ecr"}


@cache
def target_of(device):
    return getattr(fake_provider, f"Fake{device.title()}")().target


def routed(name, device, *options):
    Path("source.qasm").write_text(circuit(name, "qasm3"))
    return ok("export source.qasm --device", device, *options).out


@pytest.mark.parametrize(
    "name", ["stateprep-gradient-complex", "toeplitz-periodic", "values", "rhs"]
)
@pytest.mark.parametrize("device", DEVICES)
def test_a_routed_file_is_isa_and_holds_the_target(device, name):
    text = routed(name, device)
    loaded = qasm3.loads(text)
    validate_isa_circuits([loaded], target_of(device))
    assert DEVICES[device] in loaded.count_ops()
    found = block(text, loaded).reshape(CASES[name].target.shape)
    CASES[name].check(found, circuit(name, "qasm3"))


@pytest.mark.parametrize("device", DEVICES)
def test_a_routed_file_with_measurements_is_isa(device):
    loaded = qasm3.loads(routed("constant", device, "--input", 5, "--measure"))
    validate_isa_circuits([loaded], target_of(device))
    assert loaded.count_ops()["measure"] == loaded.num_clbits >= 4


@pytest.mark.parametrize("device", DEVICES)
def test_a_portable_file_is_isa_only_once_transpiled(device):
    text, target = circuit("rhs", "portable"), target_of(device)
    loaded = qasm3.loads(text)
    with pytest.raises(IBMInputValueError):
        validate_isa_circuits([loaded], target)

    native = transpile(loaded, target=target, optimization_level=1, seed_transpiler=0)
    validate_isa_circuits([native], target)
    header, ends = header_of(text), native.layout.final_index_layout()
    data = [ends[qubit] for qubit in header["data"]]
    marks = {ends[int(qubit)]: bit for qubit, bit in header["postselect"].items()}
    others = {qubit: marks.get(qubit, 0) for qubit in range(native.num_qubits) if qubit not in data}
    found = block(with_header(text, data=data, postselect=others), native)
    CASES["rhs"].check(found[:, None], text)
