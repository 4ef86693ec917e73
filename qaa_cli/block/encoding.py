"""What a block is made of, and what follows from that alone.

`Block` adds what rests on these: arithmetic, costs and conversions.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from qaa_cli.block.placed import Placed
from qaa_cli.circuit import Circuit, Gate, Qubits
from qaa_cli.problems.base import ActsAs, Array, Problem, exact_epsilon

ROUNDING_SHARE = 0.05  # of epsilon, left for rounding the angles, or for synthesising them


def rounding(gates: int) -> float:
    """The error in amplitude that rounding each angle to a double adds up to."""
    return 4e-16 * math.sqrt(gates + 1)


def start(
    bits: int, about: str = "the data, lowest bit first", *, save_qubits: bool = False
) -> tuple[Circuit, list[int]]:
    """A new circuit whose first qubits are the data."""
    circuit = Circuit(save_qubits=save_qubits)
    return circuit, circuit.register("data", bits, "data", about)


@dataclass(frozen=True, eq=False, repr=False)
class Encoding:
    """A circuit, the target that it holds, and its error. `Block` explains the fields."""

    circuit: Circuit
    problem: Problem
    method: str
    scale: float
    epsilon: float = 0.0
    ones: frozenset[int] = frozenset()  # the ancillas that mark success with 1, and not 0
    details: tuple[str, ...] = ()
    # What the approximation really holds, where that is known: its length, and its entries.
    held_norm: Callable[[], float] | None = None
    held_values: Callable[[Array], Array] | None = None
    # A bound on the part of epsilon that the approximation uses. None stands for all that it may.
    error_used: float | None = None
    # For a block that always succeeds, a bound on the amplitude with which it fails after all.
    leak: float | None = None
    # Whether an operator holds 0 on the inputs that are no rows. If not, they may give anything.
    padded: bool = False
    # How the block's text is written, unless the caller says otherwise. The block stays unitary.
    uncompute: str = "unitary"
    device: str | None = None

    @property
    def data_qubits(self) -> int:
        """The number of qubits that the target is on."""
        return self.problem.bits

    @property
    def num_qubits(self) -> int:
        """The number of qubits of `to_circuit()`, ancillas included."""
        return self.circuit.width

    @property
    def file_qubits(self) -> int:
        """The same for its file, which needs an ancilla to carry an operator's global phase."""
        has_phase = math.remainder(self.circuit.phase, math.tau) != 0
        has_no_carrier = self.num_qubits == self.data_qubits and self.acts_as == "operator"
        return self.num_qubits + int(has_phase and has_no_carrier)

    @property
    def acts_as(self) -> ActsAs:
        """Whether the target is an "operator" or a "state"."""
        return self.problem.acts_as

    @property
    def error(self) -> float:
        """A bound on the absolute error: in the spectral norm, or in length for a state."""
        every_entry = self.problem.entrywise and self.acts_as == "state"
        entries = self.problem.rows.count if every_entry else 1
        return self.epsilon * self.problem.unit * math.sqrt(entries)

    @property
    def success_probability(self) -> float | None:
        """(scale × ‖target‖)², for an operator on its best input; None if the norm is unknown."""
        if not self.problem.norm_is_known:
            return None if self.leak is None else max(1 - self.leak**2, 0.0)
        return min(self.scale * self.problem.norm, 1.0) ** 2

    @property
    def spare_epsilon(self) -> float:
        """The part of epsilon that the approximation leaves for synthesising rotations."""
        if self.error_used is None:
            return ROUNDING_SHARE * self.epsilon
        return max(self.epsilon - self.error_used, 0.0)

    @property
    def used_epsilon(self) -> float:
        """The rest of epsilon, which the approximation may have used."""
        return self.epsilon - self.spare_epsilon

    @property
    def synthesis_error(self) -> float:
        """`spare_epsilon` as an error in amplitude. An exact block is given `exact_epsilon`."""
        allowed = self.spare_epsilon or self.epsilon or exact_epsilon(self.problem)
        return allowed * self.problem.unit * self.scale

    def promising(self, epsilon: float) -> Self:
        """The same circuit under a looser promise, which leaves more for synthesis."""
        return replace(self, epsilon=max(epsilon, self.epsilon), error_used=self.used_epsilon)

    def place(self, circuit: Circuit, data: Qubits, control: int | None = None) -> frozenset[int]:
        """Append this block on `data` and new ancillas, and return those that succeed on 1.

        Under a `control` all succeed on 0, so that the block is the identity when it is off.
        """
        block = self if control is None else self.succeeding_on_zeros()
        placed = block.lay_out(circuit, data)
        placed.run(control, off_on_zeros=True)
        return placed.ones

    def lay_out(self, circuit: Circuit, data: Qubits) -> Placed:
        """Give the block `data` and new ancillas in `circuit`, on which it can run many times."""
        where = dict(enumerate(data))
        with circuit.scratch(len(self.circuit.scratch_qubits)):  # Scratch is numbered first.
            for own in self.circuit.registers:
                if own.role != "scratch" and own.qubits[0] not in where:
                    new = circuit.register(own.name, len(own.qubits), own.role, own.about)
                    where.update(zip(own.qubits, new, strict=True))
        flags = [where[qubit] for qubit in self.circuit.qubits("flag")]
        ones = frozenset(where[qubit] for qubit in self.ones)
        zeros = [*data, *flags] if self.acts_as == "state" else flags
        return Placed(circuit, self.circuit, where, flags, ones, zeros)

    def succeeding_on_zeros(self) -> Self:
        """The same block, with an X at the end on each ancilla that would succeed on 1."""
        flips = [Gate("x", (qubit,)) for qubit in sorted(self.ones)]
        circuit = self.circuit.with_gates(self.circuit.gates + flips)
        return replace(self, circuit=circuit, ones=frozenset())
