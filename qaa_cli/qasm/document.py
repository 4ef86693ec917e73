"""A circuit file in memory, with what its header says."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from qaa_cli.circuit import Circuit, Gate, Register, input_gates, renumbered, touched
from qaa_cli.circuit.basis import DEFINITIONS
from qaa_cli.circuit.conditions import conditioned
from qaa_cli.errors import QaaError
from qaa_cli.problems.on_input import on_input
from qaa_cli.qasm.header import Header, read_header
from qaa_cli.qasm.program import Program
from qaa_cli.qasm.reader import loads


@dataclass(frozen=True)
class Document:
    program: Program
    header: Header | None  # None in a file that qaa did not write

    @property
    def circuit(self) -> Circuit:
        return self.program.circuit

    @property
    def zeros(self) -> frozenset[int]:
        """The qubits that are known to start in 0."""
        zeros, header = frozenset(self.program.resets), self.header
        if header is None:
            return zeros
        if header.problem.acts_as == "state":
            return zeros.union(header.postselect, header.data)
        return zeros.union(header.postselect)

    @property
    def fresh_qubit(self) -> int | None:
        """A qubit that is known to start in 0, on which an Rz is a global phase."""
        used = touched(self.circuit.gates)
        return min(self.zeros, key=lambda qubit: (qubit not in used, qubit), default=None)

    def require_header(self) -> Header:
        if self.header is None:
            raise QaaError(
                "the file has no '// qaa:' header, so there is no target to compare with; "
                "--shots samples it without one"
            )
        return self.header

    def require_runnable(self) -> None:
        """Refuse a file that can be counted, but neither run nor rewritten."""
        program, header = self.program, self.header
        if program.unknown_conditions:
            raise QaaError(
                "the file has a condition other than 'if (bit == 1)' on gates; such a circuit can "
                "be counted, but not run or rewritten"
            )
        if header and header.problem.acts_as == "operator":
            self._refuse_resets_of(header.data)
        program.warn_if_ambiguous()

    def require_unitary(self) -> None:
        self.require_runnable()
        if self.program.dynamic:
            raise QaaError(
                "the file resets qubits, measures midway or branches, and this needs a circuit "
                "of gates only"
            )

    def _refuse_resets_of(self, inputs: Iterable[int]) -> None:
        if erased := sorted(set(self.program.resets).intersection(inputs)):
            raise QaaError(
                f"the file resets qubit {erased[0]}, which holds the input; a reset is harmless "
                "only on a qubit that is known to be 0"
            )

    def with_input(self, index: int) -> Document:
        """The operator run on one basis state, which makes it a state."""
        header = self.header
        if header is None:
            data: tuple[int, ...] = tuple(range(self.circuit.width))
            if not 0 <= index < 2 ** len(data):
                raise QaaError(f"the input must be a basis state of the file's {len(data)} qubits")
            self._refuse_resets_of(qubit for qubit in data if index >> qubit & 1)
        else:
            data, header = header.data, replace(header, problem=on_input(header.problem, index))
            self._refuse_resets_of(data)
        program = self.program.with_gates(input_gates(data, index) + self.circuit.gates)
        remark = f"The data qubits are set to basis state {index}, so every qubit starts in 0."
        return Document(replace(program, preamble=(*program.preamble, remark)), header)

    def measured(self) -> Document:
        """Every qubit measured, in order; on a device, every one that is in use."""
        pairs = [(qubit, bit) for bit, qubit in enumerate(self.in_use)]
        return replace(self, program=self.program.with_measurements(pairs))

    @property
    def in_use(self) -> list[int]:
        """All qubits; on a device, those that the circuit or its header needs."""
        if not self.program.physical:
            return list(range(self.circuit.width))
        used = touched(self.circuit.gates)
        used.update(self.program.resets, (qubit for qubit, _ in self.program.measurements))
        if self.header:
            used.update(self.header.data, (q for q, bit in self.header.postselect.items() if bit))
        return sorted(used)

    def off_device(self) -> Document:
        """A routed file's qubits renumbered from 0, without the device's idle ones."""
        if not self.program.physical:
            return self
        place = {qubit: i for i, qubit in enumerate(self.in_use)}
        gates = renumbered(self.circuit.gates, place)
        program = replace(
            self.program,
            circuit=Circuit([Register("q", tuple(place.values()))], gates, self.circuit.phase),
            preamble=(*self.program.preamble, "The device's qubits in use are renumbered from 0."),
            measurements=tuple((place[qubit], bit) for qubit, bit in self.program.measurements),
            physical=False,
            resets=tuple(place[qubit] for qubit in self.program.resets),
        )
        return Document(program, self.header and self.header.moved(place, len(place)))


def parse(text: str) -> Document:
    program = loads(text)
    if program.header_text is None:
        return Document(program, None)
    return Document(program, read_header(program.header_text, program.circuit.width))


def global_phase(fresh: int, phase: float) -> list[Gate]:
    """e^(i·phase), as rotations inside [0, 2π) of a qubit in 0."""
    angle = -2 * phase % (2 * math.tau)
    if min(angle, 2 * math.tau - angle) < 1e-15:
        return []
    parts = int(angle // 6.25) + 1
    return [Gate("note", (), text="Global phase"), *[Gate("rz", (fresh,), angle / parts)] * parts]


def plain_rotations(gates: list[Gate]) -> list[Gate]:
    """Spell out the controlled rotations that a reader which wraps angles would get wrong."""
    out = []
    for gate in gates:
        if gate.name in ("cry", "crz") and not 0 <= gate.angle < 6:
            out += conditioned(DEFINITIONS[gate.name](gate.qubits, gate.angle)[0], gate.bit)
        else:
            out.append(gate)
    return out
