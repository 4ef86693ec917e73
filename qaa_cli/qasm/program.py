"""What the reader makes of an OpenQASM file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from qaa_cli.circuit import Circuit, Gate
from qaa_cli.circuit.conditions import is_unitary
from qaa_cli.errors import warn


@dataclass(frozen=True)
class Program:
    """A file's circuit, with every definition, loop and modifier written out.

    `resets` come first, then `circuit`, then `measurements`. Any other reset or measurement is
    among the circuit's gates.
    """

    circuit: Circuit
    # The text after each `// qaa: `, joined; None when the file has no such line.
    header_text: str | None = None
    # Every other whole-line comment ahead of the first statement after the version and includes.
    preamble: tuple[str, ...] = ()
    # (qubit, bit) for each measurement on which nothing later depends.
    measurements: tuple[tuple[int, int], ...] = ()
    bits: int = 0
    # Toffolis that the file defines in a form of its own, and that `circuit` holds expanded.
    expanded_toffolis: int = 0
    # Qubits are written `$0`, `$1`, …, and their positions are those numbers.
    physical: bool = False
    # The qubits that are reset before anything else acts on them.
    resets: tuple[int, ...] = ()
    # Some condition is other than "this one bit is 1", or governs a measurement or a reset.
    # `circuit` then holds every gate of every branch, which is good only for counting.
    unknown_conditions: bool = False
    # The file puts OpenQASM 3's U(θ, φ, λ) under a control, with θ other than 0.
    controls_u: bool = False

    @cached_property
    def dynamic(self) -> bool:
        """Whether the circuit measures, resets or branches midway."""
        return self.unknown_conditions or not all(map(is_unitary, self.circuit.gates))

    def with_gates(self, gates: list[Gate], phase: float = 0.0) -> Program:
        """A copy with other gates, and with `phase` added to the global phase."""
        return replace(self, circuit=self.circuit.with_gates(gates, phase))

    def with_remark(self, remark: str) -> Program:
        return replace(self, preamble=(*self.preamble, remark))

    def with_measurements(self, pairs: Iterable[tuple[int, int]]) -> Program:
        """A copy with other final measurements. The bits that are used midway come after theirs."""
        pairs = tuple(pairs)
        first = max((bit + 1 for _, bit in pairs), default=0)
        midway = sorted({gate.bit for gate in self.circuit.gates if gate.bit is not None})
        place = {bit: i for i, bit in enumerate(midway, first)}
        gates = [g if g.bit is None else g._replace(bit=place[g.bit]) for g in self.circuit.gates]
        return replace(self.with_gates(gates), measurements=pairs, bits=first + len(midway))

    def warn_if_ambiguous(self) -> None:
        if self.controls_u:
            warn(
                "the file puts U(theta, phi, lambda) under a control, and toolchains disagree on "
                "that: qaa takes Qiskit's matrix for U, and the OpenQASM 3 specification "
                "multiplies it by exp(i*theta/2); write cu to be safe"
            )
