"""Which qubits of an oracle hold the index, and which hold the value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from qaa_cli.circuit import Register
from qaa_cli.errors import QaaError, shorten

# One string, which may list several registers between commas, or a list of such strings.
Selection = str | Sequence[str] | None

_NUMBER = r" *+(-?[0-9]{1,9})? *+"
_PART = re.compile(rf"([^\s\[\]]++) *+(\[{_NUMBER}(?:(:){_NUMBER}(?:(:){_NUMBER})?)?\])?")
_BOTH_OPTIONS = "--index-register and --value-register"


@dataclass(frozen=True)
class Roles:
    """An oracle's qubits by their role, each list with its lowest bit first."""

    registers: Sequence[Register]
    index: list[int]
    value: list[int]

    @property
    def others(self) -> list[int]:
        """The qubits that start at 0, and whose final state is ignored."""
        used = {*self.index, *self.value}
        return [q for register in self.registers for q in register.qubits if q not in used]

    def names(self, qubits: Sequence[int]) -> list[str]:
        """Some qubits as whole registers where they can be, and else as slices."""
        home = {q: (each, at) for each in self.registers for at, q in enumerate(each.qubits)}
        runs: list[tuple[Register, int, int]] = []
        for register, at in map(home.__getitem__, qubits):
            if runs and runs[-1][0] is register and runs[-1][2] == at - 1:
                runs[-1] = (register, runs[-1][1], at)
            else:
                runs.append((register, at, at))
        return [_slice_name(*run) for run in runs]

    def listed(self, qubits: Sequence[int]) -> str:
        return _listed(self.names(qubits))

    def refusal(self, cause: str) -> QaaError:
        """An error that shows the registers, since the wrong choice of them is a likely cause."""
        return QaaError(f"{cause} ({self}); {_BOTH_OPTIONS} choose the registers")

    def to_json(self) -> dict[str, Any]:
        roles = {"index": self.index, "value": self.value, "ignored": self.others}
        return {role: self.names(qubits) for role, qubits in roles.items()}

    def __str__(self) -> str:
        ignored = f"; ignored: {self.listed(self.others)}" if self.others else ""
        return f"index: {self.listed(self.index)}; value: {self.listed(self.value)}{ignored}"


def choose(registers: Sequence[Register], index: Selection, value: Selection) -> Roles:
    """The roles that the user gave. One that is not given goes to the first free register."""
    index_qubits = _select(registers, index, "--index-register")
    value_qubits = _select(registers, value, "--value-register")
    index_qubits = index_qubits or _first_free(registers, value_qubits)
    value_qubits = value_qubits or _first_free(registers, index_qubits)
    if not (index_qubits and value_qubits):
        raise QaaError(
            f"the oracle needs two registers, for the index i and the value x, and it has "
            f"{_with_sizes(registers)}; {_BOTH_OPTIONS} also take slices, such as 'q[0:2]'"
        )
    roles = Roles(registers, index_qubits, value_qubits)
    if shared := sorted({*index_qubits} & {*value_qubits}):
        hint = "; as in OpenQASM, a slice includes its end" if ":" in f"{index}{value}" else ""
        both = roles.listed(shared)
        raise QaaError(f"{both} is in both the index and the value, which must be apart{hint}")
    return roles


def _first_free(registers: Sequence[Register], taken: list[int]) -> list[int]:
    """The first register that is wholly free, or else the free part of the only register."""
    used = set(taken)
    if len(registers) == 1 and used:
        return [qubit for qubit in registers[0].qubits if qubit not in used]
    return next((list(each.qubits) for each in registers if used.isdisjoint(each.qubits)), [])


def _select(registers: Sequence[Register], selection: Selection, option: str) -> list[int]:
    if selection is None:
        return []
    texts = [selection] if isinstance(selection, str) else selection
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise QaaError(f"{option} takes names of registers, such as 'a' or 'q[0:2]'")
    by_name = {register.name: register for register in registers}
    qubits: list[int] = []
    for part in (part.strip() for text in texts for part in text.split(",")):
        found = _PART.fullmatch(part)
        if not found or found[1] not in by_name:
            raise QaaError(
                f"{option}: {shorten(part)} is no register or slice of the oracle, which has "
                f"{_with_sizes(registers)}"
            )
        whole = by_name[found[1]].qubits
        positions = _positions(found, len(whole)) if found[2] else range(len(whole))
        if not positions:
            raise QaaError(
                f"{option}: {shorten(part)} is empty or outside {found[1]}[0:{len(whole) - 1}]; "
                "as in OpenQASM, a slice includes its end"
            )
        qubits += [whole[at] for at in positions]
    if len(set(qubits)) < len(qubits):
        raise QaaError(f"{option} names a qubit twice")
    return qubits


def _positions(found: re.Match[str], size: int) -> range:
    """The positions in OpenQASM's [k], [first:last] or [first:step:last], or none if outside."""
    start, colon, middle, second_colon, end = found.groups()[2:]
    step, stop = 1, middle if colon else start
    if second_colon:
        step, stop = int(middle or 1), end
    ends = (0, size - 1) if step > 0 else (size - 1, 0)
    first, last = int(start or ends[0]), int(stop or ends[1])
    if not (step and (start or colon) and -size <= min(first, last) <= max(first, last) < size):
        return range(0)
    return range(first % size, last % size + (1 if step > 0 else -1), step)


def _slice_name(register: Register, first: int, last: int) -> str:
    if last - first + 1 == len(register.qubits):
        return register.name
    return f"{register.name}[{first}]" if first == last else f"{register.name}[{first}:{last}]"


def _with_sizes(registers: Sequence[Register]) -> str:
    return _listed([f"{each.name}[{len(each.qubits)}]" for each in registers]) or "no qubits"


def _listed(names: list[str]) -> str:
    shown = [name if len(name) <= 40 else name[:39] + "…" for name in names[:8]]
    return ", ".join([*shown, "…"] if len(names) > 8 else shown)
