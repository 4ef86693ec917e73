"""What names stand for: constants, registers and aliases."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from qaa_cli import limits
from qaa_cli.circuit import Register
from qaa_cli.errors import QaaError, shorten
from qaa_cli.qasm.reader import syntax
from qaa_cli.qasm.reader.expressions import CONSTANTS, Expression, Number, evaluate, integer
from qaa_cli.qasm.reader.syntax import Choice, Operand, Range

_MIXED = "physical qubits like $0 cannot be mixed with declared ones"


class Wires(NamedTuple):
    """Qubits or bits. Only a `single` one is repeated when a gate is applied along a register."""

    quantum: bool
    members: Sequence[int]
    single: bool


class Scope:
    def __init__(self) -> None:
        self.numbers: dict[str, Number | None] = dict(CONSTANTS)
        self.wires: dict[str, Wires] = {}
        self.registers: list[Register] = []
        self.width = 0
        self.bits = 0
        self.physical = False
        # For each open block, what its names stood for outside it. Copying the tables instead
        # would make every pass of a loop as slow as the file is long.
        self._hidden: list[tuple[dict[str, Number | None], dict[str, Wires], set[str]]] = []

    @contextmanager
    def block(self) -> Iterator[None]:
        self._hidden.append(({}, {}, set()))
        yield
        numbers, wires, declared = self._hidden.pop()
        for name in declared:
            self.numbers.pop(name, None)
            self.wires.pop(name, None)
        self.numbers.update(numbers)
        self.wires.update(wires)

    def _claim(self, name: str, taken: bool) -> None:
        if self._hidden:
            numbers, wires, declared = self._hidden[-1]
            taken = name in declared
            declared.add(name)
            if name in self.numbers:
                numbers[name] = self.numbers.pop(name)
            if name in self.wires:
                wires[name] = self.wires.pop(name)
        if taken:
            raise QaaError(f"{shorten(name)} is already declared")

    def set_number(self, name: str, value: Number | None, kind: syntax.Type | None = None) -> None:
        if kind and value is not None:
            value = self._convert(name, value, kind)
        self._claim(name, name in self.numbers or name in self.wires)
        self.numbers[name] = value

    def _convert(self, name: str, value: Number, kind: syntax.Type) -> Number:
        width = integer(kind.width, self.numbers, "a width") if kind.width else 64
        if kind.name == "float":
            if width != 64:
                raise QaaError("toolchains disagree on how to round this type; use float[64]")
            return float(value)
        whole = int(value)
        if kind.name == "int":  # two's complement, with one bit for the sign
            fits = max(whole, ~whole).bit_length() < width
        else:
            fits = whole >= 0 and whole.bit_length() <= width
        if whole != value or not fits:
            raise QaaError(f"{shorten(value)} does not fit the type of {shorten(name)}")
        return whole

    def set_wires(self, name: str, wires: Wires) -> None:
        # `tau` is a fair name for a register in version 2.
        self._claim(name, name in self.wires or (name in self.numbers and name not in CONSTANTS))
        self.wires[name] = wires

    def declare(self, item: syntax.Declaration) -> None:
        size = integer(item.size, self.numbers, "a size") if item.size else 1
        if size < 0:
            raise QaaError(f"the size of {shorten(item.name)} is negative")
        start = self.width if item.quantum else self.bits
        what = "the number of qubits" if item.quantum else "the number of bits"
        limits.check(what, start + size, limits.QUBITS)
        members = range(start, start + size)
        self.set_wires(item.name, Wires(item.quantum, members, item.size is None))
        if not item.quantum:
            self.bits += size
        elif self.physical:
            raise QaaError(_MIXED)
        else:
            self.width += size
            self.registers.append(Register(item.name, tuple(members)))

    def alias(self, item: syntax.Alias) -> Wires:
        parts = [self._resolve(part) for part in item.parts]
        wires = parts[0]
        if len(parts) > 1:
            if any(part.quantum != wires.quantum for part in parts):
                raise QaaError("an alias cannot join qubits with bits")
            size = sum(len(part.members) for part in parts)
            limits.check("the size of an alias", size, limits.QUBITS)
            wires = Wires(wires.quantum, tuple(i for part in parts for i in part.members), False)
        self.set_wires(item.name, wires)
        return wires

    def operand(self, operand: Operand, quantum: bool = True) -> Wires:
        wires = self._resolve(operand)
        if wires.quantum != quantum:
            raise QaaError(f"{shorten(operand.name)} holds no {'qubits' if quantum else 'bits'}")
        return wires

    def _resolve(self, operand: Operand) -> Wires:
        name, part = operand
        if name.startswith("$"):
            return Wires(True, (self._physical(name),), True)
        wires = self.wires.get(name)
        if wires is None:
            raise QaaError(f"{shorten(name)} is not a declared register")
        if part is None:
            return wires
        quantum, members, single = wires
        if single:
            raise QaaError(f"{shorten(name)} is not a register, so it takes no index")

        def place(index: Expression) -> int:
            i = integer(index, self.numbers, "an index")
            if not -len(members) <= i < len(members):
                shown = i if abs(i) < 10**15 else shorten(i, 16)
                raise QaaError(
                    f"index {shown} is out of range for {shorten(name)}, of size {len(members)}"
                )
            return i % len(members)

        if isinstance(part, Choice):
            return Wires(quantum, tuple(members[place(i)] for i in part.members), False)
        if not isinstance(part, Range):
            return Wires(quantum, (members[place(part)],), True)
        step = self._step(part)
        first = place(part.first or ((0,) if step > 0 else (-1,)))
        last = place(part.last or ((-1,) if step > 0 else (0,)))
        if (last - first) * step < 0:
            raise QaaError(f"this slice of {shorten(name)} is empty")
        stop = last + 1 if step > 0 else last - 1
        return Wires(quantum, members[first : None if stop < 0 else stop : step], False)

    def _physical(self, name: str) -> int:
        if self.registers:
            raise QaaError(_MIXED)
        size = float(name[1:]) + 1  # int() refuses thousands of digits
        limits.check("the number of qubits", size, limits.QUBITS)
        self.physical, self.width = True, max(self.width, int(size))
        return int(size) - 1

    def _step(self, span: Range) -> int:
        step = integer(span.step, self.numbers, "a step") if span.step else 1
        if not step:
            raise QaaError("the step of a range cannot be 0")
        return step

    def passes(self, loop: syntax.Loop) -> Sequence[Number]:
        """The values that a loop's variable takes."""
        span = loop.values
        if isinstance(span, Choice):
            return [evaluate(member, self.numbers) for member in span.members]
        if span.first is None or span.last is None:
            raise QaaError("the range of a loop needs both its ends")
        first = integer(span.first, self.numbers, "the start of a range")
        last = integer(span.last, self.numbers, "the end of a range")
        step = self._step(span)
        limits.check("the number of passes of a loop", (last - first) // step + 1, limits.GATES)
        return range(first, last + (1 if step > 0 else -1), step)
