"""A circuit to lay out on a device, and the same once it is laid out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qaa_cli.circuit import Gate, renumbered, touched


class Embedded(NamedTuple):
    """A circuit on neighbouring qubits, and where each of its own qubits starts and ends."""

    gates: list[Gate]
    phase: float
    starts: list[int]
    ends: list[int]

    @property
    def qubits(self) -> list[int]:
        return sorted(touched(self.gates).union(self.starts, self.ends))

    def moved(self, place: Sequence[int] | dict[int, int]) -> Embedded:
        starts, ends = ([place[at] for at in each] for each in (self.starts, self.ends))
        return Embedded(renumbered(self.gates, place), self.phase, starts, ends)


class Task(NamedTuple):
    """What to lay out."""

    gates: tuple[Gate, ...]  # portable
    width: int
    zeros: frozenset[int]  # the qubits that start in 0
    has_idle_zeros: bool  # whether the device's other qubits are promised to start in 0 too
    returning: tuple[int, ...]  # the qubits that must end where they start
    device: str
