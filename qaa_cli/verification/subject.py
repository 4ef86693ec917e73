"""A file under test: its header, and its gates as the steps that the engines take."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import cached_property
from random import Random

from qaa_cli.circuit.decompose import decompose
from qaa_cli.qasm.document import Document
from qaa_cli.qasm.header import Header
from qaa_cli.simulation.constants import ReducedCircuit, propagate
from qaa_cli.simulation.fusion import fuse
from qaa_cli.verification.corrections import Corrections, check_corrections

ALL_ZEROS = 0  # A string of outcomes is an integer, whose bit i is the result of measurement i.


def outcome_bits(outcomes: Sequence[int], string: int) -> dict[int, int]:
    """The result that each midway measurement is made to give."""
    return {outcome: string >> i & 1 for i, outcome in enumerate(outcomes)}


def promised_error(header: Header) -> float:
    """The error that a file may have, in the target's units."""
    return min(header.epsilon, header.max_epsilon) * header.problem.unit


class Subject:
    def __init__(self, document: Document) -> None:
        self.document, self.header = document, document.require_header()
        document.require_runnable()
        gates = decompose(document.circuit)
        self.gate_count = sum(bool(gate.qubits) for gate in gates)
        self.fused = fuse(gates, self.header.postselect)
        self.phase = cmath.exp(1j * document.circuit.phase)
        self._whole: dict[int, ReducedCircuit] = {}

    @cached_property
    def corrections(self) -> Corrections:
        return check_corrections(self.fused, self.inputs, is_routed=self.header.has_routed_gates)

    def strings(self, seed: int) -> list[int]:
        """The strings of outcomes to run: all zeros, all ones, and some random ones.

        Two wrong corrections can cancel when both outcomes are 1. So each measurement that is not
        proved right gets a code of its own, and the random strings spell those codes out.
        """
        count, unproved, rng = len(self.fused.outcomes), self.corrections.unproved, Random(seed)
        digits = max((len(unproved) - 1).bit_length(), 2)
        codes = dict(zip(unproved, rng.sample(range(2**digits), len(unproved)), strict=True))

        def spelling(digit: int) -> int:
            bits = (
                codes[i] >> digit & 1 if i in codes else rng.getrandbits(1) for i in range(count)
            )
            return sum(bit << i for i, bit in enumerate(bits))

        return list(dict.fromkeys([ALL_ZEROS, 2**count - 1, *map(spelling, range(digits))]))

    @property
    def inputs(self) -> Sequence[int]:
        return self.header.data if self.header.problem.acts_as == "operator" else ()

    def whole(self, string: int = ALL_ZEROS) -> ReducedCircuit:
        """The circuit for any input. A state's circuit takes none."""
        if string not in self._whole:
            self._whole[string] = self._reduce(string, self.inputs, {})
        return self._whole[string]

    def on_input(self, index: int, string: int = ALL_ZEROS) -> ReducedCircuit:
        """An operator's circuit for one basis state."""
        return self._reduce(string, (), {q: index >> i & 1 for i, q in enumerate(self.inputs)})

    def _reduce(self, string: int, inputs: Sequence[int], bits: dict[int, int]) -> ReducedCircuit:
        bits = bits | outcome_bits(self.fused.outcomes, string)
        reduced = propagate(self.fused.steps, inputs=inputs, outputs=self.header.data, bits=bits)
        return reduced._replace(factor=reduced.factor * self.phase)

    def rounding(self, *, sparse: bool = False) -> float:
        """The error of an engine that truncates nothing: each gate is rounded, and then run."""
        return 2e-14 + (4e-15 if sparse else 4e-16) * self.gate_count
