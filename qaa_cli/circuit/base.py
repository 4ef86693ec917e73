"""Circuits as plain lists of gates.

Qiskit's exporter drops global phase and small angles, and importing Qiskit takes longer than
building most of our circuits. So circuits are built and read in this form, and become Qiskit
objects only to run.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from qaa_cli import limits

Qubits = Sequence[int]
Role = Literal["data", "flag", "work", "scratch"]

# Names and matrices are Qiskit's. `mcx` is X under any number of controls.
ROTATIONS = frozenset({"rx", "ry", "rz", "p", "cry", "crz", "cp"})
# As unitaries, `and` and `unand` are both exactly `rccx`. Their names add a promise about the
# target: it is 0 before `and`, and it holds the AND of the controls before `unand`.
RELATIVE_TOFFOLIS = frozenset({"rccx", "and", "unand"})
TOFFOLIS = RELATIVE_TOFFOLIS | {"ccx", "cswap"}
_SELF_INVERSE = ("h", "x", "y", "z", "cx", "cz", "swap", "ccx", "rccx", "cswap", "mcx", "note")
INVERSE_NAMES = {
    **{name: name for name in (*_SELF_INVERSE, *ROTATIONS)},
    "s": "sdg",
    "sdg": "s",
    "t": "tdg",
    "tdg": "t",
    "and": "unand",
    "unand": "and",
}


class Gate(NamedTuple):
    """One gate, with its controls first. The name `note` marks a comment, held in `text`.

    A `conjugating` gate belongs to the V of a pattern V†·U·V. With all other gates taken out, the
    conjugating ones leave a block's data as it was and its ancillas in 0, so a controlled block
    need not control them.

    Blocks are unitary, but a file may also hold `reset`, and `measure`, which writes the classical
    `bit`. Any other gate with a `bit` acts only if that bit is 1.
    """

    name: str
    qubits: tuple[int, ...]
    angle: float = 0.0
    conjugating: bool = False
    text: str = ""
    bit: int | None = None

    def inverse(self) -> Gate:
        if self.name in ROTATIONS:
            return Gate(self.name, self.qubits, -self.angle, self.conjugating, bit=self.bit)
        if self.name not in INVERSE_NAMES:
            raise ValueError(f"the gate {self.name!r} has no known inverse")
        name = INVERSE_NAMES[self.name]
        return self if name == self.name else self._replace(name=name)


def inverse(gates: Sequence[Gate]) -> list[Gate]:
    """The gates that undo `gates`, without their notes."""
    return [gate.inverse() for gate in reversed(gates) if gate.name != "note"]


def renumbered(gates: Iterable[Gate], place: Mapping[int, int] | Qubits) -> list[Gate]:
    """The same gates, with `place[q]` for each qubit q."""
    return [  # `_replace` would take twice as long
        Gate(name, tuple([place[q] for q in qubits]), angle, conjugating, text, bit)
        for name, qubits, angle, conjugating, text, bit in gates
    ]


def flip_gate(qubits: tuple[int, ...]) -> Gate:
    """X on the last of `qubits`, when all the others are set."""
    return Gate({1: "x", 2: "cx", 3: "ccx"}.get(len(qubits), "mcx"), qubits)


def input_gates(data: Qubits, index: int) -> list[Gate]:
    """The gates that take `data` from 0 to the basis state `index`."""
    flips = [Gate("x", (qubit,)) for i, qubit in enumerate(data) if index >> i & 1]
    return [Gate("note", (), text=f"Prepare basis state {index}"), *flips]


def reduced_angle(angle: float) -> float:
    """The angle from -2π to 2π that gives the same rotation, sign included.

    Going through sine and cosine reduces even a huge angle exactly, which a remainder does not.
    """
    return 2 * math.atan2(math.sin(angle / 2), math.cos(angle / 2))


def touched(gates: Iterable[Gate]) -> set[int]:
    """The qubits that any of `gates` acts on."""
    return {qubit for gate in gates for qubit in gate.qubits}


@dataclass(frozen=True)
class Register:
    """Named qubits, and the role that they play.

    A `flag` qubit is post-selected. A `work` qubit returns to 0 by itself, forward and backward,
    whatever the data and the flags hold. So does a `scratch` qubit, which `Circuit.scratch` lends
    to one part of the circuit after another.
    """

    name: str
    qubits: tuple[int, ...]
    role: Role = "data"
    about: str = ""


@dataclass
class Circuit:
    """Registers, and the unitary e^(i·phase) × gates on them. Qubit lists are low bit first."""

    registers: list[Register] = field(default_factory=list)
    gates: list[Gate] = field(default_factory=list)
    phase: float = 0.0
    save_qubits: bool = False  # parts that can trade gates for qubits should
    measures_ands: bool = False  # ANDs will be undone by measurement, so they save T gates
    adds_phases: bool = False  # Fourier transforms should add into a phase gradient, to save T
    _spare: list[int] = field(default_factory=list, repr=False, compare=False)

    @property
    def width(self) -> int:
        return sum(len(register.qubits) for register in self.registers)

    def qubits(self, role: Role) -> list[int]:
        return [q for register in self.registers if register.role == role for q in register.qubits]

    @property
    def scratch_qubits(self) -> list[int]:
        return self.qubits("scratch")

    def with_gates(self, gates: list[Gate], phase: float = 0.0) -> Circuit:
        """A copy with other gates and a further phase, which can grow without touching this one."""
        registers, spare = list(self.registers), list(self._spare)
        return replace(
            self, registers=registers, gates=gates, phase=self.phase + phase, _spare=spare
        )

    def inverse(self) -> Circuit:
        return self.with_gates(inverse(self.gates), -2 * self.phase)

    def register(self, name: str, size: int, role: Role, about: str) -> list[int]:
        """Add `size` new qubits. Registers of one name and role are written as one."""
        start = self.width
        limits.check("the number of qubits", start + size, limits.QUBITS)
        qubits = tuple(range(start, start + size))
        for i, old in enumerate(self.registers):
            if (old.name, old.role) == (name, role):
                self.registers[i] = Register(name, old.qubits + qubits, role, old.about)
                break
        else:
            if size:
                self.registers.append(Register(name, qubits, role, about))
        return list(qubits)

    @contextmanager
    def scratch(self, size: int) -> Iterator[list[int]]:
        """Lend `size` qubits in 0, which must be in 0 again when the `with` ends."""
        size = max(size, 0)
        missing = max(size - len(self._spare), 0)
        self._spare += self.register("carry", missing, "scratch", "scratch space, returned to 0")
        taken, self._spare = self._spare[:size], self._spare[size:]
        yield taken
        self._spare = sorted(self._spare + taken)

    def add(self, name: str, *qubits: int, angle: float = 0.0, conjugating: bool = False) -> None:
        if angle or name not in ROTATIONS:
            self.gates.append(Gate(name, qubits, float(angle), conjugating))

    def each(self, name: str, qubits: Iterable[int], *controls: int) -> None:
        """The same gate on each of `qubits`."""
        self.gates += [Gate(name, (*controls, qubit)) for qubit in qubits]

    def flip(self, controls: Iterable[int], target: int) -> None:
        """X on `target` when all of `controls` are set."""
        self.gates.append(flip_gate((*controls, target)))

    def extend(self, gates: Iterable[Gate]) -> None:
        self.gates += gates
        limits.check("the number of gates", len(self.gates), limits.GATES)

    def note(self, text: str) -> None:
        self.gates.append(Gate("note", (), text=text))

    @contextmanager
    def compute(self) -> Iterator[list[Gate]]:
        """Mark the gates added inside as conjugating, and collect them for `uncompute`."""
        with self.aside() as made:  # Whatever phase they carry, their inverse takes away.
            yield made
        made[:] = [Gate(g.name, g.qubits, g.angle, True, g.text) for g in made]
        self.gates += made

    @contextmanager
    def aside(self) -> Iterator[list[Gate]]:
        """Collect the gates added inside, and leave them and their phase out of the circuit."""
        start, phase = len(self.gates), self.phase
        made: list[Gate] = []
        yield made
        made += self.gates[start:]
        del self.gates[start:]
        self.phase = phase

    @contextmanager
    def inverted(self) -> Iterator[None]:
        """Replace what is added inside by its inverse."""
        start, phase = len(self.gates), self.phase
        yield
        self.gates[start:] = inverse(self.gates[start:])
        self.phase = phase - (self.phase - phase)

    def uncompute(self, made: Sequence[Gate], note: str = "") -> None:
        if note and any(gate.qubits for gate in made):
            self.note(note)
        self.extend(inverse(made))
