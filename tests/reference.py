"""A judge of circuit text that shares no code with qaa: Qiskit's parsers and a sparse simulator."""

import json
import re

import numpy as np
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Operator

PREFIX = "// qaa: "


class TooMuchWorkError(Exception):
    """The amplitudes, summed over the gates, have passed `most_work`."""


def header_of(text):
    lines = [line[len(PREFIX) :] for line in text.splitlines() if line.startswith(PREFIX)]
    return json.loads("".join(lines))


def with_header(text, **changes):
    kept = [line for line in text.splitlines() if not line.startswith(PREFIX)]
    return "\n".join([kept[0], PREFIX + json.dumps(header_of(text) | changes), *kept[1:], ""])


def load(text):
    """The circuit in Qiskit. Version 3 is respelled as version 2, whose parser is far faster."""
    assert not re.search(r"^(if|reset) ", text, re.MULTILINE), "take one branch of this file"
    phase = sum(map(float, re.findall(r"^gphase\((.*)\);", text, re.MULTILINE)))
    text = re.sub(
        r"^(?!//).*\bmeasure\b.*$|^(bit\[|include|gphase).*$", "", text, flags=re.MULTILINE
    )
    text = re.sub(r"OPENQASM \d\.0;", 'OPENQASM 2.0; include "qelib1.inc";', text)
    text = re.sub(r"qubit\[(\d+)\] (\w+);", r"qreg \2[\1];", text).replace("cnot ", "cx ")
    extra = ("p", "cp", "cry", "swap", "cswap")
    known = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name in extra]
    circuit = qasm2.loads(text, custom_instructions=known)
    circuit.global_phase = phase
    return circuit


def branch(text, outcome, loader=load):
    """A measuring file's circuit when `outcome()` gives each result, in turn, with chance 1/2.

    Pass it to `block` or `columns` as their `circuit`. A measurement must be followed by a reset.
    """
    lines, results, last = [], {}, {}
    for line in text.splitlines():
        if found := re.fullmatch(r"(\S+) = measure (\S+);|measure (\S+) -> (\S+);", line):
            last[found[2] or found[3]] = found[1] or found[4]
        elif found := re.fullmatch(r"reset (\S+);", line):
            bit = last.pop(found[1])
            results[bit] = results[bit.removesuffix("[0]")] = outcome()
            lines += [f"x {found[1]};"] * results[bit] + [f"id {found[1]};"]
        elif found := re.fullmatch(r"if \((\S+) == 1\) (.*)", line):
            lines += [found[2]] * results[found[1]]
        else:
            lines.append(line)
    circuit = loader("\n".join(lines))
    circuit.metadata = {"id_projects": True}
    return circuit


def load_with_qiskit_importer(text):
    return qasm3.loads(text)


def _steps(circuit):
    matrices = {}
    if circuit.metadata.get("id_projects"):  # Qiskit reads the `id` of version 2 as u(0, 0, 0).
        matrices["id",] = matrices["u", 0, 0, 0] = np.diag([2**0.5, 0])
    for instruction in circuit.data:
        gate = instruction.operation
        key = (gate.name, *gate.params)
        if key not in matrices:
            matrices[key] = Operator(gate).data
        yield matrices[key], [circuit.find_bit(qubit).index for qubit in instruction.qubits]


def _apply(keys, amplitudes, matrix, qubits):
    local = sum((keys >> qubit & 1) << i for i, qubit in enumerate(qubits)).astype(int)
    spread = np.array(
        [sum((k >> i & 1) << qubit for i, qubit in enumerate(qubits)) for k in range(len(matrix))],
        dtype=keys.dtype,
    )
    rest = keys ^ spread[local]
    if (np.count_nonzero(np.abs(matrix) > 1e-15, axis=0) == 1).all():
        image = np.argmax(np.abs(matrix), axis=0)[local]
        return rest | spread[image], amplitudes * matrix[image, local]
    bases, group = np.unique(rest, return_inverse=True)
    table = np.zeros((len(bases), len(matrix)), complex)
    table[group, local] = amplitudes
    new = table @ matrix.T
    # Only what has cancelled is dropped, so tiny amplitudes keep their relative precision.
    alive = np.abs(new) > 1e-14 * (np.abs(table) @ np.abs(matrix.T))
    return (bases[:, None] | spread)[alive], new[alive]


def columns(text, inputs, circuit=None, most_work=np.inf):
    """For each basis input, {row: amplitude / scale} on the header's success branch."""
    header = header_of(text)
    circuit = circuit or load(text)
    data, width = header["data"], circuit.num_qubits
    postselect = {int(qubit): bit for qubit, bit in header["postselect"].items()}
    assert sorted([*data, *postselect]) == list(range(width))
    starts = [
        tag << width | sum((x >> i & 1) << qubit for i, qubit in enumerate(data))
        for tag, x in enumerate(inputs)
    ]
    keys = np.array(starts, dtype=np.int64 if width + len(inputs).bit_length() < 62 else object)
    amplitudes = np.full(len(keys), np.exp(1j * float(circuit.global_phase)) / header["scale"])
    steps = list(_steps(circuit))
    last = dict.fromkeys(postselect, -1) | {q: i for i, (_, qs) in enumerate(steps) for q in qs}
    assert not any(bit and last[qubit] < 0 for qubit, bit in postselect.items())
    for i, (matrix, qubits) in enumerate(steps):
        keys, amplitudes = _apply(keys, amplitudes, matrix, qubits)
        most_work -= len(keys)
        if most_work < 0:
            raise TooMuchWorkError
        for qubit in qubits:
            if last[qubit] == i and qubit in postselect:
                keep = np.asarray(keys >> qubit & 1 == postselect[qubit], dtype=bool)
                keys, amplitudes = keys[keep], amplitudes[keep]
        if not len(keys):
            break
    out = [{} for _ in inputs]
    for key, amplitude in zip(keys.tolist(), amplitudes.tolist(), strict=True):
        out[key >> width][sum((key >> qubit & 1) << i for i, qubit in enumerate(data))] = amplitude
    return out


def block(text, circuit=None, most_work=np.inf):
    """The whole post-selected matrix over `scale`; for a state, the vector."""
    header = header_of(text)
    size = 2 ** len(header["data"])
    is_state = header["acts_as"] == "state"
    matrix = np.zeros((size, 1 if is_state else size), complex)
    for j, column in enumerate(columns(text, range(matrix.shape[1]), circuit, most_work)):
        matrix[list(column), j] = list(column.values())
    return matrix[:, 0] if is_state else matrix


def tridiagonal(size, diagonal, off_diagonal=-1.0, periodic=False):
    step = np.roll(np.eye(size), 1, axis=0) if periodic else np.eye(size, k=1)
    return diagonal * np.eye(size) + off_diagonal * (step + step.T)


def inverse_error(text, matrix, first=1):
    """The spectral error over ‖A⁻¹‖, with all that leaks into or out of the matrix's rows."""
    held, inverse = block(text), np.linalg.inv(matrix)
    rows = np.arange(first, first + len(matrix))
    others = np.setdiff1d(np.arange(len(held)), rows)
    held[np.ix_(rows, rows)] -= inverse
    held[np.ix_(others, others)] = 0
    return np.linalg.norm(held, 2) / np.linalg.norm(inverse, 2)
