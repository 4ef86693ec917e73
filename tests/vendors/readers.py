"""Each vendor's toolchain, from OpenQASM text to a state vector whose bit q is qubit q."""

import re

import cirq
import numpy as np
import qdk
from braket.devices import LocalSimulator
from braket.ir.openqasm import Program
from cirq.contrib.qasm_import import circuit_from_qasm
from pytket.qasm import circuit_from_qasm_str
from qdk import openqasm, qsharp
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit.quantum_info import Statevector
from reference import header_of

DECLARATION = re.compile(r"^(?:qubit\[(\d+)\] (\w+)|qreg (\w+)\[(\d+)\]);$", re.MULTILINE)


def qubits_of(text):
    """(register, index) for every qubit, in order of declaration."""
    found = DECLARATION.findall(text)
    return [(b or c, i) for a, b, c, d in found for i in range(int(a or d))]


def _lowest_first(vector):
    vector = np.asarray(vector)
    return vector.reshape([2] * (len(vector).bit_length() - 1)).T.ravel()


def in_braket(text):
    program = Program(source=text + "#pragma braket result state_vector\n")
    return _lowest_first(LocalSimulator().run(program, shots=0).result().values[0])


def in_cirq(text):
    circuit = circuit_from_qasm(text)
    order = [cirq.NamedQubit(f"{name}_{i}") for name, i in qubits_of(text)]
    # Naming the order would put back an idle qubit that a user's run would lack.
    order = [qubit for qubit in order if qubit in circuit.all_qubits()]
    return _lowest_first(circuit.final_state_vector(qubit_order=order, dtype=np.complex128))


def in_pytket(text):
    return _lowest_first(circuit_from_qasm_str(text).get_statevector())


def in_qdk(text):
    qdk.init()
    openqasm.import_openqasm(text, program_type=openqasm.ProgramType.Fragments)
    return _lowest_first(qsharp.dump_machine().as_dense_state())


def to_qir(text):
    return openqasm.compile(text, target_profile=qdk.TargetProfile.Base)


def in_qir(text):
    """QDK only samples QIR, so the calls that its compiler emits are replayed in Qiskit."""
    qubits = qubits_of(text)
    ending = [f"c[{k}] = measure {name}[{i}];" for k, (name, i) in enumerate(qubits)]
    qir = str(to_qir("\n".join([text, f"bit[{len(qubits)}] c;", *ending])))
    circuit = QuantumCircuit(int(re.search(r'"required_num_qubits"="(\d+)"', qir)[1]))
    for name, arguments in re.findall(r"call void @__quantum__qis__(\w+)__body\((.*)\)", qir):
        if name != "m":
            angles = map(float, re.findall(r"double ([^,]+)", arguments))
            operands = [int(k or 0) for k in re.findall(r"null|i64 (\d+)", arguments)]
            getattr(circuit, name)(*angles, *operands)
    return Statevector(circuit).data


def in_qiskit(text):
    return Statevector((qasm2 if text.startswith("OPENQASM 2") else qasm3).loads(text)).data


def amplitudes(read, text):
    """What survives the header's post-selection, over its scale: a matrix, or one column."""
    header, qubits = header_of(text), qubits_of(text)
    data = header["data"]
    names = [f"{name}[{i}]" for name, i in (qubits[qubit] for qubit in data)]
    rows, size = np.arange(2 ** len(data)), 2 ** len(qubits)
    if header["acts_as"] == "state":
        columns = read(text)[None]
    elif read is in_pytket:  # its simulator stops at 11 qubits, which leaves none to spare
        flips = ([f"x {name};" for k, name in enumerate(names) if row >> k & 1] for row in rows)
        columns = np.array([read(_starting_with(lines, text)) for lines in flips])
    else:  # Bell pairs with spare qubits give every column in one run
        lines = [f"qreg spare[{len(data)}];" if "\nqreg " in text else f"qubit[{len(data)}] spare;"]
        cx = "cx" if "\ninclude " in text else "cnot"
        for k, name in enumerate(names):
            lines += [f"h spare[{k}];", f"{cx} spare[{k}], {name};"]
        columns = read(_starting_with(lines, text)).reshape(len(rows), -1) * len(rows) ** 0.5
    assert columns.shape[1] == size, "the reader dropped a qubit"
    success = sum(bit << int(qubit) for qubit, bit in header["postselect"].items())
    places = success | sum((rows >> i & 1) << qubit for i, qubit in enumerate(data))
    return columns.T[places] / header["scale"]


def _starting_with(lines, text):
    end = list(DECLARATION.finditer(text))[-1].end()
    return "\n".join([text[:end], *lines, text[end:]])
