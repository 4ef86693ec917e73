"""A block on fixed qubits of a larger circuit, where it can be run any number of times.

With U the block, Π the projector on its success and Π₀ that on its start, there are four steps:

    run: U      reflect_about_success: 1 + (e^(iφ) - 1)·Π
    undo: U†    reflect_about_start:   1 + (e^(iφ) - 1)·Π₀

Amplitude amplification (Brassard et al., quant-ph/0005055) and the transformation of singular
values (Gilyén et al., arXiv:1806.01838) are sequences of them. The reflections test no work or
scratch qubit, since those return to 0 whatever the data and the flags hold.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from qaa_cli.circuit import Circuit, Gate, Qubits, inverse, renumbered
from qaa_cli.circuit.control import add_controlled
from qaa_cli.gates.amplitudes.reflection import mark, mark_on


@dataclass
class Placed:
    """Each step appends its gates to `circuit`. With a `control`, it acts only where that is 1."""

    circuit: Circuit
    source: Circuit  # U, on its own qubits
    where: Mapping[int, int]  # the place in `circuit` of each of those, except for scratch
    flags: Qubits
    ones: frozenset[int]  # success is that these flags are 1, and the others 0
    zeros: Qubits  # the start is that these are 0: the flags, and a state's data
    # A reflection is a tree of ANDs. It is wider, and measurements undo it for no T gates.
    by_ands: bool = False
    # U and U† in `circuit`, by the scratch qubits that they were lent. Many runs share these gates.
    _copies: dict[tuple[int, ...], tuple[list[Gate], list[Gate]]] = field(default_factory=dict)

    def run(self, control: int | None = None, *, off_on_zeros: bool = False) -> None:
        """Apply U. Only the first run has the block's comments.

        `off_on_zeros` promises that the flags are 0 wherever the control is. The conjugating gates
        then need no control, which is far cheaper.
        """
        forward, _ = self._gates()
        self._append(forward, self.source.phase, control, off_on_zeros)
        forward[:] = [gate for gate in forward if gate.qubits]

    def undo(self, control: int | None = None, *, off_on_zeros: bool = False) -> None:
        """Apply U†, with the arguments of `run`."""
        forward, backward = self._gates()
        if not backward:  # Most blocks are never undone, so this waits until it is needed.
            backward += inverse(forward)
        self._append(backward, -self.source.phase, control, off_on_zeros)

    def reflect_about_success(self, phase: float = math.pi, control: int | None = None) -> None:
        self._mark(self.flags, self.ones, phase, control)

    def reflect_about_start(self, phase: float = math.pi, control: int | None = None) -> None:
        self._mark(self.zeros, frozenset(), phase, control)

    def grover_step(self, on_success: float = math.pi, on_start: float = math.pi) -> None:
        """After a run, this turns the state further towards success. These are its two phases."""
        self.reflect_about_success(on_success)
        self.undo()
        self.reflect_about_start(on_start)
        self.run()

    def _gates(self) -> tuple[list[Gate], list[Gate]]:
        # Scratch is borrowed anew for each run, since the caller may hold some by now.
        own = self.source.scratch_qubits
        with self.circuit.scratch(len(own)) as lent:
            key = tuple(lent)
            if key not in self._copies:
                where = {**self.where, **dict(zip(own, lent, strict=True))}
                self._copies[key] = renumbered(self.source.gates, where), []
        return self._copies[key]

    def _append(
        self, gates: list[Gate], phase: float, control: int | None, off_on_zeros: bool
    ) -> None:
        if control is None:
            self.circuit.extend(gates)
            self.circuit.phase += phase
            return
        if not off_on_zeros:
            gates = [gate._replace(conjugating=False) for gate in gates]
        add_controlled(self.circuit, control, gates, phase)

    def _mark(
        self, tested: Qubits, ones: frozenset[int], phase: float, control: int | None
    ) -> None:
        if control is not None:
            tested, ones = [*tested, control], ones | {control}
        if self.by_ands:
            with self.circuit.scratch(len(tested) - 1) as spare:
                mark_on(self.circuit, tested, ones, phase, spare)
        else:
            mark(self.circuit, tested, ones, phase)
