"""A file under test: its header, and its gates as the steps that the engines take."""

from __future__ import annotations

import cmath
import random
from collections.abc import Sequence

from qaa_cli.gates.decompose import decompose
from qaa_cli.qasm.document import Document
from qaa_cli.simulation.constants import Reduced, propagate
from qaa_cli.simulation.fusion import fuse

ALL_ZEROS, ALL_ONES = 0, 1  # strings of outcomes; any other number seeds a random one


def outcome_bits(outcomes: Sequence[int], string: int) -> dict[int, int]:
    """The result that each midway measurement is made to give."""
    rng = random.Random(string)
    return {outcome: string if string <= ALL_ONES else rng.getrandbits(1) for outcome in outcomes}


class Subject:
    def __init__(self, document: Document) -> None:
        self.document, self.header = document, document.require_header()
        document.require_runnable()
        gates = decompose(document.circuit)
        self.gate_count = sum(bool(gate.qubits) for gate in gates)
        self.fused = fuse(gates, self.header.postselect)
        self._phase = cmath.exp(1j * document.circuit.phase)
        self._whole: dict[int, Reduced] = {}

    def strings(self, seed: int) -> list[int]:
        """The strings of outcomes to run. A file that does not measure midway has just one."""
        if not self.fused.outcomes:
            return [ALL_ZEROS]
        return [ALL_ZEROS, ALL_ONES, 2 * seed + 2, 2 * seed + 3]

    @property
    def inputs(self) -> Sequence[int]:
        return self.header.data if self.header.problem.acts_as == "operator" else ()

    def whole(self, string: int = ALL_ZEROS) -> Reduced:
        """The circuit for any input. A state's circuit takes none."""
        if string not in self._whole:
            self._whole[string] = self._reduce(string, self.inputs, {})
        return self._whole[string]

    def on_input(self, index: int, string: int = ALL_ZEROS) -> Reduced:
        """An operator's circuit for one basis state."""
        return self._reduce(string, (), {q: index >> i & 1 for i, q in enumerate(self.inputs)})

    def _reduce(self, string: int, inputs: Sequence[int], bits: dict[int, int]) -> Reduced:
        bits = bits | outcome_bits(self.fused.outcomes, string)
        reduced = propagate(self.fused.steps, inputs=inputs, outputs=self.header.data, bits=bits)
        return reduced._replace(factor=reduced.factor * self._phase)

    def rounding(self, *, sparse: bool = False) -> float:
        """The error of an engine that truncates nothing: each gate is rounded, and then run."""
        return 2e-14 + (4e-15 if sparse else 4e-16) * self.gate_count
