"""Aer's state vector, on as few qubits as the circuit has in use at once.

An ancilla enters the vector at its first entangling gate. After its last gate it is projected on
its success bit, and its place goes to the next one. Post-selecting early changes no amplitude, and
it lets the paper's 70-qubit reciprocal run on 5 qubits, at full precision.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from qaa_cli import limits
from qaa_cli.circuit import Gate
from qaa_cli.gates.basis import to_basis
from qaa_cli.gates.to_qiskit import append
from qaa_cli.problems.base import Array
from qaa_cli.simulation import aer
from qaa_cli.simulation.errors import TooLargeError
from qaa_cli.simulation.sparse import PROJECT, SparseState

_SPELLED_OUT = frozenset({"rccx"})  # Aer has all our other gates


class Schedule:
    """Gates on places in the vector. Places 0 to n - 1 hold the data; success is 0 elsewhere."""

    def __init__(self, gates: Sequence[Gate], data: Sequence[int]) -> None:
        self.bits = self.width = len(data)
        self.steps: list[Gate] = []
        place = {qubit: i for i, qubit in enumerate(data)}
        free: list[int] = []
        for gate in _just_in_time(gates, set(data)):
            for qubit in gate.qubits:
                if qubit not in place:
                    place[qubit] = free.pop() if free else self.width
                    self.width = max(self.width, place[qubit] + 1)
            self.steps.append(gate._replace(qubits=tuple([place[q] for q in gate.qubits])))
            if gate.name == PROJECT:
                free.append(place.pop(gate.qubits[0]))

    def run(self, vectors: Array) -> Array:
        """The successful branch for each column of `vectors`, all in one run."""
        from qiskit.circuit.library import UnitaryGate

        count = vectors.shape[1]
        extra = (count - 1).bit_length()  # idle qubits that keep the columns apart
        limits.check("amplitudes times gates", len(self.steps) << self.width, limits.VECTOR_WORK)
        start = np.zeros((2**extra, 2**self.width), complex)
        length = float(np.linalg.norm(vectors))
        start[:count, : 2**self.bits] = vectors.T / length
        circuit = aer.new_circuit(self.width + extra)
        circuit.set_statevector(start.ravel())
        projector = UnitaryGate(np.diag([1.0, 0.0]), check_input=False)
        phase = 0.0
        for step in self.steps:
            if step.name == PROJECT:
                circuit.append(projector, step.qubits)
            else:
                parts, more = to_basis([step]) if step.name in _SPELLED_OUT else ([step], 0.0)
                append(circuit, parts)
                phase += more
        circuit.save_statevector()
        end = np.asarray(aer.run(circuit, "statevector")["statevector"]).reshape(start.shape)
        return np.asarray(end[:count, : 2**self.bits].T * (length * np.exp(1j * phase)))

    def run_sparse(self, vectors: Array, resolution: float) -> Array:
        """The same without Aer, on the amplitudes that are not zero, a column at a time."""
        out = np.zeros(vectors.shape, complex)
        for column, vector in zip(out.T, vectors.T, strict=True):
            state = SparseState(np.flatnonzero(vector), vector[vector != 0])
            state.run(self.steps)
            if state.dropped > resolution * np.linalg.norm(vector):
                raise TooLargeError("the circuit has angles too small for a list of amplitudes")
            column[state.keys] = state.amplitudes
        return out


def _just_in_time(gates: Sequence[Gate], data: set[int]) -> Iterator[Gate]:
    """The same circuit, with each ancilla's lone gates moved up against its entangling ones."""
    last = {
        qubit: i for i, gate in enumerate(gates) if len(gate.qubits) > 1 for qubit in gate.qubits
    }
    before: defaultdict[int, list[Gate]] = defaultdict(list)
    after: defaultdict[int, list[Gate]] = defaultdict(list)
    for i, gate in enumerate(gates):
        if (
            len(gate.qubits) == 1
            and gate.qubits[0] not in data
            and i > last.get(gate.qubits[0], -1)
        ):
            after[gate.qubits[0]].append(gate)
    for qubit in sorted(after.keys() - last.keys()):
        yield from [*after[qubit], Gate(PROJECT, (qubit,))]
    for i, gate in enumerate(gates):
        if len(gate.qubits) == 1 and gate.qubits[0] not in data:
            if i < last.get(gate.qubits[0], -1):
                before[gate.qubits[0]].append(gate)
        elif gate.qubits:
            for qubit in gate.qubits:
                yield from before.pop(qubit, ())
            yield gate
            for qubit in gate.qubits:
                if qubit not in data and last[qubit] == i:
                    yield from [*after[qubit], Gate(PROJECT, (qubit,))]
